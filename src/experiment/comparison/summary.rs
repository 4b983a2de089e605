//! The report on a comparison, and its tables.

use super::row::{Row, Size};
use super::runs::{Pair, Runs, expanded, seconds};
use crate::experiment::report::{Cell, Report, Table, geometric_mean, median};

/// Smaller games say little about guidance.
const LARGE: u64 = 1000;
/// Nor do runs that expand fewer states.
const HARD: f64 = 100.0;
/// The digits behind the point.
const PERCENT_DIGITS: usize = 1;
const RATIO_DIGITS: usize = 2;
const SECOND_DIGITS: usize = 3;

const NOTES: &str = "\
The full game is the one that is left after preprocessing. \"Explored\" is the states that a run expands, abandoned attempts included, as a share of it.
\"Median explored\" is over the solved games whose full game could be built within the limits. \"Of all solved\" adds the others at the size that they reached, so the true figure is lower.
\"Trueness / order\" divides the states that trueness expands by those of the order, as a geometric mean where both finish. Below 1, trueness does better.
\"With stopped runs\" adds the order's runs that a limit stopped after they had expanded more states than trueness needed, so the true figure is lower. Other stopped runs are in no ratio.
The summary's figures for games where trueness expands many states flatter the other order, since they pick the games on which trueness was unlucky.";

pub fn report(rows: &[Row]) -> Report {
    let runs = Runs::new(rows);
    let mut tables = vec![runs.totals("All specifications", |_| true)];
    if rows.iter().any(is_large) {
        tables.push(runs.totals(&format!("Games with {LARGE} states or more"), is_large));
    }
    Report {
        title: "How much of the game each order explores",
        summary: runs.summary(),
        tables,
        notes: NOTES.to_owned(),
        plots: runs.plots(),
        rows: Some(runs.runs()),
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

impl Runs<'_> {
    fn runs(&self) -> Table {
        let header = [
            "specification",
            "order",
            "verdict",
            "expanded",
            "full game",
            "explored",
            "before preprocessing",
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
            "of all solved",
            "trueness / order",
            "with stopped runs",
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

        let pairs = || self.pairs(order).filter(|pair| counts(pair.guided));
        let mean_ratio = |counts: fn(&Pair) -> bool| {
            geometric_mean(pairs().filter(counts).map(|pair| pair.ratio(expanded)))
        };
        vec![
            Cell::text(order),
            Cell::count(runs.len() as u64),
            Cell::count(solved.count() as u64),
            Cell::count(exact.clone().count() as u64),
            Cell::percent(median(exact), PERCENT_DIGITS),
            Cell::percent_at_most(median(bounds), PERCENT_DIGITS),
            Cell::number(mean_ratio(|pair| pair.is_finished()), RATIO_DIGITS),
            Cell::at_most(mean_ratio(|pair| pair.is_telling()), RATIO_DIGITS),
        ]
    }

    fn summary(&self) -> String {
        let solved = |order| {
            format!(
                "{order} {}",
                self.under(order).filter(|row| row.is_solved()).count()
            )
        };
        let solved = Vec::from_iter(self.orders.iter().copied().map(solved)).join(", ");
        let mut lines = vec![format!(
            "Specifications solved, of {}: {solved}.",
            self.specs.len()
        )];
        lines.extend(
            self.rivals()
                .filter_map(|order| self.against_trueness(order)),
        );
        lines.extend(self.preprocessing());
        let printable = |line: &String| line.replace(char::is_control, "\u{FFFD}");
        Vec::from_iter(lines.iter().map(printable)).join("\n")
    }

    fn against_trueness(&self, order: &str) -> Option<String> {
        let finished = Vec::from_iter(self.pairs(order).filter(Pair::is_finished));
        let mut hard = finished.clone();
        hard.retain(|pair| expanded(pair.guided) >= HARD);
        let effort = |pairs: &[Pair]| {
            let mean = |figure| geometric_mean(pairs.iter().map(|pair| pair.ratio(figure).recip()));
            Some(format!(
                "{:.2} times the states in {:.2} times the time",
                mean(expanded)?,
                mean(seconds)?
            ))
        };
        let mut text = format!(
            "Against trueness, {order} expands {} (geometric means over the {} that both solve).",
            effort(&finished)?,
            finished.len()
        );
        if let Some(effort) = effort(&hard) {
            let count = hard.len();
            text += &format!(
                " On the {count} of those where trueness expands {HARD} states or more, it is {effort}."
            );
        }
        Some(text)
    }

    fn preprocessing(&self) -> Option<String> {
        let one_each = self
            .specs
            .values()
            .filter_map(|orders| orders.values().next());
        let ratios =
            one_each.filter_map(|row| Some(row.full_states? as f64 / row.unreduced_states? as f64));
        let games = ratios.clone().count();
        let ratio = geometric_mean(ratios)?;
        let mut text = format!(
            "Before any exploring, preprocessing simplifies a formula and splits it into parts. \
             The parts' games together have {ratio:.2} times the states of the formula's own game \
             (geometric mean over the {games} that were built both ways)."
        );
        if ratio > 1.0 {
            text += " That is more, as is usual for small formulas: each part has an initial state and sinks of its own.";
        }
        Some(text)
    }
}
