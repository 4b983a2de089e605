//! The rows of a comparison, by specification and order.

use std::collections::BTreeMap;

use super::row::Row;

pub const GUIDED: &str = "trueness";

pub struct Comparison<'a> {
    /// The guided one first.
    pub orders: Vec<&'a str>,
    /// For each specification, the typical run under each order.
    pub specs: BTreeMap<&'a str, BTreeMap<&'a str, &'a Row>>,
}

/// The states that a run has expanded, as a number that ratios and logarithms can take.
pub fn expanded(row: &Row) -> f64 {
    row.states_expanded.unwrap_or(0).max(1) as f64
}

/// Of the runs with several seeds, that of median effort. The unfinished ones count as the greatest.
fn typical(mut runs: Vec<&Row>) -> &Row {
    runs.sort_by_key(|row| (!row.is_solved(), row.states_expanded));
    runs[runs.len() / 2]
}

impl<'a> Comparison<'a> {
    pub fn new(rows: &'a [Row]) -> Comparison<'a> {
        let mut runs = BTreeMap::<(&str, &str), Vec<&Row>>::new();
        for row in rows {
            runs.entry((&row.spec, &row.order)).or_default().push(row);
        }
        let mut orders: Vec<_> = runs.keys().map(|&(_, order)| order).collect();
        orders.sort_by_key(|&order| (order != GUIDED, order));
        orders.dedup();
        let mut specs = BTreeMap::<_, BTreeMap<_, _>>::new();
        for ((spec, order), runs) in runs {
            specs.entry(spec).or_default().insert(order, typical(runs));
        }
        Comparison { orders, specs }
    }

    pub fn under(&self, order: &str) -> impl Iterator<Item = &'a Row> {
        self.specs
            .values()
            .filter_map(move |orders| orders.get(order).copied())
    }

    /// The runs of the guided order and of another, on each specification that the guided one solves.
    pub fn pairs(&self, order: &str) -> impl Iterator<Item = (&'a Row, &'a Row)> {
        let both = self
            .specs
            .values()
            .filter_map(move |orders| Some((*orders.get(GUIDED)?, *orders.get(order)?)));
        both.filter(|(guided, other)| guided.is_solved() && other.states_expanded.is_some())
    }
}
