//! Latches, and reading bounded formulas from the past of their signals.
//!
//! A formula that looks `d` steps ahead is known `d` steps late, as a function of the letter and of the
//! last values of its signals. This is the pastification of Maler, Nickovic and Pnueli: `a -> X b` is
//! read as `Y a -> b`. All clauses share those latches. Reading late is sound because the winner of a
//! play depends only on its whole trace.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, Signal, View};

/// The latches of a game. They start at false.
pub struct Latches {
    /// The next value of each: a propositional formula over the signals and the latches.
    pub next: IndexMap<Signal, Formula, FxBuildHasher>,
    /// Those that are hidden outputs of the problem. The others are signals beyond the problem's own.
    pub outputs: Interner<Signal>,
    /// The number of the next new one.
    unused: usize,
    /// The latch that holds the last value of a formula.
    pasts: FxHashMap<Formula, Formula>,
    windows: FxHashMap<(Formula, usize), Formula>,
}

impl Latches {
    /// The problem has so many signals, of which some are latches already.
    pub fn new(signals: usize, given: Vec<(Signal, Formula)>) -> Latches {
        Latches {
            outputs: given.iter().map(|&(latch, _)| latch).collect(),
            next: given.into_iter().collect(),
            unused: signals,
            pasts: FxHashMap::default(),
            windows: FxHashMap::default(),
        }
    }

    /// A latch whose next value is still to be set.
    pub fn add(&mut self) -> Signal {
        let latch = Signal::new(self.unused);
        self.unused += 1;
        self.next.insert(latch, Formula::FALSE);
        latch
    }

    /// The value of a propositional formula in the last step; false in the first.
    pub fn past(&mut self, f: Formula, formulas: &mut Formulas) -> Formula {
        if let Some(&latch) = self.pasts.get(&f) {
            return latch;
        }
        let latch = self.add();
        self.next[&latch] = f;
        *self.pasts.entry(f).or_insert(formulas.signal(latch))
    }

    fn delayed(&mut self, f: Formula, steps: usize, formulas: &mut Formulas) -> Formula {
        (0..steps).fold(f, |f, _| self.past(f, formulas))
    }

    /// Whether so many steps have passed.
    pub fn has_run(&mut self, steps: usize, formulas: &mut Formulas) -> Formula {
        self.delayed(Formula::TRUE, steps, formulas)
    }

    /// Whether a formula that looks at most `delay` steps ahead held that many steps ago.
    pub fn window(&mut self, f: Formula, delay: usize, formulas: &mut Formulas) -> Formula {
        let stored = f.stored();
        if let Some(value) = self.windows.get(&(stored, delay)) {
            return value.negated_if(f.is_negated());
        }
        let value = match formulas.view(stored) {
            View::Literal(..) => self.delayed(stored, delay, formulas),
            View::Next(body) => self.window(body, delay - 1, formulas),
            view => {
                let view = view.map(|operand| self.window(operand, delay, formulas));
                formulas.build(view)
            }
        };
        self.windows.insert((stored, delay), value);
        value.negated_if(f.is_negated())
    }
}
