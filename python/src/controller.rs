//! Circuits, and their runs.

use std::path::PathBuf;
use std::sync::Arc;

use otf_synth::{Format, Handle, Variable};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{of_input, of_work};
use crate::options::named;
use crate::specification::Specification;
use crate::values::{are_signals, from_python, names, to_python};
use crate::waiting::wait_for;

#[pyclass(frozen, module = "otf_synth._native")]
pub struct Controller(pub Arc<otf_synth::Controller>);

/// A format by its name, or by the ending of a file.
#[derive(FromPyObject)]
enum Wanted {
    Name(String),
    File(PathBuf),
}

#[pymethods]
impl Controller {
    /// Reads an AIGER file.
    #[new]
    fn new(py: Python, spec: &Specification, name: String, bytes: Vec<u8>) -> PyResult<Controller> {
        let spec = spec.0.clone();
        let read = move || otf_synth::Controller::from_aiger(&spec, &name, &bytes);
        let controller = wait_for(py, &Handle::new(), read)?.map_err(of_input)?;
        Ok(Controller(Arc::new(controller)))
    }

    fn reads(&self) -> Vec<String> {
        names(&self.0.read_variables())
    }

    fn drives(&self) -> Vec<String> {
        names(&self.0.driven_variables())
    }

    pub fn is_boolean(&self) -> bool {
        are_signals(&[self.0.read_variables(), self.0.driven_variables()].concat())
    }

    /// The variables that it reads, and that are one signal.
    fn booleans(&self) -> Vec<String> {
        let mut variables = self.0.read_variables();
        variables.retain(|variable| are_signals(std::slice::from_ref(variable)));
        names(&variables)
    }

    fn latches(&self) -> usize {
        self.0.latches()
    }

    fn gates(&self) -> usize {
        self.0.gates()
    }

    fn is_counter_strategy(&self) -> bool {
        self.0.is_counter_strategy()
    }

    /// The contents of a file, and whether they are text.
    fn export(
        &self,
        py: Python,
        wanted: Wanted,
        name: Option<String>,
        stem: Option<String>,
    ) -> PyResult<(Vec<u8>, bool)> {
        let format = match wanted {
            Wanted::Name(word) => named("format", &word)?,
            Wanted::File(path) => Format::of_path(&path).ok_or_else(|| {
                PyValueError::new_err(format!("the ending of {path:?} names no format: give one"))
            })?,
        };
        // The name of a file counts only for C, as on the command line.
        let name = name.or(stem.filter(|_| format != Format::Verilog));
        let controller = self.0.clone();
        let export = move || match name {
            Some(name) => controller.export_named(format, &name),
            None => controller.export(format),
        };
        let bytes = wait_for(py, &Handle::new(), export)?.map_err(of_work)?;
        Ok((bytes, format != Format::Aig))
    }

    fn simulate(&self) -> Simulation {
        Simulation {
            running: Running::new(self.0.clone(), |controller| controller.simulate()),
            read: self.0.read_variables(),
        }
    }
}

type Borrowing<'a> = otf_synth::Simulation<'a>;

self_cell::self_cell!(
    struct Running {
        owner: Arc<otf_synth::Controller>,
        #[covariant]
        dependent: Borrowing,
    }
);

#[pyclass(module = "otf_synth._native")]
pub struct Simulation {
    running: Running,
    read: Vec<Variable>,
}

#[pymethods]
impl Simulation {
    fn step<'py>(
        &mut self,
        py: Python<'py>,
        objects: Vec<Bound<PyAny>>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let values = objects
            .iter()
            .zip(&self.read)
            .map(|(object, variable)| from_python(object, variable));
        let values = values.collect::<PyResult<Vec<_>>>()?;
        let driven = self
            .running
            .with_dependent_mut(|_, simulation| simulation.step_values(&values));
        driven
            .map_err(of_work)?
            .iter()
            .map(|value| to_python(py, value))
            .collect()
    }
}
