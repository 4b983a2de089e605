//! The assumptions and the preferences of a game, as propositional formulas over its latches.

use super::clauses::conjuncts;
use super::monitors::MonitorBuilder;
use crate::budget::Limited;
use crate::ltl::{Formula, normalise};
use crate::symbolic::Assumed;
use crate::tuning::Tuning;

/// The rules and the goals that some assumptions come to. None unless deterministic Büchi monitors can
/// follow them, which is so for rules, recurring goals and responses, but not for `F G p`.
pub fn watch_assumptions(
    assumptions: Formula,
    monitors: &mut MonitorBuilder,
    tuning: &Tuning,
) -> Limited<Option<Assumed<Formula>>> {
    let formulas = &mut monitors.formulas;
    let mut normal = assumptions;
    if !formulas.class(normal).pi2 {
        normal = normalise(
            formulas,
            normal,
            tuning.first_rewriting_fuel,
            monitors.budget,
        )?;
    }
    if !formulas.class(normal).pi2 {
        return Ok(None);
    }
    let mut assumed = Assumed::default();
    for clause in conjuncts(formulas, normal) {
        let obligations = monitors.watch(clause)?;
        assumed.rules.extend(obligations.rules);
        assumed.goals.extend(obligations.goals);
    }
    assumed.goals.retain(|&goal| goal != Formula::TRUE);
    Ok(Some(assumed))
}
