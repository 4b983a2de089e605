//! What a recorded run does to each requirement.

use std::fmt::{self, Display, Formatter};

use super::clause::Clause;
use super::run::Run;

/// The result of [`check`](crate::check()).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// The length of the trace.
    pub steps: usize,
    /// Each named requirement, and each conjunct of the others.
    pub requirements: Vec<RequirementStatus>,
    /// The implications that the run has not put to the test.
    pub untriggered: Vec<Untriggered>,
}

/// A requirement, and what the run does to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RequirementStatus {
    /// Its text and its place.
    pub clause: Clause,
    /// Whether it is an assumption.
    pub is_assumption: bool,
    /// What the run does to it.
    pub status: Status,
}

/// What a run does to a requirement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It is broken.
    #[non_exhaustive]
    Broken {
        /// The step that breaks it, counted from 0.
        step: usize,
        /// The line or the time of that step in the trace, in words.
        place: String,
        /// The steps round that one, with the variables of the requirement.
        rows: Box<Run>,
        /// The step of the first of those rows.
        first_step: usize,
    },
    /// It has asked for something that has not happened when the run ends.
    Open,
    /// It is neither.
    NotBroken,
}

/// An implication whose left side never held where it counted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Untriggered {
    /// Its text and its place, with the name of its requirement.
    pub implication: Clause,
    /// How often the specification has it, as under a quantifier.
    pub cases: usize,
    /// How many of those were never triggered.
    pub untriggered_cases: usize,
}

impl RequirementStatus {
    fn broken_at(&self) -> Option<usize> {
        match self.status {
            Status::Broken { step, .. } => Some(step),
            _ => None,
        }
    }
}

impl Judgement {
    /// Whether a guarantee is broken.
    pub fn is_violated(&self) -> bool {
        self.guarantee_breaches().next().is_some()
    }

    /// The word for that.
    pub(crate) fn verdict(&self) -> &'static str {
        if self.is_violated() {
            "VIOLATED"
        } else {
            "PASSED"
        }
    }

    fn guarantee_breaches(&self) -> impl Iterator<Item = usize> {
        let guarantees = self.requirements.iter().filter(|it| !it.is_assumption);
        guarantees.filter_map(RequirementStatus::broken_at)
    }

    fn write_breaches(&self, out: &mut Formatter) -> fmt::Result {
        let mut by_step = Vec::from_iter(&self.requirements);
        by_step.sort_by_key(|it| (it.broken_at(), !it.is_assumption));
        let mut has_lost_assumption = false;
        for requirement in by_step {
            let Status::Broken {
                step,
                place,
                rows,
                first_step,
            } = &requirement.status
            else {
                continue;
            };
            let (what, remark) = match (requirement.is_assumption, has_lost_assumption) {
                (true, _) => ("assumption", ""),
                (false, true) => ("guarantee", ", when an assumption already is"),
                (false, false) => ("guarantee", ""),
            };
            has_lost_assumption |= requirement.is_assumption;
            writeln!(
                out,
                "\nThis {what} is broken at step {step} ({place} of the trace){remark}:"
            )?;
            write!(
                out,
                "{}\n{}",
                requirement.clause,
                rows.excerpt(*first_step, *step)
            )?;
        }
        Ok(())
    }

    fn write_list(&self, heading: &str, status: Status, out: &mut Formatter) -> fmt::Result {
        let listed = Vec::from_iter(self.requirements.iter().filter(|it| it.status == status));
        if !listed.is_empty() {
            writeln!(out, "\n{heading}")?;
        }
        listed.iter().try_for_each(|it| it.clause.fmt(out))
    }
}

impl Display for Judgement {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let steps = if self.steps == 1 { "step" } else { "steps" };
        let broken = self.guarantee_breaches().count();
        let all = self
            .requirements
            .iter()
            .filter(|it| !it.is_assumption)
            .count();
        writeln!(
            out,
            "The trace has {} {steps}. Guarantees broken: {broken} of {all}.",
            self.steps
        )?;
        self.write_breaches(out)?;
        self.write_list("Still open when the trace ends:", Status::Open, out)?;
        self.write_list("Not broken:", Status::NotBroken, out)?;
        if !self.untriggered.is_empty() {
            writeln!(out, "\nThe trigger of these implications never occurred:")?;
        }
        for found in &self.untriggered {
            found.implication.fmt(out)?;
            if found.untriggered_cases < found.cases {
                writeln!(
                    out,
                    "      in {} of its {} cases",
                    found.untriggered_cases, found.cases
                )?;
            }
        }
        Ok(())
    }
}
