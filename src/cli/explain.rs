//! `otf-synth explain`

use super::arguments::Task;
use super::exit::{Failure, Status};
use super::output;
use super::solve::unknown;
use super::watch::Watch;
use crate::explain;

pub fn run(arguments: &Task) -> Result<Status, Failure> {
    let work = |watch: &Watch| {
        let explanation = explain(&arguments.input.read()?, &watch.options())?;
        watch.finish();
        output::print(format!("{}\n\n{explanation}", explanation.verdict))?;
        Ok(explanation.verdict.into())
    };
    Watch::over(&arguments.search, |limit, _| unknown(limit), work)
}
