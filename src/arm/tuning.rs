//! The sizes at which the late techniques set in. No value changes a verdict.

use crate::bdd::Upkeep;

#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The work that a part may take before it counts as hard.
    pub easy: u64,
    /// The work of the shortest turn on a shared core.
    pub slice: u64,
    /// While a smaller fragment is being solved, exploring on stale advice gains nothing.
    pub least_concurrent_size: usize,
    /// The explorer collects garbage from this many nodes on.
    pub first_collection: usize,
    /// How the diagrams for sets of states are looked after.
    pub upkeep: Upkeep,
    /// The symbolic arm conjoins relations until they have this many nodes.
    pub cluster_nodes: usize,
    /// For moves with more nodes it takes shortcuts, which give larger circuits.
    pub large_moves: usize,
    /// In place of a circuit with more counters, it builds one for a core.
    pub most_counters: usize,
    /// The work that a check may take before it gets a second thread.
    pub easy_check: u64,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            easy: 1 << 16,
            slice: 1 << 18,
            least_concurrent_size: 2000,
            first_collection: 1 << 21,
            upkeep: Upkeep::default(),
            cluster_nodes: 20_000,
            large_moves: 20_000,
            most_counters: 1,
            easy_check: 1 << 19,
        }
    }
}

#[cfg(test)]
impl Tuning {
    /// Values at which small specifications reach every technique.
    pub const EAGER: Tuning = Tuning {
        easy: 1,
        slice: 1 << 5,
        least_concurrent_size: 1,
        first_collection: 1 << 6,
        upkeep: Upkeep {
            least_collected: 1 << 4,
            least_sifted: Some(1 << 3),
        },
        cluster_nodes: 6,
        large_moves: 16,
        most_counters: 1,
        easy_check: 1 << 6,
    };
}
