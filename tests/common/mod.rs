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

/// The outputs `c0`, `c1` and so on count in binary, and must overflow. Each arm needs a step for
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
/// Under every order its diagram is exponential.
pub fn tangle(inputs: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let pairs = (0..inputs).flat_map(|first| (0..first).map(move |second| (first, second)));
    let edges = pairs.filter(|_| rng.bool());
    let edges: Vec<_> = edges
        .map(|(first, second)| format!("(a{first} & a{second})"))
        .collect();
    format!("G(X x <-> ({}))", edges.join(" xor "))
}

/// `G F x` tells that so many responses over inputs all hold, or `F G x` that they do not.
pub fn recogniser(responses: usize, limit: &str) -> String {
    let responses: Vec<_> = (0..responses)
        .map(|at| format!("G(a{at} -> F b{at})"))
        .collect();
    let negation = if limit == "F G" { "!" } else { "" };
    format!("{negation}({}) <-> {limit} x", responses.join(" & "))
}
