//! The latches that follow one Π₂ clause.
//!
//! The clause's propositional parts, or its bounded ones when it is read late, become the signals
//! of a *shape*, whose monitor is built once. A monitor is right for every word over its signals,
//! so it is right for those that the parts can spell.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::history::Latches;
use super::shaper::Reading;
use crate::automaton::{Coding, Latched, Template};
use crate::budget::{Budget, Limited, attempt};
use crate::engine::Context;
use crate::index::Index;
use crate::ltl::{Formula, Formulas, View};
use crate::techniques::Technique;

/// A clause whose bounded parts look no further ahead than this is always read late.
const SHALLOW: usize = 2;

/// The past of a signal serves about this many clauses, which share its cost.
const CLAUSES_PER_PAST: usize = 2;
/// The states or terms that a monitor may have at first, and the factor by which that grows.
const FIRST_LIMIT: usize = 16;
const LIMIT_GROWTH: usize = 4;
/// Once one coding has given a monitor, another may take the work so far and this much more.
const CODING_ALLOWANCE: u64 = 1 << 20;

/// A word satisfies a clause iff each step meets all its invariants, and each goal recurs.
#[derive(Clone, Default)]
pub struct Watch {
    pub invariants: Vec<Formula>,
    pub goals: Vec<Formula>,
}

pub struct Clauses<'a> {
    pub formulas: Formulas,
    pub latches: Latches,
    /// Rules that are to be judged later than they need be, in step with others.
    pub delays: FxHashMap<Formula, usize>,
    monitors: FxHashMap<Template, Rc<Latched>>,
    watches: FxHashMap<Formula, Watch>,
    context: &'a Context<'a>,
    budget: &'a Budget,
}

impl<'a> Clauses<'a> {
    pub fn new(
        formulas: Formulas,
        signals: usize,
        context: &'a Context<'a>,
        budget: &'a Budget,
    ) -> Self {
        Clauses {
            formulas,
            latches: Latches::new(signals),
            delays: FxHashMap::default(),
            monitors: FxHashMap::default(),
            watches: FxHashMap::default(),
            context,
            budget,
        }
    }

    pub fn watch(&mut self, clause: Formula) -> Limited<Watch> {
        if let Some(watch) = self.watches.get(&clause) {
            return Ok(watch.clone());
        }
        let watch = self.new_watch(clause)?;
        self.watches.insert(clause, watch.clone());
        Ok(watch)
    }

    fn new_watch(&mut self, clause: Formula) -> Limited<Watch> {
        let lookahead = self.formulas.class(clause).lookahead as usize;
        if !self.context.techniques.has(Technique::Windows) {
            return self.monitored(clause, 0);
        }
        let (start, lasting) = self.after_delay(clause);
        if lookahead > SHALLOW {
            let cost_of_past = self.formulas.signals(clause).len() * lookahead / CLAUSES_PER_PAST;
            let prompt = Reading::new(clause, 0, &mut self.formulas);
            if let Some(monitor) = self.cheapest(prompt.shape, cost_of_past)?
                && monitor.cost <= cost_of_past
            {
                return Ok(self.install(&prompt, &monitor));
            }
        }
        if lookahead > 0 {
            self.context.used(Technique::Windows);
        }
        let invariant = match self.formulas.under_globally(lasting) {
            Some(rule) if self.formulas.class(rule).bounded() => {
                let delay = self.delays.get(&rule).copied().unwrap_or(lookahead);
                self.since_step(start, rule, delay)
            }
            _ if self.formulas.class(clause).bounded() => {
                let is_over = self.latches.has_run(lookahead + 1, &mut self.formulas);
                let holds = self.in_every_step(clause, lookahead);
                self.formulas.or([is_over, holds])
            }
            _ => return self.monitored(clause, lookahead),
        };
        Ok(Watch {
            invariants: vec![invariant],
            goals: Vec::new(),
        })
    }

    /// The number of `X` that a formula starts with, and what stands under them.
    fn after_delay(&self, mut f: Formula) -> (usize, Formula) {
        let mut steps = 0;
        while let View::Next(body) = self.formulas.view(f) {
            f = body;
            steps += 1;
        }
        (steps, f)
    }

    /// Whether a bounded rule held so many steps ago, if there was such a step.
    pub fn in_every_step(&mut self, rule: Formula, delay: usize) -> Formula {
        self.since_step(0, rule, delay)
    }

    fn since_step(&mut self, start: usize, rule: Formula, delay: usize) -> Formula {
        let has_run = self.latches.has_run(start + delay, &mut self.formulas);
        let held = self.latches.window(rule, delay, &mut self.formulas);
        self.formulas.implies(has_run, held)
    }

    fn monitored(&mut self, clause: Formula, delay: usize) -> Limited<Watch> {
        let reading = Reading::new(clause, delay, &mut self.formulas);
        let mut limit = FIRST_LIMIT;
        loop {
            if let Some(monitor) = self.cheapest(reading.shape, limit)? {
                return Ok(self.install(&reading, &monitor));
            }
            limit *= LIMIT_GROWTH;
        }
    }

    fn cheapest(&mut self, shape: Template, limit: usize) -> Limited<Option<Rc<Latched>>> {
        if let Some(monitor) = self.monitors.get(&shape) {
            return Ok(Some(monitor.clone()));
        }
        let mut codings = Vec::new();
        if self.context.techniques.has(Technique::Subsets) {
            codings.extend([Coding::Conjunctive, Coding::Disjunctive]);
        }
        codings.push(Coding::Binary);
        let mut monitors = Vec::new();
        let account = self.budget.child();
        for coding in codings {
            let allowance = if monitors.is_empty() {
                account.child()
            } else {
                account.with_fuel(account.spent() + CODING_ALLOWANCE)
            };
            let monitor = shape.latched(
                coding,
                limit,
                &mut self.formulas,
                &self.context.tuning,
                &allowance,
            );
            monitors.extend(attempt(monitor, self.budget)?.flatten());
        }
        let Some(monitor) = monitors.into_iter().min_by_key(|monitor| monitor.cost) else {
            return Ok(None);
        };
        if monitor.coding != Coding::Binary {
            self.context.used(Technique::Subsets);
        }
        Ok(Some(
            self.monitors
                .entry(shape)
                .or_insert(Rc::new(monitor))
                .clone(),
        ))
    }

    /// Adds a copy of a monitor, which rests until the first step that it is to read is known.
    fn install(&mut self, reading: &Reading, monitor: &Latched) -> Watch {
        let Clauses {
            formulas, latches, ..
        } = self;
        let has_run = latches.has_run(reading.delay, formulas);
        let parts = reading.parts.iter();
        let mut images: Vec<_> = parts
            .map(|&(part, delay)| latches.window(part, delay, formulas))
            .collect();
        let placed = |f: Formula, images: &[Formula], formulas: &mut Formulas| {
            formulas.substitute(f, |_, signal| Some(images[signal.index()]))
        };
        let mut unset = Vec::new();
        for &next in &monitor.next {
            // A latch that reads no later one may be one that another clause has.
            if formulas
                .signals(next)
                .iter()
                .all(|signal| signal.index() < images.len())
            {
                let next = placed(next, &images, formulas);
                let next = formulas.and([has_run, next]);
                images.push(latches.past(next, formulas));
            } else {
                let latch = latches.add();
                images.push(formulas.signal(latch));
                unset.push((latch, next));
            }
        }
        for (latch, next) in unset {
            let next = placed(next, &images, formulas);
            latches.next[&latch] = formulas.and([has_run, next]);
        }
        let survives = placed(monitor.survives, &images, formulas);
        Watch {
            invariants: vec![formulas.implies(has_run, survives)],
            goals: monitor
                .goals
                .iter()
                .map(|&goal| placed(goal, &images, formulas))
                .collect(),
        }
    }
}

/// The conjuncts of a formula, with the rules under `G` taken apart as far as they go.
pub fn conjuncts(formulas: &mut Formulas, f: Formula) -> Vec<Formula> {
    let mut found = Vec::new();
    for conjunct in formulas.conjuncts(f) {
        match formulas.under_globally(conjunct) {
            Some(body) if formulas.class(body).bounded() => {
                let rules = rules(formulas, body).into_iter();
                found.extend(rules.map(|rule| formulas.globally(rule)));
            }
            _ => found.push(conjunct),
        }
    }
    found
}

/// The conjuncts of a bounded formula, with `X` distributed over them.
pub fn rules(formulas: &mut Formulas, body: Formula) -> Vec<Formula> {
    let mut found = Vec::new();
    for conjunct in formulas.flatten(body) {
        match formulas.view(conjunct) {
            View::Next(inner) => {
                let inner = rules(formulas, inner).into_iter();
                found.extend(inner.map(|rule| formulas.next(rule)));
            }
            _ => found.push(conjunct),
        }
    }
    found
}
