//! The main command: the verdict, the machine and the statistics.

use super::arguments::Solve;
use super::exit::{Failure, Status, note};
use super::output;
use super::report::Destinations;
use super::watch::Watch;
use crate::explore::{FullSize, full_size};
use crate::preprocess::Problem;
use crate::{Error, Format, Handle, Limit, Options, Verdict, synthesise};

/// Prints UNKNOWN, and why on standard error.
pub fn unknown(limit: Limit) -> Status {
    note(format_args!("otf-synth: {limit}"));
    output::print(format!("{}\n", Verdict::Unknown(limit)))
        .map_or_else(Failure::report, |()| Status::Unknown)
}

/// Says so if a limit has struck after the game was solved.
fn note_uncertified(handle: &Handle, verifies: bool) {
    let Some(verdict) = handle.counters().winner.get().copied().map(Verdict::won_by) else {
        return;
    };
    let lack = if verifies {
        "not certified"
    } else {
        "its circuit is not finished; -r prints it alone"
    };
    note(format_args!(
        "otf-synth: the verdict is known ({verdict}), but {lack}"
    ));
}

pub fn run(arguments: &Solve) -> Result<Status, Failure> {
    for path in [&arguments.output, &arguments.stats_json]
        .into_iter()
        .flatten()
    {
        output::check_target(
            path,
            arguments
                .input
                .path()
                .into_iter()
                .chain(arguments.input.part_file.as_deref()),
        )?;
    }
    let report = Destinations {
        terminal: arguments.stats || (arguments.full_size && arguments.stats_json.is_none()),
        json: arguments.stats_json.clone(),
    };
    let uncounted = |wanted: bool, states: u64| {
        wanted.then_some(FullSize {
            states: states.max(1),
            complete: false,
        })
    };
    let watch = Watch::start(&arguments.search, {
        let report = report.clone();
        let full_size = arguments.full_size;
        let verifies = arguments.verify;
        move |limit, handle| {
            let status = unknown(limit);
            note_uncertified(handle, verifies);
            report
                .write(
                    Verdict::Unknown(limit),
                    &handle.progress(),
                    uncounted(full_size, 0),
                )
                .map_or_else(Failure::report, |()| status)
        }
    });
    let spec = arguments.input.read()?;
    let by_ending = || arguments.output.as_deref().and_then(Format::of_path);
    let format = arguments
        .format
        .or(arguments.aiger.then_some(Format::Aag))
        .or_else(by_ending)
        .unwrap_or_default();
    let options = Options {
        listable: format.lists_states(),
        engine: arguments.engine(),
        controller: !arguments.realizability,
        effort: arguments.effort,
        verify: arguments.verify,
        ..watch.options()
    };
    let outcome = synthesise(&spec, &options)?;
    let wanted = outcome
        .controller
        .filter(|controller| !(arguments.no_counter_strategy && controller.is_counter_strategy()));
    let machine = wanted
        .map(|controller| controller.export(format))
        .transpose();

    watch.finish();
    let (verdict, statistics) = (outcome.verdict, outcome.statistics);
    let status = match (verdict, machine, &arguments.output) {
        (Verdict::Unknown(limit), ..) => {
            let status = unknown(limit);
            options
                .handle
                .iter()
                .for_each(|handle| note_uncertified(handle, arguments.verify));
            status
        }
        (_, Err(error @ Error::TooLarge), _) => {
            output::print(format!("{verdict}\n")).map(|()| {
                Failure {
                    status: Status::Unknown,
                    message: format!("{error}: -o aag writes the machine as a circuit"),
                }
                .report()
            })?
        }
        (_, machine, path) => {
            let machine = machine?;
            let (file, printed) = match path.as_ref().filter(|path| {
                !["-", "/dev/stdout"]
                    .iter()
                    .any(|stdout| path.as_os_str() == *stdout)
            }) {
                Some(path) => (machine.map(|machine| (path, machine)), None),
                None => (None, machine),
            };
            file.into_iter().try_for_each(|(path, machine)| {
                watch.undisturbed(|| output::save(path, machine))
            })?;
            output::print(
                [
                    format!("{verdict}\n").into_bytes(),
                    printed.unwrap_or_default(),
                ]
                .concat(),
            )?;
            if arguments.exit_zero {
                Status::Success
            } else {
                verdict.into()
            }
        }
    };

    let mut full = None;
    if arguments.full_size {
        let (report, solved) = (report.clone(), statistics.clone());
        watch.resume(move |_, counting| {
            report
                .write(
                    verdict,
                    &solved,
                    uncounted(true, counting.progress().states_discovered),
                )
                .map_or_else(Failure::report, |()| status)
        });
        full = Some(watch.options().run(spec.levels(), |context, budget| {
            full_size(Problem::new(&spec), context, budget)
        })?);
        watch.finish();
    }
    watch.undisturbed(|| report.write(verdict, &statistics, full))?;
    Ok(status)
}
