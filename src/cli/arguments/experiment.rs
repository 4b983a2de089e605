//! The options of `otf-synth experiment`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::values::seconds;
use crate::Technique;

#[derive(Args)]
pub struct Experiment {
    /// Specifications and folders of them, beside the random formulas. An LTL file takes the .part file beside it
    pub paths: Vec<PathBuf>,
    /// A row for the files whose names contain each of these words
    #[arg(
        long,
        value_name = "WORDS",
        value_delimiter = ',',
        default_value = "amba,lily,ltl2dpa"
    )]
    pub rows: Vec<String>,
    /// Use the paper's setting: large games without our reductions, chosen by size alone, and 60 s for a run
    #[arg(long)]
    pub paper: bool,
    /// The number of random games in each class
    #[arg(long, value_name = "N", default_value_t = 100, help_heading = "Games")]
    pub games: usize,
    /// The nodes of a random formula
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u16).range(1..), help_heading = "Games")]
    pub formula_size: u16,
    /// The inputs of a random formula; it has as many outputs
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..), help_heading = "Games")]
    pub inputs: u8,
    /// Leave out smaller games [default: 0, or 130 to 300 by class with --paper]
    #[arg(long, value_name = "N", help_heading = "Games")]
    pub min_vertices: Option<usize>,
    /// Leave out larger games
    #[arg(
        long,
        value_name = "N",
        default_value_t = 10_000,
        help_heading = "Games"
    )]
    pub max_vertices: usize,
    /// Techniques to build the games without, separated by commas
    #[arg(
        long,
        value_name = "TECHNIQUES",
        value_delimiter = ',',
        hide_short_help = true,
        help_heading = "Games"
    )]
    pub disable: Vec<Technique>,
    /// The runs of each algorithm on each game
    #[arg(long, value_name = "N", default_value_t = 5, help_heading = "Runs")]
    pub runs: u64,
    /// The time for one run [default: 1, or 60 with --paper]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Runs")]
    pub timeout: Option<Duration>,
    /// The seed of the formulas and the runs
    #[arg(long, value_name = "N", default_value_t, help_heading = "Runs")]
    pub seed: u64,
    /// The number of games at a time [default: the cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..), help_heading = "Runs")]
    pub jobs: Option<u16>,
    /// Write a self-contained page with plots and sortable tables
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
}
