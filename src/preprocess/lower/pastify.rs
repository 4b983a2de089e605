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

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::memory::MemoryBuilder;
use crate::budget::Limited;
use crate::ltl::{Class, Formula, Formulas, Temporal, View};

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

/// The cases of a disjunction, with `F[0:n] a | F[0:n] b` as `F[0:n](a | b)`, which takes one counter.
fn with_deadlines_merged(cases: Vec<Formula>, formulas: &mut Formulas) -> Vec<Formula> {
    let mut events = BTreeMap::<u32, Vec<Formula>>::new();
    let mut merged = Vec::new();
    for case in cases {
        match formulas.view(case) {
            // On finite traces, a timer for the end of the trace makes a deadline weak.
            View::Timer(Temporal::Until, Formula::TRUE, event, steps)
                if formulas.last().is_none() =>
            {
                events.entry(steps).or_default().push(event)
            }
            _ => merged.push(case),
        }
    }
    for (steps, events) in events {
        let any = formulas.or(events);
        merged.push(formulas.within(any, steps));
    }
    merged
}

/// A binary operator, seen as holding one operand until the other stops it.
#[derive(Clone, Copy)]
struct Hold {
    operator: Temporal,
    held: Formula,
    stop: Formula,
    /// None if it is unbounded.
    steps: Option<u32>,
}

impl Hold {
    fn of(view: &View) -> Option<Hold> {
        let (operator, a, b, steps) = match *view {
            View::Binary(operator, a, b) => (operator, a, b, None),
            View::Timer(operator, a, b, steps) => (operator, a, b, Some(steps)),
            _ => return None,
        };
        let (held, stop) = if operator.is_until() { (a, b) } else { (b, a) };
        Some(Hold {
            operator,
            held,
            stop,
            steps,
        })
    }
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
            Some(self.in_last_step(event))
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
        } else if let Some((event, steps)) = self.as_weak_deadline(&open) {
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

    /// The event and the steps of a weak `F[0:n]` on finite traces, which also holds if the trace ends earlier.
    fn as_weak_deadline(&mut self, cases: &[Formula]) -> Option<(Formula, u32)> {
        let formulas = &mut self.memory.formulas;
        let &[happens, ends_early] = cases else {
            return None;
        };
        let View::Timer(Temporal::Until, Formula::TRUE, event, steps) = formulas.view(happens)
        else {
            return None;
        };
        let is_last = formulas.is_last();
        let is_weak_deadline = formulas.class(event).propositional
            && ends_early == formulas.within(is_last, steps - 1);
        is_weak_deadline.then_some((event, steps))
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
            let value = self.in_last_step(f);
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

    /// The value of a formula on a letter that repeats for ever.
    fn in_last_step(&mut self, f: Formula) -> Formula {
        let formulas = &mut self.memory.formulas;
        let mut parts = Vec::from_iter(formulas.subformulas(f).into_iter().map(Formula::stored));
        // Operands are stored before their users.
        parts.sort_unstable();
        parts.dedup();
        let mut values = FxHashMap::<Formula, Formula>::default();
        for part in parts {
            let view = formulas
                .view(part)
                .map(|operand| values[&operand.stored()].negated_if(operand.is_negated()));
            let value = match view {
                View::Next(body) => body,
                View::Binary(operator, a, b) | View::Timer(operator, a, b, _) => {
                    formulas.timer(operator, a, b, 0)
                }
                view => formulas.build(view),
            };
            values.insert(part, value);
        }
        values[&f.stored()].negated_if(f.is_negated())
    }
}
