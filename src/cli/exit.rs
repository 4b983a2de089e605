//! Exit codes, and failures on their way to becoming one.

use std::fmt::Display;
use std::io::Write;

use console::style;

use crate::budget::Stop;
use crate::{Error, InputError, Limit, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Also: realizable, or verified.
    Success = 0,
    /// Unrealizable, or violated.
    Refuted = 1,
    BadInput = 2,
    Unknown = 3,
    Internal = 4,
    /// Only in Strix's place.
    BadFormula = 255,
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
    /// The limit that caused it.
    pub limit: Option<Limit>,
}

impl Failure {
    pub fn usage(message: impl Display) -> Failure {
        Failure {
            status: Status::BadInput,
            message: message.to_string(),
            limit: None,
        }
    }

    pub fn writing<E: Display>(what: impl Display) -> impl Fn(E) -> Failure {
        move |error| Failure::usage(format!("cannot write {what}: {error}"))
    }

    /// For an export: `flag` is the way out if the machine is too large.
    pub fn listing(flag: &str) -> impl Fn(Error) -> Failure {
        move |error| match error {
            Error::TooLarge => Failure {
                message: format!("{error}: {flag} writes the machine as a circuit"),
                ..error.into()
            },
            _ => error.into(),
        }
    }

    /// The same, and that a verdict has been reached all the same, if one has.
    pub fn despite(mut self, verdict: &str) -> Failure {
        if !verdict.is_empty() {
            self.message += &format!("\nThe verdict is {verdict}.");
        }
        self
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

pub fn warn(message: impl Display) {
    let label = style("warning:").for_stderr().yellow().bold();
    note(format_args!("{label} {message}"));
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Failure {
        if error.is_out_of_memory() {
            Error::Limit(Limit::Memory).into()
        } else {
            Failure::usage(error)
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let (status, limit) = match error {
            Error::Limit(limit) => (Status::Unknown, Some(limit)),
            Error::TooLarge => (Status::Unknown, None),
            Error::Unsupported(_) | Error::Guide(_) => (Status::BadInput, None),
            _ => (Status::Internal, None),
        };
        Failure {
            status,
            message: error.to_string(),
            limit,
        }
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Error::from(stop).into()
    }
}

/// Makes a panic in any thread end the process at once, so that it becomes neither a hang nor a verdict.
pub fn on_panic(status: Status) {
    std::panic::set_hook(Box::new(move |panic| {
        Failure::from(Error::Internal(panic.to_string())).report();
        std::process::exit(status as i32);
    }));
}
