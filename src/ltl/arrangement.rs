//! Linear arrangement of a hypergraph: an order of its vertices in which the edges are short.
//!
//! The vertices are variables, and the edges are the rules that tie them together. Each rule that
//! spans a level can double the width of a diagram there, so short edges make small diagrams. That is
//! the measure of FORCE (Aloul, Markov and Sakallah). We lower the sum of the edges' weighted lengths
//! by local search, with the moves of Or-opt: a short run of neighbours is taken out, and put back where
//! it is best.

use std::ops::Range;

use crate::index::{IndexVec, index_type};

/// Up to so many neighbours move together. Vertices that are tied closely cannot move one by one.
const LONGEST_RUN: usize = 4;
/// The weight of an edge of two vertices. It has many divisors, so that larger edges get a fair share.
const FULL_WEIGHT: i64 = 720;

index_type! { pub Vertex }

pub struct Arrangement {
    pub order: Vec<Vertex>,
    edges: Vec<Vec<Vertex>>,
}

/// A rule over many variables is mostly a sum or a choice, which stays narrow under any order.
fn weight(edge: &[Vertex]) -> i64 {
    FULL_WEIGHT / (edge.len() as i64 - 1)
}

impl Arrangement {
    /// The order has each of the vertices from 0 on once, and no edge has a vertex twice.
    pub fn new(order: Vec<Vertex>, mut edges: Vec<Vec<Vertex>>) -> Arrangement {
        edges.retain(|edge| edge.len() > 1 && weight(edge) > 0);
        Arrangement { order, edges }
    }

    /// Moves runs until none gains, or until about so many vertices of edges have been looked at.
    pub fn improve(&mut self, looks: usize) {
        let looks_per_move = self.order.len() + self.edges.iter().map(Vec::len).sum::<usize>();
        let mut moves_left = looks / looks_per_move.max(1);
        let mut has_gained = true;
        while std::mem::take(&mut has_gained) {
            for length in 1..=LONGEST_RUN.min(self.order.len()) {
                for start in 0..=self.order.len() - length {
                    let Some(fewer) = moves_left.checked_sub(1) else {
                        return;
                    };
                    moves_left = fewer;
                    has_gained |= self.move_run(start..start + length);
                }
            }
        }
    }

    /// The place of each vertex once a run is taken out.
    fn places_without(&self, run: Range<usize>) -> IndexVec<Vertex, Option<usize>> {
        let mut places = IndexVec::filled(None, self.order.len());
        let others = self.order[..run.start].iter().chain(&self.order[run.end..]);
        for (place, &vertex) in others.enumerate() {
            places[vertex] = Some(place);
        }
        places
    }

    /// Puts a run into the best gap between the other vertices, and tells whether that is a new one.
    fn move_run(&mut self, run: Range<usize>) -> bool {
        let costs = self.costs_of_gaps(run.clone());
        let best = (0..costs.len()).min_by_key(|&gap| costs[gap]);
        let Some(best) = best.filter(|&best| costs[best] < costs[run.start]) else {
            return false;
        };
        let moved = Vec::from_iter(self.order.drain(run));
        self.order.splice(best..best, moved);
        true
    }

    /// The cost with a run in each gap, up to a constant. Gap `g` has `g` other vertices before it.
    fn costs_of_gaps(&self, run: Range<usize>) -> Vec<i64> {
        let places = self.places_without(run.clone());
        let members = &self.order[run.clone()];
        let gaps = self.order.len() - run.len() + 1;
        let mut costs = PiecewiseLinear::new(gaps);
        for edge in &self.edges {
            let Some((first, last)) = extent(edge, &places) else {
                continue;
            };
            let weight = weight(edge);
            costs.add(first + 1..last + 1, weight * run.len() as i64, 0);

            let is_own = |vertex: &Vertex| edge.contains(vertex);
            let has_member = edge.iter().any(|&vertex| places[vertex].is_none());
            if has_member {
                let before = members.iter().position(is_own).unwrap_or(0);
                let after = members.iter().rev().position(is_own).unwrap_or(0);
                let from_top = (first + run.len() - before) as i64;
                costs.add(0..first + 1, weight * from_top, -weight);
                let from_bottom = (run.len() - after) as i64 - (last + 1) as i64;
                costs.add(last + 1..gaps, weight * from_bottom, weight);
            }
        }
        costs.values()
    }
}

/// The first and the last place of those of an edge's vertices that have one.
fn extent(edge: &[Vertex], places: &IndexVec<Vertex, Option<usize>>) -> Option<(usize, usize)> {
    let own = edge.iter().filter_map(|&vertex| places[vertex]);
    own.fold(None, |known, place| {
        let (first, last) = known.unwrap_or((place, place));
        Some((first.min(place), last.max(place)))
    })
}

/// A sum of linear functions on ranges, kept as the changes of its offset and its slope.
struct PiecewiseLinear(Vec<(i64, i64)>);

impl PiecewiseLinear {
    fn new(length: usize) -> PiecewiseLinear {
        PiecewiseLinear(vec![(0, 0); length + 1])
    }

    fn add(&mut self, range: Range<usize>, offset: i64, slope: i64) {
        for (at, sign) in [(range.start, 1), (range.end, -1)] {
            self.0[at].0 += sign * offset;
            self.0[at].1 += sign * slope;
        }
    }

    fn values(mut self) -> Vec<i64> {
        self.0.pop();
        let (mut offset, mut slope) = (0, 0);
        let value = |(change, at): ((i64, i64), i64)| {
            offset += change.0;
            slope += change.1;
            offset + slope * at
        };
        self.0.into_iter().zip(0..).map(value).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::Index;

    impl Arrangement {
        /// The sum of the edges' weighted lengths.
        fn cost(&self) -> i64 {
            let places = self.places_without(0..0);
            let length = |edge: &Vec<Vertex>| {
                let (first, last) = extent(edge, &places).expect("an edge has vertices");
                weight(edge) * (last - first) as i64
            };
            self.edges.iter().map(length).sum()
        }
    }

    fn shuffled(vertices: usize, rng: &mut fastrand::Rng) -> Vec<Vertex> {
        let mut order = Vec::from_iter((0..vertices).map(Vertex::new));
        rng.shuffle(&mut order);
        order
    }

    #[test]
    fn the_cost_of_each_gap_is_that_of_the_order_with_the_run_there() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let edge = |_| shuffled(9, &mut rng)[..rng.usize(2..5)].to_vec();
            let edges = Vec::from_iter((0..6).map(edge));
            let whole = Arrangement::new(shuffled(9, &mut rng), edges.clone());
            let start = rng.usize(..6);
            let run = start..start + rng.usize(1..4);
            let costs = whole.costs_of_gaps(run.clone());
            for (gap, cost) in costs.iter().enumerate() {
                let mut order = whole.order.clone();
                let moved = Vec::from_iter(order.drain(run.clone()));
                order.splice(gap..gap, moved);
                let change = Arrangement::new(order, edges.clone()).cost() - whole.cost();
                assert_eq!(cost - costs[start], change);
            }
        }
    }

    #[test]
    fn separate_pairs_come_together() {
        let pair = |first| vec![Vertex::new(first), Vertex::new(first + 10)];
        let order = (0..20).map(Vertex::new).collect();
        let mut arrangement = Arrangement::new(order, (0..10).map(pair).collect());
        arrangement.improve(usize::MAX);
        assert_eq!(arrangement.cost(), 10 * FULL_WEIGHT);
    }
}
