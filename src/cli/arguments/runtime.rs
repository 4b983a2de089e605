//! The arguments of `shield`, `monitor` and `check`.

use std::path::PathBuf;

use clap::Args;

use super::shared::{Input, Report, Search};
use crate::Format;

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub input: Input,
    /// The language: c, h, python, verilog, aag or aig [default: by the ending of -O, or python]
    #[arg(
        short = 'o',
        long,
        hide_possible_values = true,
        help_heading = "Output"
    )]
    pub format: Option<Format>,
    /// Write it to a file
    #[arg(short = 'O', long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// The module of Verilog, or what the types and functions of C start with [default: as the command; for C, the name of the file]
    #[arg(long, help_heading = "Output")]
    pub name: Option<String>,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    /// A CSV or VCD file; `-` for standard input
    pub trace: Option<PathBuf>,
    /// For VCD: take a step at each rising edge of this wire, such as clk or bench.design.clk
    #[arg(long, value_name = "WIRE", help_heading = "Trace")]
    pub clock: Option<String>,
    /// For VCD: start once this wire is low; with a `!` before its name, once it is high
    #[arg(long, value_name = "WIRE", help_heading = "Trace")]
    pub reset: Option<String>,
    #[command(flatten)]
    pub report: Report,
    #[command(flatten)]
    pub search: Search,
}
