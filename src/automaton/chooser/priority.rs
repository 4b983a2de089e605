//! The chooser for an automaton from a file. Its states have no formulas, so it goes by the priorities.

use std::cmp::Reverse;

use super::uninformed::FirstLetter;
use crate::automaton::explicit::{Arrow, Explicit};
use crate::automaton::traits::{Automaton, Choice, Chooser};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::game::{Player, Role};

/// The work of ranking an arrow.
const UNITS_PER_ARROW: u64 = 2;

pub struct PriorityChooser(FirstLetter);

impl PriorityChooser {
    pub fn new(automaton: &impl Automaton) -> PriorityChooser {
        PriorityChooser(FirstLetter::new(automaton))
    }
}

/// How much the follower likes an arrow. A known state keeps the strategy small for whoever gains by the priority.
fn appeal(arrow: &Arrow, automaton: &Explicit) -> (i8, i64) {
    let sign = match arrow.priority.favours() {
        Player::Odd => 1,
        Player::Even => -1,
    };
    let closeness = 1 + i8::from(automaton.is_known(arrow));
    (
        sign * closeness,
        i64::from(sign) * i64::from(arrow.priority.0),
    )
}

impl Chooser<Explicit> for PriorityChooser {
    /// The follower takes its best arrow. The leader denies it one after another, for as long as it can.
    fn choose(&mut self, mut choice: Choice, automaton: &mut Explicit) -> Limited<Bdd> {
        let mut arrows = automaton.arrows(choice.state)?.to_vec();
        automaton
            .diagrams()
            .budget
            .spend(UNITS_PER_ARROW * arrows.len() as u64)?;
        arrows.sort_by_cached_key(|arrow| Reverse(appeal(arrow, automaton)));
        for arrow in arrows {
            let fitting = match choice.role {
                Role::Follower => automaton.diagrams().cofactor(arrow.guard, choice.fixed)?,
                Role::Leader => !automaton.answerable(arrow.guard)?,
            };
            let narrower = automaton.diagrams().and(choice.allowed, fitting)?;
            if narrower != Bdd::FALSE {
                choice.allowed = narrower;
            }
            if (narrower != Bdd::FALSE) == (choice.role == Role::Follower) {
                break;
            }
        }
        self.0.choose(choice, automaton)
    }
}
