//! The formats, and the endings of their files.

use std::path::Path;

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
