//! The steps from a solved game to the winner's circuit.

use super::circuit::{PhaseStrategy, circuit};
use super::functions::{Memory, StrategyFunctions};
use super::moves::GoalCounter;
use super::phase_graph::{PhaseGraph, PhaseId};
use super::winning_exits::WinningExits;
use crate::bdd::Function;
use crate::budget::Limited;
use crate::engine::Component;
use crate::game::Role;
use crate::index::IndexVec;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::solve::{Phase, Phases, reachable_within};
use crate::techniques::Technique;

pub fn extract(mut game: BddGame, solved: Phases, winner: Role) -> Limited<Component> {
    let graph = PhaseGraph::new(&solved, winner, &game);
    // The solver has only used these in clusters, so they may call for another order.
    let mut winning_exits = Vec::new();
    for (condition, _) in graph.phases.iter() {
        winning_exits.push(WinningExits::new(
            &solved.solved[condition],
            &solved,
            winner,
            &mut game,
        )?);
    }
    // The order suits the sets that follow. If they take more room now, it is because more are kept.
    game.manager.schedule.keep_order();
    let mut reached = Function::always();
    if let Some((first, _)) = graph.phases.first() {
        reached = reached_states(&solved.solved[first], winner, &mut game)?;
    }
    let urgent_requests = game
        .preferences()
        .iter()
        .filter(|it| it.is_urgent())
        .count();
    let memory = Memory {
        interruptions: game.manager.add_on_top(urgent_requests)?,
        counters: goal_counters(&graph.most_goals, &mut game)?,
    };

    let mut strategies = IndexVec::<PhaseId, _>::default();
    for ((condition, exits), winning) in graph.phases.iter().zip(winning_exits) {
        let phase = &solved.solved[condition];
        // Only in the first phase is it known where a play starts.
        let reached = std::mem::replace(&mut reached, Function::always());
        let states = game.manager.and(&phase.regions[winner].states, &reached)?;
        strategies.push(PhaseStrategy {
            functions: StrategyFunctions::new(
                phase, &states, &winning, winner, &memory, &mut game,
            )?,
            exits: exits.clone(),
            endings: phase.exits.endings.clone(),
        });
    }
    drop(solved);
    circuit(game, winner, &strategies, &memory)
}

/// States that include all which the winner lets a play reach in the first phase.
fn reached_states(first: &Phase, winner: Role, game: &mut BddGame) -> Limited<Function> {
    if !game.context.has(Technique::Reachable) {
        return Ok(Function::always());
    }
    reachable_within(&first.regions[winner].states, &first.arena, game)
}

/// New variables for a counter at each level. The outermost stands at the top of the order.
fn goal_counters(most_goals: &[usize], game: &mut BddGame) -> Limited<Vec<GoalCounter>> {
    let mut counters = Vec::new();
    for goals in most_goals.iter().rev() {
        let width = goals.next_power_of_two().ilog2() as usize;
        let mut bits = game.manager.add_on_top(width)?;
        bits.reverse();
        counters.insert(0, bits);
    }
    Ok(counters)
}
