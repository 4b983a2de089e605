mod arguments;
mod cgroup;
mod check;
mod child;
mod compare;
mod convert;
mod corpus;
mod destination;
pub mod embedding;
mod exit;
mod experiment;
mod explain;
mod hints;
mod input;
mod interrupt;
pub mod json;
mod memory;
mod output;
mod report;
mod simulate;
mod solve;
mod stand_in;

mod watch;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command, Tool};
use self::exit::{Failure, Status};

/// Runs the command in this process's arguments.
pub fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    memory::fit_address_space(&words);
    ExitCode::from(dispatch(words))
}

/// Runs a command within another program. `program` is the command that starts it again.
pub fn main_within(program: Vec<OsString>, words: Vec<OsString>) -> u8 {
    embedding::PROGRAM.get_or_init(|| program);
    dispatch(words)
}

fn dispatch(words: Vec<OsString>) -> u8 {
    let status = match Tool::called(&words) {
        Some((tool, arguments)) => tool.run(arguments),
        None => own_command(words),
    };
    interrupt::die_if_signalled();
    status as u8
}

fn own_command(mut words: Vec<OsString>) -> Status {
    exit::on_panic(Status::Internal);
    memory::on_exhaustion(Status::Unknown);
    // Without a tool after it, `as` may be a specification.
    if words.get(1).is_some_and(|word| word == "as") && Path::new("as").is_file() {
        words[1] = "./as".into();
    }
    let hinted = || hints::hint(&Arguments::command(), words.get(1..)?).map(Failure::usage);
    let failure = match Arguments::try_parse_from(&words).map(run) {
        Ok(Ok(status)) => return status,
        Ok(Err(failure)) if failure.status == Status::BadInput => hinted().unwrap_or(failure),
        Ok(Err(failure)) => failure,
        Err(error) if error.use_stderr() => hinted().unwrap_or_else(|| error.exit()),
        Err(help) => help.exit(),
    };
    failure.report()
}

fn run(arguments: Arguments) -> Result<Status, Failure> {
    arguments.check()?;
    let mut text = Vec::new();
    match arguments.command {
        None => return solve::run(&arguments.solve),
        Some(Command::Verify(arguments)) => return check::run(&arguments),
        Some(Command::Simulate(arguments)) => return simulate::run(&arguments),
        Some(Command::Explain(arguments)) => return explain::run(&arguments),
        Some(Command::Compare(arguments)) => return compare::run(&arguments),
        Some(Command::Count(arguments)) => return child::count(&arguments),
        Some(Command::Experiment(arguments)) => return experiment::run(&arguments),
        Some(Command::Convert(arguments)) => return convert::run(&arguments),
        Some(Command::As { tool, arguments }) => return Ok(tool.run(&arguments)),
        Some(Command::Completions { shell }) => {
            clap_complete::generate(shell, &mut Arguments::command(), "otf-synth", &mut text)
        }
        Some(Command::Man) => clap_mangen::Man::new(Arguments::command())
            .render(&mut text)
            .map_err(Failure::writing("the manual page"))?,
    }
    output::print(&text).map(|()| Status::Success)
}
