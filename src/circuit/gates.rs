//! Gates for propositional formulas.

use rustc_hash::FxHashMap;

use super::aig::Wire;
use super::builder::Builder;
use crate::ltl::{Formula, Formulas, Signal, View};

/// The wires of signals, and of the formulas over them that have been built.
pub struct Gates<'a> {
    formulas: &'a Formulas,
    pub signals: FxHashMap<Signal, Wire>,
    built: FxHashMap<Formula, Wire>,
}

impl<'a> Gates<'a> {
    pub fn new(formulas: &'a Formulas) -> Gates<'a> {
        Gates {
            formulas,
            signals: FxHashMap::default(),
            built: FxHashMap::default(),
        }
    }

    pub fn wires(&mut self, formulas: &[Formula], builder: &mut Builder) -> Vec<Wire> {
        formulas.iter().map(|&f| self.wire(f, builder)).collect()
    }

    /// Each signal of the formula must have its wire.
    pub fn wire(&mut self, f: Formula, builder: &mut Builder) -> Wire {
        let stored = f.stored();
        if let Some(wire) = self.built.get(&stored) {
            return wire.negated_if(f.is_negated());
        }
        let view = self.formulas.view(stored);
        let operands = view.clone().operands().into_iter();
        let operands: Vec<_> = operands
            .map(|operand| self.wire(operand, builder))
            .collect();
        let wire = match view {
            View::Literal(signal, _) => self.signals[&signal],
            View::Constant(_) | View::And(_) => builder.all(operands),
            View::Iff(..) => !builder.xor(operands[0], operands[1]),
            _ => unreachable!("the formula is propositional"),
        };
        self.built.insert(stored, wire);
        wire.negated_if(f.is_negated())
    }
}
