//! Controllers and counter-strategies.

use std::sync::Arc;

use otf_synth::cli::embedding::{export, restore_controller, store_controller};
use otf_synth::{Handle, Reader};
use pyo3::prelude::*;

use crate::code::{Code, Wanted};
use crate::errors::{Remark, of_input, remark};
use crate::simulation::Simulation;
use crate::specification::Specification;
use crate::values::{are_signals, names};
use crate::waiting::wait_for;

/// A circuit, and the reader of its specification.
#[pyclass(frozen, module = "otf_synth._native")]
pub struct Controller(pub Arc<otf_synth::Controller>, pub Arc<Reader>);

#[pymethods]
impl Controller {
    /// Reads an AIGER file.
    #[new]
    fn new(py: Python, spec: &Specification, name: String, bytes: Vec<u8>) -> PyResult<Controller> {
        let (spec, reader) = (spec.0.clone(), spec.1.clone());
        let read = move || otf_synth::Controller::from_aiger(&spec, &name, &bytes);
        let controller = wait_for(py, &Handle::new(), read)?.map_err(of_input)?;
        Ok(Controller(Arc::new(controller), reader))
    }

    fn store(&self) -> PyResult<String> {
        store_controller(&self.0, &self.1).map_err(of_input)
    }

    #[staticmethod]
    fn restore(py: Python, stored: String) -> PyResult<Controller> {
        let restore = move || restore_controller(&stored);
        let (controller, reader) = wait_for(py, &Handle::new(), restore)?.map_err(of_input)?;
        Ok(Controller(Arc::new(controller), Arc::new(reader)))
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

    fn latches(&self) -> usize {
        self.0.latches()
    }

    fn gates(&self) -> usize {
        self.0.gates()
    }

    fn is_counter_strategy(&self) -> bool {
        self.0.is_counter_strategy()
    }

    fn export(&self, py: Python, wanted: Wanted, name: Option<String>) -> PyResult<Code> {
        let controller = self.0.clone();
        wanted.export(py, name, move |format, name, handle: &Handle| {
            export(&controller, format, name, handle)
        })
    }

    fn simulate(&self) -> Simulation {
        Simulation::of_controller(self.0.clone())
    }

    fn warnings(&self) -> Vec<Remark> {
        self.0.warnings().iter().map(remark).collect()
    }
}
