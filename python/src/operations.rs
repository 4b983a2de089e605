//! The operations of the library. Results that are plain data cross over as JSON.

use std::sync::Arc;

use otf_synth::cli::embedding::{statistics_json, verify_and_check};
use otf_synth::cli::json::limit_name;
use otf_synth::{Error, Limit, Options, Statistics, Verdict};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::controller::Controller;
use crate::errors::of_work;
use crate::findings;
use crate::options::{named, options};
use crate::specification::Specification;
use crate::waiting::wait_for;

/// Runs an operation on something shared, under the options in some keywords.
pub fn run<S: Send + Sync + 'static, T: Send + 'static>(
    subject: &Arc<S>,
    keywords: &Bound<PyDict>,
    operation: impl FnOnce(&S, &Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (options, handle) = options(keywords)?;
    let subject = subject.clone();
    wait_for(keywords.py(), &handle, move || {
        operation(&subject, &options)
    })?
    .map_err(of_work)
}

#[pyfunction]
pub fn synthesise(
    spec: &Specification,
    keywords: &Bound<PyDict>,
) -> PyResult<(String, Option<Controller>)> {
    let outcome = run(&spec.0, keywords, otf_synth::synthesise)?;
    let (realizable, limit) = match outcome.verdict {
        Verdict::Unknown(limit) => (None, Some(limit_name(limit))),
        verdict => (Some(verdict == Verdict::Realizable), None),
    };
    let blocking = outcome
        .blocking
        .map(|found| findings::blocking(&found, spec.is_boolean()));
    let statistics = statistics_json(outcome.verdict, &outcome.statistics);
    let facts = json!({"realizable": realizable, "limit": limit, "statistics": statistics, "blocking": blocking});
    Ok((
        facts.to_string(),
        outcome
            .controller
            .map(|it| Controller(Arc::new(it), spec.1.clone())),
    ))
}

/// The statistics of a run that a limit stopped before its work.
#[pyfunction]
pub fn empty_statistics() -> String {
    statistics_json(Verdict::Unknown(Limit::Memory), &Statistics::default()).to_string()
}

/// The states of the whole game, and whether those are all.
#[pyfunction]
pub fn full_size(spec: &Specification, keywords: &Bound<PyDict>) -> PyResult<(u64, bool)> {
    let size = run(&spec.0, keywords, otf_synth::full_size)?;
    Ok((size.states, size.complete))
}

#[pyfunction]
pub fn explain(spec: &Specification, keywords: &Bound<PyDict>) -> PyResult<String> {
    let found = run(&spec.0, keywords, otf_synth::explain)?;
    Ok(findings::explanation(&found, spec.is_boolean()).to_string())
}

#[pyfunction]
pub fn verify(controller: &Controller, keywords: &Bound<PyDict>) -> PyResult<String> {
    let (violation, blocking) = run(&controller.0, keywords, verify_and_check)?;
    let found = findings::verification(
        violation.as_ref(),
        blocking.as_ref(),
        controller.is_boolean(),
    );
    Ok(found.to_string())
}

#[pyfunction]
pub fn convert(spec: &Specification, to: &str, keywords: &Bound<PyDict>) -> PyResult<String> {
    let target = named("to", to)?;
    run(&spec.0, keywords, move |spec, options| {
        otf_synth::convert(spec, target, options)
    })
}
