//! From a specification to its verdict and its circuit.

use std::fmt::{self, Display, Formatter};

use super::options::Options;
use crate::arm::{Context, Decider, Phase};
use crate::budget::Budget;
use crate::controller::{Controller, Fault, build, verify};
use crate::error::{Error, Limit};
use crate::preprocess::Problem;
use crate::solve::{Statistics, solve};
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
    decision.states = victory.states();
    decision.decider = Some(victory.decider);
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
