//! `otf-synth simulate`

mod line;
mod moves;
mod waveform;

use std::path::Path;
use std::sync::Arc;

use self::moves::Moves;
use self::waveform::Waveform;
use super::arguments::Simulate;
use super::destination::Files;
use super::exit::{Failure, Status, warn};
use super::output;
use super::solve::unknown;
use super::verify::read_circuit;
use super::watch::Watch;
use crate::spec::{Side, Variable, decode_all};
use crate::stack;
use crate::synthesis::{AssumptionMonitor, Columns};
use crate::{Controller, Options, Verdict, synthesise};

pub fn run(arguments: &Simulate) -> Result<Status, Failure> {
    let steps = arguments.steps.as_deref().unwrap_or(Path::new("-"));
    if let Some(path) = &arguments.vcd {
        let inputs = arguments.input.paths().chain(arguments.circuit.as_deref());
        Files::reading(inputs.chain([steps])).write(path)?;
    }
    let files = [arguments.input.path(), arguments.circuit.as_deref()];
    if steps == Path::new("-") && files.contains(&Some(steps)) {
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
    let played = stack::deep(controller.spec.levels(), || {
        play(&controller, arguments.steps.as_deref(), &waveform)
    });
    let played = played.map_err(crate::Error::from)?;
    watch.undisturbed(|| waveform.save())?;
    played.map(|()| status)
}

/// The inputs and the outputs. Against a counter-strategy the user also sets the system's helpers.
fn variables_of(controller: &Controller) -> [Vec<Variable>; 2] {
    [Side::Input, Side::Output].map(|side| controller.spec.signals.variables_of(side))
}

fn play(controller: &Controller, steps: Option<&Path>, waveform: &Waveform) -> Result<(), Failure> {
    let [inputs, outputs] = variables_of(controller);
    let mut columns = Columns::new(
        inputs.iter().map(Variable::name),
        outputs.iter().map(Variable::name),
    );
    let variables = [inputs, outputs].concat();
    columns.make_room_for(&Vec::from_iter(variables.iter().map(Variable::widest)));
    let mut assumptions = AssumptionMonitor::new(&controller.spec);
    output::print(columns.header() + "\n")?;
    let mut moves = Moves::new(controller, steps)?;
    let mut simulation = controller.simulate();
    for step in 0.. {
        let Some(read) = moves.next(&simulation)? else {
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
