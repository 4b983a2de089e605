//! The tables and plots of a comparison.

use std::collections::BTreeMap;

use super::row::{Row, Size};
use crate::experiment::report::{Axis, Cell, Mark, Plot, Report, Table, geometric_mean, median};

const GUIDED: &str = "trueness";
/// Smaller games say little about guidance.
const LARGE: u64 = 1000;

/// The runs of one specification under one order: one, or one for each seed.
struct Runs<'a>(Vec<&'a Row>);

impl Runs<'_> {
    /// The run of median effort, with the unfinished ones counted as the greatest.
    fn typical(&self) -> &Row {
        let mut runs = self.0.clone();
        runs.sort_by_key(|row| (!row.is_solved(), row.states_expanded));
        runs[runs.len() / 2]
    }
}

/// For each specification, the typical run under each order.
struct Comparison<'a> {
    orders: Vec<&'a str>,
    specs: BTreeMap<&'a str, BTreeMap<&'a str, Runs<'a>>>,
}

fn expanded(row: &Row) -> f64 {
    row.states_expanded.unwrap_or(0).max(1) as f64
}

fn is_large(row: &Row) -> bool {
    row.sizes()[0].is_some_and(|size| size.states >= LARGE)
}

fn size_cell(size: Size) -> Cell {
    Cell::number(size.map(|size| size.states as f64), 0).bounded(
        if size.is_some_and(|size| size.complete) {
            ""
        } else {
            "≥"
        },
    )
}

pub fn report(rows: &[Row]) -> Report {
    let mut comparison = Comparison {
        orders: Vec::new(),
        specs: BTreeMap::new(),
    };
    for row in rows {
        if !comparison.orders.contains(&row.order.as_str()) {
            comparison.orders.push(&row.order);
        }
        comparison
            .specs
            .entry(&row.spec)
            .or_default()
            .entry(&row.order)
            .or_insert(Runs(Vec::new()))
            .0
            .push(row);
    }
    comparison
        .orders
        .sort_by_key(|&order| (order != GUIDED, order));
    let others = comparison.orders.iter().filter(|&&order| order != GUIDED);
    let plots = [comparison.cactus(), comparison.spread()]
        .into_iter()
        .chain(others.map(|order| comparison.scatter(order)))
        .collect();
    let tables = vec![
        comparison.runs(),
        comparison.totals("All specifications", |_| true),
        comparison.totals(&format!("Games with {LARGE} states or more"), is_large),
    ];
    Report {
        title: "How much of the game each order explores",
        summary: comparison.summary(),
        plots,
        tables,
    }
}

impl Comparison<'_> {
    fn under(&self, order: &str) -> impl Iterator<Item = &Row> + Clone {
        self.specs
            .values()
            .filter_map(move |orders| orders.get(order))
            .map(Runs::typical)
    }

    /// The runs of the guided order and of another, on each specification that the guided one solves.
    fn pairs(&self, order: &str) -> impl Iterator<Item = (&Row, &Row)> + Clone {
        let both = self.specs.values().filter_map(move |orders| {
            Some((orders.get(GUIDED)?.typical(), orders.get(order)?.typical()))
        });
        both.filter(|(guided, other)| guided.is_solved() && other.states_expanded.is_some())
    }

    fn runs(&self) -> Table {
        let row = |row: &Row| {
            let (count, [full, unreduced]) = (
                |value: Option<u64>| Cell::number(value.map(|value| value as f64), 0),
                row.sizes(),
            );
            let fraction = match row.explored_fraction {
                Some(_) => Cell::percent(row.explored_fraction, 1),
                None => Cell::percent_at_most(row.explored_fraction_at_most),
            };
            vec![
                Cell::text(&row.spec),
                Cell::text(&row.order),
                Cell::text(&row.verdict),
                count(row.states_expanded).bounded(if row.is_solved() { "" } else { "≥" }),
                size_cell(full),
                fraction,
                size_cell(unreduced),
                count(row.solver_runs),
                count(row.solution_states),
                Cell::number(Some(row.seconds), 3),
                Cell::text(&row.note),
            ]
        };
        let rows = self
            .specs
            .values()
            .flat_map(|orders| self.orders.iter().filter_map(|order| orders.get(order)))
            .map(|runs| row(runs.typical()));
        let header = [
            "specification",
            "order",
            "verdict",
            "expanded",
            "full game",
            "explored",
            "unreduced",
            "solver runs",
            "solution",
            "seconds",
            "note",
        ];
        Table::new("Runs (of several seeds, the median one)", header, rows)
    }

    fn totals(&self, title: &str, counts: fn(&Row) -> bool) -> Table {
        let row = |&order: &&str| {
            let runs = self.under(order).filter(|row| counts(row));
            let (exact, pairs) = (
                runs.clone().filter_map(|row| row.explored_fraction),
                self.pairs(order).filter(|(guided, _)| counts(guided)),
            );
            let bounds = runs
                .clone()
                .filter_map(|row| row.explored_fraction.or(row.explored_fraction_at_most));
            let ratio = |(guided, other): (&Row, &Row)| expanded(guided) / expanded(other);
            vec![
                Cell::text(order),
                Cell::count(runs.clone().count() as u64),
                Cell::count(runs.clone().filter(|row| row.is_solved()).count() as u64),
                Cell::count(exact.clone().count() as u64),
                Cell::percent(median(exact), 1),
                Cell::percent_at_most(median(bounds)),
                Cell::number(
                    geometric_mean(
                        pairs
                            .clone()
                            .filter(|(_, other)| other.is_solved())
                            .map(ratio),
                    ),
                    2,
                ),
                Cell::number(
                    geometric_mean(pairs.map(ratio)).map(|bound| (100.0 * bound).ceil() / 100.0),
                    2,
                )
                .bounded("≤"),
            ]
        };
        let header = [
            "order",
            "games",
            "solved",
            "and fully built",
            "median explored",
            "with bounds too",
            "trueness / order",
            "with bounds too",
        ];
        Table::new(title, header, self.orders.iter().map(row))
    }

    fn summary(&self) -> String {
        let firsts = self
            .specs
            .values()
            .filter_map(|orders| orders.values().next())
            .map(Runs::typical);
        let kept =
            firsts.filter_map(|row| Some(row.full_states? as f64 / row.unreduced_states? as f64));
        let preprocessing = geometric_mean(kept.clone()).map_or_else(String::new, |share| {
            format!(
                "\nPreprocessing alone leaves {:.0}% of the states (geometric mean over the {} games built both ways).",
                100.0 * share,
                kept.count()
            )
        });
        "\"Explored\" is the states expanded, abandoned attempts included, over those of the full game after the same preprocessing.\n\
         \"Trueness / order\" is the geometric mean of the ratio of states expanded, where both orders finish.\n\
         \"With bounds too\" adds unfinished full games, or unfinished runs of the other order, at the size that they reached."
            .to_owned()
            + &preprocessing
    }

    /// For each order, its values in ascending order, each paired with its rank by `point`.
    fn ranked(
        &self,
        value: impl Fn(&Row) -> Option<f64>,
        point: impl Fn(f64, f64, f64) -> (f64, f64),
    ) -> Vec<(String, Vec<(f64, f64)>)> {
        let series = |&order: &&str| {
            let mut values: Vec<_> = self.under(order).filter_map(&value).collect();
            values.sort_by(f64::total_cmp);
            (
                order.to_owned(),
                values
                    .iter()
                    .zip(1..)
                    .map(|(&value, rank)| point(value, f64::from(rank), values.len() as f64))
                    .collect(),
            )
        };
        self.orders.iter().map(series).collect()
    }

    fn cactus(&self) -> Plot {
        Plot {
            title: "Specifications solved within a time".into(),
            axes: [
                Axis::linear("specifications solved"),
                Axis::logarithmic("seconds"),
            ],
            mark: Mark::Line,
            series: self.ranked(
                |row| row.is_solved().then_some(row.seconds.max(0.001)),
                |seconds, rank, _| (rank, seconds),
            ),
        }
    }

    fn spread(&self) -> Plot {
        Plot {
            title: "The spread of explored fractions, on fully built games".into(),
            axes: [
                Axis::logarithmic("% of the game explored"),
                Axis::linear("% of games with at most this"),
            ],
            mark: Mark::Line,
            series: self.ranked(
                |row| row.explored_fraction.filter(|&share| share > 0.0),
                |share, rank, all| (100.0 * share, 100.0 * rank / all),
            ),
        }
    }

    fn scatter(&self, order: &str) -> Plot {
        let points = |solved| {
            self.pairs(order)
                .filter(|(_, other)| other.is_solved() == solved)
                .map(|(guided, other)| (expanded(other), expanded(guided)))
                .collect()
        };
        Plot {
            title: format!(
                "States expanded: trueness against {order} (below the line, trueness expands fewer)"
            ),
            axes: [Axis::logarithmic(order), Axis::logarithmic(GUIDED)],
            mark: Mark::Scatter,
            series: vec![
                ("both finish".into(), points(true)),
                (format!("{order} stopped at a limit"), points(false)),
            ],
        }
    }
}
