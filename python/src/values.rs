//! Values and types, as Python has them.

use otf_synth::{Type, Value, Variable};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyString};

/// No array has more dimensions, and a list may contain itself.
const MOST_DEPTH: usize = 16;

pub fn all_to_python<'py>(py: Python<'py>, values: &[Value]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    values.iter().map(|value| to_python(py, value)).collect()
}

fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Boolean(truth) => truth.into_bound_py_any(py),
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::List(values) => all_to_python(py, values)?.into_bound_py_any(py),
        Value::Name(name) => name.into_bound_py_any(py),
        other => other.to_string().into_bound_py_any(py),
    }
}

/// An object of another kind becomes a name, which the error about it then shows.
pub fn all_from_python(objects: &[Bound<PyAny>], variables: &[Variable]) -> PyResult<Vec<Value>> {
    let value =
        |(object, variable): (_, &Variable)| nested(object, variable.element_type(), MOST_DEPTH);
    objects.iter().zip(variables).map(value).collect()
}

fn nested(object: &Bound<PyAny>, element_type: &Type, depth: usize) -> PyResult<Value> {
    if object.is_instance_of::<PyString>() {
        return Ok(Value::Name(object.extract()?));
    } else if depth > 0 && !object.is_instance_of::<PyInt>() && object.len().is_ok() {
        let elements = object
            .try_iter()?
            .map(|element| nested(&element?, element_type, depth - 1));
        return Ok(Value::List(elements.collect::<PyResult<_>>()?));
    }
    for truth in [false, true] {
        if *element_type == Type::Boolean && object.eq(truth)? {
            return Ok(Value::Boolean(truth));
        }
    }
    match object.extract() {
        Ok(number) => Ok(Value::Integer(number)),
        Err(_) => Ok(Value::Name(object.repr()?.extract()?)),
    }
}

/// Whether each is one signal, as all are in plain LTL and in TLSF.
pub fn are_signals(variables: &[Variable]) -> bool {
    variables
        .iter()
        .all(|variable| *variable.element_type() == Type::Boolean && variable.sizes().is_empty())
}

pub fn names(variables: &[Variable]) -> Vec<String> {
    variables
        .iter()
        .map(|variable| variable.name().to_owned())
        .collect()
}

/// A variable's name, its range or the names of its values unless it is Boolean, and its sizes.
pub type Described = (
    String,
    Option<(i128, i128)>,
    Option<Vec<String>>,
    Vec<usize>,
);

pub fn described(variable: &Variable) -> Described {
    let (range, names) = match variable.element_type() {
        Type::Integer(range) => (Some((*range.start(), *range.end())), None),
        Type::Enumeration(names) => (None, Some(names.to_vec())),
        _ => (None, None),
    };
    (
        variable.name().to_owned(),
        range,
        names,
        variable.sizes().to_vec(),
    )
}
