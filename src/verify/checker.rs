//! The search for a run of a circuit that satisfies a formula.
//!
//! A premise that needs promises is left out until a run breaks it. That is sound because fewer
//! premises allow more runs, and a run counts only once it has been replayed and satisfies them all.

use rustc_hash::FxHashMap;

use super::cases::families;
use super::cycle::Path;
use super::replay::{Run, replay};
use super::search::{Approach, cone_before};
use super::tableau::{Duties, Tableau, Target};
use super::{Checker, Progress};
use crate::budget::{Budget, Limited};
use crate::circuit::{Controller, Element, Netlist, Node, System, Wire};
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::{Formula, Formulas, Lasso, Signal};

/// After each run that breaks some premises, this many times as many of those are taken in.
const GROWTH: usize = 4;
/// After this many such runs, all are.
const MOST_REFINEMENTS: u32 = 6;

struct Premise {
    formula: Formula,
    duties: Duties,
    is_used: bool,
}

/// Targets under common premises.
struct Question {
    premises: Vec<Premise>,
    /// Each with the formula that it is a way to satisfy.
    targets: Vec<(Formula, Target)>,
    refinements: u32,
}

/// Targets that are searched for in one cone, by their places in a question.
struct Group {
    cone: Interner<Node>,
    members: Vec<usize>,
}

/// A circuit in a netlist.
pub struct Wiring {
    pub signals: IndexVec<Signal, Wire>,
    /// The signals' wires, in the order to start in.
    pub anchors: Vec<Wire>,
    /// The node of each of its inputs.
    inputs: Vec<Node>,
    /// The nodes before this one are the circuit's own.
    end: usize,
}

impl Wiring {
    pub fn new(controller: &Controller) -> (Wiring, Netlist) {
        let aig = &controller.aig;
        let (netlist, copies) = Netlist::of(aig);
        let signals: IndexVec<Signal, Wire> = controller
            .wires()
            .iter()
            .map(|wire| wire.read(&copies))
            .collect();
        let wiring = Wiring {
            anchors: controller
                .signal_order()
                .into_iter()
                .map(|signal| signals[signal])
                .collect(),
            signals,
            inputs: (0..aig.inputs)
                .map(|at| aig.input(at).read(&copies).node())
                .collect(),
            end: netlist.elements.len(),
        };
        (wiring, netlist)
    }
}

struct Inquiry<'a> {
    controller: &'a Controller,
    formulas: &'a mut Formulas,
    wiring: Wiring,
    system: System,
    shown: &'a [Signal],
    progress: &'a Progress,
    budget: &'a Budget,
}

impl Checker<'_> {
    /// A run that satisfies a formula, if there is one. It covers the `shown` signals too.
    pub fn find_run(
        &self,
        formulas: &mut Formulas,
        f: Formula,
        shown: &[Signal],
        budget: &Budget,
    ) -> Limited<Option<Run>> {
        let (wiring, netlist) = Wiring::new(self.controller);
        let families = families(f, formulas);
        let mut tableau = Tableau::new(netlist, &wiring.signals, formulas);
        let mut questions = Vec::new();
        for family in families {
            budget.spend((family.premises.len() + family.targets.len()) as u64)?;
            let premises = family.premises.into_iter().map(|formula| {
                let duties = tableau.premise(formula);
                Premise {
                    formula,
                    is_used: duties.promises.is_empty(),
                    duties,
                }
            });
            let mut question = Question {
                premises: premises.collect(),
                targets: Vec::new(),
                refinements: 0,
            };
            for formula in family.targets {
                question.targets.extend(
                    tableau
                        .targets(formula)
                        .into_iter()
                        .map(|target| (formula, target)),
                );
            }
            self.progress.add_cases(question.targets.len());
            questions.push(question);
        }

        let system = System::new(
            tableau.netlist,
            &wiring.anchors,
            &tableau.companions,
            self.upkeep,
            budget,
        )?;
        let mut inquiry = Inquiry {
            controller: self.controller,
            formulas,
            wiring,
            system,
            shown,
            progress: self.progress,
            budget,
        };
        for mut question in questions {
            for group in inquiry.groups(&question) {
                if let Some(run) = inquiry.search(&mut question, &group)? {
                    return Ok(Some(run));
                }
            }
        }
        Ok(None)
    }
}

impl Question {
    fn used(&self) -> Duties {
        let mut all = Duties::default();
        for premise in self.premises.iter().filter(|premise| premise.is_used) {
            all.extend(&premise.duties);
        }
        all
    }

    /// Takes in some of the premises at these places, the simplest first.
    fn refine(&mut self, mut broken: Vec<usize>) {
        broken.sort_by_key(|&at| {
            (
                self.premises[at].duties.pairs.len(),
                self.premises[at].duties.promises.len(),
            )
        });
        self.refinements += 1;
        broken.truncate(GROWTH.saturating_pow(self.refinements));
        if self.refinements > MOST_REFINEMENTS {
            broken = (0..self.premises.len()).collect();
        }
        for at in broken {
            self.premises[at].is_used = true;
        }
    }
}

impl Inquiry<'_> {
    /// A target joins a group that has its approach, and all of the circuit's own latches that it needs.
    fn groups(&self, question: &Question) -> Vec<Group> {
        let netlist = &self.system.netlist;
        let given = netlist.cone(question.used().wires());
        let is_state = |node: &&Node| {
            let is_own = node.index() < self.wiring.end;
            let is_stateful =
                matches!(netlist.elements[**node], Element::Latch(next) if next != Wire::TRUE);
            is_own && is_stateful && given.binary_search(node).is_err()
        };
        let cones = question
            .targets
            .iter()
            .map(|(_, target)| cone_before(target, &self.system));
        let mut cones: Vec<_> = cones.enumerate().collect();
        cones.sort_by_cached_key(|(_, cone)| {
            std::cmp::Reverse(cone.iter().filter(is_state).count())
        });
        let mut groups: Vec<Group> = Vec::new();
        for (at, cone) in cones {
            let approach = |at: usize| &question.targets[at].1.approach;
            let states: Vec<_> = cone.iter().filter(is_state).collect();
            let fits = |group: &Group| {
                approach(group.members[0]) == approach(at)
                    && states.iter().all(|&node| group.cone.contains(node))
            };
            let place = groups.iter().rposition(fits).unwrap_or_else(|| {
                groups.push(Group {
                    cone: Interner::default(),
                    members: Vec::new(),
                });
                groups.len() - 1
            });
            groups[place].cone.extend(cone);
            groups[place].members.push(at);
        }
        groups
    }

    fn search(&mut self, question: &mut Question, group: &Group) -> Limited<Option<Run>> {
        let cone = Vec::from_iter(group.cone.iter().copied());
        let mut open = &group.members[..];
        while let Some(&first) = open.first() {
            let approach = &question.targets[first].1.approach;
            let approach = Approach::new(question.used(), approach, &cone, &mut self.system)?;
            while let Some((&at, rest)) = open.split_first() {
                let (formula, target) = &question.targets[at];
                let Some(path) = approach.find_path(target, &mut self.system)? else {
                    self.progress.note_checked();
                    open = rest;
                    continue;
                };
                let premises: Vec<_> = question
                    .premises
                    .iter()
                    .map(|premise| premise.formula)
                    .collect();
                let case = self
                    .formulas
                    .and(premises.iter().copied().chain([*formula]));
                let run = self.replay(&path, case)?;
                let mut known = FxHashMap::default();
                let mut holds = |f| run.word.values(self.formulas, f, &mut known)[0];
                assert!(holds(*formula), "the run meets its target");
                let broken: Vec<_> = (0..premises.len())
                    .filter(|&at| !holds(premises[at]))
                    .collect();
                if broken.is_empty() {
                    return Ok(Some(run));
                }
                assert!(
                    broken.iter().all(|&at| !question.premises[at].is_used),
                    "the run keeps the premises in use"
                );
                self.progress.note_refinement();
                question.refine(broken);
                break;
            }
        }
        Ok(None)
    }

    fn replay(&mut self, path: &Path, case: Formula) -> Limited<Run> {
        let letter = |step| {
            let high = self.system.manager.true_in(step);
            let inputs = self.wiring.inputs.iter();
            inputs
                .map(|&input| high.contains(&self.system.var(input)))
                .collect()
        };
        let reads = Lasso {
            letters: path.steps.iter().map(letter).collect(),
            loop_start: path.loop_start,
        };
        let shown = [&self.formulas.signals(case)[..], self.shown].concat();
        replay(self.controller, &reads, &shown, self.budget)
    }
}
