//! Reading specifications.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use otf_synth::cli::embedding::{restore_specification, self_contained, store_specification};
use otf_synth::{Handle, Language, Reader};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Remark, of_input, remark};
use crate::options::{named, names};
use crate::values::{self, Described, described};
use crate::waiting::wait_for;

#[derive(FromPyObject)]
enum Source {
    Text(String),
    Bytes(pyo3::pybacked::PyBackedBytes),
    File(PathBuf),
}

/// A specification, and the reader that has read it.
#[pyclass(frozen, module = "otf_synth._native")]
pub struct Specification(pub Arc<otf_synth::Specification>, pub Arc<Reader>);

impl Specification {
    /// Whether each variable is one signal.
    pub fn is_boolean(&self) -> bool {
        values::are_signals(&[self.0.input_variables(), self.0.output_variables()].concat())
    }
}

#[pymethods]
impl Specification {
    #[new]
    fn new(py: Python, source: Source, keywords: &Bound<PyDict>) -> PyResult<Specification> {
        let mut reader = Reader::new();
        for (key, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
            reader = with(reader, &key.extract::<String>()?, &value)?;
        }
        let read = move || {
            let reader = self_contained(reader)?;
            let spec = match source {
                Source::Text(text) => reader.read_str(&text),
                Source::Bytes(bytes) => reader.read("<bytes>", &*bytes),
                Source::File(path) => reader.read_file(path),
            };
            Ok((spec?, reader))
        };
        let (spec, reader) = wait_for(py, &Handle::new(), read)?.map_err(of_input)?;
        Ok(Specification(Arc::new(spec), Arc::new(reader)))
    }

    fn store(&self) -> PyResult<String> {
        store_specification(&self.0, &self.1).map_err(of_input)
    }

    #[staticmethod]
    fn restore(py: Python, stored: String) -> PyResult<Specification> {
        let restore = move || restore_specification(&stored);
        let (spec, reader) = wait_for(py, &Handle::new(), restore)?.map_err(of_input)?;
        Ok(Specification(Arc::new(spec), Arc::new(reader)))
    }

    fn inputs(&self) -> Vec<String> {
        values::names(&self.0.input_variables())
    }

    fn outputs(&self) -> Vec<String> {
        values::names(&self.0.output_variables())
    }

    fn variables(&self) -> Vec<Described> {
        let all = [self.0.input_variables(), self.0.output_variables()];
        all.iter().flatten().map(described).collect()
    }

    fn semantics(&self) -> String {
        format!("{:?}", self.0.semantics()).to_lowercase()
    }

    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    fn warnings(&self) -> Vec<Remark> {
        self.0.warnings().iter().map(remark).collect()
    }
}

fn with(reader: Reader, key: &str, value: &Bound<PyAny>) -> PyResult<Reader> {
    Ok(match key {
        "inputs" => reader.inputs(names(value)?),
        "outputs" => reader.outputs(names(value)?),
        "part_file" => reader.partition_file(value.extract::<PathBuf>()?),
        "semantics" => reader.semantics(named(key, &value.extract::<String>()?)?),
        "finite" if value.is_truthy()? => reader.finite(),
        "all_initial" if value.is_truthy()? => reader.all_initial(),
        "finite" | "all_initial" => reader,
        "language" => match value.extract::<String>()?.as_str() {
            "ltl" => reader.language(Language::Ltl),
            "tlsf" => reader.language(Language::Tlsf),
            "spectra" => reader.language(Language::Spectra),
            "slugs" => reader.language(Language::Slugs),
            "hoa" => reader.language(Language::Hoa),
            other => {
                return Err(PyValueError::new_err(format!(
                    "language must be ltl, tlsf, spectra, slugs or hoa, not {other:?}"
                )));
            }
        },
        "prefer" => {
            let texts = match value.extract::<String>() {
                Ok(text) => vec![text],
                Err(_) => names(value)?,
            };
            texts
                .iter()
                .fold(reader, |reader, text| reader.prefer(text))
        }
        "parameters" => {
            let parameters = value.extract::<BTreeMap<String, i64>>()?.into_iter();
            parameters.fold(reader, |reader, (name, value)| {
                reader.parameter(&name, value)
            })
        }
        _ => return Err(PyTypeError::new_err(format!("there is no option {key:?}"))),
    })
}
