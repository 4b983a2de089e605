//! Shields, monitors and the check of a trace.

use std::io::Cursor;
use std::path::PathBuf;
use std::sync::Arc;

use otf_synth::cli::json;
use otf_synth::{CheckError, Handle, Trace, Value};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::code::{Code, Wanted};
use crate::errors::{of_input, of_work};
use crate::findings;
use crate::operations::run;
use crate::simulation::Simulation;
use crate::specification::Specification;
use crate::values::{all_from_python, all_to_python, names};

#[pyclass(module = "otf_synth._native")]
pub struct Shield(otf_synth::Shield);

#[pyfunction]
pub fn shield(spec: &Specification, keywords: &Bound<PyDict>) -> PyResult<Option<Shield>> {
    Ok(run(&spec.0, keywords, otf_synth::shield)?.map(Shield))
}

type Objects<'py> = Vec<Bound<'py, PyAny>>;

#[pymethods]
impl Shield {
    fn inputs(&self) -> Vec<String> {
        names(self.0.input_variables())
    }

    fn outputs(&self) -> Vec<String> {
        names(self.0.output_variables())
    }

    fn liveness(&self) -> String {
        json::clauses(self.0.liveness()).to_string()
    }

    fn assumption_broken(&self) -> bool {
        self.0.assumption_broken()
    }

    fn trace_ended(&self) -> bool {
        self.0.trace_ended()
    }

    fn copy(&self) -> Shield {
        Shield(self.0.clone())
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn allows(&self, inputs: Objects, outputs: Objects) -> PyResult<bool> {
        let inputs = all_from_python(&inputs, self.0.input_variables())?;
        let outputs = all_from_python(&outputs, self.0.output_variables())?;
        self.0.allows(&inputs, &outputs).map_err(of_work)
    }

    fn allowed(&self, inputs: Objects) -> PyResult<Allowed> {
        let inputs = all_from_python(&inputs, self.0.input_variables())?;
        Ok(Allowed(Box::new(self.0.allowed(&inputs).map_err(of_work)?)))
    }

    fn step<'py>(
        &mut self,
        py: Python<'py>,
        inputs: Objects,
        outputs: Objects,
    ) -> PyResult<Objects<'py>> {
        let inputs = all_from_python(&inputs, self.0.input_variables())?;
        let proposed = all_from_python(&outputs, self.0.output_variables())?;
        all_to_python(py, &self.0.step(&inputs, &proposed).map_err(of_work)?)
    }

    fn export(&self, py: Python, wanted: Wanted, name: Option<String>) -> PyResult<Code> {
        let shield = self.0.clone();
        wanted.export(py, name, move |format, name, _: &Handle| {
            shield.export(format, name.unwrap_or("shield"))
        })
    }
}

#[pyclass(module = "otf_synth._native")]
pub struct Allowed(Box<dyn Iterator<Item = Vec<Value>> + Send + Sync>);

#[pymethods]
impl Allowed {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Objects<'py>>> {
        self.0
            .next()
            .map(|values| all_to_python(py, &values))
            .transpose()
    }
}

#[pyclass(frozen, module = "otf_synth._native")]
pub struct Monitor(Arc<otf_synth::Monitor>);

#[pyfunction]
pub fn monitor(spec: &Specification, keywords: &Bound<PyDict>) -> PyResult<Monitor> {
    Ok(Monitor(Arc::new(run(
        &spec.0,
        keywords,
        otf_synth::monitor,
    )?)))
}

#[pymethods]
impl Monitor {
    fn flags(&self) -> String {
        serde_json::Value::from_iter(self.0.flags().iter().map(json::flag)).to_string()
    }

    fn simulate(&self) -> Simulation {
        Simulation::of_monitor(self.0.clone())
    }

    fn export(&self, py: Python, wanted: Wanted, name: Option<String>) -> PyResult<Code> {
        let monitor = self.0.clone();
        wanted.export(py, name, move |format, name, _: &Handle| {
            monitor.export(format, name.unwrap_or("monitor"))
        })
    }
}

#[derive(FromPyObject)]
pub enum Recording {
    Contents(PyBackedBytes),
    File(PathBuf),
}

#[pyfunction]
pub fn check(
    spec: &Specification,
    recording: Recording,
    clock: Option<String>,
    reset: Option<String>,
    keywords: &Bound<PyDict>,
) -> PyResult<String> {
    let judged = run(&spec.0, keywords, move |spec, options| {
        let trace = match recording {
            Recording::Contents(bytes) => Ok(Trace::new("<trace>", Cursor::new(bytes))),
            Recording::File(path) => Trace::open(path),
        };
        let trace = trace.map(|trace| clock.iter().fold(trace, |it, wire| it.clock(wire)));
        let trace = trace.map(|trace| reset.iter().fold(trace, |it, wire| it.reset(wire)));
        Ok(trace
            .map_err(CheckError::from)
            .and_then(|it| otf_synth::check(spec, it, options)))
    })?;
    match judged {
        Ok(found) => Ok(findings::judgement(&found, spec.is_boolean()).to_string()),
        Err(CheckError::Trace(error)) => Err(of_input(error)),
        Err(CheckError::Work(error)) => Err(of_work(error)),
        Err(other) => Err(of_work(otf_synth::Error::Internal(other.to_string()))),
    }
}
