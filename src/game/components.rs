//! Strongly connected components (Tarjan), without recursion.

use super::arena::{Game, Vertex};
use crate::index::{Index, IndexVec};

/// The number of a vertex that is in a finished component, or is to be passed over.
const DONE: u32 = u32::MAX;
const UNSEEN: u32 = 0;

/// The components among some vertices, each after all those that it can reach.
pub fn components(game: &Game, is_inside: impl Fn(Vertex) -> bool) -> Vec<Vec<Vertex>> {
    let successors = |vertex| game.outgoing(vertex).map(|edge| game.edges[edge].target);
    graph_components(game.owners.len(), is_inside, successors)
}

/// The same for any graph with so many vertices.
pub fn graph_components<Successors: Iterator<Item = Vertex>>(
    vertices: usize,
    is_inside: impl Fn(Vertex) -> bool,
    successors: impl Fn(Vertex) -> Successors,
) -> Vec<Vec<Vertex>> {
    let vertices = (0..vertices).map(Vertex::new);
    let first_number = |vertex| if is_inside(vertex) { UNSEEN } else { DONE };
    // For a vertex on the stack: the least place there, counted from 1, that it is known to reach.
    let mut lowest: IndexVec<Vertex, u32> = vertices.clone().map(first_number).collect();
    let mut stack = Vec::new();
    let mut found = Vec::new();
    let mut path = Vec::new();
    for root in vertices {
        let mut entering = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                stack.push(vertex);
                lowest[vertex] = stack.len() as u32;
                path.push((vertex, lowest[vertex], successors(vertex)));
            }
            let Some((vertex, place, targets)) = path.last_mut() else {
                break;
            };
            let vertex = *vertex;
            let place = *place;
            if let Some(target) = targets.next() {
                match lowest[target] {
                    UNSEEN => entering = Some(target),
                    reached => lowest[vertex] = lowest[vertex].min(reached),
                }
                continue;
            }
            path.pop();
            if lowest[vertex] == place {
                let component = stack.split_off(place as usize - 1);
                for &member in &component {
                    lowest[member] = DONE;
                }
                found.push(component);
            } else if let Some(&(parent, ..)) = path.last() {
                lowest[parent] = lowest[parent].min(lowest[vertex]);
            }
        }
    }
    found
}
