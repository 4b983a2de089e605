//! The steps of a part of a system, and the images of sets of states under them.

use rustc_hash::FxHashSet;

use super::transitions::System;
use crate::bdd::{Bit, Function, Manager, RelationalProduct, cluster};
use crate::budget::{Limited, Metered};
use crate::circuit::aig::Node;

/// States by their distance from the first ones, and all of them together.
pub struct Rings {
    pub rings: Vec<Function>,
    pub all: Function,
}

pub struct Relation {
    /// The inputs, latches and cuts that take part, in ascending order.
    pub nodes: Vec<Node>,
    /// The variables of those, and of the latches' next values.
    bits: Vec<Bit>,
    present: FxHashSet<Bit>,
    next: FxHashSet<Bit>,
    clusters: Vec<Function>,
    successors: RelationalProduct,
    predecessors: Preimage,
}

/// The steps of a relation, as far as the latches and some inputs and cuts go.
pub struct Preimage(RelationalProduct);

impl Preimage {
    /// Those of some steps that lead into some states.
    pub fn of(
        &self,
        states: &Function,
        steps: &Function,
        system: &mut System,
    ) -> Limited<Function> {
        let into = system.manager.compose(states, system.forward)?;
        let steps = system.manager.and(&into, steps)?;
        self.0.apply(&steps, &mut system.manager)
    }
}

impl Relation {
    /// The steps of a cone that meet some constraints.
    pub fn new(
        nodes: Vec<Node>,
        constraints: Vec<Function>,
        system: &mut System,
    ) -> Limited<Relation> {
        Relation::from_parts(Vec::new(), &nodes.clone(), nodes, constraints, system)
    }

    /// The same, where some cuts take any value.
    pub fn with_free_cuts(
        nodes: Vec<Node>,
        cuts: &[Node],
        constraints: Vec<Function>,
        system: &mut System,
    ) -> Limited<Relation> {
        let cuts = FxHashSet::from_iter(cuts);
        let mut tied = nodes.clone();
        tied.retain(|node| !cuts.contains(node));
        Relation::from_parts(Vec::new(), &tied, nodes, constraints, system)
    }

    /// This relation on a larger cone, with more constraints.
    pub fn with(
        &self,
        cone: &[Node],
        constraints: Vec<Function>,
        system: &mut System,
    ) -> Limited<Relation> {
        let added = self.lacks(cone);
        let mut nodes = [&self.nodes[..], &added].concat();
        nodes.sort_unstable();
        Relation::from_parts(self.clusters.clone(), &added, nodes, constraints, system)
    }

    /// A relation with the same steps from some states, and whatever keeps it small from the others.
    pub fn simplified(&self, states: &Function, system: &mut System) -> Limited<Relation> {
        let clusters = self
            .clusters
            .iter()
            .map(|cluster| system.manager.simplify(cluster, states));
        let clusters = clusters.collect::<Limited<_>>()?;
        Relation::from_parts(Vec::new(), &[], self.nodes.clone(), clusters, system)
    }

    /// The steps from some states as one diagram, unless that takes more than so much work. It keeps
    /// the latches, and what the `observed` functions read. Its images are far cheaper, above all backwards.
    pub fn flattened(
        &self,
        states: &Function,
        observed: &[Function],
        fuel: u64,
        system: &mut System,
    ) -> Limited<Option<Relation>> {
        let steps =
            system.within_fuel(fuel, |system| self.between_states(states, observed, system))?;
        steps
            .map(|steps| {
                Relation::from_parts(vec![steps], &[], self.nodes.clone(), Vec::new(), system)
            })
            .transpose()
    }

    /// The steps from some states, over the latches, their next values, and what the `observed` functions read.
    pub(super) fn between_states(
        &self,
        states: &Function,
        observed: &[Function],
        system: &mut System,
    ) -> Limited<Function> {
        let manager = &mut system.manager;
        let mut kept: FxHashSet<Bit> = observed.iter().flat_map(|f| manager.support(f)).collect();
        kept.extend(self.present.union(&self.next));
        keeping(&self.clusters, &self.bits, &kept, manager).apply(states, manager)
    }

    /// Those of some nodes that take no part.
    pub fn lacks(&self, nodes: &[Node]) -> Vec<Node> {
        let is_missing = |node: &&Node| self.nodes.binary_search(node).is_err();
        nodes.iter().filter(is_missing).copied().collect()
    }

    fn from_parts(
        mut clusters: Vec<Function>,
        untied: &[Node],
        nodes: Vec<Node>,
        constraints: Vec<Function>,
        system: &mut System,
    ) -> Limited<Relation> {
        for parts in [constraints, system.ties(untied)?] {
            clusters.extend(cluster(parts, system.cluster_nodes, &mut system.manager)?);
        }
        let latches = nodes
            .iter()
            .filter(|&&node| system.netlist.elements[node].is_latch());
        let present: FxHashSet<_> = latches.clone().map(|&latch| system.bit(latch)).collect();
        let next: FxHashSet<_> = latches.map(|latch| system.layout.next[latch]).collect();
        let mut bits: Vec<_> = nodes
            .iter()
            .map(|&node| system.bit(node))
            .chain(next.iter().copied())
            .collect();
        bits.sort_unstable();
        bits.dedup();
        Ok(Relation {
            successors: keeping(&clusters, &bits, &next, &mut system.manager),
            predecessors: Preimage(keeping(&clusters, &bits, &present, &mut system.manager)),
            nodes,
            bits,
            present,
            next,
            clusters,
        })
    }

    /// The states that some steps lead to. A set of states stands for all the steps from there.
    pub fn successors(&self, steps: &Function, system: &mut System) -> Limited<Function> {
        let next = self.successors.apply(steps, &mut system.manager)?;
        system.manager.compose(&next, system.back)
    }

    /// The states with one of some steps into some states.
    pub fn predecessors(
        &self,
        states: &Function,
        steps: &Function,
        system: &mut System,
    ) -> Limited<Function> {
        self.predecessors.of(states, steps, system)
    }

    /// The preimage that keeps the values of some inputs and cuts.
    pub fn preimage(&self, kept: &[Node], system: &mut System) -> Preimage {
        let mut bits = self.present.clone();
        bits.extend(kept.iter().map(|&node| system.bit(node)));
        Preimage(keeping(
            &self.clusters,
            &self.bits,
            &bits,
            &mut system.manager,
        ))
    }

    /// Some states, and all `within` a set that lead to them there.
    pub fn leading_to(
        &self,
        mut states: Function,
        within: &Function,
        system: &mut System,
    ) -> Limited<Function> {
        let mut newest = states.clone();
        while !newest.is_false() && states != *within {
            let earlier = self.predecessors(&newest, within, system)?;
            newest = system.manager.minus(&earlier, &states)?;
            states = system.manager.or(&states, &newest)?;
        }
        Ok(states)
    }

    /// The variables of a step.
    pub fn bits(&self) -> &[Bit] {
        &self.bits
    }

    /// All that some states lead to.
    pub fn rings(&self, first: Function, system: &mut System) -> Limited<Rings> {
        self.rings_up_to(first, usize::MAX, system)
    }

    /// All that some states lead to in at most so many steps.
    pub fn rings_up_to(
        &self,
        first: Function,
        steps: usize,
        system: &mut System,
    ) -> Limited<Rings> {
        let mut rings = vec![first.clone()];
        let mut all = first;
        while rings.len() <= steps
            && let Some(ring) = self.next_ring(&rings[rings.len() - 1], &mut all, system)?
        {
            rings.push(ring);
        }
        Ok(Rings { rings, all })
    }

    /// All that some states lead to, without the rings. A counter has as many of those as it has values.
    pub fn reachable(&self, first: Function, system: &mut System) -> Limited<Function> {
        let mut all = first;
        self.add_reachable(&mut all, usize::MAX, system)?;
        Ok(all)
    }

    /// Adds what some states lead to in at most so many steps. True if nothing more is left to add.
    pub fn add_reachable(
        &self,
        all: &mut Function,
        steps: usize,
        system: &mut System,
    ) -> Limited<bool> {
        let mut newest = all.clone();
        for _ in 0..steps {
            match self.next_ring(&newest, all, system)? {
                Some(ring) => newest = ring,
                None => return Ok(true),
            }
        }
        Ok(false)
    }

    /// Adds the successors of a ring to `all`, and gives those that are new, if any are.
    fn next_ring(
        &self,
        ring: &Function,
        all: &mut Function,
        system: &mut System,
    ) -> Limited<Option<Function>> {
        let successors = self.successors(ring, system)?;
        let fresh = system.manager.minus(&successors, all)?;
        if fresh.is_false() {
            return Ok(None);
        }
        let more = system.manager.or(all, &fresh)?;
        // States that were reached before may come again, if that makes the diagram smaller.
        let ring = system.manager.simplify(&fresh, &!&*all)?;
        *all = more;
        Ok(Some(ring))
    }

    /// One of some steps that leads into a state, as a value for every variable; or into any, for `true`.
    pub fn step_into(
        &self,
        state: &Function,
        steps: &Function,
        system: &mut System,
    ) -> Limited<Function> {
        let into = system.manager.compose(state, system.forward)?;
        let manager = &mut system.manager;
        let mut step = manager.and(&into, steps)?;
        for cluster in &self.clusters {
            step = manager.and(&step, cluster)?;
        }
        manager.pick(&step, &self.bits)
    }

    /// All steps from some states, whatever the constraints.
    pub fn steps_from(&self, states: &Function, system: &mut System) -> Limited<Function> {
        let mut cuts = self.nodes.clone();
        cuts.retain(|&node| !system.netlist.elements[node].is_latch());
        let mut steps = states.clone();
        for tie in system.ties(&cuts)? {
            steps = system.manager.and(&steps, &tie)?;
        }
        Ok(steps)
    }

    /// One of some states.
    pub fn pick(&self, states: &Function, system: &mut System) -> Limited<Function> {
        system
            .manager
            .pick(states, &Vec::from_iter(self.present.iter().copied()))
    }

    /// Whether more than so many pairs of a reachable state and a successor exist.
    pub fn has_more_edges_than(&self, most: usize, system: &mut System) -> Limited<bool> {
        let kept = &self.present | &self.next;
        let pairs = keeping(&self.clusters, &self.bits, &kept, &mut system.manager);
        let mut all = system.at_rest(&self.nodes)?;
        let mut ring = all.clone();
        let mut count = 0.0;
        while !ring.is_false() {
            let edges = pairs.apply(&ring, &mut system.manager)?;
            count += system.manager.models(&edges, kept.len());
            if count > most as f64 {
                return Ok(true);
            }
            let successors = self.successors(&ring, system)?;
            ring = system.manager.minus(&successors, &all)?;
            all = system.manager.or(&all, &ring)?;
        }
        Ok(false)
    }
}

/// The product of some clusters that quantifies all variables but some.
fn keeping(
    clusters: &[Function],
    bits: &[Bit],
    kept: &FxHashSet<Bit>,
    manager: &mut Manager,
) -> RelationalProduct {
    let bound = bits.iter().copied().filter(|bit| !kept.contains(bit));
    RelationalProduct::new(clusters.to_vec(), &Vec::from_iter(bound), manager)
}
