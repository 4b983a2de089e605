//! Taking out the outputs that a rule defines and that nothing else speaks of. They need no game, only gates.
//!
//! This is sound because the gates keep those rules whatever else happens, and the rules stand under `∧`
//! and `∨` alone: the system loses nothing by keeping them, so they can be replaced by `true`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::circuit;
use super::inlining::inline;
use super::reading::{Definitions, Timing, cases, met_clauses, readings_of};
use crate::budget::{Budget, Limited};
use crate::circuit::Block;
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, Signal};
use crate::preprocess::problem::Problem;

/// Takes the defined outputs out of a problem, and gives the circuit that drives them. They stay if
/// their rules speak of fewer than so many signals.
pub fn take_out(
    problem: &mut Problem,
    least_signals: usize,
    budget: &Budget,
) -> Limited<Option<Block>> {
    inline(problem, least_signals);
    let mut clauses = Interner::default();
    gather(
        problem.formula,
        &mut problem.formulas,
        &mut clauses,
        &mut FxHashSet::default(),
    );
    budget.spend(problem.formulas.count() as u64)?;
    let mut definitions = candidates(&clauses, problem, budget)?;

    let formulas = &mut problem.formulas;
    let rules_of_all = met_clauses(&definitions, formulas);
    // A clause that is `false` would hide the signals of the others.
    clauses.retain(|clause| !rules_of_all.contains(clause) && *clause != Formula::FALSE);
    let rest = formulas.and(clauses);
    let mut needed = formulas.signals(rest);
    let mut kept = FxHashSet::default();
    while let Some(signal) = needed.pop() {
        if let Some(definition) = definitions.get(&signal)
            && kept.insert(signal)
        {
            needed.extend(formulas.signals(definition.value));
        }
    }
    definitions.retain(|signal, _| !kept.contains(signal));
    let rules = formulas.and(definitions.values().map(|definition| definition.rule));
    if definitions.is_empty() || formulas.signals(rules).len() < least_signals {
        return Ok(None);
    }
    let met = met_clauses(&definitions, formulas);
    problem.formula = stripped(problem.formula, &met, formulas, &mut FxHashMap::default());
    Ok(Some(circuit(&definitions, formulas)))
}

/// Finds the formulas that `∧` and `∨` join.
fn gather(
    f: Formula,
    formulas: &mut Formulas,
    clauses: &mut Interner<Formula>,
    seen: &mut FxHashSet<Formula>,
) {
    if !seen.insert(f) {
        return;
    }
    for conjunct in formulas.conjuncts(f) {
        match cases(conjunct, formulas) {
            Some(cases) => cases
                .into_iter()
                .for_each(|case| gather(case, formulas, clauses, seen)),
            None => _ = clauses.insert(conjunct),
        }
    }
}

fn stripped(
    f: Formula,
    met: &FxHashSet<Formula>,
    formulas: &mut Formulas,
    done: &mut FxHashMap<Formula, Formula>,
) -> Formula {
    if let Some(&known) = done.get(&f) {
        return known;
    }
    let mut conjuncts = formulas.conjuncts(f);
    conjuncts.retain(|conjunct| !met.contains(conjunct));
    for conjunct in &mut conjuncts {
        if let Some(cases) = cases(*conjunct, formulas) {
            let cases = cases
                .into_iter()
                .map(|case| stripped(case, met, formulas, done));
            let cases = Vec::from_iter(cases);
            *conjunct = formulas.or(cases);
        }
    }
    *done.entry(f).or_insert(formulas.and(conjuncts))
}

/// At most one definition for each output, and none that reads itself within a step.
fn candidates(
    clauses: &Interner<Formula>,
    problem: &mut Problem,
    budget: &Budget,
) -> Limited<Definitions> {
    let mut readings = Vec::new();
    for &clause in clauses {
        readings.extend(readings_of(clause, problem));
    }
    readings.sort_by_key(|(_, definition)| definition.timing);
    let mut chosen = Definitions::default();
    let mut used = FxHashSet::default();
    for (signal, mut definition) in readings {
        definition.initial = clauses.contains(&problem.formulas.signal(signal));
        if !chosen.contains_key(&signal) && used.insert(definition.rule) {
            chosen.insert(signal, definition);
        }
    }
    let mut ordered = Definitions::default();
    loop {
        budget.spend(chosen.len() as u64)?;
        let before = ordered.len();
        for (&signal, &definition) in &chosen {
            let is_ready = |read: &Signal| !chosen.contains_key(read) || ordered.contains_key(read);
            let is_new = !ordered.contains_key(&signal);
            if is_new
                && (definition.timing == Timing::NextStep
                    || problem
                        .formulas
                        .signals(definition.value)
                        .iter()
                        .all(is_ready))
            {
                ordered.insert(signal, definition);
            }
        }
        if ordered.len() == before {
            return Ok(ordered);
        }
    }
}
