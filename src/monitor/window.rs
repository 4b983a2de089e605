//! Formulas whose only temporal operator is `X`, read from the last values of their parts.

use rustc_hash::FxHashMap;

use crate::budget::Limited;
use crate::ltl::{Formula, View};
use crate::preprocess::{MemoryBuilder, in_last_step};

/// What is taken to come after the present step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Future {
    /// Whatever each part of the formula asks for.
    Hoped,
    /// The same letter for ever, as at the end of a finite trace.
    Repeated,
}

#[derive(Default)]
pub struct Windows {
    values: FxHashMap<(Formula, u32, Future), Formula>,
}

impl Windows {
    /// Whether a formula held `age` steps ago, as a propositional formula over the latches.
    pub fn value(
        &mut self,
        f: Formula,
        age: u32,
        future: Future,
        memory: &mut MemoryBuilder,
    ) -> Limited<Formula> {
        if let Some(&known) = self.values.get(&(f, age, future)) {
            return Ok(known);
        }
        memory.budget.spend(1)?;
        let value = match memory.formulas.view(f) {
            View::Constant(_) => f,
            _ if memory.formulas.class(f).propositional => {
                delayed(f.stored(), age, memory)?.negated_if(f.is_negated())
            }
            View::Next(body) => match (age, future) {
                (0, Future::Hoped) => Formula::TRUE,
                (0, Future::Repeated) => in_last_step(body, &mut memory.formulas),
                _ => self.value(body, age - 1, future, memory)?,
            },
            View::Iff(a, b) => {
                let both_ways = as_implications(a, b, memory);
                self.value(both_ways, age, future, memory)?
            }
            view => {
                let view = view.try_map(|operand| self.value(operand, age, future, memory))?;
                memory.formulas.build(view)
            }
        };
        self.values.insert((f, age, future), value);
        Ok(value)
    }
}

/// The value of a propositional formula so many steps ago, or false if the run is younger.
pub fn delayed(f: Formula, steps: u32, memory: &mut MemoryBuilder) -> Limited<Formula> {
    (0..steps).try_fold(f, |f, _| memory.yesterday(f))
}

/// `a <-> b` in negation normal form.
pub fn as_implications(a: Formula, b: Formula, memory: &mut MemoryBuilder) -> Formula {
    let formulas = &mut memory.formulas;
    let both_ways = [formulas.implies(a, b), formulas.implies(b, a)];
    formulas.and(both_ways)
}
