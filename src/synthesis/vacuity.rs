//! Wins that the system owes to breaking an assumption.

use rustc_hash::FxHashMap;

use super::explain::Examiner;
use crate::budget::{Budget, Limited};
use crate::ltl::{Formula, Formulas, View};
use crate::spec::{Clause, Section, Side, Signals};

/// An assumption with more outputs in its last step than this is not examined.
const MOST_OUTPUTS: usize = 8;

pub struct Vacuity {
    /// The assumptions that the system breaks.
    pub assumptions: Vec<Clause>,
    /// Whether it has no other way to win.
    pub only: bool,
}

/// Examines a realizable specification whose `needed` assumptions suffice.
pub fn vacuity(
    examiner: &mut Examiner,
    assumptions: &[Clause],
    needed: &[Clause],
    guarantees: &[Clause],
    budget: &Budget,
) -> Limited<Option<Vacuity>> {
    if needed.is_empty() {
        return Ok(None);
    }
    // Where the system has the last word on an invariant, make keeping it the system's duty.
    let (mut fair, mut blamed) = (Vec::new(), Vec::new());
    for &clause in assumptions {
        let spec = &mut examiner.spec;
        let meaning = clause.meaning(&mut spec.formulas);
        let Some(keepable) = keepable(&mut spec.formulas, meaning, &spec.signals) else {
            fair.push(clause);
            continue;
        };
        fair.push(Clause {
            section: Section::Assume,
            formula: keepable,
            ..clause
        });
        fair.push(Clause {
            section: Section::Guarantee,
            formula: meaning,
            ..clause
        });
        blamed.push(clause);
    }
    let formula = examiner.assemble(&[&fair, guarantees]);
    if !blamed.is_empty() && examiner.winner_of(formula, budget)? == Side::Input {
        let culprits: Vec<_> = blamed
            .iter()
            .copied()
            .filter(|clause| needed.contains(clause))
            .collect();
        return Ok(Some(Vacuity {
            assumptions: if culprits.is_empty() {
                blamed
            } else {
                culprits
            },
            only: true,
        }));
    }
    // If even `false` can be guaranteed, the system can break the assumptions in every play.
    let impossible = [Clause {
        section: Section::Guarantee,
        formula: Formula::FALSE,
        ..needed[0]
    }];
    let formula = examiner.assemble(&[assumptions, &impossible]);
    if examiner.winner_of(formula, budget)? == Side::Input {
        return Ok(None);
    }
    let mut breakable = assumptions.to_vec();
    examiner.shrink(&mut breakable, &impossible, Side::Output, budget)?;
    let all: Vec<_> = assumptions
        .iter()
        .chain(guarantees)
        .map(|clause| clause.meaning(&mut examiner.spec.formulas))
        .collect();
    let together = examiner.spec.formulas.and(all);
    // With every signal its own, the system wins iff some run satisfies the formula.
    let mut alone = Examiner {
        spec: examiner.spec.clone(),
        context: examiner.context,
    };
    std::sync::Arc::make_mut(&mut alone.spec.signals)
        .sides
        .fill(Side::Output);
    Ok(Some(Vacuity {
        assumptions: breakable,
        only: alone.winner_of(together, budget)? == Side::Input,
    }))
}

/// For a rule over a bounded window whose last step has outputs: that some value of those keeps it.
fn keepable(formulas: &mut Formulas, rule: Formula, signals: &Signals) -> Option<Formula> {
    let body = formulas.under_globally(rule);
    let window = Some(body.unwrap_or(rule)).filter(|&window| formulas.class(window).bounded())?;
    let timed = timed_signals(formulas, window);
    let last = timed.iter().map(|&(delay, _)| delay).max()?;
    let is_output = |signal| matches!(formulas.view(signal), View::Literal(signal, _) if signals.sides[signal] == Side::Output);
    let outputs: Vec<_> = timed
        .into_iter()
        .filter(|&(delay, signal)| delay == last && is_output(signal))
        .collect();
    if !(1..=MOST_OUTPUTS).contains(&outputs.len()) {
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
    let mut found = crate::index::Interner::from_iter([(0, f.stored())]);
    for at in 0.. {
        let Some(&(delay, part)) = found.get_index(at) else {
            break;
        };
        let view = formulas.view(part);
        let delay = delay + usize::from(matches!(view, View::Next(_)));
        found.extend(
            view.operands()
                .into_iter()
                .map(|operand| (delay, operand.stored())),
        );
    }
    found
        .into_iter()
        .filter(|&(_, part)| matches!(formulas.view(part), View::Literal(..)))
        .collect()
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
