//! Clauses over numbered signals, and the circuits that follow them.

use rustc_hash::FxHashMap;

use crate::automaton::encoding::{Encoding, Meaning};
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::index::Index;
use crate::ltl::{Formula, Formulas, Guess, Signal, order};
use crate::spec::Turn;

/// How the states of a monitor are kept in latches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    /// The states are listed, and numbered in binary.
    Binary,
    /// A latch for each term of the negation: the state is a conjunction of obligations.
    Conjunctive,
    /// A latch for each term of the clause: the state is a disjunction of ways to meet it.
    Disjunctive,
}

/// A word satisfies the clause iff every step survives and each goal is met infinitely often.
///
/// All formulas are propositional. They read the clause's signals, and the latches as the signals
/// that follow those. Latches start at false.
pub struct Latched {
    pub coding: Coding,
    pub next: Vec<Formula>,
    pub survives: Formula,
    pub goals: Vec<Formula>,
    /// A guess at how much it burdens the diagrams, in latches.
    pub cost: usize,
}

/// A Π₂ formula over the signals below a number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Template {
    pub formula: Formula,
    pub signals: usize,
}

impl Template {
    pub fn latch(self, number: usize, formulas: &mut Formulas) -> Formula {
        formulas.signal(Signal::new(self.signals + number))
    }
}

pub fn encoding_of(formula: Formula, formulas: &mut Formulas, budget: &Budget) -> Encoding {
    let atoms = order(formulas, &[formula], Guess::Appearance);
    Encoding::new(formulas, &atoms, |_| Turn::Second, budget)
}

/// A set of letters as a formula.
pub fn letters_formula(
    letters: Bdd,
    encoding: &Encoding,
    formulas: &mut Formulas,
    done: &mut FxHashMap<Bdd, Formula>,
) -> Formula {
    if letters.is_constant() {
        return Formula::constant(letters == Bdd::TRUE);
    }
    if let Some(&formula) = done.get(&letters) {
        return formula;
    }
    let (variable, low, high) = encoding.diagrams.branch(letters);
    let Meaning::Letter(signal, _) = encoding.meanings[variable] else {
        unreachable!("a set of letters has no atom")
    };
    let test = formulas.signal(signal);
    let low = letters_formula(low, encoding, formulas, done);
    let high = letters_formula(high, encoding, formulas, done);
    let formula = formulas.ite(test, high, low);
    done.insert(letters, formula);
    formula
}
