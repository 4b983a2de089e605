//! The main command: the verdict, the machine and the statistics.

use super::arguments::{Report, Solve};
use super::destination::{Destination, Files};
use super::exit::{Failure, Status, note, warn};
use super::report::Destinations;
use super::watch::Watch;
use super::{json, output};
use crate::{
    Error, Format, FullSize, Handle, Limit, Options, Outcome, Specification, Verdict, full_size,
    synthesise,
};

/// Prints UNKNOWN, and why on standard error.
pub fn unknown(limit: Limit) -> Status {
    unknown_as(Report::default(), limit)
}

/// The same in the form that was asked for.
pub fn unknown_as(report: Report, limit: Limit) -> Status {
    note(format_args!("otf-synth: {limit}"));
    let answer = match report.json {
        true => json::unknown(limit).to_string(),
        false => Verdict::Unknown(limit).to_string(),
    };
    output::print(answer + "\n").map_or_else(Failure::report, |()| Status::Unknown)
}

/// What a run that a limit stops after the game is solved has not done.
fn unfinished(arguments: &Solve) -> &'static str {
    if arguments.verify {
        "not certified"
    } else {
        "its circuit is not finished; -r prints it alone"
    }
}

/// Prints UNKNOWN, and says so if the limit has struck after the game was solved.
pub fn unknown_for_want_of(lack: &str, limit: Limit, handle: &Handle) -> Status {
    let status = unknown(limit);
    if let Some(decision) = handle.counters().decision.get() {
        let verdict = Verdict::won_by(decision.winner);
        note(format_args!(
            "otf-synth: the verdict is known ({verdict}), but {lack}"
        ));
    }
    status
}

/// A lower bound on the size of the full game.
fn at_least(states: u64) -> FullSize {
    FullSize {
        states: states.max(1),
        complete: false,
    }
}

pub fn run(arguments: &Solve) -> Result<Status, Failure> {
    let mut files = Files::reading(
        arguments
            .input
            .paths()
            .chain(arguments.search.guide.as_deref()),
    );
    for path in arguments.output.iter().chain(&arguments.stats_json) {
        files.write(path)?;
    }
    let report = Destinations {
        terminal: arguments.stats || (arguments.full_size && arguments.stats_json.is_none()),
        json: arguments.stats_json.clone(),
    };
    let last_words = {
        let report = report.clone();
        let full = arguments.full_size.then(|| at_least(0));
        let lack = unfinished(arguments);
        move |limit, handle: &Handle| {
            let status = unknown_for_want_of(lack, limit, handle);
            let written = report.write(Verdict::Unknown(limit), &handle.progress(), full);
            written.map_or_else(Failure::report, |()| status)
        }
    };
    Watch::over(&arguments.search, last_words, |watch| {
        let spec = arguments
            .input
            .read_before_writing(arguments.output.iter().chain(&arguments.stats_json))?;
        let format = format(arguments);
        let options = Options {
            listable: format.lists_states(),
            is_only_listed: format.lists_states(),
            engine: arguments.engine(),
            controller: !arguments.realizability,
            counter_strategy: !arguments.no_counter_strategy || arguments.verify,
            effort: arguments.effort,
            cooperation: arguments.cooperation.is_wanted,
            verify: arguments.verify,
            ..watch.options()
        };
        let outcome = synthesise(&spec, &options)?;
        let status = answer(arguments, &outcome, format, watch)?;
        let full = arguments
            .full_size
            .then(|| count(&spec, &outcome, status, &report, watch));
        watch.undisturbed(|| report.write(outcome.verdict, &outcome.statistics, full))?;
        Ok(status)
    })
}

fn format(arguments: &Solve) -> Format {
    let asked = arguments.format.or(arguments.aiger.then_some(Format::Aag));
    let path = arguments.output.as_deref();
    if let Some(format) = asked.or_else(|| Format::of_path(path?)) {
        return format;
    }
    if let Some(path) = path
        && let Some(ending) = path.extension()
        && matches!(Destination::of(path), Ok(Destination::File(_)))
    {
        let ending = ending.display();
        warn(format_args!(
            "the ending `.{ending}` names no format, so HOA is written: -o chooses one"
        ));
    }
    Format::default()
}

fn name(arguments: &Solve, format: Format) -> Option<String> {
    let of_file = || output::name_in_code(arguments.output.as_deref()?, format);
    arguments.name.clone().or_else(of_file)
}

/// Prints the verdict, and writes the machine.
fn answer(
    arguments: &Solve,
    outcome: &Outcome,
    format: Format,
    watch: &Watch,
) -> Result<Status, Failure> {
    let verdict = outcome.verdict;
    let is_wanted = verdict == Verdict::Realizable || !arguments.no_counter_strategy;
    let exported = match &outcome.controller {
        Some(controller) if is_wanted => Some(match name(arguments, format) {
            Some(name) => controller.export_named(format, &name),
            None => controller.export(format),
        }),
        _ => None,
    };
    let text = format!("{verdict}\n");
    if let Some(Err(Error::TooLarge)) = exported {
        watch.finish();
        output::print(text)?;
        return Ok(Failure::listing("-o aag")(Error::TooLarge).report());
    }
    let machine = exported.transpose()?;
    watch.finish();
    if let Verdict::Unknown(limit) = verdict {
        return Ok(unknown_for_want_of(
            unfinished(arguments),
            limit,
            watch.handle(),
        ));
    }
    outcome.blocking.iter().for_each(warn);
    output::answer(&text, machine, arguments.output.as_deref(), watch)?;
    Ok(if arguments.exit_zero {
        Status::Success
    } else {
        verdict.into()
    })
}

/// Builds the whole game. The answer is given by now, so a limit only makes the size a bound.
fn count(
    spec: &Specification,
    outcome: &Outcome,
    status: Status,
    report: &Destinations,
    watch: &Watch,
) -> FullSize {
    let report = report.clone();
    let verdict = outcome.verdict;
    let statistics = outcome.statistics.clone();
    watch.resume(move |_, counting| {
        let bound = at_least(counting.progress().states_discovered);
        let written = report.write(verdict, &statistics, Some(bound));
        written.map_or_else(Failure::report, |()| status)
    });
    let counted = full_size(spec, &watch.options());
    watch.finish();
    counted.unwrap_or(at_least(0))
}
