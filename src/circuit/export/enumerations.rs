//! The enumerations of a controller's variables, for the languages that name their values.

use std::sync::Arc;

use crate::spec::{Type, Variable};

pub struct Enumeration {
    /// That of its type, or else of the first variable that has it.
    pub name: String,
    pub values: Arc<[String]>,
}

/// Each list of values once.
pub fn enumerations<'a>(variables: impl Iterator<Item = &'a Variable>) -> Vec<Enumeration> {
    let mut found: Vec<Enumeration> = Vec::new();
    for variable in variables {
        if let Type::Enumeration(values) = &variable.element_type
            && found.iter().all(|known| known.values != *values)
        {
            let name = variable.type_name.as_ref().unwrap_or(&variable.name);
            found.push(Enumeration {
                name: name.clone(),
                values: values.clone(),
            });
        }
    }
    found
}
