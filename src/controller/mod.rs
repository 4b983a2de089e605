//! From strategy to machine to circuit: minimising, writing and verifying.

mod aig;
mod aiger;
mod block;
mod circuit;
mod export;
mod minimise;
mod symbolic;
mod verify;

pub use aiger::read_aiger;
pub use circuit::{Controller, Simulation};
pub use export::{Format, Hoa, escape};
pub use minimise::{Effort, build};
pub use verify::{Checker, Fault, Run, verify};
