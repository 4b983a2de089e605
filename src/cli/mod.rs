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
mod explore;
mod generate;
mod hints;
mod input;
mod interrupt;
pub mod json;
mod learn;
mod memory;
mod output;
mod pickles;
mod replace;
mod report;
mod simulate;
mod solve;
mod stand_in;
mod verify;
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
    interrupt::outlive_large_files();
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
    if let Some(with_file) = with_first_word_as_file(&words) {
        words = with_file;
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

/// A specification may have the name of a command that earlier releases lacked. It counts as the
/// specification where no other is given.
fn with_first_word_as_file(words: &[OsString]) -> Option<Vec<OsString>> {
    const LATER_COMMANDS: [&str; 6] = ["as", "shield", "monitor", "check", "learn", "explore"];
    let first = words.get(1)?.to_str()?;
    if !(LATER_COMMANDS.contains(&first) && Path::new(first).is_file()) {
        return None;
    }
    let mut with_file = words.to_vec();
    with_file[1] = format!("./{first}").into();
    let parsed = Arguments::try_parse_from(&with_file).ok()?;
    (!parsed.solve.input.is_given_by_option()).then_some(with_file)
}

fn run(arguments: Arguments) -> Result<Status, Failure> {
    arguments.check()?;
    let mut text = Vec::new();
    match arguments.command {
        None => return solve::run(&arguments.solve),
        Some(Command::Verify(arguments)) => return verify::run(&arguments),
        Some(Command::Shield(arguments)) => return generate::shield(&arguments),
        Some(Command::Monitor(arguments)) => return generate::monitor(&arguments),
        Some(Command::Check(arguments)) => return check::run(&arguments),
        Some(Command::Simulate(arguments)) => return simulate::run(&arguments),
        Some(Command::Explain(arguments)) => return explain::run(&arguments),
        Some(Command::Compare(arguments)) => return compare::run(&arguments),
        Some(Command::Learn(arguments)) => return learn::run(&arguments),
        Some(Command::Explore(arguments)) => return explore::run(&arguments),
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
