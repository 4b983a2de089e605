//! Running the binary, and specifications that are too large to solve.
#![allow(dead_code, reason = "each test crate uses its own part")]

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        Run {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Run {
    /// Exit status 2, no verdict, and a message with these words.
    #[track_caller]
    pub fn assert_refused(&self, message: &str) {
        let is_refused = self.code == Some(2) && self.stdout.is_empty();
        assert!(
            is_refused && self.stderr.contains(message),
            "{message}: {self:?}"
        );
    }
}

/// A folder that goes when the test ends.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn within(parent: &str) -> Option<Folder> {
        tempfile::tempdir_in(parent).ok().map(Folder)
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    /// Writes a file, and gives its path.
    pub fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<std::ffi::OsString> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        entries.map(|entry| entry.unwrap().file_name()).collect()
    }
}

/// Sends SIGTERM to a run that has started its work, and waits for its end.
#[cfg(target_os = "linux")]
pub fn terminate(child: Child) -> Output {
    signal(child, "TERM")
}

#[cfg(target_os = "linux")]
pub fn signal(child: Child, name: &str) -> Output {
    // The handlers are in place before the first thread starts.
    let tasks = format!("/proc/{}/task", child.id());
    while std::fs::read_dir(&tasks).unwrap().count() < 2 {
        std::thread::yield_now();
    }
    let kill = format!("kill -{name} {}", child.id());
    Command::new("sh").args(["-c", &kill]).status().unwrap();
    child.wait_with_output().unwrap()
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_otf-synth"));
    command
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn run_with_input(arguments: &[&str], input: &str) -> Run {
    let mut child = command(arguments).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    child.wait_with_output().unwrap().into()
}

pub fn run(arguments: &[&str]) -> Run {
    run_with_input(arguments, "")
}

/// A delay line. Its controller has 2 to the `length` states.
pub fn delay(length: usize) -> String {
    format!("G(a <-> X[{length}] x)")
}

pub fn json(path: &std::path::Path) -> serde_json::Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// The outputs `c0`, `c1` and so on count in binary, and must overflow. Each engine needs a step for
/// each of the 2 to the `bits` values, and the symbolic one little memory.
pub fn counter(bits: usize) -> String {
    let mut rules = Vec::new();
    let mut carry = "true".to_owned();
    for bit in 0..bits {
        rules.push(format!("!c{bit} & G(X c{bit} <-> (c{bit} xor ({carry})))"));
        carry += &format!(" & c{bit}");
    }
    format!("{} & G F ({carry})", rules.join(" & "))
}

/// `x` is the parity of the edges that the inputs `a0`, `a1` and so on span in a dense graph.
/// Under every order its diagram is exponential. The goal keeps `x` in the game.
pub fn tangle(inputs: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let pairs = (0..inputs).flat_map(|first| (0..first).map(move |second| (first, second)));
    let edges = pairs.filter(|_| rng.bool());
    let edges: Vec<_> = edges
        .map(|(first, second)| format!("(a{first} & a{second})"))
        .collect();
    format!("G(X x <-> ({})) & G F x", edges.join(" xor "))
}

/// `G F x` tells that so many responses over inputs all hold, or `F G x` that they do not.
pub fn recogniser(responses: usize, limit: &str) -> String {
    let responses: Vec<_> = (0..responses)
        .map(|at| format!("G(a{at} -> F b{at})"))
        .collect();
    let negation = if limit == "F G" { "!" } else { "" };
    format!("{negation}({}) <-> {limit} x", responses.join(" & "))
}
