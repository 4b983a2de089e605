//! Explicit-state model checking of a circuit against the lazy automaton (Vardi and Wolper).
//!
//! The product is built depth first, so that most wrong circuits are refuted long before its end.
//! Staying in the winning region is not enough for a parity game, so every cycle is checked. Of the
//! inputs that lead to one state of the circuit, only those are followed that no other dominates.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::product::{CodeId, PairId, Product, Step};
use crate::automaton::{
    Automaton, BestFirst, Choice, Chooser, Decisive, Dominance, ParityAutomaton, StateId,
    TransitionId,
};
use crate::bdd::{Bdd, Diagrams};
use crate::budget::{Budget, Limited, Stop};
use crate::circuit::{Aig, Functions};
use crate::explore::ports_of;
use crate::minimise::machine::Codes;
use crate::minimise::machine::{Machine, MachineState, State};
use crate::minimise::wiring::Interface;
use crate::spec::Turns;
use crate::tuning::Tuning;

use crate::game::{Player, Priority, Role};
use crate::index::{Index, IndexVec, Interner};

/// The work of a step, besides that on diagrams.
const UNITS_PER_STEP: u64 = 30;

/// The circuit answers the inputs and wants the automaton to accept.
pub struct ProductChecker<'a> {
    automaton: ParityAutomaton,
    chooser: BestFirst,
    /// When the signals are really set. The automaton lets all outputs come after the inputs.
    turns: &'a Turns,
    tuning: &'a Tuning,
    pub interface: Interface,
    /// The letter variables of a circuit's inputs and outputs.
    inputs: Vec<Bdd>,
    outputs: Vec<Bdd>,
    decisive: FxHashMap<StateId, Decisive>,
    guards: FxHashMap<TransitionId, Bdd>,
}

/// A pair on the path of a depth-first walk.
struct Visit {
    pair: PairId,
    /// That of the step which led here.
    priority: Priority,
    /// How many of its steps have been followed.
    followed: usize,
}

#[derive(Clone, Copy)]
enum Mark {
    OnPath { depth: usize },
    Finished,
}

/// What a circuit may do in one state, in the automaton's diagrams.
#[derive(Clone)]
struct Freedom {
    allowed: Bdd,
    /// The inputs that lead to each successor.
    edges: BTreeMap<MachineState, Bdd>,
}

impl<'a> ProductChecker<'a> {
    pub fn new(automaton: ParityAutomaton, turns: &'a Turns, tuning: &'a Tuning) -> Limited<Self> {
        let letters = automaton.letter_variables();
        let mut checker = ProductChecker {
            chooser: BestFirst::new(&automaton),
            automaton,
            turns,
            tuning,
            interface: Interface {
                reads: Vec::new(),
                drives: Vec::new(),
            },
            inputs: Vec::new(),
            outputs: Vec::new(),
            decisive: FxHashMap::default(),
            guards: FxHashMap::default(),
        };
        for letter in letters {
            let literal = checker.automaton.diagrams().variable(letter.variable)?;
            if letter.turn.role() == Role::Leader {
                checker.interface.reads.push(letter.signal);
                checker.inputs.push(literal);
            } else {
                checker.interface.drives.push(letter.signal);
                checker.outputs.push(literal);
            }
        }
        Ok(checker)
    }

    fn decisive(&mut self, state: StateId) -> Limited<Decisive> {
        if !self.decisive.contains_key(&state) {
            self.decisive.insert(state, self.automaton.decisive(state)?);
        }
        Ok(self.decisive[&state])
    }

    /// The letters that are as good for the circuit as a transition.
    fn guard(&mut self, transition: TransitionId) -> Limited<Bdd> {
        if !self.guards.contains_key(&transition) {
            let guard =
                self.automaton
                    .guard(transition, Dominance::AsGoodFor(Player::Odd), Bdd::TRUE)?;
            self.guards.insert(transition, guard);
        }
        Ok(self.guards[&transition])
    }

    /// The product with a circuit, if the circuit wins all its plays.
    pub fn winning_product(&mut self, aig: &Aig, budget: &Budget) -> Limited<Option<Product>> {
        self.automaton.set_budget(budget);
        let mut product = Product::default();
        let at_rest = product.add_code(vec![false; aig.latches.len()]);
        let initial = product.add_pair(at_rest, StateId::INITIAL);
        let wins = self.walk(aig, initial, &mut product)?
            && product.is_won(self.tuning.most_priorities, budget)?;
        Ok(wins.then_some(product))
    }

    /// Completes the product depth first. False if it comes upon a lost play.
    fn walk(&mut self, aig: &Aig, initial: PairId, product: &mut Product) -> Limited<bool> {
        if !self.expand(aig, initial, product)? {
            return Ok(false);
        }
        let mut marks = FxHashMap::from_iter([(initial, Mark::OnPath { depth: 0 })]);
        let mut path = vec![Visit {
            pair: initial,
            priority: Priority::NEUTRAL,
            followed: 0,
        }];
        while let Some(visit) = path.last_mut() {
            let Some(&Step {
                priority, target, ..
            }) = product.steps[visit.pair].get(visit.followed)
            else {
                marks.insert(visit.pair, Mark::Finished);
                path.pop();
                continue;
            };
            visit.followed += 1;
            match marks.get(&target) {
                Some(&Mark::OnPath { depth })
                    if self.is_short_and_lost(&path[depth..], priority) =>
                {
                    return Ok(false);
                }
                Some(_) => {}
                None if self.expand(aig, target, product)? => {
                    marks.insert(target, Mark::OnPath { depth: path.len() });
                    path.push(Visit {
                        pair: target,
                        priority,
                        followed: 0,
                    });
                }
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Adds the steps from a pair. False if one of them loses at once.
    fn expand(&mut self, aig: &Aig, pair: PairId, product: &mut Product) -> Limited<bool> {
        let (code, state) = product.pair(pair);
        if product.moves[code].is_empty() {
            self.find_moves(aig, code, product)?;
        }
        let Decisive { fatal, winning } = self.decisive(state)?;
        for &(letters, _) in &product.moves[code] {
            if self.automaton.diagrams().meets(letters, fatal)? {
                return Ok(false);
            }
        }

        for at in 0..product.moves[code].len() {
            let (produced, next_code) = product.moves[code][at];
            let mut rest = self.automaton.diagrams().minus(produced, winning)?;
            while rest != Bdd::FALSE {
                let transition = self.hardest(state, rest)?;
                let guard = self.guard(transition)?;
                let letters = self.automaton.diagrams().and(rest, guard)?;
                rest = self.automaton.diagrams().minus(rest, guard)?;
                let (next_state, priority) = self.automaton.arrival(transition);
                let target = product.add_pair(next_code, next_state);
                product.steps[pair].push(Step {
                    letters,
                    transition,
                    priority,
                    target,
                });
            }
        }
        Ok(true)
    }

    fn find_moves(&mut self, aig: &Aig, code: CodeId, product: &mut Product) -> Limited<()> {
        let diagrams = self.automaton.diagrams();
        let mut functions = Functions::in_state(aig, &self.inputs, product.code(code));
        let relation = functions.relation(&self.outputs, diagrams)?;
        let most = self.tuning.most_successors;
        let cases = functions.cases(&aig.latches, relation, most, diagrams)?;
        if cases.len() > most {
            return Err(Stop::Abandoned);
        }
        for (next, letters) in cases {
            let next = product.add_code(next);
            product.moves[code].push((letters, next));
        }
        Ok(())
    }

    /// The transition for the one of some letters that the environment likes best. Each input has one output there.
    fn hardest(&mut self, state: StateId, letters: Bdd) -> Limited<TransitionId> {
        self.automaton.diagrams().budget.spend(UNITS_PER_STEP)?;
        let inputs = self.automaton.answerable(letters)?;
        let input = self
            .chooser
            .choose(Choice::of_leader(state, inputs), &mut self.automaton)?;
        let output = self.automaton.diagrams().cofactor(letters, input)?;
        self.automaton.step(state, input, output)
    }

    /// The machine of a winning circuit, with every output allowed that is as good as the circuit's
    /// own, and the code of each state.
    pub fn machine(&mut self, product: &Product, budget: &Budget) -> Limited<(Machine, Codes)> {
        self.automaton.set_budget(budget);
        let used: Interner<CodeId> = product
            .steps
            .indices()
            .map(|pair| product.pair(pair).0)
            .collect();
        let freedoms = self.freedoms(product, &used)?;

        let mut diagrams = Diagrams::new(budget);
        let (mut ports, images) = ports_of(&self.automaton, Role::Follower, &mut diagrams)?;
        for port in ports.iter_mut() {
            port.turn = self.turns.of(port.signal);
        }
        let mut machine = Machine::without_states(diagrams, ports);
        let mut copied = FxHashMap::default();
        let source = self.automaton.diagrams();
        let mut copy = |f| {
            machine
                .diagrams
                .import(source, f, &|variable| images[&variable], &mut copied)
        };
        for freedom in freedoms.iter() {
            let mut edges = Vec::new();
            for (&target, &inputs) in &freedom.edges {
                edges.push((copy(inputs)?, target));
            }
            machine.states.push(State {
                allowed: copy(freedom.allowed)?,
                edges,
                features: Vec::new(),
            });
        }
        let codes = used.iter().map(|&code| product.code(code).clone());
        Ok((machine, codes.collect()))
    }

    /// For each code that is used, the letters that suit all the automaton's states that it is paired with.
    fn freedoms(
        &mut self,
        product: &Product,
        used: &Interner<CodeId>,
    ) -> Limited<IndexVec<MachineState, Freedom>> {
        let state_of = |pair| {
            let (code, _) = product.pair(pair);
            MachineState::new(used.get_index_of(&code).expect("it is used"))
        };
        let unbound = Freedom {
            allowed: Bdd::TRUE,
            edges: BTreeMap::new(),
        };
        let mut freedoms = IndexVec::filled(unbound, used.len());
        for (pair, steps) in product.steps.entries() {
            let freedom = &mut freedoms[state_of(pair)];
            let (_, state) = product.pair(pair);
            let mut suitable = self.decisive(state)?.winning;
            for step in steps {
                let inputs = self.automaton.answerable(step.letters)?;
                let guard = self.guard(step.transition)?;
                let diagrams = self.automaton.diagrams();
                let as_good = diagrams.and(inputs, guard)?;
                suitable = diagrams.or(suitable, as_good)?;
                let known = freedom
                    .edges
                    .entry(state_of(step.target))
                    .or_insert(Bdd::FALSE);
                *known = diagrams.or(*known, inputs)?;
            }
            freedom.allowed = self.automaton.diagrams().and(freedom.allowed, suitable)?;
        }
        Ok(freedoms)
    }

    /// Whether the circuit loses the cycle through some visits that a step closes. A long cycle is left
    /// to the solver.
    fn is_short_and_lost(&self, cycle: &[Visit], closing: Priority) -> bool {
        let priorities = cycle[1..].iter().map(|visit| visit.priority);
        cycle.len() < self.tuning.short_cycle
            && priorities.fold(closing, Priority::max).favours() == Player::Even
    }
}
