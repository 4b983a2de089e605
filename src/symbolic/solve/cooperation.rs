//! Cooperative attractors, which make Zielonka's algorithm solve an obliging game (Chatterjee, Horn and Löding).
//!
//! Think of the player as proposing a viable move to the opponent in each step. It has to win as before, and
//! the assumptions must be met if the opponent follows all proposals from some step on. Such a strategy exists
//! iff one exists that never blocks. In the Zielonka tree of that game, each node that favours the player has
//! one more child for each goal of the assumptions: the player pursues that goal *or a deviation*.
//!
//! The proposals need no signals. The player can force the goal or a deviation from exactly the states that
//! have any path to the goal, and it proposes the first step of a shortest one. A path may also *escape*:
//! take a move that was removed from the subgame because it gets the player further in a larger one. For GR(1)
//! this comes to the fourth fixpoint of Majumdar, Piterman and Schmuck.

use super::arena::{Arena, Attraction, Subgame, Target};
use super::viability::Viability;
use crate::bdd::Function;
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;

/// How the two players together reach a colour, or escape.
pub struct CooperativeAttraction {
    /// Its first ring has the states from which that takes one step.
    pub attraction: Attraction,
    /// The choices that do it in one step. Only a leader has a use for them.
    pub arriving: Function,
}

/// The attraction to a colour, and the states of the subgame from which there is no way to it.
pub fn attract_together(
    colour: &Function,
    viability: &Viability,
    arena: &Arena,
    subgame: &Subgame,
    game: &mut BddGame,
) -> Limited<(CooperativeAttraction, Function)> {
    let target = Target::steps(colour.clone());
    let coloured = arena.steps_to(&target, subgame, game)?;
    let mut arriving = arena.answerable(subgame, &coloured, game)?;
    let mut reached = Function::never();
    match viability.player {
        Role::Follower => reached = with_escaping_choice(viability, arena, subgame, game)?,
        Role::Leader => {
            let escaping = with_escaping_step(viability, arena, subgame, game)?;
            arriving = game.manager.or(&arriving, &escaping)?;
        }
    }

    let mut rings: Vec<Function> = Vec::new();
    let mut choices = arriving.clone();
    loop {
        let states = arena.having(subgame, &choices, game)?;
        reached = game.manager.or(&reached, &states)?;
        if rings.last() == Some(&reached) {
            break;
        }
        let older = rings.last().cloned().unwrap_or_else(Function::never);
        rings.push(reached.clone());
        if reached == subgame.states {
            break;
        }
        let newest = game.manager.simplify(&reached, &!older)?;
        let into = game.steps_into(&newest)?;
        choices = arena.answerable(subgame, &into, game)?;
    }
    let attraction = CooperativeAttraction {
        attraction: Attraction::with_rings(subgame.clone(), target, rings),
        arriving,
    };
    Ok((attraction, game.manager.minus(&subgame.states, &reached)?))
}

/// The states with a viable choice that the subgame lacks. Only the follower's attractors remove choices.
fn with_escaping_choice(
    viability: &Viability,
    arena: &Arena,
    subgame: &Subgame,
    game: &mut BddGame,
) -> Limited<Function> {
    let manager = &mut game.manager;
    let viable = manager.and(&viability.choices, &subgame.states)?;
    let mut states = Vec::new();
    for kept in arena.choices.clusters().chain([&subgame.choices]) {
        states.push(manager.and_exists(&viable, &!kept, viability.leader_signals)?);
    }
    manager.disjunction(states)
}

/// The choices with a viable step that the subgame lacks. Only the leader's attractors remove the steps of a choice.
fn with_escaping_step(
    viability: &Viability,
    arena: &Arena,
    subgame: &Subgame,
    game: &mut BddGame,
) -> Limited<Function> {
    let inside = game.steps_into(&subgame.states)?;
    let mut choices = Vec::new();
    for kept in arena.steps.clusters().chain([&subgame.steps, &inside]) {
        choices.push(viability.steps.apply(&!kept, &mut game.manager)?);
    }
    game.manager.disjunction(choices)
}
