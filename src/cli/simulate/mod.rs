//! `otf-synth simulate`

mod line;
mod waveform;
use std::io::{BufRead, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;

use self::line::values;
use self::waveform::Waveform;
use super::arguments::Simulate;
use super::check::read_circuit;
use super::destination::Files;
use super::exit::{Failure, Status, note};
use super::output;
use super::solve::unknown;
use super::watch::Watch;
use crate::spec::DONE;
use crate::synthesis::Columns;
use crate::{Controller, Simulation, Verdict, synthesise};

const HELP: &str = "One line a step: the names of the high signals, `name=0` or `name=1`, or one bit for each signal. \
                    An empty line or `-` sets all low; `quit` or Ctrl-D ends.";

pub fn run(arguments: &Simulate) -> Result<Status, Failure> {
    if let Some(path) = &arguments.vcd {
        let steps = Path::new("-");
        let inputs = arguments.input.paths().chain(arguments.circuit.as_deref());
        Files::reading(inputs.chain([steps])).write(path)?;
    }
    if [arguments.input.path(), arguments.circuit.as_deref()].contains(&Some("-".as_ref())) {
        return Err(Failure::usage(
            "standard input carries the steps: give the specification and the circuit as files",
        ));
    }
    Watch::over(
        &arguments.search,
        |limit, _| unknown(limit),
        |watch| simulate(arguments, watch),
    )
}

fn simulate(arguments: &Simulate, watch: &Watch) -> Result<Status, Failure> {
    let spec = arguments.input.read()?;
    let controller = if let Some(path) = &arguments.circuit {
        read_circuit(path, &spec)?
    } else {
        let outcome = synthesise(&spec, &watch.options())?;
        if let Verdict::Unknown(limit) = outcome.verdict {
            watch.finish();
            return Ok(unknown(limit));
        }
        outcome.controller.expect("it was asked for")
    };

    let names = controller.spec.signals.all_names().map(str::to_owned);
    let waveform = Arc::new(Waveform::new(arguments.vcd.clone(), names.collect()));
    // The user takes their time, and what they have played is saved however the run ends.
    let shared = waveform.clone();
    watch.await_signal(move || shared.save());

    let mut status = Status::Success;
    if arguments.circuit.is_none() {
        let verdict = Verdict::won_by(controller.side);
        output::print(format!("{verdict}\n"))?;
        status = verdict.into();
    }
    let played = play(&controller, &waveform);
    watch.undisturbed(|| waveform.save())?;
    played.map(|()| status)
}

fn play(controller: &Controller, waveform: &Waveform) -> Result<(), Failure> {
    let mut reader = StepReader::new(controller);
    let columns = Columns::new(controller.spec.inputs(), controller.spec.outputs());
    output::print(columns.header() + "\n")?;
    let mut simulation = controller.simulate();
    for step in 0.. {
        let Some(read) = reader.next(&simulation)? else {
            break;
        };
        let driven = simulation.step(&read)?;
        let sides = if controller.is_counter_strategy() {
            [driven, read]
        } else {
            [read, driven]
        };
        let letter = sides.concat();
        let row = columns.row(step, &letter) + "\n";
        waveform.record(letter);
        if !output::offer(row.as_bytes())? {
            break;
        }
    }
    Ok(())
}

/// Takes the user's moves from standard input.
struct StepReader<'a> {
    controller: &'a Controller,
    names: Vec<&'a str>,
    /// Whether someone is typing, who wants prompts and a second chance.
    is_typed: bool,
    lines_read: usize,
}

impl<'a> StepReader<'a> {
    fn new(controller: &'a Controller) -> StepReader<'a> {
        let names: Vec<_> = controller.reads().collect();
        let is_typed = std::io::stdin().is_terminal();
        if is_typed {
            let role = if controller.is_counter_strategy() {
                "the system against the counter-strategy"
            } else {
                "the environment"
            };
            note(format_args!(
                "You play {role}, and set: {}\n{HELP}",
                names.join(" ")
            ));
        }
        StepReader {
            controller,
            names,
            is_typed,
            lines_read: 0,
        }
    }

    /// The values for the next step, unless the user is done.
    fn next(&mut self, simulation: &Simulation) -> Result<Option<Vec<bool>>, Failure> {
        loop {
            if self.is_typed {
                self.prompt(simulation)?;
            }
            let Some(line) = self.line()? else {
                return Ok(None);
            };
            match values(&line, &self.names) {
                Ok(values) => return Ok(Some(values)),
                Err(_) if line.starts_with('#') => {}
                Err(_) if ["quit", "q", "exit"].contains(&line.as_str()) => return Ok(None),
                Err(cause) if self.is_typed => note(cause),
                Err(cause) => {
                    return Err(Failure::usage(format!(
                        "<stdin>:{}: {cause}",
                        self.lines_read
                    )));
                }
            }
        }
    }

    /// Whoever moves second sees the first move.
    fn prompt(&self, simulation: &Simulation) -> Result<(), Failure> {
        let mut shown = String::new();
        if self.controller.leads() {
            let first_move = simulation.clone().step(&vec![false; self.names.len()])?;
            for (name, value) in self.controller.drives().zip(first_move) {
                if name != DONE {
                    shown += &format!("{name}={} ", u8::from(value));
                }
            }
        }
        let _ = write!(std::io::stderr(), "{shown}> ");
        Ok(())
    }

    fn line(&mut self) -> Result<Option<String>, Failure> {
        let mut bytes = Vec::new();
        let read = std::io::stdin().lock().read_until(b'\n', &mut bytes);
        read.map_err(|error| Failure::usage(format!("<stdin>: cannot be read: {error}")))?;
        if bytes.is_empty() {
            return Ok(None);
        }
        self.lines_read += 1;
        let line = String::from_utf8_lossy(&bytes);
        Ok(Some(line.trim_start_matches('\u{FEFF}').trim().to_owned()))
    }
}
