//! The latches that follow one Π₂ clause: a deterministic Büchi monitor, as a circuit.
//!
//! The clause's propositional parts, or its bounded ones when it is read late, become the signals of a
//! *template*, whose monitor is built once and copied for every clause of that form. A monitor is right
//! for every word over its signals, so it is right for those that the parts can spell. A clause that is
//! just `G` of a bounded rule needs no monitor, only the past of its signals.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::abstraction::Abstraction;
use super::history::Latches;
use crate::automaton::{Coding, Latched, Template};
use crate::budget::{Budget, Limited, attempt};
use crate::engine::Context;
use crate::index::Index;
use crate::ltl::{Formula, Formulas, View};
use crate::techniques::Technique;

/// While no coding gives a monitor, the states or terms that one may have grow by this factor.
const LIMIT_GROWTH: usize = 4;

/// A word satisfies a clause iff each step keeps all its rules, and each goal recurs.
#[derive(Clone, Default)]
pub struct Obligations {
    pub rules: Vec<Formula>,
    pub goals: Vec<Formula>,
}

pub struct MonitorBuilder<'a> {
    pub formulas: Formulas,
    pub latches: Latches,
    pub budget: &'a Budget,
    /// Rules that are to be read later than they need be, in step with others.
    delays: FxHashMap<Formula, usize>,
    monitors: FxHashMap<Template, Rc<Latched>>,
    watches: FxHashMap<Formula, Obligations>,
    context: &'a Context<'a>,
}

impl<'a> MonitorBuilder<'a> {
    pub fn new(
        formulas: Formulas,
        latches: Latches,
        context: &'a Context<'a>,
        budget: &'a Budget,
    ) -> Self {
        MonitorBuilder {
            formulas,
            latches,
            delays: FxHashMap::default(),
            monitors: FxHashMap::default(),
            watches: FxHashMap::default(),
            context,
            budget,
        }
    }

    pub fn watch(&mut self, clause: Formula) -> Limited<Obligations> {
        if let Some(watch) = self.watches.get(&clause) {
            return Ok(watch.clone());
        }
        let watch = self.new_watch(clause)?;
        self.watches.insert(clause, watch.clone());
        Ok(watch)
    }

    fn new_watch(&mut self, clause: Formula) -> Limited<Obligations> {
        let lookahead = self.formulas.class(clause).lookahead as usize;
        if !self.context.has(Technique::Windows) {
            return self.monitored(clause, 0);
        }
        let (start, lasting) = self.after_delay(clause);
        if lookahead > self.context.tuning.shallow_lookahead {
            // A monitor that reads the signals as they come may need fewer latches than their past does.
            let latches_of_past = self.formulas.signals(clause).len() * lookahead;
            let cost_of_past = latches_of_past / self.context.tuning.clauses_per_past;
            let prompt = Abstraction::new(clause, 0, &mut self.formulas);
            if let Some(monitor) = self.cheapest(prompt.template, cost_of_past)?
                && monitor.cost <= cost_of_past
            {
                return Ok(self.install(&prompt, &monitor));
            }
        }
        if lookahead > 0 {
            self.context.used(Technique::Windows);
        }
        let rule = match self.formulas.under_globally(lasting) {
            Some(rule) if self.formulas.class(rule).bounded() => {
                let delay = self.delays.get(&rule).copied().unwrap_or(lookahead);
                self.since_step(start, rule, delay)
            }
            _ if self.formulas.class(clause).bounded() => {
                let is_over = self.latches.has_run(lookahead + 1, &mut self.formulas);
                let holds = self.since_step(0, clause, lookahead);
                self.formulas.or([is_over, holds])
            }
            _ => return self.monitored(clause, lookahead),
        };
        Ok(Obligations {
            rules: vec![rule],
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

    /// Whether a rule held so many steps ago. From now on every clause reads that rule so late.
    pub fn read_rule_late(&mut self, rule: Formula, delay: usize) -> Formula {
        self.delays.insert(rule, delay);
        self.since_step(0, rule, delay)
    }

    /// Whether the latest window of a bounded formula that is complete satisfies it, or none is complete yet.
    pub fn read(&mut self, rule: Formula) -> Formula {
        let lookahead = self.formulas.class(rule).lookahead as usize;
        self.since_step(0, rule, lookahead)
    }

    /// Whether a rule held `delay` steps ago, unless that was before step `start`.
    fn since_step(&mut self, start: usize, rule: Formula, delay: usize) -> Formula {
        let has_run = self.latches.has_run(start + delay, &mut self.formulas);
        let held = self.latches.window(rule, delay, &mut self.formulas);
        self.formulas.implies(has_run, held)
    }

    fn monitored(&mut self, clause: Formula, delay: usize) -> Limited<Obligations> {
        let abstraction = Abstraction::new(clause, delay, &mut self.formulas);
        let mut limit = self.context.tuning.first_monitor_size;
        loop {
            if let Some(monitor) = self.cheapest(abstraction.template, limit)? {
                return Ok(self.install(&abstraction, &monitor));
            }
            limit *= LIMIT_GROWTH;
        }
    }

    fn cheapest(&mut self, template: Template, limit: usize) -> Limited<Option<Rc<Latched>>> {
        if let Some(monitor) = self.monitors.get(&template) {
            return Ok(Some(monitor.clone()));
        }
        let mut codings = Vec::new();
        if self.context.has(Technique::Subsets) {
            codings.extend([Coding::Conjunctive, Coding::Disjunctive]);
        }
        codings.push(Coding::Binary);
        let mut monitors = Vec::new();
        let account = self.budget.child();
        for coding in codings {
            // One coding can be exponential where another only needs a higher limit.
            let tuning = self.context.tuning;
            let fuel = match monitors.is_empty() {
                true => (tuning.coding_fuel + 1)
                    .saturating_mul((limit / tuning.first_monitor_size) as u64),
                false => account.spent() + tuning.coding_fuel,
            };
            let allowance = account.with_fuel(fuel);
            let monitor = template.latched(coding, limit, &mut self.formulas, tuning, &allowance);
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
                .entry(template)
                .or_insert(Rc::new(monitor))
                .clone(),
        ))
    }

    /// Adds a copy of a monitor, which rests until the first step that it is to read is known.
    fn install(&mut self, abstraction: &Abstraction, monitor: &Latched) -> Obligations {
        let MonitorBuilder {
            formulas, latches, ..
        } = self;
        let has_run = latches.has_run(abstraction.delay, formulas);
        let parts = abstraction.parts.iter();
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
        Obligations {
            rules: vec![formulas.implies(has_run, survives)],
            goals: monitor
                .goals
                .iter()
                .map(|&goal| placed(goal, &images, formulas))
                .collect(),
        }
    }
}
