//! The controller from the symbolic game of a whole specification, with its preferences and perhaps cooperation.
//!
//! Preprocessing, variants and most of minimising keep a win, but not how it is won. So none of them runs here.

use std::sync::Arc;

use super::preferences::expanded;
use crate::assemble::assemble_unchanged;
use crate::budget::{Budget, Limited, Stop};
use crate::circuit::Controller;
use crate::compile::compile_with_behaviour;
use crate::engine::{Context, Counters};
use crate::ltl::Formula;
use crate::minimise::Effort;
use crate::preprocess::Problem;
use crate::spec::{Clause, Section, Side, Specification};
use crate::symbolic;

pub enum Answer {
    Won(Box<Controller>),
    Lost,
    /// The engine cannot cooperate with assumptions of this kind.
    Unsupported,
}

/// The controller of a realizable specification that follows its preferences.
pub fn preferred_controller(
    spec: &Specification,
    effort: Effort,
    context: &Context,
    budget: &Budget,
) -> Limited<Controller> {
    match play(spec, None, effort, context, budget)? {
        Answer::Won(controller) => Ok(*controller),
        Answer::Lost | Answer::Unsupported => unreachable!("the specification is realizable"),
    }
}

/// Looks for such a controller that does not block some assumptions, if any are given.
pub fn play(
    spec: &Specification,
    assumptions: Option<Formula>,
    effort: Effort,
    context: &Context,
    budget: &Budget,
) -> Limited<Answer> {
    // This game says nothing about how the verdict was reached.
    let context = &Context {
        counters: &Counters::default(),
        ..*context
    };
    let budget = &budget.child();
    let mut extended = spec.clone();
    let preferences = expanded(&mut extended)?;
    let formula = match preferences.is_empty() || spec.is_finite() {
        true => spec.formula,
        false => never_settled(&mut extended)?,
    };
    let steps = preferences.iter().flat_map(|preference| preference.steps());
    let companions = Vec::from_iter(assumptions.into_iter().chain(steps.copied()));
    let (problem, lowered) =
        Problem::with_companions(&extended, formula, &companions, context, budget)?;
    let mut lowered = lowered.into_iter();
    let mut next_lowered = |_| lowered.next().expect("each has been lowered");
    let assumptions = assumptions.map(&mut next_lowered);
    let preferences = Vec::from_iter(preferences.into_iter().map(|it| it.map(&mut next_lowered)));

    let Some(game) = compile_with_behaviour(&problem, assumptions, preferences, context, budget)?
    else {
        return Ok(Answer::Unsupported);
    };
    let solution = symbolic::Solution::new(game, context, budget)?;
    if problem.side(solution.winner) == Side::Input {
        return Ok(Answer::Lost);
    }
    let component = solution.extract(budget)?;
    let controller = assemble_unchanged(spec, &problem, component, effort, context, budget);
    Ok(Answer::Won(Box::new(controller)))
}

/// The formula with one more guarantee, that a new hidden output is always high. A strategy does nothing
/// once its guarantees are met for good, but preferences hold for ever.
fn never_settled(spec: &mut Specification) -> Limited<Formula> {
    let signal = Arc::make_mut(&mut spec.signals).hide();
    let is_high = spec.formulas.signal(signal.map_err(|_| Stop::Memory)?);
    let mut clauses = spec.clauses();
    clauses.push(Clause::unwritten(Section::Assert, is_high));
    Ok(spec
        .contract
        .assemble(&mut spec.formulas, &spec.signals, &clauses))
}
