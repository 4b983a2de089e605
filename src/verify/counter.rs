//! The verifier's own counters for timers. They share nothing with those of the synthesis.

use crate::circuit::{Builder, Netlist, Wire};

/// A circuit to which gates can be added.
pub trait Logic {
    fn both(&mut self, a: Wire, b: Wire) -> Wire;

    fn either(&mut self, a: Wire, b: Wire) -> Wire {
        !self.both(!a, !b)
    }
}

impl Logic for Builder {
    fn both(&mut self, a: Wire, b: Wire) -> Wire {
        self.and(a, b)
    }
}

impl Logic for Netlist {
    fn both(&mut self, a: Wire, b: Wire) -> Wire {
        self.and(a, b)
    }
}

/// The steps that are left of a timer, in latches. It is 0 while the timer does not run.
pub struct Countdown {
    /// The lowest first.
    pub bits: Vec<Wire>,
    /// What it starts from.
    pub steps: u32,
}

impl Countdown {
    /// The latches that it takes to count down from so many steps.
    pub fn width(steps: u32) -> usize {
        steps.ilog2() as usize + 1
    }

    pub fn is_running(&self, logic: &mut impl Logic) -> Wire {
        any(&self.bits, logic)
    }

    /// Whether a step is left after this one.
    pub fn is_above_one(&self, logic: &mut impl Logic) -> Wire {
        any(&self.bits[1..], logic)
    }

    /// The next value of each bit: all the steps if it `restarts`, else one less if it `counts`, and else 0.
    /// It must not count while it is 0.
    pub fn next(&self, restarts: Wire, counts: Wire, logic: &mut impl Logic) -> Vec<Wire> {
        let mut next = Vec::new();
        let mut has_lower_bit = Wire::FALSE;
        for (place, &bit) in self.bits.iter().enumerate() {
            let stays_high = logic.both(bit, has_lower_bit);
            has_lower_bit = logic.either(bit, has_lower_bit);
            let less = logic.either(stays_high, !has_lower_bit);
            let counted = logic.both(counts, less);
            next.push(match self.steps >> place & 1 {
                1 => logic.either(restarts, counted),
                _ => logic.both(!restarts, counted),
            });
        }
        next
    }
}

fn any(wires: &[Wire], logic: &mut impl Logic) -> Wire {
    wires
        .iter()
        .fold(Wire::FALSE, |any, &wire| logic.either(any, wire))
}
