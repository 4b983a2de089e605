//! From the moves that a player may make to one function for each of its signals.
//!
//! This is the cofactor method of Bloem, Galler, Jobstmann, Piterman, Pnueli and Weiglhofer. Signals
//! are fixed one after another, and each may read those before it. Every position keeps a move, since
//! a signal gets a value only where some move has that value. We add three steps: signals that the
//! others define are taken out first, those that can stay low are found in groups, and each value of
//! the goal counter is treated by itself.

use std::cmp::Reverse;

use super::partial::PartialFunction;
use crate::bdd::{Bit, Function, Manager, VariableSet};
use crate::budget::Limited;
use crate::tuning::Tuning;

/// Of the functions that a signal has in other cases, so many of the latest are tried again.
const REUSED: usize = 4;
/// Positions with this many times the nodes of their moves cost more than their don't-cares gain.
const CARE_PER_MOVES: usize = 2;

/// Signals with their functions. Each may read those before it.
pub type Definitions = Vec<(Bit, Function)>;

/// Works on the signals that have no function yet, at the positions that matter.
pub struct Determiniser<'a> {
    /// From the bottom of the order up.
    open: Vec<Bit>,
    care: Function,
    /// Signals that the open ones determine.
    defined: Definitions,
    tuning: &'a Tuning,
}

impl<'a> Determiniser<'a> {
    pub fn new(
        mut signals: Vec<Bit>,
        care: Function,
        tuning: &'a Tuning,
        manager: &Manager,
    ) -> Self {
        signals.sort_by_key(|&signal| Reverse(manager.level(signal)));
        Determiniser {
            open: signals,
            care,
            defined: Vec::new(),
            tuning,
        }
    }

    /// The signals that have been taken out of the moves.
    pub fn defined(&self) -> Vec<Bit> {
        self.defined.iter().map(|&(signal, _)| signal).collect()
    }

    /// Defines the signals for which the others leave no choice in the moves that keep some rules. The
    /// definitions hold for any subset of those moves.
    pub fn take_out_defined(
        &mut self,
        mut rules: Vec<Function>,
        manager: &mut Manager,
    ) -> Limited<()> {
        // Taking large rules one by one, and at all positions, finds fewer and larger definitions in far less time.
        let nodes = rules.iter().chain([&self.care]).map(|f| manager.size(f));
        let mut specified = Function::always();
        if nodes.sum::<usize>() <= self.tuning.large_rules {
            let moves = manager.conjunction(rules)?;
            rules = vec![manager.simplify(&moves, &self.care)?];
            specified = self.care.clone();
        }
        for signal in std::mem::take(&mut self.open) {
            let reads = |rule: &Function| manager.support(rule).contains(&signal);
            let (own, others): (Vec<_>, Vec<_>) = rules.iter().cloned().partition(reads);
            let own = manager.conjunction(own)?;
            let values = cofactors(&own, signal, manager)?;
            let is_free = manager.and(&values[0], &values[1])?;
            if manager.meets(&is_free, &self.care)? {
                self.open.push(signal);
                continue;
            }
            rules = others;
            rules.push(manager.or(&values[0], &values[1])?);
            let partial = PartialFunction::choosing(&values, &specified, manager)?;
            let function = partial.simplest(self.tuning, manager)?;
            self.defined.insert(0, (signal, function));
        }
        Ok(())
    }

    /// Functions for all signals. The moves do not have those that are defined already. Each value
    /// of a counter, given from its lowest bit, is treated by itself, which keeps the diagrams small.
    pub fn finish(
        mut self,
        moves: &Function,
        counter: &[Bit],
        manager: &mut Manager,
    ) -> Limited<Definitions> {
        self.open.reverse();
        let mut cases = Cases {
            signals: &self.open,
            all: manager.set(self.open.clone()),
            care: &self.care,
            tuning: self.tuning,
            used: vec![Vec::new(); self.open.len()],
        };
        let functions = cases.split(moves, counter, manager)?;
        Ok(self
            .open
            .into_iter()
            .zip(functions)
            .chain(self.defined)
            .collect())
    }
}

struct Cases<'a> {
    signals: &'a [Bit],
    all: VariableSet,
    care: &'a Function,
    tuning: &'a Tuning,
    /// For each signal, the functions that it has in the cases so far, the latest first.
    used: Vec<Vec<Function>>,
}

impl Cases<'_> {
    fn split(
        &mut self,
        moves: &Function,
        bits: &[Bit],
        manager: &mut Manager,
    ) -> Limited<Vec<Function>> {
        let Some((&highest, lower)) = bits.split_last() else {
            return self.fix_in_turn(moves, manager);
        };
        let [if_low, if_high] = cofactors(moves, highest, manager)?;
        let low = self.split(&if_low, lower, manager)?;
        if if_low == if_high {
            return Ok(low);
        }
        let high = self.split(&if_high, lower, manager)?;
        let is_set = manager.literal(highest)?;
        let pairs = low.iter().zip(&high);
        pairs
            .map(|(low, high)| manager.ite(&is_set, high, low))
            .collect()
    }

    fn fix_in_turn(&mut self, moves: &Function, manager: &mut Manager) -> Limited<Vec<Function>> {
        let moves = manager.simplify(moves, self.care)?;
        let care = care_for(&moves, self.care, self.tuning, manager)?;
        let positions = manager.exists(&moves, self.all)?;
        let mut low_signals = LowSignals {
            positions,
            moves,
            all: self.all,
            care: care.clone(),
            needed: Vec::new(),
        };
        if self.signals.len() <= self.tuning.few_signals
            && manager.size(&low_signals.moves) > self.tuning.large_moves
        {
            low_signals.needed = self.signals.to_vec();
        } else {
            low_signals.lower(self.signals, manager)?;
        }
        // For each signal that is needed, the values that it and those before it can have together.
        let mut prefixes = vec![low_signals.moves];
        for &signal in low_signals.needed.iter().skip(1).rev() {
            let [if_low, if_high] = cofactors(&prefixes[prefixes.len() - 1], signal, manager)?;
            prefixes.push(manager.or(&if_low, &if_high)?);
        }

        let mut fixed = Function::always();
        let mut functions = Vec::new();
        for (&signal, used) in self.signals.iter().zip(&mut self.used) {
            if !low_signals.needed.contains(&signal) {
                functions.push(Function::never());
                continue;
            }
            let prefix = prefixes
                .pop()
                .expect("there is one for each signal that is needed");
            let possible = manager.and(&prefix, &fixed)?;
            let values = cofactors(&possible, signal, manager)?;
            let partial = PartialFunction::choosing(&values, &care, manager)?;
            let function = reused_or_simplest(partial, used, self.tuning, manager)?;

            let value = manager.literal(signal)?;
            let tie = manager.iff(&value, &function)?;
            fixed = manager.and(&fixed, &tie)?;
            functions.push(function);
        }

        Ok(functions)
    }
}

/// A superset of the positions that matter, which is cheap to conjoin with a function. Large ones are
/// told apart only by the function's own variables, or not at all.
fn care_for(
    f: &Function,
    care: &Function,
    tuning: &Tuning,
    manager: &mut Manager,
) -> Limited<Function> {
    if manager.size(care) <= tuning.large_partial_function {
        return Ok(care.clone());
    }
    let read = manager.support(f);
    let mut unread = manager.support(care);
    unread.retain(|bit| !read.contains(bit));
    let unread = manager.set(unread);
    let care = manager.exists(care, unread)?;
    let is_too_large =
        manager.size(&care) > tuning.large_moves.max(CARE_PER_MOVES * manager.size(f));
    Ok(if is_too_large {
        Function::always()
    } else {
        care
    })
}

/// Finds signals that can stay low. Most do while one goal is pursued, and are found in a few steps.
struct LowSignals {
    moves: Function,
    /// Those that have a move.
    positions: Function,
    all: VariableSet,
    care: Function,
    /// The signals that cannot, in order.
    needed: Vec<Bit>,
}

impl LowSignals {
    fn lower(&mut self, signals: &[Bit], manager: &mut Manager) -> Limited<()> {
        let lows = signals.iter().map(|&signal| Ok(!manager.literal(signal)?));
        let lows = lows.collect::<Limited<_>>()?;
        let all_low = manager.conjunction(lows)?;
        let moves = manager.cofactor(&self.moves, &all_low)?;
        let kept = manager.exists(&moves, self.all)?;
        let lost = manager.minus(&self.positions, &kept)?;
        if !manager.meets(&lost, &self.care)? {
            self.moves = moves;
        } else if let [signal] = signals {
            self.needed.push(*signal);
        } else {
            let (first, last) = signals.split_at(signals.len() / 2);
            self.lower(first, manager)?;
            self.lower(last, manager)?;
        }
        Ok(())
    }
}

fn reused_or_simplest(
    partial: PartialFunction,
    used: &mut Vec<Function>,
    tuning: &Tuning,
    manager: &mut Manager,
) -> Limited<Function> {
    for place in 0..used.len() {
        let function = used[place].clone();
        if partial.allows(&function, manager)? {
            used[..=place].rotate_right(1);
            return Ok(function);
        }
    }
    let function = partial.simplest(tuning, manager)?;
    used.insert(0, function.clone());
    used.truncate(REUSED);
    Ok(function)
}

/// A small function that equals `f` wherever `care` holds. If it is large, each value of a counter is treated by itself.
pub fn simplified(
    f: &Function,
    care: &Function,
    counter: &[Bit],
    tuning: &Tuning,
    manager: &mut Manager,
) -> Limited<Function> {
    let is_large = manager.size(f).max(manager.size(care)) > tuning.large_moves;
    simplified_by_cases(
        f,
        care,
        if is_large { counter } else { &[] },
        tuning,
        manager,
    )
}

fn simplified_by_cases(
    f: &Function,
    care: &Function,
    bits: &[Bit],
    tuning: &Tuning,
    manager: &mut Manager,
) -> Limited<Function> {
    let Some((&highest, lower)) = bits.split_last() else {
        let f = manager.simplify(f, care)?;
        let care = care_for(&f, care, tuning, manager)?;
        let partial = PartialFunction::choosing(&[!&f, f], &care, manager)?;
        return partial.simplest(tuning, manager);
    };
    let [f_if_low, f_if_high] = cofactors(f, highest, manager)?;
    let [care_if_low, care_if_high] = cofactors(care, highest, manager)?;
    let low = simplified_by_cases(&f_if_low, &care_if_low, lower, tuning, manager)?;
    if f_if_low == f_if_high && care_if_low == care_if_high {
        return Ok(low);
    }
    let high = simplified_by_cases(&f_if_high, &care_if_high, lower, tuning, manager)?;
    let is_set = manager.literal(highest)?;
    manager.ite(&is_set, &high, &low)
}

fn cofactors(f: &Function, bit: Bit, manager: &mut Manager) -> Limited<[Function; 2]> {
    let is_high = manager.literal(bit)?;
    Ok([
        manager.cofactor(f, &!&is_high)?,
        manager.cofactor(f, &is_high)?,
    ])
}
