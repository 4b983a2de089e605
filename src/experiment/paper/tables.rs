//! The paper's tables and plots, from our own runs.

use super::algorithm::{Algorithm, Measurement};
use super::corpus::Sample;
use crate::experiment::report::{
    Axis, Cell, Mark, Plot, Report, Table, geometric_mean, mean, median,
};

/// The numbers of steps at which the text gives the share of solved games.
const MILESTONES: [u64; 5] = [10, 100, 1000, 10_000, 100_000];

/// The runs of one algorithm on a sample.
fn runs(
    sample: &Sample,
    algorithm: Algorithm,
) -> impl Iterator<Item = Option<Measurement>> + Clone {
    let at = Algorithm::ALL
        .iter()
        .position(|&(other, _)| other == algorithm)
        .unwrap_or_default();
    sample
        .games
        .iter()
        .flat_map(move |game| game.runs[at].iter().copied())
}

/// The share of all runs, timeouts included, that a test accepts.
fn share(
    sample: &Sample,
    algorithm: Algorithm,
    accepts: impl Fn(Measurement) -> bool,
) -> Option<f64> {
    mean(runs(sample, algorithm).map(|run| f64::from(run.is_some_and(&accepts))))
}

fn table(
    title: &str,
    samples: &[&Sample],
    algorithms: &[(Algorithm, &str)],
    cell: impl Fn(&Sample, Algorithm) -> Cell,
) -> Table {
    let row = |sample: &&Sample| {
        let name = Cell::text(format!("{} ({})", sample.name, sample.games.len()));
        [name]
            .into_iter()
            .chain(
                algorithms
                    .iter()
                    .map(|&(algorithm, _)| cell(sample, algorithm)),
            )
            .collect()
    };
    Table::new(
        title,
        ["class (games)"]
            .into_iter()
            .chain(algorithms.iter().map(|&(_, name)| name)),
        samples.iter().map(row),
    )
}

/// `drawn` are the samples as they were gathered; `subsets` are classes within them.
pub fn report(drawn: &[Sample], subsets: &[Sample]) -> Report {
    let samples: Vec<_> = drawn
        .iter()
        .chain(subsets)
        .filter(|sample| !sample.games.is_empty())
        .collect();
    let census = drawn.iter().map(|sample| {
        let counts = [
            sample.games.len() + sample.trivial + sample.too_large,
            sample.trivial,
            sample.too_large,
            sample.games.len(),
        ];
        let size = Cell::number(
            median(sample.games.iter().map(|game| game.vertices as f64)),
            0,
        );
        [Cell::text(&sample.name)]
            .into_iter()
            .chain(counts.map(|count| Cell::count(count as u64)))
            .chain([size])
            .collect()
    });
    let (all, starts) = (&Algorithm::ALL, &Algorithm::ALL[3..5]);
    let finished = |sample: &Sample, algorithm| {
        runs(sample, algorithm)
            .flatten()
            .collect::<Vec<_>>()
            .into_iter()
    };
    let milestones = samples.iter().flat_map(|sample| {
        all.iter().map(|&(algorithm, name)| {
            let shares = MILESTONES
                .map(|steps| Cell::percent(share(sample, algorithm, |run| run.steps <= steps), 0));
            [Cell::text(&sample.name), Cell::text(name)]
                .into_iter()
                .chain(shares)
                .collect()
        })
    });
    let tables = vec![
        Table::new(
            "Games",
            [
                "class",
                "drawn",
                "decided at the initial vertex",
                "too large",
                "used",
                "median vertices",
            ],
            census,
        ),
        table(
            "Table 1: solved at once, by the initial strategy",
            &samples,
            starts,
            |sample, algorithm| {
                Cell::percent(share(sample, algorithm, |run| run.solved_at_once), 0)
            },
        ),
        table(
            "Tables 1 and 2: solution size, mean share of the vertices",
            &samples,
            all,
            |sample, algorithm| {
                Cell::percent(
                    mean(finished(sample, algorithm).map(|run| run.solution_size)),
                    0,
                )
            },
        ),
        table(
            "Table 2: evaluation steps, geometric mean of the runs that finished",
            &samples,
            all,
            |sample, algorithm| {
                Cell::number(
                    geometric_mean(finished(sample, algorithm).map(|run| run.steps as f64)),
                    0,
                )
            },
        ),
        table("Timeouts", &samples, all, |sample, algorithm| {
            Cell::percent(share(sample, algorithm, |_| true).map(|done| 1.0 - done), 1)
        }),
        Table::new(
            "Runs solved within a number of steps, timeouts counted",
            ["class".into(), "algorithm".into()]
                .into_iter()
                .chain(MILESTONES.map(|steps| steps.to_string())),
            milestones,
        ),
    ];
    let summary =
        "Q-learning and strategy improvement on whole games, with and without the semantic labels."
            .into();
    Report {
        title: "Semantic labelling and learning",
        summary,
        plots: samples.into_iter().map(curves).collect(),
        tables,
    }
}

fn curves(sample: &Sample) -> Plot {
    let curve = |&(algorithm, name): &(Algorithm, &str)| {
        let mut steps: Vec<_> = runs(sample, algorithm)
            .flatten()
            .map(|run| run.steps)
            .collect();
        steps.sort_unstable();
        let total = runs(sample, algorithm).count() as f64;
        (
            name.to_owned(),
            steps
                .iter()
                .enumerate()
                .map(|(done, &steps)| (steps as f64, 100.0 * (done + 1) as f64 / total))
                .collect(),
        )
    };
    Plot {
        title: format!("{}: runs solved within a number of steps", sample.name),
        axes: [
            Axis::logarithmic("evaluation steps"),
            Axis::linear("% of runs, timeouts counted"),
        ],
        mark: Mark::Line,
        series: Algorithm::ALL.iter().map(curve).collect(),
    }
}
