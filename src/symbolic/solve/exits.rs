//! The steps in which invariants fail, sorted by the condition that they leave.
//!
//! Such a step settles a safety objective for good, so the play goes on in a game with a simpler
//! condition. We call it an *exit*. This spares the latch that would record the failure, and lets the
//! solver treat the invariants as the edges of the arena, as solvers of GR(1) games do.
//!
//! For example, under `safe(A) -> safe(G) & buchi(c)` a step that breaks `A` leaves `true`, and one
//! that keeps `A` and breaks `G` leaves `!safe(A)`. A play without an exit must meet `buchi(c)`.

use super::ending::ending_invariant;
use crate::bdd::{Bdd, Variable};
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::game::{Game, Invariant, Objective};

/// The steps in which some invariants fail and some do not, and the condition that they leave.
#[derive(Clone)]
pub struct Exit {
    pub failing: Vec<Invariant>,
    pub surviving: Vec<Invariant>,
    pub condition: Bdd,
}

/// All steps under one condition, in disjoint classes.
pub struct Exits {
    pub exits: Vec<Exit>,
    /// The invariants that a step keeps if it takes no exit.
    pub invariants: Vec<Invariant>,
    /// What a play of such steps has to meet: a condition on colours alone.
    pub lasting: Bdd,
    /// Those of the exits that end the play.
    pub endings: Vec<Exit>,
}

/// A safety objective, and its variable in the condition.
struct Safety {
    variable: Variable,
    invariant: Invariant,
    release: Option<Invariant>,
}

impl Exits {
    pub fn new(condition: Bdd, game: &mut BddGame) -> Limited<Exits> {
        let mut classes = Vec::new();
        let all_steps = Exit {
            failing: Vec::new(),
            surviving: Vec::new(),
            condition,
        };
        divide(all_steps, &mut game.definition, &mut classes)?;
        let endings = split_off_endings(&mut classes, game)?;
        let staying = classes
            .pop()
            .expect("the last class is that without a failure");
        classes.extend(endings.iter().cloned());
        Ok(Exits {
            exits: classes,
            invariants: staying.surviving,
            lasting: without_exits(staying.condition, &mut game.definition)?,
            endings,
        })
    }

    /// Those of some invariants that need checking, in a search for steps that the follower wins.
    ///
    /// An invariant needs none if a step that breaks it and keeps the others is won outright. That is
    /// known only if the others include all the invariants before it whose failure is no such win.
    pub fn needing_check(&self, kept: &[Invariant]) -> Vec<Invariant> {
        let mut needed = kept.to_vec();
        for (place, invariant) in self.invariants.iter().enumerate() {
            if self.is_fatal_to_leader(place) {
                needed.retain(|other| other != invariant);
            } else if !kept.contains(invariant) {
                break;
            }
        }
        needed
    }

    /// Whether the follower wins outright if the invariant at a place is the first to fail.
    fn is_fatal_to_leader(&self, place: usize) -> bool {
        self.exits.iter().any(|exit| {
            exit.condition == Bdd::TRUE
                && exit.failing == [self.invariants[place]]
                && exit.surviving == self.invariants[..place]
        })
    }
}

/// The constant condition under which the player who must end the play has won, if there is one.
fn won_by_ending(game: &Game) -> Option<Bdd> {
    let termination = game.termination.as_ref()?;
    Some(Bdd::constant(termination.player == Role::Follower))
}

/// Takes the steps that end the play out of each class, and returns them.
fn split_off_endings(classes: &mut [Exit], game: &mut BddGame) -> Limited<Vec<Exit>> {
    let mut endings = Vec::new();
    let Some(won) = won_by_ending(&game.definition) else {
        return Ok(endings);
    };
    for class in classes {
        if let Some(goes_on) = ending_invariant(class.condition, game)? {
            let mut ending = class.clone();
            ending.failing.push(goes_on);
            ending.condition = won;
            endings.push(ending);
            class.surviving.push(goes_on);
        }
    }
    Ok(endings)
}

/// What remains of a condition for a play in which no invariant fails and which is never ended.
fn without_exits(condition: Bdd, game: &mut Game) -> Limited<Bdd> {
    if let Some(won) = won_by_ending(game) {
        return Ok(!won);
    }
    let all_safe = safety_objectives(condition, game).map(|safety| (safety.variable, true));
    let all_safe = Vec::from_iter(all_safe);
    let all_safe = game.conditions.cube(&all_safe)?;
    game.conditions.cofactor(condition, all_safe)
}

fn safety_objectives(condition: Bdd, game: &Game) -> impl Iterator<Item = Safety> {
    let variables = game.conditions.support(&[condition]).into_iter();
    variables.filter_map(|variable| match game.objectives[variable] {
        Objective::Safety { invariant, release } => Some(Safety {
            variable,
            invariant,
            release,
        }),
        Objective::Buchi(_) | Objective::Termination => None,
    })
}

/// Splits a class by the invariants that still matter to it, first by the one whose failure settles most.
fn divide(class: Exit, game: &mut Game, classes: &mut Vec<Exit>) -> Limited<()> {
    game.conditions.tick()?;
    let is_open = |invariant: &Invariant| {
        !class.failing.contains(invariant) && !class.surviving.contains(invariant)
    };
    let first_open = |safety: Safety| {
        safety
            .release
            .into_iter()
            .chain([safety.invariant])
            .find(is_open)
    };
    let open = Vec::from_iter(safety_objectives(class.condition, game).filter_map(first_open));
    let mut failures = Vec::new();
    for invariant in open {
        let mut failed = class.clone();
        failed.failing.push(invariant);
        failures.push((invariant, settled(failed, game)?));
    }
    let objectives_left =
        |(_, failed): &(Invariant, Exit)| game.conditions.support(&[failed.condition]).len();
    let Some((invariant, failed)) = failures.into_iter().min_by_key(objectives_left) else {
        classes.push(class);
        return Ok(());
    };
    divide(failed, game, classes)?;
    let mut survived = class;
    survived.surviving.push(invariant);
    divide(settled(survived, game)?, game, classes)
}

/// Puts in the values of the objectives that the steps of a class settle.
fn settled(class: Exit, game: &mut Game) -> Limited<Exit> {
    let value = |safety: Safety| {
        if safety
            .release
            .is_some_and(|release| class.failing.contains(&release))
        {
            return Some((safety.variable, true));
        }
        // A failure counts only once it is known that the release does not come in the same step.
        let is_bound = safety
            .release
            .is_none_or(|release| class.surviving.contains(&release));
        (is_bound && class.failing.contains(&safety.invariant)).then_some((safety.variable, false))
    };
    let values = Vec::from_iter(safety_objectives(class.condition, game).filter_map(value));
    let values = game.conditions.cube(&values)?;
    let condition = game.conditions.cofactor(class.condition, values)?;
    Ok(Exit { condition, ..class })
}
