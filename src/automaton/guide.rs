//! Choosing the letter of best trueness without listing letters.
//!
//! The signals are set one after another, in the order of the diagrams. Each takes the value under
//! which the monitors' formulas, as far as they are known, have the best trueness for the chooser.
//! Only the order of the search depends on this, never a verdict.

use fastrand::Rng;

use super::condition::{Polarity, variable};
use super::dpa::{Automaton, StateId};
use super::encoding::{Encoding, Meaning, Role};
use super::monitor::Goal;
use crate::bdd::{Bdd, Diagrams, Kept, Variable};
use crate::budget::Limited;
use crate::game::Player;
use crate::index::IndexVec;

/// The work of moving a narrower frontier is covered by that of setting its signals.
const WIDE_FRONTIER: usize = 64;

/// How to choose among letters.
pub enum Taste {
    Trueness,
    /// The first in the order of the signals.
    First,
    Random(Rng),
}

/// The chance given to a player of getting its way with a signal of the present and the next step.
const CONTROL_NOW: f32 = 0.95;
const CONTROL_NEXT: f32 = 0.8;
/// The weight of what a monitor waits for, beside 1 for its master formula.
const OWED_WEIGHT: f32 = 2.0;
/// The weight of a consideration that only breaks ties.
const TIE_WEIGHT: f32 = 0.01;
/// The goals ahead of the present one that a choice looks at.
const GOALS_AHEAD: usize = 8;
/// The logarithm of the trueness of `false`.
const HOPELESS: f32 = -1000.0;

/// A formula that bears on the choice.
struct Term {
    /// Whether the follower wants it true.
    wanted: bool,
    weight: f32,
    /// The nodes that the signals set so far lead to, each with its chance.
    frontier: Vec<(Bdd, f64)>,
}

pub struct Guide {
    /// The trueness of each node, or NaN, for a formula that the follower wants false and true.
    values: IndexVec<Bdd, [f64; 2]>,
    letters: [Vec<Variable>; 2],
    foresight: bool,
}

impl Guide {
    pub fn new(encoding: &Encoding, foresight: bool) -> Guide {
        let letters = [Role::Leader, Role::Follower].map(|role| encoding.letters(role));
        Guide {
            values: IndexVec::default(),
            letters,
            foresight,
        }
    }

    pub fn forget(&mut self, kept: &Kept) {
        for f in self.values.indices().filter(|&f| !kept.contains(f)) {
            self.values[f] = [f64::NAN; 2];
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
            Meaning::Letter(_, role) if self.foresight => (role, CONTROL_NOW),
            Meaning::Signal(_, role) if self.foresight => (role, CONTROL_NEXT),
            _ => return [(low, 0.5), (high, 0.5)],
        };
        let high_is_truer = self.value(encoding, high, wanted) > self.value(encoding, low, wanted);
        let chance = f64::from(if high_is_truer == ((role == Role::Follower) == wanted) {
            control
        } else {
            1.0 - control
        });
        [(low, 1.0 - chance), (high, chance)]
    }

    /// Moves a frontier on until it is not above a variable, and returns the work.
    fn advance(&mut self, encoding: &Encoding, term: &mut Term, variable: Variable) -> u64 {
        let mut work = 0;
        let diagrams = &encoding.diagrams;
        while let Some(top) = term
            .frontier
            .iter()
            .map(|&(node, _)| diagrams.top(node))
            .min()
            .filter(|&top| top < variable)
        {
            for at in 0..term.frontier.len() {
                let (node, chance) = term.frontier[at];
                if diagrams.top(node) == top {
                    let [low, high] = self
                        .children(encoding, node, term.wanted)
                        .map(|(child, share)| (child, chance * share));
                    term.frontier[at] = low;
                    term.frontier.push(high);
                }
            }
            work += term.frontier.len().saturating_sub(WIDE_FRONTIER) as u64;
            tidy(&mut term.frontier);
        }
        work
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
        let (mut if_false, mut if_true) = (0.0, 0.0);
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
        taste: &mut Taste,
    ) -> Limited<Bdd> {
        self.values
            .resize(encoding.diagrams.capacity(), [f64::NAN; 2]);
        let mut work = 0;
        let mut literals = Vec::with_capacity(self.letters[role as usize].len());
        for at in 0..self.letters[role as usize].len() {
            let variable = self.letters[role as usize][at];
            let (low, high) = encoding.diagrams.split(allowed, variable);
            for term in terms.iter_mut() {
                work += self.advance(encoding, term, variable);
            }
            let value = match taste {
                _ if low == Bdd::FALSE || high == Bdd::FALSE => low == Bdd::FALSE,
                Taste::Random(rng) => rng.bool(),
                _ => {
                    let lean: f32 = terms
                        .iter()
                        .map(|term| self.lean(encoding, term, variable))
                        .sum();
                    (if role == Role::Follower { lean } else { -lean }) > 1e-6
                }
            };
            for term in terms.iter_mut() {
                follow(&encoding.diagrams, &mut term.frontier, variable, value);
            }
            allowed = if value { high } else { low };
            literals.push((variable, value));
            work += 1 + terms
                .iter()
                .map(|term| term.frontier.len() as u64)
                .sum::<u64>();
        }
        encoding.diagrams.budget.spend(work)?;
        encoding.diagrams.cube(&literals)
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
        frontier.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
    }
}

impl Automaton {
    /// The best of the `allowed` choices of a role, as a cube. For the follower, `fixed` is the leader's.
    pub fn choose(
        &mut self,
        state: StateId,
        role: Role,
        mut allowed: Bdd,
        fixed: Bdd,
        taste: &mut Taste,
    ) -> Limited<Bdd> {
        let mut terms = Vec::new();
        if let Taste::Trueness = taste {
            allowed = self.spare_or_break(state, role, allowed, fixed)?;
            terms = self.terms(state, role, allowed, fixed)?;
        }
        self.guide
            .pick(&mut self.encoding, role, allowed, &mut terms, taste)
    }

    /// Narrows a choice to one that keeps the chooser's monitors alive and falsifies the other's, where it can.
    fn spare_or_break(
        &mut self,
        state: StateId,
        role: Role,
        mut allowed: Bdd,
        fixed: Bdd,
    ) -> Limited<Bdd> {
        let own = if role == Role::Follower {
            Polarity::Positive
        } else {
            Polarity::Negative
        };
        for sparing in [true, false] {
            for at in 0..self.slots(state).len() {
                let polarity = self.slots(state)[at].polarity;
                if polarity == Polarity::Mixed || (polarity == own) != sparing {
                    continue;
                }
                let surviving = self.surviving(self.state(state).tracks[at].all)?;
                let (follower, diagrams) = (self.encoding.follower, &mut self.encoding.diagrams);
                let surviving = match role {
                    Role::Follower => diagrams.cofactor(surviving, fixed)?,
                    Role::Leader if sparing => diagrams.forall(surviving, follower)?,
                    Role::Leader => diagrams.exists(surviving, follower)?,
                };
                let narrower = if sparing {
                    diagrams.and(allowed, surviving)?
                } else {
                    diagrams.minus(allowed, surviving)?
                };
                allowed = if narrower == Bdd::FALSE {
                    allowed
                } else {
                    narrower
                };
            }
        }
        Ok(allowed)
    }

    fn terms(
        &mut self,
        state: StateId,
        role: Role,
        allowed: Bdd,
        fixed: Bdd,
    ) -> Limited<Vec<Term>> {
        let (tree, leaf) = (&self.conditions.tree, self.state(state).leaf);
        let mut formulas = Vec::new();
        for (slot, track) in self.slots(state).iter().zip(&self.state(state).tracks) {
            let priority =
                tree.priority(leaf, &[variable(slot.monitor)][..usize::from(slot.watched)]);
            let wanted = match slot.polarity {
                Polarity::Mixed => priority.favours() == Player::Odd,
                polarity => polarity == Polarity::Positive,
            };
            formulas.push((
                track.all,
                wanted,
                if slot.polarity == Polarity::Mixed {
                    TIE_WEIGHT
                } else {
                    1.0
                },
                false,
            ));
            if slot.watched {
                // A success counts for less the deeper in the tree it stays.
                let depth = (tree.top().0 - priority.0) as f32;
                let weight = if self.guide.foresight {
                    OWED_WEIGHT
                } else {
                    TIE_WEIGHT
                } / (1.0 + depth / 4.0);
                formulas.push((
                    track.owed,
                    wanted,
                    weight,
                    self.guide.foresight && wanted == (role == Role::Follower),
                ));
                for goal in self.monitors[slot.monitor]
                    .goals
                    .iter()
                    .skip(track.goal as usize + 1)
                    .take(GOALS_AHEAD)
                {
                    if let Goal::Recurring { owed, .. } = *goal {
                        formulas.push((owed, wanted, weight * TIE_WEIGHT, false));
                    }
                }
            }
        }
        let mut terms = Vec::new();
        for (f, wanted, weight, own_goal) in formulas {
            let f = self.encoding.diagrams.cofactor(f, fixed)?;
            // An early signal must not rule out the letters that a goal needs.
            let f = if own_goal && !f.is_constant() {
                self.encoding.diagrams.and(f, allowed)?
            } else {
                f
            };
            terms.extend((!f.is_constant()).then(|| Term {
                wanted,
                weight,
                frontier: vec![(f, 1.0)],
            }));
        }
        Ok(terms)
    }
}
