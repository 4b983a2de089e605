//! Running the binary, and specifications that are too large to solve.
#![allow(dead_code, reason = "each test crate uses its own part")]

use std::io::Write;
use std::process::{Command, Stdio};

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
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
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Run {
        code: output.status.code(),
        stdout,
        stderr,
    }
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
