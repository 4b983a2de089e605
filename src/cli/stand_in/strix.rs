//! `otf-synth as strix`

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser};

use super::run::{watched, with_arguments};
use super::version::version;
use crate::cli::destination::Files;
use crate::cli::exit::{Failure, Status, warn};
use crate::cli::output;
use crate::cli::watch::Watch;
use crate::spec::{Dialect, Entry, Side, Source};
use crate::{Error, Format, Options, Reader, Specification, Verdict, synthesise};

/// otf-synth with the flags, formulas, output and exit codes of Strix 21
#[derive(Parser)]
#[command(
    name = "strix",
    no_binary_name = true,
    args_override_self = true,
    max_term_width = 110
)]
#[command(group = ArgGroup::new("source").required(true).args(["formula", "formula_file", "version"]))]
#[command(
    after_help = "Exit status:\n  0 either verdict   1 bad usage or file   3 out of memory   255 bad formula"
)]
struct Strix {
    /// The formula itself
    #[arg(short, long)]
    formula: Option<String>,
    /// A file with the formula
    #[arg(short = 'F', long, value_name = "FILE")]
    formula_file: Option<PathBuf>,
    /// The inputs, separated by commas or spaces
    #[arg(long, value_name = "NAMES", num_args = 0..)]
    ins: Vec<String>,
    /// The outputs, separated by commas or spaces
    #[arg(long, value_name = "NAMES", num_args = 0..)]
    outs: Vec<String>,
    /// Print only the verdict
    #[arg(short, long)]
    realizability: bool,
    /// The format of the machine: hoa, aag or aig
    #[arg(short, long, value_name = "FORMAT", value_parser = format, default_value = "hoa")]
    output_format: Format,
    /// The same as `-o aag`, unless `-o aig` is given
    #[arg(short, long)]
    aiger: bool,
    /// Write the machine to a file
    #[arg(short = 'O', long, value_name = "FILE")]
    output_file: Option<PathBuf>,
    /// Print the version
    #[arg(short = 'V', long)]
    version: bool,
    #[command(flatten)]
    ignored: Ignored,
}

#[derive(Args)]
#[command(next_help_heading = "Accepted and ignored")]
struct Ignored {
    #[arg(short, long)]
    determinize: bool,
    #[arg(short, long, value_parser = ["bfs", "dfs", "min", "max", "minmax"])]
    exploration: Option<String>,
    #[arg(long, value_parser = ["default"])]
    scoring: Option<String>,
    #[arg(long, value_parser = interval)]
    onthefly: Option<u64>,
    #[arg(long, allow_negative_numbers = true)]
    lookahead: Option<i64>,
    #[arg(short, long, value_parser = ["fpi", "zlk", "si"])]
    solver: Option<String>,
    #[arg(long, value_parser = ["none", "language", "realizability"])]
    simplification: Option<String>,
    #[arg(short, long, value_parser = ["none", "nd", "dc", "both"])]
    minimize: Option<String>,
    #[arg(short, long, value_parser = ["none", "structured"])]
    label: Option<String>,
    #[arg(long, value_parser = ["none", "features", "values", "both"])]
    label_compression: Option<String>,
    #[arg(long, value_parser = ["none", "heuristic", "mixed", "exact"])]
    reordering: Option<String>,
    #[arg(long, value_parser = ["none", "basic", "more"])]
    compression: Option<String>,
    #[arg(short, long, value_parser = ["off", "error", "warn", "info", "debug", "trace"])]
    trace: Option<String>,
}

fn format(text: &str) -> Result<Format, String> {
    match text {
        "hoa" => Ok(Format::Hoa),
        "aag" => Ok(Format::Aag),
        "aig" => Ok(Format::Aig),
        "pg" | "bdd" => Err(format!("`-o {text}` is not supported by otf-synth")),
        _ => Err("expected hoa, aag or aig".into()),
    }
}

fn interval(text: &str) -> Result<u64, &'static str> {
    let number = match text {
        "none" => Some(0),
        _ => text
            .strip_prefix(['n', 'e', 's', 't', 'm'])
            .and_then(|number| number.parse().ok()),
    };
    number.ok_or("expected `none`, or one of n, e, s, t and m before a number")
}

pub fn main(arguments: &[OsString]) -> Status {
    with_arguments(arguments, |strix: Strix| {
        if strix.version {
            return output::print(version("strix 21.0.0")).map(|()| Status::Success);
        }
        watched(|watch| strix.run(watch))
    })
}

impl Strix {
    fn run(&self, watch: &Watch) -> Result<Status, Failure> {
        let destination = if self.realizability {
            None
        } else {
            self.output_file.as_deref()
        };
        if let Some(path) = destination {
            Files::reading(self.formula_file.as_deref()).write(path)?;
        }
        let spec = self.read()?;
        let format = match self.output_format {
            Format::Hoa if self.aiger => Format::Aag,
            format => format,
        };
        let options = Options {
            controller: !self.realizability,
            cooperation: false,
            listable: format.lists_states(),
            ..watch.options()
        };
        let outcome = synthesise(&spec, &options)?;
        if let Verdict::Unknown(limit) = outcome.verdict {
            return Err(Error::Limit(limit).into());
        }
        let machine = match outcome.controller {
            Some(controller) => controller
                .export_as(format, Dialect::Strix)
                .map_err(Failure::listing("--aiger"))?,
            None => Vec::new(),
        };
        watch.finish();
        let verdict = format!("{}\n", outcome.verdict);
        output::answer(&verdict, Some(machine), destination, watch).map(|()| Status::Success)
    }

    fn read(&self) -> Result<Specification, Failure> {
        let source = match (&self.formula_file, &self.formula) {
            (Some(path), _) => Source::open(path)?,
            (None, formula) => Source::new("<formula>", formula.as_deref().unwrap_or_default())?,
        };
        let reader = Reader::new()
            .dialect(Dialect::Strix)
            .list(Side::Input, names(&self.ins))
            .list(Side::Output, names(&self.outs));
        let spec = reader
            .read_source(source)
            .map_err(|error| match Failure::from(error) {
                failure if failure.limit.is_some() => failure,
                failure => Failure {
                    status: Status::BadFormula,
                    ..failure
                },
            })?;
        spec.warnings().iter().for_each(warn);
        Ok(spec)
    }
}

/// Strix knows no patterns and no quotes in its lists.
fn names(lists: &[String]) -> Vec<Entry> {
    let names = lists.iter().flat_map(|list| list.split(',')).map(str::trim);
    names
        .filter(|name| !name.is_empty())
        .map(|name| Entry::Name(name.to_owned()))
        .collect()
}
