//! The options that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::values::{parameter, seconds};
use crate::cli::memory;
use crate::{Engine, Exploration, Semantics, Technique};

#[derive(Args, Clone)]
pub struct Input {
    /// A file with an LTL formula, with statements, or in TLSF, Spectra, Slugs or HOA; `-` for standard input
    pub spec: Option<PathBuf>,
    /// The formula itself
    #[arg(
        short,
        long,
        help_heading = "Specification",
        group = "source",
        allow_hyphen_values = true
    )]
    pub formula: Option<String>,
    /// The same as SPEC
    #[arg(
        short = 'F',
        long,
        visible_alias = "formula-file",
        help_heading = "Specification",
        group = "source"
    )]
    pub file: Option<PathBuf>,
    /// A file to be read as TLSF, whatever it looks like
    #[arg(
        long,
        value_name = "FILE",
        help_heading = "Specification",
        group = "source"
    )]
    pub tlsf: Option<PathBuf>,
    /// The inputs, separated by commas, perhaps with types as in speed:0..120; /regex/ selects several [default: the other signals]
    #[arg(long, value_name = "NAMES", help_heading = "Specification")]
    pub ins: Option<Vec<String>>,
    /// The outputs, separated by commas, perhaps with types as in gear:{LOW,HIGH}; /regex/ selects several [default: the other signals]
    #[arg(long, value_name = "NAMES", help_heading = "Specification")]
    pub outs: Option<Vec<String>>,
    /// A file with `.inputs` and `.outputs` lines
    #[arg(long, value_name = "FILE", help_heading = "Specification")]
    pub part_file: Option<PathBuf>,
    /// Override a TLSF parameter or a `const`, as in n=8
    #[arg(long, value_name = "NAME=VALUE", value_parser = parameter, value_delimiter = ',', help_heading = "Specification")]
    pub param: Vec<(String, i64)>,
    /// Who moves first in each step [default: as the file says, or mealy]
    #[arg(long, ignore_case = true, help_heading = "Specification")]
    pub semantics: Option<Semantics>,
    /// Read the formula on finite traces (LTLf) [default: as the file says, or for the ending .ltlf]
    #[arg(long, help_heading = "Specification")]
    pub finite: bool,
    /// For Spectra and Slugs: the system must win from every state that the initial conditions allow
    #[arg(long, help_heading = "Specification")]
    pub all_initial: bool,
    /// What to do where the requirements leave a choice: prompt, low, steady, or a formula; the earlier one counts first
    #[arg(long, value_name = "WHAT", help_heading = "Specification")]
    pub prefer: Vec<String>,
}

#[derive(Args, Clone, Copy)]
pub struct Cooperation {
    /// Do not check whether the controller keeps the environment from meeting its assumptions
    #[arg(long = "no-cooperation", action = clap::ArgAction::SetFalse, help_heading = "Output")]
    pub is_wanted: bool,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Report {
    /// Print the answer as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args, Clone, Default)]
pub struct Search {
    /// The cores to use; with 1 a run repeats exactly [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..), help_heading = "Search")]
    pub threads: Option<u16>,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Search")]
    pub timeout: Option<Duration>,
    /// Give up before using more memory than this, as in 500M or 4G [default: most of what is there]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse, help_heading = "Search")]
    pub memory: Option<u64>,
    /// The engines that may solve the game
    #[arg(long, value_enum, default_value_t, help_heading = "Search")]
    pub engine: Engine,
    /// The order of exploration; if one is given, no symbolic engine runs [default: trueness]
    #[arg(long, value_enum, value_name = "ORDER", help_heading = "Search")]
    pub explore: Option<Exploration>,
    /// Explore in the order of a guide that `learn` has written
    #[arg(
        long,
        value_name = "FILE",
        conflicts_with = "explore",
        help_heading = "Search"
    )]
    pub guide: Option<PathBuf>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t, help_heading = "Search")]
    pub seed: u64,
    /// Techniques to do without, separated by commas
    #[arg(
        long,
        value_name = "TECHNIQUES",
        value_delimiter = ',',
        hide_short_help = true,
        help_heading = "Search"
    )]
    pub disable: Vec<Technique>,
}

impl Search {
    /// An order that is asked for is there to be measured, so no symbolic engine cuts it short.
    pub fn engine(&self) -> Engine {
        if self.explore.is_some() || self.guide.is_some() {
            Engine::Explore
        } else {
            self.engine
        }
    }
}
