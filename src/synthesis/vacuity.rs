//! Wins that the system owes to breaking an assumption.

use rustc_hash::FxHashMap;

use super::findings::Flaw;
use super::oracle::Oracle;
use crate::budget::{Budget, Limited};
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, View};
use crate::spec::{Clause, Section, Side, Specification};

/// An assumption with more outputs in its last step than this is not examined.
const MOST_OUTPUTS: usize = 8;
/// A rule with a longer timer is not taken apart into its steps.
const MOST_STEPS: u32 = 1000;

pub struct Vacuity {
    pub assumptions: Vec<Clause>,
    pub flaw: Flaw,
}

/// Examines a realizable specification whose `needed` assumptions suffice.
pub fn vacuity(
    oracle: &mut Oracle,
    assumptions: &[Clause],
    needed: &[Clause],
    guarantees: &[Clause],
    budget: &Budget,
) -> Limited<Option<Vacuity>> {
    let found = |assumptions, flaw| Ok(Some(Vacuity { assumptions, flaw }));
    if let Some(contradictory) = contradiction(oracle, assumptions, budget)? {
        return found(contradictory, Flaw::Contradictory);
    } else if needed.is_empty() {
        return Ok(None);
    }
    if let Some(mut blamed) = unfair_invariants(oracle, assumptions, guarantees, budget)? {
        if blamed.iter().any(|clause| needed.contains(clause)) {
            blamed.retain(|clause| needed.contains(clause));
        }
        return found(blamed, Flaw::MustBreak);
    }
    // If even `false` can be guaranteed, the system can break the assumptions in every play.
    let impossible = [Clause::unwritten(Section::Guarantee, Formula::FALSE)];
    let formula = oracle.assemble(&[assumptions, &impossible]);
    if oracle.winner_of(formula, budget)? == Side::Input {
        return Ok(None);
    }
    let mut breakable = assumptions.to_vec();
    oracle.shrink(&mut breakable, &impossible, Side::Output, budget)?;
    let mut cooperative = oracle.cooperative();
    let all = cooperative.assemble(&[&as_guarantees(assumptions), &as_guarantees(guarantees)]);
    match cooperative.winner_of(all, budget)? {
        Side::Input => found(breakable, Flaw::MustBreak),
        Side::Output => found(breakable, Flaw::CanBreak),
    }
}

/// Guarantees that ask for what the clauses say.
fn as_guarantees(clauses: &[Clause]) -> Vec<Clause> {
    let guarantee = |&clause: &Clause| {
        let section = match clause.section {
            Section::Require | Section::Assert => Section::Assert,
            _ => Section::Guarantee,
        };
        Clause { section, ..clause }
    };
    clauses.iter().map(guarantee).collect()
}

/// A minimal set of assumptions that no run keeps.
fn contradiction(
    oracle: &Oracle,
    assumptions: &[Clause],
    budget: &Budget,
) -> Limited<Option<Vec<Clause>>> {
    let mut cooperative = oracle.cooperative();
    let as_guarantees = as_guarantees(assumptions);
    let all = cooperative.assemble(&[&as_guarantees]);
    if cooperative.winner_of(all, budget)? == Side::Output {
        return Ok(None);
    }
    let mut core = as_guarantees.clone();
    cooperative.shrink(&mut core, &[], Side::Input, budget)?;
    let pairs = assumptions.iter().zip(&as_guarantees);
    let contradictory = pairs.filter(|(_, guarantee)| core.contains(guarantee));
    Ok(Some(
        contradictory.map(|(&assumption, _)| assumption).collect(),
    ))
}

/// The invariants on which the system has the last word, if it loses once it has to keep them.
fn unfair_invariants(
    oracle: &mut Oracle,
    assumptions: &[Clause],
    guarantees: &[Clause],
    budget: &Budget,
) -> Limited<Option<Vec<Clause>>> {
    let mut fair = Vec::new();
    let mut blamed = Vec::new();
    for &clause in assumptions {
        let meaning = clause.meaning(&mut oracle.spec.formulas);
        let Some(keepable) = keepable(&mut oracle.spec, meaning).filter(|_| clause.is_assumption())
        else {
            fair.push(clause);
            continue;
        };
        for (section, formula) in [(Section::Assume, keepable), (Section::Guarantee, meaning)] {
            fair.push(Clause {
                section,
                formula,
                ..clause
            });
        }
        blamed.push(clause);
    }
    if blamed.is_empty() {
        return Ok(None);
    }
    let formula = oracle.assemble(&[&fair, guarantees]);
    Ok((oracle.winner_of(formula, budget)? == Side::Input).then_some(blamed))
}

/// For a rule over a bounded window in which the system moves last: that some move keeps it.
fn keepable(spec: &mut Specification, rule: Formula) -> Option<Formula> {
    let system_leads = spec.leader() == Side::Output;
    let Specification {
        formulas,
        signals,
        contract,
        ..
    } = spec;
    // A spare code is no move.
    let has_spare_codes = |signal| {
        contract
            .ranges_of(Side::Output, signals)
            .any(|range| range.bits.contains(&signal))
    };
    if formulas
        .signals(rule)
        .into_iter()
        .any(|signal| signals.is_hidden(signal) || has_spare_codes(signal))
    {
        return None;
    }
    if formulas.class(rule).longest_timer > MOST_STEPS {
        return None;
    }
    let rule = formulas.write_out_all(rule, &Budget::default()).ok()?;
    let body = formulas.under_globally(rule);
    let window = Some(body.unwrap_or(rule)).filter(|&window| formulas.class(window).bounded())?;
    let timed = timed_signals(formulas, window);
    let last = timed.iter().map(|&(delay, _)| delay).max()?;
    let is_output = |signal| matches!(formulas.view(signal), View::Literal(signal, _) if signals.sides[signal] == Side::Output);
    let in_last_step = timed.into_iter().filter(|&(delay, _)| delay == last);
    let (outputs, inputs): (Vec<_>, Vec<_>) =
        in_last_step.partition(|&(_, signal)| is_output(signal));
    let environment_answers = system_leads && !inputs.is_empty();
    if environment_answers || !(1..=MOST_OUTPUTS).contains(&outputs.len()) {
        return None;
    }
    let some = outputs.into_iter().fold(window, |f, output| {
        let cases =
            [false, true].map(|value| fix(formulas, f, output, value, &mut FxHashMap::default()));
        formulas.or(cases)
    });
    Some(if body.is_some() {
        formulas.globally(some)
    } else {
        some
    })
}

/// The signals of a bounded formula, each with the number of `X` above it.
fn timed_signals(formulas: &Formulas, f: Formula) -> Vec<(usize, Formula)> {
    let mut parts = Interner::from_iter([(0, f.stored())]);
    let mut signals = Vec::new();
    let mut visited = 0;
    while let Some(&(delay, part)) = parts.get_index(visited) {
        match formulas.view(part) {
            View::Literal(..) => signals.push((delay, part)),
            View::Next(body) => _ = parts.insert((delay + 1, body.stored())),
            view => parts.extend(
                view.operands()
                    .into_iter()
                    .map(|operand| (delay, operand.stored())),
            ),
        }
        visited += 1;
    }
    signals
}

/// A bounded formula with a value for one signal at one step.
fn fix(
    formulas: &mut Formulas,
    f: Formula,
    (delay, signal): (usize, Formula),
    value: bool,
    done: &mut FxHashMap<(usize, Formula), Formula>,
) -> Formula {
    if let Some(&result) = done.get(&(delay, f)) {
        return result;
    }
    let view = match (formulas.view(f), delay) {
        (_, 0) if f.stored() == signal => View::Constant(value != f.is_negated()),
        (View::Next(a), 1..) => View::Next(fix(formulas, a, (delay - 1, signal), value, done)),
        (view @ View::Next(_), 0) => view,
        (view, _) => view.map(|operand| fix(formulas, operand, (delay, signal), value, done)),
    };
    *done.entry((delay, f)).or_insert(formulas.build(view))
}
