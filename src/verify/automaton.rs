//! Model checking a circuit against an automaton that a file lists.
//!
//! The product of the two is listed state by state. A cycle that the circuit loses is then found as by
//! Baier, Blahoudek, Duret-Lutz, Klein, Müller and Strejček: if the colours of a strongly connected
//! component do not satisfy the condition together, each largest subset that does is tried by itself.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::replay::Witness;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::circuit::{Code, Controller, Functions};
use crate::game::{Vertex, graph_components};
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::{Lasso, Signal};
use crate::spec::{ListedAutomaton, Side};

const START: usize = 0;

/// A step of the product.
struct Step {
    source: Vertex,
    target: Vertex,
    letters: Bdd,
    colours: SmallVec<[Variable; 2]>,
}

struct Product {
    diagrams: Diagrams,
    /// The signal of each variable.
    signals: Interner<Signal>,
    steps: Vec<Step>,
    /// Where the automaton has no edge for letters that the circuit allows.
    dead_end: Option<(Vertex, Bdd)>,
}

/// A run that the circuit's side loses, if there is one.
pub fn lost_run(
    controller: &Controller,
    automaton: &ListedAutomaton,
    budget: &Budget,
) -> Limited<Option<Witness>> {
    let product = Product::new(controller, automaton, budget)?;
    let all = Vec::from_iter(&product.steps);
    if let Some((vertex, letters)) = product.dead_end
        && controller.side == Side::Output
    {
        let way = way(Vertex::new(START), vertex, &all, budget)?;
        let letters = way.iter().map(|step| step.letters).chain([letters]);
        return Ok(Some(Witness {
            ends: true,
            ..product.witness(letters, way.len(), controller)
        }));
    }

    let mut conditions = Diagrams::new(budget);
    let accepted = automaton.acceptance.diagram(&mut conditions)?;
    let loss = accepted.negated_if(controller.side == Side::Output);
    let Some(component) = satisfying_component(all.clone(), loss, &mut conditions)? else {
        return Ok(None);
    };
    let mut run = way(Vertex::new(START), component[0].source, &all, budget)?;
    let loop_start = run.len();
    run.extend(cycle_with_all_colours(&component, budget)?);
    let letters = run.iter().map(|step| step.letters);
    let mut witness = product.witness(letters, loop_start, controller);
    witness.word = witness.word.shortened();
    Ok(Some(witness))
}

impl Product {
    fn new(
        controller: &Controller,
        automaton: &ListedAutomaton,
        budget: &Budget,
    ) -> Limited<Product> {
        let Controller {
            aig, side, spec, ..
        } = controller;
        let mut signals = automaton.signals.clone();
        signals.extend(spec.signals.names.indices());
        let mut diagrams = Diagrams::new(budget);
        let mut literals = |side| {
            let places = spec
                .signals
                .of(side)
                .flat_map(|it| signals.get_index_of(&it));
            let literals = places.map(|place| diagrams.variable(Variable::new(place)));
            literals.collect::<Limited<Vec<_>>>()
        };
        let reads = literals(side.other())?;
        let drives = literals(*side)?;

        let mut translator = automaton.translator();
        let mut codes = Interner::<Code>::from_iter([vec![false; aig.latches.len()]]);
        // For each code, the letters that the circuit allows, by the number of the next code.
        let mut moves = Vec::<Vec<(Bdd, usize)>>::new();
        let mut pairs = Interner::from_iter([(START, automaton.start)]);
        let mut steps = Vec::new();
        let mut dead_end = None;
        for source in (START..).map(Vertex::new) {
            let Some(&(code, state)) = pairs.get_index(source.index()) else {
                break;
            };
            moves.resize(codes.len(), Vec::new());
            if moves[code].is_empty() {
                let mut functions = Functions::in_state(aig, &reads, &codes[code]);
                let allowed = functions.relation(&drives, &mut diagrams)?;
                let cases = functions.cases(&aig.latches, allowed, usize::MAX, &mut diagrams)?;
                let numbered = |(next, letters)| (letters, codes.insert_full(next).0);
                moves[code] = cases.into_iter().map(numbered).collect();
            }
            for &(mut rest, next_code) in &moves[code] {
                for edge in &automaton.states[state].edges {
                    let guard = translator.diagram(edge.guard, &mut diagrams)?;
                    let letters = diagrams.and(rest, guard)?;
                    budget.spend(1)?;
                    if letters == Bdd::FALSE {
                        continue;
                    }
                    rest = diagrams.minus(rest, guard)?;
                    steps.push(Step {
                        source,
                        target: Vertex::new(pairs.insert_full((next_code, edge.target)).0),
                        letters,
                        colours: automaton.acceptance.variables(&edge.colours),
                    });
                }
                if rest != Bdd::FALSE {
                    dead_end.get_or_insert((source, rest));
                }
            }
        }
        Ok(Product {
            diagrams,
            signals,
            steps,
            dead_end,
        })
    }

    /// A run with one of the given letters in each step.
    fn witness(
        &self,
        steps: impl Iterator<Item = Bdd>,
        loop_start: usize,
        controller: &Controller,
    ) -> Witness {
        let letter = |letters| {
            let mut letter = vec![false; self.signals.len()];
            for (variable, value) in self.diagrams.path(letters, |_| false) {
                letter[self.signals[variable.index()].index()] = value;
            }
            letter
        };
        let signals = &controller.spec.signals;
        Witness {
            word: Lasso {
                letters: steps.map(letter).collect(),
                loop_start,
            },
            signals: Vec::from_iter(signals.of(Side::Input).chain(signals.of(Side::Output))),
            ends: false,
        }
    }
}

/// Strongly connected steps whose colours together satisfy a condition.
fn satisfying_component<'a>(
    steps: Vec<&'a Step>,
    condition: Bdd,
    diagrams: &mut Diagrams,
) -> Limited<Option<Vec<&'a Step>>> {
    let mut pending = vec![(steps, condition)];
    while let Some((steps, condition)) = pending.pop() {
        diagrams.budget.spend(steps.len() as u64)?;
        let colours = diagrams.support(&[condition]);
        for component in components(&steps) {
            let present = Interner::from_iter(component.iter().flat_map(|step| &step.colours));
            if diagrams.holds(condition, |colour| present.contains(&colour)) {
                return Ok(Some(component));
            }
            let absent = colours.iter().filter(|colour| !present.contains(colour));
            let absent = diagrams.cube(&Vec::from_iter(absent.map(|&colour| (colour, false))))?;
            let condition = diagrams.cofactor(condition, absent)?;
            let mut untried = condition;
            while untried != Bdd::FALSE {
                let (dropped, subsets) = diagrams.maximal_model(untried)?;
                let mut kept = component.clone();
                kept.retain(|step| {
                    step.colours
                        .iter()
                        .all(|it| dropped.binary_search(it).is_err())
                });
                pending.push((kept, diagrams.cofactor(condition, subsets)?));
                untried = diagrams.minus(untried, subsets)?;
            }
        }
    }
    Ok(None)
}

/// The steps within each strongly connected component that has any.
fn components<'a>(steps: &[&'a Step]) -> Vec<Vec<&'a Step>> {
    let mut vertices = Interner::default();
    let mut local = |vertex: Vertex| Vertex::new(vertices.insert_full(vertex).0);
    let ends = Vec::from_iter(steps.iter().map(|it| (local(it.source), local(it.target))));
    let mut successors = IndexVec::<Vertex, _>::filled(SmallVec::<[_; 4]>::new(), vertices.len());
    for &(source, target) in &ends {
        successors[source].push(target);
    }
    let found = graph_components(
        vertices.len(),
        |_| true,
        |it| successors[it].iter().copied(),
    );
    let mut numbers = IndexVec::<Vertex, _>::filled(0, vertices.len());
    for (number, members) in found.iter().enumerate() {
        members.iter().for_each(|&member| numbers[member] = number);
    }
    let mut inner = vec![Vec::new(); found.len()];
    for (&step, (source, target)) in steps.iter().zip(ends) {
        if numbers[source] == numbers[target] {
            inner[numbers[source]].push(step);
        }
    }
    inner.retain(|steps| !steps.is_empty());
    inner
}

/// A cycle from the start of a component's first step.
fn cycle_with_all_colours<'a>(component: &[&'a Step], budget: &Budget) -> Limited<Vec<&'a Step>> {
    let mut cycle = vec![component[0]];
    let mut seen = Interner::from_iter(&component[0].colours);
    for &step in component {
        if step.colours.iter().any(|colour| !seen.contains(colour)) {
            let known = cycle.len();
            cycle.extend(way(
                cycle[known - 1].target,
                step.source,
                component,
                budget,
            )?);
            cycle.push(step);
            seen.extend(cycle[known..].iter().flat_map(|step| &step.colours));
        }
    }
    let end = cycle[cycle.len() - 1].target;
    cycle.extend(way(end, component[0].source, component, budget)?);
    Ok(cycle)
}

/// A shortest way by some steps, which must have one. They are sorted by their sources.
fn way<'a>(
    from: Vertex,
    to: Vertex,
    steps: &[&'a Step],
    budget: &Budget,
) -> Limited<Vec<&'a Step>> {
    let mut arrivals = FxHashMap::from_iter([(from, None)]);
    let mut queue = VecDeque::from([from]);
    while !arrivals.contains_key(&to) {
        let vertex = queue.pop_front().expect("there is a way");
        budget.spend(1)?;
        let first = steps.partition_point(|step| step.source < vertex);
        for &step in steps[first..].iter().take_while(|it| it.source == vertex) {
            arrivals.entry(step.target).or_insert_with(|| {
                queue.push_back(step.target);
                Some(step)
            });
        }
    }
    let mut way = Vec::from_iter(std::iter::successors(arrivals[&to], |it| {
        arrivals[&it.source]
    }));
    way.reverse();
    Ok(way)
}
