//! From a specification to its verdict and its circuit.

use super::behaviour::{Cooperator, preferred_controller};
use super::certify::certify;
use super::circuit::smallest_circuit;
use super::findings::Blocking;
use super::options::Options;
use super::verdict::Verdict;
use crate::budget::Budget;
use crate::circuit::Controller;
use crate::engine::{Activity, Context, Engine};
use crate::error::Error;
use crate::portfolio::{Solution, Statistics, extract, solve};
use crate::preprocess::Problem;
use crate::spec::{Side, Specification};

/// The result of [`synthesise`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether a controller exists.
    pub verdict: Verdict,
    /// The controller or the counter-strategy, if it was asked for and the verdict is known.
    pub controller: Option<Controller>,
    /// A warning if the controller blocks the environment, or if the check of that did not finish.
    pub blocking: Option<Blocking>,
    /// What it took, whatever the verdict.
    pub statistics: Statistics,
}

/// Decides whether a specification is realizable, and builds the winner's circuit.
///
/// Reaching a limit is no error: it gives [`Verdict::Unknown`] and the statistics so far.
pub fn synthesise(spec: &Specification, options: &Options) -> Result<Outcome, Error> {
    options.run(spec.levels(), |context, budget| {
        let (verdict, controller, blocking) = match pipeline(spec, options, context, budget) {
            Ok(result) => result,
            Err(Error::Limit(limit)) => (Verdict::Unknown(limit), None, None),
            Err(error) => return Err(error),
        };
        Ok(Outcome {
            verdict,
            controller,
            blocking,
            statistics: Statistics::of(context.counters),
        })
    })?
}

pub(super) fn pipeline(
    spec: &Specification,
    options: &Options,
    context: &Context,
    budget: &Budget,
) -> Result<(Verdict, Option<Controller>, Option<Blocking>), Error> {
    if options.engine == Engine::Symbolic {
        spec.needs_formula("the symbolic engine")?;
    }
    budget.check()?;
    let solution = solve(Problem::new(spec, context, budget)?, context, budget)?;
    let verdict = Verdict::of(spec, solution.decision.winner)?;
    // From here on the verdict is known, even if a limit stops a later stage.
    let winner = context
        .counters
        .decision
        .get_or_init(|| solution.decision)
        .winner;
    let is_wanted = winner == Side::Output || options.counter_strategy;
    if !(options.controller && is_wanted) {
        return Ok((verdict, None, None));
    }

    let (controller, blocking) = match winner {
        Side::Output => controller(spec, solution, options, context, budget)?,
        Side::Input => {
            let whole = extract(solution, context, budget)?;
            (
                smallest_circuit(spec, &whole, options, context, budget)?,
                None,
            )
        }
    };
    #[cfg(test)]
    let controller = (options.tamper)(controller);
    if options.verify {
        certify(&controller, context, budget)?;
    }
    Ok((verdict, Some(controller.without_helpers()), blocking))
}

/// A controller that follows the preferences, and that cooperates unless the warning says otherwise.
fn controller(
    spec: &Specification,
    solution: Solution,
    options: &Options,
    context: &Context,
    budget: &Budget,
) -> Result<(Controller, Option<Blocking>), Error> {
    let mut solving = budget.spent();
    let controller = if spec.preferences.is_empty() {
        let whole = extract(solution, context, budget)?;
        smallest_circuit(spec, &whole, options, context, budget)?
    } else {
        drop(solution);
        let _timer = context.counters.time(Activity::Controller);
        let preferred = preferred_controller(spec, options.effort, context, budget)?;
        solving = budget.spent();
        preferred
    };
    if options.cooperation
        && let Some(cooperator) = Cooperator::new(spec, solving, options, context, budget)
    {
        return cooperator.improve(controller);
    }
    Ok((controller, None))
}
