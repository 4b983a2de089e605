//! Reading anyone's AIGER file, ASCII or binary, as a circuit for a specification.

mod parse;
mod ports;
mod text;
mod wires;

use self::parse::parse;
use self::ports::Ports;
use self::text::Text;
use self::wires::Wires;
use crate::circuit::builder::Builder;
use crate::circuit::controller::Controller;
use crate::spec::{InputError, Specification};

impl Controller {
    /// Reads an AIGER file, ASCII or binary, as a circuit for a specification. It may follow a verdict line.
    /// Signals are matched by name. Errors give `name` as their origin.
    pub fn from_aiger(
        spec: &Specification,
        name: &str,
        bytes: &[u8],
    ) -> Result<Controller, InputError> {
        let text = Text::new(name, bytes)?;
        let file = parse(&text)?;
        let ports = Ports::new(&file, &text, spec)?;

        let mut builder = Builder::new(ports.reads.len(), file.latches.len());
        let mut wires = Wires::new(&text);
        for (at, &position) in ports.reads.iter().enumerate() {
            if let Some(position) = position {
                wires.define(file.inputs[position].literal, builder.aig.input(at))?;
            }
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
        for &position in &ports.drives {
            let output = wires.resolve(file.outputs[position].literal, &mut builder)?;
            builder.aig.outputs.push(output);
        }
        // Gates that nothing reads may be faulty too.
        for &(gate, _) in &file.gates {
            wires.resolve(gate, &mut builder)?;
        }
        let controller = Controller {
            spec: ports.spec,
            side: ports.side,
            aig: builder.aig,
            order: Vec::new(),
            with_helpers: None,
        };
        Ok(controller.without_helpers())
    }
}
