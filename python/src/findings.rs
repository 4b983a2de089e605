//! Explanations and violations as JSON, with the fields of the classes in `otf_synth.findings`.

use otf_synth::{Breach, Clause, Explanation, Flaw, Run, Verdict, Violation};
use serde_json::{Value, json};

use crate::errors::limit_name;
use crate::values::to_json;

fn clause(clause: &Clause) -> Value {
    json!({"line": clause.line, "text": clause.text, "meaning": clause.meaning, "name": clause.name, "file": clause.file})
}

fn clauses(all: &[Clause]) -> Value {
    all.iter().map(clause).collect()
}

fn breaches(all: &[Breach]) -> Value {
    let breach = |breach: &Breach| json!({"clause": clause(&breach.clause), "step": breach.step});
    all.iter().map(breach).collect()
}

/// `is_boolean` says whether each variable of its specification is one signal.
fn run(run: &Run, is_boolean: bool) -> Value {
    let values = run
        .values
        .iter()
        .map(|row| Value::from_iter(row.iter().map(to_json)));
    json!({
        "input_variables": run.input_variables,
        "output_variables": run.output_variables,
        "is_boolean": is_boolean,
        "values": Value::from_iter(values),
        "inputs": run.inputs,
        "outputs": run.outputs,
        "steps": run.steps,
        "loop_start": run.loop_start,
        "text": run.to_string(),
    })
}

pub fn explanation(found: &Explanation, is_boolean: bool) -> Value {
    let flaw = found.flaw.map(|flaw| match flaw {
        Flaw::Contradictory => "contradictory",
        Flaw::MustBreak => "must break",
        _ => "can break",
    });
    json!({
        "realizable": found.verdict == Verdict::Realizable,
        "assumptions": clauses(&found.assumptions),
        "guarantees": clauses(&found.guarantees),
        "conflict": clauses(&found.conflict),
        "spare": clauses(&found.spare),
        "limit": found.stopped.map(limit_name),
        "play": found.play.as_ref().map(|found| run(found, is_boolean)),
        "broken": breaches(&found.broken),
        "has_mealy_controller": found.has_mealy_controller,
        "flaw": flaw,
        "flawed": clauses(&found.flawed),
        "text": format!("{}\n\n{found}", found.verdict),
    })
}

pub fn violation(found: &Violation, is_boolean: bool) -> Value {
    json!({
        "cause": found.cause,
        "run": found.run.as_ref().map(|found| run(found, is_boolean)),
        "broken": breaches(&found.broken),
        "text": format!("VIOLATED\n{found}"),
    })
}
