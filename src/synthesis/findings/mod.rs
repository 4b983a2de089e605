//! What `explain`, `verify`, `check` and the check for blocking find, as data. `Display` gives what the command line prints.

mod blocking;
mod clause;
mod columns;
mod explanation;
mod judgement;
mod run;
mod suggestion;
mod violation;

pub use blocking::{Blocking, BlockingKind};
pub use clause::{Breach, Clause, Describer};
pub use columns::Columns;
pub use explanation::{Explanation, Flaw};
pub use judgement::{Judgement, RequirementStatus, Status, Untriggered};
pub use run::Run;
pub use suggestion::Suggestion;
pub use violation::Violation;
