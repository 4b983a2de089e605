//! The runs of a comparison, each in a process of its own, so that a blow-up ends only that run.

use std::ffi::OsString;
use std::path::Path;
use std::process::Stdio;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;

use super::arguments::Task;
use super::embedding::this_program;
use super::exit::{Failure, Status};
use super::output;
use super::watch::Watch;
use crate::experiment::comparison::{Row, Size};
use crate::{FullSize, full_size};
use crate::{Handle, Statistics};

/// A child keeps its own time limit. One that overruns it by this much is killed.
const PATIENCE: Duration = Duration::from_secs(5);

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
    pub fn size(&self, without: &[&str]) -> Size {
        let disabled = without
            .iter()
            .flat_map(|technique| ["--disable", technique]);
        self.launch(&["count"].into_iter().chain(disabled).collect::<Vec<_>>())
            .ok()
            .and_then(|(size, _)| size)
    }

    /// Fills a row in with a run under its order and seed.
    pub fn solve(&self, row: Row) -> Row {
        #[derive(serde::Deserialize)]
        struct Reported {
            verdict: String,
            #[serde(flatten)]
            statistics: Statistics,
        }
        let started = Instant::now();
        match self.launch(&[
            "-r",
            "--stats-json",
            "-",
            "--explore",
            &row.order,
            "--seed",
            &row.seed.to_string(),
        ]) {
            Ok((
                Some(Reported {
                    verdict,
                    statistics,
                }),
                note,
            )) => Row {
                verdict,
                states_expanded: Some(statistics.states_expanded),
                solver_runs: Some(statistics.solver_runs),
                solution_states: statistics.solution_states,
                seconds: statistics.seconds.total,
                note,
                ..row
            },
            failed => {
                let note = failed.map_or_else(|error| error.to_string(), |(_, note)| note);
                Row {
                    verdict: "ERROR".into(),
                    note,
                    seconds: started.elapsed().as_secs_f64(),
                    ..row
                }
            }
        }
    }

    /// The JSON that a child prints, and the first line of its complaint.
    fn launch<T: DeserializeOwned>(&self, first: &[&str]) -> std::io::Result<(Option<T>, String)> {
        let mut command = this_program()?;
        command
            .args(first)
            .args(&self.arguments)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let (mut child, started) = (command.env("NO_COLOR", "1").spawn()?, Instant::now());
        // What a child prints is short, and fits in its pipes.
        while child.try_wait()?.is_none() {
            if started.elapsed().saturating_sub(PATIENCE) > self.timeout {
                child.kill()?;
            }
            std::thread::sleep(
                (started.elapsed() / 8).clamp(Duration::from_millis(1), Duration::from_millis(20)),
            );
        }
        let output = child.wait_with_output()?;
        let remarks = String::from_utf8_lossy(&output.stderr);
        // A warning is followed by the text that it is about.
        let is_warning = |line: &&str| line.starts_with("warning: ") || line.starts_with("  | ");
        let warnings: Vec<_> = remarks.lines().take_while(is_warning).collect();
        if !warnings.is_empty() {
            self.warnings.get_or_init(|| warnings.join("\n"));
        }
        let complaint = remarks.lines().nth(warnings.len()).map(|line| {
            line.trim_start_matches("error: ")
                .trim_start_matches("otf-synth: ")
                .to_owned()
        });
        let json = output
            .stdout
            .iter()
            .position(|&byte| byte == b'{')
            .and_then(|start| serde_json::from_slice(&output.stdout[start..]).ok());
        // A run that a signal ended says nothing about its order.
        let json = json.filter(|_| output.status.code().is_some());
        let note = complaint.unwrap_or_else(|| {
            if json.is_some() {
                String::new()
            } else {
                output.status.to_string()
            }
        });
        Ok((json, note))
    }
}

/// An option with its value in one argument, so that a value may start with a dash.
pub fn option(name: &str, value: impl AsRef<Path>) -> OsString {
    let mut argument = OsString::from(format!("--{name}="));
    argument.push(value.as_ref());
    argument
}
