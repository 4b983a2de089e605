//! Zielonka trees, built on demand, which turn a condition on the monitors that succeed
//! infinitely often into a parity condition (Casares, Colcombet and Fijalkow).
//!
//! A node is a set of monitors; its children are the largest subsets with the opposite verdict.
//! A step takes the priority of the deepest node above the leaf that holds all its successes, and
//! moves on to that node's next child. Children without the successes of the step are passed
//! over: the set that succeeds infinitely often lies in none of them, once the play has settled.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::Limited;
use crate::game::Priority;
use crate::index::{IndexVec, index_type};

index_type! { pub NodeId }

struct Node {
    /// The parent, and this node's place among its children.
    parent: Option<(NodeId, usize)>,
    /// In order.
    monitors: Vec<Variable>,
    /// The condition with every other monitor false.
    condition: Bdd,
    priority: Priority,
    children: Vec<NodeId>,
    /// The subsets with the opposite verdict that no child holds yet.
    unclaimed: Bdd,
}

pub struct Tree {
    nodes: IndexVec<NodeId, Node>,
    roots: FxHashMap<Bdd, NodeId>,
    /// An even bound on all priorities.
    top: u32,
    /// The children that one step may pass over, since a node can have exponentially many.
    most_skipped: usize,
}

impl Tree {
    pub fn new(monitors: usize, most_skipped: usize) -> Tree {
        // Each level has a monitor less, the root may be odd, and the least priority is not neutral.
        let levels = monitors as u32 + 1;
        Tree {
            nodes: IndexVec::default(),
            roots: FxHashMap::default(),
            top: (levels + 1).next_multiple_of(2),
            most_skipped,
        }
    }

    pub fn top(&self) -> Priority {
        Priority(self.top)
    }

    pub fn first_leaf(&mut self, diagrams: &mut Diagrams, condition: Bdd) -> Limited<NodeId> {
        let root = match self.roots.get(&condition) {
            Some(&root) => root,
            None => self.add(diagrams, None, diagrams.support(&[condition]), condition)?,
        };
        self.roots.insert(condition, root);
        self.descend(diagrams, root)
    }

    fn add(
        &mut self,
        diagrams: &mut Diagrams,
        parent: Option<(NodeId, usize)>,
        monitors: Vec<Variable>,
        condition: Bdd,
    ) -> Limited<NodeId> {
        let accepting = diagrams.holds(condition, |_| true);
        let priority = match parent {
            Some((parent, _)) => self.nodes[parent].priority.0 - 1,
            None if accepting => self.top - 1,
            None => self.top,
        };
        let unclaimed = condition.negated_if(accepting);
        Ok(self.nodes.push(Node {
            parent,
            monitors,
            condition,
            priority: Priority(priority),
            children: Vec::new(),
            unclaimed,
        }))
    }

    /// A node's child at a place that is at most one past those known.
    fn child(
        &mut self,
        diagrams: &mut Diagrams,
        id: NodeId,
        place: usize,
    ) -> Limited<Option<NodeId>> {
        let node = &self.nodes[id];
        if place < node.children.len() || node.unclaimed == Bdd::FALSE {
            return Ok(node.children.get(place).copied());
        }
        let (absent, subsets) = diagrams.maximal_model(node.unclaimed)?;
        let mut monitors = node.monitors.clone();
        monitors.retain(|monitor| !absent.contains(monitor));
        let condition = diagrams.cofactor(node.condition, subsets)?;
        let unclaimed = diagrams.minus(node.unclaimed, subsets)?;
        let child = self.add(diagrams, Some((id, place)), monitors, condition)?;
        self.nodes[id].unclaimed = unclaimed;
        self.nodes[id].children.push(child);
        Ok(Some(child))
    }

    fn descend(&mut self, diagrams: &mut Diagrams, mut node: NodeId) -> Limited<NodeId> {
        while let Some(child) = self.child(diagrams, node, 0)? {
            node = child;
        }
        Ok(node)
    }

    fn holds(&self, node: NodeId, successes: &[Variable]) -> bool {
        successes
            .iter()
            .all(|monitor| self.nodes[node].monitors.binary_search(monitor).is_ok())
    }

    /// The deepest node above the leaf that holds the successes, and the place of the child left.
    fn climb(&self, mut node: NodeId, successes: &[Variable]) -> (NodeId, Option<usize>) {
        let mut left = None;
        while !self.holds(node, successes)
            && let Some((parent, place)) = self.nodes[node].parent
        {
            node = parent;
            left = Some(place);
        }
        (node, left)
    }

    /// The priority of a step with these successes.
    pub fn priority(&self, leaf: NodeId, successes: &[Variable]) -> Priority {
        self.nodes[self.climb(leaf, successes).0].priority
    }

    /// The priority of a step with these successes, and the next leaf.
    pub fn step(
        &mut self,
        diagrams: &mut Diagrams,
        leaf: NodeId,
        successes: &[Variable],
    ) -> Limited<(Priority, NodeId)> {
        let (node, Some(left)) = self.climb(leaf, successes) else {
            return Ok((self.nodes[leaf].priority, leaf));
        };
        let priority = self.nodes[node].priority;
        let mut place = left + 1;
        while place != left && place <= left + self.most_skipped {
            match self.child(diagrams, node, place)? {
                Some(child) if self.holds(child, successes) => {
                    return Ok((priority, self.descend(diagrams, child)?));
                }
                Some(_) => place += 1,
                None => place = 0,
            }
        }
        if place == left {
            // No child holds the successes, so the leaf may as well stay.
            return Ok((priority, leaf));
        }
        let child = self
            .child(diagrams, node, place)?
            .unwrap_or(self.nodes[node].children[0]);
        Ok((priority, self.descend(diagrams, child)?))
    }
}
