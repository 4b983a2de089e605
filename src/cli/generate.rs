//! `otf-synth shield` and `otf-synth monitor`

use super::arguments::Generate;
use super::destination::Files;
use super::exit::{Failure, Status, note};
use super::output;
use super::solve::unknown_for_want_of;
use super::watch::Watch;
use crate::circuit::Purpose;
use crate::{Clause, Error, Format, Handle, Specification, Verdict};

pub fn shield(arguments: &Generate) -> Result<Status, Failure> {
    let format = format(arguments, Purpose::Shield)?;
    let last_words =
        |limit, handle: &Handle| unknown_for_want_of("its shield is not finished", limit, handle);
    Watch::over(&arguments.search, last_words, |watch| {
        let spec = read(arguments)?;
        let Some(shield) = crate::shield(&spec, &watch.options())? else {
            watch.finish();
            output::print(format!("{}\n", Verdict::Unrealizable))?;
            return Ok(Status::Refuted);
        };
        let code = shield.export(format, &name(arguments, format, Purpose::Shield))?;
        watch.finish();
        list(
            "the shield does not force liveness. It keeps a way to win open, but a system behind it can put these off for ever:",
            shield.liveness(),
        );
        if spec.is_finite() {
            note(
                "note: the shield keeps a way to the end of the trace open, but does not force the system to take it.",
            );
        }
        deliver(
            &format!("{}\n", Verdict::Realizable),
            code,
            arguments,
            watch,
        )
    })
}

pub fn monitor(arguments: &Generate) -> Result<Status, Failure> {
    let format = format(arguments, Purpose::Monitor)?;
    let last_words = |limit, _: &Handle| Failure::from(Error::Limit(limit)).report();
    Watch::over(&arguments.search, last_words, |watch| {
        let monitor = crate::monitor(&read(arguments)?, &watch.options())?;
        let code = monitor.export(format, &name(arguments, format, Purpose::Monitor))?;
        watch.finish();
        let idle = monitor.flags().iter().filter(|flag| !flag.can_rise);
        list(
            "no finite run can break these requirements, so their flags never rise:",
            &Vec::from_iter(idle.map(|flag| flag.clause.clone())),
        );
        deliver("", code, arguments, watch)
    })
}

fn read(arguments: &Generate) -> Result<Specification, Failure> {
    if let Some(path) = &arguments.output {
        Files::reading(arguments.input.paths()).write(path)?;
    }
    arguments.input.read_before_writing(&arguments.output)
}

fn format(arguments: &Generate, purpose: Purpose) -> Result<Format, Failure> {
    let path = arguments.output.as_deref();
    let ending = path.and_then(|path| path.extension());
    match (arguments.format.or_else(|| Format::of_path(path?)), ending) {
        (Some(format), _) if format.lists_states() => Err(purpose.cannot_be_listed().into()),
        (Some(format), _) => Ok(format),
        (None, None) => Ok(Format::Python),
        (None, Some(ending)) => Err(Failure::usage(format!(
            "the ending `.{}` names no format: -o chooses one",
            ending.display()
        ))),
    }
}

fn name(arguments: &Generate, format: Format, purpose: Purpose) -> String {
    let of_file = || output::name_in_code(arguments.output.as_deref()?, format);
    let name = arguments.name.clone().or_else(of_file);
    name.unwrap_or_else(|| purpose.noun().to_owned())
}

fn list(heading: &str, clauses: &[Clause]) {
    if !clauses.is_empty() {
        let lines = String::from_iter(clauses.iter().map(Clause::to_string));
        note(format_args!("note: {heading}\n{}", lines.trim_end()));
    }
}

fn deliver(
    verdict: &str,
    code: Vec<u8>,
    arguments: &Generate,
    watch: &Watch,
) -> Result<Status, Failure> {
    output::answer(verdict, Some(code), arguments.output.as_deref(), watch)?;
    Ok(Status::Success)
}
