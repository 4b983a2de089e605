//! The circuit of one part: the strategies to choose from, a first circuit, and the search for a smaller one.

use fastrand::Rng;

use super::draft::first_draft;
use super::effort::Effort;
use super::local_search::LocalSearch;
use super::mutation::ProductChecker;
use super::search::Search;
use super::sweep::sweep_component;
use super::wiring::Interface;
use crate::automaton::ParityAutomaton;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Aig, Block};
use crate::engine::{Component, Context, Counters, Strategy};
use crate::portfolio::{strategy_by_other_engine, strategy_by_variant};
use crate::preprocess::Problem;
use crate::spec::{Semantics, Side};

/// Each of these steps gets one part in so many of the work that is left.
const OTHER_ENGINE: u64 = 4;
const VARIANT: u64 = 16;
const SWEEPING: u64 = 2;
const AUTOMATON: u64 = 4;
/// The share of the time that is left that goes into other strategies at most.
const OTHER_STRATEGIES_TIME: f64 = 0.3;
/// A search that runs out of work gets as much again, once, if it has shrunk the circuit to this share.
const FRUITFUL: f64 = 0.95;

pub struct Minimiser<'a> {
    problem: &'a Problem,
    context: &'a Context<'a>,
    interface: Interface,
}

impl<'a> Minimiser<'a> {
    pub fn new(problem: &'a Problem, winner: Side, context: &'a Context<'a>) -> Minimiser<'a> {
        let interface = Interface {
            reads: problem.signals_of(winner.other()),
            drives: problem.signals_of(winner),
        };
        Minimiser {
            problem,
            context,
            interface,
        }
    }

    /// Gives the part's signals to a circuit that was made for it, or for a part of the same form.
    pub fn block(self, aig: Aig) -> Block {
        let Interface { reads, drives } = self.interface;
        Block { aig, reads, drives }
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
        if effort == Effort::Fast {
            return Ok(self.first_circuit(strategy, optional, budget)?.aig);
        }
        // The games played here say nothing about how the verdict was reached.
        let context = Context {
            counters: &Counters::default(),
            ..*self.context
        };
        let strategies = self.strategies_by_size(strategy, &context, optional);
        let first = self.first_circuit(&strategies[0], optional, budget)?;
        if first.aig.size() == 0 {
            return Ok(first.aig);
        }
        let local_search = self.local_search(&context, &optional.share(AUTOMATON));
        let mut search = Search {
            best: match &local_search {
                Some(local_search) => local_search.checker.interface.adapt(first),
                None => first,
            },
            interface: &self.interface,
            strategies: &strategies,
            local_search,
            rng: Rng::with_seed(context.settings.seed),
            tuning: context.tuning,
        };
        let drafted = search.best.aig.size();
        // Whatever ends the search, the best circuit so far stands.
        let is_cut_short = search.run(effort, optional).is_err();
        if is_cut_short && search.best.aig.size() as f64 <= FRUITFUL * drafted as f64 {
            let _ = search.run(effort, &spare.with_fuel(fuel));
        }
        Ok(self.interface.adapt(search.best).aig)
    }

    fn first_circuit(
        &self,
        strategy: &Strategy,
        optional: &Budget,
        budget: &Budget,
    ) -> Limited<Block> {
        let blocks = strategy.components.iter().map(|component| match component {
            Component::Explicit(transducer) => {
                first_draft(transducer, self.context.tuning, optional, budget)
            }
            Component::Circuit { block, .. } => Ok(block.clone()),
        });
        let blocks = blocks.collect::<Limited<Vec<_>>>()?;
        Ok(self.interface.join(&blocks, strategy))
    }

    /// None if the automaton takes too long to set up.
    fn local_search(&self, context: &Context, budget: &Budget) -> Option<LocalSearch<'a>> {
        // The checker lets a circuit see the inputs before it sets any output. So it would also accept
        // one that reads ahead, and the causality has to rule those out.
        let problem = self.problem;
        let mealy = problem
            .clone()
            .played_as(problem.signals.clone(), Semantics::Mealy);
        let automaton = ParityAutomaton::new(&mealy, context, budget).ok()?;
        let checker = ProductChecker::new(automaton, &problem.turns, self.context.tuning).ok()?;
        Some(LocalSearch {
            causality: checker.interface.causality(&problem.turns),
            checker,
            tuning: self.context.tuning,
        })
    }

    /// The strategy, and the others that can be found, with their circuits swept. The smallest comes first.
    fn strategies_by_size(
        &self,
        strategy: &Strategy,
        context: &Context,
        budget: &Budget,
    ) -> Vec<Strategy> {
        let mut strategies = Vec::new();
        let allowance = budget.with_time_share(OTHER_STRATEGIES_TIME);
        // Whatever ends this, the strategies so far stand.
        let _ = self.add_other_strategies(strategy, &mut strategies, context, &allowance);
        strategies.push(strategy.clone());
        for component in strategies
            .iter_mut()
            .flat_map(|strategy| &mut strategy.components)
        {
            sweep_component(
                component,
                self.problem,
                self.context,
                &budget.share(SWEEPING),
            );
        }
        strategies.sort_by_key(Strategy::size);
        strategies
    }

    /// The other engine's strategy, and those for stronger formulas, which often need far fewer states.
    fn add_other_strategies(
        &self,
        strategy: &Strategy,
        strategies: &mut Vec<Strategy>,
        context: &Context,
        budget: &Budget,
    ) -> Limited<()> {
        let other =
            strategy_by_other_engine(self.problem, strategy, context, &budget.share(OTHER_ENGINE));
        strategies.extend(attempt(other, budget)?.flatten());
        for variant in self.problem.variants(context.settings.techniques, budget)? {
            let stronger = strategy_by_variant(&variant, context, &budget.share(VARIANT));
            strategies.extend(attempt(stronger, budget)?.flatten());
        }
        Ok(())
    }
}
