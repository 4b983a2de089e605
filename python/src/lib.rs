//! The native half of the Python package. `otf_synth/_native.pyi` has its interface, and the
//! modules beside that make it pleasant.

mod code;
mod controller;
mod errors;
mod findings;
mod operations;
mod options;
mod research;
mod runtime;
mod simulation;
mod specification;
mod values;
mod waiting;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command line. `program` is the command that starts it again.
#[pyfunction]
fn main(py: Python, program: Vec<OsString>, words: Vec<OsString>) -> u8 {
    py.detach(|| otf_synth::cli::main_within(program, words))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    // A panic becomes an exception, and is not printed. The hook is this library's alone.
    std::panic::set_hook(Box::new(|_| {}));
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<specification::Specification>()?;
    module.add_class::<controller::Controller>()?;
    module.add_class::<simulation::Simulation>()?;
    module.add_class::<runtime::Shield>()?;
    module.add_class::<runtime::Allowed>()?;
    module.add_class::<runtime::Monitor>()?;
    module.add_function(wrap_pyfunction!(runtime::shield, module)?)?;
    module.add_function(wrap_pyfunction!(runtime::monitor, module)?)?;
    module.add_function(wrap_pyfunction!(runtime::check, module)?)?;
    module.add_function(wrap_pyfunction!(research::compare, module)?)?;
    module.add_function(wrap_pyfunction!(research::explore, module)?)?;
    module.add_function(wrap_pyfunction!(code::save, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(operations::synthesise, module)?)?;
    module.add_function(wrap_pyfunction!(operations::empty_statistics, module)?)?;
    module.add_function(wrap_pyfunction!(operations::full_size, module)?)?;
    module.add_function(wrap_pyfunction!(operations::explain, module)?)?;
    module.add_function(wrap_pyfunction!(operations::verify, module)?)?;
    module.add_function(wrap_pyfunction!(operations::convert, module)?)
}
