//! Matching the inputs and outputs of a file with the signals of a specification, by name.
//!
//! A name may be spelt as other tools spell it. The circuit may lack signals that it has no need of, and it
//! may have further ports.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::parse::{File, Port};
use super::text::Text;
use crate::ltl::{Lasso, Signal};
use crate::spec::{DONE, InputError, Side, Span, Specification, Spellings, suggestion};

type Read<T> = Result<T, InputError>;

/// The output by which the controllers of ltlfsynt say that the trace goes on.
const ALIVE: &str = "__SigAlive__";

pub struct Ports {
    /// The side that the circuit plays.
    pub side: Side,
    /// The specification as that side plays it, without the helpers if a controller drives none.
    pub spec: Specification,
    /// The position in the file of each signal that has a port.
    pub positions: FxHashMap<Signal, usize>,
    /// The inputs and the outputs that are no signals.
    pub further_inputs: Vec<Named>,
    pub further_outputs: Vec<Named>,
    /// Whether the port for `__seqdone__` says the opposite.
    pub says_alive: bool,
}

/// A port of the file.
#[derive(Clone)]
pub struct Named {
    pub position: usize,
    pub name: String,
    pub span: Span,
    signal: Option<Signal>,
}

impl Ports {
    pub fn new(file: &File, text: &Text, spec: &Specification) -> Read<Ports> {
        let spellings = spellings(&spec.played_by(Side::Output));
        let inputs = named(&file.inputs, 'i', &spellings, text)?;
        let outputs = named(&file.outputs, 'o', &spellings, text)?;
        let side_of = |ports: &[Named]| {
            ports
                .iter()
                .find_map(|it| Some(spec.signals.sides[it.signal?]))
        };
        let by_ports = side_of(&outputs).or(side_of(&inputs).map(Side::other));
        let side = file
            .side
            .or(by_ports)
            .unwrap_or_else(|| side_without_ports(spec));

        let mut played = spec.played_by(side);
        let helpers = &spec.signals.helpers;
        let mut driven = outputs.iter().filter_map(|port| port.signal);
        if side == Side::Output && !driven.any(|signal| helpers.contains(&signal)) {
            played.signals = Arc::new(played.signals.without_helpers(helpers));
        }
        let further = |ports: &[Named]| {
            Vec::from_iter(ports.iter().filter(|port| port.signal.is_none()).cloned())
        };
        let is_alive = |port: &Named| {
            port.signal == spec.signals.last() && port.name.eq_ignore_ascii_case(ALIVE)
        };
        let mut ports = Ports {
            side,
            spec: played,
            positions: FxHashMap::default(),
            further_inputs: further(&inputs),
            further_outputs: further(&outputs),
            says_alive: outputs.iter().any(is_alive),
        };
        ports.place(&inputs, side.other(), text)?;
        ports.place(&outputs, side, text)?;
        ports.check_driven(text)?;
        Ok(ports)
    }

    /// Notes the ports that stand for the signals of one side.
    fn place(&mut self, ports: &[Named], side: Side, text: &Text) -> Read<()> {
        let all = &self.spec.signals;
        let verb = if side == self.side { "drive" } else { "read" };
        let circuit = match self.side {
            Side::Output => "controller",
            Side::Input => "counter-strategy",
        };
        for port in ports {
            let Some(signal) = port.signal else { continue };
            let name = &all.names[signal];
            let cause = if all.find(name).is_none() {
                format!("only a controller has `{}`", port.name)
            } else if all.sides[signal] != side {
                let noun = side.other().noun();
                format!("`{name}` is {noun} of the specification, so a {circuit} may not {verb} it")
            } else if let Some(earlier) = self.positions.insert(signal, port.position) {
                match &ports[earlier].name {
                    same if *same == port.name => format!("the circuit {verb}s `{name}` twice"),
                    other => format!("both `{other}` and `{}` could be `{name}`", port.name),
                }
            } else {
                continue;
            };
            return Err(text.error(port.span, cause));
        }
        Ok(())
    }

    /// The circuit must drive all signals of its side that the specification speaks of.
    fn check_driven(&self, text: &Text) -> Read<()> {
        let Specification {
            formulas,
            formula,
            signals,
            ..
        } = &self.spec;
        let mut needed = FxHashSet::from_iter(formulas.all_signals(*formula));
        needed.extend(signals.last());
        let is_absent = |signal: &Signal| !self.positions.contains_key(signal);
        // A further output beside an absent one is more likely a slip than a coincidence.
        let is_missing =
            |signal: &Signal| needed.contains(signal) || !self.further_outputs.is_empty();
        let Some(missing) = signals.of(self.side).filter(is_absent).find(is_missing) else {
            return Ok(());
        };
        let cause = format!("the circuit does not drive `{}`", signals.names[missing]);
        Err(match self.further_outputs.first() {
            Some(Named { name, span, .. }) => {
                let hint = suggestion(name, signals.all_names());
                text.error(
                    *span,
                    format!("{cause}, and the specification has no signal `{name}`{hint}"),
                )
            }
            None => InputError::new(text.name(), cause),
        })
    }
}

fn spellings(spec: &Specification) -> Spellings<Signal> {
    let signals = &spec.signals;
    let mut spellings = Spellings::default();
    let shown = signals.of(Side::Input).chain(signals.of(Side::Output));
    for signal in shown.clone() {
        spellings.add(&signals.names[signal], signal);
    }
    for signal in shown.filter(|&it| signals.names[it].contains('\n')) {
        spellings.add(&signals.names[signal].replace('\n', "\\n"), signal);
    }
    // Verilog has an array as one vector, and a single bit without an index.
    for variable in signals.typed.values() {
        for (place, &bit) in variable.bits.iter().enumerate() {
            let name = &signals.names[bit];
            spellings.add_alias(&format!("{}[{place}]", variable.name), name, bit);
            if variable.bits.len() == 1 {
                spellings.add_alias(&variable.name, name, bit);
            }
        }
    }
    if let Some(last) = signals.last() {
        spellings.add_alias(ALIVE, DONE, last);
    }
    spellings
}

fn named(
    ports: &[Port],
    kind: char,
    spellings: &Spellings<Signal>,
    text: &Text,
) -> Read<Vec<Named>> {
    let named = |(position, port): (usize, &Port)| {
        let Some((name, span)) = &port.symbol else {
            let cause = format!("the symbol table does not name {kind}{position}");
            return Err(text.error(port.literal.1, cause));
        };
        Ok(Named {
            position,
            name: name.trim().to_owned(),
            span: *span,
            signal: spellings
                .find(name)
                .map_err(|cause| text.error(*span, cause))?,
        })
    };
    ports.iter().enumerate().map(named).collect()
}

/// Without signals the controller and the counter-strategy are the same circuit, and there is one run.
fn side_without_ports(spec: &Specification) -> Side {
    let run = Lasso {
        letters: vec![Vec::new()],
        loop_start: 0,
    };
    let is_accepted = || match &spec.automaton {
        Some(automaton) => automaton.accepts(&run),
        None => run.satisfies(&spec.formulas, spec.formula),
    };
    let is_lost = spec.signals.names.is_empty() && !is_accepted();
    // On finite traces a controller has an output.
    if is_lost || spec.is_finite() {
        Side::Input
    } else {
        Side::Output
    }
}
