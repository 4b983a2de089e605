//! The classes of random formulas.

use std::sync::Arc;

use fastrand::Rng;

use crate::ltl::random::{Generator, Operator, UNIFORM};
use crate::ltl::{Formulas, Temporal};
use crate::preprocess::Problem;
use crate::spec::{Semantics, Side, Signals, Turns};

pub type Weights = &'static [(Operator, u32)];

/// The weights of the paper's appendix.
const JUNCTION: u32 = 7;
const NEXT: u32 = 5;
const OFTEN: u32 = 10;
const SELDOM: u32 = 1;
const NEVER: u32 = 0;

const fn weights(globally: u32, finally: u32, until: u32) -> [(Operator, u32); 6] {
    [
        (Operator::And, JUNCTION),
        (Operator::Or, JUNCTION),
        (Operator::Globally, globally),
        (Operator::Finally, finally),
        (Operator::Next, NEXT),
        (Operator::Binary(Temporal::Until), until),
    ]
}

/// How large random formulas and their games are.
#[derive(Clone, Copy)]
pub struct Scale {
    /// The nodes of a formula.
    pub formula_size: usize,
    /// Its inputs, which are as many as its outputs.
    pub inputs: usize,
    /// Smaller games are left out.
    pub least_vertices: usize,
}

pub struct Class {
    pub name: &'static str,
    /// Its games come from these tables in turn.
    pub tables: &'static [Weights],
    /// The least size of games on which strategy improvement takes about as many steps as in the paper.
    pub paper_vertices: usize,
}

pub const CLASSES: [Class; 3] = [
    Class {
        name: "(Co-)Safety",
        tables: &[&weights(OFTEN, NEVER, NEVER), &weights(NEVER, OFTEN, NEVER)],
        paper_vertices: 300,
    },
    Class {
        name: "Near(Co-)Safety",
        tables: &[
            &weights(OFTEN, SELDOM, SELDOM),
            &weights(SELDOM, OFTEN, SELDOM),
        ],
        paper_vertices: 150,
    },
    Class {
        name: "Parity",
        tables: &[UNIFORM],
        paper_vertices: 130,
    },
];

impl Scale {
    pub fn draw(self, weights: Weights, rng: &mut Rng) -> Problem {
        let mut signals = Signals::default();
        for side in [Side::Input, Side::Output].repeat(self.inputs) {
            let signal = signals.fresh();
            signals.sides[signal] = side;
        }
        let generator = Generator {
            signals: signals.names.len(),
            weights,
        };
        let mut formulas = Formulas::default();
        Problem {
            automaton: None,
            formula: generator.draw(&mut formulas, self.formula_size, rng),
            formulas,
            turns: Arc::new(Turns::new(&signals, Semantics::Mealy)),
            signals: Arc::new(signals),
            memory: Arc::default(),
        }
    }
}
