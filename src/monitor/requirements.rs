//! What gets a flag: each named requirement, and each conjunct of the others.

use rustc_hash::FxHashSet;

use crate::ltl::{Formula, View};
use crate::spec::{Clause, Implication, Specification};

pub struct Requirement {
    /// Where it stands in the text.
    pub clause: Clause,
    /// What it says of a whole run.
    pub meaning: Formula,
    pub is_assumption: bool,
}

pub fn requirements(spec: &mut Specification) -> Vec<Requirement> {
    let clauses = spec.clauses();
    let contract = &spec.contract;
    let statement = |clauses: &[Clause]| &contract.statements[clauses[0].statement];
    let is_one_statement = |a: &&[Clause], b: &&[Clause]| {
        a[0].statement == b[0].statement && statement(a).name.is_some()
    };
    let mut found = Vec::new();
    for group in contract.requirements(&clauses).chunk_by(is_one_statement) {
        let clauses = group.concat();
        let mut clause = clauses[0];
        if group.len() > 1 {
            clause.span = statement(&clauses).phrase.span;
            clause.verbatim = true;
        }
        let meanings = Vec::from_iter(clauses.iter().map(|it| it.meaning(&mut spec.formulas)));
        found.push(Requirement {
            clause,
            meaning: spec.formulas.and(meanings),
            is_assumption: clauses.iter().any(Clause::is_assumption),
        });
    }
    found
}

/// The left side of an implication in a requirement.
pub struct Trigger {
    pub implication: Implication,
    /// A run breaks this formula iff the trigger occurs in a step that owes the implication.
    pub absence: Formula,
}

/// The triggers of a formula that a finite run can show.
pub fn triggers(f: Formula, spec: &mut Specification) -> Vec<Trigger> {
    triggers_within(f, spec, &mut FxHashSet::default())
}

fn triggers_within(
    f: Formula,
    spec: &mut Specification,
    seen: &mut FxHashSet<Formula>,
) -> Vec<Trigger> {
    if !seen.insert(f) {
        return Vec::new();
    }
    if let Some(&implication) = spec.contract.outline.implications.get(&f) {
        let premise = implication.premise;
        let mut found = Vec::new();
        if spec.is_finite() || spec.formulas.class(premise).cosafety {
            found.push(Trigger {
                implication,
                absence: !premise,
            });
        }
        return found;
    }
    if let Some(body) = spec.formulas.under_globally(f) {
        let mut found = triggers_within(body, spec, seen);
        for trigger in &mut found {
            trigger.absence = spec.formulas.globally(trigger.absence);
        }
        return found;
    }
    match spec.formulas.view(f) {
        View::And(operands) => {
            let each = operands.into_iter();
            each.flat_map(|it| triggers_within(it, spec, seen))
                .collect()
        }
        View::Next(body) => {
            let mut found = triggers_within(body, spec, seen);
            for trigger in &mut found {
                trigger.absence = spec.formulas.next(trigger.absence);
            }
            found
        }
        _ => Vec::new(),
    }
}
