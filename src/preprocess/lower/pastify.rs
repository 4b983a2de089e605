//! Pastification of timers (after Maler, Nickovic and Pnueli): obligations about the future become
//! rules about counters that have followed the past.
//!
//! `G(t -> G[0:n] p)` says that `p` holds whenever `t` has held within the last `n` steps. `G(t -> F[0:n] q)`
//! says that the oldest `t` without a `q` never gets older than `n`. The authors delay a whole formula by
//! its horizon, which takes a latch for each step. We walk down the formula instead, and keep a *trigger*:
//! a propositional formula over the latches, which is true in the steps where the subformula is owed.
//! That works wherever the present step decides which subformulas are owed. A timer in any other place
//! is written out.
//!
//! Every step is an equivalence on the plays whose latches are right, so the result may stand under any
//! polarity, in assumptions as in guarantees.

use rustc_hash::{FxHashMap, FxHashSet};

use super::memory::MemoryBuilder;
use super::shapes::{Hold, as_weak_deadline, in_last_step, with_deadlines_merged};
use crate::budget::Limited;
use crate::ltl::{Class, Formula, Temporal, View};

/// An equivalent formula without timers.
pub fn pastify(f: Formula, memory: &mut MemoryBuilder) -> Limited<Formula> {
    let mut pastifier = Pastifier {
        memory,
        rules: Vec::new(),
        obliged: FxHashSet::default(),
        done: FxHashMap::default(),
        shifted: FxHashMap::default(),
    };
    pastifier.at_start(f)
}

struct Pastifier<'a, 'b> {
    memory: &'a mut MemoryBuilder<'b>,
    /// The conjuncts found so far for one leaf of the Boolean structure, and the obligations that they cover.
    rules: Vec<Formula>,
    obliged: FxHashSet<[Formula; 2]>,
    done: FxHashMap<Formula, Formula>,
    shifted: FxHashMap<(Formula, u32), Option<Formula>>,
}

impl Pastifier<'_, '_> {
    fn class(&self, f: Formula) -> Class {
        self.memory.formulas.class(f)
    }

    fn is_finite(&self) -> bool {
        self.memory.formulas.last().is_some()
    }

    /// A formula without timers that has the same value as `f` in the first step.
    fn at_start(&mut self, f: Formula) -> Limited<Formula> {
        if !self.class(f).has_timer() {
            return Ok(f);
        } else if let Some(result) = self.done.get(&f.stored()) {
            return Ok(result.negated_if(f.is_negated()));
        }
        let view = self.memory.formulas.view(f.stored());
        let result = if view.is_connective() {
            let view = view.try_map(|operand| self.at_start(operand))?;
            self.memory.formulas.build(view)
        } else {
            self.leaf(f.stored())?
        };
        self.done.insert(f.stored(), result);
        Ok(result.negated_if(f.is_negated()))
    }

    /// The table stores `G` as the negation of an `F`, so `f` is no `G`.
    fn leaf(&mut self, f: Formula) -> Limited<Formula> {
        let formulas = &self.memory.formulas;
        if let Some(event) = formulas.under_recurring(!f) {
            return Ok(!self.recurring(event)?);
        }
        // `F a` is the negation of `G !a`, whose trigger is every step.
        let (trigger, owed, is_negated) = match formulas.under_finally(f) {
            Some(event) => (Formula::TRUE, !event, true),
            None => (self.memory.is_first_step()?, f, false),
        };
        self.oblige(trigger, owed)?;
        self.obliged.clear();
        let rules = std::mem::take(&mut self.rules);
        Ok(self.memory.formulas.and(rules).negated_if(is_negated))
    }

    /// `G F event`. It makes no difference there how late a bounded event is seen.
    fn recurring(&mut self, event: Formula) -> Limited<Formula> {
        let late = if self.is_finite() {
            Some(in_last_step(event, &mut self.memory.formulas))
        } else if self.class(event).bounded() {
            self.shift(event, self.class(event).lookahead)?
        } else {
            None
        };
        let recurring = self.memory.formulas.recurring(late.unwrap_or(event));
        self.memory
            .formulas
            .write_out_all(recurring, self.memory.budget)
    }

    /// Adds rules that together say `G(trigger -> f)`.
    fn oblige(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        self.memory.budget.spend(1)?;
        if trigger == Formula::FALSE || !self.obliged.insert([trigger, f]) {
            return Ok(());
        } else if !self.class(f).has_timer() {
            return self.add_rule(trigger, f);
        }
        let view = self.memory.formulas.view(f);
        if let Some(hold) = Hold::of(&view) {
            return self.oblige_hold(trigger, f, hold);
        }
        match view {
            View::And(operands) => operands
                .into_iter()
                .try_for_each(|operand| self.oblige(trigger, operand)),
            View::Iff(a, b) => [[!a, b], [a, !b]].into_iter().try_for_each(|cases| {
                let implication = self.memory.formulas.or(cases);
                self.oblige(trigger, implication)
            }),
            View::Or(_) => self.oblige_some(trigger, f),
            _ => self.oblige_later(trigger, f, 1),
        }
    }

    /// Adds `G(trigger -> f)` itself, with any timers written out.
    fn add_rule(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        let plain = self.memory.formulas.write_out_all(f, self.memory.budget)?;
        let rule = if trigger == self.memory.is_first_step()? {
            plain
        } else {
            let implication = self.memory.formulas.implies(trigger, plain);
            self.memory.formulas.globally(implication)
        };
        self.rules.push(rule);
        Ok(())
    }

    /// A disjunction. Its propositional cases go into the trigger. If several others are left, the
    /// obligation waits until all but the one that looks furthest are known.
    fn oblige_some(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        let formulas = &mut self.memory.formulas;
        let cases = formulas.flatten(!f).into_iter().map(|negation| !negation);
        let (known, open): (Vec<_>, Vec<_>) =
            cases.partition(|&case| formulas.class(case).propositional);
        let trigger = formulas.and(
            [trigger]
                .into_iter()
                .chain(known.into_iter().map(|case| !case)),
        );
        let mut open = with_deadlines_merged(open, formulas);
        let rest = formulas.or(open.iter().copied());
        if open.len() == 1 {
            return self.oblige(trigger, rest);
        } else if let Some((event, steps)) = as_weak_deadline(&open, formulas) {
            let deadline = self.memory.deadline(trigger, event, steps)?;
            return self.add_rule(deadline.is_due, event);
        }
        open.sort_by_key(|&case| self.horizon(case));
        match self.horizon(open[open.len() - 2]) {
            u32::MAX => self.add_rule(trigger, rest),
            steps => self.oblige_later(trigger, rest, steps),
        }
    }

    /// The steps that a formula looks ahead, or the greatest number if it is unbounded.
    fn horizon(&self, f: Formula) -> u32 {
        let class = self.class(f);
        if class.bounded() {
            class.lookahead
        } else {
            u32::MAX
        }
    }

    fn oblige_hold(&mut self, trigger: Formula, f: Formula, hold: Hold) -> Limited<()> {
        let Hold {
            operator,
            held,
            stop,
            steps,
        } = hold;
        if !self.class(stop).propositional {
            return match self.horizon(stop) {
                u32::MAX => self.add_rule(trigger, f),
                steps => self.oblige_later(trigger, f, steps),
            };
        }
        let starts = self.memory.formulas.and([trigger, !stop]);
        let is_pending = match steps {
            Some(steps) if operator.is_strong() => self.add_deadline(trigger, stop, steps)?,
            Some(steps) => self.memory.countdown(starts, !stop, steps)?,
            None => {
                if operator.is_strong() {
                    let eventually = self.memory.formulas.finally(stop);
                    self.add_rule(trigger, eventually)?;
                }
                let goes_on = self.memory.since(!stop, starts)?;
                self.memory.yesterday(goes_on)?
            }
        };
        let formulas = &mut self.memory.formulas;
        let is_active = formulas.or([trigger, is_pending]);
        // A release is owed in the step that stops it too, and an until is not.
        let is_owed = if operator.is_until() {
            formulas.and([is_active, !stop])
        } else {
            is_active
        };
        self.oblige(is_owed, held)
    }

    /// Adds the rules for `G(trigger -> F[0:steps] response)`, and gives the steps in which a trigger is open.
    fn add_deadline(
        &mut self,
        trigger: Formula,
        response: Formula,
        steps: u32,
    ) -> Limited<Formula> {
        let deadline = self.memory.deadline(trigger, response, steps)?;
        self.add_rule(deadline.is_due, response)?;
        // When a finite trace ends, no counter runs on, so the response is due at once.
        let is_last = self.memory.formulas.is_last();
        let is_open_at_end = self.memory.formulas.and([is_last, deadline.is_open]);
        self.oblige(is_open_at_end, response)?;
        Ok(deadline.is_open)
    }

    /// Puts an obligation off by some steps, so that more of it has become the past.
    fn oblige_later(&mut self, trigger: Formula, f: Formula, steps: u32) -> Limited<()> {
        // A finite trace may end after any step.
        let steps = if self.is_finite() { 1 } else { steps };
        let (Some(late_trigger), Some(late)) = (self.delay(trigger, steps)?, self.shift(f, steps)?)
        else {
            return self.add_rule(trigger, f);
        };
        let is_last = self.memory.formulas.is_last();
        let ends_here = self.memory.formulas.and([is_last, trigger]);
        if ends_here != Formula::FALSE {
            let value = in_last_step(f, &mut self.memory.formulas);
            self.oblige(ends_here, value)?;
        }
        self.oblige(late_trigger, late)
    }

    /// The value of a propositional formula so many steps ago, unless that takes a long delay line.
    fn delay(&mut self, f: Formula, steps: u32) -> Limited<Option<Formula>> {
        if steps <= self.memory.least_counted {
            return (0..steps)
                .try_fold(f, |f, _| self.memory.yesterday(f))
                .map(Some);
        } else if f != Formula::TRUE {
            return Ok(None);
        }
        let is_first = self.memory.is_first_step()?;
        Ok(Some(!self.memory.since_within(
            Formula::TRUE,
            is_first,
            steps - 1,
        )?))
    }

    /// A formula that holds so many steps after those in which `f` holds. Where `f` looks no further
    /// ahead than that, it is propositional. None if counters and short delay lines cannot do that.
    fn shift(&mut self, f: Formula, steps: u32) -> Limited<Option<Formula>> {
        if steps == 0 || f.stored() == Formula::TRUE {
            return Ok(Some(f));
        }
        let key = (f.stored(), steps);
        if !self.shifted.contains_key(&key) {
            self.memory.budget.spend(1)?;
            let shifted = self.shift_operator(f.stored(), steps)?;
            self.shifted.insert(key, shifted);
        }
        Ok(self.shifted[&key].map(|shifted| shifted.negated_if(f.is_negated())))
    }

    fn shift_operator(&mut self, f: Formula, steps: u32) -> Limited<Option<Formula>> {
        let is_known = self.horizon(f) <= steps;
        match self.memory.formulas.view(f) {
            _ if self.class(f).propositional => self.delay(f, steps),
            View::Next(body) => self.shift(body, steps - 1),
            // The latches stand still while a finite trace repeats its last letter.
            View::Binary(..) | View::Timer(..) if self.is_finite() => Ok(None),
            View::Timer(Temporal::Until, Formula::TRUE, event, length) if is_known => {
                let event = self.shift(event, steps - length)?;
                event
                    .map(|event| self.memory.since_within(Formula::TRUE, event, length))
                    .transpose()
            }
            View::Timer(..) if is_known => Ok(None),
            view => {
                let mut operands = Vec::new();
                for operand in view.clone().operands() {
                    let Some(shifted) = self.shift(operand, steps)? else {
                        return Ok(None);
                    };
                    operands.push(shifted);
                }
                let mut operands = operands.into_iter();
                let view = view.map(|_| operands.next().expect("each has been shifted"));
                Ok(Some(self.memory.formulas.build(view)))
            }
        }
    }
}
