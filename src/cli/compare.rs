//! `otf-synth compare`

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::hash::{BuildHasher, Hash};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use indicatif::ProgressBar;
use rayon::prelude::*;

use super::arguments::Compare;
use super::child::{Launcher, option};
use super::corpus::{
    files_read, has_ending, is_self_contained, partition, progress_bar, specifications,
};
use super::exit::{Failure, Status, note};
use super::output;
use crate::experiment::comparison::{Row, Store, csv, load, name_of, report};
use crate::{Exploration, LearnedGuide};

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

/// One of the runs that each specification gets.
struct Run {
    order: String,
    seed: u64,
    /// The option that asks for the order.
    option: OsString,
    /// What it adds to a row's `setup`: a digest of its guide.
    setup: String,
}

fn digest(settings: impl Hash) -> String {
    format!("{:016x}", rustc_hash::FxBuildHasher.hash_one(settings))
}

/// The runs that each specification gets, and where their rows come from and go.
struct Campaign<'a> {
    arguments: &'a Compare,
    runs: Vec<Run>,
    earlier: Vec<Row>,
    store: Store,
    bar: ProgressBar,
}

impl Campaign<'_> {
    fn rows(&self, file: &Path) -> Result<Vec<Row>, Failure> {
        let spec = file.display().to_string();
        let (launcher, setup) = self.arguments.launcher(file);
        // A run that failed may have been killed from outside, so it is tried again.
        let is_reusable = |row: &&Row| {
            row.spec == spec && row.setup.starts_with(&setup) && row.verdict != "ERROR"
        };
        let known: Vec<_> = self.earlier.iter().filter(is_reusable).collect();
        let mut sizes = known.first().map(|row| row.sizes());

        self.bar.set_message(spec.escape_debug().to_string());
        let mut rows = Vec::new();
        for run in &self.runs {
            let empty = Row::new(
                &spec,
                &run.order,
                run.seed,
                &format!("{setup}{}", run.setup),
            );
            let is_same = |row: &&&Row| {
                (&row.order, row.seed, &row.setup) == (&empty.order, empty.seed, &empty.setup)
            };
            if let Some(&row) = known.iter().find(is_same) {
                rows.push(row.clone());
            } else {
                let sizes = *sizes.get_or_insert_with(|| launcher.sizes());
                let row = launcher.solve(empty, &run.option).with_sizes(sizes);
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
        self.guide.iter().for_each(|path| files.read(path));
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

    fn runs(&self) -> Result<Vec<Run>, Failure> {
        let mut runs = Vec::new();
        for order in &self.orders {
            let (seeds, setup) = match order {
                Exploration::Random => (self.seeds, String::new()),
                Exploration::Learned => (1, digest(LearnedGuide::default().to_json())),
                _ => (1, String::new()),
            };
            runs.extend((0..seeds).map(|seed| Run {
                order: name_of(order),
                seed,
                option: option("explore", name_of(order)),
                setup: setup.clone(),
            }));
        }
        for path in &self.guide {
            let name = path.display().to_string();
            // No guide takes the rows of a built-in order.
            let is_taken = Exploration::value_variants()
                .iter()
                .any(|it| name_of(it) == name);
            runs.push(Run {
                order: if is_taken { format!("./{name}") } else { name },
                seed: 0,
                option: option("guide", path),
                setup: digest(LearnedGuide::read_file(path)?.to_json()),
            });
        }
        Ok(runs)
    }

    fn measure(&self, files: &[&PathBuf]) -> Result<Vec<Row>, Failure> {
        let runs = self.runs()?;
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
            arguments.push(option("disable", name_of(technique)));
        }
        if let Some(semantics) = &self.semantics {
            arguments.push(option("semantics", name_of(semantics)));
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
        if partition.is_none() && !is_self_contained(file) {
            arguments.extend(self.ins.as_ref().map(|names| option("ins", names)));
            arguments.extend(self.outs.as_ref().map(|names| option("outs", names)));
        }
        let contents = [Some(file), partition.as_deref()].map(|path| std::fs::read(path?).ok());
        let setup = digest((env!("CARGO_PKG_VERSION"), &arguments, contents));

        // The files count by their contents, and not by their names.
        arguments.extend(partition.map(|path| option("part-file", path)));
        arguments.push(option("file", file));
        let launcher = Launcher {
            arguments,
            timeout: self.timeout,
            warnings: Default::default(),
        };
        (launcher, setup)
    }
}
