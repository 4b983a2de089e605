//! The circuit of a whole strategy: each part is minimised by itself, and the parts are wired together.

mod controller;
mod memory;
mod ranges;

pub use controller::assemble;
