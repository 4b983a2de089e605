//! The trueness chooser (Křetínský, Manta and Meggendorfer).
//!
//! The *trueness* of a formula is the share of the assignments to its atoms that satisfy it. The
//! authors list all edges of a vertex and sort them by the trueness of their targets. We never list
//! letters: the signals are set one after another, in the order of the diagrams, and each takes the
//! value under which the monitors' formulas have the best trueness for the chooser. We also weight a
//! signal towards the value that its owner wants, where they count both values alike.
//!
//! For example, with `F(a & b)` still owed and `a` high, `b` high leaves `true` and `b` low leaves
//! `F(a & b)`, whose trueness is one half. So a player who wants the formula sets `b` high.

use super::concerns::{Concern, concerns};
use super::uninformed::forced_value;
use crate::automaton::dpa::Dpa;
use crate::automaton::encoding::{Encoding, Meaning};
use crate::automaton::traits::{Choice, Chooser, variables_by_role};
use crate::bdd::{Bdd, Diagrams, Kept, Variable};
use crate::budget::Limited;
use crate::game::{ByRole, Role};
use crate::index::IndexVec;
use crate::techniques::Technique;

/// The work of moving a narrower frontier is covered by that of setting its signals.
const WIDE_FRONTIER: usize = 64;

/// The chance given to a player of getting its way with a signal of the present and the next step.
const CONTROL_NOW: f32 = 0.95;
const CONTROL_NEXT: f32 = 0.8;

/// The chance of either value of a variable that nobody controls.
const FAIR: f64 = 0.5;
/// A smaller preference is a rounding error, and the signal stays low.
const LEAST_LEAN: f32 = 1e-6;
/// The logarithm of the trueness of `false`.
const HOPELESS: f32 = -1000.0;

/// A concern while the signals are being set.
struct Term {
    /// Whether the follower wants it true.
    wanted: bool,
    weight: f32,
    /// The nodes that the signals set so far lead to, each with its chance.
    frontier: Vec<(Bdd, f64)>,
}

impl Term {
    fn new(concern: Concern) -> Term {
        Term {
            wanted: concern.wanted,
            weight: concern.weight,
            frontier: vec![(concern.formula, 1.0)],
        }
    }
}

pub struct TruenessChooser {
    /// The trueness of each node, or NaN, for a formula that the follower wants false and true.
    values: IndexVec<Bdd, [f64; 2]>,
    letters: ByRole<Vec<Variable>>,
    foresight: bool,
}

impl Chooser<Dpa> for TruenessChooser {
    fn choose(&mut self, mut choice: Choice, automaton: &mut Dpa) -> Limited<Bdd> {
        let concerns = concerns(&mut choice, automaton)?;
        let mut terms = Vec::from_iter(concerns.into_iter().map(Term::new));
        self.pick(
            &mut automaton.encoding,
            choice.role,
            choice.allowed,
            &mut terms,
        )
    }

    fn forget(&mut self, kept: &Kept) {
        for f in self.values.indices().filter(|&f| !kept.contains(f)) {
            self.values[f] = [f64::NAN; 2];
        }
    }
}

impl TruenessChooser {
    pub fn new(automaton: &Dpa) -> TruenessChooser {
        TruenessChooser {
            values: IndexVec::default(),
            letters: variables_by_role(automaton),
            foresight: automaton.techniques.has(Technique::Foresight),
        }
    }

    fn value(&mut self, encoding: &Encoding, f: Bdd, wanted: bool) -> f64 {
        if f.is_constant() {
            return f64::from(f == Bdd::TRUE);
        }
        if self.values[f][usize::from(wanted)].is_nan() {
            let children = self.children(encoding, f, wanted);
            self.values[f][usize::from(wanted)] = children
                .iter()
                .map(|&(child, chance)| chance * self.value(encoding, child, wanted))
                .sum();
        }
        self.values[f][usize::from(wanted)]
    }

    /// The children of a node, each with the chance that it is taken.
    fn children(&mut self, encoding: &Encoding, f: Bdd, wanted: bool) -> [(Bdd, f64); 2] {
        let (variable, low, high) = encoding.diagrams.branch(f);
        let (role, control) = match encoding.meanings[variable] {
            // Letters that falsify a monitor are dealt with beforehand.
            Meaning::Letter(..) if low == Bdd::FALSE || high == Bdd::FALSE => {
                return [
                    (low, f64::from(low != Bdd::FALSE)),
                    (high, f64::from(high != Bdd::FALSE)),
                ];
            }
            Meaning::Letter(_, turn) if self.foresight => (turn.role(), CONTROL_NOW),
            Meaning::Signal(_, turn) if self.foresight => (turn.role(), CONTROL_NEXT),
            _ => return [(low, FAIR), (high, FAIR)],
        };
        let high_is_truer = self.value(encoding, high, wanted) > self.value(encoding, low, wanted);
        let owner_wants_true = (role == Role::Follower) == wanted;
        let owner_prefers_high = high_is_truer == owner_wants_true;
        let chance = f64::from(if owner_prefers_high {
            control
        } else {
            1.0 - control
        });
        [(low, 1.0 - chance), (high, chance)]
    }

    /// Moves a frontier on until it is not above a variable, and returns the work.
    fn advance(&mut self, encoding: &Encoding, term: &mut Term, variable: Variable) -> u64 {
        let diagrams = &encoding.diagrams;
        let mut work = 0;
        loop {
            let tops = term.frontier.iter().map(|&(node, _)| diagrams.top(node));
            let top = tops.min().unwrap_or(Variable::NONE);
            if top >= variable {
                return work;
            }
            for at in 0..term.frontier.len() {
                let (node, chance) = term.frontier[at];
                if diagrams.top(node) == top {
                    let children = self.children(encoding, node, term.wanted);
                    let [low, high] = children.map(|(child, share)| (child, chance * share));
                    term.frontier[at] = low;
                    term.frontier.push(high);
                }
            }
            work += term.frontier.len().saturating_sub(WIDE_FRONTIER) as u64;
            tidy(&mut term.frontier);
        }
    }

    /// How much better for the follower it is if a variable is true.
    fn lean(&mut self, encoding: &Encoding, term: &Term, variable: Variable) -> f32 {
        if term
            .frontier
            .iter()
            .all(|&(node, _)| encoding.diagrams.top(node) != variable)
        {
            return 0.0;
        }
        let mut if_false = 0.0;
        let mut if_true = 0.0;
        for &(node, chance) in &term.frontier {
            let (low, high) = encoding.diagrams.split(node, variable);
            if_false += chance * self.value(encoding, low, term.wanted);
            if_true += chance * self.value(encoding, high, term.wanted);
        }
        let gain = (if_true.ln() as f32).max(HOPELESS) - (if_false.ln() as f32).max(HOPELESS);
        if term.wanted {
            term.weight * gain
        } else {
            -term.weight * gain
        }
    }

    /// A cube over all the signals of a role, among the `allowed`.
    fn pick(
        &mut self,
        encoding: &mut Encoding,
        role: Role,
        mut allowed: Bdd,
        terms: &mut [Term],
    ) -> Limited<Bdd> {
        self.values
            .resize(encoding.diagrams.capacity(), [f64::NAN; 2]);
        let signals = self.letters[role].len();
        let mut literals = Vec::with_capacity(signals);
        let mut work = signals as u64;
        for at in 0..signals {
            let variable = self.letters[role][at];
            for term in terms.iter_mut() {
                work += self.advance(encoding, term, variable);
            }
            let (if_low, if_high) = encoding.diagrams.split(allowed, variable);
            let value = forced_value(if_low, if_high)
                .unwrap_or_else(|| self.prefers_high(encoding, role, terms, variable));
            for term in terms.iter_mut() {
                follow(&encoding.diagrams, &mut term.frontier, variable, value);
                work += term.frontier.len() as u64;
            }
            allowed = if value { if_high } else { if_low };
            literals.push((variable, value));
        }
        encoding.diagrams.budget.spend(work)?;
        encoding.diagrams.cube(&literals)
    }

    fn prefers_high(
        &mut self,
        encoding: &Encoding,
        role: Role,
        terms: &[Term],
        variable: Variable,
    ) -> bool {
        let lean: f32 = terms
            .iter()
            .map(|term| self.lean(encoding, term, variable))
            .sum();
        match role {
            Role::Follower => lean > LEAST_LEAN,
            Role::Leader => lean < -LEAST_LEAN,
        }
    }
}

fn follow(diagrams: &Diagrams, frontier: &mut Vec<(Bdd, f64)>, variable: Variable, value: bool) {
    for (node, _) in frontier.iter_mut() {
        let (low, high) = diagrams.split(*node, variable);
        *node = if value { high } else { low };
    }
    tidy(frontier);
}

/// Merges equal nodes and drops those that add nothing.
fn tidy(frontier: &mut Vec<(Bdd, f64)>) {
    frontier.retain(|&(node, chance)| node != Bdd::FALSE && chance > 0.0);
    if frontier.len() > 1 {
        frontier.sort_unstable_by_key(|&(node, _)| node);
        frontier.dedup_by(|(node, chance), (kept_node, kept_chance)| {
            let is_same = node == kept_node;
            if is_same {
                *kept_chance += *chance;
            }
            is_same
        });
    }
}
