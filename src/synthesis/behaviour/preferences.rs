//! The preferences of a specification as the symbolic engine takes them: one for each output or request.

use super::requests::requests;
use crate::budget::Limited;
use crate::ltl::{Formula, Formulas, Signal};
use crate::spec::{self, Specification, bit_of};
use crate::symbolic::Preference;

/// The specification gets the past formulas that they need.
pub fn expanded(spec: &mut Specification) -> Limited<Vec<Preference<Formula>>> {
    let mut expanded = Vec::new();
    for preference in spec.preferences.clone() {
        let formulas = match preference {
            spec::Preference::Holds(formula) => vec![formula],
            spec::Preference::Low => low(spec),
            spec::Preference::Steady => steady(spec),
            spec::Preference::Prompt => {
                let guarantees = guarantees(spec);
                let requests = requests(&guarantees, spec)?;
                expanded.extend(requests.into_iter().map(Preference::Prompt));
                continue;
            }
        };
        expanded.extend(formulas.into_iter().map(Preference::Holds));
    }
    Ok(expanded)
}

/// What each guarantee says of a whole run, without the assumptions that stand in it.
pub fn guarantees(spec: &mut Specification) -> Vec<Formula> {
    let clauses = spec.clauses();
    let [_, guarantees] = spec.contract.by_side(&clauses);
    let formulas = &mut spec.formulas;
    let meanings = Vec::from_iter(guarantees.iter().map(|clause| clause.meaning(formulas)));
    let conjuncts = meanings.into_iter().map(|f| formulas.conjuncts(f));
    conjuncts.flatten().collect()
}

/// An output that is no array, or one element of an array.
struct Element {
    /// The lowest first.
    bits: Vec<Signal>,
    /// The code of its lowest or first value.
    lowest: i128,
}

fn elements(spec: &Specification) -> Vec<Element> {
    let mut elements = Vec::new();
    for variable in spec.output_variables() {
        let (lowest, _) = variable.element_type.codes();
        elements.extend(variable.elements().map(|bits| Element {
            bits: bits.to_vec(),
            lowest,
        }));
    }
    elements
}

fn literal(signal: Signal, value: bool, formulas: &mut Formulas) -> Formula {
    formulas.signal(signal).negated_if(!value)
}

/// Each output at its lowest value, and then each of the others as low as it can be.
fn low(spec: &mut Specification) -> Vec<Formula> {
    let elements = elements(spec);
    let formulas = &mut spec.formulas;
    let mut wishes = Vec::new();
    for Element { bits, lowest } in &elements {
        let places = bits.iter().enumerate();
        let literals = places.map(|(place, &bit)| literal(bit, bit_of(*lowest, place), formulas));
        let literals = Vec::from_iter(literals);
        wishes.push(formulas.and(literals));
    }
    for Element { bits, lowest } in elements.iter().filter(|element| element.bits.len() > 1) {
        for (place, &bit) in bits.iter().enumerate().rev() {
            let is_sign = *lowest < 0 && place + 1 == bits.len();
            wishes.push(literal(bit, is_sign, formulas));
        }
    }
    wishes
}

/// Each output as it was a step ago.
fn steady(spec: &mut Specification) -> Vec<Formula> {
    let elements = elements(spec);
    let formulas = &mut spec.formulas;
    let mut wishes = Vec::new();
    for element in elements {
        let mut kept = Vec::new();
        for bit in element.bits {
            let before = formulas.signal(bit);
            let after = formulas.next(before);
            kept.push(formulas.iff(before, after));
        }
        wishes.push(formulas.and(kept));
    }
    wishes
}
