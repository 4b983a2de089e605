//! `otf-synth experiment`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::arguments::seconds;
use super::corpus::{files_read, partition, progress_bar, specifications};
use super::exit::{Failure, Status, warn};
use super::{memory, output};
use crate::budget::Limited;
use crate::experiment::paper::{CLASSES, Setup, report};
use crate::preprocess::Problem;
use crate::{Options, Reader};

#[derive(Args)]
pub struct Experiment {
    /// Specifications and folders of them, beside the random formulas. An LTL file takes the .part file beside it
    paths: Vec<PathBuf>,
    /// A row for the files whose names contain each of these words
    #[arg(
        long,
        value_name = "WORDS",
        value_delimiter = ',',
        default_value = "amba,lily,ltl2dpa"
    )]
    rows: Vec<String>,
    /// The number of random games in each class
    #[arg(long, value_name = "N", default_value_t = 100, help_heading = "Games")]
    games: usize,
    /// The nodes of a random formula
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u16).range(1..), help_heading = "Games")]
    formula_size: u16,
    /// The inputs of a random formula; it has as many outputs
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..), help_heading = "Games")]
    inputs: u8,
    /// Leave out larger games
    #[arg(
        long,
        value_name = "N",
        default_value_t = 10_000,
        help_heading = "Games"
    )]
    max_vertices: usize,
    /// The runs of each algorithm on each game
    #[arg(long, value_name = "N", default_value_t = 5, help_heading = "Runs")]
    runs: u64,
    /// The time for one run
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "1", help_heading = "Runs")]
    timeout: Duration,
    /// The seed of the formulas and the runs
    #[arg(long, value_name = "N", default_value_t, help_heading = "Runs")]
    seed: u64,
    /// The number of games at a time [default: the cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..), help_heading = "Runs")]
    jobs: Option<u16>,
    /// Write a self-contained page with plots and sortable tables
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub fn run(arguments: &Experiment) -> Result<Status, Failure> {
    let files = specifications(&arguments.paths)?;
    if let Some(path) = &arguments.report {
        files_read(&files).write(path)?;
    }
    let mut problems = Vec::new();
    let mut levels = usize::from(arguments.formula_size);
    for file in &files {
        let spec = partition(file)
            .into_iter()
            .fold(Reader::new(), Reader::partition_file)
            .read_file(file)?;
        spec.warnings().iter().for_each(warn);
        levels = levels.max(spec.levels());
        problems.push((
            file.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            Problem::new(&spec),
        ));
    }
    let setup = Setup {
        games: arguments.games,
        runs: arguments.runs,
        most_vertices: arguments.max_vertices,
        formula_size: arguments.formula_size.into(),
        inputs: arguments.inputs.into(),
        timeout: arguments.timeout,
    };
    let defaults = Options {
        seed: arguments.seed,
        memory: memory::default_limit(),
        ..Options::default()
    };
    let options = Options {
        threads: arguments.jobs.map_or(defaults.threads, usize::from),
        ..defaults
    };
    let bar = progress_bar(
        CLASSES
            .len()
            .saturating_mul(setup.games)
            .saturating_add(problems.len()),
    );
    let samples = options.run(levels, |context, budget| {
        let done = || bar.inc(1);
        let random = CLASSES
            .into_iter()
            .filter(|_| setup.games > 0)
            .map(|class| setup.random(class, context, budget, &done));
        random
            .chain(
                (!problems.is_empty()).then(|| setup.of_files(&problems, context, budget, &done)),
            )
            .collect::<Limited<Vec<_>>>()
    });
    bar.finish_and_clear();
    let (samples, mut subsets) = (samples??, Vec::new());
    if let Some(overall) = samples.last().filter(|_| !problems.is_empty()) {
        subsets.extend(
            arguments
                .rows
                .iter()
                .map(|word| overall.subset(word, |game| game.name.contains(word))),
        );
        subsets.push(overall.subset("Unrealizable", |game| !game.realizable));
    }
    let report = report(&samples, &subsets);
    arguments.report.iter().try_for_each(|path| {
        output::save(
            path,
            report.html().map_err(Failure::writing(path.display()))?,
        )
    })?;
    output::print(report.text()).map(|()| Status::Success)
}
