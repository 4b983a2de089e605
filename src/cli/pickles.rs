//! Specifications and circuits as the JSON that Python's pickles hold.

use serde::{Deserialize, Serialize};

use crate::circuit::{Aig, Wire};
use crate::index::Index;
use crate::ltl::Signal;
use crate::spec::{Side, Stored};
use crate::{Controller, InputError, Reader, Specification};

/// Raised when a key changes its meaning or goes.
const VERSION: u32 = 1;
const ORIGIN: &str = "<pickle>";

#[derive(Serialize, Deserialize)]
struct Pickle {
    version: u32,
    specification: Stored,
    circuit: Option<Circuit>,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

/// Wires are numbered as in AIGER. The ports are those of the specification, its helpers included.
#[derive(Serialize, Deserialize)]
struct Circuit {
    is_counter_strategy: bool,
    inputs: usize,
    latches: Vec<u32>,
    gates: Vec<[u32; 2]>,
    outputs: Vec<u32>,
    /// Only a hint, so the numbers of the signals may change between releases.
    order: Vec<usize>,
}

/// The reader with all that it will read apart from the specification, so that a pickle can hold that.
pub fn self_contained(reader: Reader) -> Result<Reader, InputError> {
    reader.with_partition_read()
}

pub fn store_specification(spec: &Specification, reader: &Reader) -> Result<String, InputError> {
    store(spec, reader, None)
}

/// `reader` has read the specification that the circuit was synthesised for.
pub fn store_controller(controller: &Controller, reader: &Reader) -> Result<String, InputError> {
    let whole = controller.with_helpers.as_deref().unwrap_or(controller);
    let numbers = |wires: &[Wire]| wires.iter().map(|wire| wire.0).collect();
    let circuit = Circuit {
        is_counter_strategy: whole.is_counter_strategy(),
        inputs: whole.aig.inputs,
        latches: numbers(&whole.aig.latches),
        gates: whole.aig.gates.iter().map(|[a, b]| [a.0, b.0]).collect(),
        outputs: numbers(&whole.aig.outputs),
        order: whole.hint().map(Index::index).collect(),
    };
    store(&controller.spec, reader, Some(circuit))
}

fn store(
    spec: &Specification,
    reader: &Reader,
    circuit: Option<Circuit>,
) -> Result<String, InputError> {
    let pickle = Pickle {
        version: VERSION,
        specification: Stored::new(spec, reader)?,
        circuit,
    };
    Ok(serde_json::to_string(&pickle).expect("it is plain data"))
}

fn parse(text: &str) -> Result<Pickle, InputError> {
    let damaged = |error| InputError::new(ORIGIN, format!("it is damaged: {error}"));
    let Versioned { version } = serde_json::from_str(text).map_err(damaged)?;
    if version > VERSION {
        let cause = format!("its format has version {version}, which needs a later release");
        return Err(InputError::new(ORIGIN, cause));
    }
    serde_json::from_str(text).map_err(damaged)
}

pub fn restore_specification(text: &str) -> Result<(Specification, Reader), InputError> {
    parse(text)?.specification.read()
}

pub fn restore_controller(text: &str) -> Result<(Controller, Reader), InputError> {
    let pickle = parse(text)?;
    let (spec, reader) = pickle.specification.read()?;
    let controller = pickle.circuit.and_then(|circuit| circuit.controller(&spec));
    let misfit = || InputError::new(ORIGIN, "it has no circuit that fits its specification");
    Ok((controller.ok_or_else(misfit)?, reader))
}

impl Circuit {
    fn controller(self, spec: &Specification) -> Option<Controller> {
        let side = match self.is_counter_strategy {
            true => Side::Input,
            false => Side::Output,
        };
        let spec = spec.played_by(side);
        let aig = Aig {
            inputs: self.inputs,
            latches: self.latches.into_iter().map(Wire).collect(),
            gates: self.gates.into_iter().map(|gate| gate.map(Wire)).collect(),
            outputs: self.outputs.into_iter().map(Wire).collect(),
        };
        let ports = [side.other(), side].map(|side| spec.signals.of(side).count());
        let fits = ports == [aig.inputs, aig.outputs.len()] && is_well_formed(&aig);
        let controller = fits.then(|| Controller {
            spec,
            side,
            aig,
            order: self.order.into_iter().map(Signal::new).collect(),
            with_helpers: None,
            import: None,
        });
        controller.map(Controller::without_helpers)
    }
}

fn is_well_formed(aig: &Aig) -> bool {
    let mut gates = aig.gates.iter().enumerate();
    let mut roots = aig.latches.iter().chain(&aig.outputs);
    gates.all(|(at, operands)| operands.iter().all(|operand| operand.node() < aig.gate(at)))
        && roots.all(|root| root.node().index() < aig.node_count())
}
