//! `otf-synth check`

use std::path::Path;

use super::arguments::{Check, Input};
use super::exit::{Failure, Status};
use super::solve::unknown_as;
use super::watch::Watch;
use super::{json, output};
use crate::{CheckError, InputError, Trace, check};

pub fn run(arguments: &Check) -> Result<Status, Failure> {
    let (input, path) = arguments
        .input
        .beside(arguments.trace.as_deref(), "a trace")?;
    let report = arguments.report;
    Watch::over(
        &arguments.search,
        move |limit, _| unknown_as(report, limit),
        |watch| judge(&input, path, arguments, watch),
    )
}

pub fn open_trace(path: &Path) -> Result<Trace<'static>, InputError> {
    match path == Path::new("-") {
        true => Ok(Trace::new("<stdin>", std::io::stdin())),
        false => Trace::open(path),
    }
}

fn judge(input: &Input, path: &Path, arguments: &Check, watch: &Watch) -> Result<Status, Failure> {
    let spec = input.read()?;
    let mut trace = open_trace(path)?;
    if let Some(wire) = &arguments.clock {
        trace = trace.clock(wire);
    }
    if let Some(wire) = &arguments.reset {
        trace = trace.reset(wire);
    }
    let judgement = check(&spec, trace, &watch.options()).map_err(|error| match error {
        CheckError::Trace(error) => Failure::from(error),
        CheckError::Work(error) => Failure::from(error),
    })?;
    watch.finish();
    output::print(match arguments.report.json {
        true => format!("{}\n", json::judgement(&judgement)),
        false => format!("{}\n{judgement}", judgement.verdict()),
    })?;
    Ok(match judgement.is_violated() {
        true => Status::Refuted,
        false => Status::Success,
    })
}
