//! The library's errors as the exceptions of `otf_synth.errors`.

use otf_synth::cli::json::limit_name;
use otf_synth::{Error, Limit, Warning};
use pyo3::prelude::*;

pyo3::import_exception!(otf_synth.errors, GuideError);
pyo3::import_exception!(otf_synth.errors, InputError);
pyo3::import_exception!(otf_synth.errors, InternalError);
pyo3::import_exception!(otf_synth.errors, LimitError);
pyo3::import_exception!(otf_synth.errors, SignalError);
pyo3::import_exception!(otf_synth.errors, TooLargeError);
pyo3::import_exception!(otf_synth.errors, UnsupportedError);

pub fn of_work(error: Error) -> PyErr {
    match error {
        Error::Limit(limit) => LimitError::new_err((error.to_string(), limit_name(limit))),
        Error::TooLarge => {
            TooLargeError::new_err(format!("{error}: \"aag\" gives the machine as a circuit"))
        }
        Error::Value {
            variable, cause, ..
        } => SignalError::new_err((cause, variable)),
        Error::Unsupported(cause) => UnsupportedError::new_err(cause),
        Error::Guide(_) => GuideError::new_err(error.to_string()),
        _ => InternalError::new_err(error.to_string()),
    }
}

pub fn of_input(error: otf_synth::InputError) -> PyErr {
    if error.is_out_of_memory() {
        return of_work(Limit::Memory.into());
    }
    let origin = error.origin().to_owned();
    let cause = error.cause().to_owned();
    InputError::new_err((error.to_string(), origin, error.position(), cause))
}

/// The message, the origin, the line and column, and the cause.
pub type Remark = (String, String, Option<(usize, usize)>, String);

pub fn remark(warning: &Warning) -> Remark {
    let origin = warning.origin().to_owned();
    let cause = warning.cause().to_owned();
    (warning.to_string(), origin, warning.position(), cause)
}
