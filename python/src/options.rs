//! Keyword arguments as the library's options.

use std::time::Duration;

use clap::ValueEnum;
use otf_synth::cli::embedding::{memory_limit, parse_memory, split_list};
use otf_synth::{Engine, Handle, Options};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::research::guidance;

/// The value that the command line has this word for.
pub fn named<T: ValueEnum>(what: &str, word: &str) -> PyResult<T> {
    T::from_str(&word.to_lowercase(), false).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let words: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
        PyValueError::new_err(format!(
            "{what} must be one of {}, not {word:?}",
            words.join(", ")
        ))
    })
}

/// Names from a text with commas, or from any iterable of what has a `str`.
pub fn names(list: &Bound<PyAny>) -> PyResult<Vec<String>> {
    match list.extract::<String>() {
        Ok(text) => Ok(split_list(&text)),
        Err(_) => list
            .try_iter()?
            .map(|name| name?.str()?.extract())
            .collect(),
    }
}

/// Options with a new handle. A keyword that is `None` keeps its default.
pub fn options(keywords: &Bound<PyDict>) -> PyResult<(Options, Handle)> {
    let mut options = Options::default();
    for (key, value) in keywords {
        let key: String = key.extract()?;
        if !value.is_none() {
            set(&mut options, &key, &value)?;
        }
    }
    let order = keywords.get_item("explore")?;
    if order.is_some_and(|order| !order.is_none()) || options.guide.is_some() {
        if options.engine == Engine::Symbolic {
            return Err(PyValueError::new_err(
                "explored fractions need the explorer, not engine=\"symbolic\"",
            ));
        }
        options.engine = Engine::Explore;
    }
    let handle = Handle::new();
    options.memory = memory_limit(options.memory);
    options.handle = Some(handle.clone());
    Ok((options, handle))
}

fn set(options: &mut Options, key: &str, value: &Bound<PyAny>) -> PyResult<()> {
    let word = || value.extract::<String>();
    let invalid = |what: &str| PyValueError::new_err(format!("{key}: {what}"));
    match key {
        "controller" => options.controller = value.is_truthy()?,
        "cooperation" => options.cooperation = value.is_truthy()?,
        "verify" => options.verify = value.is_truthy()?,
        "listable" => options.listable = value.is_truthy()?,
        "effort" => options.effort = named(key, &word()?)?,
        "engine" => options.engine = named(key, &word()?)?,
        "explore" => options.exploration = named(key, &word()?)?,
        "guide" => options.guide = Some(guidance(value)?),
        "seed" => {
            options.seed = value
                .extract()
                .map_err(|_| invalid("expected a whole number from 0"))?
        }
        "threads" => {
            let threads = value.extract::<u16>().ok().filter(|&threads| threads > 0);
            options.threads = threads
                .ok_or_else(|| invalid("expected a whole number from 1"))?
                .into();
        }
        "timeout" => {
            let time = Duration::try_from_secs_f64(value.extract()?);
            options.timeout = Some(time.map_err(|_| invalid("expected a number of seconds"))?);
        }
        "memory" => {
            let text: String = value.str()?.extract()?;
            options.memory = Some(parse_memory(&text).map_err(|cause| invalid(&cause))?);
        }
        "disable" => {
            let techniques = names(value)?.into_iter().map(|name| named(key, &name));
            options.disabled = techniques.collect::<PyResult<_>>()?;
        }
        _ => return Err(PyTypeError::new_err(format!("there is no option {key:?}"))),
    }
    Ok(())
}
