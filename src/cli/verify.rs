//! `otf-synth verify`

use std::io::Read;
use std::path::Path;

use super::arguments::{Input, Verify};
use super::embedding::verify_and_check;
use super::exit::{Failure, Status, note, warn};
use super::solve::unknown_as;
use super::watch::Watch;
use super::{json, output};
use crate::spec::unreadable;
use crate::{Controller, InputError, Options, Specification};

pub fn read_circuit(path: &Path, spec: &Specification) -> Result<Controller, InputError> {
    let is_piped = path == Path::new("-");
    let name = if is_piped {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    };
    let read = if is_piped {
        std::io::stdin().lock().bytes().collect()
    } else {
        std::fs::read(path)
    };
    let bytes = read.map_err(|error| unreadable(&name, &error))?;
    let controller = Controller::from_aiger(spec, &name, &bytes)?;
    controller.warnings().iter().for_each(warn);
    Ok(controller)
}

pub fn run(arguments: &Verify) -> Result<Status, Failure> {
    let (input, path) = arguments
        .input
        .beside(arguments.circuit.as_deref(), "a circuit")?;
    let report = arguments.report;
    Watch::over(
        &arguments.search,
        move |limit, _| unknown_as(report, limit),
        |watch| check(&input, path, arguments, watch),
    )
}

fn check(input: &Input, path: &Path, arguments: &Verify, watch: &Watch) -> Result<Status, Failure> {
    let spec = input.read()?;
    let controller = read_circuit(path, &spec)?;
    let options = Options {
        cooperation: arguments.cooperation.is_wanted,
        effort: arguments.effort,
        ..watch.options()
    };
    let (violation, blocked) = verify_and_check(&controller, &options)?;
    watch.finish();
    if let Some(blocked) = &blocked {
        warn(blocked);
        if let Some(evidence) = blocked.evidence() {
            note(evidence.trim_end());
        }
    }
    output::print(match &violation {
        _ if arguments.report.json => {
            format!(
                "{}\n",
                json::verification(violation.as_ref(), blocked.as_ref())
            )
        }
        Some(violation) => format!("VIOLATED\n{violation}"),
        None => {
            let what = controller.kind();
            let latches = controller.latches();
            let gates = controller.gates();
            format!("VERIFIED\nThe {what} wins every run; latches: {latches}, gates: {gates}.\n")
        }
    })?;
    Ok(violation.map_or(Status::Success, |_| Status::Refuted))
}
