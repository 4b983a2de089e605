//! Symbolic search for a lasso: a run that meets a target under some premises, and ends in a fair cycle.
//!
//! Only the cone of influence of the wires in question takes part. Targets with a common cone share its
//! reachable states, and each is followed only from the steps that start it.
//!
//! A counter makes the search for those states take as many rounds as it has values. So if the search goes
//! on for long, a target is first tried from a superset of them, as in k-induction (Sheeran, Singh and
//! Stålmarck). If no run from there meets it, none from a reachable state does.

use super::constraints::{Constraints, Pair, Target};
use super::fair_cycle::{FairHull, Path, flattened, retrace};
use crate::bdd::Function;
use crate::budget::{Limited, Metered};
use crate::circuit::{Node, Relation, Rings, System, Wire};
use crate::circuit::{dies_out, reachable};
use crate::tuning::Tuning;

/// The steps that an induction looks back. That covers the windows which are read from the past.
const INDUCTION_DEPTH: usize = 4;
/// Runs are followed step by step for this many times the steps of all timers, to see if they die out.
const TIMER_ROUNDS: u64 = 3;

/// What the runs of a cone can do under the premises, before a target starts.
pub struct Stem {
    premises: Constraints,
    /// The steps under the premises.
    lasting: Relation,
    /// Those that also meet what the targets ask before their start.
    until_start: Relation,
    reached: Function,
    /// Those by their distance, unless they lie deep.
    rings: Option<Rings>,
    /// While the search for those is unfinished, a superset of what it will find.
    superset: Option<Function>,
    /// What it took to find those.
    work: u64,
    tuning: Tuning,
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
        let rings = until_start.rings_up_to(initial.clone(), depth, system)?;
        let is_unfinished = target.wait.is_none() && rings.rings.len() > depth;
        let work = system.manager.budget().spent() - before;
        let mut stem = Stem {
            premises,
            lasting,
            until_start,
            reached: rings.all.clone(),
            rings: (!is_unfinished).then_some(rings),
            superset: None,
            work,
            tuning: *tuning,
        };
        if is_unfinished {
            stem.superset = Some(stem.inductive_superset(&initial, system)?);
        } else if target.wait.is_none() {
            stem.confine(target, system)?;
        }
        Ok(stem)
    }

    /// The states of a run's first few steps, and all that can be entered by so many steps from any state.
    fn inductive_superset(&self, initial: &Function, system: &mut System) -> Limited<Function> {
        let found = system.within_fuel(self.work, |system| {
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
            self.lasting = self.lasting.simplified(&self.reached, system)?;
        }
        Ok(())
    }

    /// A run that meets a target.
    pub fn find_path(&mut self, target: &Target, system: &mut System) -> Limited<Option<Path>> {
        if let Some(superset) = &self.superset {
            let is_met = system.within_fuel(self.work, |system| {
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
        self.reached = reachable(
            self.reached.clone(),
            &self.until_start,
            &self.tuning,
            system,
        )?;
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
        let mut started = relation.successors(&starts, system)?;
        if self.runs_out(target, &started, &relation, system)? {
            started = Function::never();
        }
        let following = relation.rings(started, system)?;
        let pairs = [&target.constraints.pairs[..], &self.premises.pairs].concat();
        Ok(Sequel {
            flat: flattened(&relation, &following.all, &pairs, self.work, system)?,
            relation,
            start,
            following,
            pairs,
        })
    }

    /// Whether timers end all runs from the states after a target's start.
    fn runs_out(
        &self,
        target: &Target,
        started: &Function,
        relation: &Relation,
        system: &mut System,
    ) -> Limited<bool> {
        let timer_steps = target.constraints.timer_steps + self.premises.timer_steps;
        if timer_steps == 0 || started.is_false() {
            return Ok(false);
        }
        let stays_in_reached =
            self.superset.is_none() && target.wait.is_none() && target.before_start.is_empty();
        let within = stays_in_reached.then_some(&self.reached);
        dies_out(
            started,
            TIMER_ROUNDS * timer_steps,
            within,
            relation,
            &self.tuning,
            system,
        )
    }

    fn path_from_reached(&self, target: &Target, system: &mut System) -> Limited<Option<Path>> {
        let sequel = self.sequel(target, &self.reached, system)?;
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
        let starts = system.manager.and(start, &self.reached)?;
        let stem_end = relation.predecessors(&after_start, &starts, system)?;
        let rings = match &self.rings {
            Some(rings) => rings,
            None => {
                let initial = system.at_rest(&self.lasting.nodes)?;
                &self.until_start.rings(initial, system)?
            }
        };
        let (stem_end, _) = first_meeting(rings, &stem_end, &self.lasting, system)?;
        let starts = system.manager.and(start, &stem_end)?;
        let first = relation.step_into(&after_start, &starts, system)?;
        let (_, mut steps) = way_to(stem_end, rings, &self.until_start, system)?;
        steps.push(first);
        steps.extend(middle);
        let end = hull.under(relation).fair_path(entry, system)?;
        let loop_start = steps.len() + end.loop_start;
        steps.extend(end.steps);
        Ok(Some(Path { steps, loop_start }))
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
    state: Function,
    rings: &Rings,
    relation: &Relation,
    system: &mut System,
) -> Limited<(Function, Vec<Function>)> {
    let (_, distance) = first_meeting(rings, &state, relation, system)?;
    retrace(relation, &rings.rings[..distance], state, system)
}
