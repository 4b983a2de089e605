//! The operations that users ask for, each a path through the pipeline.

mod assumptions;
mod behaviour;
mod check;
mod circuit;
mod convert;
mod cures;
mod explain;
mod export;
mod findings;
mod fraction;
mod listing;
mod options;
mod oracle;
mod play;
mod remainder;
mod state_graph;
mod synthesise;
#[cfg(test)]
mod tests;
mod vacuity;
mod verdict;

pub use assumptions::AssumptionMonitor;
pub use behaviour::blocking;
pub use check::verify;
pub use convert::{Target, convert};
pub use explain::explain;
pub use findings::{
    Blocking, BlockingKind, Breach, Clause, Columns, Explanation, Flaw, Run, Suggestion, Violation,
};
pub use fraction::full_size;
pub use options::{Handle, Options};
pub use state_graph::{StateGraph, state_graph};
pub use synthesise::{Outcome, synthesise};
pub use verdict::Verdict;
