//! Variables: names with a type, each of which stands for some signals.

use std::fmt::{self, Display, Formatter};

use super::types::{Type, Value, bit_of, spelt, width};
use crate::error::Error;
use crate::index::Index;
use crate::ltl::Signal;

/// An input or an output, as its declaration has it. A plain signal is a Boolean variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub(crate) name: String,
    pub(crate) element_type: Type,
    /// What the specification calls that type, if anything.
    pub(crate) type_name: Option<String>,
    pub(crate) sizes: Vec<usize>,
    /// Those of the first element from the lowest on, then those of the second, and so on.
    pub(crate) bits: Vec<Signal>,
}

impl Variable {
    /// It gets its bits when it is declared.
    pub(crate) fn new(name: &str, element_type: Type, sizes: Vec<usize>) -> Variable {
        Variable {
            name: name.to_owned(),
            element_type,
            type_name: None,
            sizes,
            bits: Vec::new(),
        }
    }

    pub(crate) fn of_signal(name: &str, signal: Signal) -> Variable {
        Variable {
            bits: vec![signal],
            ..Variable::new(name, Type::Boolean, Vec::new())
        }
    }

    /// A Boolean port of a circuit that is no signal of a specification.
    pub(crate) fn flag(name: &str) -> Variable {
        Variable::of_signal(name, Signal::new(0))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its type, or that of its elements if it is an array.
    pub fn element_type(&self) -> &Type {
        &self.element_type
    }

    /// The sizes of an array, the outermost first. Any other variable has none.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    pub(crate) fn is_signal(&self) -> bool {
        self.element_type == Type::Boolean && self.sizes.is_empty()
    }

    /// The bits of each element. A variable that is no array has one.
    pub(crate) fn elements(&self) -> impl Iterator<Item = &[Signal]> {
        self.bits.chunks(self.element_type.width())
    }

    /// What follows the name for each element, such as `[2][0]`.
    pub(crate) fn subscripts(&self) -> Vec<String> {
        let mut subscripts = vec![String::new()];
        for &size in &self.sizes {
            let longer = |start: String| (0..size).map(move |at| format!("{start}[{at}]"));
            subscripts = subscripts.into_iter().flat_map(longer).collect();
        }
        subscripts
    }

    /// The names of its signals, as Yosys has them.
    pub(crate) fn bit_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for subscript in self.subscripts() {
            let element = format!("{}{subscript}", self.name);
            match self.element_type {
                Type::Boolean => names.push(element),
                _ => names
                    .extend((0..self.element_type.width()).map(|bit| format!("{element}[{bit}]"))),
            }
        }
        names
    }

    /// The names that Slugs gives the bits of its distance from the lower bound.
    pub(crate) fn slugs_bit_names(&self) -> Vec<String> {
        let Type::Integer(range) = &self.element_type else {
            return vec![self.name.clone()];
        };
        let (name, low, high) = (&self.name, range.start(), range.end());
        let higher = (1..width(0, high - low)).map(|place| format!("{name}@{place}"));
        [format!("{name}@0.{low}.{high}")]
            .into_iter()
            .chain(higher)
            .collect()
    }

    /// The value that its bits spell.
    pub(crate) fn decode(&self, bits: &[bool]) -> Value {
        let element_type = &self.element_type;
        let elements = bits.chunks(element_type.width());
        let mut values = Vec::from_iter(
            elements.map(|bits| element_type.value(element_type.code_of_bits(bits))),
        );
        for &size in self.sizes.iter().rev() {
            values = values
                .chunks(size)
                .map(|list| Value::List(list.to_vec()))
                .collect();
        }
        values.swap_remove(0)
    }

    /// The bits of the value in which each element is false, or has its lowest or first value.
    pub(crate) fn lowest(&self) -> Vec<bool> {
        let (low, _) = self.element_type.codes();
        let width = self.element_type.width();
        (0..self.bits.len())
            .map(|at| bit_of(low, at % width))
            .collect()
    }

    /// A value that takes as many characters as any.
    pub(crate) fn widest(&self) -> Value {
        let (low, high) = self.element_type.codes();
        let codes = match self.element_type {
            Type::Enumeration(_) => Vec::from_iter(low..=high),
            _ => vec![low, high],
        };
        let values = codes.into_iter().map(|code| self.element_type.value(code));
        let widest = values
            .max_by_key(|value| value.to_string().chars().count())
            .expect("a type has a value");
        self.sizes
            .iter()
            .rfold(widest, |value, &size| Value::List(vec![value; size]))
    }

    /// The bits of a value. The error is the cause of a refusal.
    pub(crate) fn encode(&self, value: &Value) -> Result<Vec<bool>, String> {
        self.encode_part(&self.name, &self.sizes, value)
    }

    /// The same for the part of an array that has this name and these sizes.
    pub(crate) fn encode_part(
        &self,
        name: &str,
        sizes: &[usize],
        value: &Value,
    ) -> Result<Vec<bool>, String> {
        let Some((&size, inner)) = sizes.split_first() else {
            let code = self.element_type.code(value);
            let code = code.map_err(|cause| format!("`{name}` {cause}"))?;
            return Ok((0..self.element_type.width())
                .map(|place| bit_of(code, place))
                .collect());
        };
        match value {
            Value::List(values) if values.len() == size => {
                let mut bits = Vec::new();
                for (at, value) in values.iter().enumerate() {
                    bits.extend(self.encode_part(&format!("{name}[{at}]"), inner, value)?);
                }
                Ok(bits)
            }
            _ => Err(format!(
                "`{name}` must be a list of {size} values, not {value}"
            )),
        }
    }
}

/// As a list of inputs or outputs has it, such as `slot[4]:0..255`.
impl Display for Variable {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&spelt(&self.name))?;
        self.sizes
            .iter()
            .try_for_each(|size| write!(out, "[{size}]"))?;
        write!(out, ":{}", self.element_type)
    }
}

/// The bits of a value for each of some variables, one after another.
pub fn encode_all(variables: &[Variable], values: &[Value]) -> Result<Vec<bool>, Error> {
    if values.len() != variables.len() {
        return Err(Error::SignalCount {
            expected: variables.len(),
            found: values.len(),
        });
    }
    let mut bits = Vec::new();
    for (variable, value) in variables.iter().zip(values) {
        let refusal = |cause| Error::Value {
            variable: variable.name.clone(),
            cause,
        };
        bits.extend(variable.encode(value).map_err(refusal)?);
    }
    Ok(bits)
}

/// The values of some variables, whose bits follow one another.
pub fn decode_all(variables: &[Variable], mut bits: &[bool]) -> Vec<Value> {
    let mut values = Vec::new();
    for variable in variables {
        let (own, rest) = bits.split_at(variable.bits.len());
        values.push(variable.decode(own));
        bits = rest;
    }
    values
}

/// A bus of TLSF. Its signals are variables by themselves, and only plays show them as one value.
#[derive(Clone, Debug)]
pub struct Bus {
    pub name: String,
    pub bits: Vec<Signal>,
    /// If it has an enumeration as its type: each pattern of `0`, `1` and `*`, with the name of its value.
    pub patterns: Vec<(String, String)>,
}

impl Bus {
    /// The first name whose pattern fits, or else the number whose lowest bit is the first signal.
    pub fn decode(&self, bits: &[bool]) -> Value {
        let fits = |pattern: &str| {
            let mut digits = pattern.bytes().zip(bits);
            digits.all(|(digit, &bit)| digit == b'*' || (digit == b'1') == bit)
        };
        match self.patterns.iter().find(|(pattern, _)| fits(pattern)) {
            Some((_, name)) => Value::Name(name.clone()),
            None => Value::Integer(Type::Boolean.code_of_bits(bits)),
        }
    }
}
