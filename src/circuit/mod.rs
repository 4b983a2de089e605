//! And-inverter graphs: building them, wiring them together, and reading them as diagrams.

mod aig;
mod block;
mod functions;
mod mapping;

pub use aig::{Aig, Builder, Expression, Node, Wire};
pub use block::Block;
pub use functions::{Code, Functions};
pub use mapping::{Care, Mapper};
