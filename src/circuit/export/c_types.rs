//! The types of C for typed variables, and the way between their values and their bits.

use super::c_names::{literal, words};
use super::enumerations::{Enumeration, enumerations};
use crate::index::Interner;
use crate::spec::{Type, Variable};

/// What follows the prefix in the names that every controller has.
const FIXED_NAMES: [&str; 6] = [
    "state",
    "inputs",
    "outputs",
    "reset",
    "step",
    "INTERFACE_ONLY",
];

pub struct Types {
    /// Each enumeration, with the name of its type.
    enumerations: Vec<(Enumeration, String)>,
    pub declarations: String,
    /// All names of the file that start with the prefix.
    pub names: Interner<String>,
}

impl Types {
    pub fn new<'a>(
        variables: impl Iterator<Item = &'a Variable>,
        prefix: &str,
        own_names: &[&str],
    ) -> Types {
        let mut taken: Interner<_> = FIXED_NAMES
            .iter()
            .chain(own_names)
            .map(|name| format!("{prefix}_{name}"))
            .collect();
        let mut fresh = |start: &str, name: &str| {
            let stem = words(&format!("{start}_{name}"));
            let mut choices = [stem.clone()]
                .into_iter()
                .chain((2..).map(|number| format!("{stem}_{number}")));
            choices
                .find(|choice| taken.insert(choice.clone()))
                .expect("there are ever more")
        };
        let mut types = Types {
            enumerations: Vec::new(),
            declarations: String::new(),
            names: Interner::default(),
        };
        for enumeration in enumerations(variables) {
            let name = fresh(prefix, &enumeration.name);
            let mut constants = Vec::new();
            for value in enumeration.values.iter() {
                let constant = fresh(&name, value);
                constants.push(match constant == format!("{name}_{value}") {
                    true => format!("    {constant}"),
                    false => format!("    {constant} /* {} */", literal(value)),
                });
            }
            types.declarations +=
                &format!("typedef enum {{\n{}\n}} {name};\n\n", constants.join(",\n"));
            types.enumerations.push((enumeration, name));
        }
        types.names = taken;
        types
    }

    /// The smallest type that holds all values.
    pub fn name(&self, element_type: &Type) -> String {
        match element_type {
            Type::Boolean => "bool".into(),
            Type::Integer(_) => {
                let sign = if element_type.is_signed() { "" } else { "u" };
                format!(
                    "{sign}int{}_t",
                    element_type
                        .width()
                        .next_power_of_two()
                        .max(u8::BITS as usize)
                )
            }
            Type::Enumeration(values) => {
                let own = self
                    .enumerations
                    .iter()
                    .find(|(known, _)| known.values == *values);
                own.expect("all have been listed").1.clone()
            }
        }
    }

    /// The value that some truth values spell, the lowest first.
    pub fn value(&self, element_type: &Type, bits: &[String]) -> String {
        if *element_type == Type::Boolean {
            return bits[0].clone();
        }
        let sign = element_type.is_signed().then_some(bits.len() - 1);
        let summand = |(place, bit): (usize, &String)| {
            let weight = 1u64 << place;
            match sign {
                None => format!("({bit} ? {weight}ULL : 0)"),
                // The lowest 64-bit number has no literal.
                Some(sign) if sign == place => format!("({bit} ? -{}LL - 1 : 0)", weight - 1),
                Some(_) => format!("({bit} ? {weight}LL : 0)"),
            }
        };
        let summands = Vec::from_iter(bits.iter().enumerate().map(summand));
        format!("({})({})", self.name(element_type), summands.join(" + "))
    }
}

/// The truth value of each bit of an element, the lowest first.
pub fn bits(element_type: &Type, element: &str) -> Vec<String> {
    if *element_type == Type::Boolean {
        return vec![element.to_owned()];
    }
    let bit = |place| format!("(((uint64_t){element} >> {place}) & 1) != 0");
    (0..element_type.width()).map(bit).collect()
}
