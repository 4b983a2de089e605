//! From strategy to machine to circuit: minimising, writing and verifying.

mod aiger;
mod circuit;
mod export;
mod minimise;

mod verify;

pub use aiger::read_aiger;
pub use circuit::{Controller, Simulation};
pub use export::{Format, Hoa, escape};
pub use minimise::{Effort, build};
pub use verify::{Checker, Fault, Run, verify};
