//! Case splitting: taking a formula apart into cases, each of which asks for one thing under some premises.
//!
//! The runs that break `A -> G1 & G2` are those of `A & !G1` and those of `A & !G2`. Each case needs
//! only the cone of influence of its own guarantee.

use crate::ltl::{Formula, Formulas, View};
use crate::tuning::Tuning;

/// The conjunction of the premises and any one of the targets.
pub struct Family {
    pub premises: Vec<Formula>,
    pub targets: Vec<Formula>,
}

/// Families whose cases together are equivalent to a formula.
pub fn families(f: Formula, formulas: &mut Formulas, tuning: &Tuning) -> Vec<Family> {
    let mut found = Vec::new();
    divide(
        Vec::new(),
        f,
        tuning.most_case_levels,
        formulas,
        tuning,
        &mut found,
    );
    found
}

fn divide(
    mut premises: Vec<Formula>,
    f: Formula,
    levels: usize,
    formulas: &mut Formulas,
    tuning: &Tuning,
    found: &mut Vec<Family>,
) {
    let mut conjuncts = pieces(f, formulas);
    let mut choices: Vec<_> = conjuncts
        .iter()
        .map(|&conjunct| alternatives(conjunct, formulas, tuning))
        .collect();
    let widest = only_widest(&choices);
    let event = conjuncts
        .iter()
        .rposition(|&conjunct| formulas.under_finally(conjunct).is_some());
    let main = if levels > 0 { widest.or(event) } else { event };
    let alternatives = match main {
        Some(at) if Some(at) == widest => {
            conjuncts.remove(at);
            choices.swap_remove(at)
        }
        Some(at) => vec![conjuncts.remove(at)],
        None => vec![Formula::TRUE],
    };
    premises.extend(conjuncts);
    let mut targets = Vec::new();
    for alternative in alternatives {
        let is_compound = pieces(alternative, formulas).len() > 1
            || self::alternatives(alternative, formulas, tuning).len() > 1;
        if is_compound && levels > 0 && !formulas.class(alternative).bounded() {
            divide(
                premises.clone(),
                alternative,
                levels - 1,
                formulas,
                tuning,
                found,
            );
        } else {
            targets.push(alternative);
        }
    }
    if !targets.is_empty() {
        found.push(Family { premises, targets });
    }
}

/// The place of the disjunction that is wider than all others. Splitting one of several would only
/// repeat the work for the rest.
fn only_widest(disjunctions: &[Vec<Formula>]) -> Option<usize> {
    let most = disjunctions.iter().map(Vec::len).max()?;
    let mut widest = (0..disjunctions.len()).filter(|&at| disjunctions[at].len() == most);
    let first = widest.next();
    if widest.next().is_none() { first } else { None }
}

/// The conjuncts of a formula, where `G (a ∧ b)` counts as `G a` and `G b`.
pub fn pieces(f: Formula, formulas: &mut Formulas) -> Vec<Formula> {
    let mut found = Vec::new();
    for conjunct in formulas.flatten(f) {
        let Some(body) = formulas.under_globally(conjunct) else {
            found.push(conjunct);
            continue;
        };
        for piece in pieces(body, formulas) {
            let is_lasting = formulas.under_globally(piece).is_some();
            found.push(if is_lasting {
                piece
            } else {
                formulas.globally(piece)
            });
        }
    }
    found
}

/// The `p` and `q` of a formula that says `G F p → G F q` of bounded ones, or `G F q`, or `F G ¬p`.
pub fn as_pair(f: Formula, formulas: &mut Formulas) -> Option<(Formula, Formula)> {
    let mut triggers = Vec::new();
    let mut responses = Vec::new();
    for disjunct in formulas.flatten(!f).into_iter().map(|conjunct| !conjunct) {
        match formulas.under_recurring(disjunct) {
            Some(response) => responses.push(response),
            None => triggers.push(formulas.under_recurring(!disjunct)?),
        }
    }
    let is_bounded = triggers
        .iter()
        .chain(&responses)
        .all(|&part| formulas.class(part).bounded());
    (is_bounded && triggers.len() <= 1).then(|| (formulas.and(triggers), formulas.or(responses)))
}

/// Whether a formula is settled in a few steps, and so needs no counter.
fn is_short(f: Formula, formulas: &Formulas) -> bool {
    let class = formulas.class(f);
    class.bounded() && !class.has_timer()
}

/// The disjuncts of a formula, if they are worth checking apart; or the formula itself.
fn alternatives(f: Formula, formulas: &mut Formulas, tuning: &Tuning) -> Vec<Formula> {
    if is_short(f, formulas) || as_pair(f, formulas).is_some() {
        return vec![f];
    }
    if let View::Iff(a, b) = formulas.view(f) {
        return vec![formulas.and([a, b]), formulas.and([!a, !b])];
    }
    let mut disjuncts = Vec::new();
    let mut windows = Vec::new();
    let mut beginnings = Vec::new();
    for disjunct in pieces(!f, formulas).into_iter().map(|conjunct| !conjunct) {
        match formulas.under_finally(disjunct) {
            Some(body) if is_short(body, formulas) => windows.push(body),
            _ if is_short(disjunct, formulas) => beginnings.push(disjunct),
            _ => disjuncts.push(disjunct),
        }
    }
    if disjuncts.is_empty() && beginnings.is_empty() && windows.len() <= tuning.disjuncts_per_case {
        return vec![f];
    }
    let mut all: Vec<_> = beginnings
        .chunks(tuning.disjuncts_per_case)
        .map(|group| formulas.or(group.iter().copied()))
        .collect();
    for group in windows.chunks(tuning.disjuncts_per_case) {
        let any = formulas.or(group.iter().copied());
        all.push(formulas.finally(any));
    }
    all.extend(disjuncts);
    all
}
