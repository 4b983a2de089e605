//! Playing a circuit against the automaton, to tell whether a changed circuit still wins.
//!
//! Staying in the winning region is not enough for a parity game, so every cycle is checked.

use rustc_hash::FxHashMap;

use super::machine::{Machine, State, StateId as MachineState};
use crate::arm::Strategy;
use crate::automaton::{Automaton, Relation, Role, StateId, Taste, TransitionId};
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited, Stop};
use crate::circuit::{Aig, Code, Functions};
use crate::game::{self, Edge, Game, Player, Priority, Vertex};
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::Signal;

/// A circuit with more successors of one state is too wide to be played state by state.
const MOST_SUCCESSORS: usize = 1 << 12;

/// The circuit answers the inputs and wants the automaton to accept.
pub struct Referee {
    automaton: Automaton,
    /// The signals of a circuit's inputs and outputs, and their letter variables.
    pub reads: Vec<Signal>,
    pub drives: Vec<Signal>,
    inputs: Vec<Bdd>,
    outputs: Vec<Bdd>,
    decisive: FxHashMap<StateId, (Bdd, Bdd)>,
    guards: FxHashMap<TransitionId, Bdd>,
}

/// All plays of a circuit, up to letters that are no harder for it than another.
pub struct Product {
    codes: Interner<Code>,
    /// For each code: the letters that the circuit produces, by next code.
    moves: Vec<Vec<(Bdd, usize)>>,
    pairs: Interner<(usize, StateId)>,
    /// For each pair: the letters, the transition that stands for them, and the next pair.
    steps: Vec<Vec<(Bdd, TransitionId, usize)>>,
}

impl Referee {
    pub fn new(mut automaton: Automaton) -> Limited<Referee> {
        let (mut inputs, mut outputs, mut reads, mut drives) = Default::default();
        for (variable, signal, role) in automaton.letter_variables().collect::<Vec<_>>() {
            let (literals, signals): (&mut Vec<_>, &mut Vec<_>) = if role == Role::Leader {
                (&mut inputs, &mut reads)
            } else {
                (&mut outputs, &mut drives)
            };
            literals.push(automaton.diagrams().literal(variable, true)?);
            signals.push(signal);
        }
        Ok(Referee {
            automaton,
            reads,
            drives,
            inputs,
            outputs,
            decisive: FxHashMap::default(),
            guards: FxHashMap::default(),
        })
    }

    fn decisive(&mut self, state: StateId) -> Limited<(Bdd, Bdd)> {
        if !self.decisive.contains_key(&state) {
            self.decisive.insert(state, self.automaton.decisive(state)?);
        }
        Ok(self.decisive[&state])
    }

    fn guard(&mut self, transition: TransitionId) -> Limited<Bdd> {
        if !self.guards.contains_key(&transition) {
            self.guards.insert(
                transition,
                self.automaton
                    .guard(transition, Relation::AsGoodFor(Player::Odd), Bdd::TRUE)?,
            );
        }
        Ok(self.guards[&transition])
    }

    /// The plays of a circuit, if it wins them all.
    pub fn play(&mut self, aig: &Aig, budget: &Budget) -> Limited<Option<Product>> {
        self.automaton.set_budget(budget);
        let codes = Interner::from_iter([vec![false; aig.latches.len()]]);
        let mut product = Product {
            codes,
            moves: Vec::new(),
            pairs: Interner::from_iter([(0, Automaton::INITIAL)]),
            steps: Vec::new(),
        };
        // A depth-first walk, which sees most bad cycles long before the product is complete.
        let (mut path, mut depths): (Vec<(usize, usize, Priority)>, _) =
            (Vec::new(), FxHashMap::default());
        let mut next = Some((0, Priority::NEUTRAL));
        loop {
            if let Some((pair, priority)) = next.take() {
                if !self.expand(aig, &mut product, pair)? {
                    return Ok(None);
                }
                depths.insert(pair, Some(path.len()));
                path.push((pair, 0, priority));
            }
            let Some((pair, done, _)) = path.last_mut() else {
                break;
            };
            let Some(&(_, transition, target)) = product.steps[*pair].get(*done) else {
                depths.insert(*pair, None);
                path.pop();
                continue;
            };
            *done += 1;
            let priority = self.automaton.outcome(transition).1;
            match depths.get(&target) {
                None => next = Some((target, priority)),
                Some(&Some(depth)) if path.len() - depth < 64 => {
                    let top = path[depth + 1..]
                        .iter()
                        .fold(priority, |top, &(.., priority)| top.max(priority));
                    if top.favours() == Player::Even {
                        return Ok(None);
                    }
                }
                Some(_) => {}
            }
        }
        Ok(self.wins(&product, budget)?.then_some(product))
    }

    /// Adds the steps from a pair. False if one of them loses at once.
    fn expand(&mut self, aig: &Aig, product: &mut Product, pair: usize) -> Limited<bool> {
        let (code, state) = product.pairs[pair];
        product.moves.resize(product.codes.len(), Vec::new());
        if product.moves[code].is_empty() {
            let diagrams = self.automaton.diagrams();
            let mut functions = Functions::in_state(aig, &self.inputs, &product.codes[code]);
            let relation = functions.relation(&self.outputs, diagrams)?;
            let cases = functions.cases(&aig.latches, relation, MOST_SUCCESSORS, diagrams)?;
            if cases.len() > MOST_SUCCESSORS {
                return Err(Stop::Abandoned);
            }
            product.moves[code] = cases
                .into_iter()
                .map(|(next, letters)| (letters, product.codes.insert_full(next).0))
                .collect();
        }
        let ((fatal, winning), mut steps) = (self.decisive(state)?, Vec::new());
        for &(letters, _) in &product.moves[code] {
            if self.automaton.diagrams().meets(letters, fatal)? {
                return Ok(false);
            }
        }
        for &(letters, next) in &product.moves[code] {
            let mut rest = self.automaton.diagrams().minus(letters, winning)?;
            while rest != Bdd::FALSE {
                self.automaton.diagrams().budget.spend(30)?;
                let choices = self.automaton.answerable(rest)?;
                let input = self.automaton.choose(
                    state,
                    Role::Leader,
                    choices,
                    Bdd::TRUE,
                    &mut Taste::Trueness,
                )?;
                let output = self.automaton.diagrams().cofactor(rest, input)?;
                let transition = self.automaton.step(state, input, output)?;
                let (guard, diagrams) = (self.guard(transition)?, self.automaton.diagrams());
                let taken = diagrams.and(rest, guard)?;
                rest = diagrams.minus(rest, guard)?;
                steps.push((
                    taken,
                    transition,
                    product
                        .pairs
                        .insert_full((next, self.automaton.outcome(transition).0))
                        .0,
                ));
            }
        }
        product.steps.resize(product.pairs.len(), Vec::new());
        product.steps[pair] = steps;
        Ok(true)
    }

    /// Solves the game in which only the environment has choices.
    fn wins(&self, product: &Product, budget: &Budget) -> Limited<bool> {
        let mut owners = IndexVec::filled(Player::Even, product.pairs.len());
        let (mut edges, mut second_halves) = (IndexVec::default(), Vec::new());
        for (source, steps) in product.steps.iter().enumerate() {
            for &(_, transition, target) in steps {
                let middle = owners.push(Player::Odd);
                edges.push(Edge {
                    source: Vertex::new(source),
                    target: middle,
                    priority: Priority::NEUTRAL,
                });
                second_halves.push(Edge {
                    source: middle,
                    target: Vertex::new(target),
                    priority: self.automaton.outcome(transition).1,
                });
            }
        }
        edges.extend(second_halves);
        let start = IndexVec::filled(None, owners.len());
        Ok(game::improve(
            &Game::new(owners, edges),
            Player::Odd,
            |_| false,
            &start,
            budget,
        )?
        .won[Vertex::new(0)])
    }

    /// The machine of a winning circuit, with every output allowed that is as good as the circuit's
    /// own, and the code of each state.
    pub fn machine(
        &mut self,
        product: &Product,
        budget: &Budget,
    ) -> Limited<(Machine, IndexVec<MachineState, Code>)> {
        self.automaton.set_budget(budget);
        let used: Interner<usize> = product.pairs.iter().map(|&(code, _)| code).collect();
        let mut allowed = vec![Bdd::TRUE; used.len()];
        let mut edges = vec![std::collections::BTreeMap::new(); used.len()];
        for (&(code, state), steps) in product.pairs.iter().zip(&product.steps) {
            let (source, mut fine) = (
                used.get_index_of(&code).expect("it is used"),
                self.decisive(state)?.1,
            );
            for &(letters, transition, target) in steps {
                let (inputs, guard) =
                    (self.automaton.answerable(letters)?, self.guard(transition)?);
                let (target, diagrams) = (
                    used.get_index_of(&product.pairs[target].0)
                        .expect("it is used"),
                    self.automaton.diagrams(),
                );
                let as_good = diagrams.and(inputs, guard)?;
                let all = edges[source]
                    .entry(MachineState::new(target))
                    .or_insert(Bdd::FALSE);
                (fine, *all) = (diagrams.or(fine, as_good)?, diagrams.or(*all, inputs)?);
            }
            allowed[source] = self.automaton.diagrams().and(allowed[source], fine)?;
        }
        let (
            Strategy {
                mut diagrams,
                ports,
                ..
            },
            images,
        ) = Strategy::over(&self.automaton, Role::Follower, budget)?;
        let (mut copied, mut states) = (FxHashMap::default(), IndexVec::default());
        let mut copy = |f| {
            diagrams.import(
                self.automaton.diagrams(),
                f,
                &|variable| images[&variable],
                &mut copied,
            )
        };
        for (allowed, edges) in allowed.into_iter().zip(edges) {
            let edges = edges
                .into_iter()
                .map(|(target, inputs)| Ok((copy(inputs)?, target)))
                .collect::<Limited<_>>()?;
            states.push(State {
                allowed: copy(allowed)?,
                edges,
                features: Vec::new(),
            });
        }
        let driven = diagrams.set(ports.indices().filter(|&variable| ports[variable].driven));
        Ok((
            Machine {
                diagrams,
                ports,
                driven,
                leads: false,
                states,
            },
            used.iter()
                .map(|&code| product.codes[code].clone())
                .collect(),
        ))
    }
}
