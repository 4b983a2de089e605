//! The command line, as clap parses and documents it.

mod compare;
mod experiment;
mod learn;
mod runtime;
mod shared;
mod values;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

pub use self::compare::Compare;
pub use self::experiment::Experiment;
pub use self::learn::Learn;
pub use self::runtime::{Check, Generate};
pub use self::shared::{Cooperation, Input, Report, Search};
pub use self::values::{Tool, parameter};
use super::exit::Failure;
use crate::synthesis::Target;
use crate::{Effort, Engine, Format};

const EXAMPLES: &str = "\
Examples:
  otf-synth -f 'G(req -> F ack)' --ins req --outs ack    Print the verdict and a controller
  otf-synth arbiter.tlsf --param n=4 -O arbiter.v        Write the controller as Verilog
  otf-synth spec.ltl --part-file spec.part -r --stats    Only decide, and say what it took
  otf-synth explain spec.tlsf                            Find out why there is no controller

Exit status:
  0 realizable   1 unrealizable   2 bad input or usage   3 out of time or memory   4 internal error";

/// Reactive synthesis from LTL and TLSF: decides whether a controller exists, and builds it
#[derive(Parser)]
#[command(name = "otf-synth", version, after_help = EXAMPLES, max_term_width = 110)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub solve: Solve,
}

#[derive(Subcommand)]
pub enum Command {
    /// Say which guarantees conflict and what would cure that, or which assumptions are not needed
    Explain(Explain),
    /// Step the controller, or play against the counter-strategy
    Simulate(Simulate),
    /// Model-check an AIGER circuit against a specification
    Verify(Verify),
    /// Write a shield, which allows exactly the outputs after which the system can still win
    Shield(Generate),
    /// Write a monitor, which has a flag for each requirement that rises when that is broken
    Monitor(Generate),
    /// Say which requirements a recorded run breaks
    Check(Check),
    /// Print the formula, the signals, the parity automaton or the parity game
    Convert(Convert),
    /// Draw what the explorer expands, against the rest of a small game
    Explore(Explore),
    /// Compare how much of the game each order of exploration builds
    Compare(Compare),
    /// Learn a guide for the explorer from the moves that win and lose in some games
    Learn(Learn),
    /// Run Q-learning and strategy improvement on whole games, with and without semantic labels
    Experiment(Experiment),
    /// Take another tool's flags and formulas, and answer as it does. A link of its name does the same
    As {
        /// The tool to stand in for
        tool: Tool,
        /// That tool's arguments
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Count the states of the full game, for `compare`
    #[command(hide = true)]
    Count(Task),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// Print only the verdict
    #[arg(short, long, help_heading = "Output", conflicts_with_all = ["output", "verify"])]
    pub realizability: bool,
    /// The format of the machine [default: by the ending of -O, or hoa]
    #[arg(short = 'o', long, alias = "output-format", help_heading = "Output")]
    pub format: Option<Format>,
    /// The same as `-o aag`
    #[arg(
        long,
        short_alias = 'a',
        help_heading = "Output",
        conflicts_with = "format"
    )]
    pub aiger: bool,
    /// Write the machine to a file
    #[arg(
        short = 'O',
        long,
        alias = "output-file",
        value_name = "FILE",
        help_heading = "Output"
    )]
    pub output: Option<PathBuf>,
    /// The module of Verilog, or what the types and functions of C start with [default: controller; for C, the name of the file]
    #[arg(long, help_heading = "Output")]
    pub name: Option<String>,
    /// Print no counter-strategy after UNREALIZABLE
    #[arg(long, help_heading = "Output")]
    pub no_counter_strategy: bool,
    /// How hard to try for a circuit that is small and does not block the environment
    #[arg(long, value_enum, default_value_t, help_heading = "Output")]
    pub effort: Effort,
    #[command(flatten)]
    pub cooperation: Cooperation,
    /// Model-check the circuit before printing it
    #[arg(long, help_heading = "Output")]
    pub verify: bool,
    /// Exit with 0 for both verdicts
    #[arg(long, help_heading = "Output")]
    pub exit_zero: bool,
    #[command(flatten)]
    pub search: Search,
    /// Print a short report on standard error
    #[arg(long, help_heading = "Statistics")]
    pub stats: bool,
    /// Write the report to a file, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Statistics")]
    pub stats_json: Option<PathBuf>,
    /// Afterwards build the whole game, and report the fraction that was explored
    #[arg(long, help_heading = "Statistics")]
    pub full_size: bool,
}

#[derive(Args)]
pub struct Task {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub report: Report,
    #[command(flatten)]
    pub task: Task,
}

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    pub input: Input,
    /// Step this AIGER circuit, and synthesise none
    #[arg(long, value_name = "FILE")]
    pub circuit: Option<PathBuf>,
    /// Take the steps from this CSV file, and not from standard input
    #[arg(long, value_name = "FILE")]
    pub steps: Option<PathBuf>,
    /// Save the waveform
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    #[command(flatten)]
    pub cooperation: Cooperation,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub input: Input,
    /// An AIGER file, ASCII or binary, with or without a verdict line before it; `-` for standard input
    pub circuit: Option<PathBuf>,
    #[command(flatten)]
    pub report: Report,
    #[command(flatten)]
    pub cooperation: Cooperation,
    /// How hard to try to find out whether the circuit blocks the environment
    #[arg(long, value_enum, default_value_t, help_heading = "Output")]
    pub effort: Effort,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Explore {
    #[command(flatten)]
    pub input: Input,
    /// The format of the picture [default: by the ending of -O, or svg]
    #[arg(short = 'o', long, help_heading = "Output")]
    pub format: Option<Picture>,
    /// Write the picture to a file
    #[arg(short = 'O', long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Picture {
    Svg,
    /// For Graphviz
    Dot,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub input: Input,
    /// What to print
    #[arg(long, value_name = "WHAT")]
    pub to: Target,
    #[command(flatten)]
    pub search: Search,
}

impl Arguments {
    /// Refuses what clap cannot: flags that measure the explorer beside a value that shuts it out.
    pub fn check(&self) -> Result<(), Failure> {
        let search = match &self.command {
            None => &self.solve.search,
            Some(Command::Explain(Explain { task, .. }) | Command::Count(task)) => &task.search,
            Some(Command::Simulate(simulate)) => &simulate.search,
            Some(Command::Shield(shield)) => &shield.search,
            Some(_) => return Ok(()),
        };
        let flag = match (search.explore, self.solve.full_size) {
            (Some(_), _) => "--explore",
            _ if search.guide.is_some() => "--guide",
            (None, true) => "--full-size",
            (None, false) => return Ok(()),
        };
        if search.engine == Engine::Symbolic {
            return Err(Failure::usage(format!(
                "{flag} needs the explorer, so it cannot be used with --engine symbolic"
            )));
        }
        Ok(())
    }
}

impl Solve {
    /// An explored fraction is the explorer's alone.
    pub fn engine(&self) -> Engine {
        if self.full_size {
            Engine::Explore
        } else {
            self.search.engine()
        }
    }
}
