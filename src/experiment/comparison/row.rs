//! One run of one specification under one order: a line of a results file.

use serde::{Deserialize, Serialize};

use crate::explore::FullSize;
use crate::portfolio::Statistics;
use crate::techniques::Technique;

/// The format's version. Keys may be added without raising it.
pub const VERSION: u32 = 1;

/// The techniques that the unreduced game is built without.
pub const PREPROCESSING: [Technique; 3] =
    [Technique::Simplify, Technique::Polarity, Technique::Split];

/// One run of one specification under one order. Its fields are the keys of a results file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, expecting = "a row")]
#[non_exhaustive]
pub struct Row {
    /// That of the format.
    pub version: u32,
    /// The specification's name.
    pub spec: String,
    /// The order's name.
    pub order: String,
    /// The seed of the run.
    pub seed: u64,
    /// REALIZABLE, UNREALIZABLE, UNKNOWN or ERROR.
    pub verdict: String,
    /// Up to the verdict, or else up to the limit.
    pub states_expanded: Option<u64>,
    /// Set if the run has a verdict and the full game was built.
    pub explored_fraction: Option<f64>,
    /// Set in its place if a limit stopped the full game.
    pub explored_fraction_at_most: Option<f64>,
    /// How often the explored fragment was solved.
    pub solver_runs: Option<u64>,
    /// The states that the winning strategy reaches.
    pub solution_states: Option<u64>,
    /// The wall time of the run.
    pub seconds: f64,
    /// The size of the full game, after preprocessing.
    pub full_states: Option<u64>,
    /// Set in its place if a limit stopped the count.
    pub full_states_at_least: Option<u64>,
    /// The size of the game of the formula as written, without preprocessing.
    pub unreduced_states: Option<u64>,
    /// Set in its place if a limit stopped the count.
    pub unreduced_states_at_least: Option<u64>,
    /// Why there is no verdict.
    pub note: String,
    /// A digest of the files and the settings, which tells the command line whether the row can be reused.
    pub setup: String,
}

/// The size of a game, if anything is known of it.
pub type Size = Option<FullSize>;

fn size(exact: Option<u64>, bound: Option<u64>) -> Size {
    exact.or(bound).map(|states| FullSize {
        states,
        complete: exact.is_some(),
    })
}

impl Row {
    pub(crate) fn new(spec: &str, order: &str, seed: u64, setup: &str) -> Row {
        Row {
            version: VERSION,
            spec: spec.into(),
            order: order.into(),
            seed,
            setup: setup.into(),
            ..Row::default()
        }
    }

    /// Fills in what a run has reported.
    pub(crate) fn with_run(self, verdict: String, statistics: &Statistics, note: String) -> Row {
        Row {
            verdict,
            states_expanded: Some(statistics.states_expanded),
            solver_runs: Some(statistics.solver_runs),
            solution_states: statistics.solution_states,
            seconds: statistics.seconds.total,
            note,
            ..self
        }
    }

    pub(crate) fn is_solved(&self) -> bool {
        self.verdict.ends_with("REALIZABLE")
    }

    /// The sizes of the full game, with preprocessing and without.
    pub(crate) fn sizes(&self) -> [Size; 2] {
        [
            size(self.full_states, self.full_states_at_least),
            size(self.unreduced_states, self.unreduced_states_at_least),
        ]
    }

    /// Sets the sizes and, for a run that has finished, the fraction.
    pub(crate) fn with_sizes(self, sizes: [Size; 2]) -> Row {
        let [full, unreduced] = sizes.map(|size| size.filter(|size| size.states > 0));
        let exact = |size: Size| size.filter(|size| size.complete);
        let bound = |size: Size| size.filter(|size| !size.complete);
        let states = |size: Size| size.map(|size| size.states);
        let expanded = if self.is_solved() {
            self.states_expanded
        } else {
            None
        };
        let fraction = |size: Size| Some(size?.fraction(expanded?));
        Row {
            explored_fraction: fraction(exact(full)),
            explored_fraction_at_most: fraction(bound(full)),
            full_states: states(exact(full)),
            full_states_at_least: states(bound(full)),
            unreduced_states: states(exact(unreduced)),
            unreduced_states_at_least: states(bound(unreduced)),
            ..self
        }
    }
}

pub fn csv(rows: &[Row]) -> Result<Vec<u8>, csv::Error> {
    // A spreadsheet runs a cell that starts like a formula.
    let inert = |text: &str| {
        format!(
            "{}{text}",
            if text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
                "'"
            } else {
                ""
            }
        )
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        let [spec, order, verdict, note, setup] =
            [&row.spec, &row.order, &row.verdict, &row.note, &row.setup].map(|text| inert(text));
        writer.serialize(Row {
            spec,
            order,
            verdict,
            note,
            setup,
            ..row.clone()
        })?;
    }
    writer
        .into_inner()
        .map_err(|error| error.into_error().into())
}
