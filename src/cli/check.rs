//! `otf-synth verify`

use std::io::Read;
use std::path::Path;

use super::arguments::{Input, Verify};
use super::exit::{Failure, Status};
use super::solve::unknown;
use super::watch::Watch;
use super::{output, table};
use crate::budget::Limited;
use crate::circuit::read_aiger;
use crate::spec::{DONE, unreadable};
use crate::synthesis::{broken, verify};
use crate::verify::Fault;
use crate::{Controller, InputError, Specification};

pub fn read_circuit(path: &Path, spec: &Specification) -> Result<Controller, InputError> {
    let mut bytes = Vec::new();
    let (name, read) = if path == Path::new("-") {
        (
            "<stdin>".to_owned(),
            std::io::stdin().read_to_end(&mut bytes),
        )
    } else {
        let file = std::fs::File::open(path);
        (
            path.display().to_string(),
            file.and_then(|mut file| file.read_to_end(&mut bytes)),
        )
    };
    read.map_err(|error| unreadable(&name, &error))?;
    read_aiger(&name, &bytes, spec)
}

pub fn run(arguments: &Verify) -> Result<Status, Failure> {
    let (input, path) = match (&arguments.circuit, &arguments.input.spec) {
        (Some(circuit), _) => (arguments.input.clone(), circuit),
        (None, Some(circuit)) if arguments.input.is_given_by_option() => (
            Input {
                spec: None,
                ..arguments.input.clone()
            },
            circuit,
        ),
        _ => return Err(Failure::usage("give a specification and a circuit")),
    };
    Watch::over(
        &arguments.search,
        |limit, _| unknown(limit),
        |watch| check(&input, path, watch),
    )
}

fn check(input: &Input, path: &Path, watch: &Watch) -> Result<Status, Failure> {
    let spec = input.read()?;
    let controller = read_circuit(path, &spec)?;
    let checked: Limited<_> = watch.options().run(spec.levels(), |context, budget| {
        Ok(verify(&controller, context, budget)?.map(|fault| describe(&fault, &controller)))
    })?;
    watch.finish();
    let (what, latches, gates) = (
        if controller.is_counter_strategy() {
            "counter-strategy"
        } else {
            "controller"
        },
        controller.latches(),
        controller.gates(),
    );
    match checked {
        Err(stop) => Ok(unknown(stop.into())),
        Ok(None) => output::print(format!(
            "VERIFIED\nThe {what} wins every run; latches: {latches}, gates: {gates}.\n"
        ))
        .map(|()| Status::Success),
        Ok(Some(fault)) => output::print(format!("VIOLATED\n{fault}")).map(|()| Status::Refuted),
    }
}

fn describe(fault: &Fault, controller: &Controller) -> String {
    let mut spec = controller.spec.clone();
    match fault {
        Fault::ReadsAhead(signal) => {
            format!(
                "`{}` depends on what the other side does in the same step, but is set before it.\n",
                spec.signals.names[*signal]
            )
        }
        Fault::Loses(run) if controller.is_counter_strategy() => {
            format!(
                "This run of the counter-strategy satisfies the specification:\n\n{}",
                table::run(run, &spec)
            )
        }
        Fault::Loses(run) if spec.is_finite() && !run.ends => {
            format!(
                "In this run of the controller `{DONE}` never rises:\n\n{}",
                table::run(run, &spec)
            )
        }
        Fault::Loses(run) => {
            let mut guarantees = spec.clauses();
            let shown = |clause: &crate::spec::Clause| {
                spec.formulas
                    .signals(clause.formula)
                    .iter()
                    .all(|signal| run.signals.contains(signal))
            };
            guarantees.retain(|clause| !clause.is_assumption() && shown(clause));
            let broken = broken(&mut spec.formulas, &guarantees, &run.word);
            let what = if broken.is_empty() {
                String::new()
            } else {
                format!("\nIt breaks:\n{}", table::broken(&broken, &mut spec))
            };
            format!(
                "This run of the controller violates the specification:\n\n{}{what}",
                table::run(run, &spec)
            )
        }
    }
}
