//! A network as decision diagrams: what all the phases of its game share.
//!
//! A *state* gives each latch a value. The leader's *choice* adds its signals, and the follower's
//! answer makes that a *step*.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ending;
use super::layout::Layout;
use super::network::{Flag, Guard, Network};
use crate::automaton::Role;
use crate::bdd::{Bit, Function, Manager, Substitution, Variable, cluster};
use crate::budget::{Budget, Limited, attempt};
use crate::engine::Context;
use crate::index::IndexVec;
use crate::ltl::{Formula, Formulas, View};
use crate::preprocess::Problem;
use crate::techniques::Technique;

pub struct Game<'a> {
    pub network: Network,
    pub layout: Layout,
    pub manager: Manager,
    /// The next value of each latch.
    pub next: IndexMap<Bit, Function, FxBuildHasher>,
    pub colours: FxHashMap<Variable, Function>,
    /// The steps that each guard survives, as clusters to be conjoined.
    pub guards: IndexVec<Guard, Vec<Function>>,
    /// The signals of each role.
    signals: [Vec<Bit>; 2],
    successor: Substitution,
    pub context: &'a Context<'a>,
}

impl<'a> Game<'a> {
    pub fn new(problem: &Problem, context: &'a Context<'a>, budget: &Budget) -> Limited<Game<'a>> {
        let mut network = match problem.formulas.last() {
            Some(last) => ending::network(problem, last, context, budget)?,
            None => Network::new(problem, context, budget)?,
        };
        let layout = Layout::new(&mut network, problem.formula);
        let mut manager = Manager::new(&layout.groups, context.tuning.upkeep, budget);
        if !context.techniques.has(Technique::Reorder) {
            manager.schedule.keep_order();
        }

        let mut builder = Builder {
            formulas: &network.formulas,
            layout: &layout,
            manager: &mut manager,
        };
        let mut next = IndexMap::default();
        for (latch, &formula) in &network.latches.next {
            next.insert(layout.bits[latch], builder.function(formula)?);
        }
        let mut colours = FxHashMap::default();
        let mut guards = IndexVec::filled(Vec::new(), network.guards.len());
        for (flag, &meaning) in network.flags.entries() {
            match meaning {
                // On finite traces a colour counts only in the guards that end the trace.
                Flag::Colour(_) if network.ending.is_some() => {}
                Flag::Colour(formula) => _ = colours.insert(flag, builder.function(formula)?),
                Flag::Kept { guard, release } => {
                    for guard in release.into_iter().chain([guard]) {
                        if guards[guard].is_empty() {
                            guards[guard] = builder.guard(&network.guards[guard], context)?;
                        }
                    }
                }
            }
        }

        let mut signals = [Vec::new(), Vec::new()];
        for (bit, &signal) in layout.signals.entries() {
            if !next.contains_key(&bit) && Some(signal) != problem.formulas.last() {
                signals[problem.role(signal) as usize].push(bit);
            }
        }
        let successor = manager.substitution(next.clone().into_iter().collect())?;
        Ok(Game {
            network,
            layout,
            manager,
            next,
            colours,
            guards,
            signals,
            successor,
            context,
        })
    }

    /// Builds the guards that the network has got since the game was made.
    pub fn build_new_guards(&mut self) -> Limited<()> {
        let mut builder = Builder {
            formulas: &self.network.formulas,
            layout: &self.layout,
            manager: &mut self.manager,
        };
        for rules in self.network.guards.iter().skip(self.guards.len()) {
            self.guards.push(builder.guard(rules, self.context)?);
        }
        Ok(())
    }

    pub fn signals(&self, role: Role) -> Vec<Bit> {
        self.signals[role as usize].clone()
    }

    /// The steps that end in some states.
    pub fn steps_into(&mut self, states: &Function) -> Limited<Function> {
        self.context.counters.symbolic_steps.add(1);
        self.manager.compose(states, self.successor)
    }

    /// The states that a search gives, or all states if it takes more than so much work.
    pub fn within_fuel(
        &mut self,
        fuel: u64,
        search: impl FnOnce(&mut Self) -> Limited<Function>,
    ) -> Limited<Function> {
        let allowance = self.manager.budget().with_fuel(fuel);
        let budget = self.manager.replace_budget(allowance);
        let states = search(self);
        self.manager.replace_budget(budget.clone());
        Ok(attempt(states, &budget)?.unwrap_or_else(Function::always))
    }

    pub fn has_initial(&self, states: &Function) -> bool {
        self.manager.holds_at_zero(states)
    }
}

/// Functions with the same conjunction: a few, or one if clusters are switched off.
pub fn clustered(
    parts: Vec<Function>,
    manager: &mut Manager,
    context: &Context,
) -> Limited<Vec<Function>> {
    if !context.techniques.has(Technique::Clusters) {
        return Ok(vec![manager.conjunction(parts)?]);
    }
    let clusters = cluster(parts, context.tuning.cluster_nodes, manager)?;
    if clusters.len() > 1 {
        context.used(Technique::Clusters);
    }
    Ok(clusters)
}

/// Turns propositional formulas into functions.
struct Builder<'a> {
    formulas: &'a Formulas,
    layout: &'a Layout,
    manager: &'a mut Manager,
}

impl Builder<'_> {
    /// The clusters of some rules.
    fn guard(&mut self, rules: &[Formula], context: &Context) -> Limited<Vec<Function>> {
        let functions = rules
            .iter()
            .map(|&rule| self.function(rule))
            .collect::<Limited<_>>()?;
        clustered(functions, self.manager, context)
    }

    fn function(&mut self, f: Formula) -> Limited<Function> {
        // The parts are let go afterwards, or sifting would serve them too.
        self.build(f, &mut FxHashMap::default())
    }

    fn build(&mut self, f: Formula, done: &mut FxHashMap<Formula, Function>) -> Limited<Function> {
        let stored = f.stored();
        if let Some(function) = done.get(&stored) {
            return Ok(function.negated_if(f.is_negated()));
        }
        let function = match self.formulas.view(stored) {
            View::Constant(value) => Function::constant(value),
            View::Literal(signal, _) => self.manager.literal(self.layout.bits[&signal])?,
            View::And(operands) => {
                let operands = operands
                    .into_iter()
                    .map(|operand| self.build(operand, done));
                let operands = operands.collect::<Limited<_>>()?;
                self.manager.conjunction(operands)?
            }
            View::Iff(a, b) => {
                let left = self.build(a, done)?;
                let right = self.build(b, done)?;
                self.manager.iff(&left, &right)?
            }
            _ => unreachable!("the network's formulas are propositional"),
        };
        done.insert(stored, function.clone());
        Ok(function.negated_if(f.is_negated()))
    }
}
