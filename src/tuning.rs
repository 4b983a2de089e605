//! The sizes at which the late techniques set in. No value changes a verdict.

use crate::bdd::Upkeep;
use crate::budget::Interval;

#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The work between two looks at the limits.
    pub polling: Interval,
    /// The work that a part may take before it counts as hard.
    pub easy: u64,
    /// The work of the shortest turn on a shared core.
    pub slice: u64,
    /// The work that the normal form of a formula, and of its negation, may take at first.
    pub first_rewriting_fuel: u64,
    /// The work that building the monitors under one order may take at first.
    pub first_layout_fuel: u64,
    /// Monitors of fewer nodes are not worth sifting.
    pub small_monitors: usize,
    /// A monitor conjoins its invariants until they have this many nodes.
    pub monitor_cluster_nodes: usize,
    /// While a smaller fragment is being solved, exploring on stale advice gains nothing.
    pub least_concurrent_size: usize,
    /// The explorer collects garbage from this many nodes on.
    pub first_collection: usize,
    /// How the diagrams for sets of states are looked after.
    pub upkeep: Upkeep,
    /// Once an attractor keeps more rings for the circuit, the order of the variables stays.
    pub most_sifted_rings: usize,
    /// The symbolic arm conjoins relations until they have this many nodes.
    pub cluster_nodes: usize,
    /// For moves with more nodes it takes shortcuts, which give larger circuits.
    pub large_moves: usize,
    /// In place of a circuit with more counters, it builds one for a core.
    pub most_counters: usize,
    /// Rewiring simulates all patterns if there are no more, and else a sample.
    pub exhaustive_patterns: usize,
    /// The size of that sample, in words of 64 patterns.
    pub sampled_words: usize,
    /// The relations of a circuit are conjoined until they have this many nodes.
    pub circuit_cluster_nodes: usize,
    /// The work that a check may take before it gets a second thread.
    pub easy_check: u64,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            polling: Interval::default(),
            easy: 1 << 16,
            slice: 1 << 18,
            first_rewriting_fuel: 1 << 17,
            first_layout_fuel: 1 << 17,
            small_monitors: 3000,
            monitor_cluster_nodes: 30_000,
            least_concurrent_size: 2000,
            first_collection: 1 << 21,
            upkeep: Upkeep::default(),
            most_sifted_rings: 1 << 12,
            cluster_nodes: 20_000,
            large_moves: 20_000,
            most_counters: 1,
            exhaustive_patterns: 1 << 13,
            sampled_words: 16,
            circuit_cluster_nodes: 5000,
            easy_check: 1 << 19,
        }
    }
}

#[cfg(test)]
impl Tuning {
    /// Values at which small specifications reach every technique.
    pub const EAGER: Tuning = Tuning {
        polling: Interval::EVERY_UNIT,
        easy: 1,
        slice: 1 << 5,
        first_rewriting_fuel: 1 << 8,
        first_layout_fuel: 1 << 9,
        small_monitors: 8,
        monitor_cluster_nodes: 6,
        least_concurrent_size: 1,
        first_collection: 1 << 6,
        upkeep: Upkeep {
            least_collected: 1 << 4,
            least_sifted: Some(1 << 3),
        },
        most_sifted_rings: 3,
        cluster_nodes: 6,
        large_moves: 16,
        most_counters: 1,
        exhaustive_patterns: 1 << 4,
        sampled_words: 1,
        circuit_cluster_nodes: 12,
        easy_check: 1 << 6,
    };
}
