//! Finding a better variable order by sifting (Rudell), on a copy of some diagrams.

use std::cmp::Reverse;
use std::ops::Range;

use super::indices::{Bdd, Variable};
use super::levels::Levels;
use super::store::Diagrams;
use crate::budget::{Budget, Limited};
use crate::index::Index;

/// A block stops moving in one direction when the diagrams have grown by this factor.
const MOST_GROWTH: f64 = 1.1;

pub(super) struct Sifter<'a> {
    pub levels: Levels,
    /// The variables of each block, which stay together.
    blocks: Vec<Range<usize>>,
    /// The block at each place.
    pub order: Vec<usize>,
    budget: &'a Budget,
}

impl Diagrams {
    /// An order of the blocks of consecutive variables, given by their widths, in which the roots
    /// are no larger. The largest blocks move first, until about `fuel` has been spent.
    pub fn sift(
        &self,
        roots: &[Bdd],
        widths: &[usize],
        fuel: u64,
        budget: &Budget,
    ) -> Limited<Vec<usize>> {
        let mut sifter = Sifter::new(self, roots, widths, budget)?;
        sifter.sift(fuel)?;
        Ok(sifter.order)
    }
}

impl<'a> Sifter<'a> {
    pub fn new(
        diagrams: &Diagrams,
        roots: &[Bdd],
        widths: &[usize],
        budget: &'a Budget,
    ) -> Limited<Sifter<'a>> {
        let mut blocks = Vec::new();
        let mut end = 0;
        for width in widths {
            blocks.push(end..end + width);
            end += width;
        }
        Ok(Sifter {
            levels: Levels::copy(diagrams, roots, end, budget)?,
            order: (0..blocks.len()).collect(),
            blocks,
            budget,
        })
    }

    /// The variables, from the top down.
    pub fn variables(&self) -> Vec<Variable> {
        let blocks = self.order.iter().map(|&block| self.blocks[block].clone());
        blocks.flatten().map(Variable::new).collect()
    }

    pub fn sift(&mut self, fuel: u64) -> Limited<()> {
        let end = self.budget.spent().saturating_add(fuel);
        let mut movers = self.order.clone();
        movers.retain(|&block| self.weight(block) > 0);
        movers.sort_by_key(|&block| Reverse(self.weight(block)));
        for block in movers {
            if self.budget.spent() > end {
                break;
            }
            self.settle(block)?;
        }
        Ok(())
    }

    fn weight(&self, block: usize) -> usize {
        let variables = self.blocks[block].clone().map(Variable::new);
        variables.map(|variable| self.levels.width(variable)).sum()
    }

    /// Exchanges the blocks at a place and the next.
    fn exchange(&mut self, place: usize) -> Limited<()> {
        let mut work = 1;
        for upper in self.blocks[self.order[place]].clone().rev() {
            for lower in self.blocks[self.order[place + 1]].clone() {
                work += self.levels.swap(Variable::new(upper), Variable::new(lower));
            }
        }
        self.order.swap(place, place + 1);
        self.budget.spend(work)
    }

    /// Moves the block at a place one step towards another, and returns where it is then.
    fn step(&mut self, place: usize, end: usize) -> Limited<usize> {
        let next = if end < place { place - 1 } else { place + 1 };
        self.exchange(place.min(next))?;
        Ok(next)
    }

    /// Moves a block both ways, and leaves it where the diagrams were smallest.
    fn settle(&mut self, block: usize) -> Limited<()> {
        let start = self.order.iter().position(|&other| other == block);
        let start = start.expect("every block has a place");
        let mut ends = [0, self.order.len() - 1];
        ends.sort_by_key(|end| end.abs_diff(start));
        let mut place = start;
        let mut best_place = start;
        let mut best_size = self.levels.size();
        for end in ends {
            while place != start {
                place = self.step(place, start)?;
            }
            while place != end && self.levels.size() as f64 <= MOST_GROWTH * best_size as f64 {
                place = self.step(place, end)?;
                if self.levels.size() < best_size {
                    best_place = place;
                    best_size = self.levels.size();
                }
            }
        }
        while place != best_place {
            place = self.step(place, best_place)?;
        }
        Ok(())
    }
}
