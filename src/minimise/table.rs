//! What the gates of an encoded machine must compute, as a relation with all its don't-cares.

use rustc_hash::FxHashMap;

use super::encode::Codes;
use super::machine::Machine;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::index::Index;

/// The variables are the latches, and below them the signals in the machine's order.
pub struct Table {
    pub diagrams: Diagrams,
    /// The variables of a circuit's inputs and then of its latches.
    pub sources: Vec<Variable>,
    pub inputs: usize,
    pub outputs: Vec<Variable>,
    pub codes: Codes,
    /// The codes that are in use.
    pub reachable: Bdd,
    /// The outputs that are wrong for a code and an input.
    pub forbidden: Bdd,
    /// For each latch, where its next value must be false and where true.
    pub next: Vec<[Bdd; 2]>,
    pub leads: bool,
}

impl Table {
    pub fn new(machine: &Machine, codes: Codes, budget: &Budget) -> Limited<Table> {
        let (mut diagrams, width) = (Diagrams::new(budget), codes.first().map_or(0, Vec::len));
        let shifted = |variable: Variable| Variable::new(width + variable.index());
        let images = machine
            .ports
            .indices()
            .map(|variable| diagrams.literal(shifted(variable), true))
            .collect::<Limited<Vec<_>>>()?;
        let mut copied = FxHashMap::default();
        let mut copy = |diagrams: &mut Diagrams, f| {
            diagrams.import(
                &machine.diagrams,
                f,
                &|variable| images[variable.index()],
                &mut copied,
            )
        };
        // One row for each state: true, the forbidden letters, and two sets for each latch.
        let mut rows = Vec::new();
        for (id, state) in machine.states.entries() {
            let mut row = vec![Bdd::FALSE; 2 + 2 * width];
            let allowed = copy(&mut diagrams, state.allowed)?;
            (row[0], row[1]) = (Bdd::TRUE, !allowed);
            for &(inputs, target) in &state.edges {
                let inputs = copy(&mut diagrams, inputs)?;
                for (latch, &bit) in codes[target].iter().enumerate() {
                    let cell = &mut row[2 + 2 * latch + usize::from(bit)];
                    *cell = diagrams.or(*cell, inputs)?;
                    diagrams.tick()?;
                }
            }
            rows.push((&codes[id][..], row));
        }
        rows.sort();
        let columns = (0..2 + 2 * width)
            .map(|column| select(&mut diagrams, &rows, column, 0))
            .collect::<Limited<Vec<_>>>()?;
        let [inputs, outputs] = [false, true].map(|driven| {
            machine
                .variables(driven)
                .into_iter()
                .map(shifted)
                .collect::<Vec<_>>()
        });
        Ok(Table {
            diagrams,
            inputs: inputs.len(),
            sources: inputs
                .into_iter()
                .chain((0..width).map(Variable::new))
                .collect(),
            outputs,
            reachable: columns[0],
            forbidden: columns[1],
            next: columns[2..]
                .chunks(2)
                .map(|pair| [pair[0], pair[1]])
                .collect(),
            leads: machine.leads,
            codes,
        })
    }
}

/// The function that is a row's cell for that row's code, and false for all other codes.
fn select(
    diagrams: &mut Diagrams,
    rows: &[(&[bool], Vec<Bdd>)],
    column: usize,
    latch: usize,
) -> Limited<Bdd> {
    match rows.first() {
        None => Ok(Bdd::FALSE),
        Some((code, row)) if code.len() == latch => Ok(row[column]),
        Some(_) => {
            diagrams.tick()?;
            let (low, high) = rows.split_at(rows.partition_point(|(code, _)| !code[latch]));
            let (low, high) = (
                select(diagrams, low, column, latch + 1)?,
                select(diagrams, high, column, latch + 1)?,
            );
            diagrams.node(Variable::new(latch), low, high)
        }
    }
}
