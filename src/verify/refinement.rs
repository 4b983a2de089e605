//! Counterexample-guided abstraction refinement (Clarke, Grumberg, Jha, Lu and Veith) over the premises.
//!
//! We abstract the formula and not the circuit: a premise that needs promises in the tableau is left
//! out until a run breaks it. This is sound because fewer premises allow more runs, and a run counts
//! only once it has been replayed on the circuit and satisfies all premises.

use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;

use super::constraints::Constraints;
use super::fair_cycle::Path;
use super::lasso::Stem;
use super::progress::Progress;
use super::query::{Case, Group, Premise, Query};
use super::replay::{Witness, replay};
use crate::budget::{Budget, Limited};
use crate::circuit::{Controller, Netlist, Node, System, Wire, Wiring};
use crate::ltl::{Formulas, Lasso, Signal};
use crate::tuning::Tuning;

/// The order in which one thread goes through the cases.
#[derive(Clone, Copy)]
pub enum CaseOrder {
    Forward,
    Reverse,
}

impl CaseOrder {
    fn arrange<T>(self, items: &[T]) -> Vec<&T> {
        match self {
            CaseOrder::Forward => items.iter().collect(),
            CaseOrder::Reverse => items.iter().rev().collect(),
        }
    }
}

/// What the threads that check one formula share.
pub struct Instance<'a> {
    pub controller: &'a Controller,
    pub tuning: &'a Tuning,
    pub progress: &'a Progress,
    pub formulas: &'a Formulas,
    pub queries: Vec<Query>,
    pub wiring: &'a Wiring,
    pub netlist: Netlist,
    pub order_hints: FxHashMap<Node, Wire>,
    /// The signals that a run has to cover, besides those of its case.
    pub shown: &'a [Signal],
}

impl Instance<'_> {
    /// A run that meets a case which has not been cleared. None once all have been.
    pub fn check(&self, order: CaseOrder, budget: &Budget) -> Limited<Option<Witness>> {
        let mut refinement = Refinement {
            instance: self,
            system: System::new(
                self.netlist.clone(),
                &self.wiring.anchors,
                &self.order_hints,
                self.tuning,
                budget,
            )?,
            order,
        };
        for query in order.arrange(&self.queries) {
            let mut premises = Premises::new(&query.premises);
            for group in order.arrange(&query.groups) {
                if let Some(run) = refinement.search(group, &mut premises)? {
                    return Ok(Some(run));
                }
            }
        }
        Ok(None)
    }
}

/// The premises of a query, and which of them are in use.
struct Premises<'a> {
    all: &'a [Premise],
    is_used: Vec<bool>,
    refinements: u32,
}

impl<'a> Premises<'a> {
    fn new(all: &'a [Premise]) -> Premises<'a> {
        Premises {
            all,
            is_used: all.iter().map(Premise::is_cheap).collect(),
            refinements: 0,
        }
    }

    fn constraints(&self) -> Constraints {
        let used = (0..self.all.len()).filter(|&at| self.is_used[at]);
        Constraints::all(used.map(|at| &self.all[at].constraints))
    }

    /// Takes in some of the premises at these places, the simplest first.
    fn refine(&mut self, mut broken: Vec<usize>, tuning: &Tuning) {
        assert!(
            broken.iter().all(|&at| !self.is_used[at]),
            "the run keeps the premises in use"
        );
        broken.sort_by_key(|&at| {
            let constraints = &self.all[at].constraints;
            (constraints.pairs.len(), constraints.promises.len())
        });
        self.refinements += 1;
        broken.truncate(tuning.premise_growth.saturating_pow(self.refinements));
        if self.refinements > tuning.most_refinements {
            self.is_used.fill(true);
        }
        for at in broken {
            self.is_used[at] = true;
        }
    }
}

struct Refinement<'a> {
    instance: &'a Instance<'a>,
    system: System,
    order: CaseOrder,
}

impl Refinement<'_> {
    fn search(&mut self, group: &Group, premises: &mut Premises) -> Limited<Option<Witness>> {
        let progress = self.instance.progress;
        let cone = Vec::from_iter(group.cone.iter().copied());

        let mut stem = None;
        for case in self.order.arrange(&group.cases) {
            while !case.is_cleared.load(Relaxed) {
                let system = &mut self.system;
                let mut known = match stem.take() {
                    Some(known) => known,
                    None => Stem::new(
                        premises.constraints(),
                        group.representative(),
                        &cone,
                        self.instance.tuning,
                        system,
                    )?,
                };
                let Some(path) = known.find_path(&case.target, system)? else {
                    if !case.is_cleared.swap(true, Relaxed) {
                        progress.note_checked();
                    }
                    stem = Some(known);
                    break;
                };
                let run = self.replay(&path, case, premises.all)?;
                let broken = self.broken(&run, case, premises.all);
                if broken.is_empty() {
                    return Ok(Some(run));
                }
                progress.note_refinement();
                premises.refine(broken, self.instance.tuning);
            }
        }
        Ok(None)
    }

    /// The places of the premises that a run for a case does not satisfy.
    fn broken(&self, run: &Witness, case: &Case, premises: &[Premise]) -> Vec<usize> {
        let mut known = FxHashMap::default();
        let mut holds = |f| run.word.values(self.instance.formulas, f, &mut known)[0];
        assert!(holds(case.formula), "the run meets its target");
        let places = 0..premises.len();
        places.filter(|&at| !holds(premises[at].formula)).collect()
    }

    fn replay(&self, path: &Path, case: &Case, premises: &[Premise]) -> Limited<Witness> {
        let Refinement {
            instance, system, ..
        } = self;
        let letter = |step| {
            let high = system.manager.true_in(step);
            let inputs = instance.wiring.inputs.iter();
            inputs
                .map(|&input| high.contains(&system.bit(input)))
                .collect()
        };
        let reads = Lasso {
            letters: path.steps.iter().map(letter).collect(),
            loop_start: path.loop_start,
        };
        let mut shown = instance.shown.to_vec();
        for f in premises
            .iter()
            .map(|premise| premise.formula)
            .chain([case.formula])
        {
            shown.extend(instance.formulas.all_signals(f));
        }
        replay(instance.controller, &reads, &shown, system.manager.budget())
    }
}
