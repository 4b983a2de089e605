//! Variable orders, guessed from the syntax. Any order is sound; a good one keeps diagrams small.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arrangement::{Arrangement, Vertex};
use super::formula::{Formula, Signal, View};
use super::formulas::Formulas;
use crate::index::{IndexVec, Interner};

/// A temporal atom over more signals than this goes to the top, where it switches a whole relation on.
const LOCAL_SIGNALS: usize = 10;

/// A temporal formula of greater depth is no rule itself, but guards some.
const RULE_DEPTH: u32 = 3;
/// The place before all signals.
const TOP: usize = 0;
/// The signals of rules that an arrangement may look at, which takes a few milliseconds.
const ARRANGING_LOOKS: usize = 4_000_000;

#[derive(Clone, Copy)]
pub enum Guess {
    /// Signals as the formula meets them.
    Appearance,
    /// Each signal just behind the one before it in the smallest rule that has both.
    Interleaved,
}

/// The atoms of some formulas, in order.
pub fn order(formulas: &mut Formulas, conjuncts: &[Formula], guess: Guess) -> Vec<Formula> {
    let satisfiable = conjuncts
        .iter()
        .copied()
        .filter(|&conjunct| conjunct != Formula::FALSE);
    let whole = formulas.and(satisfiable);
    let signals = match guess {
        Guess::Appearance => literals(formulas, whole),
        Guess::Interleaved => interleave(formulas, whole),
    };
    let behind = |signal: usize| signal + 1;
    let mut placed: Interner<_> = signals
        .iter()
        .enumerate()
        .map(|(at, &signal)| (behind(at), signal))
        .collect();

    // Every other atom goes behind the last signal that it speaks of.
    let mut supports = FxHashMap::default();
    for part in formulas.subformulas(whole) {
        if formulas.view(part).is_temporal() {
            let support = support(formulas, part, &signals, &mut supports).unwrap_or_default();
            let place = support.last().map_or(TOP, |&last| behind(last));
            placed.insert((place, formulas.atom(part)));
        }
    }
    placed.sort_by_key(|&(place, _)| place);
    placed.into_iter().map(|(_, atom)| atom).collect()
}

/// The signals of a formula as formulas, as it meets them.
fn literals(formulas: &Formulas, f: Formula) -> Interner<Formula> {
    let parts = formulas.subformulas(f).into_iter();
    let literals = parts.filter(|&part| formulas.view(part).signal().is_some());
    literals.map(Formula::stored).collect()
}

/// The signals of a formula, interleaved.
pub fn signal_order(formulas: &Formulas, f: Formula) -> Vec<Signal> {
    let literals = interleave(formulas, f).into_iter();
    literals
        .filter_map(|literal| formulas.view(literal).signal())
        .collect()
}

/// The signals of a formula, interleaved and then moved so that its rules span few others.
pub fn arranged_order(formulas: &Formulas, f: Formula) -> Vec<Signal> {
    // The bits of a group stay together, as one vertex.
    let mut first_bits = FxHashMap::default();
    for group in formulas.interleaved.iter() {
        first_bits.extend(group.iter().map(|&bit| (bit, group[0])));
    }
    let first_bit = |signal| *first_bits.get(&signal).unwrap_or(&signal);
    let mut members = IndexVec::<Vertex, Vec<Signal>>::default();
    let mut vertices = FxHashMap::default();
    for signal in signal_order(formulas, f) {
        let new_vertex = || members.push(Vec::new());
        let vertex = *vertices.entry(first_bit(signal)).or_insert_with(new_vertex);
        members[vertex].push(signal);
    }

    let mut edges = Interner::default();
    for rule in rules(formulas, f) {
        let read = rule
            .into_iter()
            .filter_map(|literal| formulas.view(literal).signal());
        let tied = read.filter(|&signal| Some(signal) != formulas.last());
        let edge = BTreeSet::from_iter(tied.map(|signal| vertices[&first_bit(signal)]));
        edges.insert(Vec::from_iter(edge));
    }
    let mut arrangement =
        Arrangement::new(members.indices().collect(), edges.into_iter().collect());
    arrangement.improve(ARRANGING_LOOKS);
    let order = arrangement.order.into_iter();
    order.flat_map(|vertex| members[vertex].clone()).collect()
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
    let operands = formulas.view(f).operands().into_iter();
    let below: Option<Vec<_>> = operands
        .map(|operand| support(formulas, operand, signals, known))
        .collect();
    let support = below.and_then(|supports| {
        let mut places = supports.concat();
        places.extend(signals.get_index_of(&f));
        places.sort_unstable();
        places.dedup();
        (places.len() <= LOCAL_SIGNALS).then_some(places)
    });
    known.insert(f, support.clone());
    support
}

/// The signals of each rule of a formula: of its conjuncts, looking through operators that guard many.
fn rules(formulas: &Formulas, whole: Formula) -> Vec<Vec<Formula>> {
    let mut seen = FxHashSet::default();
    let mut pending = vec![whole];
    let mut rules = Vec::new();
    while let Some(f) = pending.pop() {
        if !seen.insert(f) {
            continue;
        }
        let view = formulas.view(f);
        let is_guard = view.is_temporal() && formulas.class(f).depth > RULE_DEPTH;
        let holds_rules = is_guard || matches!(view, View::And(_));
        let operands = view.operands().into_iter().rev();
        if holds_rules {
            pending.extend(operands);
            continue;
        }
        let signals = literals(formulas, f);
        // The rules of a wide disjunction are those of its negated cases, such as the assumptions.
        if signals.len() > LOCAL_SIGNALS {
            pending.extend(operands.map(|operand| !operand));
        }
        rules.push(signals.into_iter().collect());
    }
    rules
}

fn interleave(formulas: &Formulas, whole: Formula) -> Interner<Formula> {
    let mut rules = rules(formulas, whole);
    // The last step of a finite trace has a part in most rules, and would gather them all behind it.
    let is_last = |&literal: &Formula| formulas.view(literal).signal() == formulas.last();
    let ending = rules.iter().flatten().copied().find(is_last);
    for rule in &mut rules {
        rule.retain(|literal| !is_last(literal));
    }

    // Small rules have the first say, except those of one signal, which tie nothing together.
    rules.sort_by_key(|rule| (rule.len() < 2, rule.len().min(LOCAL_SIGNALS)));
    let mut uses = FxHashMap::<Formula, usize>::default();
    for &signal in rules.iter().flatten() {
        *uses.entry(signal).or_default() += 1;
    }
    let mut chain = Chain::new();
    for mut rule in rules {
        rule.sort_by_key(|signal| Reverse(uses[signal]));
        let mut previous = chain.last;
        for signal in rule {
            chain.insert_after(previous, signal);
            previous = signal;
        }
    }
    with_groups_gathered(
        ending.into_iter().chain(chain.members()).collect(),
        formulas,
    )
}

/// Moves the bits of each group of integers to the place of the last, and so below the signals that control them.
fn with_groups_gathered(mut literals: Vec<Formula>, formulas: &Formulas) -> Interner<Formula> {
    let signal = |literal: &Formula| formulas.view(*literal).signal();
    let places: FxHashMap<_, _> = literals.iter().map(signal).zip(0..).collect();
    let mut moved = FxHashMap::default();
    for group in formulas.interleaved.iter() {
        let last = group.iter().filter_map(|&bit| places.get(&Some(bit))).max();
        if let Some(&last) = last {
            moved.extend(
                group
                    .iter()
                    .enumerate()
                    .map(|(rank, &bit)| (Some(bit), (last, rank))),
            );
        }
    }
    literals.sort_by_cached_key(|literal| {
        let signal = signal(literal);
        moved.get(&signal).copied().unwrap_or((places[&signal], 0))
    });
    literals.into_iter().collect()
}

/// A linked list of signals, so that inserting takes no time.
struct Chain {
    next: FxHashMap<Formula, Option<Formula>>,
    last: Formula,
}

impl Chain {
    const HEAD: Formula = Formula::TRUE;

    fn new() -> Chain {
        Chain {
            next: FxHashMap::from_iter([(Chain::HEAD, None)]),
            last: Chain::HEAD,
        }
    }

    /// A signal that has a place keeps it.
    fn insert_after(&mut self, previous: Formula, signal: Formula) {
        if self.next.contains_key(&signal) {
            return;
        }
        let following = self.next.insert(previous, Some(signal)).flatten();
        self.next.insert(signal, following);
        if following.is_none() {
            self.last = signal;
        }
    }

    fn members(&self) -> impl Iterator<Item = Formula> {
        std::iter::successors(self.next[&Chain::HEAD], |signal| self.next[signal])
    }
}
