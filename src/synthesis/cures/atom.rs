//! Comparisons of one variable with a value.

use std::rc::Rc;

use crate::index::Index;
use crate::ltl::{Formula, Formulas, Signal};
use crate::spec::{Integer, Side, Specification, Type};

/// Of a type with no more values, each is tried.
const FEW_VALUES: i128 = 8;

/// A variable that is no array, or an element of one.
#[derive(PartialEq, Eq)]
pub struct Element {
    pub name: String,
    /// Such as `[2][0]`.
    pub subscript: String,
    pub element_type: Type,
    pub bits: Vec<Signal>,
    pub side: Side,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
    AtLeast,
}

/// A Boolean is only ever said to be equal to a code.
#[derive(Clone, PartialEq)]
pub struct Atom {
    pub element: Rc<Element>,
    pub relation: Relation,
    pub code: i128,
}

/// The elements that users see and that have one of some signals, in the order of their declaration.
pub fn elements(signals: &[Signal], spec: &Specification) -> Vec<Rc<Element>> {
    let mut found = Vec::new();
    for (side, variables) in [
        (Side::Input, spec.input_variables()),
        (Side::Output, spec.output_variables()),
    ] {
        for variable in variables {
            for (bits, subscript) in variable.elements().zip(variable.subscripts()) {
                if bits.iter().any(|bit| signals.contains(bit)) {
                    found.push(Rc::new(Element {
                        name: variable.name.clone(),
                        subscript,
                        element_type: variable.element_type.clone(),
                        bits: bits.to_vec(),
                        side,
                    }));
                }
            }
        }
    }
    found
}

impl Element {
    pub fn code_in(&self, letter: &[bool]) -> i128 {
        let bits = Vec::from_iter(self.bits.iter().map(|bit| letter[bit.index()]));
        self.element_type.code_of_bits(&bits)
    }

    /// That it has each of its values, unless those are many.
    pub fn few_values(self: &Rc<Self>) -> Vec<Atom> {
        let (low, high) = self.element_type.codes();
        if high - low >= FEW_VALUES {
            return Vec::new();
        }
        Vec::from_iter((low..=high).map(|code| self.compared(Relation::Equal, code)))
    }

    pub fn compared(self: &Rc<Self>, relation: Relation, code: i128) -> Atom {
        Atom {
            element: self.clone(),
            relation,
            code,
        }
    }
}

impl Atom {
    pub fn holds_in(&self, letter: &[bool]) -> bool {
        let code = self.element.code_in(letter);
        match self.relation {
            Relation::Equal => code == self.code,
            Relation::Unequal => code != self.code,
            Relation::AtMost => code <= self.code,
            Relation::AtLeast => code >= self.code,
        }
    }

    pub fn formula(&self, formulas: &mut Formulas) -> Formula {
        let (low, high) = self.element.element_type.codes();
        let value = Integer::new(low, high, |place| formulas.signal(self.element.bits[place]));
        let other = Integer::constant(self.code);
        match self.relation {
            Relation::Equal => value.equal(&other, formulas),
            Relation::Unequal => !value.equal(&other, formulas),
            Relation::AtMost => !other.less(&value, formulas),
            Relation::AtLeast => !value.less(&other, formulas),
        }
    }
}
