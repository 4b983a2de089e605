//! Writing to standard output and to files.

use std::fs::OpenOptions;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::destination::Destination;
use super::exit::{Failure, Status};
use super::interrupt;
use super::replace::replace;
use super::watch::Watch;
use crate::experiment::report::Report;
use crate::{Format, Limit};

/// How often the wait for the reader of a pipe looks at the limits.
const WAIT: Duration = Duration::from_millis(100);

/// Prints bytes, and tells whether anyone is still reading. A closed pipe is no error.
pub fn offer(bytes: &[u8]) -> Result<bool, Failure> {
    let mut stdout = io::stdout().lock();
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

/// Prints a verdict. The machine follows it, or goes to its file first.
pub fn answer(
    verdict: &str,
    machine: Option<Vec<u8>>,
    path: Option<&Path>,
    watch: &Watch,
) -> Result<(), Failure> {
    let mut text = verdict.as_bytes().to_vec();
    match (machine, path) {
        (Some(machine), Some(path)) if !is_standard_output(path) => {
            let saved = watch.undisturbed(|| save(path, machine));
            saved.map_err(|failure| failure.despite(verdict.trim_end()))?;
        }
        (machine, _) => text.extend(machine.unwrap_or_default()),
    }
    print(text)
}

/// The name of a file counts only for C, where two controllers would else clash.
pub fn name_in_code(path: &Path, format: Format) -> Option<String> {
    let counts = Format::of_path(path).is_some() && format != Format::Verilog;
    let stem = path.file_stem().filter(|_| counts)?;
    Some(stem.to_string_lossy().into_owned())
}

/// Prints a report, and saves it as a page if that is asked for.
pub fn publish(report: &Report, page: Option<&Path>) -> Result<Status, Failure> {
    if let Some(path) = page {
        save(
            path,
            report.html().map_err(Failure::writing(path.display()))?,
        )?;
    }
    print(report.text())?;
    Ok(Status::Success)
}

pub fn is_standard_output(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::StandardOutput))
}

/// Replaces a file as a whole or not at all. `-` is standard output.
pub fn save(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let failure = Failure::writing(path.display());
    match Destination::of(path).map_err(&failure)? {
        Destination::File(file) => replace(&file, bytes.as_ref()).map_err(failure),
        _ => append(path, bytes),
    }
}

pub fn append(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let failure = Failure::writing(path.display());
    match Destination::of(path).map_err(&failure)? {
        Destination::StandardOutput => print(bytes),
        Destination::StandardError => io::stderr().write_all(bytes.as_ref()).map_err(failure),
        Destination::Stream | Destination::File(_) => stream(path, bytes.as_ref().to_vec()),
    }
}

enum Progress {
    Opened,
    Ended(io::Result<()>),
}

/// A named pipe blocks until it has a reader, so another thread waits for that. The time limit
/// ends the wait, but only a signal cuts off what a reader has begun to take.
fn stream(path: &Path, bytes: Vec<u8>) -> Result<(), Failure> {
    let failure = Failure::writing(path.display());
    let (sender, receiver) = channel();
    let target = path.to_owned();
    let write = move || {
        let opened = OpenOptions::new().create(true).append(true).open(target);
        let _ = sender.send(Progress::Opened);
        let _ = sender.send(Progress::Ended(
            opened.and_then(|mut file| file.write_all(&bytes)),
        ));
    };
    std::thread::Builder::new().spawn(write).map_err(&failure)?;
    let mut is_open = false;
    loop {
        match (receiver.recv_timeout(WAIT), interrupt::reached()) {
            (Ok(Progress::Opened), _) => is_open = true,
            (Ok(Progress::Ended(result)), _) => return result.map_err(failure),
            (Err(RecvTimeoutError::Disconnected), _) => unreachable!("the writer reports its end"),
            (Err(_), Some(limit)) if !is_open || limit == Limit::Cancelled => {
                return Err(Failure {
                    status: Status::Unknown,
                    ..failure(io::Error::other(format!(
                        "{limit} while waiting for a reader"
                    )))
                });
            }
            (Err(_), _) => {}
        }
    }
}
