//! The options of `otf-synth learn`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::values::seconds;
use crate::cli::memory;
use crate::engine::Feature;

#[derive(Args)]
pub struct Learn {
    /// Specifications and folders of them. An LTL file takes the .part file beside it
    #[arg(required = true)]
    pub paths: Vec<PathBuf>,
    /// The file for the guide
    #[arg(short = 'O', long, value_name = "FILE.json")]
    pub output: PathBuf,
    /// The features to weigh, separated by commas [default: all]
    #[arg(long, value_delimiter = ',')]
    pub features: Vec<Feature>,
    /// The moves of a choice that the guide ranks
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(2..))]
    pub look_ahead: u16,
    /// How often to solve the games and fit the guide
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u16).range(1..))]
    pub rounds: u16,
    /// The variations of the guide that each game is solved under in a round
    #[arg(long, value_name = "N", default_value_t = 4)]
    pub variations: u16,
    /// Leave out games that trueness solves with fewer states
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    pub min_states: u32,
    /// Leave out games that take more work, in millions of counted units
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub max_work: u32,
    /// The seed of the variations. The same files, flags and seed give the same guide
    #[arg(long, value_name = "N", default_value_t)]
    pub seed: u64,
    /// The number of games at a time [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub jobs: Option<u16>,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up before using more memory than this, as in 500M or 4G [default: most of what is there]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse)]
    pub memory: Option<u64>,
}
