//! The variables of a netlist, and the functions of its wires.

use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::netlist::{Element, Netlist};
use crate::bdd::{Bit, Function, Manager, Substitution, Upkeep};
use crate::budget::{Budget, Limited, Metered};
use crate::circuit::aig::{Node, Wire};
use crate::tuning::Tuning;

pub struct System {
    pub netlist: Netlist,
    pub manager: Manager,
    pub(super) layout: Layout,
    pub(super) cluster_nodes: usize,
    pub(super) upkeep: Upkeep,
    /// From latches to their next values, and back.
    pub(super) forward: Substitution,
    pub(super) back: Substitution,
    /// For each latch and cut that has been needed, the steps in which it has the right value.
    ties: FxHashMap<Node, Function>,
}

impl Metered for System {
    fn budget_mut(&mut self) -> &mut Budget {
        self.manager.budget_mut()
    }
}

impl System {
    /// The other arguments suggest an order: `anchors` in theirs, and a node behind what its hint reads.
    pub fn new(
        netlist: Netlist,
        anchors: &[Wire],
        order_hints: &FxHashMap<Node, Wire>,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Limited<System> {
        let layout = Layout::new(&netlist, anchors, order_hints, tuning);
        budget.spend(netlist.elements.len() as u64)?;
        let mut manager = Manager::new(&layout.groups, tuning.upkeep(), budget);
        let mut forward = Vec::new();
        let mut back = Vec::new();
        for (latch, &element) in netlist.elements.entries() {
            if let Element::Latch(driver) = element {
                let now = layout.bits[&latch];
                let next = layout.next[&latch];
                let is_negated_copy =
                    driver.is_negated() && layout.bits.get(&driver.node()) == Some(&next);
                forward.push((now, manager.literal(next)?.negated_if(is_negated_copy)));
                back.push((next, manager.literal(now)?.negated_if(is_negated_copy)));
            }
        }
        Ok(System {
            forward: manager.substitution(forward)?,
            back: manager.substitution(back)?,
            netlist,
            manager,
            layout,
            cluster_nodes: tuning.circuit_cluster_nodes,
            upkeep: tuning.upkeep(),
            ties: FxHashMap::default(),
        })
    }

    /// The variable of an input, a latch or a cut.
    pub fn bit(&self, node: Node) -> Bit {
        self.layout.bits[&node]
    }

    /// The steps in which a wire is true.
    pub fn function(&mut self, wire: Wire) -> Limited<Function> {
        Ok(self.functions(&[wire])?.remove(0))
    }

    /// The same for several wires. The function of a gate is let go once its last reader has it.
    pub fn functions(&mut self, wires: &[Wire]) -> Limited<Vec<Function>> {
        let mut readers = FxHashMap::<Node, usize>::default();
        let mut pending = wires.to_vec();
        let mut order = Vec::new();
        while let Some(node) = pending.pop().map(Wire::node) {
            let count = readers.entry(node).or_default();
            *count += 1;
            if *count == 1 {
                order.push(node);
                if let Element::And(a, b) = self.netlist.elements[node] {
                    pending.extend([a, b]);
                }
            }
        }
        // A gate comes after its operands.
        order.sort_unstable();
        let mut known = FxHashMap::<Node, Function>::default();
        let mut take = |wire: Wire, known: &mut FxHashMap<Node, Function>| {
            let function = known[&wire.node()].negated_if(wire.is_negated());
            let count = readers.entry(wire.node()).or_default();
            *count -= 1;
            if *count == 0 {
                known.remove(&wire.node());
            }
            function
        };
        for node in order {
            let function = match self.netlist.elements[node] {
                Element::False => Function::never(),
                Element::And(a, b) => self
                    .manager
                    .and(&take(a, &mut known), &take(b, &mut known))?,
                _ => self.manager.literal(self.bit(node))?,
            };
            known.insert(node, function);
        }
        Ok(wires.iter().map(|&wire| take(wire, &mut known)).collect())
    }

    /// The steps in which the latches and cuts among some nodes have the values that their drivers give them.
    pub(super) fn ties(&mut self, nodes: &[Node]) -> Limited<Vec<Function>> {
        let mut missing = Vec::new();
        let mut drivers = Vec::new();
        for &node in nodes.iter().filter(|node| !self.ties.contains_key(node)) {
            let (bit, driver) = match self.netlist.elements[node] {
                Element::Latch(driver) => (self.layout.next[&node], driver),
                Element::Cut(driver) => (self.bit(node), driver),
                _ => continue,
            };
            // A copy needs no tie.
            if self.layout.bits.get(&driver.node()) != Some(&bit) {
                missing.push((node, bit));
                drivers.push(driver);
            }
        }
        for ((node, bit), function) in missing.into_iter().zip(self.functions(&drivers)?) {
            let value = self.manager.literal(bit)?;
            self.ties.insert(node, self.manager.iff(&value, &function)?);
        }
        let mut tied: Vec<_> = nodes
            .iter()
            .filter(|node| self.ties.contains_key(node))
            .collect();
        tied.sort_by_key(|&&node| self.manager.level(self.bit(node)));
        Ok(tied
            .into_iter()
            .map(|node| self.ties[node].clone())
            .collect())
    }

    /// The states in which the latches among some nodes are false.
    pub fn at_rest(&mut self, nodes: &[Node]) -> Limited<Function> {
        let mut lows = Vec::new();
        for &node in nodes
            .iter()
            .filter(|&&node| self.netlist.elements[node].is_latch())
        {
            lows.push(!self.manager.literal(self.layout.bits[&node])?);
        }
        self.manager.conjunction(lows)
    }
}
