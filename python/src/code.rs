//! Circuits in their file formats, and writing those as the command line does.

use std::path::PathBuf;

use otf_synth::cli::embedding::{name_in_code, save_file};
use otf_synth::{Error, Format, Handle};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::of_work;
use crate::options::named;
use crate::waiting::wait_for;

/// The contents of a file, and whether they are text.
pub type Code = (Vec<u8>, bool);

/// The name of a format, and the file that it is for. Without the first, the file's ending names it.
#[derive(FromPyObject)]
pub struct Wanted(Option<String>, Option<PathBuf>);

impl Wanted {
    /// Runs an export, which gets the format, the name for the code if there is one, and what cancels it.
    pub fn export(
        self,
        py: Python,
        name: Option<String>,
        export: impl FnOnce(Format, Option<&str>, &Handle) -> Result<Vec<u8>, Error> + Send + 'static,
    ) -> PyResult<Code> {
        let Wanted(word, path) = self;
        let path = path.unwrap_or_default();
        let format = match word {
            Some(word) => named("format", &word)?,
            None => Format::of_path(&path).ok_or_else(|| {
                PyValueError::new_err(format!("the ending of {path:?} names no format: give one"))
            })?,
        };
        let name = name.or_else(|| name_in_code(&path, format));
        let handle = Handle::new();
        let own = handle.clone();
        let bytes = wait_for(py, &handle, move || export(format, name.as_deref(), &own))?;
        Ok((bytes.map_err(of_work)?, format != Format::Aig))
    }
}

#[pyfunction]
pub fn save(py: Python, path: PathBuf, bytes: Vec<u8>) -> PyResult<()> {
    Ok(wait_for(py, &Handle::new(), move || {
        save_file(&path, &bytes)
    })??)
}
