//! Controllers in their file formats.

mod aiger;
mod c;
mod dot;
mod explicit;
mod foreign;
mod hoa;
mod python;
mod verilog;

use std::path::Path;

pub use explicit::{Explicit, Outputs};
pub use hoa::{Hoa, escape};

use crate::circuit::Controller;
use crate::error::Error;
use crate::spec::Dialect;

/// The formats that a controller can be written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// A machine in the Hanoi Omega-Automata format
    #[default]
    Hoa,
    /// A circuit in ASCII AIGER
    Aag,
    /// A circuit in binary AIGER
    Aig,
    /// A synthesisable Verilog module
    Verilog,
    /// A picture of the machine for Graphviz
    Dot,
    /// C99 source, which is C++ too
    C,
    /// The same as a header, with inline functions
    #[value(name = "h")]
    CHeader,
    /// A Python class
    Python,
}

impl Format {
    pub(crate) fn lists_states(self) -> bool {
        matches!(self, Format::Hoa | Format::Dot)
    }

    /// The format that the ending of a file names.
    pub fn of_path(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "hoa" => Some(Format::Hoa),
            "aag" | "aiger" => Some(Format::Aag),
            "aig" => Some(Format::Aig),
            "v" | "sv" | "verilog" => Some(Format::Verilog),
            "dot" | "gv" => Some(Format::Dot),
            "c" => Some(Format::C),
            "h" => Some(Format::CHeader),
            "py" => Some(Format::Python),
            _ => None,
        }
    }
}

/// Writes a circuit as we do, or as another tool does. `labelled` is called for our own formats that list states.
pub fn write(
    controller: &Controller,
    format: Format,
    dialect: Dialect,
    name: &str,
    labelled: impl FnOnce() -> Result<Explicit, Error>,
) -> Result<Vec<u8>, Error> {
    Ok(match (format, dialect) {
        (Format::Aag | Format::Aig, _) => aiger::write(controller, format, dialect),
        (Format::Verilog, _) => verilog::write(controller).into_bytes(),
        (Format::C, _) => c::write(controller, name, c::Unit::Source).into_bytes(),
        (Format::CHeader, _) => c::write(controller, name, c::Unit::Header).into_bytes(),
        (Format::Python, _) => python::write(controller).into_bytes(),
        (Format::Dot, _) => dot::write(controller, &mut labelled()?)?.into_bytes(),
        (Format::Hoa, Dialect::Own) => hoa::write(controller, &mut labelled()?)?.into_bytes(),
        (Format::Hoa, Dialect::Strix) => foreign::strix(controller)?.into_bytes(),
        (Format::Hoa, Dialect::Spot) => foreign::spot(controller)?.into_bytes(),
    })
}
