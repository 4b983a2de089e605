//! A picture of what the explorer has expanded, against the rest of a small game.

mod captions;
mod dot;
mod svg;

use std::fmt::{self, Display, Formatter};

use crate::engine::{Engine, Settings};
use crate::error::Error;
use crate::explore::{Survey, Visit, solve};
use crate::preprocess::Problem;
use crate::spec::Specification;
use crate::synthesis::{Options, Verdict};

/// Nobody reads a picture of more states.
const MOST_STATES: usize = 80;

/// The states that the explorer has expanded, and those round them. `Display` says how many they are.
pub struct Fragment {
    /// Who wins the game.
    pub verdict: Verdict,
    survey: Survey,
}

/// Solves a specification as one game, without fixing signals or splitting it, and keeps what was explored.
///
/// Gives [`Error::TooLarge`] if the expanded states and their successors are too many to draw.
pub fn explore(spec: &Specification, options: &Options) -> Result<Fragment, Error> {
    if options.engine == Engine::Symbolic {
        let cause = "a picture shows the explorer's work, and the symbolic engine lists no states";
        return Err(Error::Unsupported(cause.into()));
    }
    options.run(spec.levels(), |context, budget| {
        let context = &context.with(Settings::on_one_thread);
        let problem = Problem::new(spec, context, budget)?.simplified(context, budget)?;
        let solution = solve(&problem, context, budget)?;
        let verdict = Verdict::of(spec, problem.side(solution.winner()))?;
        let survey = solution
            .survey(&problem, MOST_STATES)?
            .ok_or(Error::TooLarge)?;
        Ok(Fragment { verdict, survey })
    })?
}

impl Fragment {
    /// The picture in SVG.
    pub fn svg(&self) -> String {
        svg::write(&self.survey, &self.to_string())
    }

    /// The picture for Graphviz.
    pub fn dot(&self) -> String {
        dot::write(&self.survey, &self.to_string())
    }
}

impl Display for Fragment {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let states = &self.survey.states;
        let is_expanded = |visit| matches!(visit, Visit::Expanded(_));
        let expanded = states
            .iter()
            .filter(|state| is_expanded(state.visit))
            .count();
        write!(out, "{}, with {expanded} of ", self.verdict)?;
        match self.survey.is_whole {
            true => write!(out, "{} states expanded.", states.len()),
            false => write!(
                out,
                "over {MOST_STATES} states expanded. Only those and their successors are drawn."
            ),
        }
    }
}
