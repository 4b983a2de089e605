//! Latches and counters that follow the play, as outputs that the system must set rightly.
//!
//! Each latch is a function of the earlier steps, so the system can do that whoever moves first. A
//! counter-strategy beats every system, so also the one whose latches are right, and it can compute
//! those for itself.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::budget::{Budget, Limited, Stop};
use crate::ltl::{Formula, Formulas, MOST_WRITTEN_STEPS, Signal};
use crate::spec::{Signals, Specification};

/// The latches of a problem. They start at false.
#[derive(Default)]
pub struct Memory {
    pub formulas: Formulas,
    /// The next value of each latch, over the letter and the latches.
    pub next: Vec<(Signal, Formula)>,
}

/// What a deadline's counter says of the present step.
#[derive(Clone, Copy)]
pub struct Deadline {
    /// A trigger has come, in this step or before, and has had no response before this step.
    pub is_open: Formula,
    /// The oldest such trigger needs its response in this step.
    pub is_due: Formula,
}

/// Adds latches. All arguments are propositional formulas, and so are the results.
pub struct MemoryBuilder<'a> {
    pub formulas: Formulas,
    /// Timers of fewer steps get a latch for each step.
    pub least_counted: u32,
    pub budget: &'a Budget,
    /// The signal that the next new latch takes, in place of a new one.
    pub spare_signal: Option<Signal>,
    signals: Signals,
    next: IndexMap<Signal, Formula, FxBuildHasher>,
    /// The latch that holds the last value of a formula.
    yesterdays: FxHashMap<Formula, Formula>,
    sinces: FxHashMap<[Formula; 2], Formula>,
    countdowns: FxHashMap<([Formula; 2], u32), Formula>,
    /// What each binary countdown so far was asked for: its start, what keeps it, and its steps.
    requests: Vec<([Formula; 2], u32)>,
    /// For each request, the steps of a counter that can serve it and others. Any number is sound.
    pub planned_steps: Vec<u32>,
    /// The bits of each binary countdown, by its request.
    counters: FxHashMap<([Formula; 2], u32), Vec<Formula>>,
    deadlines: FxHashMap<([Formula; 2], u32), Deadline>,
}

impl<'a> MemoryBuilder<'a> {
    pub fn new(spec: &Specification, least_counted: u32, budget: &'a Budget) -> Self {
        MemoryBuilder {
            formulas: spec.formulas.clone(),
            least_counted,
            budget,
            spare_signal: None,
            signals: Signals::clone(&spec.signals),
            next: IndexMap::default(),
            yesterdays: FxHashMap::default(),
            sinces: FxHashMap::default(),
            countdowns: FxHashMap::default(),
            requests: Vec::new(),
            planned_steps: Vec::new(),
            counters: FxHashMap::default(),
            deadlines: FxHashMap::default(),
        }
    }

    /// A latch whose next value is still to be set.
    pub fn latch(&mut self) -> Limited<Signal> {
        self.budget.spend(1)?;
        if let Some(signal) = self.spare_signal.take() {
            return Ok(signal);
        }
        let signal = self.signals.hide().map_err(|_| Stop::Memory)?;
        self.signals.names[signal] = format!("latch {}", self.next.len());
        Ok(signal)
    }

    pub fn set_next(&mut self, latch: Signal, next: Formula) {
        self.next.insert(latch, next);
    }

    /// `Y f`
    pub fn yesterday(&mut self, f: Formula) -> Limited<Formula> {
        if f == Formula::FALSE {
            return Ok(f);
        } else if let Some(&known) = self.yesterdays.get(&f) {
            return Ok(known);
        }
        let latch = self.latch()?;
        self.next.insert(latch, f);
        Ok(*self
            .yesterdays
            .entry(f)
            .or_insert(self.formulas.signal(latch)))
    }

    pub fn is_first_step(&mut self) -> Limited<Formula> {
        Ok(!self.yesterday(Formula::TRUE)?)
    }

    /// `a S b`
    pub fn since(&mut self, a: Formula, b: Formula) -> Limited<Formula> {
        if a == Formula::FALSE || b.stored() == Formula::TRUE {
            return Ok(b);
        } else if let Some(&known) = self.sinces.get(&[a, b]) {
            return Ok(known);
        }
        let latch = self.latch()?;
        let held = self.formulas.signal(latch);
        let goes_on = self.formulas.and([a, held]);
        let holds = self.formulas.or([b, goes_on]);
        self.next.insert(latch, holds);
        self.yesterdays.insert(holds, held);
        self.sinces.insert([a, b], holds);
        Ok(holds)
    }

    /// `a S[0:steps] b`
    pub fn since_within(&mut self, a: Formula, b: Formula, steps: u32) -> Limited<Formula> {
        if b.stored() == Formula::TRUE {
            return Ok(b);
        }
        let is_running = self.countdown(b, a, steps)?;
        let goes_on = self.formulas.and([a, is_running]);
        Ok(self.formulas.or([b, goes_on]))
    }

    /// Whether one of the last `steps` steps, which do not include this one, had `start`, and those
    /// after it had `keep`. Only the latest start matters, so one number is the whole state.
    pub fn countdown(&mut self, start: Formula, keep: Formula, steps: u32) -> Limited<Formula> {
        if start == Formula::FALSE {
            return Ok(start);
        } else if let Some(&known) = self.countdowns.get(&([start, keep], steps)) {
            return Ok(known);
        }
        let is_running = if steps < self.least_counted {
            self.countdown_in_unary(start, keep, steps)?
        } else {
            self.countdown_in_binary(start, keep, steps)?
        };
        self.countdowns.insert(([start, keep], steps), is_running);
        Ok(is_running)
    }

    fn countdown_in_unary(
        &mut self,
        start: Formula,
        keep: Formula,
        steps: u32,
    ) -> Limited<Formula> {
        if steps > MOST_WRITTEN_STEPS {
            return Err(Stop::Memory);
        }
        let mut is_running = Formula::FALSE;
        for _ in 0..steps {
            let goes_on = self.formulas.and([keep, is_running]);
            let holds = self.formulas.or([start, goes_on]);
            is_running = self.yesterday(holds)?;
        }
        Ok(is_running)
    }

    /// A counter from `n` serves a shorter timer too, which runs while the counter is above `n - steps`.
    fn countdown_in_binary(
        &mut self,
        start: Formula,
        keep: Formula,
        steps: u32,
    ) -> Limited<Formula> {
        let planned = self.planned_steps.get(self.requests.len());
        let longest = planned.map_or(steps, |&planned| planned.max(steps));
        self.requests.push(([start, keep], steps));
        let key = ([start, keep], longest);
        if !self.counters.contains_key(&key) {
            let bits = self.down_counter(start, keep, longest)?;
            self.counters.insert(key, bits);
        }
        let bits = &self.counters[&key];
        Ok(match longest - steps {
            // The counter has these gates already.
            0 => !bits.iter().fold(Formula::TRUE, |is_zero, &bit| {
                self.formulas.and([is_zero, !bit])
            }),
            surplus => at_least(bits, surplus + 1, &mut self.formulas),
        })
    }

    /// For each countdown that has been asked for, the longest with the same start and keep. None if
    /// no two have those in common.
    pub fn shared_counters(&self) -> Option<Vec<u32>> {
        let mut longest = FxHashMap::<[Formula; 2], u32>::default();
        for &(cause, steps) in &self.requests {
            let known = longest.entry(cause).or_default();
            *known = steps.max(*known);
        }
        let steps = self.requests.iter().map(|(cause, _)| longest[cause]);
        (longest.len() < self.requests.len()).then(|| steps.collect())
    }

    /// The bits of a counter that a start sets to `steps`, and that runs down to 0.
    fn down_counter(&mut self, start: Formula, keep: Formula, steps: u32) -> Limited<Vec<Formula>> {
        let bits = self.counter(steps)?;
        // For each place, whether all bits below it are 0. The last entry is for the whole counter.
        let mut borrows = vec![Formula::TRUE];
        for (place, &(_, bit)) in bits.iter().enumerate() {
            borrows.push(self.formulas.and([borrows[place], !bit]));
        }
        let is_running = !borrows[bits.len()];
        let counts = self.formulas.and([keep, is_running]);
        for (place, &(latch, bit)) in bits.iter().enumerate() {
            let lower = !self.formulas.iff(bit, borrows[place]);
            let counted = self.formulas.and([counts, lower]);
            let loaded = Formula::constant(steps >> place & 1 == 1);
            self.next
                .insert(latch, self.formulas.ite(start, loaded, counted));
        }
        Ok(bits.into_iter().map(|(_, bit)| bit).collect())
    }

    /// Each trigger needs a response in its own step or within `steps` more. Only the oldest open
    /// trigger matters, so the counter holds its age. Once a deadline has been missed it means nothing.
    pub fn deadline(
        &mut self,
        trigger: Formula,
        response: Formula,
        steps: u32,
    ) -> Limited<Deadline> {
        if let Some(&known) = self.deadlines.get(&([trigger, response], steps)) {
            return Ok(known);
        }
        let bits = self.counter(steps)?;
        let is_counting = self.formulas.or(bits.iter().map(|&(_, bit)| bit));
        let is_open = self.formulas.or([trigger, is_counting]);
        let waits = self.formulas.and([is_open, !response]);
        let mut carry = Formula::TRUE;
        for &(latch, bit) in &bits {
            let sum = !self.formulas.iff(bit, carry);
            self.next.insert(latch, self.formulas.and([waits, sum]));
            carry = self.formulas.and([carry, bit]);
        }
        // The test is for "at least", so that more waiting is worse in all states, reachable or not.
        let age = Vec::from_iter(bits.into_iter().map(|(_, bit)| bit));
        let is_due = at_least(&age, steps, &mut self.formulas);
        let deadline = Deadline { is_open, is_due };
        self.deadlines
            .insert(([trigger, response], steps), deadline);
        Ok(deadline)
    }

    /// The latches of a new counter for numbers up to `most`, the lowest first, each with its formula.
    fn counter(&mut self, most: u32) -> Limited<Vec<(Signal, Formula)>> {
        let width = most.ilog2() + 1;
        let latches = (0..width)
            .map(|_| self.latch())
            .collect::<Limited<Vec<_>>>()?;
        self.signals.counters.push(latches.clone());
        let with_formula = |latch| (latch, self.formulas.signal(latch));
        Ok(latches.into_iter().map(with_formula).collect())
    }

    /// A formula together with the rules for the latches that it or its companions need, all signals, and those latches.
    pub fn finish(mut self, f: Formula, companions: &[Formula]) -> (Formula, Signals, Memory) {
        let needed = self.needed_by([&[f], companions].concat());
        self.next.retain(|latch, _| needed.contains(latch));
        self.signals
            .counters
            .retain(|bits| needed.contains(&bits[0]));
        let formulas = &mut self.formulas;
        let mut conjuncts = vec![f];
        let is_last = formulas.is_last();
        for (&signal, &next) in &self.next {
            let latch = formulas.signal(signal);
            let later = formulas.next(latch);
            let is_right = formulas.iff(later, next);
            let rule = formulas.or([is_last, is_right]);
            conjuncts.extend([!latch, formulas.globally(rule)]);
        }
        let whole = formulas.and(conjuncts);
        let memory = Memory {
            formulas: self.formulas,
            next: self.next.into_iter().collect(),
        };
        (whole, self.signals, memory)
    }

    /// The signals that some formulas depend on, in any step.
    fn needed_by(&self, mut pending: Vec<Formula>) -> FxHashSet<Signal> {
        let mut needed = FxHashSet::default();
        let mut seen = FxHashSet::default();
        while let Some(part) = pending.pop().map(Formula::stored) {
            if !seen.insert(part) {
                continue;
            }
            let view = self.formulas.view(part);
            if let Some(signal) = view.signal() {
                needed.insert(signal);
                pending.extend(self.next.get(&signal));
            }
            pending.extend(view.operands());
        }
        needed
    }
}

/// Whether a number, given from its lowest bit, is at least a bound that fits its bits.
fn at_least(bits: &[Formula], bound: u32, formulas: &mut Formulas) -> Formula {
    let mut holds = Formula::TRUE;
    for (place, &bit) in bits.iter().enumerate() {
        holds = match bound >> place & 1 {
            1 => formulas.and([bit, holds]),
            _ => formulas.or([bit, holds]),
        };
    }
    holds
}
