//! The sizes and amounts of work that choose between two paths through the code.
//!
//! No value changes a verdict. They stand here so that tests can lower them, since small
//! specifications would otherwise never reach the paths that are meant for large ones.

use crate::bdd::Upkeep;
use crate::budget::Interval;

/// Declares each threshold with its default, its value in `Tuning::EAGER`, and the range from which
/// `Tuning::drawn` takes it.
macro_rules! thresholds {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:expr, eager $eager:expr, drawn $range:expr;)*) => {
        #[derive(Clone, Copy, Debug)]
        pub struct Tuning {
            /// The work between two looks at the limits.
            pub polling: Interval,
            $($(#[$doc])* pub $name: $type,)*
        }

        impl Default for Tuning {
            fn default() -> Tuning {
                Tuning {
                    polling: Interval::default(),
                    $($name: $default,)*
                }
            }
        }

        #[cfg(test)]
        impl Tuning {
            /// Values at which small specifications reach every technique.
            pub const EAGER: Tuning = Tuning {
                polling: Interval::EVERY_UNIT,
                $($name: $eager,)*
            };

            /// Small values at random, with some defaults among them, so that the paths meet in all
            /// combinations.
            pub fn drawn(rng: &mut fastrand::Rng) -> Tuning {
                const DEFAULT_ONCE_IN: u8 = 5;
                Tuning {
                    polling: Interval::EVERY_UNIT,
                    $($name: match rng.u8(..DEFAULT_ONCE_IN) {
                        0 => $default,
                        _ => rng.u64($range) as $type,
                    },)*
                }
            }
        }
    };
}

thresholds! {
    // Decision diagrams.

    /// A manager collects no garbage in a store of fewer nodes.
    least_collected_nodes: usize = 30_000, eager 16, drawn 8..=64;
    /// Growth to fewer live nodes is no reason for a manager to sift.
    least_sifted_nodes: usize = 4000, eager 8, drawn 4..=32;
    /// The same for the circuits of timers, whose searches take many steps under any order.
    least_sifted_timer_nodes: usize = 100_000, eager 8, drawn 4..=32;
    /// A variable and its delayed copies are sifted as one group, up to this many of them.
    grouped_copies: usize = 3, eager 2, drawn 2..=3;

    // Preprocessing and the portfolio.

    /// A timer of fewer steps is written out, and a longer one gets a counter.
    least_counted_steps: u32 = 8, eager 8, drawn 1..=4;

    /// Definitions in plain LTL get their gates without a game if they speak of this many signals.
    least_defined_signals: usize = 16, eager 16, drawn 0..=4;
    /// The nesting of operators that is distributed over `∧` to find independent parts.
    split_depth: u32 = 12, eager 12, drawn 1..=4;
    /// So many groups of signals that are alike count as the slices of a data path.
    least_slices: usize = 4, eager 2, drawn 2..=3;
    /// Those slices must have at least this percentage of the signals.
    least_sliced_percent: usize = 33, eager 0, drawn 0..=50;
    /// On finite traces, so many conjuncts that share no output are first tried apart.
    least_finite_parts: usize = 8, eager 2, drawn 2..=3;
    /// Those are tried for traces that end in this step at the latest.
    latest_common_end: u32 = 16, eager 2, drawn 0..=3;
    /// The work that a part may take before it counts as hard.
    easy: u64 = 1 << 16, eager 1, drawn 1..=64;
    /// The work of the shortest time slice on a shared core.
    slice: u64 = 1 << 16, eager 8, drawn 8..=64;
    /// Fewer tasks are not worth starting threads for.
    least_parallel_tasks: usize = 4, eager 2, drawn 2..=3;
    /// In place of a symbolic strategy with more goal counters, one for a core is built.
    most_counters: usize = 1, eager 1, drawn 0..=1;
    /// The search for a core may take this much work besides its share of the verdict's.
    core_fuel: u64 = 4_000_000, eager 4_000_000, drawn 0..=20_000;
    /// Beside a circuit with more latches, the explorer has little hope of listing a strategy.
    most_listed_latches: usize = 40, eager 40, drawn 0..=4;

    // The parity automaton and the explorer.

    /// The work that the normal form of a formula, and of its negation, may take at first.
    first_rewriting_fuel: u64 = 1 << 17, eager 256, drawn 64..=1024;
    /// The work that building the monitors under one order may take at first.
    first_layout_fuel: u64 = 1 << 17, eager 512, drawn 32..=1024;
    /// Monitors of fewer nodes are not worth sifting.
    small_monitors: usize = 3000, eager 8, drawn 0..=32;
    /// An attempt with no more work left does not sift its monitors.
    least_fuel_for_sifting: u64 = 1 << 24, eager 1 << 24, drawn 0..=4096;
    /// A monitor conjoins its invariants until they have this many nodes.
    monitor_cluster_nodes: usize = 30_000, eager 6, drawn 1..=16;
    /// The children of a node of the Zielonka tree that one step may pass over.
    skipped_children: usize = 256, eager 1, drawn 0..=2;
    /// The different priorities up to which a component is solved by strategy improvement alone.
    most_priorities: usize = 48, eager 48, drawn 0..=4;
    /// The work that strategy improvement gets for a component before other algorithms join in.
    improvement_work: u64 = 1 << 22, eager 1 << 22, drawn 0..=200;
    /// The rounds after which the spare work of a round goes into any states of an automaton from a file.
    selective_rounds: u64 = 32, eager 1, drawn 0..=3;
    /// The extra work that a round of exploring may take to close a cycle.
    dive_fuel: u64 = 100_000, eager 100_000, drawn 0..=200;
    /// While a smaller fragment is being solved, exploring on a stale solution gains nothing.
    least_concurrent_size: usize = 2000, eager 1, drawn 1..=16;
    /// The explorer collects garbage from this many nodes on.
    first_collection: usize = 1 << 21, eager 64, drawn 16..=256;

    // The compiler of symbolic games.

    /// A clause whose bounded parts look no further ahead than this is always read late.
    shallow_lookahead: usize = 2, eager 2, drawn 0..=3;
    /// About this many clauses share the cost of the latches that hold a signal's past.
    clauses_per_past: usize = 2, eager 2, drawn 1..=4;
    /// The states or terms that a monitor in latches may have at first.
    first_monitor_size: usize = 16, eager 2, drawn 1..=4;
    /// The work that a coding of a monitor may take at first. Once one has given a monitor, another may
    /// take the work so far and this much more.
    coding_fuel: u64 = 1 << 20, eager 1 << 20, drawn 0..=256;
    /// A Π₂ disjunction with no more temporal operators than this gets one monitor.
    small_clause: usize = 4, eager 4, drawn 0..=6;
    /// A subformula is wide if it has at least this percentage of the formula's signals.
    wide_percent: usize = 25, eager 25, drawn 0..=100;
    /// A wide subformula with this many `∧` and `∨` is a relation, which no monitor should read.
    relation_connectives: usize = 4, eager 2, drawn 0..=3;
    /// Each invariant with an exit can double the number of phases, so only this many get one.
    most_exits: usize = 6, eager 6, drawn 0..=6;

    // The symbolic engine.

    /// Relations are conjoined until they have this many nodes.
    cluster_nodes: usize = 3000, eager 6, drawn 1..=16;
    /// The work that the search for an inductive set of states may take.
    houdini_fuel: u64 = 5_000_000, eager 5_000_000, drawn 0..=2000;

    /// The work that may go into the reachable values of the signals' past, before solving.
    past_reach_fuel: u64 = 4_000_000, eager 4_000_000, drawn 0..=500;
    /// The work that may go into the states that a strategy reaches.
    exact_reach_fuel: u64 = 4_000_000, eager 4_000_000, drawn 0..=500;
    /// Under a Zielonka tree no deeper than this, such as that of GR(1), solving a subgame costs
    /// little more than finding out which colours it has.
    shallow_tree: usize = 2, eager 2, drawn 0..=1;
    /// Once an attractor keeps more rings for the strategy, the order of the variables stays.
    most_sifted_rings: usize = 1 << 12, eager 3, drawn 0..=4;
    /// Moves with more nodes are determinised by shortcuts, which give larger circuits.
    large_moves: usize = 20_000, eager 16, drawn 0..=32;
    /// In rules of more nodes, with the positions that matter, definitions are looked for rule by rule.
    large_rules: usize = 5000, eager 8, drawn 0..=32;
    /// For a partial function of more nodes, the variables that it needs are first gathered from examples.
    large_partial_function: usize = 3000, eager 4, drawn 0..=16;
    /// In large moves over no more signals, the search for those that can stay low does not pay.
    few_signals: usize = 16, eager 2, drawn 0..=3;

    // Circuits.

    /// A helper whose rules take more work is not computed by them.
    helper_fuel: u64 = 4_000_000, eager 4_000_000, drawn 0..=20_000;
    /// A sum of products is tried for a function up to this many products.
    most_cubes: usize = 3000, eager 3000, drawn 0..=3;
    /// The work that may go into sums of products for a large function, for each of its nodes.
    cube_fuel_per_node: u64 = 100, eager 100, drawn 0..=8;
    /// Resubstitution simulates all patterns if there are no more, and else a sample.
    exhaustive_patterns: usize = 1 << 13, eager 16, drawn 0..=64;
    /// The size of that sample, in words of 64 patterns.
    sampled_words: usize = 16, eager 1, drawn 1..=2;
    /// The size of the sample that suggests replacements to a sweep, in such words.
    swept_words: usize = 16, eager 1, drawn 1..=2;
    /// A circuit with more successors of one state is too wide to be checked state by state.
    most_successors: usize = 1 << 12, eager 1 << 12, drawn 1..=4;
    /// Shorter cycles of such a check are judged as they close, and the others by a solver.
    short_cycle: usize = 64, eager 2, drawn 0..=3;
    /// In a circuit of no more gates and latches, pruning tries any earlier wire for a gate.
    fully_pruned_size: usize = 24, eager 24, drawn 0..=8;
    /// In a larger circuit, pruning tries only constants for the outputs and latches.
    sparingly_pruned_size: usize = 192, eager 192, drawn 0..=8;
    /// A circuit up to this size is small enough for a random walk to find a smaller one.
    random_walk_size: usize = 14, eager 14, drawn 0..=6;
    /// A symbolic strategy with no more edges is listed as it is, in HOA and DOT.
    few_listed_edges: usize = 1000, eager 2, drawn 0..=4;
    /// One with no more than this is listed unless the explorer soon finds another.
    bearable_listed_edges: usize = 20_000, eager 4, drawn 0..=8;
    /// Beside one with more edges than this, the explorer gets little work to find a smaller one.
    hopeless_listed_edges: usize = 30_000_000, eager 32, drawn 8..=64;

    // Shields and monitors.

    /// The work that may go into a verdict before the whole game is solved for a shield.
    verdict_fuel: u64 = 4_000_000, eager 4_000_000, drawn 0..=200;
    /// A formula that looks no further ahead is read from the past of its signals, and not taken apart.
    monitor_window: u32 = 2, eager 2, drawn 0..=3;
    /// The same for one that cannot be taken apart, and would else get an automaton.
    longest_monitor_window: u32 = 32, eager 2, drawn 0..=4;
    /// The work that such an automaton may take,
    monitor_fuel: u64 = 20_000_000, eager 20_000_000, drawn 20_000_000..=20_000_000;
    /// or if no run can break its formula, so that it only tells whether that is open.
    openness_fuel: u64 = 50_000, eager 50_000, drawn 0..=50_000;

    // The verifier.

    /// The relations of a circuit are conjoined until they have this many nodes.
    circuit_cluster_nodes: usize = 5000, eager 12, drawn 1..=32;

    /// If the reachable states lie deeper than this, a case is first tried by induction.
    steps_before_induction: usize = 256, eager 2, drawn 0..=3;
    /// A search of this many steps is first tried by iterative squaring.
    least_squared_steps: usize = 2048, eager 8, drawn 1..=16;
    /// The work that a check may take before it gets a second thread.
    easy_check: u64 = 1 << 19, eager 64, drawn 0..=256;
    /// Disjuncts that a few steps settle are checked together, so many at a time.
    disjuncts_per_case: usize = 32, eager 2, drawn 1..=3;
    /// A formula is split into cases within cases no deeper than this.
    most_case_levels: usize = 4, eager 4, drawn 0..=2;
    /// Formulas that look no further ahead are read from the past. Others are promised step by step.
    most_read_delay: usize = 2, eager 2, drawn 0..=4;
    /// What must hold until a target is met is a constraint from this many rules on, and else a latch.
    least_constraint_rules: usize = 4, eager 2, drawn 0..=3;
    /// A group of cases may have this many latches more than its share for each case.
    spare_group_latches: usize = 16, eager 0, drawn 0..=2;
    /// After this many runs that break a premise which was left out, all premises are taken in.
    most_refinements: u32 = 6, eager 1, drawn 0..=2;
    /// After each such run, this many times as many of the broken premises are taken in.
    premise_growth: usize = 4, eager 1, drawn 1..=2;
}

impl Tuning {
    /// The thresholds for searching the states of a circuit with timers.
    pub fn for_timers(&self) -> Tuning {
        Tuning {
            least_sifted_nodes: self.least_sifted_timer_nodes,
            ..*self
        }
    }

    /// How a manager looks after its diagrams.
    pub fn upkeep(&self) -> Upkeep {
        Upkeep {
            least_collected: self.least_collected_nodes,
            least_sifted: Some(self.least_sifted_nodes),
        }
    }
}
