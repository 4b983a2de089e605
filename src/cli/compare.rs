//! `otf-synth compare`

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use indicatif::ProgressBar;
use rayon::prelude::*;

use super::arguments::Compare;
use super::child::{Launcher, option};
use super::corpus::{files_read, has_ending, partition, progress_bar, specifications};
use super::exit::{Failure, Status, note};
use super::output;
use crate::Exploration;
use crate::experiment::comparison::{Row, Store, csv, load, report};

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
    let mut rows = Vec::new();
    for path in stored {
        rows.extend(load(path)?);
    }
    if !files.is_empty() {
        rows.extend(arguments.measure(&arguments.shard.take(&files))?);
    }
    let rows = latest(rows);

    let report = report(&rows);
    if let Some(path) = &arguments.csv {
        output::save(path, csv(&rows).map_err(Failure::writing(path.display()))?)?;
    }
    output::publish(&report, arguments.report.as_deref())
}

/// Of several rows for one run, the last counts.
fn latest(rows: Vec<Row>) -> Vec<Row> {
    let mut by_run = BTreeMap::new();
    for row in rows {
        by_run.insert((row.spec.clone(), row.order.clone(), row.seed), row);
    }
    by_run.into_values().collect()
}

/// The runs that each specification gets, and where their rows come from and go.
struct Campaign<'a> {
    arguments: &'a Compare,
    /// Each an order and a seed.
    runs: Vec<(String, u64)>,
    earlier: Vec<Row>,
    store: Store,
    bar: ProgressBar,
}

impl Campaign<'_> {
    fn rows(&self, file: &Path) -> Result<Vec<Row>, Failure> {
        let spec = file.display().to_string();
        let (launcher, setup) = self.arguments.launcher(file);
        // A run that failed may have been killed from outside, so it is tried again.
        let is_reusable =
            |row: &&Row| row.spec == spec && row.setup == setup && row.verdict != "ERROR";
        let known: Vec<_> = self.earlier.iter().filter(is_reusable).collect();
        let mut sizes = known.first().map(|row| row.sizes());

        self.bar.set_message(spec.escape_debug().to_string());
        let mut rows = Vec::new();
        for (order, seed) in &self.runs {
            if let Some(&row) = known
                .iter()
                .find(|row| row.order == *order && row.seed == *seed)
            {
                rows.push(row.clone());
            } else {
                let sizes = *sizes.get_or_insert_with(|| launcher.sizes());
                let row = launcher
                    .solve(Row::new(&spec, order, *seed, &setup))
                    .with_sizes(sizes);
                let added = self.store.add(&row);
                added.map_err(Failure::writing(self.arguments.jsonl.display()))?;
                rows.push(row);
            }
            self.bar.inc(1);
        }
        if let Some(warnings) = launcher.warnings.get() {
            self.bar.suspend(|| note(warnings));
        }
        Ok(rows)
    }
}

impl Compare {
    fn check_outputs(&self, specs: &[PathBuf], stored: &[&PathBuf]) -> Result<(), Failure> {
        let mut files = files_read(specs);
        // The results file only grows, so it may also be one of those to report on.
        if specs.is_empty() {
            files.read(&self.jsonl);
        } else {
            files.write(&self.jsonl)?;
        }
        stored.iter().for_each(|path| files.read(path));
        let mut replaced = self.csv.iter().chain(&self.report);
        replaced.try_for_each(|path| files.write(path))
    }

    fn runs(&self) -> Vec<(String, u64)> {
        let mut runs = Vec::new();
        for order in &self.orders {
            let seeds = if *order == Exploration::Random {
                self.seeds
            } else {
                1
            };
            runs.extend((0..seeds).map(|seed| (name(order), seed)));
        }
        runs
    }

    fn measure(&self, files: &[&PathBuf]) -> Result<Vec<Row>, Failure> {
        let runs = self.runs();
        let campaign = Campaign {
            arguments: self,
            earlier: if self.jsonl.is_file() {
                load(&self.jsonl)?
            } else {
                Vec::new()
            },
            store: Store::open(&self.jsonl).map_err(Failure::writing(self.jsonl.display()))?,
            bar: progress_bar(files.len() * runs.len()),
            runs,
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs.into());
        let pool = pool.build().map_err(Failure::usage)?;
        let in_order = files.iter().par_bridge();
        let rows: Result<Vec<_>, _> =
            pool.install(|| in_order.map(|file| campaign.rows(file)).collect());
        campaign.bar.finish_and_clear();
        Ok(rows?.concat())
    }

    /// The options that every child gets.
    fn settings(&self) -> Vec<OsString> {
        let mut arguments = vec![
            option("threads", "1"),
            option("timeout", self.timeout.as_secs_f64().to_string()),
            option("memory", self.memory.to_string()),
        ];
        for technique in &self.disable {
            arguments.push(option("disable", name(technique)));
        }
        if let Some(semantics) = &self.semantics {
            arguments.push(option("semantics", name(semantics)));
        }
        if self.finite {
            arguments.push("--finite".into());
        }
        arguments
    }

    /// How to run a file, and a digest of everything that the results depend on.
    fn launcher(&self, file: &Path) -> (Launcher, String) {
        let mut arguments = self.settings();
        let partition = partition(file);
        if partition.is_none() && !has_ending(file, "tlsf") {
            arguments.extend(self.ins.as_ref().map(|names| option("ins", names)));
            arguments.extend(self.outs.as_ref().map(|names| option("outs", names)));
        }
        let contents = [Some(file), partition.as_deref()].map(|path| std::fs::read(path?).ok());
        let digest =
            rustc_hash::FxBuildHasher.hash_one((env!("CARGO_PKG_VERSION"), &arguments, contents));

        // The files count by their contents, and not by their names.
        arguments.extend(partition.map(|path| option("part-file", path)));
        arguments.push(option("file", file));
        let launcher = Launcher {
            arguments,
            timeout: self.timeout,
            warnings: Default::default(),
        };
        (launcher, format!("{digest:016x}"))
    }
}
