//! The Hanoi Omega-Automata format, laid out as the callers of Strix parse it.

use rustc_hash::FxHashMap;

use super::explicit::Explicit;
use crate::bdd::{Bdd, Cube, Diagrams, Variable};
use crate::budget::Limited;
use crate::circuit::controller::Controller;
use crate::index::IndexVec;
use crate::ltl::Signal;
use crate::spec::{Side, Signals};

/// A guard of more cubes than this is written through aliases, one for each node of its diagram.
const MOST_CUBES: usize = 256;

/// The inside of a quoted string, in HOA and in DOT.
pub fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

/// Writes guards, and then the header that they need.
pub struct Hoa<'a> {
    signals: &'a Signals,
    /// The number of each signal: inputs first.
    numbers: IndexVec<Signal, usize>,
    variables: FxHashMap<Variable, Signal>,
    guards: FxHashMap<Bdd, String>,
    aliases: FxHashMap<Bdd, usize>,
    definitions: String,
}

impl<'a> Hoa<'a> {
    pub fn new(
        signals: &'a Signals,
        variables: impl IntoIterator<Item = (Variable, Signal)>,
    ) -> Hoa<'a> {
        let mut numbers = IndexVec::filled(0, signals.names.len());
        let listed = signals.of(Side::Input).chain(signals.of(Side::Output));
        for (number, signal) in listed.enumerate() {
            numbers[signal] = number;
        }
        Hoa {
            signals,
            numbers,
            variables: variables.into_iter().collect(),
            guards: FxHashMap::default(),
            aliases: FxHashMap::default(),
            definitions: String::new(),
        }
    }

    pub fn guard(&mut self, f: Bdd, diagrams: &mut Diagrams) -> Limited<String> {
        if let Some(text) = self.guards.get(&f) {
            return Ok(text.clone());
        }
        let text = match diagrams.cover(f, f, MOST_CUBES)? {
            Some((cubes, _)) => self.sum(&cubes, " & "),
            None => self.alias(f, diagrams),
        };
        Ok(self.guards.entry(f).or_insert(text).clone())
    }

    /// A sum of products, with `and` between the literals of each.
    pub fn sum(&self, cubes: &[Cube], and: &str) -> String {
        let product = |cube: &Cube| {
            let number = |variable| self.numbers[self.variables[variable]];
            let mut literals: Vec<_> = cube
                .iter()
                .map(|(variable, value)| (number(variable), *value))
                .collect();
            literals.sort_unstable();
            let literal = |&(number, value): &(usize, bool)| {
                format!("{}{number}", if value { "" } else { "!" })
            };
            Vec::from_iter(literals.iter().map(literal)).join(and)
        };
        match cubes {
            [] => "f".into(),
            [only] if only.is_empty() => "t".into(),
            _ => Vec::from_iter(cubes.iter().map(product)).join(" | "),
        }
    }

    fn alias(&mut self, f: Bdd, diagrams: &Diagrams) -> String {
        if f.is_constant() {
            return if f == Bdd::TRUE { "t" } else { "f" }.into();
        }
        if !self.aliases.contains_key(&f) {
            let (variable, low, high) = diagrams.branch(f);
            let low = self.alias(low, diagrams);
            let high = self.alias(high, diagrams);
            let number = self.numbers[self.variables[&variable]];
            self.definitions += &format!(
                "Alias: @n{} {number} & {high} | !{number} & {low}\n",
                self.aliases.len()
            );
            self.aliases.insert(f, self.aliases.len());
        }
        format!("@n{}", self.aliases[&f])
    }

    /// The header line that names the signals.
    pub fn propositions(&self) -> String {
        let names = self.signals.all_names();
        let names: String = names.map(|name| format!(" \"{}\"", escape(name))).collect();
        format!("AP: {}{names}\n", self.signals.all_names().count())
    }

    /// The header line that names the signals which a machine drives.
    pub fn controllable(&self, side: Side) -> String {
        let signals = self.signals.of(side);
        let numbers: String = signals
            .map(|signal| format!(" {}", self.numbers[signal]))
            .collect();
        format!("controllable-AP:{numbers}\n")
    }

    /// The whole file. `acceptance` holds the header lines on acceptance and properties.
    pub fn document(
        self,
        states: usize,
        controllable: Side,
        acceptance: &str,
        body: &str,
    ) -> String {
        let version = env!("CARGO_PKG_VERSION");
        let propositions = self.propositions();
        let controllable = self.controllable(controllable);
        let aliases = self.definitions;
        format!(
            "HOA: v1\ntool: \"otf-synth\" \"{version}\"\nStates: {states}\nStart: 0\n\
             {propositions}{controllable}{acceptance}{aliases}--BODY--\n{body}--END--\n"
        )
    }

    pub fn of_machine(controller: &'a Controller, machine: &Explicit) -> Hoa<'a> {
        let variables = machine.signals.entries();
        let variables = variables.map(|(variable, &signal)| (variable, signal));
        Hoa::new(&controller.spec.signals, variables)
    }
}

/// The header lines of a machine, all of whose runs count.
pub const ALL_RUNS: &str = "acc-name: all\nAcceptance: 0 t\n";

/// An edge with the inputs in its first half, and the outputs in its second.
pub fn halved_edge(side: Side, reads: &str, drives: &str, target: usize) -> String {
    match side {
        Side::Output => format!("[({reads}) & ({drives})] {target}\n"),
        Side::Input => format!("[({drives}) & ({reads})] {target}\n"),
    }
}

pub fn write(controller: &Controller, machine: &mut Explicit) -> Limited<String> {
    let mut hoa = Hoa::of_machine(controller, machine);
    let mut body = String::new();
    for (state, (edges, label)) in machine.edges.iter().zip(&machine.labels).enumerate() {
        body += &format!("State: {state} \"{}\"\n", escape(label));
        for edge in edges {
            let reads = hoa.guard(edge.reads, &mut machine.diagrams)?;
            let drives = hoa.guard(edge.drives, &mut machine.diagrams)?;
            body += &halved_edge(controller.side, &reads, &drives, edge.target);
        }
    }
    Ok(hoa.document(machine.edges.len(), controller.side, ALL_RUNS, &body))
}
