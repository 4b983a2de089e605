//! A controller for a GR(1) game as Slugs lists it: each state has a value for every variable, and
//! one successor for each move that the environment may make.

use rustc_hash::FxHashMap;

use super::options::Options;
use crate::budget::Budget;
use crate::circuit::Controller;
use crate::error::Error;
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, Signal, View};
use crate::spec::{Section, Side, Variable, bit_of};

/// A graph with more edges is too large to list.
const MOST_EDGES: usize = 20_000_000;

pub struct StateGraph {
    pub bit_names: Vec<String>,
    /// The initial ones come first.
    pub states: Vec<State>,
}

pub struct State {
    pub bits: Vec<bool>,
    pub successors: Vec<usize>,
}

/// The inputs of a step, its outputs, and the latches after it.
type Position = [Vec<bool>; 3];

pub fn state_graph(controller: &Controller, options: &Options) -> Result<StateGraph, Error> {
    options.run(controller.spec.levels(), |_, budget| {
        Lister::new(controller, budget).graph()
    })?
}

struct Lister<'a> {
    controller: &'a Controller,
    formulas: Formulas,
    inputs: Vec<Signal>,
    outputs: Vec<Signal>,
    /// The inputs by which the environment picks the first outputs, with the value that each has later.
    first_only: FxHashMap<Signal, bool>,
    /// The moves that meet each condition on the inputs.
    moves: FxHashMap<Formula, Vec<Vec<bool>>>,
    positions: Interner<Position>,
    edges: usize,
    budget: &'a Budget,
}

impl<'a> Lister<'a> {
    fn new(controller: &'a Controller, budget: &'a Budget) -> Lister<'a> {
        let [inputs, outputs] = [Side::Input, Side::Output]
            .map(|side| Vec::from_iter(controller.spec.signals.of(side)));
        let mut first_only = FxHashMap::default();
        for variable in controller.read_variables() {
            if controller
                .spec
                .signals
                .first_values
                .contains(&variable.bits[0])
            {
                first_only.extend(variable.bits.iter().copied().zip(variable.lowest()));
            }
        }
        Lister {
            controller,
            formulas: controller.spec.formulas.clone(),
            inputs,
            outputs,
            first_only,
            moves: FxHashMap::default(),
            positions: Interner::default(),
            edges: 0,
            budget,
        }
    }

    fn graph(mut self) -> Result<StateGraph, Error> {
        let controller = self.controller;
        let mut variables = [controller.read_variables(), controller.driven_variables()].concat();
        variables.retain(|variable| !self.first_only.contains_key(&variable.bits[0]));
        let [start, rule] =
            [Section::Initially, Section::Require].map(|section| self.section(section));
        self.successors(start, &vec![false; controller.latches()])?;

        let mut states = Vec::new();
        while let Some([inputs, outputs, latches]) = self.positions.get_index(states.len()).cloned()
        {
            let signals = self.inputs.iter().chain(&self.outputs).copied();
            let letter: FxHashMap<_, _> = signals.zip([inputs, outputs].concat()).collect();
            let allowed = self.allowed_after(rule, &letter);
            states.push(State {
                bits: variables
                    .iter()
                    .flat_map(|variable| slugs_bits(variable, &letter))
                    .collect(),
                successors: self.successors(allowed, &latches)?,
            });
        }
        Ok(StateGraph {
            bit_names: variables
                .iter()
                .flat_map(Variable::slugs_bit_names)
                .collect(),
            states,
        })
    }

    fn section(&mut self, section: Section) -> Formula {
        let statements = self.controller.spec.contract.statements.iter();
        let own = statements.filter(|statement| statement.section == section);
        self.formulas
            .and(own.map(|statement| statement.phrase.formula))
    }

    /// What a step rule asks of the inputs that follow a letter.
    fn allowed_after(&mut self, rule: Formula, letter: &FxHashMap<Signal, bool>) -> Formula {
        let mut conditions =
            vec![
                self.formulas
                    .replace(rule, |formulas, f| match formulas.view(f) {
                        View::Next(body) => Some(body),
                        View::Literal(signal, value) => {
                            Some(Formula::constant(letter[&signal] == value))
                        }
                        _ => None,
                    }),
            ];
        for (&signal, &value) in &self.first_only {
            conditions.push(self.formulas.signal(signal).negated_if(!value));
        }
        self.formulas.and(conditions)
    }

    /// The position after each move that meets a condition and has values of the types.
    fn successors(&mut self, condition: Formula, latches: &[bool]) -> Result<Vec<usize>, Error> {
        if !self.moves.contains_key(&condition) {
            let spec = &self.controller.spec;
            let ranges = spec
                .contract
                .ranges_of(Side::Input, &spec.signals)
                .map(|range| range.holds);
            let legal = self.formulas.and(ranges.chain([condition]));
            let mut moves = Vec::new();
            self.add_moves(legal, &mut Vec::new(), &mut moves)?;
            self.moves.insert(condition, moves);
        }
        let aig = &self.controller.aig;
        let mut successors = Vec::new();
        for inputs in &self.moves[&condition] {
            self.budget.spend(aig.node_count() as u64)?;
            let values = aig.evaluate([false].iter().chain(inputs).chain(latches).copied());
            let [outputs, next] = [&aig.outputs, &aig.latches]
                .map(|wires| wires.iter().map(|wire| wire.read(&values)).collect());
            successors.push(
                self.positions
                    .insert_full([inputs.clone(), outputs, next])
                    .0,
            );
        }
        self.edges += successors.len();
        if self.edges > MOST_EDGES {
            Err(Error::TooLarge)
        } else {
            Ok(successors)
        }
    }

    /// Adds the values of the inputs that start with `chosen`, and under which what is left of a condition holds.
    fn add_moves(
        &mut self,
        condition: Formula,
        chosen: &mut Vec<bool>,
        moves: &mut Vec<Vec<bool>>,
    ) -> Result<(), Error> {
        self.budget.spend(1)?;
        if condition == Formula::FALSE {
            return Ok(());
        }
        let Some(&input) = self.inputs.get(chosen.len()) else {
            moves.push(chosen.clone());
            return if moves.len() > MOST_EDGES {
                Err(Error::TooLarge)
            } else {
                Ok(())
            };
        };
        for value in [false, true] {
            let rest = self.formulas.substitute(condition, |_, signal| {
                (signal == input).then_some(Formula::constant(value))
            });
            chosen.push(value);
            self.add_moves(rest, chosen, moves)?;
            chosen.pop();
        }
        Ok(())
    }
}

/// Slugs keeps an integer as its distance from the lower bound.
fn slugs_bits(variable: &Variable, letter: &FxHashMap<Signal, bool>) -> Vec<bool> {
    let bits = Vec::from_iter(variable.bits.iter().map(|bit| letter[bit]));
    let (low, _) = variable.element_type.codes();
    let distance = variable.element_type.code_of_bits(&bits) - low;
    (0..variable.slugs_bit_names().len())
        .map(|place| bit_of(distance, place))
        .collect()
}
