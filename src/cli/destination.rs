//! What the path of an output stands for, and whether it may be written.

use std::fs::Metadata;
use std::io;
use std::path::{Path, PathBuf};

use super::exit::Failure;
use super::replace::{folder, replacement};

/// As many as the system follows.
const MOST_LINKS: usize = 40;

pub enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe or an open descriptor: it cannot be replaced, only added to.
    Stream,
    /// A regular file or a new one, behind all links.
    File(PathBuf),
}

/// What tells one regular file from another, under whatever name.
#[derive(PartialEq, Eq)]
enum Identity {
    #[cfg(unix)]
    Existing {
        device: u64,
        inode: u64,
    },
    Path(PathBuf),
}

#[cfg(unix)]
fn identity(_: &Path, metadata: &Metadata) -> Identity {
    use std::os::unix::fs::MetadataExt;
    Identity::Existing {
        device: metadata.dev(),
        inode: metadata.ino(),
    }
}

#[cfg(not(unix))]
fn identity(path: &Path, _: &Metadata) -> Identity {
    Identity::Path(path.canonicalize().unwrap_or_else(|_| path.to_owned()))
}

fn existing(path: impl AsRef<Path>) -> Option<Identity> {
    let metadata = path.as_ref().metadata().ok()?;
    Some(identity(path.as_ref(), &metadata))
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Destination> {
        let own = existing(path);
        let is_also = |stream| own.is_some() && own == existing(stream);
        if path == Path::new("-") || is_also("/dev/stdout") {
            return Ok(Destination::StandardOutput);
        } else if is_also("/dev/stderr") {
            return Ok(Destination::StandardError);
        } else if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::new(
                io::ErrorKind::IsADirectory,
                "it is a folder",
            ));
        } else if own.is_some() && !path.is_file() {
            return Ok(Destination::Stream);
        }
        // A link that dangles is followed too, which the system does not do for us.
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let folder = folder(&path)
                .canonicalize()
                .ok()
                .filter(|folder| folder.is_dir());
            let folder = folder.ok_or_else(|| {
                io::Error::new(io::ErrorKind::NotFound, "its folder does not exist")
            })?;
            if own.is_some() && holds_descriptors(&folder) {
                return Ok(Destination::Stream);
            }
            match path.read_link() {
                Ok(target) => path = folder.join(target),
                Err(_) => {
                    return Ok(Destination::File(
                        folder.join(path.file_name().unwrap_or_default()),
                    ));
                }
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }
}

fn holds_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// The files of one run. It refuses, before the work starts, an output that cannot be written or
/// that would destroy another of them.
#[derive(Default)]
pub struct Files {
    /// Each with what it is to the run.
    known: Vec<(Identity, String)>,
}

impl Files {
    /// `-` is standard input, which may be a file too.
    pub fn reading<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Files {
        let mut files = Files::default();
        for path in inputs {
            files.read(path);
        }
        files
    }

    pub fn read(&mut self, path: &Path) {
        let is_piped = path == Path::new("-");
        let path = if is_piped {
            Path::new("/dev/stdin")
        } else {
            path
        };
        if path.is_file()
            && let Some(identity) = existing(path)
        {
            let role = format!("an input of this run ({})", path.display());
            self.known.push((identity, role));
        }
    }

    /// Admits a file that is to be replaced or added to.
    pub fn write(&mut self, path: &Path) -> Result<(), Failure> {
        self.admit(path).map_err(Failure::writing(path.display()))
    }

    pub fn admit(&mut self, path: &Path) -> io::Result<()> {
        if let Some(file) = self.claim(path)?.filter(|file| !file.exists()) {
            replacement(&file).map_err(unwritable_folder)?;
        }
        Ok(())
    }

    /// Notes an output, and gives the regular file that it is, if it is one.
    fn claim(&mut self, path: &Path) -> io::Result<Option<PathBuf>> {
        let destination = Destination::of(path)?;
        let own = match &destination {
            Destination::File(file) => existing(file).or(Some(Identity::Path(file.clone()))),
            _ if path != Path::new("-") && path.is_file() => existing(path),
            _ => None,
        };
        if let Some((_, role)) = self
            .known
            .iter()
            .find(|(other, _)| Some(other) == own.as_ref())
        {
            return Err(io::Error::other(format!("it is {role}")));
        }
        let Destination::File(file) = destination else {
            return Ok(None);
        };
        match file.metadata() {
            // The superuser could write it all the same.
            Ok(metadata) if metadata.permissions().readonly() => {
                return Err(io::Error::new(
                    io::ErrorKind::PermissionDenied,
                    "it is read-only",
                ));
            }
            Ok(_) => _ = std::fs::OpenOptions::new().append(true).open(&file)?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        let role = format!("another output of this run ({})", path.display());
        self.known.extend(own.map(|identity| (identity, role)));
        Ok(Some(file))
    }
}

fn unwritable_folder(error: io::Error) -> io::Error {
    let cause = format!("no file can be made in its folder ({})", error.kind());
    io::Error::new(error.kind(), cause)
}
