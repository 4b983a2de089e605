//! The names under which a trace can have the signals: a variable, an element, a bus of TLSF, or one bit.

use rustc_hash::FxHashMap;

use super::steps::Letter;
use super::value::read_value;
use crate::index::{IndexVec, index_type};
use crate::ltl::Signal;
use crate::spec::{Bus, Signals, Spellings, Type, Value, Variable, bit_of, nearest};

index_type! { pub FieldId }

/// What one column or one wire can hold.
pub struct Field {
    pub variable: Variable,
    /// For a bus with an enumeration as its type: each pattern, with the name of its value.
    patterns: Vec<(String, String)>,
    is_bus: bool,
}

pub struct Fields {
    pub all: IndexVec<FieldId, Field>,
    spellings: Spellings<FieldId>,
    /// The variables that a trace must have.
    required: Vec<Variable>,
    /// The types that a value has to be checked against, if it comes bit by bit.
    typed: Vec<Variable>,
}

/// What is wrong with the names of a trace.
pub struct Mismatch {
    /// The place of the name that it is about, if there is one.
    pub name: Option<usize>,
    pub cause: String,
}

/// The field of each name that is one.
pub struct Binding {
    pub fields: Vec<(usize, FieldId)>,
    /// The variables that come bit by bit.
    unchecked: Vec<Variable>,
}

impl Fields {
    pub fn new(required: Vec<Variable>, optional: &[Variable], signals: &Signals) -> Fields {
        let mut fields = Fields {
            all: IndexVec::default(),
            spellings: Spellings::default(),
            typed: Vec::new(),
            required,
        };
        let variables = [&fields.required, optional].concat();
        for variable in &variables {
            fields.add(variable.clone(), None);
        }
        for variable in variables.iter().filter(|variable| !variable.is_signal()) {
            fields.add_parts(variable, signals);
        }
        let is_wanted = |bus: &&Bus| variables.iter().any(|it| it.bits == bus.bits[..1]);
        for bus in signals.buses.iter().filter(is_wanted) {
            if let Ok(numbers) = Type::bits(bus.bits.len() as i128) {
                let variable = Variable {
                    bits: bus.bits.clone(),
                    ..Variable::new(&bus.name, numbers, Vec::new())
                };
                fields.add(variable, Some(bus));
            }
        }
        fields
    }

    fn add(&mut self, variable: Variable, bus: Option<&Bus>) {
        let name = variable.name.clone();
        let id = self.all.push(Field {
            variable,
            patterns: bus.map_or(Vec::new(), |bus| bus.patterns.clone()),
            is_bus: bus.is_some(),
        });
        self.spellings.add(&name, id);
    }

    /// The elements of an array, and the bits of an integer or an enumeration.
    fn add_parts(&mut self, variable: &Variable, signals: &Signals) {
        if !variable.sizes.is_empty() {
            for (subscript, bits) in variable.subscripts().iter().zip(variable.elements()) {
                let element = Variable {
                    name: variable.name.clone() + subscript,
                    sizes: Vec::new(),
                    bits: bits.to_vec(),
                    ..variable.clone()
                };
                self.add(element, None);
            }
        }
        if variable.element_type != Type::Boolean {
            self.typed.push(variable.clone());
            for &bit in &variable.bits {
                self.add(Variable::of_signal(&signals.names[bit], bit), None);
            }
        }
    }

    /// The field of a name. One that could be two counts as none.
    pub fn find(&self, name: &str) -> Option<&Field> {
        Some(&self.all[self.spellings.find(name).ok()??])
    }

    /// How many signals some names stand for.
    pub fn coverage<'a>(&self, names: impl Iterator<Item = &'a str>) -> usize {
        let fields = names.filter_map(|name| self.find(name));
        let mut bits = Vec::from_iter(fields.flat_map(|field| &field.variable.bits));
        bits.sort_unstable();
        bits.dedup();
        bits.len()
    }

    /// Finds each signal under exactly one of some names. `noun` is what those are the names of.
    pub fn bind(&self, names: &[&str], noun: &str) -> Result<Binding, Mismatch> {
        let mut fields = Vec::new();
        let mut owners = FxHashMap::<Signal, (usize, FieldId)>::default();
        for (at, name) in names.iter().enumerate() {
            let mismatch = |cause| Mismatch {
                name: Some(at),
                cause,
            };
            let Some(id) = self.spellings.find(name).map_err(mismatch)? else {
                continue;
            };
            let variable = &self.all[id].variable;
            for &bit in &variable.bits {
                if let Some((earlier, _)) = owners.insert(bit, (at, id)) {
                    let (first, second) = (names[earlier].trim(), name.trim());
                    let cause = format!("both `{first}` and `{second}` give `{}`", variable.name);
                    return Err(mismatch(cause));
                }
            }
            fields.push((at, id));
        }
        for variable in &self.required {
            let given = variable.bits.iter().filter(|bit| owners.contains_key(bit));
            let missing = match given.count() {
                count if count == variable.bits.len() => continue,
                0 => format!("there is no {noun} for `{}`", variable.name),
                _ => format!("there is no {noun} for a part of `{}`", variable.name),
            };
            return Err(self.with_hint(missing, variable, names));
        }
        let has_bits = |variable: &&Variable| {
            let owner = |bit| owners.get(bit).map(|&(_, id)| &self.all[id].variable);
            variable
                .bits
                .iter()
                .filter_map(owner)
                .any(Variable::is_signal)
        };
        Ok(Binding {
            unchecked: self.typed.iter().filter(has_bits).cloned().collect(),
            fields,
        })
    }

    /// Adds the name that may be meant for a missing variable.
    fn with_hint(&self, mut cause: String, variable: &Variable, names: &[&str]) -> Mismatch {
        let unknown = names
            .iter()
            .copied()
            .filter(|name| self.find(name).is_none());
        if let Some(near) = nearest(&variable.name, unknown) {
            cause += &format!("; is it `{}`?", near.trim());
        }
        Mismatch { name: None, cause }
    }
}

impl Binding {
    /// The error is the cause of a refusal, if some bits spell no value of their variable.
    pub fn check(&self, letter: &Letter) -> Result<(), String> {
        for variable in &self.unchecked {
            let bits = Vec::from_iter(variable.bits.iter().map(|&bit| letter[bit]));
            variable.encode(&variable.decode(&bits))?;
        }
        Ok(())
    }
}

// Each error here is the cause of a refusal.
impl Field {
    /// Whether formulas speak of its single bits by their indices.
    pub fn is_indexed(&self) -> bool {
        self.is_bus
            || (self.variable.element_type == Type::Boolean && !self.variable.sizes.is_empty())
    }

    /// Sets its signals to the value of a text.
    pub fn set_text(&self, text: &str, letter: &mut Letter) -> Result<(), String> {
        let Variable {
            name,
            element_type,
            sizes,
            bits,
            ..
        } = &self.variable;
        let is_named = |(_, value): &&(String, String)| value.eq_ignore_ascii_case(text);
        if let ("0" | "1", true) = (text, self.variable.is_signal()) {
            letter[bits[0]] = text == "1";
            Ok(())
        } else if text.is_empty() {
            Err(format!("the cell for `{name}` is empty"))
        } else if let Some((pattern, _)) = self.patterns.iter().find(is_named) {
            self.set_bits(pattern.bytes().map(|digit| digit == b'1'), letter)
        } else if sizes.is_empty() {
            self.set(&element_type.parse(whole(text)), letter)
        } else {
            let mut rest = text;
            match read_value(&mut rest, element_type, sizes.len()) {
                Ok(value) if rest.is_empty() => self.set(&value, letter),
                _ => Err(format!(
                    "`{name}` must be a list of {} values in brackets, not {text}",
                    sizes[0]
                )),
            }
        }
    }

    /// Sets its signals to those of a vector, the lowest bit first. A number may have more bits or fewer.
    pub fn set_vector(&self, vector: &[bool], letter: &mut Letter) -> Result<(), String> {
        let Variable {
            name,
            element_type,
            sizes,
            bits,
            ..
        } = &self.variable;
        let is_number = sizes.is_empty() && vector.len() < i128::BITS as usize;
        if is_number {
            let code = element_type.code_of_bits(vector);
            let (low, high) = element_type.codes();
            if !(low..=high).contains(&code) {
                return Err(format!("`{name}` must be in {element_type}, not {code}"));
            }
            self.set_bits((0..).map(|place| bit_of(code, place)), letter)
        } else if vector.len() == bits.len() {
            self.set(&self.variable.decode(vector), letter)
        } else {
            Err(format!(
                "`{name}` must have {} bits, not {}",
                bits.len(),
                vector.len()
            ))
        }
    }

    fn set(&self, value: &Value, letter: &mut Letter) -> Result<(), String> {
        self.set_bits(self.variable.encode(value)?, letter)
    }

    fn set_bits(
        &self,
        values: impl IntoIterator<Item = bool>,
        letter: &mut Letter,
    ) -> Result<(), String> {
        for (&bit, value) in self.variable.bits.iter().zip(values) {
            letter[bit] = value;
        }
        Ok(())
    }
}

/// A number without the `.0` that data frames give it. Three zeros could be thousands, and stay.
fn whole(text: &str) -> &str {
    match text.split_once('.') {
        Some((number, "0" | "00")) if number.parse::<i128>().is_ok() => number,
        _ => text,
    }
}
