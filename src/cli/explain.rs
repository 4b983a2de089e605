//! `otf-synth explain`

use super::arguments::Explain;
use super::exit::{Failure, Status};
use super::solve::unknown_as;
use super::watch::Watch;
use super::{json, output};
use crate::explain;

pub fn run(arguments: &Explain) -> Result<Status, Failure> {
    let Explain { task, report } = arguments;
    let work = |watch: &Watch| {
        let explanation = explain(&task.input.read()?, &watch.options())?;
        watch.finish();
        output::print(match report.json {
            true => format!("{}\n", json::explanation(&explanation)),
            false => format!("{}\n\n{explanation}", explanation.verdict),
        })?;
        Ok(explanation.verdict.into())
    };
    let report = *report;
    Watch::over(
        &task.search,
        move |limit, _| unknown_as(report, limit),
        work,
    )
}
