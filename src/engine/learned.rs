//! The learned guide: a weighted sum of features, and its file.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::feature::Feature;
use super::guide::{Guide, Successor};
use crate::game::{ByRole, Role};
use crate::spec::{InputError, Source, Span};

/// The format's version.
const VERSION: u32 = 1;

pub type Weights = BTreeMap<Feature, f64>;

/// A linear ranker of moves, as `otf-synth learn` makes it. The default is the one that we ship.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "a guide")]
pub struct LearnedGuide {
    version: u32,
    look_ahead: usize,
    /// For the player who goes first in a step,
    first_mover: Weights,
    /// and for the one who answers.
    second_mover: Weights,
}

#[derive(Deserialize)]
#[serde(expecting = "a guide")]
struct Versioned {
    version: u32,
}

impl Default for LearnedGuide {
    fn default() -> LearnedGuide {
        serde_json::from_str(include_str!("guide.json")).expect("the shipped guide is well-formed")
    }
}

impl LearnedGuide {
    pub(crate) fn new(weights: &ByRole<Weights>, look_ahead: usize) -> LearnedGuide {
        LearnedGuide {
            version: VERSION,
            look_ahead,
            first_mover: weights[Role::Leader].clone(),
            second_mover: weights[Role::Follower].clone(),
        }
    }

    /// Reads a file that `otf-synth learn` has written.
    pub fn read_file(path: impl AsRef<Path>) -> Result<LearnedGuide, InputError> {
        let source = Source::open(path.as_ref())?;
        let malformed = |error| malformed(&error, &source);
        let Versioned { version } = serde_json::from_str(&source.text).map_err(malformed)?;
        if version > VERSION {
            let cause =
                format!("this guide has format version {version}; update otf-synth to read it");
            return Err(InputError::new(&source.name, cause));
        }
        serde_json::from_str(&source.text).map_err(malformed)
    }

    /// The text of its file.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("its keys are words") + "\n"
    }
}

fn malformed(error: &serde_json::Error, source: &Source) -> InputError {
    let lines_before = source
        .text
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1));
    let at = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let at = source.text.floor_char_boundary(at);
    let message = error.to_string();
    let (cause, _) = message.rsplit_once(" at line ").unwrap_or((&message, ""));
    source.error(Span::new(at, at), format!("this is no guide: {cause}"))
}

impl Guide for LearnedGuide {
    fn score(
        &self,
        successor: &Successor,
    ) -> Result<f64, Box<dyn std::error::Error + Send + Sync>> {
        let weights = match successor.facts.moves_first {
            true => &self.first_mover,
            false => &self.second_mover,
        };
        Ok(weights
            .iter()
            .map(|(feature, weight)| weight * feature.of(successor))
            .sum())
    }

    fn look_ahead(&self) -> usize {
        self.look_ahead
    }
}
