//! Exit codes, and failures on their way to becoming one.

use std::fmt::Display;
use std::io::Write;

use console::style;

use crate::budget::Stop;
use crate::{Error, InputError, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Also: realizable, or verified.
    Success = 0,
    /// Unrealizable, or violated.
    Refuted = 1,
    BadInput = 2,
    Unknown = 3,
    Internal = 4,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Realizable => Status::Success,
            Verdict::Unrealizable => Status::Refuted,
            Verdict::Unknown(_) => Status::Unknown,
        }
    }
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    pub message: String,
}

impl Failure {
    pub fn usage(message: impl Display) -> Failure {
        Failure {
            status: Status::BadInput,
            message: message.to_string(),
        }
    }

    pub fn writing<E: Display>(what: impl Display) -> impl Fn(E) -> Failure {
        move |error| Failure::usage(format!("cannot write {what}: {error}"))
    }

    pub fn report(self) -> Status {
        note(format_args!(
            "{} {}",
            style("error:").for_stderr().red().bold(),
            self.message
        ));
        self.status
    }
}

/// Writes a line to standard error, whether or not anyone is listening.
pub fn note(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Failure {
        Failure::usage(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let status = if matches!(error, Error::Limit(_) | Error::TooLarge) {
            Status::Unknown
        } else {
            Status::Internal
        };
        Failure {
            status,
            message: error.to_string(),
        }
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Error::from(stop).into()
    }
}

/// Makes a panic in any thread end the process at once, so that it becomes neither a hang nor a verdict.
pub fn on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        let status = Failure {
            status: Status::Internal,
            message: format!("internal error: {panic}"),
        }
        .report();
        std::process::exit(status as i32);
    }));
}
