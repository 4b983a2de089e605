//! From a specification to its verdict and its circuit.

use super::check::certify;
use super::listing::listable;
use super::options::Options;
use super::verdict::Verdict;
use crate::budget::{Budget, Limited};
use crate::circuit::Controller;
use crate::engine::{Context, Decider, Engine};
use crate::error::Error;
use crate::minimise::build;
use crate::portfolio::{Statistics, Victory, solve};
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
        let mut decision = Decision::default();
        let (verdict, controller) = match pipeline(spec, options, context, budget, &mut decision) {
            Ok(result) => result,
            Err(Error::Limit(limit)) => (Verdict::Unknown(limit), None),
            Err(error) => return Err(error),
        };
        Ok(Outcome {
            verdict,
            controller,
            statistics: Statistics {
                solution_states: decision.states,
                decided_by: decision.decider,
                ..Statistics::of(context.counters)
            },
        })
    })?
}

/// What the statistics say of the solving, even if a limit stops a later stage.
#[derive(Default)]
struct Decision {
    states: Option<u64>,
    decider: Option<Decider>,
}

fn pipeline(
    spec: &Specification,
    options: &Options,
    context: &Context,
    budget: &Budget,
    decision: &mut Decision,
) -> Result<(Verdict, Option<Controller>), Error> {
    budget.check()?;
    let victory = solve(Problem::new(spec), context, budget)?;
    context.counters.winner.get_or_init(|| victory.winner);
    let verdict = Verdict::won_by(victory.winner);
    decision.states = victory.states();
    decision.decider = Some(victory.decider);
    let is_wanted = victory.winner == Side::Output || options.counter_strategy;
    let controller = (options.controller && is_wanted)
        .then(|| circuit(spec, &victory, options, context, budget))
        .transpose()?;
    #[cfg(test)]
    let controller = controller.map(options.tamper);
    if options.verify
        && let Some(controller) = &controller
    {
        certify(controller, context, budget)?;
    }
    Ok((verdict, controller))
}

fn circuit(
    spec: &Specification,
    victory: &Victory,
    options: &Options,
    context: &Context,
    budget: &Budget,
) -> Limited<Controller> {
    if options.listable && context.engine == Engine::Auto {
        return listable(spec, victory, options.effort, context, budget);
    }
    build(
        spec,
        victory,
        options.effort,
        budget.spent(),
        context,
        budget,
    )
}
