mod arguments;
mod check;
mod child;
mod compare;
mod corpus;
mod exit;
mod experiment;
mod explain;
mod memory;
mod output;
mod report;
mod simulate;
mod solve;
mod table;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::exit::{Failure, Status};
use self::watch::Watch;
use crate::Error;
use crate::synthesis::convert;

/// Runs the command in this process's arguments.
pub fn main() -> ExitCode {
    exit::on_panic();
    let status = run(Arguments::parse()).unwrap_or_else(Failure::report);
    ExitCode::from(status as u8)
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
        Some(Command::Convert(arguments)) => {
            let watch = Watch::start(&arguments.search, |limit, _| {
                Failure::from(Error::Limit(limit)).report()
            });
            let spec = arguments.input.read()?;
            text = watch
                .options()
                .run(spec.levels(), |context, budget| {
                    convert(&spec, arguments.to, context, budget)
                })??
                .into_bytes();
            watch.finish();
        }
        Some(Command::Completions { shell }) => {
            clap_complete::generate(shell, &mut Arguments::command(), "otf-synth", &mut text)
        }
        Some(Command::Man) => clap_mangen::Man::new(Arguments::command())
            .render(&mut text)
            .map_err(Failure::writing("the manual page"))?,
    }
    output::print(&text).map(|()| Status::Success)
}
