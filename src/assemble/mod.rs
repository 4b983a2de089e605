//! The circuit of a whole strategy: each part is minimised by itself, and the parts are wired together.

mod canonical;
mod controller;
mod memory;
#[cfg(test)]
mod tests;

pub use controller::assemble;
