//! Ending a play, as the failure of one more invariant.
//!
//! A player who must end the play does so in the first step in which that wins. The steps in which it
//! does not win are an invariant, and the solver treats its failure like any other exit.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::circuit::Wire;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::game::{Game, Invariant, Objective, Termination};

/// The invariant that fails where ending the play wins, for a step that leaves a condition. There is
/// none if the play cannot be ended, or if the condition is decided.
pub fn ending_invariant(condition: Bdd, game: &mut BddGame) -> Limited<Option<Invariant>> {
    if let Some(&known) = game.endings.get(&condition) {
        return Ok(Some(known));
    }
    let Some(ending_loses) = ending_loses(condition, &mut game.definition) else {
        return Ok(None);
    };
    let rules = game.definition.logic.aig.conjuncts(ending_loses);
    let invariant = game.add_invariant(rules)?;
    game.endings.insert(condition, invariant);
    Ok(Some(invariant))
}

/// The condition with each objective replaced by its value in a last step, as multiplexers.
fn ending_loses(condition: Bdd, game: &mut Game) -> Option<Wire> {
    let Termination {
        player,
        in_last_step,
        ..
    } = game
        .termination
        .as_ref()
        .filter(|_| !condition.is_constant())?;
    let lost = condition.negated_if(*player == Role::Follower);
    let mut nodes = game.conditions.nodes(&[lost]);
    nodes.sort_by_key(|&node| Reverse(game.conditions.top(node)));
    let mut wires = FxHashMap::from_iter([(Bdd::FALSE, Wire::FALSE), (Bdd::TRUE, Wire::TRUE)]);
    for node in nodes {
        let (variable, low, high) = game.conditions.branch(node);
        let is_met = match game.objectives[variable] {
            Objective::Buchi(colour) => colour,
            Objective::Safety { invariant, .. } => in_last_step[invariant],
            Objective::Termination => Wire::TRUE,
        };
        wires.insert(node, game.logic.ite(is_met, wires[&high], wires[&low]));
    }
    Some(wires[&lost])
}
