//! The circuit of one part: the strategies to choose from, a first circuit, and the search for a smaller one.

use fastrand::Rng;

use super::draft::first_draft;
use super::effort::Effort;
use super::polish::Polisher;
use super::referee::Referee;
use super::search::Search;
use super::sweep::{Sight, swept};
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Aig, Block};
use crate::engine::{Component, Context, Counters, Strategy};
use crate::index::Interner;
use crate::ltl::Signal;
use crate::portfolio::{try_other_arm, try_variant};
use crate::preprocess::Problem;
use crate::spec::Side;

/// Each of these steps gets one part in so many of the work that is left.
const OTHER_ARM: u64 = 4;
const VARIANT: u64 = 16;
const SWEEPING: u64 = 2;
const REFEREE: u64 = 4;
/// The share of the time that is left that goes into other strategies at most.
const PLANNING_TIME: f64 = 0.3;
/// A search that runs out of work gets as much again, once, if it has shrunk the circuit to this share.
const FRUITFUL: f64 = 0.95;

pub struct Minimiser<'a> {
    problem: &'a Problem,
    context: &'a Context<'a>,
    /// The signals of the circuit's inputs and outputs.
    pub reads: Vec<Signal>,
    pub drives: Vec<Signal>,
}

impl<'a> Minimiser<'a> {
    pub fn new(problem: &'a Problem, winner: Side, context: &'a Context<'a>) -> Minimiser<'a> {
        let mut signals = Interner::from_iter(problem.formulas.signals(problem.formula));
        signals.extend(problem.formulas.last());
        let signals = signals.into_iter();
        let (drives, reads) = signals.partition(|&signal| problem.signals.sides[signal] == winner);
        Minimiser {
            problem,
            context,
            reads,
            drives,
        }
    }

    /// A first circuit within `budget`, and then the smallest that `fuel` allows within `spare`.
    pub fn circuit(
        &self,
        strategy: &Strategy,
        effort: Effort,
        fuel: u64,
        spare: &Budget,
        budget: &Budget,
    ) -> Limited<Aig> {
        let optional = &spare.with_fuel(fuel);
        // The games played here say nothing about how the verdict was reached.
        let context = Context {
            counters: &Counters::default(),
            ..*self.context
        };
        if effort == Effort::Fast {
            return Ok(self.first_circuit(strategy, optional, budget)?.aig);
        }
        let mut strategies = Vec::new();
        // Whatever ends this, the strategies so far stand.
        let _ = self.add_other_strategies(
            strategy,
            &mut strategies,
            &context,
            &optional.with_time_share(PLANNING_TIME),
        );
        strategies.push(strategy.clone());
        self.sweep_circuits(&mut strategies, optional);
        strategies.sort_by_key(|strategy| {
            strategy
                .components
                .iter()
                .map(Component::size)
                .sum::<usize>()
        });
        let first = self.first_circuit(&strategies[0], optional, budget)?;
        if first.aig.size() == 0 {
            return Ok(first.aig);
        }
        let polisher = self.polisher(&context, &optional.share(REFEREE));
        let mut search = Search {
            best: match &polisher {
                Some(Polisher { referee, .. }) => {
                    Block::wire(&[first], &[], referee.reads.clone(), referee.drives.clone())
                }
                None => first,
            },
            strategies: &strategies,
            polisher,
            rng: Rng::with_seed(context.seed),
            tuning: &context.tuning,
        };
        let drafted = search.best.aig.size();
        // Whatever ends the search, the best circuit so far stands.
        let is_cut_short = search.run(effort, optional).is_err();
        if is_cut_short && search.best.aig.size() as f64 <= FRUITFUL * drafted as f64 {
            let _ = search.run(effort, &spare.with_fuel(fuel));
        }
        Ok(self.wire(&[search.best], &[]).aig)
    }

    fn first_circuit(
        &self,
        strategy: &Strategy,
        optional: &Budget,
        budget: &Budget,
    ) -> Limited<Block> {
        let blocks = strategy.components.iter().map(|component| match component {
            Component::Explicit(transducer) => first_draft(transducer, optional, budget),
            Component::Circuit { block, .. } => Ok(block.clone()),
        });
        Ok(self.wire(&blocks.collect::<Limited<Vec<_>>>()?, &strategy.constants))
    }

    fn polisher(&self, context: &Context, budget: &Budget) -> Option<Polisher> {
        // The referee could not tell the end of a finite trace from the outputs that move first.
        if self.problem.is_finite() && self.problem.leader == Side::Output {
            return None;
        }
        // The referee lets the circuit move second. The sight keeps one that moves first honest.
        let mealy = Problem {
            leader: Side::Input,
            ..self.problem.clone()
        };
        Some(Polisher {
            referee: context
                .automaton(&mealy, budget)
                .and_then(Referee::new)
                .ok()?,
            sight: self.sight(),
            tuning: context.tuning,
        })
    }

    fn sight(&self) -> Sight {
        match self.problem.leader {
            Side::Output if !self.problem.is_finite() => Sight::Latches,
            _ => Sight::Inputs,
        }
    }

    /// The other arm's strategy, and those for stronger formulas, which often need far fewer states.
    fn add_other_strategies(
        &self,
        strategy: &Strategy,
        strategies: &mut Vec<Strategy>,
        context: &Context,
        budget: &Budget,
    ) -> Limited<()> {
        let other = try_other_arm(self.problem, strategy, context, &budget.share(OTHER_ARM));
        strategies.extend(attempt(other, budget)?.flatten());
        for variant in self.problem.variants(context.techniques, budget)? {
            let stronger = try_variant(&variant, context, &budget.share(VARIANT));
            strategies.extend(attempt(stronger, budget)?.flatten());
        }
        Ok(())
    }

    /// Shrinks the components that come as circuits.
    fn sweep_circuits(&self, strategies: &mut [Strategy], budget: &Budget) {
        for component in strategies
            .iter_mut()
            .flat_map(|strategy| &mut strategy.components)
        {
            let Component::Circuit { block, order } = component else {
                continue;
            };
            let ports = Interner::from_iter(block.reads.iter().chain(&block.drives).copied());
            let anchors: Vec<_> = order
                .iter()
                .filter_map(|signal| ports.get_index_of(signal))
                .collect();
            let allowance = budget.share(SWEEPING);
            block.aig = swept(
                std::mem::take(&mut block.aig),
                &anchors,
                self.sight(),
                &self.context.tuning,
                self.context.seed,
                &allowance,
            );
        }
    }

    fn wire(&self, blocks: &[Block], constants: &[(Signal, bool)]) -> Block {
        Block::wire(blocks, constants, self.reads.clone(), self.drives.clone())
    }
}
