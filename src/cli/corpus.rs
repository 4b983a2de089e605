//! Finding the specifications in files and folders.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::destination::Files;
use super::exit::{Failure, warn};
use crate::{Reader, Specification};

/// The endings of the specifications that are looked for in folders. `.hoa` is not among them, since controllers have it.
const FORMULAS: [&str; 2] = ["ltl", "ltlf"];
const SELF_CONTAINED: [&str; 5] = ["tlsf", "spectra", "slugsin", "structuredslugs", "ehoa"];

pub fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// The files that are named, and the specifications under the folders, in a fixed order.
pub fn specifications<'a>(
    paths: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        for entry in WalkDir::new(path).follow_links(true) {
            let entry = entry.map_err(Failure::usage)?;
            let wanted = entry.depth() == 0
                || (FORMULAS.iter().chain(&SELF_CONTAINED))
                    .any(|ending| has_ending(entry.path(), ending));
            if wanted && !entry.file_type().is_dir() {
                files.push(entry.into_path());
            }
        }
        if files.len() == before {
            return Err(Failure::usage(format!(
                "{}: there is no .ltl, .ltlf, .tlsf or .ehoa file in this folder, and none of Spectra or Slugs",
                path.display()
            )));
        }
    }
    files.sort();
    files.dedup();
    Ok(files)
}

/// Whether a file declares its own signals, by its ending.
pub fn is_self_contained(spec: &Path) -> bool {
    SELF_CONTAINED.iter().any(|ending| has_ending(spec, ending))
}

/// The partition file beside an LTL file.
pub fn partition(spec: &Path) -> Option<PathBuf> {
    Some(spec.with_extension("part"))
        .filter(|partition| partition.is_file() && !is_self_contained(spec))
}

/// Reads a file with the partition file beside it, and prints its warnings.
pub fn read(file: &Path) -> Result<Specification, Failure> {
    let reader = match partition(file) {
        Some(path) => Reader::new().partition_file(path),
        None => Reader::new(),
    };
    let spec = reader.read_file(file)?;
    spec.warnings().iter().for_each(warn);
    Ok(spec)
}

/// Specifications and their partition files, as the inputs of a run.
pub fn files_read(specs: &[PathBuf]) -> Files {
    let partitions: Vec<_> = specs.iter().filter_map(|spec| partition(spec)).collect();
    Files::reading(specs.iter().chain(&partitions).map(PathBuf::as_path))
}

/// A bar on standard error, which stays hidden unless that is a terminal.
pub fn progress_bar(length: usize) -> indicatif::ProgressBar {
    let style =
        indicatif::ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}")
            .expect("the template is valid");
    indicatif::ProgressBar::new(length as u64).with_style(style)
}
