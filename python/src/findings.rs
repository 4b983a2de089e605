//! Explanations and violations as JSON: the command line's objects, with the texts that it would print.

use otf_synth::cli::json;
use otf_synth::{Explanation, Run, Violation};
use serde_json::Value;

/// `is_boolean` says whether each variable of its specification is one signal.
fn add_to_run(object: &mut Value, run: Option<&Run>, is_boolean: bool) {
    if let Some(run) = run {
        object["is_boolean"] = is_boolean.into();
        object["text"] = run.to_string().into();
    }
}

pub fn explanation(found: &Explanation, is_boolean: bool) -> Value {
    let mut object = json::explanation(found);
    add_to_run(&mut object["play"], found.play.as_ref(), is_boolean);
    object["text"] = format!("{}\n\n{found}", found.verdict).into();
    object
}

pub fn violation(found: &Violation, is_boolean: bool) -> Value {
    let mut object = json::verification(Some(found));
    add_to_run(&mut object["run"], found.run.as_ref(), is_boolean);
    object["text"] = format!("VIOLATED\n{found}").into();
    object
}
