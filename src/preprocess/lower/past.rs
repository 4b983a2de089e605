//! Past operators as formulas over latches.

use rustc_hash::FxHashMap;

use super::fold::{Chain, chain};
use super::memory::MemoryBuilder;
use crate::budget::Limited;
use crate::ltl::{Formula, Formulas, Past, Signal, View};

/// A formula in which no signal stands for a past formula.
pub fn without_past(f: Formula, memory: &mut MemoryBuilder) -> Limited<Formula> {
    if memory.formulas.pasts().next().is_none() {
        return Ok(f);
    }
    let mut lowering = PastLowering {
        memory,
        done: FxHashMap::default(),
    };
    lowering.formula(f)
}

struct PastLowering<'a, 'b> {
    memory: &'a mut MemoryBuilder<'b>,
    done: FxHashMap<Formula, Formula>,
}

impl PastLowering<'_, '_> {
    fn formula(&mut self, f: Formula) -> Limited<Formula> {
        let stored = f.stored();
        if !self.done.contains_key(&stored) {
            let result = match self.counted_chain(stored)? {
                Some(result) => result,
                None => self.operator(stored)?,
            };
            self.done.insert(stored, result);
        }
        Ok(self.done[&stored].negated_if(f.is_negated()))
    }

    fn operator(&mut self, f: Formula) -> Limited<Formula> {
        let view = self.memory.formulas.view(f);
        if let Some(signal) = view.signal()
            && let Some(past) = self.memory.formulas.past(signal)
        {
            return self.past(signal, past);
        }
        let view = view.try_map(|operand| self.formula(operand))?;
        Ok(self.memory.formulas.build(view))
    }

    fn past(&mut self, signal: Signal, past: Past) -> Limited<Formula> {
        let operands = past.operands().map(|operand| self.formula(operand));
        let operands = operands.collect::<Limited<Vec<_>>>()?;
        // A latch that takes the signal of its past formula has that formula's name in labels.
        self.memory.spare_signal = Some(signal).filter(|_| !matches!(past, Past::OnceWithin(..)));
        let value = match past {
            Past::Yesterday(_) => self.memory.yesterday(operands[0]),
            Past::Since(..) => self.memory.since(operands[0], operands[1]),
            Past::OnceWithin(.., steps) => {
                self.memory.since_within(Formula::TRUE, operands[0], steps)
            }
        };
        self.memory.spare_signal = None;
        value
    }

    /// The value of a long chain of `Y` or of `Z`, by a counter.
    fn counted_chain(&mut self, f: Formula) -> Limited<Option<Formula>> {
        for side in [f, !f] {
            let found = chain(side, under_yesterday, &mut self.memory.formulas);
            if let Some(chain) = found.filter(|chain| chain.steps >= self.memory.least_counted) {
                return Ok(Some(self.chain_value(chain)?.negated_if(side != f)));
            }
        }
        Ok(None)
    }

    fn chain_value(&mut self, chain: Chain) -> Limited<Formula> {
        let held = self.formula(chain.held)?;
        let end = self.formula(chain.end)?;
        let has_ended = self.memory.since_within(held, end, chain.steps)?;
        if chain.operator.is_strong() {
            return Ok(has_ended);
        }
        // `Y held` is false in the first step, so this also asks that all the steps exist.
        let held_before = self.memory.yesterday(held)?;
        let has_paused = self
            .memory
            .since_within(Formula::TRUE, !held_before, chain.steps - 1)?;
        let has_lasted = self.memory.formulas.and([held, !has_paused]);
        Ok(self.memory.formulas.or([has_ended, has_lasted]))
    }
}

fn under_yesterday(f: Formula, formulas: &Formulas) -> Option<Formula> {
    let View::Literal(signal, true) = formulas.view(f) else {
        return None;
    };
    match formulas.past(signal)? {
        Past::Yesterday(body) => Some(body),
        Past::Since(..) | Past::OnceWithin(..) => None,
    }
}
