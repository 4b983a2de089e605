//! Explanations, violations, blocking and judgements as JSON: the command line's objects, with the texts that it would print.

use otf_synth::cli::json;
use otf_synth::{Blocking, Explanation, Judgement, Run, Status, Violation};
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
    for (at, suggestion) in found.suggestions.iter().enumerate() {
        object["suggestions"][at]["text"] = suggestion.to_string().into();
    }
    object["text"] = format!("{}\n\n{found}", found.verdict).into();
    object
}

pub fn verification(
    violation: Option<&Violation>,
    blocked: Option<&Blocking>,
    is_boolean: bool,
) -> Value {
    let mut object = json::verification(violation, None);
    if let Some(violation) = violation {
        add_to_run(&mut object["run"], violation.run.as_ref(), is_boolean);
        object["text"] = format!("VIOLATED\n{violation}").into();
    }
    object["blocking"] = blocked.map(|found| blocking(found, is_boolean)).into();
    object
}

pub fn blocking(found: &Blocking, is_boolean: bool) -> Value {
    let mut object = json::blocking(found);
    add_to_run(&mut object["run"], found.run.as_ref(), is_boolean);
    object["text"] = found.to_string().into();
    object
}

pub fn judgement(found: &Judgement, is_boolean: bool) -> Value {
    let mut object = json::judgement(found);
    for (at, requirement) in found.requirements.iter().enumerate() {
        if let Status::Broken { rows, .. } = &requirement.status {
            add_to_run(
                &mut object["requirements"][at]["run"],
                Some(rows),
                is_boolean,
            );
        }
    }
    object["text"] = found.to_string().into();
    object
}
