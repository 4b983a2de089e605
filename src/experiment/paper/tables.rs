//! The paper's tables and plots, from our own runs.

use super::algorithm::{Algorithm, Measurement};
use super::corpus::{Exclusion, Sample};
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
    let place = Algorithm::ALL
        .iter()
        .position(|&(other, _)| other == algorithm);
    let at = place.expect("all algorithms are listed");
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

fn solved_at_once(sample: &Sample, algorithm: Algorithm) -> Cell {
    Cell::percent(share(sample, algorithm, |run| run.solved_at_once), 0)
}

fn solution_size(sample: &Sample, algorithm: Algorithm) -> Cell {
    let sizes = runs(sample, algorithm)
        .flatten()
        .map(|run| run.solution_size);
    Cell::percent(mean(sizes), 0)
}

fn steps(sample: &Sample, algorithm: Algorithm) -> Cell {
    let steps = runs(sample, algorithm)
        .flatten()
        .map(|run| run.steps as f64);
    Cell::whole(geometric_mean(steps))
}

fn timeouts(sample: &Sample, algorithm: Algorithm) -> Cell {
    let finished = share(sample, algorithm, |_| true);
    Cell::percent(finished.map(|finished| 1.0 - finished), 1)
}

/// A row for each sample, and a column for each of some algorithms.
fn table(
    title: &str,
    samples: &[&Sample],
    algorithms: &[(Algorithm, &str)],
    cell: fn(&Sample, Algorithm) -> Cell,
) -> Table {
    let mut header = vec!["class (games)"];
    header.extend(algorithms.iter().map(|&(_, name)| name));
    let row = |sample: &&Sample| {
        let mut cells = vec![Cell::text(format!(
            "{} ({})",
            sample.name,
            sample.games.len()
        ))];
        cells.extend(
            algorithms
                .iter()
                .map(|&(algorithm, _)| cell(sample, algorithm)),
        );
        cells
    };
    Table::new(title, header, samples.iter().map(row))
}

/// How many games were drawn, and why some were left out.
fn census(samples: &[Sample]) -> Table {
    let mut reasons = vec![
        (Exclusion::Trivial, "decided at the initial vertex"),
        (Exclusion::TooLarge, "too large"),
    ];
    if samples
        .iter()
        .any(|sample| sample.count(Exclusion::TooSmall) > 0)
    {
        reasons.push((Exclusion::TooSmall, "too small"));
    }
    let mut header = vec!["class", "drawn"];
    header.extend(reasons.iter().map(|&(_, name)| name));
    header.extend(["used", "median vertices"]);
    let row = |sample: &Sample| {
        let used = sample.games.len();
        let mut counts = vec![used + sample.excluded.len()];
        counts.extend(reasons.iter().map(|&(reason, _)| sample.count(reason)));
        counts.push(used);
        let mut cells = vec![Cell::text(&sample.name)];
        cells.extend(counts.into_iter().map(|count| Cell::count(count as u64)));
        cells.push(Cell::whole(median(
            sample.games.iter().map(|game| game.vertices as f64),
        )));
        cells
    };
    Table::new("Games", header, samples.iter().map(row))
}

fn milestones(samples: &[&Sample]) -> Table {
    let mut header = vec!["class".to_owned(), "algorithm".to_owned()];
    header.extend(MILESTONES.map(|steps| steps.to_string()));
    let mut rows = Vec::new();
    for sample in samples {
        for (algorithm, name) in Algorithm::ALL {
            let within =
                |steps| Cell::percent(share(sample, algorithm, |run| run.steps <= steps), 0);
            let mut cells = vec![Cell::text(&sample.name), Cell::text(name)];
            cells.extend(MILESTONES.map(within));
            rows.push(cells);
        }
    }
    Table::new(
        "Runs solved within a number of steps, timeouts counted",
        header,
        rows.into_iter(),
    )
}

/// `drawn` are the samples as they were gathered; `subsets` are classes within them.
pub fn report(drawn: &[Sample], subsets: &[Sample]) -> Report {
    let mut samples: Vec<_> = drawn.iter().chain(subsets).collect();
    samples.retain(|sample| !sample.games.is_empty());
    let all = &Algorithm::ALL;
    let mut improvers = all.to_vec();
    improvers.retain(|(algorithm, _)| matches!(algorithm, Algorithm::Si | Algorithm::SiSem));
    let tables = vec![
        census(drawn),
        table(
            "Table 1: solved at once, by the initial strategy",
            &samples,
            &improvers,
            solved_at_once,
        ),
        table(
            "Tables 1 and 2: solution size, mean share of the vertices",
            &samples,
            all,
            solution_size,
        ),
        table(
            "Table 2: evaluation steps, geometric mean of the runs that finished",
            &samples,
            all,
            steps,
        ),
        table("Timeouts", &samples, all, timeouts),
        milestones(&samples),
    ];
    Report {
        title: "Semantic labelling and learning",
        summary: "Q-learning and strategy improvement on whole games, with and without the semantic labels.".into(),
        plots: samples.into_iter().map(curves).collect(),
        tables,
        notes: String::new(),
        rows: None,
    }
}

fn curves(sample: &Sample) -> Plot {
    let curve = |(algorithm, name): (Algorithm, &str)| {
        let mut steps: Vec<_> = runs(sample, algorithm)
            .flatten()
            .map(|run| run.steps)
            .collect();
        steps.sort_unstable();
        let total = runs(sample, algorithm).count() as f64;
        let percents = (1..).map(|done| 100.0 * f64::from(done) / total);
        let points = steps.into_iter().map(|steps| steps as f64).zip(percents);
        (name.to_owned(), points.collect())
    };
    Plot {
        title: format!("{}: runs solved within a number of steps", sample.name),
        axes: [
            Axis::logarithmic("evaluation steps"),
            Axis::linear("% of runs, timeouts counted"),
        ],
        mark: Mark::Line,
        series: Algorithm::ALL.map(curve).into(),
    }
}
