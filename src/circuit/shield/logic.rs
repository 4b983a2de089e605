//! A shield's tables, and the order in which it tries repairs.

use std::ops::Range;

use super::diagram::Diagram;
use crate::circuit::aig::{Aig, Node};
use crate::index::{Index, IndexVec};
use crate::spec::Variable;

/// Sets of two or more elements are tried for a repair while there are no more sets than this in all.
const MOST_REPAIRS: usize = 16;
/// Of more elements than this, not even each single one is tried.
const MOST_SINGLE_REPAIRS: usize = 64;

#[derive(Debug)]
pub struct ShieldLogic {
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
    /// It reads the bits of the inputs and then of the outputs.
    pub aig: Aig,
    /// The names of its outputs.
    pub flags: Vec<&'static str>,
    pub allowed: Diagram,
    /// The bits that each attempt at a repair sets free. The last has all of the outputs.
    pub repairs: Vec<Vec<Node>>,
}

impl ShieldLogic {
    pub fn new(
        [inputs, outputs]: [Vec<Variable>; 2],
        aig: Aig,
        flags: Vec<&'static str>,
        allowed: Diagram,
    ) -> ShieldLogic {
        let mut logic = ShieldLogic {
            inputs,
            outputs,
            aig,
            flags,
            allowed,
            repairs: Vec::new(),
        };
        logic.repairs = repairs(&logic.output_elements());
        logic
    }

    /// The numbers of the nodes of the outputs' bits.
    pub fn output_nodes(&self) -> Range<usize> {
        let input_bits: usize = self.inputs.iter().map(|input| input.bits.len()).sum();
        1 + input_bits..1 + self.aig.inputs
    }

    /// The nodes of each output that is no array, and of each element of the others, from the lowest bit.
    fn output_elements(&self) -> Vec<Vec<Node>> {
        let mut nodes = self.output_nodes().map(Node::new);
        let elements = self.outputs.iter().flat_map(Variable::elements);
        Vec::from_iter(elements.map(|bits| nodes.by_ref().take(bits.len()).collect()))
    }

    /// The outputs' bits, the one that changes least often first, as the allowed outputs are listed.
    pub fn listing_order(&self) -> Vec<Node> {
        let elements = self.output_elements().into_iter();
        elements.flat_map(|bits| bits.into_iter().rev()).collect()
    }

    /// Makes the outputs among some values allowed ones.
    pub fn repair(&self, values: &mut IndexVec<Node, bool>) {
        if self.allowed.holds(values) {
            return;
        }
        let mut repairs = self.repairs.iter();
        let is_repaired = repairs.any(|free| self.allowed.complete(values, free));
        assert!(is_repaired, "a shield never leaves the winning region");
    }
}

/// The bits of the small sets of elements, in the order of their size, and then all bits.
fn repairs(elements: &[Vec<Node>]) -> Vec<Vec<Node>> {
    let count = elements.len();
    let mut sets: Vec<Vec<usize>> = Vec::new();
    let mut latest = vec![Vec::new()];
    for size in 1..count {
        // The later elements change first.
        let grown = |set: &Vec<usize>| {
            let earlier = (0..set.last().copied().unwrap_or(count)).rev();
            Vec::from_iter(earlier.map(|element| [&set[..], &[element]].concat()))
        };
        latest = latest.iter().flat_map(grown).collect();
        let most = match size {
            1 => MOST_SINGLE_REPAIRS,
            _ => MOST_REPAIRS,
        };
        if sets.len() + latest.len() > most {
            break;
        }
        sets.extend_from_slice(&latest);
    }
    sets.push((0..count).collect());
    let bits = |set: Vec<usize>| {
        set.into_iter()
            .flat_map(|at| elements[at].clone())
            .collect()
    };
    sets.into_iter().map(bits).collect()
}
