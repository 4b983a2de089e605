//! A small circuit for the strategy of one part.
//!
//! An explicit strategy is made a Mealy machine, whose states are merged and encoded (`machine`,
//! `draft`). The gates are then rebuilt within the machine's don't-cares (`resubstitution`), and changed
//! in ways that alter the strategy but still win (`mutation`). `local_search` alternates those two, and
//! `search` restarts it from new drafts. A circuit with too many states to list is only swept (`sweep`).

mod causality;
mod draft;
mod effort;
mod local_search;
mod machine;
mod mutation;
mod part;
mod resubstitution;
mod search;
mod sweep;
#[cfg(test)]
mod tests;
mod ties;
mod wiring;

pub use effort::Effort;
pub use part::Minimiser;
pub use sweep::sweep_component;
