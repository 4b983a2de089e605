//! Playing a circuit against the automaton, to tell whether a changed circuit still wins.
//!
//! Staying in the winning region is not enough for a parity game, so every cycle is checked.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::encode::Codes;
use super::machine::{Machine, MachineState, State};
use super::plays::{CodeId, PairId, Plays, Step};
use crate::automaton::{Automaton, Decisive, Dominance, Role, StateId, Taste, TransitionId};
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited, Stop};
use crate::circuit::{Aig, Functions};
use crate::engine::Transducer;
use crate::game::{Player, Priority};
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::Signal;

/// A circuit with more successors of one state is too wide to be played state by state.
const MOST_SUCCESSORS: usize = 1 << 12;
/// The walk judges shorter cycles as it closes them, and leaves the others to the solver.
const SHORT_CYCLE: usize = 64;
/// The work of a step, besides that on diagrams.
const UNITS_PER_STEP: u64 = 30;

/// The circuit answers the inputs and wants the automaton to accept.
pub struct Referee {
    automaton: Automaton,
    /// The signals of a circuit's inputs and outputs,
    pub reads: Vec<Signal>,
    pub drives: Vec<Signal>,
    /// and their letter variables.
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

impl Referee {
    pub fn new(automaton: Automaton) -> Limited<Referee> {
        let letters: Vec<_> = automaton.letter_variables().collect();
        let mut referee = Referee {
            automaton,
            reads: Vec::new(),
            drives: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            decisive: FxHashMap::default(),
            guards: FxHashMap::default(),
        };
        for (variable, signal, role) in letters {
            let literal = referee.automaton.diagrams().variable(variable)?;
            if role == Role::Leader {
                referee.reads.push(signal);
                referee.inputs.push(literal);
            } else {
                referee.drives.push(signal);
                referee.outputs.push(literal);
            }
        }
        Ok(referee)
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

    /// The plays of a circuit, if it wins them all.
    pub fn play(&mut self, aig: &Aig, budget: &Budget) -> Limited<Option<Plays>> {
        self.automaton.set_budget(budget);
        let mut plays = Plays::default();
        let at_rest = plays.add_code(vec![false; aig.latches.len()]);
        let initial = plays.add_pair(at_rest, Automaton::INITIAL);
        let wins = self.walk(aig, initial, &mut plays)? && plays.is_won(budget)?;
        Ok(wins.then_some(plays))
    }

    /// Completes the plays depth first, which sees most lost plays long before the end. False if it sees one.
    fn walk(&mut self, aig: &Aig, initial: PairId, plays: &mut Plays) -> Limited<bool> {
        if !self.expand(aig, initial, plays)? {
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
            }) = plays.steps[visit.pair].get(visit.followed)
            else {
                marks.insert(visit.pair, Mark::Finished);
                path.pop();
                continue;
            };
            visit.followed += 1;
            match marks.get(&target) {
                Some(&Mark::OnPath { depth }) if is_short_and_lost(&path[depth..], priority) => {
                    return Ok(false);
                }
                Some(_) => {}
                None if self.expand(aig, target, plays)? => {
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
    fn expand(&mut self, aig: &Aig, pair: PairId, plays: &mut Plays) -> Limited<bool> {
        let (code, state) = plays.pair(pair);
        if plays.moves[code].is_empty() {
            self.find_moves(aig, code, plays)?;
        }
        let Decisive { fatal, winning } = self.decisive(state)?;
        for &(letters, _) in &plays.moves[code] {
            if self.automaton.diagrams().meets(letters, fatal)? {
                return Ok(false);
            }
        }

        for at in 0..plays.moves[code].len() {
            let (produced, next_code) = plays.moves[code][at];
            let mut rest = self.automaton.diagrams().minus(produced, winning)?;
            while rest != Bdd::FALSE {
                let transition = self.hardest(state, rest)?;
                let guard = self.guard(transition)?;
                let letters = self.automaton.diagrams().and(rest, guard)?;
                rest = self.automaton.diagrams().minus(rest, guard)?;
                let (next_state, priority) = self.automaton.arrival(transition);
                let target = plays.add_pair(next_code, next_state);
                plays.steps[pair].push(Step {
                    letters,
                    transition,
                    priority,
                    target,
                });
            }
        }
        Ok(true)
    }

    fn find_moves(&mut self, aig: &Aig, code: CodeId, plays: &mut Plays) -> Limited<()> {
        let diagrams = self.automaton.diagrams();
        let mut functions = Functions::in_state(aig, &self.inputs, plays.code(code));
        let relation = functions.relation(&self.outputs, diagrams)?;
        let cases = functions.cases(&aig.latches, relation, MOST_SUCCESSORS, diagrams)?;
        if cases.len() > MOST_SUCCESSORS {
            return Err(Stop::Abandoned);
        }
        for (next, letters) in cases {
            let next = plays.add_code(next);
            plays.moves[code].push((letters, next));
        }
        Ok(())
    }

    /// The transition for the one of some letters that the environment likes best. Each input has one output there.
    fn hardest(&mut self, state: StateId, letters: Bdd) -> Limited<TransitionId> {
        self.automaton.diagrams().budget.spend(UNITS_PER_STEP)?;
        let inputs = self.automaton.answerable(letters)?;
        let input =
            self.automaton
                .choose(state, Role::Leader, inputs, Bdd::TRUE, &mut Taste::Trueness)?;
        let output = self.automaton.diagrams().cofactor(letters, input)?;
        self.automaton.step(state, input, output)
    }

    /// The machine of a winning circuit, with every output allowed that is as good as the circuit's
    /// own, and the code of each state.
    pub fn machine(&mut self, plays: &Plays, budget: &Budget) -> Limited<(Machine, Codes)> {
        self.automaton.set_budget(budget);
        let used: Interner<CodeId> = plays
            .steps
            .indices()
            .map(|pair| plays.pair(pair).0)
            .collect();
        let freedoms = self.freedoms(plays, &used)?;

        let (frame, images) = Transducer::over(&self.automaton, Role::Follower, budget)?;
        let mut machine = Machine::without_states(frame.diagrams, frame.ports, frame.leads);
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
        let codes = used.iter().map(|&code| plays.code(code).clone());
        Ok((machine, codes.collect()))
    }

    /// For each code that is used, the letters that suit all the automaton's states that it is paired with.
    fn freedoms(
        &mut self,
        plays: &Plays,
        used: &Interner<CodeId>,
    ) -> Limited<IndexVec<MachineState, Freedom>> {
        let state_of = |pair| {
            let (code, _) = plays.pair(pair);
            MachineState::new(used.get_index_of(&code).expect("it is used"))
        };
        let unbound = Freedom {
            allowed: Bdd::TRUE,
            edges: BTreeMap::new(),
        };
        let mut freedoms = IndexVec::filled(unbound, used.len());
        for (pair, steps) in plays.steps.entries() {
            let freedom = &mut freedoms[state_of(pair)];
            let (_, state) = plays.pair(pair);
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
}

/// Whether the circuit loses the cycle through some visits that a step closes.
fn is_short_and_lost(cycle: &[Visit], closing: Priority) -> bool {
    let priorities = cycle[1..].iter().map(|visit| visit.priority);
    cycle.len() < SHORT_CYCLE && priorities.fold(closing, Priority::max).favours() == Player::Even
}
