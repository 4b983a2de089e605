//! Giving a regular file new contents, without ever losing the old ones for nothing.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::NamedTempFile;

pub fn folder(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    }
}

/// A new file beside another, to take its place. It goes when it is dropped.
pub fn replacement(path: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().make_in(folder(path), |path| File::create_new(path))
}

/// Replaces a file as a whole or not at all. One that no rename can replace is written in place: a mount
/// point, another user's file in a sticky folder, or any in a folder that is not ours to change.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = path.metadata().ok();
    let mut file = match replacement(path) {
        Err(_) if old.is_some() => return overwrite(path, bytes),
        file => file?,
    };
    file.write_all(bytes)?;
    if let Some(old) = &old {
        // Where the system refuses one of these, the contents matter more.
        let _ = file.as_file().set_permissions(old.permissions());
        keep_owner(file.as_file(), old);
    }
    let Err(failure) = file.persist(path) else {
        return Ok(());
    };
    take_back(failure.file.as_file());
    drop(failure.file);
    old.map_or(Err(failure.error), |_| overwrite(path, bytes))
}

#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
}

/// In a sticky folder, only its owner may remove a file.
#[cfg(unix)]
fn take_back(file: &File) {
    use std::os::unix::fs::{MetadataExt, fchown};
    if let Ok(own) = tempfile::tempfile().and_then(|probe| probe.metadata()) {
        let _ = fchown(file, Some(own.uid()), None);
    }
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

#[cfg(not(unix))]
fn take_back(_: &File) {}

/// What lies beyond the old end is written first, so that a full disk leaves the file as it was.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(path)?;
    let old_length = file.seek(SeekFrom::End(0))?;
    let (within, beyond) = bytes.split_at(bytes.len().min(old_length as usize));
    if let Err(error) = file.write_all(beyond) {
        file.set_len(old_length)?;
        return Err(error);
    }
    file.rewind()?;
    file.write_all(within)?;
    file.set_len(bytes.len() as u64)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_file_that_is_written_in_place_has_just_the_new_contents() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for text in ["some", "and then more", "less", ""] {
            super::overwrite(file.path(), text.as_bytes()).unwrap();
            assert_eq!(std::fs::read_to_string(file.path()).unwrap(), text);
        }
    }
}
