//! The steps of a part of a system, and the images of sets of states under them.

use rustc_hash::FxHashSet;

use super::System;
use crate::bdd::{Function, Product, Var, cluster};
use crate::budget::Limited;
use crate::circuit::Node;

/// Ties and constraints are conjoined until they have this many nodes.
const CLUSTER_NODES: usize = 5000;

/// States by their distance from the first ones, and all of them together.
pub struct Rings {
    pub rings: Vec<Function>,
    pub all: Function,
}

pub struct Relation {
    /// The inputs, latches and cuts that take part, in ascending order.
    pub nodes: Vec<Node>,
    /// The variables of those, and of the latches' next values.
    vars: Vec<Var>,
    present: FxHashSet<Var>,
    next: FxHashSet<Var>,
    clusters: Vec<Function>,
    successors: Product,
    predecessors: Product,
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
            clusters.extend(cluster(parts, CLUSTER_NODES, &mut system.manager)?);
        }
        let latches = nodes
            .iter()
            .filter(|&&node| system.netlist.elements[node].is_latch());
        let present: FxHashSet<_> = latches.clone().map(|&latch| system.var(latch)).collect();
        let next: FxHashSet<_> = latches.map(|latch| system.layout.next[latch]).collect();
        let mut vars: Vec<_> = nodes
            .iter()
            .map(|&node| system.var(node))
            .chain(next.iter().copied())
            .collect();
        vars.sort_unstable();
        vars.dedup();
        let mut keeping = |kept: &FxHashSet<Var>| {
            let bound: Vec<_> = vars
                .iter()
                .copied()
                .filter(|var| !kept.contains(var))
                .collect();
            Product::new(clusters.clone(), &bound, &mut system.manager)
        };
        Ok(Relation {
            successors: keeping(&next),
            predecessors: keeping(&present),
            nodes,
            vars,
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
        let into = system.manager.compose(states, system.forward)?;
        let steps = system.manager.and(&into, steps)?;
        self.predecessors.apply(&steps, &mut system.manager)
    }

    /// All that some states lead to.
    pub fn rings(&self, first: Function, system: &mut System) -> Limited<Rings> {
        let mut rings = vec![first.clone()];
        let mut all = first;
        loop {
            let successors = self.successors(&rings[rings.len() - 1], system)?;
            let ring = system.manager.minus(&successors, &all)?;
            if ring.is_false() {
                return Ok(Rings { rings, all });
            }
            let more = system.manager.or(&all, &ring)?;
            // States that were reached before may come again, if that makes the diagram smaller.
            rings.push(system.manager.simplify(&ring, &!&all)?);
            all = more;
        }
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
        manager.pick(&step, &self.vars)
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
        let is_kept = |var: &Var| self.present.contains(var) || self.next.contains(var);
        let (kept, bound): (Vec<Var>, Vec<Var>) = self.vars.iter().copied().partition(is_kept);
        let pairs = Product::new(self.clusters.clone(), &bound, &mut system.manager);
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
