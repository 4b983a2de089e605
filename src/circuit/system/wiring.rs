//! A controller in a netlist.

use super::netlist::Netlist;
use crate::circuit::aig::{Node, Wire};
use crate::circuit::controller::Controller;
use crate::index::IndexVec;
use crate::ltl::Signal;

pub struct Wiring {
    pub signals: IndexVec<Signal, Wire>,
    /// The signals' wires, in the order to start in.
    pub anchors: Vec<Wire>,
    /// The node of each of the circuit's inputs.
    pub inputs: Vec<Node>,
    /// The nodes before this one are the circuit's own.
    pub end: usize,
}

impl Wiring {
    pub fn new(controller: &Controller) -> (Wiring, Netlist) {
        let aig = &controller.aig;
        let (netlist, copies) = Netlist::of(aig);
        let wires = controller.wires();
        let signals: IndexVec<Signal, Wire> = wires.iter().map(|wire| wire.read(&copies)).collect();
        let order = controller.signal_order().into_iter();
        let inputs = (0..aig.inputs).map(|at| aig.input(at).read(&copies).node());
        let wiring = Wiring {
            anchors: order.map(|signal| signals[signal]).collect(),
            signals,
            inputs: inputs.collect(),
            end: netlist.elements.len(),
        };
        (wiring, netlist)
    }
}
