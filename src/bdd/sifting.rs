//! Finding a better variable order by sifting (Rudell), on a copy of some diagrams.

use rustc_hash::FxHashMap;

use super::store::{Bdd, Diagrams};
use crate::budget::{Budget, Limited};
use crate::index::Index;

/// A block stops moving in one direction when the diagrams have grown by this factor.
const MOST_GROWTH: f64 = 1.15;

type Children = [u32; 2];

#[derive(Clone, Copy)]
struct Node {
    variable: u32,
    children: Children,
    references: u32,
}

struct Sifter<'a> {
    /// The first two are the constants.
    nodes: Vec<Node>,
    free: Vec<u32>,
    /// The nodes of each variable.
    tables: Vec<FxHashMap<Children, u32>>,
    /// The variables of each block, which stay together.
    blocks: Vec<std::ops::Range<u32>>,
    order: Vec<usize>,
    size: usize,
    budget: &'a Budget,
}

impl Diagrams {
    /// An order of the blocks of consecutive variables, given by their widths, in which the roots
    /// are no larger. The largest blocks move first, for as long as the budget lasts.
    pub fn sift(&self, roots: &[Bdd], widths: &[u32], budget: &Budget) -> Vec<usize> {
        let blocks: Vec<_> = widths
            .iter()
            .scan(0, |end, width| {
                Some(std::mem::replace(end, *end + width)..*end)
            })
            .collect();
        let mut sifter = Sifter {
            nodes: vec![
                Node {
                    variable: u32::MAX,
                    children: [0; 2],
                    references: 0
                };
                2
            ],
            free: Vec::new(),
            tables: vec![FxHashMap::default(); widths.iter().sum::<u32>() as usize],
            order: (0..blocks.len()).collect(),
            blocks,
            size: 0,
            budget,
        };
        let mut nodes = self.nodes(roots);
        nodes.sort_by_key(|&node| std::cmp::Reverse(self.top(node)));
        let mut copies = FxHashMap::from_iter([(Bdd::FALSE, 0), (Bdd::TRUE, 1)]);
        for &node in &nodes {
            let (variable, low, high) = self.branch(node);
            let copy = sifter.hold(variable.index() as u32, [copies[&low], copies[&high]]);
            copies.insert(node, copy);
        }
        roots
            .iter()
            .for_each(|root| sifter.nodes[copies[root] as usize].references += 1);
        nodes.iter().for_each(|node| sifter.release(copies[node]));
        let weight = |block: usize| {
            sifter.blocks[block]
                .clone()
                .map(|variable| sifter.tables[variable as usize].len())
                .sum::<usize>()
        };
        let mut movers: Vec<_> = (0..widths.len())
            .filter(|&block| weight(block) > 0)
            .collect();
        movers.sort_by_key(|&block| std::cmp::Reverse(weight(block)));
        // Running out of budget leaves the order as good as it has become.
        let _ = movers
            .into_iter()
            .try_for_each(|block| sifter.settle(block));
        sifter.order
    }
}

impl Sifter<'_> {
    /// A new reference to a node.
    fn hold(&mut self, variable: u32, children: Children) -> u32 {
        let known = if children[0] == children[1] {
            Some(children[0])
        } else {
            self.tables[variable as usize].get(&children).copied()
        };
        let at = known.unwrap_or_else(|| {
            let node = Node {
                variable,
                children,
                references: 0,
            };
            let at = self.free.pop().unwrap_or(self.nodes.len() as u32);
            self.nodes
                .resize(self.nodes.len().max(at as usize + 1), node);
            self.nodes[at as usize] = node;
            children
                .iter()
                .for_each(|&child| self.nodes[child as usize].references += 1);
            self.tables[variable as usize].insert(children, at);
            self.size += 1;
            at
        });
        self.nodes[at as usize].references += 1;
        at
    }

    fn release(&mut self, at: u32) {
        let node = &mut self.nodes[at as usize];
        node.references -= 1;
        if let (
            Node {
                variable,
                children,
                references: 0,
            },
            2..,
        ) = (*node, at)
        {
            self.tables[variable as usize].remove(&children);
            self.free.push(at);
            self.size -= 1;
            children.into_iter().for_each(|child| self.release(child));
        }
    }

    /// Moves a variable below the one just under it. Each node keeps its function.
    fn swap(&mut self, upper: u32, lower: u32) {
        let nodes = &self.nodes;
        let tests_lower = |children: &Children, _: &mut u32| {
            children
                .iter()
                .any(|&child| nodes[child as usize].variable == lower)
        };
        for (children, at) in self.tables[upper as usize]
            .extract_if(tests_lower)
            .collect::<Vec<_>>()
        {
            let [low, high] = children
                .map(|child| (self.nodes[child as usize], child))
                .map(|(node, child)| {
                    if node.variable == lower {
                        node.children
                    } else {
                        [child; 2]
                    }
                });
            let swapped = [0, 1].map(|value| self.hold(upper, [low[value], high[value]]));
            children.into_iter().for_each(|child| self.release(child));
            (
                self.nodes[at as usize].variable,
                self.nodes[at as usize].children,
            ) = (lower, swapped);
            self.tables[lower as usize].insert(swapped, at);
        }
    }

    /// Exchanges the blocks at a place and the next, and returns the work.
    fn exchange(&mut self, place: usize) -> u64 {
        let mut work = 1;
        for upper in self.blocks[self.order[place]].clone().rev() {
            for lower in self.blocks[self.order[place + 1]].clone() {
                if !self.tables[lower as usize].is_empty() {
                    work += self.tables[upper as usize].len() as u64;
                    self.swap(upper, lower);
                }
            }
        }
        self.order.swap(place, place + 1);
        work
    }

    /// Moves a block both ways, and leaves it where the diagrams were smallest.
    fn settle(&mut self, block: usize) -> Limited<()> {
        let start = self
            .order
            .iter()
            .position(|&other| other == block)
            .unwrap_or_default();
        let (mut place, mut best, mut work) = (start, (self.size, start), 0);
        for goal in [Some(0), Some(self.order.len() - 1), None] {
            let end = goal.unwrap_or(best.1);
            while place != end {
                let next = if end < place { place - 1 } else { place + 1 };
                let outward = next.abs_diff(start) > place.abs_diff(start);
                if goal.is_some() && outward && self.size as f64 > MOST_GROWTH * best.0 as f64 {
                    break;
                }
                work += self.exchange(place.min(next));
                place = next;
                best = if self.size < best.0 {
                    (self.size, place)
                } else {
                    best
                };
            }
        }
        self.budget.spend(2 * work)
    }
}
