//! The report on a comparison, and its tables.

use super::row::{Row, Size};
use super::runs::{Comparison, expanded};
use crate::experiment::report::{Cell, Report, Table, geometric_mean, median};

/// Smaller games say little about guidance.
const LARGE: u64 = 1000;
/// The digits behind the point.
const PERCENT_DIGITS: usize = 1;
const RATIO_DIGITS: usize = 2;
const SECOND_DIGITS: usize = 3;

const LEGEND: &str = "\
\"Explored\" is the states expanded, abandoned attempts included, over those of the full game after the same preprocessing.
\"Trueness / order\" is the geometric mean of the ratio of states expanded, where both orders finish.
\"With bounds too\" adds unfinished full games, or unfinished runs of the other order, at the size that they reached.";

pub fn report(rows: &[Row]) -> Report {
    let comparison = Comparison::new(rows);
    Report {
        title: "How much of the game each order explores",
        summary: comparison.summary(),
        plots: comparison.plots(),
        tables: vec![
            comparison.runs(),
            comparison.totals("All specifications", |_| true),
            comparison.totals(&format!("Games with {LARGE} states or more"), is_large),
        ],
    }
}

fn is_large(row: &Row) -> bool {
    let [full, _] = row.sizes();
    full.is_some_and(|size| size.states >= LARGE)
}

fn count_cell(count: Option<u64>) -> Cell {
    Cell::whole(count.map(|count| count as f64))
}

fn size_cell(size: Size) -> Cell {
    match size {
        Some(size) if !size.complete => Cell::count(size.states).bounded("≥"),
        _ => count_cell(size.map(|size| size.states)),
    }
}

fn run_cells(row: &Row) -> Vec<Cell> {
    let [full, unreduced] = row.sizes();
    let mut expanded = count_cell(row.states_expanded);
    if !row.is_solved() {
        expanded = expanded.bounded("≥");
    }
    let fraction = match row.explored_fraction {
        Some(_) => Cell::percent(row.explored_fraction, PERCENT_DIGITS),
        None => Cell::percent_at_most(row.explored_fraction_at_most, PERCENT_DIGITS),
    };
    vec![
        Cell::text(&row.spec),
        Cell::text(&row.order),
        Cell::text(&row.verdict),
        expanded,
        size_cell(full),
        fraction,
        size_cell(unreduced),
        count_cell(row.solver_runs),
        count_cell(row.solution_states),
        Cell::number(Some(row.seconds), SECOND_DIGITS),
        Cell::text(&row.note),
    ]
}

impl Comparison<'_> {
    fn runs(&self) -> Table {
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
        let specs = self.specs.values();
        let rows = specs.flat_map(|runs| self.orders.iter().filter_map(|order| runs.get(order)));
        Table::new(
            "Runs (of several seeds, the median one)",
            header,
            rows.copied().map(run_cells),
        )
    }

    fn totals(&self, title: &str, counts: fn(&Row) -> bool) -> Table {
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
        let rows = self
            .orders
            .iter()
            .map(|order| self.total_cells(order, counts));
        Table::new(title, header, rows)
    }

    fn total_cells(&self, order: &str, counts: fn(&Row) -> bool) -> Vec<Cell> {
        let runs: Vec<_> = self.under(order).filter(|row| counts(row)).collect();
        let solved = runs.iter().filter(|row| row.is_solved());
        let exact = runs.iter().filter_map(|row| row.explored_fraction);
        let bounds = runs
            .iter()
            .filter_map(|row| row.explored_fraction.or(row.explored_fraction_at_most));

        let pairs: Vec<_> = self
            .pairs(order)
            .filter(|(guided, _)| counts(guided))
            .collect();
        let finished = pairs.iter().filter(|(_, other)| other.is_solved());
        let ratio = |(guided, other): &(&Row, &Row)| expanded(guided) / expanded(other);
        vec![
            Cell::text(order),
            Cell::count(runs.len() as u64),
            Cell::count(solved.count() as u64),
            Cell::count(exact.clone().count() as u64),
            Cell::percent(median(exact), PERCENT_DIGITS),
            Cell::percent_at_most(median(bounds), PERCENT_DIGITS),
            Cell::number(geometric_mean(finished.map(ratio)), RATIO_DIGITS),
            Cell::at_most(geometric_mean(pairs.iter().map(ratio)), RATIO_DIGITS),
        ]
    }

    fn summary(&self) -> String {
        let one_each = self
            .specs
            .values()
            .filter_map(|orders| orders.values().next());
        let shares =
            one_each.filter_map(|row| Some(row.full_states? as f64 / row.unreduced_states? as f64));
        let games = shares.clone().count();
        let Some(share) = geometric_mean(shares) else {
            return LEGEND.to_owned();
        };
        let percent = 100.0 * share;
        format!(
            "{LEGEND}\nPreprocessing alone leaves {percent:.0}% of the states (geometric mean over the {games} games built both ways)."
        )
    }
}
