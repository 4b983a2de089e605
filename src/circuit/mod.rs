//! And-inverter graphs: building, wiring, reading and writing them, and seeing them as diagrams.

mod aig;
mod aiger;
mod block;
mod builder;
mod controller;
mod design;
mod export;
mod functions;
mod gates;
mod hiding;
mod mapping;
mod replace;
mod shield;
mod simulation;
mod supergate;
mod system;
#[cfg(test)]
mod tests;
mod twins;

pub use aig::{Aig, Node, Wire};
pub use builder::Builder;
pub use replace::Expression;

pub use block::{Block, low_unless_driven};
pub use controller::Controller;
pub use design::{Design, Purpose};
pub use export::{
    Edge, Explicit, Format, Hoa, Outputs, circuit_picture, escape, write, write_design,
    write_shield,
};
pub use functions::{Code, Functions};
pub use gates::Gates;
pub use mapping::{Care, Mapper};
pub use shield::{Decision, DecisionId, Diagram, ShieldLogic};
pub use simulation::Simulation;
pub use system::{
    Copies, Element, Netlist, Preimage, Relation, Rings, System, Wiring, dies_out, reachable,
};
