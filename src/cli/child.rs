//! The runs of a comparison, each in a process of its own, so that a blow-up ends only that run.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Output, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;

use super::arguments::Task;
use super::embedding::this_program;
use super::exit::{Failure, Status};
use super::output;
use super::watch::Watch;
use crate::experiment::comparison::{PREPROCESSING, Row, Size, name_of};
use crate::{FullSize, Handle, Statistics, full_size};

/// A child keeps its own time limit. One that overruns it by this much is killed.
const PATIENCE: Duration = Duration::from_secs(5);

/// The wait between two looks at a child is this share of its age, within the bounds below.
const LOOKS_PER_AGE: u32 = 8;
const SHORTEST_WAIT: Duration = Duration::from_millis(1);
const LONGEST_WAIT: Duration = Duration::from_millis(20);

/// What a child has said.
struct Answer<T> {
    json: Option<T>,
    /// The first line of its complaint, or else why there is no JSON.
    note: String,
}

#[derive(serde::Deserialize)]
struct Reported {
    verdict: String,
    #[serde(flatten)]
    statistics: Statistics,
}

/// The child's side of counting a game's states.
pub fn count(arguments: &Task) -> Result<Status, Failure> {
    let print = |size: FullSize| {
        output::print(serde_json::json!(size).to_string()).map(|()| Status::Success)
    };
    let last_words = move |_, so_far: &Handle| {
        let bound = FullSize {
            states: so_far.progress().states_discovered,
            complete: false,
        };
        print(bound).unwrap_or_else(Failure::report)
    };
    Watch::over(&arguments.search, last_words, |watch| {
        let spec = arguments.input.read()?;
        let size = full_size(&spec, &watch.options())?;
        watch.finish();
        print(size)
    })
}

/// Starts children for one specification.
pub struct Launcher {
    /// The arguments that all of them get.
    pub arguments: Vec<OsString>,
    pub timeout: Duration,
    /// The reader's warnings, which are the same in each child.
    pub warnings: OnceLock<String>,
}

impl Launcher {
    /// The sizes of the full game, with preprocessing and without.
    pub fn sizes(&self) -> [Size; 2] {
        let preprocessing = PREPROCESSING.map(|technique| name_of(&technique)).join(",");
        let unreduced = ["count", "--disable", &preprocessing];
        [self.launch(&["count"]).json, self.launch(&unreduced).json]
    }

    /// Fills a row in with a run under its seed, and under the order that an option gives.
    pub fn solve(&self, row: Row, order: &OsStr) -> Row {
        let started = Instant::now();
        let seed = option("seed", row.seed.to_string());
        let Answer { json, note } =
            self.launch(&["-r".as_ref(), "--stats-json=-".as_ref(), order, &seed]);
        let Some(Reported {
            verdict,
            statistics,
        }) = json
        else {
            return Row {
                verdict: "ERROR".into(),
                note,
                seconds: started.elapsed().as_secs_f64(),
                ..row
            };
        };
        row.with_run(verdict, &statistics, note)
    }

    /// Runs a child with some arguments before the common ones.
    fn launch<T: DeserializeOwned>(&self, first: &[impl AsRef<OsStr>]) -> Answer<T> {
        let output = match self.output(first) {
            Ok(output) => output,
            Err(error) => {
                return Answer {
                    json: None,
                    note: error.to_string(),
                };
            }
        };
        let json = json_of(&output);
        let note = match self.complaint(&String::from_utf8_lossy(&output.stderr)) {
            Some(complaint) => complaint,
            None if json.is_some() => String::new(),
            None => output.status.to_string(),
        };
        Answer { json, note }
    }

    fn output(&self, first: &[impl AsRef<OsStr>]) -> std::io::Result<Output> {
        let mut command = this_program()?;
        command
            .args(first)
            .args(&self.arguments)
            .env("NO_COLOR", "1");
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn()?;
        let started = Instant::now();
        // What a child prints is short, and fits in its pipes.
        while child.try_wait()?.is_none() {
            let age = started.elapsed();
            if age.saturating_sub(PATIENCE) > self.timeout {
                child.kill()?;
            }
            std::thread::sleep((age / LOOKS_PER_AGE).clamp(SHORTEST_WAIT, LONGEST_WAIT));
        }
        child.wait_with_output()
    }

    /// Notes the warnings among a child's remarks, and gives the first line after them.
    fn complaint(&self, remarks: &str) -> Option<String> {
        // A warning is followed by the text that it is about.
        let is_warning = |line: &&str| line.starts_with("warning: ") || line.starts_with("  | ");
        let warnings: Vec<_> = remarks.lines().take_while(is_warning).collect();
        if !warnings.is_empty() {
            self.warnings.get_or_init(|| warnings.join("\n"));
        }
        let line = remarks.lines().nth(warnings.len())?;
        Some(
            line.trim_start_matches("error: ")
                .trim_start_matches("otf-synth: ")
                .to_owned(),
        )
    }
}

fn json_of<T: DeserializeOwned>(output: &Output) -> Option<T> {
    // A run that a signal ended says nothing about its order.
    output.status.code()?;
    let start = output.stdout.iter().position(|&byte| byte == b'{')?;
    serde_json::from_slice(&output.stdout[start..]).ok()
}

/// An option with its value in one argument, so that a value may start with a dash.
pub fn option(name: &str, value: impl AsRef<Path>) -> OsString {
    let mut argument = OsString::from(format!("--{name}="));
    argument.push(value.as_ref());
    argument
}
