//! From a specification to its verdict and its circuit.

use super::check::certify;
use super::listing::listable;
use super::options::Options;
use super::verdict::Verdict;
use crate::assemble::{assemble, with_helpers_computed};
use crate::budget::{Budget, Limited};
use crate::circuit::Controller;
use crate::engine::{Context, Engine};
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
    /// What it took, whatever the verdict.
    pub statistics: Statistics,
}

/// Decides whether a specification is realizable, and builds the winner's circuit.
///
/// Reaching a limit is no error: it gives [`Verdict::Unknown`] and the statistics so far.
pub fn synthesise(spec: &Specification, options: &Options) -> Result<Outcome, Error> {
    options.run(spec.levels(), |context, budget| {
        let (verdict, controller) = match pipeline(spec, options, context, budget) {
            Ok(result) => result,
            Err(Error::Limit(limit)) => (Verdict::Unknown(limit), None),
            Err(error) => return Err(error),
        };
        Ok(Outcome {
            verdict,
            controller,
            statistics: Statistics::of(context.counters),
        })
    })?
}

pub(super) fn pipeline(
    spec: &Specification,
    options: &Options,
    context: &Context,
    budget: &Budget,
) -> Result<(Verdict, Option<Controller>), Error> {
    budget.check()?;
    let solution = solve(Problem::new(spec, context, budget)?, context, budget)?;
    // From here on the verdict is known, even if a limit stops a later stage.
    let winner = context
        .counters
        .decision
        .get_or_init(|| solution.decision)
        .winner;
    let verdict = Verdict::won_by(winner);
    let is_wanted = winner == Side::Output || options.counter_strategy;
    let controller = (options.controller && is_wanted)
        .then(|| circuit(spec, solution, options, context, budget))
        .transpose()?;
    #[cfg(test)]
    let controller = controller.map(options.tamper);
    if options.verify
        && let Some(controller) = &controller
    {
        certify(controller, context, budget)?;
    }
    Ok((verdict, controller.map(Controller::without_helpers)))
}

fn circuit(
    spec: &Specification,
    solution: Solution,
    options: &Options,
    context: &Context,
    budget: &Budget,
) -> Limited<Controller> {
    let whole = extract(solution, context, budget)?;
    let effort = options.effort;
    let circuit = if options.listable && context.settings.engine == Engine::Auto {
        listable(spec, &whole, effort, context, budget)?
    } else {
        assemble(spec, &whole, effort, budget.spent(), context, budget)?
    };
    match circuit.side {
        Side::Input => with_helpers_computed(circuit, context.tuning, budget),
        Side::Output => Ok(circuit),
    }
}
