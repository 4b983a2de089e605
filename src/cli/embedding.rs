//! What the Python package shares with the command line.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use std::time::Instant;

use super::destination::Files;
use super::{memory, output};
use crate::budget::resident_memory;
use crate::spec::{Dialect, Entry};
use crate::{Blocking, Controller, Error, Format, Handle, Options, Violation, blocking, verify};

pub use super::memory::parse as parse_memory;
pub use super::output::name_in_code;
pub use super::pickles::{
    restore_controller, restore_specification, self_contained, store_controller,
    store_specification,
};
pub use super::report::statistics_json;

/// The command that starts this program, where that is not the running executable.
pub(super) static PROGRAM: OnceLock<Vec<OsString>> = OnceLock::new();

pub(super) fn this_program() -> std::io::Result<Command> {
    let Some([program, arguments @ ..]) = PROGRAM.get().map(Vec::as_slice) else {
        return Ok(Command::new(std::env::current_exe()?));
    };
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}

/// The limit on the process's memory for work that may take so much more, or else most of what there is.
pub fn memory_limit(more: Option<u64>) -> Option<u64> {
    let asked = more.map(|bytes| resident_memory().saturating_add(bytes));
    asked.or_else(memory::default_limit)
}

/// Writes a file as `-O` does.
pub fn save_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let in_words = |cause: io::Error| {
        io::Error::new(
            cause.kind(),
            format!("cannot write {}: {cause}", path.display()),
        )
    };
    Files::default().admit(path).map_err(in_words)?;
    output::save(path, bytes).map_err(|failure| io::Error::other(failure.message))
}

/// [`Controller::export`], with a name if there is one. A handle can cancel it.
pub fn export(
    controller: &Controller,
    format: Format,
    name: Option<&str>,
    handle: &Handle,
) -> Result<Vec<u8>, Error> {
    let name = name.unwrap_or(controller.kind());
    controller.written(format, Dialect::Own, name, &handle.budget())
}

/// The entries of a list with commas.
pub fn split_list(list: &str) -> Vec<String> {
    Entry::split(list)
        .iter()
        .map(|entry| entry.text().to_owned())
        .collect()
}

/// What is wrong with a circuit. A correct one is also checked for blocking, if the options ask for cooperation.
pub fn verify_and_check(
    controller: &Controller,
    options: &Options,
) -> Result<(Option<Violation>, Option<Blocking>), Error> {
    let started = Instant::now();
    let violation = verify(controller, options)?;
    if violation.is_some() || !options.cooperation {
        return Ok((violation, None));
    }
    let remaining = Options {
        timeout: options
            .timeout
            .map(|time| time.saturating_sub(started.elapsed())),
        ..options.clone()
    };
    Ok((None, blocking(controller, &remaining)?))
}
