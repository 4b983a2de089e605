//! Fair cycles (Emerson and Lei; with pairs, Kesten, Pnueli and Raviv), and paths that end in one.
//!
//! Each state of a fair cycle has a successor and a predecessor on it. If the cycle has a step with
//! a trigger, that step leads to one with the response, and follows one. What fails either test is
//! dropped. One direction is often far cheaper than the other, so the two take turns by their work.

use super::constraints::Pair;
use crate::bdd::Function;
use crate::budget::Limited;
use crate::circuit::{Relation, System};

/// States, and steps among them, in which all fair cycles lie.
pub struct FairHull<'a> {
    relation: &'a Relation,
    pub states: Function,
    steps: Function,
    triggers: Vec<Function>,
    responses: Vec<Function>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Backward,
}

/// The tests in one direction: first that for dead ends, and then one for each pair.
struct Tests {
    direction: Direction,
    next: usize,
    /// How many in a row have dropped nothing.
    passed: usize,
    work: u64,
}

/// Steps, each with a value for every variable. Those from `loop_start` on repeat.
pub struct Path {
    pub steps: Vec<Function>,
    pub loop_start: usize,
}

impl<'a> FairHull<'a> {
    /// The hull within some states, unless it is empty. Every path in it can go on, and every step
    /// with a trigger can be followed by one with its response.
    pub fn new(
        relation: &'a Relation,
        states: Function,
        pairs: &[Pair],
        system: &mut System,
    ) -> Limited<Option<Self>> {
        let mut hull = FairHull {
            relation,
            states,
            steps: Function::always(),
            triggers: system.functions(&Vec::from_iter(pairs.iter().map(|pair| pair.trigger)))?,
            responses: system.functions(&Vec::from_iter(pairs.iter().map(|pair| pair.response)))?,
        };
        let mut both = [Direction::Forward, Direction::Backward].map(|direction| Tests {
            direction,
            next: 0,
            passed: 0,
            work: 0,
        });
        let count = 1 + pairs.len();
        while !hull.states.is_false() {
            let [forward, backward] = &mut both;
            if backward.passed == count {
                return Ok(Some(hull));
            }
            let tests = if forward.passed < count && forward.work <= backward.work {
                forward
            } else {
                backward
            };
            let before = system.manager.budget().spent();
            let has_dropped = match tests.next.checked_sub(1) {
                None => hull.drop_dead_ends(tests.direction, system)?,
                Some(pair) => hull.drop_unanswered(pair, tests.direction, system)?,
            };
            tests.work += 1 + system.manager.budget().spent() - before;
            tests.passed += 1;
            // Dead ends are cheap to find, and uncover one another.
            if !(has_dropped && tests.next == 0) {
                tests.next = (tests.next + 1) % count;
            }
            if has_dropped {
                both.iter_mut().for_each(|tests| tests.passed = 0);
            }
        }
        Ok(None)
    }

    /// The same hull under a relation that has the same steps in it, with more of their variables.
    pub fn under(self, relation: &'a Relation) -> Self {
        FairHull { relation, ..self }
    }

    /// The states that one of some steps joins to some states.
    fn beside(
        &self,
        states: &Function,
        steps: &Function,
        direction: Direction,
        system: &mut System,
    ) -> Limited<Function> {
        let steps = system.manager.and(steps, &self.steps)?;
        let others = match direction {
            Direction::Forward => {
                let steps = system.manager.and(&steps, states)?;
                self.relation.successors(&steps, system)?
            }
            Direction::Backward => self.relation.predecessors(states, &steps, system)?,
        };
        system.manager.and(&others, &self.states)
    }

    fn drop_dead_ends(&mut self, direction: Direction, system: &mut System) -> Limited<bool> {
        let alive = self.beside(&self.states, &Function::always(), direction, system)?;
        Ok(std::mem::replace(&mut self.states, alive) != self.states)
    }

    fn drop_unanswered(
        &mut self,
        pair: usize,
        direction: Direction,
        system: &mut System,
    ) -> Limited<bool> {
        let mut answered = self.beside(&self.states, &self.responses[pair], direction, system)?;
        let mut newest = answered.clone();
        while !newest.is_false() && answered != self.states {
            let others = self.beside(&newest, &Function::always(), direction, system)?;
            newest = system.manager.minus(&others, &answered)?;
            answered = system.manager.or(&answered, &newest)?;
        }
        if self.triggers[pair].is_true() {
            return Ok(std::mem::replace(&mut self.states, answered) != self.states);
        }
        let unanswered = system.manager.minus(&self.states, &answered)?;
        let doomed = system.manager.and(&unanswered, &self.triggers[pair])?;
        let steps = system.manager.minus(&self.steps, &doomed)?;
        Ok(std::mem::replace(&mut self.steps, steps) != self.steps)
    }

    /// A path from one of its states that ends in a fair cycle.
    ///
    /// It takes each response that is in reach, and tries to close the loop. If there is no way
    /// back it has gone down to a lower component, and starts over there.
    pub fn fair_path(&self, state: Function, system: &mut System) -> Limited<Path> {
        let mut path = Path {
            steps: Vec::new(),
            loop_start: 0,
        };
        let mut end = state;
        loop {
            path.loop_start = path.steps.len();
            let start = end.clone();
            for response in &self.responses {
                let mut is_met = false;
                for step in &path.steps[path.loop_start..] {
                    is_met |= system.manager.meets(step, response)?;
                }
                if !is_met {
                    self.walk(&mut end, response, &self.states, &mut path.steps, system)?;
                }
            }
            let has_moved = path.steps.len() > path.loop_start;
            let any = Function::always();
            if (has_moved && end == start)
                || self.walk(&mut end, &any, &start, &mut path.steps, system)?
            {
                return Ok(path);
            }
            self.walk(&mut end, &any, &self.states, &mut path.steps, system)?;
        }
    }

    /// Moves the end of a path on by a shortest way whose last step is one of some, into some
    /// states. False if there is none.
    fn walk(
        &self,
        end: &mut Function,
        last: &Function,
        into: &Function,
        steps: &mut Vec<Function>,
        system: &mut System,
    ) -> Limited<bool> {
        let mut rings = Vec::new();
        let mut ring = end.clone();
        let mut unseen = system.manager.minus(&self.states, end)?;
        while !ring.is_false() {
            let leaving = system.manager.and(&ring, &self.steps)?;
            let final_steps = system.manager.and(&leaving, last)?;
            let arrivals = self.relation.successors(&final_steps, system)?;
            let arrivals = system.manager.and(&arrivals, into)?;
            if !arrivals.is_false() {
                rings.push(final_steps);
                *end = self.relation.pick(&arrivals, system)?;
                steps.extend(retrace(self.relation, &rings, end.clone(), system)?.1);
                return Ok(true);
            }
            let successors = self.relation.successors(&leaving, system)?;
            rings.push(leaving);
            ring = system.manager.and(&successors, &unseen)?;
            unseen = system.manager.minus(&unseen, &ring)?;
        }
        Ok(false)
    }
}

/// The steps from some states as one diagram that serves a hull, unless that takes more than so much work.
pub fn flattened(
    relation: &Relation,
    states: &Function,
    pairs: &[Pair],
    fuel: u64,
    system: &mut System,
) -> Limited<Option<Relation>> {
    if states.is_false() {
        return Ok(None);
    }
    let wires = pairs.iter().flat_map(|pair| [pair.trigger, pair.response]);
    let observed = system.functions(&Vec::from_iter(wires))?;
    relation.flattened(states, &observed, fuel, system)
}

/// One step from each of some sets, in order, such that they lead to a state; and the state that they start in.
pub fn retrace(
    relation: &Relation,
    sets: &[Function],
    mut state: Function,
    system: &mut System,
) -> Limited<(Function, Vec<Function>)> {
    let mut steps = Vec::new();
    for set in sets.iter().rev() {
        let step = relation.step_into(&state, set, system)?;
        state = relation.pick(&step, system)?;
        steps.push(step);
    }
    steps.reverse();
    Ok((state, steps))
}
