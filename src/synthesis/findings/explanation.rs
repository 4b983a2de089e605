//! Why a specification has its verdict.

use std::fmt::{self, Display, Formatter};

use super::clause::{Breach, Clause};
use super::run::Run;
use super::suggestion::Suggestion;
use crate::error::Limit;
use crate::synthesis::verdict::Verdict;

/// The result of [`explain`](crate::explain).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Realizable or unrealizable.
    pub verdict: Verdict,
    /// All the assumptions.
    pub assumptions: Vec<Clause>,
    /// All the guarantees.
    pub guarantees: Vec<Clause>,
    /// If it is unrealizable: guarantees that no controller meets.
    pub conflict: Vec<Clause>,
    /// If it is realizable: assumptions that are not needed, and can all go together.
    pub spare: Vec<Clause>,
    /// The limit that struck before the conflict was known to be minimal, or all spare assumptions were found.
    pub stopped: Option<Limit>,
    /// A play that the environment wins against a system that keeps the conflict's safety rules for as long as it can.
    pub play: Option<Run>,
    /// The guarantees that the play breaks.
    pub broken: Vec<Breach>,
    /// Guarantees outside the conflict that the play does not try to keep, and can be seen to break.
    pub ignored: Vec<Clause>,
    /// If it is unrealizable: up to three changes, each of which makes it realizable.
    pub suggestions: Vec<Suggestion>,
    /// Whether it is only Moore semantics that leave no controller.
    pub has_mealy_controller: bool,
    /// Whether it is known that no run meets the assumptions and all the guarantees, whatever its inputs.
    pub is_contradictory: bool,
    /// If it is realizable: what is wrong with some of the assumptions.
    pub flaw: Option<Flaw>,
    /// Those assumptions.
    pub flawed: Vec<Clause>,
    /// The rules of TLSF by which the conflict arises even where some assumptions fail.
    pub(crate) exceptions: Vec<&'static str>,
    pub(crate) is_shifted: bool,
}

impl Display for Explanation {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if self.verdict == Verdict::Realizable {
            self.write_flaw(out)?;
            self.write_spare(out)
        } else {
            self.write_conflict(out)?;
            self.write_play(out)?;
            self.write_suggestions(out)
        }
    }
}

fn list(items: &[impl Display], out: &mut Formatter) -> fmt::Result {
    items.iter().try_for_each(|item| item.fmt(out))
}

impl Explanation {
    fn write_conflict(&self, out: &mut Formatter) -> fmt::Result {
        let is_covered = !self.assumptions.is_empty() && self.exceptions.is_empty();
        let despite = if is_covered {
            ", even under all the assumptions"
        } else {
            ""
        };
        let some = self.conflict.len();
        let all = self.guarantees.len();
        writeln!(
            out,
            "No controller meets these guarantees ({some} of {all}){despite}:"
        )?;
        list(&self.conflict, out)?;
        match self.stopped {
            None if some == 1 => {}
            None => writeln!(
                out,
                "The set is minimal: without any one of them, the others can be met."
            )?,
            Some(limit) => writeln!(
                out,
                "The search was cut short ({limit}): this is the smallest set so far, and it may not be minimal."
            )?,
        }
        for exception in &self.exceptions {
            writeln!(out, "{exception}")?;
        }
        if self.is_shifted {
            writeln!(
                out,
                "The controller is a Moore machine for Mealy semantics, so each output is read one step late."
            )?;
        }
        if self.has_mealy_controller {
            writeln!(
                out,
                "\nA Mealy controller exists: it is only Moore semantics that hide each step's inputs from the system."
            )?;
            writeln!(out, "If that is not meant, give --semantics mealy.")?;
        }
        Ok(())
    }

    fn write_play(&self, out: &mut Formatter) -> fmt::Result {
        let Some(play) = &self.play else {
            return writeln!(out, "The limits left no room to find a play.");
        };
        writeln!(
            out,
            "\nThe environment wins this play, in which the system keeps them for as long as it can:"
        )?;
        writeln!(out, "\n{}\nIt breaks:", play.folded())?;
        list(&self.broken, out)?;
        if !self.ignored.is_empty() {
            writeln!(
                out,
                "It ignores these guarantees, since the conflict arises without them:"
            )?;
        }
        list(&self.ignored, out)
    }

    fn write_suggestions(&self, out: &mut Formatter) -> fmt::Result {
        let heading = match self.suggestions.len() {
            0 if self.is_contradictory => {
                "No cure was found. No run meets the assumptions and all the guarantees, so no further assumption can help."
            }
            0 => {
                "No cure was found among short assumptions about the inputs, bounds and parameters."
            }
            1 => "This makes it realizable:",
            _ => "Each of these makes it realizable:",
        };
        writeln!(out, "\n{heading}")?;
        list(&self.suggestions, out)
    }

    fn write_flaw(&self, out: &mut Formatter) -> fmt::Result {
        if let Some(flaw) = self.flaw {
            let what = match (flaw, self.flawed.len()) {
                (Flaw::Contradictory, 1) => {
                    "this assumption contradicts itself, so no run keeps it"
                }
                (Flaw::Contradictory, _) => {
                    "these assumptions contradict each other, so no run keeps them"
                }
                (Flaw::MustBreak, _) => "the system wins only by breaking an assumption",
                (Flaw::CanBreak, _) => {
                    "the system can win, whatever the guarantees say, by breaking an assumption"
                }
            };
            writeln!(out, "Warning: {what}:")?;
            list(&self.flawed, out)?;
            writeln!(out)?;
        }
        Ok(())
    }

    fn write_spare(&self, out: &mut Formatter) -> fmt::Result {
        match (self.spare.len(), self.assumptions.len()) {
            (_, 0) => writeln!(
                out,
                "There are no assumptions: a controller meets the guarantees whatever the inputs."
            )?,
            (0, _) if self.stopped.is_some() => {
                writeln!(out, "No assumption was found that can go.")?
            }
            (0, _) => writeln!(out, "Every assumption is needed.")?,
            (some, all) => writeln!(
                out,
                "These assumptions ({some} of {all}) are not needed, and can all go together:"
            )?,
        }
        list(&self.spare, out)?;
        match self.stopped {
            Some(limit) => writeln!(
                out,
                "The search was cut short ({limit}): the needed assumptions may not be minimal."
            ),
            None => Ok(()),
        }
    }
}

/// What is wrong with some assumptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// No run keeps them all, whatever either side does.
    Contradictory,
    /// The system has no other way to win than to break one.
    MustBreak,
    /// The system can break one in every play.
    CanBreak,
}
