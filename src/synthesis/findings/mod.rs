//! What `explain` and `verify` find, as data. `Display` gives what the command line prints.

mod clause;
mod explanation;
mod run;
mod violation;

pub use clause::{Breach, Clause, Describer};
pub use explanation::{Explanation, Flaw};
pub use run::{Columns, Run};
pub use violation::Violation;
