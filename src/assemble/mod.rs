//! The circuit of a whole strategy: each part is minimised by itself, and the parts are wired together.

mod canonical;
mod controller;
mod past;

pub use controller::assemble;
