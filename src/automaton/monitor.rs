//! The deterministic Büchi automaton of a conjunction of Π₂ formulas.
//!
//! `all` is the derivative of the conjunction. `owed` is a co-safety formula that `all` implied
//! when it was loaded, and is derived along with it. The goals, one for each conjunct that
//! promises something, are loaded in turn, and the monitor *succeeds* each time it has been round.
//!
//! Sound because a goal's `owed` keeps every atom of the promises in its conjunct: it implies the
//! breakpoint formula of that conjunct alone, and is true of every word that satisfies `all`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::encoding::{Encoding, Meaning};
use crate::bdd::{Bdd, VarSet};
use crate::budget::Limited;
use crate::index::index_type;
use crate::ltl::{Formula, Formulas, View};

/// Invariants are conjoined until their relation has this many nodes.
const CLUSTER_NODES: usize = 30_000;

const STANDING_NODES: usize = 2000;

index_type! { pub MonitorId }

#[derive(Clone, Copy)]
pub enum Goal {
    /// The promises of one conjunct: what remains of `all` without the other atoms.
    Pending { others: VarSet },
    /// `G F φ`, which no prefix matters to and which therefore is not part of `all`.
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
    /// What the rules without temporal operators ask of the next step. It is part of every derivative.
    pub ahead: Bdd,
    /// The other conjuncts, folded.
    pub start: Bdd,
    pub goals: Vec<Goal>,
    /// `all` for each folded derivative.
    states: FxHashMap<Bdd, Bdd>,
}

/// The state of a monitor. Both formulas are unfolded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Track {
    pub all: Bdd,
    pub owed: Bdd,
    pub goal: u32,
}

/// What a letter leaves of a [`Track`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Residue {
    /// The derivatives, folded.
    pub all: Bdd,
    pub owed: Bdd,
    /// The goal to load if `owed` is true; past the last one, the monitor succeeds.
    pub goal: u32,
}

impl Monitor {
    pub fn new(
        formulas: &mut Formulas,
        conjuncts: &[Formula],
        lookahead: bool,
        encoding: &mut Encoding,
    ) -> Limited<Monitor> {
        let (mut invariants, mut start, mut lasting) = (Vec::new(), Vec::new(), Vec::new());
        let (mut goals, mut recurring, mut done) = (Vec::new(), Vec::new(), FxHashMap::default());
        for &conjunct in conjuncts {
            let body = formulas.under_globally(conjunct);
            lasting.extend(body.map(|_| conjunct));
            match body {
                Some(body) if formulas.under_finally(body).is_some() => {
                    let owed = encoding.unfold_formula(formulas, body, &mut done)?;
                    recurring.push(Goal::Recurring { owed, met: encoding.diagrams.forall(owed, encoding.atoms)? });
                    continue;
                }
                Some(body) => invariants.push(encoding.unfold_formula(formulas, body, &mut done)?),
                None => start.push(encoding.fold(formulas, conjunct)?),
            }
            if !formulas.class(conjunct).safety {
                goals.push(pending(formulas, conjunct, encoding));
            }
        }
        goals.extend(recurring);
        let bodies = lasting.iter().filter_map(|&rule| formulas.under_globally(rule));
        let plain: Vec<_> = bodies.filter(|&body| lookahead && formulas.class(body).propositional).collect();
        let (now, ahead) = standing(formulas, &plain, &invariants, encoding)?;
        let both = encoding.diagrams.and(now, ahead)?;
        let (invariants, start) =
            (encoding.diagrams.cluster(invariants, both, CLUSTER_NODES)?, encoding.diagrams.join(true, start)?);
        Ok(Monitor { lasting: formulas.and(lasting), invariants, ahead, start, goals, states: FxHashMap::default() })
    }

    /// Whether some prefix can make the monitor true for good.
    pub fn can_finish(&self) -> bool {
        self.invariants.is_empty() && !matches!(self.goals.last(), Some(Goal::Recurring { .. }))
    }

    /// `all` for a folded derivative.
    pub fn all(&mut self, folded: Bdd, formulas: &Formulas, encoding: &mut Encoding) -> Limited<Bdd> {
        if let Some(&all) = self.states.get(&folded) {
            return Ok(all);
        }
        let own = encoding.unfold(formulas, folded)?;
        let all = self.invariants.iter().try_fold(own, |all, &invariant| encoding.diagrams.and(all, invariant))?;
        self.states.insert(folded, all);
        Ok(all)
    }

    /// The first goal from `first` on that is still open after a step, or the number of goals.
    /// `meets` tells whether the step's letter is in a set.
    pub fn first_open(
        &self,
        first: usize,
        all: Bdd,
        encoding: &mut Encoding,
        meets: impl Fn(&mut Encoding, Bdd) -> Limited<bool>,
    ) -> Limited<u32> {
        for (at, &goal) in self.goals.iter().enumerate().skip(first) {
            let passed = match goal {
                Goal::Pending { others } => encoding.diagrams.exists(all, others)? == Bdd::TRUE,
                Goal::Recurring { met, .. } => meets(encoding, met)?,
            };
            if !passed {
                return Ok(at as u32);
            }
        }
        Ok(self.goals.len() as u32)
    }

    /// The unfolded `owed` and the goal after loading `goal`, or a new round if that is past the last.
    pub fn load(&self, mut goal: u32, all: Bdd, formulas: &Formulas, encoding: &mut Encoding) -> Limited<(Bdd, u32)> {
        if goal as usize == self.goals.len() {
            goal = self.first_open(0, all, encoding, |_, _| Ok(false))?;
        }
        match self.goals.get(goal as usize) {
            Some(&Goal::Recurring { owed, .. }) => Ok((owed, goal)),
            Some(&Goal::Pending { others }) => {
                let owed = encoding.diagrams.exists(all, others)?;
                Ok((encoding.unfold(formulas, owed)?, goal))
            }
            None => Ok((Bdd::TRUE, goal)),
        }
    }

    /// The diagrams that every state relies on.
    pub fn roots(&self) -> impl Iterator<Item = Bdd> + use<'_> {
        let goals = self.goals.iter().flat_map(|goal| match *goal {
            Goal::Recurring { owed, met } => [owed, met],
            Goal::Pending { .. } => [Bdd::TRUE; 2],
        });
        goals.chain(self.invariants.iter().copied()).chain([self.start, self.ahead])
    }

    /// The derivatives met so far, folded and unfolded.
    pub fn derivatives(&self) -> impl Iterator<Item = Bdd> + use<'_> {
        self.states.iter().flat_map(|(&folded, &all)| [folded, all])
    }
}

/// What the rules without temporal operators ask of the present step, and of those signals of the
/// next that the invariants speak of; nothing if that is large. Adding the second to the
/// invariants is sound, since `G φ` implies `X φ`.
fn standing(
    formulas: &Formulas,
    rules: &[Formula],
    invariants: &[Bdd],
    encoding: &mut Encoding,
) -> Limited<(Bdd, Bdd)> {
    let folded = rules.iter().map(|&rule| encoding.fold(formulas, rule)).collect::<Limited<Vec<_>>>()?;
    let [folded] = encoding.diagrams.cluster(folded, Bdd::TRUE, STANDING_NODES)?[..] else {
        return Ok((Bdd::TRUE, Bdd::TRUE));
    };
    let spoken = encoding.diagrams.support(invariants);
    let silent: Vec<_> =
        encoding.diagrams.support(&[folded]).into_iter().filter(|atom| spoken.binary_search(atom).is_err()).collect();
    let silent = encoding.diagrams.set(silent);
    Ok((encoding.unfold(formulas, folded)?, encoding.diagrams.exists(folded, silent)?))
}

fn pending(formulas: &Formulas, conjunct: Formula, encoding: &mut Encoding) -> Goal {
    let is_promise =
        |&part: &Formula| matches!(formulas.view(part), View::Binary(operator, ..) if operator.is_strong());
    let mut kept = FxHashSet::default();
    for promise in formulas.subformulas(conjunct).into_iter().filter(is_promise) {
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
    let others: Vec<_> = encoding.meanings.entries().filter(is_other).map(|(variable, _)| variable).collect();
    Goal::Pending { others: encoding.diagrams.set(others) }
}
