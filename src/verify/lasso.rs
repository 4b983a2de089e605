//! Symbolic search for a lasso: a run that meets a target under some premises, and ends in a fair cycle.
//!
//! Only the cone of influence of the wires in question takes part. Targets with a common cone share its
//! reachable states, and each is followed only from the steps that start it.

use super::constraints::{Constraints, Pair, Target};
use super::fair_cycle::{FairHull, Path, retrace};
use crate::bdd::Function;
use crate::budget::Limited;
use crate::circuit::{Node, Relation, Rings, System, Wire};

/// What the runs of a cone can do under the premises, before a target starts.
pub struct Stem {
    premises: Constraints,
    /// The steps under the premises.
    lasting: Relation,
    /// Those that also meet what the targets ask before their start.
    until_start: Relation,
    reached: Rings,
    /// What it took to find those.
    work: u64,
}

impl Stem {
    /// It serves the targets that start like this one, and whose cones lie within the given one.
    pub fn new(
        premises: Constraints,
        target: &Target,
        cone: &[Node],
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
        let reached =
            until_start.rings_up_to(initial, target.wait.unwrap_or(usize::MAX), system)?;
        let work = system.manager.budget().spent() - before;
        // If the stem is constrained or short, a run can later leave the states that it has reached.
        let is_closed = target.before_start.is_empty() && target.wait.is_none();
        let lasting = if is_closed {
            lasting.simplified(&reached.all, system)?
        } else {
            lasting
        };

        Ok(Stem {
            premises,
            lasting,
            until_start,
            reached,
            work,
        })
    }

    pub fn find_path(&self, target: &Target, system: &mut System) -> Limited<Option<Path>> {
        let cone = system.netlist.cone(target.constraints.wires());
        let constraints = system.functions(&target.constraints.invariants)?;
        let relation = self.lasting.with(&cone, constraints, system)?;
        let nothing_promised = system.at_rest(&self.lasting.lacks(&cone))?;
        let start = system.function(target.start)?;
        let start = system.manager.and(&start, &nothing_promised)?;
        let starts = system.manager.and(&start, &self.reached.all)?;
        let started = relation.successors(&starts, system)?;
        let following = relation.rings(started, system)?;
        let pairs = [&target.constraints.pairs[..], &self.premises.pairs].concat();

        let flat = self.flattened(&relation, &following.all, &pairs, system)?;
        let cyclic = flat.as_ref().unwrap_or(&relation);
        let Some(hull) = FairHull::new(cyclic, following.all.clone(), &pairs, system)? else {
            return Ok(None);
        };

        let (entry, _) = first_meeting(&following, &hull.states, &relation, system)?;
        let (after_start, middle) = way_to(entry.clone(), &following, &relation, system)?;
        let stem_end = relation.predecessors(&after_start, &starts, system)?;
        let (stem_end, _) = first_meeting(&self.reached, &stem_end, &self.lasting, system)?;
        let starts = system.manager.and(&start, &stem_end)?;
        let first = relation.step_into(&after_start, &starts, system)?;
        let (_, mut steps) = way_to(stem_end, &self.reached, &self.until_start, system)?;
        steps.push(first);
        steps.extend(middle);
        let end = hull.under(&relation).fair_path(entry, system)?;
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
