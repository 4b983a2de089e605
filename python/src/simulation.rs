//! Runs of controllers and of monitors.

use std::sync::Arc;

use otf_synth::{Controller, Monitor, Variable};
use pyo3::prelude::*;

use crate::errors::of_work;
use crate::values::{all_from_python, all_to_python, are_signals, names};

enum Circuit {
    Controller(Arc<Controller>),
    Monitor(Arc<Monitor>),
}

type Borrowing<'a> = otf_synth::Simulation<'a>;

self_cell::self_cell!(
    struct Running {
        owner: Circuit,
        #[covariant]
        dependent: Borrowing,
    }
);

#[pyclass(module = "otf_synth._native")]
pub struct Simulation {
    running: Running,
    read: Vec<Variable>,
    driven: Vec<String>,
}

fn start(circuit: &Circuit) -> Borrowing<'_> {
    match circuit {
        Circuit::Controller(controller) => controller.simulate(),
        Circuit::Monitor(monitor) => monitor.simulate(),
    }
}

impl Simulation {
    pub fn of_controller(controller: Arc<Controller>) -> Simulation {
        Simulation {
            read: controller.read_variables(),
            driven: names(&controller.driven_variables()),
            running: Running::new(Circuit::Controller(controller), start),
        }
    }

    pub fn of_monitor(monitor: Arc<Monitor>) -> Simulation {
        Simulation {
            read: monitor.read_variables().to_vec(),
            driven: monitor
                .flags()
                .iter()
                .map(|flag| flag.name.clone())
                .collect(),
            running: Running::new(Circuit::Monitor(monitor), start),
        }
    }
}

#[pymethods]
impl Simulation {
    fn reads(&self) -> Vec<String> {
        names(&self.read)
    }

    /// The variables that it reads, and that are one signal.
    fn booleans(&self) -> Vec<String> {
        let mut variables = self.read.clone();
        variables.retain(|variable| are_signals(std::slice::from_ref(variable)));
        names(&variables)
    }

    fn drives(&self) -> Vec<String> {
        self.driven.clone()
    }

    fn step<'py>(
        &mut self,
        py: Python<'py>,
        objects: Vec<Bound<PyAny>>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let values = all_from_python(&objects, &self.read)?;
        let driven = self
            .running
            .with_dependent_mut(|_, simulation| simulation.step_values(&values));
        all_to_python(py, &driven.map_err(of_work)?)
    }
}
