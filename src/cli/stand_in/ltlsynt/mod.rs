//! `otf-synth as ltlsynt`

mod flags;
mod sides;

use std::ffi::OsString;
use std::io::{BufRead, IsTerminal};
use std::path::Path;

use self::flags::{Declaration, Flags, HELP, Job, Layout, Output, Request};
use self::sides::Sides;
use super::version::version;
use crate::circuit::circuit_picture;
use crate::cli::arguments::Search;
use crate::cli::destination::Files;
use crate::cli::exit::{self, Failure, Status, warn};
use crate::cli::watch::Watch;
use crate::cli::{memory, output};
use crate::spec::{Dialect, Side, Source, unreadable};
use crate::{
    Controller, Error, Format, Handle, InputError, Language, Limit, Options, Reader, Specification,
    Verdict, synthesise,
};

/// ltlsynt's status for any error.
const ERROR: Status = Status::BadInput;

fn last_words(limit: Limit, _: &Handle) -> Status {
    Failure::from(Error::Limit(limit)).report();
    ERROR
}

pub fn main(arguments: &[OsString]) -> Status {
    exit::on_panic(ERROR);
    memory::on_exhaustion(ERROR);
    let print = |text: &str| output::print(text).map(|()| Status::Success);
    let result = flags::parse(arguments).and_then(|request| match request {
        Request::Help => print(HELP),
        Request::Version => print(&version("ltlsynt (spot) 2.13")),
        Request::Solve(flags) => solve_all(flags),
    });
    result.unwrap_or_else(|failure| {
        failure.report();
        ERROR
    })
}

fn solve_all(mut flags: Flags) -> Result<Status, Failure> {
    if flags.jobs.is_empty() && std::io::stdin().is_terminal() {
        return Err(Failure::usage("give a formula: -f, -F or --tlsf"));
    } else if flags.jobs.is_empty() {
        flags.jobs.push(Job::Lines("-".into()));
    }
    check_output(&flags)?;
    Watch::over(&Search::default(), last_words, |watch| {
        let mut session = Session {
            flags: &flags,
            sides: Sides::new(&flags)?,
            watch,
            status: Status::Success,
            has_written: false,
        };
        for job in &flags.jobs {
            session.work(job)?;
        }
        Ok(session.status)
    })
}

fn check_output(flags: &Flags) -> Result<(), Failure> {
    let mut files = Files::default();
    for declaration in &flags.declarations {
        if let Declaration::File(path) = declaration {
            files.read(path);
        }
    }
    for job in &flags.jobs {
        if let Job::Lines(path) | Job::Tlsf(path, _) | Job::Game(path) = job {
            files.read(path);
        }
    }
    match &flags.output {
        Some(Output::Replace(path) | Output::Append(path)) => files.write(path),
        None => Ok(()),
    }
}

fn read(reader: &Reader, path: &Path) -> Result<Specification, InputError> {
    match path.to_str() {
        Some("-") => reader.read("<stdin>", std::io::stdin().lock()),
        _ => reader.read_file(path),
    }
}

struct Session<'a> {
    flags: &'a Flags,
    sides: Sides,
    watch: &'a Watch,
    /// The worst so far.
    status: Status,
    /// Whether the output file has a machine of this run.
    has_written: bool,
}

impl Session<'_> {
    fn reader(&self) -> Reader {
        match self.flags.semantics {
            Some(semantics) => Reader::new().semantics(semantics),
            None => Reader::new(),
        }
    }

    fn work(&mut self, job: &Job) -> Result<(), Failure> {
        match job {
            Job::Formula(text) => self.formula(Source::new("<formula>", text)),
            // A caller may wait for each answer before it sends the next line.
            Job::Lines(path) if path == Path::new("-") => {
                for (number, line) in std::io::stdin().lock().split(b'\n').enumerate() {
                    let line = line.map_err(|error| unreadable("<stdin>", &error))?;
                    self.line("<stdin>", number, &line)?;
                }
                Ok(())
            }
            Job::Lines(path) => {
                let file = Source::open(path)?;
                let mut lines = file.text.lines().enumerate();
                lines.try_for_each(|(number, line)| self.line(&file.name, number, line.as_bytes()))
            }
            Job::Tlsf(path, parameters) => {
                let mut reader = self.reader().language(Language::Tlsf);
                for (name, value) in parameters {
                    reader = reader.parameter(name, *value);
                }
                self.answer(read(&reader, path).and_then(|spec| self.sides.apply_to_tlsf(&spec)))
            }
            Job::Game(path) => self.answer(read(&self.reader().language(Language::Hoa), path)),
        }
    }

    fn line(&mut self, file: &str, lines_before: usize, line: &[u8]) -> Result<(), Failure> {
        if line.trim_ascii().is_empty() {
            return Ok(());
        }
        let source = Source::from_bytes(file, line);
        self.formula(source.map(|source| Source {
            lines_before,
            ..source
        }))
    }

    fn formula(&mut self, source: Result<Source, InputError>) -> Result<(), Failure> {
        let reader = self
            .reader()
            .dialect(Dialect::Spot)
            .list(Side::Input, Vec::new());
        let read = source.and_then(|source| reader.read_source(source));
        self.answer(read.and_then(|spec| self.sides.apply_to_formula(&spec)))
    }

    /// After a formula that cannot be read, the later ones are still answered.
    fn answer(&mut self, read: Result<Specification, InputError>) -> Result<(), Failure> {
        let spec = match read {
            Ok(spec) => spec,
            Err(error) => {
                Failure::from(error).report();
                self.status = ERROR;
                return Ok(());
            }
        };
        spec.warnings().iter().for_each(warn);
        let flags = self.flags;
        let options = Options {
            controller: !flags.realizability && (flags.verify || !flags.quiet),
            counter_strategy: false,
            cooperation: false,
            listable: !flags.aiger,
            verify: flags.verify,
            ..self.watch.options()
        };
        let outcome = synthesise(&spec, &options)?;
        match outcome.verdict {
            Verdict::Unknown(limit) => return Err(Error::Limit(limit).into()),
            Verdict::Unrealizable if self.status != ERROR => self.status = Status::Refuted,
            _ => {}
        }
        if flags.quiet {
            return Ok(());
        }
        let machine = outcome
            .controller
            .map(|controller| self.machine(&controller));
        let machine = machine.transpose().map_err(Failure::listing("--aiger"))?;
        self.watch.finish();
        self.print(outcome.verdict, machine)?;
        self.watch.resume(last_words);
        Ok(())
    }

    fn machine(&self, controller: &Controller) -> Result<Vec<u8>, Error> {
        let format = match self.flags.layout {
            Layout::Dot if self.flags.aiger => {
                return Ok(circuit_picture(&controller.design()).into_bytes());
            }
            _ if self.flags.aiger => Format::Aag,
            Layout::Dot => Format::Dot,
            Layout::Hoa | Layout::HoaOnOneLine => Format::Hoa,
        };
        let mut text = controller.export_as(format, Dialect::Spot)?;
        if format == Format::Hoa && self.flags.layout == Layout::HoaOnOneLine {
            let last = text.len() - 1;
            for byte in text[..last].iter_mut().filter(|byte| **byte == b'\n') {
                *byte = b' ';
            }
        }
        Ok(text)
    }

    fn print(&mut self, verdict: Verdict, machine: Option<Vec<u8>>) -> Result<(), Failure> {
        let flags = self.flags;
        if !flags.hide_status {
            output::print(format!("{verdict}\n"))?;
        }
        let Some(machine) = machine else {
            return Ok(());
        };
        let is_first = !std::mem::replace(&mut self.has_written, true);
        match &flags.output {
            Some(Output::Replace(path)) if is_first && !flags.aiger => {
                self.watch.undisturbed(|| output::save(path, machine))?;
            }
            Some(Output::Replace(path) | Output::Append(path)) if !flags.aiger => {
                output::append(path, machine)?
            }
            _ => output::print(machine)?,
        }
        match (flags.verify, flags.aiger) {
            (false, _) => Ok(()),
            (true, true) => output::print("c\nCircuit was verified\n"),
            (true, false) => output::print("/*Strategy was verified*/\n"),
        }
    }
}
