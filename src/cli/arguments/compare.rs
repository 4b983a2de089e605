//! The options of `otf-synth compare`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::values::{Shard, seconds};
use crate::cli::memory;
use crate::{Exploration, Semantics, Technique};

const EXAMPLES: &str = "\
Examples:
  otf-synth compare specs --report report.html
  seq 4 | parallel otf-synth compare specs --shard {}/4 --jsonl part{}.jsonl
  otf-synth compare part*.jsonl --report report.html --csv all.csv";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// Specifications and folders of them, and .jsonl results to report on. An LTL file takes the .part file beside it
    #[arg(required = true)]
    pub paths: Vec<PathBuf>,
    /// The inputs of LTL files that have no .part file
    #[arg(long, value_name = "NAMES")]
    pub ins: Option<String>,
    /// The outputs of LTL files that have no .part file
    #[arg(long, value_name = "NAMES")]
    pub outs: Option<String>,
    /// Who moves first in each step [default: as a TLSF file says, or mealy]
    #[arg(long, ignore_case = true)]
    pub semantics: Option<Semantics>,
    /// Read all formulas on finite traces
    #[arg(long)]
    pub finite: bool,
    /// The orders to compare: trueness, learned, bfs, dfs and random
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "trueness,bfs,dfs,random",
        help_heading = "Runs",
        hide_possible_values = true
    )]
    pub orders: Vec<Exploration>,
    /// A guide that `learn` has written, as one more order; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "Runs")]
    pub guide: Vec<PathBuf>,
    /// The number of seeds for the random order
    #[arg(long, value_name = "N", default_value_t = 3, help_heading = "Runs")]
    pub seeds: u64,
    /// The time for each run, and for building each full game
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10", help_heading = "Runs")]
    pub timeout: Duration,
    /// The memory for each run
    #[arg(long, value_name = "SIZE", value_parser = memory::parse, default_value = "4G", help_heading = "Runs")]
    pub memory: u64,
    /// Techniques to do without, separated by commas
    #[arg(
        long,
        value_name = "TECHNIQUES",
        value_delimiter = ',',
        hide_short_help = true,
        help_heading = "Runs"
    )]
    pub disable: Vec<Technique>,
    /// The number of runs at a time; each uses one thread
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..), help_heading = "Runs")]
    pub jobs: u16,
    /// Take only the I-th of every N specifications, counted from 1
    #[arg(long, value_name = "I/N", value_parser = Shard::parse, default_value = "1/1", help_heading = "Runs")]
    pub shard: Shard,
    /// The file that results are added to as they come, and that a run resumes from
    #[arg(
        long,
        visible_alias = "results",
        value_name = "FILE",
        default_value = "otf-synth-compare.jsonl",
        help_heading = "Output"
    )]
    pub jsonl: PathBuf,
    /// Write all rows as CSV
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub csv: Option<PathBuf>,
    /// Write a self-contained page with plots and sortable tables
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    pub report: Option<PathBuf>,
}
