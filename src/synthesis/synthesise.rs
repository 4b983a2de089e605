//! From a specification to its verdict and its circuit.

use std::fmt::{self, Display, Formatter};

use super::options::Options;
use crate::budget::Budget;
use crate::controller::{Controller, Fault, build, verify};
use crate::error::{Error, Limit};
use crate::explore::{Context, Phase, Statistics, solve};
use crate::preprocess::Problem;
use crate::spec::{Side, Specification};

/// Whether a controller exists. `Display` gives the word that the command line prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Some controller meets the specification whatever the inputs.
    Realizable,
    /// The environment can make every controller violate it.
    Unrealizable,
    /// A limit was reached before the work was done.
    Unknown(Limit),
}

impl Verdict {
    pub(crate) fn won_by(side: Side) -> Verdict {
        if side == Side::Output {
            Verdict::Realizable
        } else {
            Verdict::Unrealizable
        }
    }
}

impl Display for Verdict {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.pad(match self {
            Verdict::Realizable => "REALIZABLE",
            Verdict::Unrealizable => "UNREALIZABLE",
            Verdict::Unknown(_) => "UNKNOWN",
        })
    }
}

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
        let mut solution_states = None;
        let (verdict, controller) =
            match pipeline(spec, options, context, budget, &mut solution_states) {
                Ok(result) => result,
                Err(Error::Limit(limit)) => (Verdict::Unknown(limit), None),
                Err(error) => return Err(error),
            };
        Ok(Outcome {
            verdict,
            controller,
            statistics: Statistics {
                solution_states,
                ..context.counters.statistics()
            },
        })
    })?
}

fn pipeline(
    spec: &Specification,
    options: &Options,
    context: &Context,
    budget: &Budget,
    solution_states: &mut Option<u64>,
) -> Result<(Verdict, Option<Controller>), Error> {
    budget.check()?;
    let victory = solve(Problem::new(spec), context, budget)?;
    *solution_states = Some(victory.parts.iter().map(|(_, plan)| plan.states).sum());
    let controller = options
        .controller
        .then(|| {
            build(
                spec,
                &victory,
                options.effort,
                budget.spent(),
                context,
                budget,
            )
        })
        .transpose()?;
    if let Some(controller) = controller.as_ref().filter(|_| options.verify) {
        let _timer = context.counters.time(Phase::Verify);
        match verify(controller, budget)? {
            Some(Fault::ReadsAhead(signal)) => {
                return Err(Error::Verification(format!(
                    "`{}` reads ahead",
                    spec.signals.names[signal]
                )));
            }
            Some(Fault::Loses(run)) => {
                return Err(Error::Verification(format!(
                    "it loses a run of {} steps",
                    run.word.letters.len()
                )));
            }
            None => {}
        }
    }
    Ok((Verdict::won_by(victory.winner), controller))
}
