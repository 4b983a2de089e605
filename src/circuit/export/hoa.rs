//! The Hanoi Omega-Automata format, laid out as the callers of Strix parse it.

use rustc_hash::FxHashMap;

use super::explicit::Explicit;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::Limited;
use crate::circuit::Controller;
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
        signals
            .of(Side::Input)
            .chain(signals.of(Side::Output))
            .enumerate()
            .for_each(|(number, signal)| numbers[signal] = number);
        let (guards, aliases, definitions) = Default::default();
        Hoa {
            signals,
            numbers,
            variables: variables.into_iter().collect(),
            guards,
            aliases,
            definitions,
        }
    }

    pub fn guard(&mut self, f: Bdd, diagrams: &mut Diagrams) -> Limited<String> {
        if let Some(text) = self.guards.get(&f) {
            return Ok(text.clone());
        }
        let text = match diagrams
            .cover(f, f, MOST_CUBES)?
            .filter(|_| !f.is_constant())
        {
            None => self.alias(f, diagrams),
            Some((cubes, _)) => {
                let product = |cube: &Vec<(Variable, bool)>| {
                    let mut literals: Vec<_> = cube
                        .iter()
                        .map(|(variable, value)| (self.numbers[self.variables[variable]], value))
                        .collect();
                    literals.sort_unstable();
                    literals
                        .iter()
                        .map(|&(number, &value)| {
                            format!("{}{number}", if value { "" } else { "!" })
                        })
                        .collect::<Vec<_>>()
                        .join(" & ")
                };
                cubes.iter().map(product).collect::<Vec<_>>().join(" | ")
            }
        };
        Ok(self.guards.entry(f).or_insert(text).clone())
    }

    fn alias(&mut self, f: Bdd, diagrams: &Diagrams) -> String {
        if f.is_constant() {
            return if f == Bdd::TRUE { "t" } else { "f" }.into();
        }
        if !self.aliases.contains_key(&f) {
            let (variable, low, high) = diagrams.branch(f);
            let (low, high, number) = (
                self.alias(low, diagrams),
                self.alias(high, diagrams),
                self.numbers[self.variables[&variable]],
            );
            self.definitions += &format!(
                "Alias: @n{} {number} & {high} | !{number} & {low}\n",
                self.aliases.len()
            );
            self.aliases.insert(f, self.aliases.len());
        }
        format!("@n{}", self.aliases[&f])
    }

    /// The whole file. `acceptance` holds the header lines on acceptance and properties.
    pub fn document(
        self,
        states: usize,
        controllable: Side,
        acceptance: &str,
        body: &str,
    ) -> String {
        let names = [Side::Input, Side::Output]
            .into_iter()
            .flat_map(|side| self.signals.names_of(side));
        let names: String = names.map(|name| format!(" \"{}\"", escape(name))).collect();
        let controllable: String = self
            .signals
            .of(controllable)
            .map(|signal| format!(" {}", self.numbers[signal]))
            .collect();
        let (version, count, aliases) = (
            env!("CARGO_PKG_VERSION"),
            self.numbers.len(),
            self.definitions,
        );
        format!(
            "HOA: v1\ntool: \"otf-synth\" \"{version}\"\nStates: {states}\nStart: 0\nAP: {count}{names}\n\
             controllable-AP:{controllable}\n{acceptance}{aliases}--BODY--\n{body}--END--\n"
        )
    }
}

pub fn write(controller: &Controller, machine: &mut Explicit) -> Limited<String> {
    let mut hoa = Hoa::new(
        &controller.spec.signals,
        machine
            .signals
            .indices()
            .zip(machine.signals.iter().copied()),
    );
    let mut body = String::new();
    for (state, (edges, label)) in machine.edges.iter().zip(&machine.labels).enumerate() {
        body += &format!("State: {state} \"{}\"\n", escape(label));
        for edge in edges {
            let (reads, drives) = (
                hoa.guard(edge.reads, &mut machine.diagrams)?,
                hoa.guard(edge.drives, &mut machine.diagrams)?,
            );
            let (inputs, outputs) = if controller.side == Side::Output {
                (reads, drives)
            } else {
                (drives, reads)
            };
            body += &format!("[({inputs}) & ({outputs})] {}\n", edge.target);
        }
    }
    Ok(hoa.document(
        machine.edges.len(),
        controller.side,
        "acc-name: all\nAcceptance: 0 t\n",
        &body,
    ))
}
