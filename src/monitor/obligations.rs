//! Taking a formula apart into latches and counters, without ever reading it late.
//!
//! We walk down the formula with a *trigger*: a propositional formula over the latches, which is true in the
//! steps that owe the subformula. `G(a -> F[0:9] b)` ends with the trigger `a` and a counter for the oldest
//! one that has had no `b`. That works wherever the present step decides which subformula is owed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::derivatives::automaton;
use super::window::{Future, Windows, as_implications, delayed};
use crate::budget::{Limited, attempt};
use crate::index::IndexVec;
use crate::ltl::{Class, Formula, Formulas, View};
use crate::preprocess::{
    Hold, MemoryBuilder, as_weak_deadline, in_last_step, with_deadlines_merged,
};
use crate::tuning::Tuning;

/// What is known of a formula with the present step. Both are propositional.
#[derive(Clone, Copy)]
pub struct Status {
    pub is_broken: Formula,
    /// It has asked for something that has not happened yet.
    pub is_open: Formula,
}

pub struct Obligations<'a, 'b> {
    memory: &'a mut MemoryBuilder<'b>,
    tuning: &'a Tuning,
    windows: Windows,
    /// For the formula in hand: the steps that break it, those that leave it open, and what has been followed.
    breaches: Vec<Formula>,
    open: Vec<Formula>,
    followed: FxHashSet<[Formula; 2]>,
    is_too_large: bool,
}

impl<'a, 'b> Obligations<'a, 'b> {
    pub fn new(memory: &'a mut MemoryBuilder<'b>, tuning: &'a Tuning) -> Self {
        Obligations {
            memory,
            tuning,
            windows: Windows::default(),
            breaches: Vec::new(),
            open: Vec::new(),
            followed: FxHashSet::default(),
            is_too_large: false,
        }
    }

    /// Follows a formula without past operators. None if its automaton is too large.
    pub fn follow(mut self, f: Formula) -> Limited<Option<Status>> {
        let status = self.combination(f, &mut FxHashMap::default())?;
        Ok((!self.is_too_large).then_some(status))
    }

    fn class(&self, f: Formula) -> Class {
        self.memory.formulas.class(f)
    }

    /// The operands of the Boolean structure at the top are owed once, so each is followed by itself.
    fn combination(
        &mut self,
        f: Formula,
        done: &mut FxHashMap<Formula, Status>,
    ) -> Limited<Status> {
        if let Some(&known) = done.get(&f) {
            return Ok(known);
        }
        let view = self.memory.formulas.view(f);
        let status = match view {
            _ if !view.is_connective() || self.is_window(f) => self.leaf(f)?,
            View::Iff(a, b) => {
                let both_ways = as_implications(a, b, self.memory);
                self.combination(both_ways, done)?
            }
            _ => {
                let operands = view.clone().operands().into_iter();
                let parts = operands.map(|operand| self.combination(operand, done));
                let parts = parts.collect::<Limited<Vec<_>>>()?;
                combined(&view, &parts, &mut self.memory.formulas)
            }
        };
        done.insert(f, status);
        Ok(status)
    }

    fn leaf(&mut self, f: Formula) -> Limited<Status> {
        let is_first = self.memory.is_first_step()?;
        match self.memory.formulas.under_globally(f) {
            Some(body) => self.owe(Formula::TRUE, body)?,
            None => self.owe(is_first, f)?,
        }
        self.followed.clear();
        let is_last = self.memory.formulas.is_last();
        let has_ended = self.memory.since(Formula::TRUE, is_last)?;
        let is_over = self.memory.yesterday(has_ended)?;

        let formulas = &mut self.memory.formulas;
        let breach = formulas.or(self.breaches.drain(..));
        let breach = formulas.and([breach, !is_over]);
        let is_open = formulas.or(self.open.drain(..));
        Ok(Status {
            is_open: formulas.and([is_open, !has_ended]),
            is_broken: self.memory.since(Formula::TRUE, breach)?,
        })
    }

    /// Notes that the steps with a trigger have to meet a propositional formula.
    fn demand(&mut self, trigger: Formula, f: Formula) {
        let breach = self.memory.formulas.and([trigger, !f]);
        self.breaches.push(breach);
    }

    /// The same for the step that ends a finite trace.
    fn demand_at_end(&mut self, trigger: Formula, f: Formula) {
        let formulas = &mut self.memory.formulas;
        if formulas.last().is_some() {
            let is_last = formulas.is_last();
            let ends = formulas.and([trigger, is_last]);
            let value = in_last_step(f, formulas);
            self.demand(ends, value);
        }
    }

    fn note_open(&mut self, conjuncts: [Formula; 2]) {
        let steps = self.memory.formulas.and(conjuncts);
        self.open.push(steps);
    }

    /// Whether a formula is bounded, has no timer, and looks only a few steps ahead.
    fn is_window(&self, f: Formula) -> bool {
        let class = self.class(f);
        class.bounded() && !class.has_timer() && class.lookahead <= self.tuning.monitor_window
    }

    /// Follows `G(trigger -> f)`.
    fn owe(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        self.memory.budget.spend(1)?;
        if trigger == Formula::FALSE || !self.followed.insert([trigger, f]) {
            return Ok(());
        }
        let open_before = self.open.len();
        self.owe_by_operator(trigger, f)?;
        if trigger == Formula::TRUE && self.always_looks_ahead(f)? {
            // A rule such as `a <-> X b` would be open at the end of every run.
            self.open.truncate(open_before);
        }
        Ok(())
    }

    fn always_looks_ahead(&mut self, f: Formula) -> Limited<bool> {
        let class = self.class(f);
        Ok(class.bounded()
            && !class.has_timer()
            && self.windows.value(!f, 0, Future::Hoped, self.memory)? == Formula::TRUE)
    }

    fn owe_by_operator(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        let view = self.memory.formulas.view(f);
        match (&view, Hold::of(&view)) {
            _ if self.class(f).propositional => self.demand(trigger, f),
            (View::And(operands), _) => {
                for &operand in operands {
                    self.owe(trigger, operand)?;
                }
            }
            _ if self.is_window(f) => self.owe_window(trigger, f)?,
            (&View::Iff(a, b), _) => {
                let both_ways = as_implications(a, b, self.memory);
                self.owe(trigger, both_ways)?;
            }
            (View::Or(_), _) => self.owe_some(trigger, f)?,
            (&View::Next(body), _) => {
                self.demand_at_end(trigger, body);
                self.open.push(trigger);
                let later = self.memory.yesterday(trigger)?;
                self.owe(later, body)?;
            }
            (_, Some(hold)) if self.class(hold.stop).propositional => {
                self.owe_hold(trigger, f, hold)?;
            }
            _ => self.owe_whole(trigger, f)?,
        }
        Ok(())
    }

    /// A disjunction. Its cases about the present go into the trigger.
    fn owe_some(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        let formulas = &mut self.memory.formulas;
        let cases = formulas.flatten(!f).into_iter().map(|denial| !denial);
        let (known, open): (Vec<_>, Vec<_>) =
            cases.partition(|&case| formulas.class(case).propositional);
        let is_met = formulas.or(known);
        let trigger = formulas.and([trigger, !is_met]);
        let open = with_next_steps_merged(with_deadlines_merged(open, formulas), formulas);
        if let [only] = open[..] {
            self.owe(trigger, only)
        } else if let Some((event, steps)) = as_weak_deadline(&open, formulas) {
            self.owe_deadline(trigger, event, steps).map(drop)
        } else {
            let rest = formulas.or(open);
            self.owe_whole(trigger, rest)
        }
    }

    /// Follows `G(trigger -> F[0:steps] event)`, and gives the steps that wait for the event.
    fn owe_deadline(&mut self, trigger: Formula, event: Formula, steps: u32) -> Limited<Formula> {
        let deadline = self.memory.deadline(trigger, event, steps)?;
        self.demand(deadline.is_due, event);
        self.note_open([deadline.is_open, !event]);
        Ok(deadline.is_open)
    }

    fn owe_hold(&mut self, trigger: Formula, f: Formula, hold: Hold) -> Limited<()> {
        let Hold { operator, stop, .. } = hold;
        let starts = self.memory.formulas.and([trigger, !stop]);
        let is_pending = match hold.steps {
            Some(steps) if operator.is_strong() => self.owe_deadline(trigger, stop, steps)?,
            _ if trigger == Formula::TRUE => trigger,
            Some(steps) => {
                let goes_on = self.memory.since_within(!stop, starts, steps - 1)?;
                self.open.push(goes_on);
                self.memory.countdown(starts, !stop, steps)?
            }
            None => {
                let goes_on = self.memory.since(!stop, starts)?;
                self.memory.yesterday(goes_on)?
            }
        };
        let is_active = self.memory.formulas.or([trigger, is_pending]);
        if operator.is_strong() {
            self.note_open([is_active, !stop]);
        }
        self.demand_at_end(is_active, f);
        // A release is owed in the step that stops it too, and an until is not.
        let is_owed = match operator.is_until() {
            true => self.memory.formulas.and([is_active, !stop]),
            false => is_active,
        };
        self.owe(is_owed, hold.held)
    }

    /// A bounded formula without timers. It is judged again in each step that it looks at.
    fn owe_window(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        for age in 0..=self.class(f).lookahead {
            let was_owed = delayed(trigger, age, self.memory)?;
            let may_hold = self.windows.value(f, age, Future::Hoped, self.memory)?;
            self.demand(was_owed, may_hold);
            let may_fail = self.windows.value(!f, age, Future::Hoped, self.memory)?;
            self.note_open([was_owed, may_fail]);
            if self.memory.formulas.last().is_some() {
                let holds = self.windows.value(f, age, Future::Repeated, self.memory)?;
                self.demand_at_end(was_owed, holds);
            }
        }
        Ok(())
    }

    /// A formula that only later steps can take apart.
    fn owe_whole(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        let class = self.class(f);
        if class.bounded() && class.lookahead <= self.tuning.longest_monitor_window {
            let plain = self.memory.formulas.write_out_all(f, self.memory.budget)?;
            return self.owe_window(trigger, plain);
        }
        let MemoryBuilder {
            formulas, budget, ..
        } = self.memory;
        let can_break =
            formulas.last().is_some() || can_break(f, formulas, &mut FxHashMap::default());
        let fuel = match can_break {
            true => self.tuning.monitor_fuel,
            false => self.tuning.openness_fuel,
        };
        let Some(states) = attempt(automaton(f, formulas, &budget.with_fuel(fuel)), budget)? else {
            self.is_too_large |= can_break;
            let has_been_owed = self.memory.since(Formula::TRUE, trigger)?;
            self.open.push(has_been_owed);
            return Ok(());
        };

        // Each trigger starts a run of its own, so each state has a latch.
        let latches = states.iter().map(|_| self.memory.latch());
        let latches = latches.collect::<Limited<IndexVec<_, _>>>()?;
        let mut entries = IndexVec::filled(Vec::new(), states.len());
        let mut starts = trigger;
        for (id, state) in states.entries() {
            let is_set = self.memory.formulas.signal(latches[id]);
            let is_active = self.memory.formulas.or([starts, is_set]);
            starts = Formula::FALSE;
            self.demand(is_active, !state.breaking);
            self.demand_at_end(is_active, state.ending);
            for &(letters, target) in &state.edges {
                entries[target].push(self.memory.formulas.and([is_active, letters]));
            }
        }
        for (id, state) in states.entries() {
            let is_entered = self.memory.formulas.or(entries[id].drain(..));
            self.memory.set_next(latches[id], is_entered);
            self.open.extend(state.is_open.then_some(is_entered));
        }
        Ok(())
    }
}

/// The status of a conjunction or a disjunction.
fn combined(view: &View, parts: &[Status], formulas: &mut Formulas) -> Status {
    let broken = parts.iter().map(|part| part.is_broken);
    let unmet = parts
        .iter()
        .map(|it| formulas.or([it.is_broken, it.is_open]));
    let unmet = Vec::from_iter(unmet);
    let (is_broken, is_open) = match view {
        View::And(_) => (formulas.or(broken), formulas.or(unmet)),
        _ => (formulas.and(broken), formulas.and(unmet)),
    };
    Status { is_broken, is_open }
}

/// The cases of a disjunction, with `X a | X b` as `X(a | b)`.
fn with_next_steps_merged(mut cases: Vec<Formula>, formulas: &mut Formulas) -> Vec<Formula> {
    let mut later = Vec::new();
    cases.retain(|&case| match formulas.view(case) {
        View::Next(body) => {
            later.push(body);
            false
        }
        _ => true,
    });
    if !later.is_empty() {
        let any = formulas.or(later);
        cases.push(formulas.next(any));
    }
    cases
}

/// False only if no run of an infinite trace breaks the formula.
fn can_break(f: Formula, formulas: &Formulas, done: &mut FxHashMap<Formula, bool>) -> bool {
    if let Some(&known) = done.get(&f) {
        return known;
    }
    let mut can = |operand| can_break(operand, formulas, done);
    let result = match formulas.view(f) {
        View::Constant(value) => !value,
        View::Literal(..) | View::Iff(..) | View::Timer(..) => true,
        View::And(operands) => operands.into_iter().any(can),
        View::Or(operands) => operands.into_iter().all(can),
        View::Next(body) => can(body),
        View::Binary(operator, a, b) => can(b) && (!operator.is_until() || can(a)),
    };
    done.insert(f, result);
    result
}
