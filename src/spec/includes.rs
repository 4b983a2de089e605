//! Finding the files that a specification includes, each once.

use std::path::{Path, PathBuf};

use super::error::InputError;
use super::limits;
use super::source::{Source, Span};

pub struct Includes {
    /// The first file, with the texts of the others behind its own.
    pub whole: Source,
    /// The files that are being read, the innermost last, under their real names.
    open: Vec<PathBuf>,
    finished: Vec<PathBuf>,
}

impl Includes {
    pub fn new(source: &Source) -> Includes {
        let first = Path::new(&source.name).canonicalize().unwrap_or_default();
        Includes {
            whole: source.clone(),
            open: vec![first],
            finished: Vec::new(),
        }
    }

    /// Opens the file that a place names, and gives it with its offset. None if it has been read before.
    pub fn enter(&mut self, name: &str, span: Span) -> Result<Option<(Source, usize)>, InputError> {
        let (_, including) = self.whole.file(span);
        let path = Path::new(including).with_file_name("").join(name);
        if let Some(stored) = &mut self.whole.stored_files {
            // One that is missing was not read then, since it had been under some name.
            let place = stored.iter().position(|file| Path::new(&file.name) == path);
            let Some(file) = place.map(|at| stored.remove(at)) else {
                return Ok(None);
            };
            return Ok(Some(self.open(path, file)));
        }
        let refusal = |cause: String| self.whole.error(span, cause);
        let real = path
            .canonicalize()
            .map_err(|error| refusal(format!("`{}` cannot be read: {error}", path.display())))?;
        if self.open.contains(&real) {
            return Err(refusal(format!(
                "`{name}` includes itself, by way of this file"
            )));
        } else if self.finished.contains(&real) {
            return Ok(None);
        } else if !real.is_file() {
            return Err(refusal(format!("`{}` is no regular file", path.display())));
        } else if self.open.len() > limits::INCLUDE_DEPTH {
            return Err(refusal(format!(
                "includes nest deeper than the limit of {}",
                limits::INCLUDE_DEPTH
            )));
        }
        let file = Source::open(&path)?;
        if self.whole.text.len() + file.text.len() > limits::BYTES {
            return Err(refusal(format!(
                "the files together are larger than the limit of {} MiB",
                limits::MEBIBYTES
            )));
        }
        Ok(Some(self.open(real, file)))
    }

    fn open(&mut self, path: PathBuf, file: Source) -> (Source, usize) {
        self.open.push(path);
        let offset = self.whole.append(&file);
        (file, offset)
    }

    /// Notes that the innermost file has been read.
    pub fn leave(&mut self) {
        self.finished.extend(self.open.pop());
    }
}
