//! Reading anyone's AIGER file, ASCII or binary, as a circuit for a specification.

mod import;
mod parse;
mod ports;
mod text;
mod wires;
