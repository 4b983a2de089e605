//! The operations that users ask for, each a path through the pipeline.

mod assumptions;
mod behaviour;
mod certify;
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
mod runtime;
mod state_graph;
mod synthesise;
#[cfg(test)]
mod tests;
mod vacuity;
mod verdict;
mod won;

pub use assumptions::AssumptionMonitor;
pub use behaviour::blocking;
pub use certify::verify;
pub use convert::{Target, convert};
pub use explain::explain;
pub use findings::{
    Blocking, BlockingKind, Breach, Clause, Columns, Explanation, Flaw, Judgement,
    RequirementStatus, Run, Status, Suggestion, Untriggered, Violation,
};
pub use fraction::full_size;
pub use options::{Handle, Options};
pub use runtime::{CheckError, Flag, Monitor, Shield, check, monitor, shield};
pub use state_graph::{StateGraph, state_graph};
pub use synthesise::{Outcome, synthesise};
pub use verdict::Verdict;
