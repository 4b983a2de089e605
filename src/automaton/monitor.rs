//! The deterministic Büchi automaton of a conjunction of Π₂ formulas, by the breakpoint construction
//! (Miyano and Hayashi; on formulas, Sickert and Esparza).
//!
//! The *residual* is what the rest of the word has to satisfy: the derivative of the conjunction by the
//! letters so far. `owed` is a co-safety formula that the residual implied when it was loaded, and is
//! derived along with it. Where the authors load all promises at once, we have one *goal* for each
//! conjunct that promises something and load the goals in turn, so that only one conjunct's promises
//! are in the state at a time. The monitor *succeeds* each time it has been round.
//!
//! For `G(a -> F b)`, the letter `a & !b` leaves `F b` in the residual. That is loaded into `owed`, and
//! the monitor succeeds in the next step with `b`.
//!
//! This is sound because a goal's `owed` keeps every atom of the promises in its conjunct: it implies
//! the breakpoint formula of that conjunct alone, and is true of every word that satisfies the residual.

use rustc_hash::{FxHashMap, FxHashSet};

use super::encoding::{Encoding, Meaning};
use crate::bdd::{Bdd, VariableSet, cluster};
use crate::budget::Limited;
use crate::index::index_type;
use crate::ltl::{Formula, Formulas, View};
use crate::tuning::Tuning;

index_type! { pub MonitorId }

#[derive(Clone, Copy)]
pub enum Goal {
    /// The promises of one conjunct: what remains of `residual` without the other atoms.
    Pending { others: VariableSet },
    /// `G F φ`, which no prefix matters to and which therefore is not part of `residual`.
    Recurring {
        /// `F φ`, unfolded.
        owed: Bdd,
        /// The letters that meet it at once.
        met: Bdd,
    },
}

pub struct Monitor {
    /// The conjuncts `G φ`, which remain in every state.
    pub lasting: Formula,
    /// The unfolded bodies of those, in clusters.
    invariants: Vec<Bdd>,
    /// The other conjuncts, folded.
    pub start: Bdd,
    pub goals: Vec<Goal>,
    /// What each folded derivative so far unfolds to.
    unfoldings: FxHashMap<Bdd, Unfolding>,
}

#[derive(Clone, Copy)]
struct Unfolding {
    residual: Bdd,
    /// The monitor's value, if the steps so far have decided it.
    verdict: Option<bool>,
}

/// The state of a monitor. Both formulas are unfolded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MonitorState {
    pub residual: Bdd,
    pub owed: Bdd,
    pub goal: u32,
}

/// What a letter leaves of a [`MonitorState`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Derivative {
    /// The derivatives, folded.
    pub residual: Bdd,
    pub owed: Bdd,
    /// The goal to load if `owed` is true; past the last one, the monitor succeeds.
    pub goal: u32,
}

impl Monitor {
    pub fn new(
        formulas: &mut Formulas,
        conjuncts: &[Formula],
        encoding: &mut Encoding,
        tuning: &Tuning,
    ) -> Limited<Monitor> {
        let mut lasting = Vec::new();
        let mut invariants = Vec::new();
        let mut start = Vec::new();
        let mut goals = Vec::new();
        let mut recurring = Vec::new();
        let mut unfolded = FxHashMap::default();
        for &conjunct in conjuncts {
            if let Some(body) = formulas.under_globally(conjunct) {
                lasting.push(conjunct);
                let rule = encoding.unfold_formula(formulas, body, &mut unfolded)?;
                if formulas.under_finally(body).is_some() {
                    let met = encoding.diagrams.forall(rule, encoding.atoms)?;
                    recurring.push(Goal::Recurring { owed: rule, met });
                    continue;
                }
                invariants.push(rule);
            } else {
                start.push(encoding.fold(formulas, conjunct)?);
            }
            if !formulas.class(conjunct).safety {
                goals.push(pending(formulas, conjunct, encoding));
            }
        }
        goals.extend(recurring);
        invariants.sort_by_key(|&rule| encoding.diagrams.top(rule));
        Ok(Monitor {
            invariants: cluster(
                invariants,
                tuning.monitor_cluster_nodes,
                &mut encoding.diagrams,
            )?,
            start: encoding.diagrams.conjunction(start)?,
            lasting: formulas.and(lasting),
            goals,
            unfoldings: FxHashMap::default(),
        })
    }

    /// The monitor of finite traces. The derivative of `start` says all.
    pub fn finite(
        start: Formula,

        formulas: &Formulas,
        encoding: &mut Encoding,
    ) -> Limited<Monitor> {
        Ok(Monitor {
            lasting: Formula::TRUE,
            invariants: Vec::new(),
            start: encoding.fold(formulas, start)?,
            goals: Vec::new(),
            unfoldings: FxHashMap::default(),
        })
    }

    /// Whether some prefix can make the monitor true for good.
    pub fn can_finish(&self) -> bool {
        self.invariants.is_empty() && !matches!(self.goals.last(), Some(Goal::Recurring { .. }))
    }

    /// `residual` for a folded derivative.
    pub fn residual(
        &mut self,
        folded: Bdd,
        formulas: &Formulas,
        encoding: &mut Encoding,
    ) -> Limited<Bdd> {
        Ok(self.unfolding(folded, formulas, encoding)?.residual)
    }

    /// The monitor's value, if a folded derivative decides it.
    pub fn verdict(
        &mut self,
        folded: Bdd,
        formulas: &Formulas,
        encoding: &mut Encoding,
    ) -> Limited<Option<bool>> {
        Ok(self.unfolding(folded, formulas, encoding)?.verdict)
    }

    fn unfolding(
        &mut self,
        folded: Bdd,
        formulas: &Formulas,
        encoding: &mut Encoding,
    ) -> Limited<Unfolding> {
        if let Some(&unfolding) = self.unfoldings.get(&folded) {
            return Ok(unfolding);
        }
        let mut whole = encoding.unfold(formulas, folded)?;
        for &invariant in &self.invariants {
            whole = encoding.diagrams.and(whole, invariant)?;
        }
        let verdict = match whole {
            Bdd::FALSE => Some(false),
            Bdd::TRUE if self.can_finish() => Some(true),
            _ => None,
        };
        // Whoever has a third turn wants the monitor to fail, and sees the whole letter before it chooses.
        let residual = encoding.diagrams.forall(whole, encoding.third_turn)?;
        let unfolding = Unfolding { residual, verdict };
        self.unfoldings.insert(folded, unfolding);
        Ok(unfolding)
    }

    /// The first goal from `first` on that is still open after a step, or the number of goals.
    /// `meets` tells whether the step's letter is in a set.
    pub fn first_open(
        &self,
        first: usize,
        residual: Bdd,
        encoding: &mut Encoding,
        meets: impl Fn(&mut Encoding, Bdd) -> Limited<bool>,
    ) -> Limited<u32> {
        for (at, &goal) in self.goals.iter().enumerate().skip(first) {
            let passed = match goal {
                Goal::Pending { others } => {
                    encoding.diagrams.exists(residual, others)? == Bdd::TRUE
                }
                Goal::Recurring { met, .. } => meets(encoding, met)?,
            };
            if !passed {
                return Ok(at as u32);
            }
        }
        Ok(self.goals.len() as u32)
    }

    /// Whether a goal's number says that the monitor has been round.
    pub fn is_past_the_last(&self, goal: u32) -> bool {
        goal as usize == self.goals.len()
    }

    /// The state of a folded derivative at the beginning of a round.
    pub fn new_round(
        &mut self,
        folded: Bdd,
        formulas: &Formulas,
        encoding: &mut Encoding,
    ) -> Limited<MonitorState> {
        self.loaded(self.goals.len() as u32, folded, formulas, encoding)
    }

    /// The state of a folded derivative with a goal loaded, or a new round if that is past the last.
    pub fn loaded(
        &mut self,
        mut goal: u32,
        folded: Bdd,
        formulas: &Formulas,
        encoding: &mut Encoding,
    ) -> Limited<MonitorState> {
        if self.is_past_the_last(goal) {
            // The letter that has ended one round does not count for the next.
            goal = self.first_open(0, folded, encoding, |_, _| Ok(false))?;
        }
        let owed = match self.goals.get(goal as usize) {
            Some(&Goal::Recurring { owed, .. }) => owed,
            Some(&Goal::Pending { others }) => {
                let promises = encoding.diagrams.exists(folded, others)?;
                encoding.unfold(formulas, promises)?
            }
            None => Bdd::TRUE,
        };
        Ok(MonitorState {
            residual: self.residual(folded, formulas, encoding)?,
            owed,
            goal,
        })
    }

    /// The state of a derivative that keeps its goal.
    pub fn waiting(
        &mut self,
        derivative: Derivative,
        formulas: &Formulas,
        encoding: &mut Encoding,
    ) -> Limited<MonitorState> {
        Ok(MonitorState {
            owed: encoding.unfold(formulas, derivative.owed)?,
            residual: self.residual(derivative.residual, formulas, encoding)?,
            goal: derivative.goal,
        })
    }

    /// The diagrams that every state relies on.
    pub fn roots(&self) -> impl Iterator<Item = Bdd> + use<'_> {
        let goals = self.goals.iter().flat_map(|goal| match *goal {
            Goal::Recurring { owed, met } => [owed, met],
            Goal::Pending { .. } => [Bdd::TRUE; 2],
        });
        goals
            .chain(self.invariants.iter().copied())
            .chain([self.start])
    }

    /// The derivatives met so far, folded and unfolded.
    pub fn derivatives(&self) -> impl Iterator<Item = Bdd> + use<'_> {
        let unfoldings = self.unfoldings.iter();
        unfoldings.flat_map(|(&folded, unfolding)| [folded, unfolding.residual])
    }
}

fn pending(formulas: &Formulas, conjunct: Formula, encoding: &mut Encoding) -> Goal {
    let is_promise = |&part: &Formula| matches!(formulas.view(part), View::Binary(operator, ..) if operator.is_strong());
    let mut kept = FxHashSet::default();
    for promise in formulas
        .subformulas(conjunct)
        .into_iter()
        .filter(is_promise)
    {
        if kept.insert(encoding.variable(promise)) {
            // The signals of the promise's own step are read at once, and never wait as atoms.
            let parts = formulas.subformulas(promise).into_iter();
            let delayed = parts.filter(|&part| matches!(formulas.view(part), View::Next(_)));
            let waiting = delayed.flat_map(|part| formulas.subformulas(part));
            kept.extend(waiting.map(|part| encoding.variable(formulas.atom(part))));
        }
    }
    let is_other = |&(variable, meaning): &(_, &Meaning)| {
        !matches!(meaning, Meaning::Letter(..)) && !kept.contains(&Some(variable))
    };
    let others: Vec<_> = encoding
        .meanings
        .entries()
        .filter(is_other)
        .map(|(variable, _)| variable)
        .collect();
    Goal::Pending {
        others: encoding.diagrams.set(others),
    }
}
