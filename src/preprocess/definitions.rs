//! Outputs that a rule defines and that nothing else speaks of, such as `G (alarm ↔ (¬reset S fault))`
//! and the latches of its past. They need no game, only gates.
//!
//! Sound because the gates keep those rules whatever else happens, and the rules stand under `∧` and
//! `∨` alone: the system loses nothing by keeping them, so they can be replaced by `true`.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::problem::Problem;
use crate::budget::{Budget, Limited};
use crate::circuit::{Block, Builder, Gates};
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, Signal, View};
use crate::spec::Side;

#[derive(Clone, Copy)]
struct Definition {
    rule: Formula,
    value: Formula,
    /// Whether the value is that of the next step, and the output starts at false.
    is_latch: bool,
}

/// Each output that is not a latch comes after those that it reads.
type Definitions = IndexMap<Signal, Definition, FxBuildHasher>;

/// Takes the defined outputs out of a problem, and gives the circuit that drives them.
pub fn take_out(problem: &mut Problem, budget: &Budget) -> Limited<Option<Block>> {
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
    let rules_of_all = rules(&definitions, formulas);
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
    if definitions.is_empty() {
        return Ok(None);
    }
    let met = rules(&definitions, formulas);
    problem.formula = stripped(problem.formula, &met, formulas, &mut FxHashMap::default());
    Ok(Some(circuit(&definitions, formulas)))
}

/// The operands of a disjunction that may hold rules.
fn cases(f: Formula, formulas: &Formulas) -> Option<Vec<Formula>> {
    match formulas.view(f) {
        View::Or(cases) if !formulas.class(f).bounded() => Some(cases.into_vec()),
        _ => None,
    }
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

/// The clauses that the circuit of some definitions meets.
fn rules(definitions: &Definitions, formulas: &mut Formulas) -> FxHashSet<Formula> {
    let mut rules = FxHashSet::default();
    for (&signal, definition) in definitions {
        rules.insert(definition.rule);
        if definition.is_latch {
            rules.insert(!formulas.signal(signal));
        }
    }
    rules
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
    readings.sort_by_key(|(_, definition)| !definition.is_latch);
    let mut chosen = Definitions::default();
    let mut used = FxHashSet::default();
    for (signal, definition) in readings {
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
                && (definition.is_latch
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

/// The ways to read a clause as `G (x ↔ value)` or `G (X x ↔ value)`.
fn readings_of(rule: Formula, problem: &mut Problem) -> Vec<(Signal, Definition)> {
    let formulas = &mut problem.formulas;
    let is_last = formulas.is_last();
    let Some(mut body) = formulas.under_globally(rule) else {
        return Vec::new();
    };
    // A rule that holds in every step also holds in all but the last.
    if let View::Or(cases) = formulas.view(body) {
        body = formulas.or(cases.into_iter().filter(|&case| case != is_last));
    }
    let View::Iff(a, b) = formulas.view(body) else {
        return Vec::new();
    };
    let is_spared_at_end = Some(body) != formulas.under_globally(rule) || is_last == Formula::FALSE;
    let mut readings = Vec::new();
    for (target, value) in [(a, b), (b, a)] {
        let (target, is_latch) = match formulas.view(target) {
            View::Next(target) if is_spared_at_end => (target, true),
            _ => (target, false),
        };
        let View::Literal(signal, is_plain) = formulas.view(target) else {
            continue;
        };
        let read = formulas.signals(value);
        let is_output = problem.signals.sides[signal] == Side::Output;
        let may_read = |&source: &Signal| problem.turns.may_read(signal, source);
        let is_in_time = is_latch || read.iter().all(may_read);
        let is_about_end = formulas
            .last()
            .is_some_and(|last| last == signal || read.contains(&last));
        if is_output && formulas.class(value).propositional && is_in_time && !is_about_end {
            let value = value.negated_if(!is_plain);
            readings.push((
                signal,
                Definition {
                    rule,
                    value,
                    is_latch,
                },
            ));
        }
    }
    readings
}

fn circuit(definitions: &Definitions, formulas: &Formulas) -> Block {
    let read = definitions
        .values()
        .flat_map(|definition| formulas.signals(definition.value));
    let reads = Interner::from_iter(read.filter(|signal| !definitions.contains_key(signal)));
    let (latches, wires): (Vec<_>, Vec<_>) = definitions
        .iter()
        .partition(|(_, definition)| definition.is_latch);
    let mut builder = Builder::new(reads.len(), latches.len());
    let mut gates = Gates::new(formulas);
    for (at, &signal) in reads.iter().enumerate() {
        gates.signals.insert(signal, builder.aig.input(at));
    }
    for (at, &(&signal, _)) in latches.iter().enumerate() {
        gates.signals.insert(signal, builder.aig.latch(at));
    }
    for (&signal, definition) in wires {
        let wire = gates.wire(definition.value, &mut builder);
        gates.signals.insert(signal, wire);
    }
    for (at, (_, definition)) in latches.into_iter().enumerate() {
        builder.aig.latches[at] = gates.wire(definition.value, &mut builder);
    }
    builder.aig.outputs = definitions
        .keys()
        .map(|signal| gates.signals[signal])
        .collect();
    Block {
        aig: builder.aig,
        reads: reads.into_iter().collect(),
        drives: definitions.keys().copied().collect(),
    }
}
