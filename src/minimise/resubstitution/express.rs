//! Finding a few gates over a circuit's wires that take given values on some patterns.

use std::cell::Cell;

use super::patterns::{Bits, Values};
use crate::circuit::{Expression, Wire};

/// The wires that are tried in pairs for one gate.
const PAIRED: usize = 160;
/// The first operands that are tried for an expression, times its gates.
const BRANCHING: usize = 6;

/// The patterns in which an expression has to be false, and those in which it has to be true.
#[derive(Clone, Copy)]
pub struct Demand<'a> {
    pub low: &'a Bits,
    pub high: &'a Bits,
}

/// One way to meet a demand: by a conjunction, or by the negation of one.
struct Way<'a> {
    /// What the conjunction has to do.
    demand: Demand<'a>,
    /// The wires that are true wherever it has to be.
    operands: Vec<Wire>,
    gate: fn(Box<[Expression; 2]>) -> Expression,
}

impl Way<'_> {
    fn proper_operands(&self) -> impl Iterator<Item = Wire> {
        self.operands
            .iter()
            .copied()
            .filter(|&wire| wire != Wire::TRUE)
    }

    fn expression(&self, first: Wire, second: Expression) -> Expression {
        (self.gate)(Box::new([Expression::Wire(first), second]))
    }
}

pub struct Expresser<'a> {
    pub values: &'a Values,
    /// The wires that an expression may read.
    pub divisors: &'a [Wire],
    /// Counts the words that are compared.
    pub compared: &'a Cell<u64>,
}

impl Expresser<'_> {
    /// An expression of at most so many gates, other than the gate with the `current` operands.
    pub fn express(
        &self,
        demand: Demand,
        gates: usize,
        current: Option<[Wire; 2]>,
    ) -> Option<Expression> {
        let opposite = Demand {
            low: demand.high,
            high: demand.low,
        };
        let ways = [
            self.way(demand, Expression::And),
            self.way(opposite, Expression::Nand),
        ];
        let enough = ways[0]
            .operands
            .iter()
            .filter(|&&wire| self.avoids(demand.low, [wire]));
        if let Some(&wire) = enough.min() {
            return Some(Expression::Wire(wire));
        }
        if gates >= 1
            && let Some(gate) = ways.iter().find_map(|way| self.one_gate(way, current))
        {
            return Some(gate);
        }
        if gates >= 2 {
            return ways.iter().find_map(|way| self.several_gates(way, gates));
        }
        None
    }

    fn way<'d>(&self, demand: Demand<'d>, gate: fn(Box<[Expression; 2]>) -> Expression) -> Way<'d> {
        let divisors = self.divisors.iter().copied();
        let operands = divisors
            .filter(|&wire| self.avoids(demand.high, [!wire]))
            .collect();
        Way {
            demand,
            operands,
            gate,
        }
    }

    fn one_gate(&self, way: &Way, current: Option<[Wire; 2]>) -> Option<Expression> {
        let operands: Vec<_> = way.proper_operands().take(PAIRED).collect();
        for (at, &a) in operands.iter().enumerate() {
            let is_new = |b: Wire| Some([a.max(b), a.min(b)]) != current;
            let fits = |&&b: &&Wire| is_new(b) && self.avoids(way.demand.low, [a, b]);
            if let Some(&b) = operands[..at].iter().find(fits) {
                return Some(way.expression(a, Expression::Wire(b)));
            }
        }
        None
    }

    /// One operand is a wire, and the other has to be false only where that is true.
    fn several_gates(&self, way: &Way, gates: usize) -> Option<Expression> {
        way.proper_operands()
            .take(BRANCHING / gates)
            .find_map(|first| {
                let rest = Demand {
                    low: &self.within(way.demand.low, first),
                    high: way.demand.high,
                };
                let second = self.express(rest, gates - 1, None)?;
                Some(way.expression(first, second))
            })
    }

    /// The patterns of a set in which a wire is true.
    pub fn within(&self, set: &Bits, wire: Wire) -> Bits {
        let narrowed = set
            .iter()
            .map(|&(word, bits)| (word, bits & wire.read(&self.values[word])));
        narrowed.filter(|&(_, bits)| bits != 0).collect()
    }

    /// Whether some wires are never all true within a set.
    fn avoids<const N: usize>(&self, set: &Bits, wires: [Wire; N]) -> bool {
        let meets = |&(word, bits): &(usize, u64)| {
            let values = &self.values[word];
            wires.iter().fold(bits, |all, wire| all & wire.read(values)) != 0
        };
        let meeting = set.iter().position(meets);
        let words = 1 + meeting.unwrap_or(set.len());
        self.compared.set(self.compared.get() + words as u64);
        meeting.is_none()
    }
}
