//! The system's rules, as demands on the values of the helpers in one step.
//!
//! All are written so that this step is the next one. A system that breaks such a rule has lost, unless
//! the environment has broken one of its own by then, which the helper's value has no part in.
//!
//! The exception is a step rule without `next`. It is judged a step later, and only if the environment
//! keeps its own rule into that step. So it suggests a value, but the system may do better with another.

use crate::compile::rules;
use crate::ltl::{Formula, Formulas, Past, Signal, View};
use crate::spec::{Section, Specification};

pub struct Rule {
    pub formula: Formula,
    /// Whether it binds the first step, and whether the later ones.
    pub binds_first: bool,
    pub binds_later: bool,
    /// Whether it is a step rule without `next`.
    pub is_judged_later: bool,
    /// The helpers that it names in its step.
    pub helpers: Vec<Signal>,
    /// Those that it reads in that step by way of a past operator.
    pub helpers_in_past: Vec<Signal>,
}

/// The rules that name a helper in their step. Those that are judged later come last.
pub fn helper_rules(spec: &Specification, formulas: &mut Formulas) -> Vec<Rule> {
    let is_helper = |signal: &Signal| spec.signals.helpers.contains(signal);
    let mut found = Vec::new();
    for statement in spec.contract.statements.iter() {
        let is_initial = statement.section == Section::Preset;
        if !is_initial && statement.section != Section::Assert {
            continue;
        }
        for mut formula in rules(formulas, statement.phrase.formula) {
            let is_about_present = formulas.class(formula).propositional;
            if is_about_present {
                formula = formulas.next(formula);
            }
            let named = next_signals(formula, formulas);
            let in_past = named
                .iter()
                .flat_map(|&signal| present_operands(signal, formulas));
            found.push(Rule {
                formula,
                binds_first: is_about_present,
                binds_later: !is_initial,
                is_judged_later: is_about_present && !is_initial,
                helpers_in_past: in_past.filter(is_helper).collect(),
                helpers: named.into_iter().filter(is_helper).collect(),
            });
        }
    }
    found.retain(|rule| !rule.helpers.is_empty());
    found.sort_by_key(|rule| rule.is_judged_later);
    found
}

fn next_signals(rule: Formula, formulas: &Formulas) -> Vec<Signal> {
    let under_next = |part| match formulas.view(part) {
        View::Next(body) => formulas.signals(body),
        _ => Vec::new(),
    };
    formulas
        .subformulas(rule)
        .into_iter()
        .flat_map(under_next)
        .collect()
}

/// The signals whose present values a signal for a past formula may depend on.
fn present_operands(signal: Signal, formulas: &Formulas) -> Vec<Signal> {
    match formulas.past(signal) {
        None | Some(Past::Yesterday(_)) => Vec::new(),
        Some(past) => past
            .operands()
            .flat_map(|operand| formulas.all_signals(operand))
            .collect(),
    }
}
