//! `otf-synth compare`

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use rayon::prelude::*;

use super::arguments::seconds;
use super::child::{Launcher, option};
use super::corpus::{files_read, has_ending, partition, progress_bar, specifications};
use super::exit::{Failure, Status, note};
use super::{memory, output};
use crate::experiment::comparison::{Row, Store, csv, load, report};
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
    paths: Vec<PathBuf>,
    /// The inputs of LTL files that have no .part file
    #[arg(long, value_name = "NAMES")]
    ins: Option<String>,
    /// The outputs of LTL files that have no .part file
    #[arg(long, value_name = "NAMES")]
    outs: Option<String>,
    /// Who moves first in each step [default: as a TLSF file says, or mealy]
    #[arg(long, ignore_case = true)]
    semantics: Option<Semantics>,
    /// Read all formulas on finite traces
    #[arg(long)]
    finite: bool,
    /// The orders to compare
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "trueness,bfs,dfs,random",
        help_heading = "Runs",
        hide_possible_values = true
    )]
    orders: Vec<Exploration>,
    /// The number of seeds for the random order
    #[arg(long, value_name = "N", default_value_t = 3, help_heading = "Runs")]
    seeds: u64,
    /// The time for each run, and for building each full game
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10", help_heading = "Runs")]
    timeout: Duration,
    /// The memory for each run
    #[arg(long, value_name = "SIZE", value_parser = memory::parse, default_value = "4G", help_heading = "Runs")]
    memory: u64,
    /// Techniques to do without, separated by commas
    #[arg(
        long,
        value_name = "TECHNIQUES",
        value_delimiter = ',',
        hide_short_help = true,
        help_heading = "Runs"
    )]
    disable: Vec<Technique>,
    /// The number of runs at a time; each uses one thread
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..), help_heading = "Runs")]
    jobs: u16,
    /// Take only the I-th of every N specifications, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1", help_heading = "Runs")]
    shard: (usize, usize),
    /// The file that results are added to as they come, and that a run resumes from
    #[arg(
        long,
        visible_alias = "results",
        value_name = "FILE",
        default_value = "otf-synth-compare.jsonl",
        help_heading = "Output"
    )]
    jsonl: PathBuf,
    /// Write all rows as CSV
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    csv: Option<PathBuf>,
    /// Write a self-contained page with plots and sortable tables
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    report: Option<PathBuf>,
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let parts = text
        .split_once('/')
        .and_then(|(own, all)| Some((own.parse().ok()?, all.parse().ok()?)));
    parts
        .filter(|(own, all)| (1..=*all).contains(own))
        .ok_or_else(|| "expected I/N with I from 1 to N, such as 2/8".into())
}

fn name(value: &impl ValueEnum) -> String {
    value
        .to_possible_value()
        .map_or_else(String::new, |value| value.get_name().to_owned())
}

pub fn run(arguments: &Compare) -> Result<Status, Failure> {
    let (stored, paths): (Vec<_>, Vec<_>) = arguments
        .paths
        .iter()
        .partition(|path| has_ending(path, "jsonl"));
    let files = specifications(paths)?;
    arguments.check_outputs(&files, &stored)?;
    let mut rows = stored
        .into_iter()
        .map(|path| load(path))
        .collect::<Result<Vec<_>, _>>()?
        .concat();
    if !files.is_empty() {
        let own: Vec<_> = files
            .iter()
            .skip(arguments.shard.0 - 1)
            .step_by(arguments.shard.1)
            .collect();
        rows.extend(arguments.measure(&own)?);
    }
    // Of several rows for one run, the last counts.
    let rows: BTreeMap<_, _> = rows
        .into_iter()
        .map(|row| ((row.spec.clone(), row.order.clone(), row.seed), row))
        .collect();
    let rows: Vec<_> = rows.into_values().collect();
    let report = report(&rows);
    arguments.csv.iter().try_for_each(|path| {
        output::save(path, csv(&rows).map_err(Failure::writing(path.display()))?)
    })?;
    arguments.report.iter().try_for_each(|path| {
        output::save(
            path,
            report.html().map_err(Failure::writing(path.display()))?,
        )
    })?;
    output::print(report.text()).map(|()| Status::Success)
}

impl Compare {
    fn check_outputs(&self, specs: &[PathBuf], stored: &[&PathBuf]) -> Result<(), Failure> {
        let mut files = files_read(specs);
        // The results file only grows, so it may also be one of those to report on.
        if specs.is_empty() {
            files.read(&self.jsonl);
        } else {
            files.append(&self.jsonl)?;
        }
        stored.iter().for_each(|path| files.read(path));
        let mut replaced = self.csv.iter().chain(&self.report);
        replaced.try_for_each(|path| files.write(path))
    }

    fn measure(&self, files: &[&PathBuf]) -> Result<Vec<Row>, Failure> {
        let earlier = if self.jsonl.is_file() {
            load(&self.jsonl)?
        } else {
            Vec::new()
        };
        let unwritable = Failure::writing(self.jsonl.display());
        let store = Store::open(&self.jsonl).map_err(&unwritable)?;
        let seeds = |&order| {
            (0..if order == Exploration::Random {
                self.seeds
            } else {
                1
            })
                .map(move |seed| (name(&order), seed))
        };
        let runs: Vec<_> = self.orders.iter().flat_map(seeds).collect();
        let bar = progress_bar(files.len() * runs.len());
        let one = |file: &&PathBuf| {
            let (spec, (launcher, setup)) = (file.display().to_string(), self.launcher(file));
            // A run that failed may have been killed from outside, so it is tried again.
            let known: Vec<_> = earlier
                .iter()
                .filter(|row| row.spec == spec && row.setup == setup && row.verdict != "ERROR")
                .collect();
            let (mut sizes, mut rows) = (known.first().map(|row| row.sizes()), Vec::new());
            bar.set_message(spec.escape_debug().to_string());
            for (order, seed) in &runs {
                if let Some(&row) = known
                    .iter()
                    .find(|row| (&row.order, row.seed) == (order, *seed))
                {
                    rows.push(row.clone());
                } else {
                    let sizes = *sizes.get_or_insert_with(|| {
                        [
                            launcher.size(&[]),
                            launcher.size(&["simplify", "polarity", "split"]),
                        ]
                    });
                    rows.push(
                        launcher
                            .solve(Row::new(&spec, order, *seed, &setup))
                            .with_sizes(sizes),
                    );
                    store.add(&rows[rows.len() - 1]).map_err(&unwritable)?;
                }
                bar.inc(1);
            }
            if let Some(warnings) = launcher.warnings.get() {
                bar.suspend(|| note(warnings));
            }
            Ok(rows)
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.jobs.into())
            .build()
            .map_err(Failure::usage)?;
        let rows: Result<Vec<_>, Failure> =
            pool.install(|| files.iter().par_bridge().map(one).collect());
        bar.finish_and_clear();
        Ok(rows?.concat())
    }

    /// How to run a file, and a digest of everything that the results depend on.
    fn launcher(&self, file: &Path) -> (Launcher, String) {
        let mut arguments = vec![
            option("threads", "1"),
            option("timeout", self.timeout.as_secs_f64().to_string()),
            option("memory", self.memory.to_string()),
        ];
        arguments.extend(
            self.disable
                .iter()
                .map(|technique| option("disable", name(technique))),
        );
        arguments.extend(
            self.semantics
                .map(|semantics| option("semantics", name(&semantics))),
        );
        arguments.extend(self.finite.then(|| "--finite".into()));
        let partition = partition(file);
        let lists = [("ins", &self.ins), ("outs", &self.outs)]
            .into_iter()
            .filter(|_| partition.is_none() && !has_ending(file, "tlsf"));
        arguments.extend(lists.filter_map(|(side, names)| Some(option(side, names.as_ref()?))));
        let contents = [Some(file), partition.as_deref()].map(|path| std::fs::read(path?).ok());
        let setup = format!(
            "{:016x}",
            rustc_hash::FxBuildHasher.hash_one((env!("CARGO_PKG_VERSION"), &arguments, contents))
        );
        arguments.extend(
            partition
                .map(|path| option("part-file", path))
                .into_iter()
                .chain([option("file", file)]),
        );
        (
            Launcher {
                arguments,
                timeout: self.timeout,
                warnings: Default::default(),
            },
            setup,
        )
    }
}
