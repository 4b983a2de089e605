//! `otf-synth learn`

use clap::ValueEnum;

use super::arguments::Learn;
use super::corpus::{files_read, progress_bar, read, specifications};
use super::exit::{Failure, Status, note};
use super::{memory, output};
use crate::Options;
use crate::engine::Feature;
use crate::experiment::learning::{Course, Event, Learner};

const MILLION: u64 = 1_000_000;

pub fn run(arguments: &Learn) -> Result<Status, Failure> {
    let files = specifications(&arguments.paths)?;
    files_read(&files).write(&arguments.output)?;
    let specs = files.iter().map(|file| read(file));
    let specs = specs.collect::<Result<Vec<_>, _>>()?;
    let levels = specs.iter().map(|spec| spec.levels()).max().unwrap_or(0);

    let course = arguments.course();
    let bar = progress_bar(specs.len());
    let say = |line: String| bar.suspend(|| note(line));
    let observer = |event| match event {
        Event::Step => bar.inc(1),
        Event::Games(games) => {
            bar.inc_length((games * course.rounds) as u64);
            say(format!(
                "specifications: {}; games to learn from: {games}",
                specs.len()
            ));
        }
        Event::Round(round, share) => say(format!(
            "round {round} of {}: {share:.3} of the states that trueness expands",
            course.rounds
        )),
    };
    let learned = arguments.options().run(levels, |context, budget| {
        let learner = Learner {
            course: &course,
            context,
            budget,
            observer: &observer,
        };
        learner.learn(&specs)
    });
    bar.finish_and_clear();
    let (guide, share) = learned??.ok_or_else(|| {
        Failure::usage(
            "all games are too small or too hard: lower --min-states, or raise --max-work",
        )
    })?;
    output::save(&arguments.output, guide.to_json())?;
    note(format_args!(
        "The guide expands {share:.3} of trueness's states on these games. Try it on others with `compare --guide`."
    ));
    Ok(Status::Success)
}

impl Learn {
    fn course(&self) -> Course {
        let mut features = Feature::value_variants().to_vec();
        features.retain(|feature| self.features.is_empty() || self.features.contains(feature));
        Course {
            features,
            look_ahead: self.look_ahead.into(),
            rounds: self.rounds.into(),
            variations: self.variations.into(),
            least_states: self.min_states as usize,
            most_work: MILLION * u64::from(self.max_work),
        }
    }

    fn options(&self) -> Options {
        let defaults = Options::default();
        Options {
            seed: self.seed,
            threads: self.jobs.map_or(defaults.threads, usize::from),
            timeout: self.timeout,
            memory: self.memory.or_else(memory::default_limit),
            ..defaults
        }
    }
}
