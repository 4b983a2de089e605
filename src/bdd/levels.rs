//! A copy of some diagrams in which neighbouring variables can change places.
//!
//! Nodes are counted by reference and listed by variable. A swap looks nodes up only for the
//! variable that moves down, so it fills one small table and no level keeps its own.

use super::cache::hash;
use super::indices::{Bdd, Variable};
use super::store::Diagrams;
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec};

/// Looking at this many nodes takes about as long as one step of an operation.
const LOOKS_PER_UNIT: usize = 8;
/// The slot of the constants, which the table never holds.
const VACANT: u32 = 0;

#[derive(Clone, Copy)]
struct Node {
    variable: Variable,
    /// They name nodes of this copy. The first is never negated.
    children: [Bdd; 2],
    references: u32,
}

pub struct Levels {
    nodes: Vec<Node>,
    free: Vec<u32>,
    lists: IndexVec<Variable, Vec<u32>>,
    roots: Vec<Bdd>,
    /// During a swap: the nodes of the upper variable by their children, with open addressing.
    table: Vec<u32>,
    /// During a swap: the nodes of the upper variable that have a child with the lower one.
    tangled: Vec<u32>,
}

impl Levels {
    pub fn copy(
        diagrams: &Diagrams,
        roots: &[Bdd],
        variables: usize,
        budget: &Budget,
    ) -> Limited<Levels> {
        let mut originals = diagrams.stored_nodes(roots);
        budget
            .admit(originals.len() * size_of::<Node>() + diagrams.capacity() * size_of::<u32>())?;
        budget.spend(originals.len() as u64)?;
        originals.sort_unstable_by_key(|&node| std::cmp::Reverse(diagrams.top(node)));
        let constant = Node {
            variable: Variable::NONE,
            children: [Bdd::FALSE; 2],
            references: 0,
        };
        let mut levels = Levels {
            nodes: vec![constant],
            free: Vec::new(),
            lists: IndexVec::filled(Vec::new(), variables),
            roots: Vec::new(),
            table: Vec::new(),
            tangled: Vec::new(),
        };
        let mut copies = vec![Bdd::FALSE; Bdd::new(diagrams.capacity()).slot()];
        for original in originals {
            let (variable, low, high) = diagrams.branch(original);
            let children = [low, high].map(|child| translated(child, &copies));
            copies[original.slot()] = Bdd::at(levels.add(variable, children) as usize);
        }
        for &root in roots {
            let copy = translated(root, &copies);
            levels.nodes[copy.slot()].references += 1;
            levels.roots.push(copy);
        }
        Ok(levels)
    }

    /// Builds the roots in a store, where each variable gets its place in `order` as its number.
    pub fn write(&self, order: &[Variable], diagrams: &mut Diagrams) -> Limited<Vec<Bdd>> {
        let mut copies = vec![Bdd::FALSE; self.nodes.len()];
        for (place, &variable) in order.iter().enumerate().rev() {
            for &at in &self.lists[variable] {
                let children = self.nodes[at as usize].children;
                let [low, high] = children.map(|child| translated(child, &copies));
                copies[at as usize] = diagrams.node(Variable::new(place), low, high)?;
            }
        }
        let roots = self.roots.iter();
        Ok(roots.map(|&root| translated(root, &copies)).collect())
    }

    pub fn size(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    /// The number of nodes that test a variable.
    pub fn width(&self, variable: Variable) -> usize {
        self.lists[variable].len()
    }

    fn add(&mut self, variable: Variable, children: [Bdd; 2]) -> u32 {
        for child in children {
            self.nodes[child.slot()].references += 1;
        }
        let node = Node {
            variable,
            children,
            references: 0,
        };
        let at = self.free.pop().unwrap_or(self.nodes.len() as u32);
        match self.nodes.get_mut(at as usize) {
            Some(freed) => *freed = node,
            None => self.nodes.push(node),
        }
        self.lists[variable].push(at);
        at
    }

    /// The place in the table that has, or is to have, the node with these children.
    #[inline]
    fn place(&self, children: [Bdd; 2]) -> usize {
        let key = [children[0].index() as u32, children[1].index() as u32, 0];
        let mut place = hash(key, self.table.len());
        while self.table[place] != VACANT
            && self.nodes[self.table[place] as usize].children != children
        {
            place = (place + 1) & (self.table.len() - 1);
        }
        place
    }

    /// A new reference to the function that tests the upper variable of a swap.
    fn hold(&mut self, upper: Variable, low: Bdd, high: Bdd) -> Bdd {
        let mut function = low;
        if low != high {
            let children = [low.stored(), high.negated_if(low.is_negated())];
            let place = self.place(children);
            if self.table[place] == VACANT {
                self.table[place] = self.add(upper, children);
            }
            function = Bdd::at(self.table[place] as usize).negated_if(low.is_negated());
        }
        self.nodes[function.slot()].references += 1;
        function
    }

    #[inline]
    fn cofactors(&self, f: Bdd, variable: Variable) -> [Bdd; 2] {
        let node = &self.nodes[f.slot()];
        if node.variable == variable {
            let [low, high] = node.children;
            [
                low.negated_if(f.is_negated()),
                high.negated_if(f.is_negated()),
            ]
        } else {
            [f; 2]
        }
    }

    /// Moves a variable below the one just under it, and returns the work. Each node keeps its function.
    pub fn swap(&mut self, upper: Variable, lower: Variable) -> u64 {
        if self.width(upper) == 0 || self.width(lower) == 0 {
            return 0;
        }
        let looks = self.width(upper);
        let mut tangled = std::mem::take(&mut self.tangled);
        let nodes = &self.nodes;
        self.lists[upper].retain(|&at| {
            let [low, high] = nodes[at as usize].children;
            let is_tangled =
                nodes[low.slot()].variable == lower || nodes[high.slot()].variable == lower;
            if is_tangled {
                tangled.push(at);
            }
            !is_tangled
        });
        let mut work = looks / LOOKS_PER_UNIT;
        if !tangled.is_empty() {
            work += tangled.len() + (looks + self.width(lower)) / LOOKS_PER_UNIT;
            self.fill_table(upper, 2 * tangled.len());
            for &at in &tangled {
                self.turn(at, upper, lower);
            }
            self.free_unused(lower);
            self.lists[lower].append(&mut tangled);
        }
        self.tangled = tangled;
        work as u64
    }

    /// Enters the nodes of a variable, and keeps the table half empty even with so many more.
    fn fill_table(&mut self, variable: Variable, more: usize) {
        let places = (2 * (self.width(variable) + more)).next_power_of_two();
        self.table.clear();
        self.table.resize(places, VACANT);
        for &at in &self.lists[variable] {
            let place = self.place(self.nodes[at as usize].children);
            self.table[place] = at;
        }
    }

    /// Makes a node of the upper variable test the lower one first.
    fn turn(&mut self, at: u32, upper: Variable, lower: Variable) {
        let old = self.nodes[at as usize].children;
        let low = self.cofactors(old[0], lower);
        let high = self.cofactors(old[1], lower);
        let children = [
            self.hold(upper, low[0], high[0]),
            self.hold(upper, low[1], high[1]),
        ];
        for child in old {
            self.nodes[child.slot()].references -= 1;
        }
        let node = &mut self.nodes[at as usize];
        node.variable = lower;
        node.children = children;
    }

    /// Only nodes of the lower variable can fall out of use: the new nodes hold their children.
    fn free_unused(&mut self, lower: Variable) {
        let Levels { nodes, free, .. } = self;
        self.lists[lower].retain(|&at| {
            let node = nodes[at as usize];
            if node.references == 0 {
                for child in node.children {
                    nodes[child.slot()].references -= 1;
                }
                free.push(at);
            }
            node.references > 0
        });
    }
}

fn translated(f: Bdd, copies: &[Bdd]) -> Bdd {
    copies[f.slot()].negated_if(f.is_negated())
}
