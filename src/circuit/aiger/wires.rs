//! From the literals of a file to the wires of a circuit.

use rustc_hash::FxHashMap;

use super::parse::Placed;
use super::text::Text;
use crate::circuit::aig::Wire;
use crate::circuit::builder::Builder;
use crate::spec::{InputError, Span};

type Read<T> = Result<T, InputError>;

/// Gates may come in any order.
pub struct Wires<'a> {
    text: &'a Text<'a>,
    /// `None` marks a gate whose operands are being resolved.
    known: FxHashMap<u32, Option<Wire>>,
    gates: FxHashMap<u32, ([u32; 2], Span)>,
}

impl<'a> Wires<'a> {
    pub fn new(text: &'a Text<'a>) -> Self {
        Wires {
            text,
            known: FxHashMap::from_iter([(0, Some(Wire::FALSE))]),
            gates: FxHashMap::default(),
        }
    }

    pub fn define(&mut self, placed: Placed, wire: Wire) -> Read<()> {
        self.admit(placed)?;
        self.known.insert(placed.0, Some(wire));
        Ok(())
    }

    pub fn define_gate(&mut self, placed: Placed, operands: [u32; 2]) -> Read<()> {
        self.admit(placed)?;
        self.gates.insert(placed.0, (operands, placed.1));
        Ok(())
    }

    fn admit(&self, (literal, span): Placed) -> Read<()> {
        let fault = if literal <= 1 {
            "is a constant, so it cannot be defined"
        } else if literal % 2 == 1 {
            "is negated, so it cannot be defined"
        } else if self.known.contains_key(&literal) || self.gates.contains_key(&literal) {
            "is defined twice"
        } else {
            return Ok(());
        };
        Err(self.text.error(span, format!("literal {literal} {fault}")))
    }

    fn get(&self, literal: u32) -> Option<Wire> {
        self.known
            .get(&(literal & !1))?
            .map(|wire| wire.negated_if(literal % 2 == 1))
    }

    pub fn resolve(&mut self, wanted: Placed, builder: &mut Builder) -> Read<Wire> {
        let mut pending = vec![wanted];
        while let Some(&(literal, user)) = pending.last() {
            if self.get(literal).is_some() {
                pending.pop();
                continue;
            }
            let undefined = || {
                self.text
                    .error(user, format!("literal {literal} is not defined"))
            };
            let &(operands, span) = self.gates.get(&(literal & !1)).ok_or_else(undefined)?;
            let missing = operands
                .into_iter()
                .find(|&operand| self.get(operand).is_none());
            let wire = self
                .get(operands[0])
                .zip(self.get(operands[1]))
                .map(|(a, b)| builder.and(a, b));
            self.known.insert(literal & !1, wire);
            if missing.is_some_and(|operand| self.known.contains_key(&(operand & !1))) {
                return Err(self.text.error(span, "this gate depends on itself"));
            }
            pending.extend(missing.map(|operand| (operand, span)));
        }
        Ok(self.get(wanted.0).expect("the loop has resolved it"))
    }
}
