//! From a solution to the winner's strategy.

use std::sync::Arc;

use super::core::core_variant;
use super::members::{solve_by_exploring, solve_symbolically, solve_variant};
use super::solution::{PartSolution, Solution, SolvedGame};
use crate::budget::{Budget, Limited};
use crate::circuit::Block;
use crate::engine::{Activity, Component, Context, Decision, Engine, Settings, Strategy};
use crate::ltl::Signal;
use crate::preprocess::{Memory, Problem, Representative, Variant};
use crate::symbolic;
use crate::techniques::Technique;

/// How the winner of a problem wins.
pub struct WholeStrategy {
    pub decision: Decision,
    /// The winner's signals that are kept constant.
    pub constants: Vec<(Signal, bool)>,
    /// All parts if the system wins, or else one that it loses.
    pub parts: Vec<(Problem, Strategy)>,
    /// In place of the parts, smaller problems. Each may read what those before it drive.
    pub subproblems: Vec<(Representative, WholeStrategy)>,
    /// If the system wins, the circuits of the outputs that no part has.
    pub defined: Vec<Block>,
    /// The latches that the system keeps for past operators and timers, and that a counter-strategy may read.
    pub memory: Arc<Memory>,
}

/// The settings must have asked for a strategy when the problem was solved.
pub fn extract(solution: Solution, context: &Context, budget: &Budget) -> Limited<WholeStrategy> {
    let _timer = context.counters.time(Activity::Controller);
    extract_whole(solution, context, budget)
}

fn extract_whole(solution: Solution, context: &Context, budget: &Budget) -> Limited<WholeStrategy> {
    let parts = context.pool().map(solution.parts, |(problem, part)| {
        let strategy = extract_part(&problem, part, context, budget)?;
        Ok((problem, strategy))
    })?;
    let mut subproblems = Vec::new();
    for (first, solution) in solution.subproblems {
        subproblems.push((first, extract_whole(solution, context, budget)?));
    }
    Ok(WholeStrategy {
        subproblems,
        decision: solution.decision,
        constants: solution.constants,
        parts,
        defined: solution.defined,
        memory: solution.memory,
    })
}

fn extract_part(
    problem: &Problem,
    part: PartSolution,
    context: &Context,
    budget: &Budget,
) -> Limited<Strategy> {
    match part.game.expect("a strategy was asked for") {
        SolvedGame::Explored(solution) => Ok(Strategy::of(solution.extract(budget)?)),
        SolvedGame::Symbolic { solution, work } => {
            extract_symbolic(problem, *solution, work, context, budget)
        }
        SolvedGame::Variant(solutions) => extract_variant(solutions, context, budget),
    }
}

/// If the solution's strategy would have nested counters, that of a core is taken in its place.
fn extract_symbolic(
    problem: &Problem,
    solution: symbolic::Solution,
    work: u64,
    context: &Context,
    budget: &Budget,
) -> Limited<Strategy> {
    if context.has(Technique::Cores) && solution.goal_counters() > context.tuning.most_counters {
        let symbolic = context.with(|settings| {
            settings
                .with_engine(Engine::Symbolic)
                .without(Technique::Cores)
        });
        if let Some(core) = core_variant(
            problem,
            problem.side(solution.winner),
            work,
            &symbolic,
            budget,
        )? && let Some(strategy) = strategy_by_variant(&core, &symbolic, budget)?
        {
            context.used(Technique::Cores);
            return Ok(strategy);
        }
    }
    Ok(Strategy::of(solution.extract(budget)?))
}

/// The strategies for the problems of a variant, one behind the other.
fn extract_variant(
    solutions: Vec<(Problem, Solution)>,
    context: &Context,
    budget: &Budget,
) -> Limited<Strategy> {
    let alone = context.with(Settings::first_engine_alone);
    let mut chain = Strategy::default();
    for (problem, solution) in solutions {
        let whole = extract_whole(solution, &alone, budget)?;
        chain.constants.extend(whole.constants);
        for (_, strategy) in whole.parts {
            chain.constants.extend(strategy.constants);
            chain.components.extend(strategy.components);
        }
        chain
            .components
            .extend(whole.defined.into_iter().map(|block| Component::Circuit {
                block,
                order: Vec::new(),
            }));
        chain.free.extend(problem.signals_of(whole.decision.winner));
    }
    Ok(chain)
}

/// The strategy that a variant gives for the real problem, if its side wins it.
pub fn strategy_by_variant(
    variant: &Variant,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Strategy>> {
    let solutions = solve_variant(variant, context, budget)?;
    solutions
        .map(|solutions| extract_variant(solutions, context, budget))
        .transpose()
}

/// A strategy from the engine that did not make this one, if both may run and the other stands a chance.
pub fn strategy_by_other_engine(
    problem: &Problem,
    strategy: &Strategy,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Strategy>> {
    let is_too_wide = |component: &Component| match component {
        Component::Circuit { block, .. } => {
            block.aig.latches.len() > context.tuning.most_listed_latches
        }
        Component::Explicit(_) => false,
    };
    let has_both = context.settings.engine == Engine::Auto && problem.automaton.is_none();
    if !has_both || strategy.components.iter().any(is_too_wide) {
        return Ok(None);
    }
    let alone = context.with(Settings::on_one_thread);
    let is_explicit = |component| matches!(component, &Component::Explicit(_));
    let part = if strategy.components.iter().any(is_explicit) {
        solve_symbolically(problem, &alone, budget)?
    } else {
        solve_by_exploring(problem, &alone, budget)?
    };
    extract_part(problem, part, &alone, budget).map(Some)
}
