//! And-inverter graphs: building, wiring, reading and writing them, and seeing them as diagrams.

mod aig;
mod aiger;
mod block;
mod controller;
mod export;
mod functions;
mod gates;
mod mapping;
mod system;

pub use aig::{Aig, Builder, Expression, Node, Wire};

pub use block::Block;
pub use controller::{Controller, Simulation};
pub use export::{Explicit, Format, Hoa, Outputs, escape, write};
pub use functions::{Code, Functions};
pub use gates::Gates;
pub use mapping::{Care, Mapper};
pub use system::{Copies, Element, Netlist, Relation, Rings, System, Wiring};
