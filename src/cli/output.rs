//! Writing to standard output and to files.

use std::io::{ErrorKind, Write};
use std::path::Path;

use super::exit::Failure;

/// Prints bytes, and tells whether anyone is still reading. A closed pipe is no error.
pub fn offer(bytes: &[u8]) -> Result<bool, Failure> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        result => result
            .map(|()| true)
            .map_err(Failure::writing("to standard output")),
    }
}

pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    offer(bytes.as_ref()).map(drop)
}

fn folder(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Refuses, before the work starts, a file that cannot be made or that is one of the inputs.
pub fn check_target<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Failure> {
    let same =
        |input: &Path| path.is_file() && input.canonicalize().ok() == path.canonicalize().ok();
    let cause = match () {
        () if path.is_dir() => "it is a folder",
        () if !folder(path).is_dir() => "its folder does not exist",
        () if inputs.into_iter().any(same) => "it is an input of this run",
        () => return Ok(()),
    };
    Err(Failure::writing(path.display())(cause))
}

/// Replaces a file as a whole or not at all. `-` is standard output.
pub fn save(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    if path == Path::new("-") {
        return print(bytes);
    }
    let write = || match path.metadata() {
        // A device or a pipe cannot be replaced.
        Ok(metadata) if !metadata.is_file() || path.starts_with("/dev") => {
            std::fs::OpenOptions::new()
                .append(true)
                .open(path)?
                .write_all(bytes.as_ref())
        }
        existing => {
            let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            let mut file = tempfile::Builder::new()
                .make_in(folder(&path), |path| std::fs::File::create_new(path))?;
            file.write_all(bytes.as_ref())?;
            existing
                .into_iter()
                .try_for_each(|metadata| file.as_file().set_permissions(metadata.permissions()))?;
            file.persist(&path).map(drop).map_err(|error| error.error)
        }
    };
    write().map_err(Failure::writing(path.display()))
}
