//! From the moves that a player may make to one function for each of its signals.
//!
//! This is the cofactor method of Bloem, Galler, Jobstmann, Piterman, Pnueli and Weiglhofer. Signals
//! are fixed one after another, and each may read those before it. Every position keeps a move, since
//! a signal gets a value only where some move has that value. We add three steps: signals that the
//! others define are taken out first, those that can stay low are found in groups, and each value of
//! the goal counter is treated by itself.

use std::cmp::Reverse;

use crate::bdd::{Bit, Function, Manager, VariableSet};
use crate::budget::Limited;
use crate::tuning::Tuning;

/// Of the functions that a signal has in other cases, so many of the latest are tried again.
const REUSED: usize = 4;
/// Moves have about this many times the nodes of one signal's partial function.
const MOVES_PER_DEMANDS: usize = 4;

/// Signals with their functions. Each may read those before it.
pub type Definitions = Vec<(Bit, Function)>;

/// Where a function has to be false, and where true.
struct PartialFunction {
    low: Function,
    high: Function,
}

impl PartialFunction {
    /// A small function that agrees with it.
    fn completed(&self, manager: &mut Manager) -> Limited<Function> {
        let specified = manager.or(&self.low, &self.high)?;
        manager.restrict(&self.high, &specified)
    }
}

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

    /// Defines the signals for which the others leave no choice in some moves. The definitions hold
    /// for any subset of those moves.
    pub fn take_out_defined(&mut self, moves: &Function, manager: &mut Manager) -> Limited<()> {
        let mut moves = manager.simplify(moves, &self.care)?;
        for signal in std::mem::take(&mut self.open) {
            let [if_low, if_high] = cofactors(&moves, signal, manager)?;
            let low = manager.and(&if_low, &self.care)?;
            if manager.meets(&low, &if_high)? {
                self.open.push(signal);
                continue;
            }
            let high = manager.and(&if_high, &self.care)?;
            self.defined.insert(
                0,
                (
                    signal,
                    simplest(PartialFunction { low, high }, &[], manager)?,
                ),
            );
            moves = manager.or(&if_low, &if_high)?;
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
        let moves = manager.and(moves, self.care)?;
        let positions = manager.exists(&moves, self.all)?;
        let mut low_signals = LowSignals {
            positions,
            moves,
            all: self.all,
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
            let [may_be_low, may_be_high] = cofactors(&possible, signal, manager)?;
            let partial = PartialFunction {
                low: manager.minus(&may_be_low, &may_be_high)?,
                high: manager.minus(&may_be_high, &may_be_low)?,
            };

            let function = reused_or_simplest(partial, used, self.tuning.large_moves, manager)?;

            let value = manager.literal(signal)?;
            let tie = manager.iff(&value, &function)?;
            fixed = manager.and(&fixed, &tie)?;
            functions.push(function);
        }

        Ok(functions)
    }
}

/// Finds signals that can stay low. Most do while one goal is pursued, and are found in a few steps.
struct LowSignals {
    moves: Function,
    /// Those that have a move.
    positions: Function,
    all: VariableSet,
    /// The signals that cannot, in order.
    needed: Vec<Bit>,
}

impl LowSignals {
    fn lower(&mut self, signals: &[Bit], manager: &mut Manager) -> Limited<()> {
        let lows = signals.iter().map(|&signal| Ok(!manager.literal(signal)?));
        let lows = lows.collect::<Limited<_>>()?;
        let all_low = manager.conjunction(lows)?;
        let moves = manager.cofactor(&self.moves, &all_low)?;
        if manager.exists(&moves, self.all)? == self.positions {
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
    large_nodes: usize,
    manager: &mut Manager,
) -> Limited<Function> {
    for place in 0..used.len() {
        let function = used[place].clone();
        if !manager.meets(&function, &partial.low)? && !manager.meets(&!&function, &partial.high)? {
            used[..=place].rotate_right(1);
            return Ok(function);
        }
    }
    // A large function mostly needs the variables that it needed in the last case, and finding out is slow.
    let is_large =
        manager.size(&partial.low) + manager.size(&partial.high) > large_nodes / MOVES_PER_DEMANDS;
    let needed = match used.first() {
        Some(last) if is_large => manager.support(last),
        _ => Vec::new(),
    };
    let function = simplest(partial, &needed, manager)?;
    used.insert(0, function.clone());
    used.truncate(REUSED);
    Ok(function)
}

/// A small function that equals `f` wherever `care` holds. If it is large, each value of a counter is treated by itself.
pub fn simplified(
    f: &Function,
    care: &Function,
    counter: &[Bit],
    large_nodes: usize,
    manager: &mut Manager,
) -> Limited<Function> {
    let is_large = manager.size(f).max(manager.size(care)) > large_nodes;
    simplified_by_cases(f, care, if is_large { counter } else { &[] }, manager)
}

fn simplified_by_cases(
    f: &Function,
    care: &Function,
    bits: &[Bit],
    manager: &mut Manager,
) -> Limited<Function> {
    let Some((&highest, lower)) = bits.split_last() else {
        let partial = PartialFunction {
            low: manager.minus(care, f)?,
            high: manager.and(care, f)?,
        };
        return simplest(partial, &[], manager);
    };
    let [f_if_low, f_if_high] = cofactors(f, highest, manager)?;
    let [care_if_low, care_if_high] = cofactors(care, highest, manager)?;
    let low = simplified_by_cases(&f_if_low, &care_if_low, lower, manager)?;
    if f_if_low == f_if_high && care_if_low == care_if_high {
        return Ok(low);
    }
    let high = simplified_by_cases(&f_if_high, &care_if_high, lower, manager)?;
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

/// A function that completes a partial one and reads few variables besides the `needed` ones.
fn simplest(
    mut partial: PartialFunction,
    needed: &[Bit],
    manager: &mut Manager,
) -> Limited<Function> {
    if partial.high.is_false() || partial.low.is_false() {
        return Ok(Function::constant(!partial.high.is_false()));
    }
    let mut read = manager.support(&partial.low);
    read.extend(manager.support(&partial.high));
    read.sort_by_key(|&bit| manager.level(bit));
    read.dedup();
    read.retain(|bit| !needed.contains(bit));
    let plain = partial.completed(manager)?;
    ignore_some(&read, &mut partial, manager)?;
    let narrow = partial.completed(manager)?;
    // Doing without a variable can take more nodes than reading it.
    Ok(if manager.size(&plain) < manager.size(&narrow) {
        plain
    } else {
        narrow
    })
}

/// Extends a partial function so that it does without as many of the variables as it can, the last first.
fn ignore_some(bits: &[Bit], partial: &mut PartialFunction, manager: &mut Manager) -> Limited<()> {
    let set = manager.set(bits.to_vec());
    let high = manager.exists(&partial.high, set)?;
    if !manager.meets(&high, &partial.low)? {
        partial.low = manager.exists(&partial.low, set)?;
        partial.high = high;
    } else if bits.len() > 1 {
        let (first, last) = bits.split_at(bits.len() / 2);
        ignore_some(last, partial, manager)?;
        ignore_some(first, partial, manager)?;
    }
    Ok(())
}
