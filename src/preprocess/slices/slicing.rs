//! A problem whose signals fall into a control and slices, and what is made of it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::contract::Contract;
use super::demands::add_demands;
use super::partition::{Partition, Slice};
use super::projection::Projections;
use crate::budget::{Budget, Limited, attempt};
use crate::engine::Context;
use crate::ltl::{Signal, signal_order};
use crate::preprocess::canonical::{Representative, representatives};
use crate::preprocess::problem::Problem;
use crate::spec::{Side, Signals};
use crate::techniques::Technique;

/// The search for slices may take this much work for each formula of the table.
const FUEL_PER_FORMULA: u64 = 64;
/// The work that the demands of one slice may take.
const DEMAND_FUEL: u64 = 1 << 20;

#[derive(Clone)]
pub struct Slicing {
    problem: Problem,
    contract: Contract,
    partition: Partition,
}

impl Slicing {
    /// None on finite traces, where all slices would have to end in the same step.
    pub fn find(problem: &Problem, context: &Context, budget: &Budget) -> Limited<Option<Slicing>> {
        let tuning = context.tuning;
        if !context.has(Technique::Slices) || problem.is_finite() {
            return Ok(None);
        }
        let mut problem = problem.clone();
        let allowance = budget.with_fuel(FUEL_PER_FORMULA * problem.formulas.count() as u64);
        let contract = Contract::new(&mut problem, tuning.split_depth, &allowance);
        let Some(contract) = attempt(contract, budget)? else {
            return Ok(None);
        };
        let partition = Partition::new(&contract, &problem, tuning.least_slices, &allowance);
        let partition = attempt(partition, budget)?.flatten();
        let signals = problem.formulas.signals(problem.formula).len();
        let is_mostly_data = |partition: &Partition| {
            let sliced = partition.slices.iter().map(Vec::len).sum::<usize>();
            sliced * 100 >= signals * tuning.least_sliced_percent
        };
        Ok(partition.filter(is_mostly_data).map(|partition| Slicing {
            problem,
            contract,
            partition,
        }))
    }

    /// The signals with the control on top, and the slices one below another. Given the control the
    /// slices are independent, so in this order diagrams grow linearly with their number.
    pub fn signal_order(&self) -> Vec<Signal> {
        let slices = self.slice_of_signals();
        let mut signals = signal_order(&self.problem.formulas, self.problem.formula);
        signals.sort_by_key(|signal| slices.get(signal).copied());
        signals
    }

    fn slice_of_signals(&self) -> FxHashMap<Signal, Slice> {
        let mut slices = FxHashMap::default();
        for (slice, signals) in self.partition.slices.entries() {
            slices.extend(signals.iter().map(|&signal| (signal, slice)));
        }
        slices
    }

    /// The problem of the control, and then those of the slices. None if splitting into parts does
    /// as well, since no output is shared and no slice has an assumption of its own.
    pub fn problems(&self) -> Option<Vec<Representative>> {
        let slices = self.slice_of_signals();
        let mut shared_outputs = self.problem.signals_of(Side::Output);
        shared_outputs.retain(|output| !slices.contains_key(output));
        let mut whole = self.problem.clone();
        let projections = Projections::new(&self.contract, &self.partition, &mut whole.formulas);
        if shared_outputs.is_empty() && !projections.has_own_assumption {
            return None;
        }
        let control = whole.with(projections.control);

        let mut signals = Signals::clone(&whole.signals);
        for output in shared_outputs {
            signals.sides[output] = Side::Input;
        }
        let semantics = whole.turns.semantics();
        let as_slice = whole.played_as(Arc::new(signals), semantics);
        let slices = projections.slices.into_iter().map(|f| as_slice.with(f));
        Some([representatives([control]), representatives(slices)].concat())
    }

    /// The same with what the slices demand of the control, if they demand anything.
    pub fn with_demands(&self, budget: &Budget) -> Limited<Option<Slicing>> {
        let mut stronger = self.clone();
        let mut has_demands = false;
        for &slice in &self.partition.samples {
            let Slicing {
                problem,
                contract,
                partition,
            } = &mut stronger;
            let allowance = budget.with_fuel(DEMAND_FUEL);
            let added = add_demands(slice, contract, partition, problem, &allowance);
            has_demands |= attempt(added, budget)? == Some(true);
        }
        Ok(has_demands.then_some(stronger))
    }
}
