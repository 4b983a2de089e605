//! From the circuit of a file to one with the signals of a specification.

use std::sync::Arc;

use super::parse::{File, parse};
use super::ports::{Named, Ports};
use super::text::Text;
use super::wires::Wires;
use crate::circuit::aig::{Aig, Wire};
use crate::circuit::builder::Builder;
use crate::circuit::controller::{Controller, Import};
use crate::spec::{InputError, Specification, Warning, suggestion};

impl Controller {
    /// Reads an AIGER file, ASCII or binary, as a circuit for a specification. It may follow a verdict line.
    /// Signals are matched by name, as Yosys and Spot spell them too. Errors give `name` as their origin.
    ///
    /// A further input that the circuit depends on becomes one more signal that it reads.
    /// [`Controller::warnings`] tells of those.
    pub fn from_aiger(
        spec: &Specification,
        name: &str,
        bytes: &[u8],
    ) -> Result<Controller, InputError> {
        let text = Text::new(name, bytes)?;
        let file = parse(&text)?;
        let mut ports = Ports::new(&file, &text, spec)?;
        let mut own = as_written(&file, &text)?;
        let warnings = add_further_ports(&mut ports, &own, &text)?;

        let mut other_reading = None;
        if let Some(last) = spec.signals.last().filter(|_| ports.says_alive) {
            let place = ports.positions[&last];
            own.outputs[place] = !own.outputs[place];
            if let Some(earlier) = one_step_earlier(&own, place) {
                other_reading = Some(with_signals(&own, &ports));
                own = earlier;
            }
        }
        let controller = Controller {
            aig: with_signals(&own, &ports),
            spec: ports.spec,
            side: ports.side,
            order: Vec::new(),
            with_helpers: None,
            import: Some(Import {
                warnings,
                other_reading,
            }),
        };
        Ok(controller.without_helpers())
    }
}

/// The circuit with the file's own inputs and outputs.
fn as_written(file: &File, text: &Text) -> Result<Aig, InputError> {
    let mut builder = Builder::new(file.inputs.len(), file.latches.len());
    let mut wires = Wires::new(text);
    for (at, input) in file.inputs.iter().enumerate() {
        wires.define(input.literal, builder.aig.input(at))?;
    }
    for (at, latch) in file.latches.iter().enumerate() {
        // A latch that starts at 1 is the negation of one that starts at 0.
        let wire = builder.aig.latch(at).negated_if(latch.starts_high);
        wires.define(latch.port.literal, wire)?;
    }
    for &(gate, operands) in &file.gates {
        wires.define_gate(gate, operands)?;
    }

    for (at, latch) in file.latches.iter().enumerate() {
        let (_, span) = latch.port.literal;
        let next = wires.resolve((latch.next, span), &mut builder)?;
        builder.aig.latches[at] = next.negated_if(latch.starts_high);
    }
    for output in &file.outputs {
        let output = wires.resolve(output.literal, &mut builder)?;
        builder.aig.outputs.push(output);
    }
    // Gates that nothing reads may be faulty too.
    for &(gate, _) in &file.gates {
        wires.resolve(gate, &mut builder)?;
    }
    Ok(builder.aig)
}

/// Gives the opponent a signal for each further input that matters, and tells of all that the user should know.
fn add_further_ports(
    ports: &mut Ports,
    own: &Aig,
    text: &Text,
) -> Result<Vec<Warning>, InputError> {
    let signals = ports.spec.signals.clone();
    let driven = signals
        .of(ports.side)
        .filter_map(|it| ports.positions.get(&it));
    let matters = own.cone(driven.map(|&at| own.outputs[at]));
    let unread = signals
        .of(ports.side.other())
        .filter(|it| !ports.positions.contains_key(it));
    let unread = Vec::from_iter(unread.map(|signal| signals.names[signal].as_str()));

    let mut warnings = Vec::new();
    let mut warn = |port: &Named, cause| warnings.push(Warning(text.error(port.span, cause)));
    for port in &ports.further_inputs {
        let name = &port.name;
        if !matters[own.input(port.position).node()] {
            continue;
        }
        let declared = Arc::make_mut(&mut ports.spec.signals).declare(name, ports.side.other());
        let signal = declared.map_err(|cause| text.error(port.span, cause))?;
        if ports.positions.insert(signal, port.position).is_some() {
            return Err(text.error(port.span, format!("the circuit reads `{name}` twice")));
        }
        let hint = suggestion(name, unread.iter().copied());
        warn(
            port,
            format!(
                "the specification has no signal `{name}`, so this input is free: it can have any value in any step{hint}"
            ),
        );
    }
    if let Some(port) = ports.further_outputs.first() {
        let others = match ports.further_outputs.len() - 1 {
            0 => String::new(),
            count => format!(", with {count} more"),
        };
        warn(
            port,
            format!(
                "the specification has no signal `{}`, so this output is ignored{others}",
                port.name
            ),
        );
    }
    Ok(warnings)
}

/// The circuit in which an output comes one step earlier, unless it reads the inputs of its step.
///
/// ltlfsynt lowers `__SigAlive__` in the step after the last, and `__seqdone__` rises in the last itself.
fn one_step_earlier(aig: &Aig, output: usize) -> Option<Aig> {
    let wire = aig.outputs[output];
    if aig.dependents(|node| aig.is_input(node))[wire.node()] {
        return None;
    }
    let mut builder = Builder::new(aig.inputs, aig.latches.len());
    builder.aig.outputs = builder.insert(aig, (0..aig.inputs).map(|at| aig.input(at)), 0);
    let of_latches = Aig {
        inputs: aig.inputs + aig.latches.len(),
        latches: Vec::new(),
        gates: aig.gates.clone(),
        outputs: vec![wire],
    };
    let next = [vec![Wire::FALSE; aig.inputs], builder.aig.latches.clone()].concat();
    builder.aig.outputs[output] = builder.insert(&of_latches, next, 0)[0];
    Some(builder.aig.without_unread_gates())
}

/// The circuit with a port for each signal, in their order. One that the file does not drive is low.
fn with_signals(own: &Aig, ports: &Ports) -> Aig {
    let signals = &ports.spec.signals;
    let read = Vec::from_iter(signals.of(ports.side.other()));
    let mut builder = Builder::new(read.len(), own.latches.len());
    let mut inputs = vec![Wire::FALSE; own.inputs];
    for (at, signal) in read.iter().enumerate() {
        if let Some(&position) = ports.positions.get(signal) {
            inputs[position] = builder.aig.input(at);
        }
    }
    let outputs = builder.insert(own, inputs, 0);
    let output = |signal| {
        ports
            .positions
            .get(&signal)
            .map_or(Wire::FALSE, |&at| outputs[at])
    };
    builder.aig.outputs = signals.of(ports.side).map(output).collect();
    builder.aig
}
