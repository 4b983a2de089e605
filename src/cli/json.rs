//! What `explain`, `verify` and `check` find, as JSON. The Python package reads the same objects.

use serde_json::{Value, json};

use crate::{
    Blocking, BlockingKind, Breach, Clause, Explanation, Flag, Flaw, Judgement, Limit,
    RequirementStatus, Run, Status, Suggestion, Verdict, Violation,
};

/// Keys are only ever added within one version.
const VERSION: u32 = 1;

/// The word for a limit.
pub fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Time => "time",
        Limit::Memory => "memory",
        Limit::Cancelled => "cancelled",
    }
}

/// The answer of any of them when a limit has struck before it had one.
pub(super) fn unknown(limit: Limit) -> Value {
    json!({"version": VERSION, "verdict": Verdict::Unknown(limit).to_string(), "limit": limit_name(limit)})
}

/// The answer of `explain`.
pub fn explanation(found: &Explanation) -> Value {
    let flaw = found.flaw.map(|flaw| match flaw {
        Flaw::Contradictory => "contradictory",
        Flaw::MustBreak => "must break",
        Flaw::CanBreak => "can break",
    });
    json!({
        "version": VERSION,
        "verdict": found.verdict.to_string(),
        "limit": found.stopped.map(limit_name),
        "assumptions": clauses(&found.assumptions),
        "guarantees": clauses(&found.guarantees),
        "conflict": clauses(&found.conflict),
        "play": found.play.as_ref().map(run),
        "broken": breaches(&found.broken),
        "ignored": clauses(&found.ignored),
        "suggestions": Value::from_iter(found.suggestions.iter().map(suggestion)),
        "has_mealy_controller": found.has_mealy_controller,
        "is_contradictory": found.is_contradictory,
        "spare": clauses(&found.spare),
        "flaw": flaw,
        "flawed": clauses(&found.flawed),
    })
}

/// The answer of `verify`.
pub fn verification(found: Option<&Violation>, blocked: Option<&Blocking>) -> Value {
    json!({
        "version": VERSION,
        "verdict": if found.is_some() { "VIOLATED" } else { "VERIFIED" },
        "limit": null,
        "cause": found.map(|violation| &violation.cause),
        "run": found.and_then(|violation| violation.run.as_ref()).map(run),
        "broken": breaches(found.map_or(&[], |violation| &violation.broken)),
        "blocking": blocked.map(blocking),
    })
}

/// The answer of `check`.
pub fn judgement(found: &Judgement) -> Value {
    let mut broken = Vec::new();
    for requirement in found.requirements.iter().filter(|it| !it.is_assumption) {
        if let Status::Broken { step, .. } = requirement.status {
            broken.push(json!({"clause": clause(&requirement.clause), "step": step}));
        }
    }
    let untriggered = found.untriggered.iter().map(|it| {
        json!({"implication": clause(&it.implication), "cases": it.cases, "untriggered_cases": it.untriggered_cases})
    });
    json!({
        "version": VERSION,
        "verdict": found.verdict(),
        "limit": null,
        "steps": found.steps,
        "broken": broken,
        "requirements": Value::from_iter(found.requirements.iter().map(requirement)),
        "untriggered": Value::from_iter(untriggered),
    })
}

fn requirement(found: &RequirementStatus) -> Value {
    let mut object = match &found.status {
        Status::Broken {
            step,
            place,
            rows,
            first_step,
        } => {
            json!({"status": "broken", "step": step, "place": place, "run": run(rows), "first_step": first_step})
        }
        unbroken => {
            let status = if *unbroken == Status::Open {
                "open"
            } else {
                "not broken"
            };
            json!({"status": status, "step": null, "place": null, "run": null, "first_step": null})
        }
    };
    object["clause"] = clause(&found.clause);
    object["is_assumption"] = found.is_assumption.into();
    object
}

/// A flag of a monitor.
pub fn flag(flag: &Flag) -> Value {
    json!({"name": flag.name, "clause": clause(&flag.clause), "is_assumption": flag.is_assumption, "can_rise": flag.can_rise})
}

/// A warning that a controller blocks.
pub fn blocking(found: &Blocking) -> Value {
    let kind = match found.kind {
        BlockingKind::NoneExists => "none exists",
        BlockingKind::NoneFound => "none found",
        BlockingKind::Blocks => "blocks",
        BlockingKind::Unchecked => "unchecked",
    };
    json!({"kind": kind, "assumptions": clauses(&found.assumptions), "run": found.run.as_ref().map(run)})
}

fn clause(clause: &Clause) -> Value {
    json!({"line": clause.line, "text": clause.text, "meaning": clause.meaning, "name": clause.name, "file": clause.file})
}

/// Some clauses with their places.
pub fn clauses(all: &[Clause]) -> Value {
    all.iter().map(clause).collect()
}

fn breaches(all: &[Breach]) -> Value {
    let breach = |breach: &Breach| json!({"clause": clause(&breach.clause), "step": breach.step});
    all.iter().map(breach).collect()
}

fn suggestion(suggestion: &Suggestion) -> Value {
    match suggestion {
        Suggestion::Assume { formula, statement } => {
            json!({"kind": "assume", "formula": formula, "statement": statement})
        }
        Suggestion::Parameter { name, old, value } => {
            json!({"kind": "parameter", "name": name, "old": old, "value": value})
        }
        Suggestion::Bound {
            clause: place,
            old,
            value,
        } => {
            json!({"kind": "bound", "clause": clause(place), "old": old, "value": value})
        }
    }
}

fn run(run: &Run) -> Value {
    let rows = run
        .values
        .iter()
        .map(|row| Value::from_iter(row.iter().map(value)));
    json!({
        "input_variables": run.input_variables,
        "output_variables": run.output_variables,
        "values": Value::from_iter(rows),
        "inputs": run.inputs,
        "outputs": run.outputs,
        "steps": run.steps,
        "loop_start": run.loop_start,
    })
}

fn value(typed: &crate::Value) -> Value {
    match typed {
        &crate::Value::Boolean(truth) => truth.into(),
        &crate::Value::Integer(number) => serde_json::Number::from_i128(number).into(),
        crate::Value::Name(name) => name.as_str().into(),
        crate::Value::List(values) => values.iter().map(value).collect(),
    }
}
