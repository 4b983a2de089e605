//! `otf-synth simulate`

mod line;
mod waveform;
use std::io::{BufRead, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;

use self::waveform::Waveform;
use super::arguments::Simulate;
use super::check::read_circuit;
use super::destination::Files;
use super::exit::{Failure, Status, note, warn};
use super::output;
use super::solve::unknown;
use super::watch::Watch;
use crate::spec::{DONE, Side, Variable, decode_all};
use crate::stack;
use crate::synthesis::{AssumptionMonitor, Columns};
use crate::{Controller, Options, Simulation, Verdict, synthesise};

const HELP: &str = "One line a step: `name=value`, the names of the high signals, or one value for each variable. \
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
    let spec = arguments.input.read_before_writing(&arguments.vcd)?;
    let controller = if let Some(path) = &arguments.circuit {
        read_circuit(path, &spec)?
    } else {
        let options = Options {
            cooperation: arguments.cooperation.is_wanted,
            ..watch.options()
        };
        let outcome = synthesise(&spec, &options)?;
        if let Verdict::Unknown(limit) = outcome.verdict {
            watch.finish();
            return Ok(unknown(limit));
        }
        outcome.blocking.iter().for_each(warn);
        outcome.controller.expect("it was asked for")
    };

    let variables = variables_of(&controller);
    let waveform = Arc::new(Waveform::new(arguments.vcd.clone(), variables.concat()));
    // The user takes their time, and what they have played is saved however the run ends.
    let shared = waveform.clone();
    watch.await_signal(move || shared.save());

    let mut status = Status::Success;
    if arguments.circuit.is_none() {
        let verdict = Verdict::won_by(controller.side);
        output::print(format!("{verdict}\n"))?;
        status = verdict.into();
    }
    let played = stack::deep(controller.spec.levels(), || play(&controller, &waveform));
    let played = played.map_err(crate::Error::from)?;
    watch.undisturbed(|| waveform.save())?;
    played.map(|()| status)
}

/// The inputs and the outputs. Against a counter-strategy the user also sets the system's helpers.
fn variables_of(controller: &Controller) -> [Vec<Variable>; 2] {
    [Side::Input, Side::Output].map(|side| controller.spec.signals.variables_of(side))
}

fn play(controller: &Controller, waveform: &Waveform) -> Result<(), Failure> {
    let mut reader = StepReader::new(controller);
    let [inputs, outputs] = variables_of(controller);
    let mut columns = Columns::new(
        inputs.iter().map(Variable::name),
        outputs.iter().map(Variable::name),
    );
    let variables = [inputs, outputs].concat();
    columns.make_room_for(&Vec::from_iter(variables.iter().map(Variable::widest)));
    let mut assumptions = AssumptionMonitor::new(&controller.spec);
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
        let row = columns.row(step, &decode_all(&variables, &letter)) + "\n";
        let broken = assumptions.step(&letter);
        waveform.record(letter);
        if !output::offer(row.as_bytes())? {
            break;
        }
        for clause in broken {
            warn(format_args!(
                "step {step} breaks the assumption in {}: {}",
                clause.heading(),
                clause.text
            ));
        }
    }
    Ok(())
}

/// Takes the user's moves from standard input.
struct StepReader<'a> {
    controller: &'a Controller,
    variables: Vec<Variable>,
    /// Whether someone is typing, who wants prompts and a second chance.
    is_interactive: bool,
    lines_read: usize,
}

impl<'a> StepReader<'a> {
    fn new(controller: &'a Controller) -> StepReader<'a> {
        let variables = controller.read_variables();
        let is_interactive = std::io::stdin().is_terminal();
        if is_interactive {
            let role = if controller.is_counter_strategy() {
                "the system against the counter-strategy"
            } else {
                "the environment"
            };
            let described = |variable: &Variable| match variable.is_signal() {
                true => variable.name.clone(),
                false => variable.to_string(),
            };
            let names = Vec::from_iter(variables.iter().map(described));
            note(format_args!(
                "You play {role}, and set: {}\n{HELP}",
                names.join(" ")
            ));
        }
        StepReader {
            controller,
            variables,
            is_interactive,
            lines_read: 0,
        }
    }

    /// The values for the next step, unless the user is done.
    fn next(&mut self, simulation: &Simulation) -> Result<Option<Vec<bool>>, Failure> {
        loop {
            if self.is_interactive {
                self.prompt(simulation)?;
            }
            let Some(line) = self.line()? else {
                return Ok(None);
            };
            match line::bits(&line, &self.variables) {
                Ok(values) => return Ok(Some(values)),
                Err(_) if line.starts_with('#') => {}
                Err(_) if ["quit", "q", "exit"].contains(&line.as_str()) => return Ok(None),
                Err(cause) if self.is_interactive => note(cause),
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
            let any_bits = vec![false; self.controller.reads().count()];
            let driven = self.controller.driven_variables();
            let first_move = decode_all(&driven, &simulation.clone().step(&any_bits)?);
            for (Variable { name, .. }, value) in driven.iter().zip(first_move) {
                if name != DONE {
                    shown += &format!("{name}={value} ");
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
