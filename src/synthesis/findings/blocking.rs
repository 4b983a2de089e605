//! A controller that can keep the environment from meeting its assumptions.

use std::fmt::{self, Display, Formatter};

use super::clause::{Clause, Describer};
use super::run::Run;
use crate::spec::{self, Specification};
use crate::verify::Witness;

/// The assumptions that a message lists at most.
const MOST_LISTED: usize = 5;

/// A warning that a controller *blocks*, or may: it can bring a play to where the environment can no longer
/// meet its assumptions, though it could under other outputs. From there on the controller owes nothing.
/// `Display` gives the warning of the command line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blocking {
    /// What is known.
    pub kind: BlockingKind,
    /// An assumption that is blocked. If the check did not finish, all that might be.
    pub assumptions: Vec<Clause>,
    /// The first steps of a run. With the last of them the environment has lost its chance.
    pub run: Option<Run>,
    /// Whether a controller that never blocks was passed over, since it has too many states to list.
    has_unlisted_cure: bool,
}

/// What is known of a controller that may block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlockingKind {
    /// It blocks, and so does every controller of the specification.
    NoneExists,
    /// It blocks, and none that does not was found.
    NoneFound,
    /// It blocks, and no other was looked for.
    Blocks,
    /// The check did not finish.
    Unchecked,
}

impl Blocking {
    pub(crate) fn shown(
        kind: BlockingKind,
        assumption: &spec::Clause,
        run: &Witness,
        spec: &mut Specification,
    ) -> Blocking {
        Blocking {
            kind,
            assumptions: vec![Describer::new(spec).clause(assumption)],
            run: Some(Run::new(run, &spec.signals)),
            has_unlisted_cure: false,
        }
    }

    pub(crate) fn unchecked(exposed: &[spec::Clause], spec: &mut Specification) -> Blocking {
        Blocking {
            kind: BlockingKind::Unchecked,
            assumptions: Describer::new(spec).clauses(exposed),
            run: None,
            has_unlisted_cure: false,
        }
    }

    pub(crate) fn for_want_of_listing(self) -> Blocking {
        Blocking {
            has_unlisted_cure: true,
            ..self
        }
    }

    /// The table of its run, under a sentence that says what it shows.
    pub(crate) fn evidence(&self) -> Option<String> {
        let table = self.run.as_ref()?.beginning();
        Some(format!(
            "After these steps the environment has no way to meet it:\n\n{table}"
        ))
    }
}

impl Display for Blocking {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let lead = match self.kind {
            BlockingKind::Unchecked => {
                "the check whether the controller blocks the environment did not finish. It may block:"
            }
            _ => "the controller can keep the environment from meeting this assumption:",
        };
        write!(out, "{lead}")?;
        for clause in self.assumptions.iter().take(MOST_LISTED) {
            write!(out, "\n{}", clause.to_string().trim_end())?;
        }
        if self.assumptions.len() > MOST_LISTED {
            write!(out, "\n  and {} more", self.assumptions.len() - MOST_LISTED)?;
        }
        out.write_str(match self.kind {
            BlockingKind::NoneExists => "\nNo controller exists that never blocks an assumption.",
            BlockingKind::NoneFound if self.has_unlisted_cure => {
                "\nNo controller that never blocks was found that is small enough to list: -o aag gives a larger one."
            }
            BlockingKind::NoneFound => "\nNo controller that never blocks an assumption was found.",
            BlockingKind::Blocks | BlockingKind::Unchecked => "",
        })
    }
}
