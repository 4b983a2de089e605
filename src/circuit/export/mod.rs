//! Controllers in their file formats.

mod aiger;
mod dot;
mod explicit;
mod hoa;
mod verilog;

use std::path::Path;

pub use explicit::Explicit;
pub use hoa::{Hoa, escape};

use crate::circuit::Controller;
use crate::error::Error;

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
}

impl Format {
    pub(crate) fn lists_states(self) -> bool {
        matches!(self, Format::Hoa | Format::Dot)
    }

    pub(crate) fn of_path(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "hoa" => Some(Format::Hoa),
            "aag" => Some(Format::Aag),
            "aig" => Some(Format::Aig),
            "v" | "sv" | "verilog" => Some(Format::Verilog),
            "dot" | "gv" => Some(Format::Dot),
            _ => None,
        }
    }
}

/// `machine` is called for the formats that list states.
pub fn write(
    controller: &Controller,
    format: Format,
    machine: impl FnOnce() -> Result<Explicit, Error>,
) -> Result<Vec<u8>, Error> {
    Ok(match format {
        Format::Aag | Format::Aig => aiger::write(controller, format == Format::Aig),
        Format::Verilog => verilog::write(controller).into_bytes(),
        Format::Hoa => hoa::write(controller, &mut machine()?)?.into_bytes(),
        Format::Dot => dot::write(controller, &mut machine()?)?.into_bytes(),
    })
}
