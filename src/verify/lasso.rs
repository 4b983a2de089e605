//! Symbolic search for a lasso: a run that meets a target under some premises, and ends in a fair cycle.
//!
//! Only the cone of influence of the wires in question takes part. Targets with a common cone share its
//! reachable states, and each is followed only from the steps that start it.
//!
//! A counter makes the search for those states take as many rounds as it has values. So if the search goes
//! on for long, a target is first tried from a superset of them, as in k-induction (Sheeran, Singh and
//! Stålmarck). If no run from there meets it, none from a reachable state does.

use super::constraints::{Constraints, Pair, Target};
use super::fair_cycle::{FairHull, Path, retrace};
use crate::bdd::Function;
use crate::budget::{Limited, Metered};
use crate::circuit::{Node, Relation, Rings, System, Wire};
use crate::tuning::Tuning;

/// The steps that an induction looks back. That covers the windows which are read from the past.
const INDUCTION_DEPTH: usize = 4;
/// An induction may take this many times the work of the search before it.
const INDUCTION_SHARE: u64 = 4;

/// What the runs of a cone can do under the premises, before a target starts.
pub struct Stem {
    premises: Constraints,
    /// The steps under the premises.
    lasting: Relation,
    /// Those that also meet what the targets ask before their start.
    until_start: Relation,
    reached: Rings,
    /// While the search for those is unfinished, a superset of what it will find.
    superset: Option<Function>,
    /// What it took to find those.
    work: u64,
}

/// The steps that start a target, the states after them, and the fair cycles among those.
struct Sequel {
    relation: Relation,
    /// The relation as one diagram on these states, if that was cheap.
    flat: Option<Relation>,
    start: Function,
    following: Rings,
    pairs: Vec<Pair>,
}

impl Sequel {
    fn fair_hull(&self, system: &mut System) -> Limited<Option<FairHull<'_>>> {
        let cyclic = self.flat.as_ref().unwrap_or(&self.relation);
        FairHull::new(cyclic, self.following.all.clone(), &self.pairs, system)
    }
}

impl Stem {
    /// It serves the targets that start like this one, and whose cones lie within the given one.
    pub fn new(
        premises: Constraints,
        target: &Target,
        cone: &[Node],
        tuning: &Tuning,
        system: &mut System,
    ) -> Limited<Stem> {
        let nodes = system
            .netlist
            .cone(premises.wires().chain(cone.iter().copied().map(Wire::of)));
        let constraints = system.functions(&premises.invariants)?;
        let lasting = Relation::new(nodes, constraints, system)?;
        let before_start = system.functions(&target.before_start)?;
        let until_start = lasting.with(&[], before_start, system)?;

        let initial = system.at_rest(&lasting.nodes)?;
        let before = system.manager.budget().spent();
        let depth = target.wait.unwrap_or(tuning.steps_before_induction);
        let reached = until_start.rings_up_to(initial.clone(), depth, system)?;
        let work = system.manager.budget().spent() - before;
        let mut stem = Stem {
            premises,
            lasting,
            until_start,
            reached,
            superset: None,
            work,
        };
        if target.wait.is_none() && stem.reached.rings.len() > depth {
            stem.superset = Some(stem.inductive_superset(&initial, system)?);
        } else if target.wait.is_none() {
            stem.confine(target, system)?;
        }
        Ok(stem)
    }

    /// The states of a run's first few steps, and all that can be entered by so many steps from any state.
    fn inductive_superset(&self, initial: &Function, system: &mut System) -> Limited<Function> {
        let found = system.within_fuel(INDUCTION_SHARE * self.work, |system| {
            let mut states = Function::always();
            for _ in 0..INDUCTION_DEPTH {
                let successors = self.until_start.successors(&states, system)?;
                states = system.manager.or(initial, &successors)?;
            }
            Ok(states)
        })?;
        Ok(found.unwrap_or_else(Function::always))
    }

    /// Makes the relation cheaper by ignoring the states that have not been reached. A run can leave
    /// those later if the target constrains the steps before its start.
    fn confine(&mut self, target: &Target, system: &mut System) -> Limited<()> {
        if target.before_start.is_empty() {
            self.lasting = self.lasting.simplified(&self.reached.all, system)?;
        }
        Ok(())
    }

    /// A run that meets a target.
    pub fn find_path(&mut self, target: &Target, system: &mut System) -> Limited<Option<Path>> {
        if let Some(superset) = &self.superset {
            let is_met = system.within_fuel(INDUCTION_SHARE * self.work, |system| {
                let sequel = self.sequel(target, superset, system)?;
                Ok(sequel.fair_hull(system)?.is_some())
            })?;
            if is_met == Some(false) {
                return Ok(None);
            }
            self.finish_search(target, system)?;
        }
        self.path_from_reached(target, system)
    }

    fn finish_search(&mut self, target: &Target, system: &mut System) -> Limited<()> {
        let before = system.manager.budget().spent();
        self.until_start
            .add_rings(&mut self.reached, usize::MAX, system)?;
        self.work += system.manager.budget().spent() - before;
        self.superset = None;
        self.confine(target, system)
    }

    fn sequel(&self, target: &Target, from: &Function, system: &mut System) -> Limited<Sequel> {
        let cone = system.netlist.cone(target.constraints.wires());
        let constraints = system.functions(&target.constraints.invariants)?;
        let relation = self.lasting.with(&cone, constraints, system)?;
        let nothing_promised = system.at_rest(&self.lasting.lacks(&cone))?;
        let start = system.function(target.start)?;
        let start = system.manager.and(&start, &nothing_promised)?;
        let starts = system.manager.and(&start, from)?;
        let started = relation.successors(&starts, system)?;
        let following = relation.rings(started, system)?;
        let pairs = [&target.constraints.pairs[..], &self.premises.pairs].concat();
        Ok(Sequel {
            flat: self.flattened(&relation, &following.all, &pairs, system)?,
            relation,
            start,
            following,
            pairs,
        })
    }

    fn path_from_reached(&self, target: &Target, system: &mut System) -> Limited<Option<Path>> {
        let sequel = self.sequel(target, &self.reached.all, system)?;
        let Some(hull) = sequel.fair_hull(system)? else {
            return Ok(None);
        };
        let Sequel {
            relation,
            start,
            following,
            ..
        } = &sequel;
        let (entry, _) = first_meeting(following, &hull.states, relation, system)?;
        let (after_start, middle) = way_to(entry.clone(), following, relation, system)?;
        let starts = system.manager.and(start, &self.reached.all)?;
        let stem_end = relation.predecessors(&after_start, &starts, system)?;
        let (stem_end, _) = first_meeting(&self.reached, &stem_end, &self.lasting, system)?;
        let starts = system.manager.and(start, &stem_end)?;
        let first = relation.step_into(&after_start, &starts, system)?;
        let (_, mut steps) = way_to(stem_end, &self.reached, &self.until_start, system)?;
        steps.push(first);
        steps.extend(middle);
        let end = hull.under(relation).fair_path(entry, system)?;
        let loop_start = steps.len() + end.loop_start;
        steps.extend(end.steps);
        Ok(Some(Path { steps, loop_start }))
    }

    /// The steps from some states as one diagram, unless that takes longer than finding the stem did.
    fn flattened(
        &self,
        relation: &Relation,
        states: &Function,
        pairs: &[Pair],
        system: &mut System,
    ) -> Limited<Option<Relation>> {
        if states.is_false() {
            return Ok(None);
        }
        let wires = pairs.iter().flat_map(|pair| [pair.trigger, pair.response]);
        let observed = system.functions(&Vec::from_iter(wires))?;
        relation.flattened(states, &observed, self.work, system)
    }
}

/// One of some states that is in as early a ring as can be, and the place of that ring.
fn first_meeting(
    rings: &Rings,
    states: &Function,
    relation: &Relation,
    system: &mut System,
) -> Limited<(Function, usize)> {
    for (place, ring) in rings.rings.iter().enumerate() {
        let both = system.manager.and(ring, states)?;
        if !both.is_false() {
            return Ok((relation.pick(&both, system)?, place));
        }
    }
    unreachable!("the states were found in the rings")
}

/// A state of the first ring, and steps that lead from there to a state.
fn way_to(
    mut state: Function,
    rings: &Rings,
    relation: &Relation,
    system: &mut System,
) -> Limited<(Function, Vec<Function>)> {
    let mut steps = Vec::new();
    // A ring may hold states of earlier ones, so the distance is found anew at each step.
    while let (_, place @ 1..) = first_meeting(rings, &state, relation, system)? {
        let (before, step) = retrace(relation, &rings.rings[place - 1..place], state, system)?;
        steps.extend(step);
        state = before;
    }
    steps.reverse();
    Ok((state, steps))
}
