//! What the stand-ins for Strix and Slugs share: from the arguments to the exit status.

use std::ffi::OsString;

use clap::Parser;

use crate::cli::arguments::Search;
use crate::cli::exit::{self, Failure, Status};
use crate::cli::memory;
use crate::cli::watch::Watch;
use crate::{Error, Handle};

/// The status of both tools for bad usage, and for a file that cannot be used.
const BAD_USAGE: Status = Status::Refuted;

pub fn with_arguments<T: Parser>(
    arguments: &[OsString],
    run: impl FnOnce(T) -> Result<Status, Failure>,
) -> Status {
    exit::on_panic(Status::Internal);
    memory::on_exhaustion(Status::Unknown);
    let result = match T::try_parse_from(arguments) {
        Ok(parsed) => run(parsed),
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() {
                BAD_USAGE
            } else {
                Status::Success
            };
        }
    };
    match result.unwrap_or_else(Failure::report) {
        Status::BadInput => BAD_USAGE,
        status => status,
    }
}

/// Runs a synthesis under the default limits. Reaching one is an error.
pub fn watched(work: impl FnOnce(&Watch) -> Result<Status, Failure>) -> Result<Status, Failure> {
    let last_words = |limit, _: &Handle| Failure::from(Error::Limit(limit)).report();
    Watch::over(&Search::default(), last_words, work)
}
