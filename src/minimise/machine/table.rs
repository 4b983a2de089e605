//! What the gates of an encoded machine must compute, as a relation with all its don't-cares.

use rustc_hash::FxHashMap;

use super::encode::Codes;
use super::mealy::Machine;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec};
use crate::minimise::causality::Causality;

/// The variables are the latches, and below them the signals in the machine's order.
pub struct TransitionTable {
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
    pub causality: Causality,
}

impl TransitionTable {
    pub fn new(machine: &Machine, codes: Codes, budget: &Budget) -> Limited<TransitionTable> {
        let mut diagrams = Diagrams::new(budget);
        let width = codes.first().map_or(0, Vec::len);
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        let mut images = IndexVec::<Variable, Bdd>::default();
        for (own, port) in machine.ports.entries() {
            let variable = Variable::new(width + own.index());
            images.push(diagrams.variable(variable)?);
            if port.driven {
                &mut outputs
            } else {
                &mut inputs
            }
            .push(variable);
        }

        let mut rows = rows(machine, &codes, &images, &mut diagrams)?;
        rows.sort_by_key(|row| row.code);
        let mut column = |cell: &dyn Fn(&Row) -> Bdd| select(&mut diagrams, &rows, cell, 0);
        let reachable = column(&|_| Bdd::TRUE)?;
        let forbidden = column(&|row| row.forbidden)?;
        let mut next = Vec::new();
        for latch in 0..width {
            let low = column(&|row| row.next[latch][0])?;
            let high = column(&|row| row.next[latch][1])?;
            next.push([low, high]);
        }
        Ok(TransitionTable {
            diagrams,
            inputs: inputs.len(),
            sources: inputs
                .into_iter()
                .chain((0..width).map(Variable::new))
                .collect(),
            outputs,
            reachable,
            forbidden,
            next,
            causality: machine.causality(),
            codes,
        })
    }
}

/// What the table says for one code.
struct Row<'a> {
    code: &'a [bool],
    forbidden: Bdd,
    next: Vec<[Bdd; 2]>,
}

/// A row for each state, with `images` in the place of the machine's variables.
fn rows<'a>(
    machine: &Machine,
    codes: &'a Codes,
    images: &IndexVec<Variable, Bdd>,
    diagrams: &mut Diagrams,
) -> Limited<Vec<Row<'a>>> {
    let mut copied = FxHashMap::default();
    let mut copy = |diagrams: &mut Diagrams, f| {
        diagrams.import(
            &machine.diagrams,
            f,
            &|variable| images[variable],
            &mut copied,
        )
    };
    let mut rows = Vec::new();
    for (state, code) in machine.states.iter().zip(codes.iter()) {
        let forbidden = !copy(diagrams, state.allowed)?;
        let mut next = vec![[Bdd::FALSE; 2]; code.len()];
        for &(inputs, target) in &state.edges {
            let inputs = copy(diagrams, inputs)?;
            for (sets, &bit) in next.iter_mut().zip(&codes[target]) {
                let set = &mut sets[usize::from(bit)];
                *set = diagrams.or(*set, inputs)?;
                diagrams.tick()?;
            }
        }
        rows.push(Row {
            code,
            forbidden,
            next,
        });
    }
    Ok(rows)
}

/// The function that is a row's cell for that row's code, and false for all other codes. The rows
/// are sorted, and agree on the latches before this one.
fn select(
    diagrams: &mut Diagrams,
    rows: &[Row],
    cell: &dyn Fn(&Row) -> Bdd,
    latch: usize,
) -> Limited<Bdd> {
    let Some(first) = rows.first() else {
        return Ok(Bdd::FALSE);
    };
    if latch == first.code.len() {
        return Ok(cell(first));
    }
    diagrams.tick()?;
    let (if_low, if_high) = rows.split_at(rows.partition_point(|row| !row.code[latch]));
    let low = select(diagrams, if_low, cell, latch + 1)?;
    let high = select(diagrams, if_high, cell, latch + 1)?;
    diagrams.node(Variable::new(latch), low, high)
}
