//! One thread's way through the cases.
//!
//! A premise that needs promises is left out until a run breaks it. That is sound because fewer
//! premises allow more runs, and a run counts only once it has been replayed and satisfies them all.

use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;

use super::cycle::Path;
use super::duties::Duties;
use super::progress::Progress;
use super::question::{Case, Group, Premise, Question};
use super::replay::{Witness, replay};
use super::search::Approach;
use crate::budget::{Budget, Limited};
use crate::circuit::{Controller, Netlist, Node, System, Wire, Wiring};
use crate::ltl::{Formulas, Lasso, Signal};
use crate::tuning::Tuning;

/// After each run that breaks some premises, this many times as many of those are taken in.
const GROWTH: usize = 4;
/// After this many such runs, all are.
const MOST_REFINEMENTS: u32 = 6;

/// Searches the runs of one circuit.
pub struct Checker<'a> {
    pub controller: &'a Controller,
    pub tuning: &'a Tuning,
    /// With more than one, a hard check gets a second.
    pub threads: usize,
    pub progress: &'a Progress,
}

/// The end of the cases that an inquiry starts from.
#[derive(Clone, Copy)]
pub enum End {
    First,
    Last,
}

impl End {
    fn order<T>(self, items: &[T]) -> Vec<&T> {
        match self {
            End::First => items.iter().collect(),
            End::Last => items.iter().rev().collect(),
        }
    }
}

/// What all the inquiries about one formula share.
pub struct Dossier<'a> {
    pub checker: &'a Checker<'a>,
    pub formulas: &'a Formulas,
    pub questions: Vec<Question>,
    pub wiring: &'a Wiring,
    pub netlist: Netlist,
    pub companions: FxHashMap<Node, Wire>,
    /// The signals that a run has to cover, besides those of its case.
    pub shown: &'a [Signal],
}

impl Dossier<'_> {
    /// A run that meets a case which has not been cleared. None once all have been.
    pub fn inquire(&self, end: End, budget: &Budget) -> Limited<Option<Witness>> {
        let mut inquiry = Inquiry {
            dossier: self,
            system: System::new(
                self.netlist.clone(),
                &self.wiring.anchors,
                &self.companions,
                self.checker.tuning,
                budget,
            )?,
            end,
        };
        for question in end.order(&self.questions) {
            let mut premises = Premises::new(&question.premises);
            for group in end.order(&question.groups) {
                if let Some(run) = inquiry.search(group, &mut premises)? {
                    return Ok(Some(run));
                }
            }
        }
        Ok(None)
    }
}

/// The premises of a question, and which of them are in use.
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

    fn duties(&self) -> Duties {
        let mut duties = Duties::default();
        for at in (0..self.all.len()).filter(|&at| self.is_used[at]) {
            duties.extend(&self.all[at].duties);
        }
        duties
    }

    /// Takes in some of the premises at these places, the simplest first.
    fn refine(&mut self, mut broken: Vec<usize>) {
        assert!(
            broken.iter().all(|&at| !self.is_used[at]),
            "the run keeps the premises in use"
        );
        broken.sort_by_key(|&at| {
            let duties = &self.all[at].duties;
            (duties.pairs.len(), duties.promises.len())
        });
        self.refinements += 1;
        broken.truncate(GROWTH.saturating_pow(self.refinements));
        if self.refinements > MOST_REFINEMENTS {
            self.is_used.fill(true);
        }
        for at in broken {
            self.is_used[at] = true;
        }
    }
}

struct Inquiry<'a> {
    dossier: &'a Dossier<'a>,
    system: System,
    end: End,
}

impl Inquiry<'_> {
    fn search(&mut self, group: &Group, premises: &mut Premises) -> Limited<Option<Witness>> {
        let progress = self.dossier.checker.progress;
        let cone = Vec::from_iter(group.cone.iter().copied());

        let mut approach = None;
        for case in self.end.order(&group.cases) {
            while !case.is_cleared.load(Relaxed) {
                let system = &mut self.system;
                let known = match approach.take() {
                    Some(known) => known,
                    None => Approach::new(premises.duties(), group.exemplar(), &cone, system)?,
                };
                let Some(path) = known.find_path(&case.target, system)? else {
                    if !case.is_cleared.swap(true, Relaxed) {
                        progress.note_checked();
                    }
                    approach = Some(known);
                    break;
                };
                let run = self.replay(&path, case, premises.all)?;
                let broken = self.broken(&run, case, premises.all);
                if broken.is_empty() {
                    return Ok(Some(run));
                }
                progress.note_refinement();
                premises.refine(broken);
            }
        }
        Ok(None)
    }

    /// The places of the premises that a run for a case does not satisfy.
    fn broken(&self, run: &Witness, case: &Case, premises: &[Premise]) -> Vec<usize> {
        let mut known = FxHashMap::default();
        let mut holds = |f| run.word.values(self.dossier.formulas, f, &mut known)[0];
        assert!(holds(case.formula), "the run meets its target");
        let places = 0..premises.len();
        places.filter(|&at| !holds(premises[at].formula)).collect()
    }

    fn replay(&self, path: &Path, case: &Case, premises: &[Premise]) -> Limited<Witness> {
        let Inquiry {
            dossier, system, ..
        } = self;
        let letter = |step| {
            let high = system.manager.true_in(step);
            let inputs = dossier.wiring.inputs.iter();
            inputs
                .map(|&input| high.contains(&system.var(input)))
                .collect()
        };
        let reads = Lasso {
            letters: path.steps.iter().map(letter).collect(),
            loop_start: path.loop_start,
        };
        let mut shown = dossier.shown.to_vec();
        for f in premises
            .iter()
            .map(|premise| premise.formula)
            .chain([case.formula])
        {
            shown.extend(dossier.formulas.all_signals(f));
        }
        replay(
            dossier.checker.controller,
            &reads,
            &shown,
            system.manager.budget(),
        )
    }
}
