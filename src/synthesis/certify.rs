//! Model-checking a circuit, be it ours or anyone's.

use super::findings::Violation;
use super::options::Options;
use super::remainder::{levels_with, wins_beside};
use crate::assemble::with_helpers_driven;
use crate::budget::{Budget, Limited};
use crate::circuit::Controller;
use crate::engine::{Activity, Context};
use crate::error::Error;
use crate::verify::{Checker, Fault};

/// Model-checks a circuit against its specification, and gives what is wrong with it, if anything is.
///
/// ```
/// use otf_synth::{Controller, Options, Specification, verify};
///
/// let spec = Specification::from_ltl("G(a -> x)", &["a"], &["x"])?;
/// let never = Controller::from_aiger(&spec, "never.aag", b"aag 1 1 0 1 0\n2\n0\ni0 a\no0 x\n")?;
/// let violation = verify(&never, &Options::default())?.expect("x stays low");
/// assert_eq!(violation.broken[0].clause.text, "G(a -> x)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify(controller: &Controller, options: &Options) -> Result<Option<Violation>, Error> {
    let controller = controller.with_helpers.as_deref().unwrap_or(controller);
    let checked = match controller.spec.signals.hides_helpers() {
        true => options.run(levels_with(controller), |context, budget| {
            violation_whatever_helpers(controller, context, budget)
        }),
        false => options.run(controller.spec.levels(), |context, budget| {
            violation(controller, context, budget)
        }),
    };
    Ok(checked??)
}

fn violation(
    controller: &Controller,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Violation>> {
    let Some(found) = fault(controller, context, budget)? else {
        return Ok(None);
    };
    let import = controller.import.as_ref();
    if let Some(aig) = import.and_then(|import| import.other_reading.clone()) {
        let other = Controller {
            aig,
            ..controller.clone()
        };
        if fault(&other, context, budget)?.is_none() {
            return Ok(None);
        }
    }
    Ok(Some(Violation::new(&found, controller)))
}

/// A controller that does not drive the helpers is right if they can be driven so that it wins.
fn violation_whatever_helpers(
    shown: &Controller,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Violation>> {
    let completed = with_helpers_driven(shown, context.tuning, budget)?;
    let Some(violation) = violation(&completed.controller, context, budget)? else {
        return Ok(None);
    };
    let may_do_better = !completed.is_only_way && violation.run.is_some();
    if may_do_better && wins_beside(shown, &completed.controller.spec, context, budget)? {
        return Ok(None);
    }
    Ok(Some(violation))
}

/// Other threads can watch its progress.
fn fault(controller: &Controller, context: &Context, budget: &Budget) -> Limited<Option<Fault>> {
    let _timer = context.counters.time(Activity::Verify);
    let checker = Checker {
        controller,
        tuning: context.tuning,
        threads: context.settings.threads,
        progress: &context.counters.check,
    };
    checker.verify(budget)
}

/// A fault in a circuit of our own is an error.
pub(super) fn certify(
    controller: &Controller,
    context: &Context,
    budget: &Budget,
) -> Result<(), Error> {
    let fault = match fault(controller, context, budget)? {
        None => return Ok(()),
        Some(Fault::ReadsAhead(signal)) => {
            format!("`{}` reads ahead", controller.spec.signals.names[signal])
        }
        Some(Fault::Loses(run)) => format!("it loses a run of {} steps", run.word.letters.len()),
    };
    Err(Error::Verification(fault))
}
