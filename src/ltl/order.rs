//! Variable orders, guessed from the syntax. Any order is sound; a good one keeps diagrams small.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Formula, Formulas, Signal, View};
use crate::index::Interner;

/// A temporal atom over more signals than this goes to the top, where it switches a whole relation on.
const LOCAL_SIGNALS: usize = 10;

#[derive(Clone, Copy)]
pub enum Guess {
    /// Signals as the formula meets them.
    Appearance,
    /// Each signal just behind the one before it in the smallest rule that has both.
    Interleaved,
}

/// The atoms of some formulas, in order.
pub fn order(formulas: &mut Formulas, conjuncts: &[Formula], guess: Guess) -> Vec<Formula> {
    let whole = formulas.and(
        conjuncts
            .iter()
            .copied()
            .filter(|&conjunct| conjunct != Formula::FALSE),
    );
    let parts = formulas.subformulas(whole);
    let present: Interner<Formula> = parts
        .iter()
        .filter(|&&part| matches!(formulas.view(part), View::Literal(..)))
        .map(|part| part.stored())
        .collect();
    let signals = match guess {
        Guess::Appearance => present,
        Guess::Interleaved => interleave(formulas, whole),
    };
    // Every other atom goes behind the last signal that it speaks of.
    let (mut supports, mut placed) = (FxHashMap::default(), Interner::default());
    for part in parts
        .into_iter()
        .filter(|&part| matches!(formulas.view(part), View::Next(_) | View::Binary(..)))
    {
        let support = support(formulas, part, &signals, &mut supports);
        let place = support
            .as_ref()
            .and_then(|support| support.last())
            .map_or(0, |last| last + 1);
        placed.insert((place, formulas.atom(part)));
    }
    let mut all: Vec<_> = signals
        .iter()
        .enumerate()
        .map(|(place, &signal)| (place + 1, signal))
        .chain(placed)
        .collect();
    all.sort_by_key(|&(place, _)| place);
    all.into_iter().map(|(_, atom)| atom).collect()
}

/// The signals of a formula, interleaved.
pub fn signal_order(formulas: &Formulas, f: Formula) -> Vec<Signal> {
    let signal = |atom| match formulas.view(atom) {
        View::Literal(signal, _) => Some(signal),
        _ => None,
    };
    interleave(formulas, f)
        .into_iter()
        .filter_map(signal)
        .collect()
}

/// The places of a formula's signals in ascending order, if they are few.
fn support(
    formulas: &Formulas,
    f: Formula,
    signals: &Interner<Formula>,
    known: &mut FxHashMap<Formula, Option<Vec<usize>>>,
) -> Option<Vec<usize>> {
    let f = f.stored();
    if let Some(support) = known.get(&f) {
        return support.clone();
    }
    let operands = formulas
        .view(f)
        .operands()
        .into_iter()
        .map(|operand| support(formulas, operand, signals, known));
    let support = operands.collect::<Option<Vec<_>>>().and_then(|supports| {
        let mut places: Vec<_> = supports
            .into_iter()
            .flatten()
            .chain(signals.get_index_of(&f))
            .collect();
        places.sort_unstable();
        places.dedup();
        (places.len() <= LOCAL_SIGNALS).then_some(places)
    });
    known.insert(f, support.clone());
    support
}

/// The signals of each rule of a formula: of its conjuncts, looking through operators that guard many.
fn rules(formulas: &Formulas, whole: Formula) -> Vec<Vec<Formula>> {
    let (mut seen, mut pending, mut rules) = (FxHashSet::default(), vec![whole], Vec::new());
    while let Some(f) = pending.pop() {
        if !seen.insert(f) {
            continue;
        }
        let is_signal = |f: &Formula| matches!(formulas.view(*f), View::Literal(..));
        let signals = || {
            formulas
                .subformulas(f)
                .into_iter()
                .filter(is_signal)
                .map(Formula::stored)
                .collect::<Interner<_>>()
        };
        match formulas.view(f) {
            View::And(operands) => pending.extend(operands.into_iter().rev()),
            view @ (View::Next(_) | View::Binary(..)) if formulas.class(f).depth > 3 => {
                pending.extend(view.operands().into_iter().rev());
            }
            view => {
                let signals = signals();
                if signals.len() > LOCAL_SIGNALS {
                    pending.extend(view.operands().into_iter().rev().map(|operand| !operand));
                }
                rules.push(signals.into_iter().collect());
            }
        }
    }
    rules
}

fn interleave(formulas: &Formulas, whole: Formula) -> Interner<Formula> {
    let mut rules = rules(formulas, whole);
    // The last step of a finite trace has a part in most rules, and would gather them all behind it.
    let is_last = |&signal: &Formula| matches!(formulas.view(signal), View::Literal(signal, _) if Some(signal) == formulas.last());
    let ending = rules.iter().flatten().copied().find(is_last);
    for rule in &mut rules {
        rule.retain(|signal| !is_last(signal));
    }
    rules.sort_by_key(|rule| (rule.len() < 2, rule.len().min(LOCAL_SIGNALS)));
    let mut uses = FxHashMap::<Formula, usize>::default();
    for &signal in rules.iter().flatten() {
        *uses.entry(signal).or_default() += 1;
    }
    // A linked list from `Formula::TRUE`, so that inserting takes no time.
    let (mut next, mut last) = (FxHashMap::from_iter([(Formula::TRUE, None)]), Formula::TRUE);
    for mut rule in rules {
        rule.sort_by_key(|signal| std::cmp::Reverse(uses[signal]));
        let mut previous = last;
        for signal in rule {
            if !next.contains_key(&signal) {
                let following = next.insert(previous, Some(signal)).flatten();
                next.insert(signal, following);
                last = if following.is_none() { signal } else { last };
            }
            previous = signal;
        }
    }
    let others = std::iter::successors(next[&Formula::TRUE], |signal| next[signal]);
    ending.into_iter().chain(others).collect()
}
