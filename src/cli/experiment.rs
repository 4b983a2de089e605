//! `otf-synth experiment`

use std::time::Duration;

use super::arguments::Experiment;
use super::corpus::{files_read, progress_bar, read, specifications};
use super::exit::{Failure, Status};
use super::{memory, output};
use crate::budget::Limited;
use crate::experiment::paper::{CLASSES, Class, Laboratory, Sample, Scale, Setup, report};
use crate::preprocess::Problem;
use crate::{Options, Technique};

/// The time for one run.
const QUICK_TIMEOUT: Duration = Duration::from_secs(1);
const PAPER_TIMEOUT: Duration = Duration::from_secs(60);
/// The paper's games come from a construction without these.
const REDUCTIONS: [Technique; 2] = [Technique::Simplify, Technique::Merge];

pub fn run(arguments: &Experiment) -> Result<Status, Failure> {
    let files = specifications(&arguments.paths)?;
    if let Some(path) = &arguments.report {
        files_read(&files).write(path)?;
    }
    let mut levels = usize::from(arguments.formula_size);
    let mut specs = Vec::new();
    for file in &files {
        let spec = read(file)?;
        levels = levels.max(spec.levels());
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        specs.push((name.into_owned(), spec));
    }

    let setup = arguments.setup();
    let random_games = CLASSES.len().saturating_mul(setup.games);
    let bar = progress_bar(random_games.saturating_add(specs.len()));
    let samples = arguments.options().run(levels, |context, budget| {
        let laboratory = Laboratory {
            setup: &setup,
            context,
            budget,
            done: &|| bar.inc(1),
        };
        let mut problems = Vec::new();
        for (name, spec) in specs {
            problems.push((name, Problem::new(&spec, context, budget)?));
        }
        arguments.samples(&laboratory, &problems)
    });
    bar.finish_and_clear();
    let samples = samples??;

    let subsets = match samples.last() {
        Some(of_files) if !files.is_empty() => arguments.subsets(of_files),
        _ => Vec::new(),
    };
    output::publish(&report(&samples, &subsets), arguments.report.as_deref())
}

impl Experiment {
    fn setup(&self) -> Setup {
        let usual_timeout = if self.paper {
            PAPER_TIMEOUT
        } else {
            QUICK_TIMEOUT
        };
        Setup {
            games: self.games,
            runs: self.runs,
            most_vertices: self.max_vertices,
            by_size_alone: self.paper,
            timeout: self.timeout.unwrap_or(usual_timeout),
        }
    }

    fn scale(&self, class: &Class) -> Scale {
        let usual_least = if self.paper { class.paper_vertices } else { 0 };
        Scale {
            formula_size: self.formula_size.into(),
            inputs: self.inputs.into(),
            least_vertices: self.min_vertices.unwrap_or(usual_least),
        }
    }

    fn options(&self) -> Options {
        let mut options = Options {
            seed: self.seed,
            memory: memory::default_limit(),
            disabled: self.disable.clone(),
            ..Options::default()
        };
        if self.paper {
            options.disabled.extend(REDUCTIONS);
        }
        if let Some(jobs) = self.jobs {
            options.threads = jobs.into();
        }
        options
    }

    /// The random classes, and then the files.
    fn samples(
        &self,
        laboratory: &Laboratory,
        files: &[(String, Problem)],
    ) -> Limited<Vec<Sample>> {
        let mut samples = Vec::new();
        if self.games > 0 {
            for class in &CLASSES {
                samples.push(laboratory.random(class, self.scale(class))?);
            }
        }
        if !files.is_empty() {
            samples.push(laboratory.of_files(files, self.min_vertices.unwrap_or(0))?);
        }
        Ok(samples)
    }

    fn subsets(&self, files: &Sample) -> Vec<Sample> {
        let named = |word: &String| files.subset(word, |game| game.name.contains(word));
        let mut subsets: Vec<_> = self.rows.iter().map(named).collect();
        subsets.push(files.subset("Unrealizable", |game| !game.realizable));
        subsets
    }
}
