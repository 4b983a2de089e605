//! Guides that are written in Python, comparisons of orders, and pictures of a run.

use std::path::PathBuf;
use std::sync::Arc;

use otf_synth::experiment::{self, Order};
use otf_synth::{Guidance, Guide, LearnedGuide, Mover, Successor, Verdict};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::errors::of_input;
use crate::operations::run;
use crate::options::named;
use crate::specification::Specification;

/// A function from the fields of a successor to its score, or else to what has gone wrong.
struct Scorer(Py<PyAny>);

impl Guide for Scorer {
    fn score(&self, next: &Successor) -> Result<f64, Box<dyn std::error::Error + Send + Sync>> {
        let monitors = next.monitors().into_iter();
        let fields = (
            next.master(),
            next.trueness(),
            Vec::from_iter(monitors.map(|it| (it.waits_for, it.trueness, it.priority))),
            next.priority(),
            match next.mover() {
                Mover::System => "system",
                Mover::Environment => "environment",
            },
            next.depth(),
            next.is_known(),
            next.is_won(),
            next.rank(),
        );
        let call = |py: Python| {
            let answer = self.0.bind(py).call1(fields).map_err(|it| it.to_string())?;
            answer.extract::<f64>().map_err(|_| answer.to_string())
        };
        Ok(Python::try_attach(call).ok_or("Python is shutting down")??)
    }
}

/// The guide of a scoring function, or of the path of a learned one.
pub fn guidance(guide: &Bound<PyAny>) -> PyResult<Guidance> {
    if guide.is_callable() {
        return Ok(Guidance::new(Scorer(guide.clone().unbind())));
    }
    let learned = LearnedGuide::read_file(guide.extract::<PathBuf>()?);
    Ok(Guidance::new(learned.map_err(of_input)?))
}

#[pyfunction]
pub fn compare(
    specs: Vec<(String, PyRef<Specification>)>,
    built_in: Vec<String>,
    guides: Vec<(String, Bound<PyAny>)>,
    keywords: &Bound<PyDict>,
) -> PyResult<String> {
    let mut orders = Vec::new();
    for word in built_in {
        orders.push(Order::built_in(named("an order", &word)?));
    }
    for (name, guide) in guides {
        orders.push(Order::guided(&name, guidance(&guide)?));
    }
    let specs = Vec::from_iter(specs.into_iter().map(|(name, spec)| (name, spec.0.clone())));
    run(&Arc::new(specs), keywords, move |specs, options| {
        let specs = Vec::from_iter(specs.iter().map(|(name, spec)| (name.as_str(), &**spec)));
        let found = experiment::compare(&specs, &orders, options)?;
        let fields = json!({"rows": found.rows, "text": found.to_string(), "html": found.html()?, "csv": found.csv()?});
        Ok(fields.to_string())
    })
}

/// Whether it is realizable, the summary, the SVG and the DOT.
#[pyfunction]
pub fn explore(
    spec: &Specification,
    keywords: &Bound<PyDict>,
) -> PyResult<(bool, String, String, String)> {
    let fragment = run(&spec.0, keywords, experiment::explore)?;
    let realizable = fragment.verdict == Verdict::Realizable;
    Ok((
        realizable,
        fragment.to_string(),
        fragment.svg(),
        fragment.dot(),
    ))
}
