//! `otf-synth simulate`

use std::io::{BufRead, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::arguments::Simulate;
use super::check::read_circuit;
use super::destination::Files;
use super::exit::{Failure, Status, note};
use super::output;
use super::solve::unknown;
use super::watch::Watch;
use crate::spec::{DONE, suggestion};
use crate::synthesis::Columns;
use crate::{Controller, Verdict, synthesise};

const HELP: &str = "One line a step: the names of the high signals, `name=0` or `name=1`, or one bit for each signal. \
                    An empty line or `-` sets all low; `quit` or Ctrl-D ends.";

/// The steps so far, each with the inputs and then the outputs.
struct Waveform {
    path: Option<PathBuf>,
    names: Vec<String>,
    steps: Vec<Vec<bool>>,
}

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
    let controller = match &arguments.circuit {
        Some(path) => read_circuit(path, &spec)?,
        None => match synthesise(&spec, &watch.options())? {
            crate::Outcome {
                verdict: Verdict::Unknown(limit),
                ..
            } => {
                watch.finish();
                return Ok(unknown(limit));
            }
            outcome => outcome.controller.expect("it was asked for"),
        },
    };
    let names = controller
        .spec
        .signals
        .all_names()
        .map(str::to_owned)
        .collect();
    let waveform = Arc::new(Mutex::new(Waveform {
        path: arguments.vcd.clone(),
        names,
        steps: Vec::new(),
    }));
    let save = {
        let waveform = waveform.clone();
        move || {
            waveform
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .save()
        }
    };
    // The user takes their time, and what they have played is saved however the run ends.
    watch.await_signal(save.clone());
    let verdict = Verdict::won_by(controller.side);
    arguments
        .circuit
        .is_none()
        .then(|| output::print(format!("{verdict}\n")))
        .transpose()?;
    let played = play(&controller, |letter| {
        waveform
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .steps
            .push(letter)
    });
    watch.undisturbed(save).and(played).map(|()| {
        if arguments.circuit.is_none() {
            verdict.into()
        } else {
            Status::Success
        }
    })
}

fn play(controller: &Controller, mut record: impl FnMut(Vec<bool>)) -> Result<(), Failure> {
    let (typed, reads) = (
        std::io::stdin().is_terminal(),
        controller.reads().collect::<Vec<_>>(),
    );
    let columns = Columns::new(controller.spec.inputs(), controller.spec.outputs());
    if typed {
        let role = if controller.is_counter_strategy() {
            "the system against the counter-strategy"
        } else {
            "the environment"
        };
        note(format_args!(
            "You play {role}, and set: {}\n{HELP}",
            reads.join(" ")
        ));
    }
    output::print(columns.header() + "\n")?;
    let (mut simulation, mut step, mut lines) = (
        controller.simulate(),
        0,
        std::io::stdin().lock().split(b'\n').enumerate(),
    );
    loop {
        if typed {
            // Whoever moves second sees the first move.
            let first = simulation.clone().step(&vec![false; reads.len()])?;
            let shown = controller
                .drives()
                .zip(first)
                .filter(|&(name, _)| controller.leads() && name != DONE)
                .map(|(name, value)| format!("{name}={} ", u8::from(value)));
            let _ = write!(std::io::stderr(), "{}> ", shown.collect::<String>());
        }
        let Some((number, line)) = lines.next() else {
            return Ok(());
        };
        let line =
            line.map_err(|error| Failure::usage(format!("<stdin>: cannot be read: {error}")))?;
        let line = String::from_utf8_lossy(&line);
        let line = line.trim_start_matches('\u{FEFF}').trim();
        let read = match values(line, &reads) {
            Ok(values) => values,
            Err(_) if line.starts_with('#') => continue,
            Err(_) if ["quit", "q", "exit"].contains(&line) => return Ok(()),
            Err(cause) if typed => {
                note(cause);
                continue;
            }
            Err(cause) => return Err(Failure::usage(format!("<stdin>:{}: {cause}", number + 1))),
        };
        let driven = simulation.step(&read)?;
        let letter = if controller.is_counter_strategy() {
            [driven, read]
        } else {
            [read, driven]
        }
        .concat();
        let row = columns.row(step, &letter);
        record(letter);
        if !output::offer((row + "\n").as_bytes())? {
            return Ok(());
        }
        step += 1;
    }
}

/// The value of each signal on a line of input.
fn values(line: &str, names: &[&str]) -> Result<Vec<bool>, String> {
    let separates = |c: char| c.is_whitespace() || c == ',';
    let bits: Option<Vec<bool>> = line
        .chars()
        .filter(|&c| !separates(c))
        .map(|c| c.to_digit(2).map(|bit| bit == 1))
        .collect();
    match bits.filter(|bits| !bits.is_empty() && !names.contains(&line)) {
        Some(bits) if bits.len() == names.len() => return Ok(bits),
        Some(bits) => {
            return Err(format!(
                "expected {} bits, for {}, but found {}",
                names.len(),
                names.join(" "),
                bits.len()
            ));
        }
        None => {}
    }
    let (mut values, mut rest) = (
        vec![false; names.len()],
        if line == "-" { "" } else { line },
    );
    while !rest.is_empty() {
        let (negated, text) = rest
            .strip_prefix('!')
            .map_or((false, rest), |text| (true, text));
        // Names may hold any character, so the longest that fits is meant.
        let fits = names.iter().enumerate().filter_map(|(at, name)| {
            let after = text
                .strip_prefix(name)
                .or_else(|| text.strip_prefix(&format!("\"{name}\"")))?;
            let (value, after) = after
                .strip_prefix("=0")
                .map_or((true, after.strip_prefix("=1").unwrap_or(after)), |after| {
                    (false, after)
                });
            (after.is_empty() || after.starts_with(separates)).then_some((at, value, after))
        });
        let Some((at, value, after)) = fits.min_by_key(|(.., after)| after.len()) else {
            let word = text.split(separates).next().unwrap_or_default();
            return Err(format!(
                "`{}` sets none of your signals{}",
                word.escape_debug(),
                suggestion(word, names.iter().copied())
            ));
        };
        (values[at], rest) = (value != negated, after.trim_start_matches(separates));
    }
    Ok(values)
}

impl Waveform {
    fn save(&self) -> Result<(), Failure> {
        self.path.iter().try_for_each(|path| {
            output::save(path, self.vcd().map_err(Failure::writing(path.display()))?)
        })
    }

    /// One step takes one nanosecond.
    fn vcd(&self) -> std::io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut writer = vcd::Writer::new(&mut bytes);
        writer.timescale(1, vcd::TimescaleUnit::NS)?;
        writer.add_module("controller")?;
        // A name ends at white space, and one that starts with `$` is a keyword.
        let escape = |c: char| {
            if c.is_whitespace() || "$%".contains(c) {
                format!("%{:02X}", u32::from(c))
            } else {
                c.to_string()
            }
        };
        let wires = self
            .names
            .iter()
            .map(|name| writer.add_wire(1, &name.chars().map(escape).collect::<String>()));
        let wires = wires.collect::<Result<Vec<_>, _>>()?;
        writer.upscope()?;
        writer.enddefinitions()?;
        for (time, values) in self.steps.iter().enumerate() {
            writer.timestamp(time as u64)?;
            wires
                .iter()
                .zip(values)
                .try_for_each(|(&wire, &value)| writer.change_scalar(wire, value))?;
        }
        writer.timestamp(self.steps.len() as u64)?;
        Ok(bytes)
    }
}
