//! The rows of a comparison, by specification and order.

use std::collections::BTreeMap;

use super::row::Row;

pub const GUIDED: &str = "trueness";

pub struct Runs<'a> {
    /// The guided one first.
    pub orders: Vec<&'a str>,
    /// For each specification, the typical run under each order.
    pub specs: BTreeMap<&'a str, BTreeMap<&'a str, &'a Row>>,
}

/// The states that a run has expanded, as a number that ratios and logarithms can take.
pub fn expanded(row: &Row) -> f64 {
    row.states_expanded.unwrap_or(0).max(1) as f64
}

/// Its time, as such a number.
pub fn seconds(row: &Row) -> f64 {
    const LEAST: f64 = 0.001;
    row.seconds.max(LEAST)
}

/// Of the runs with several seeds, that of median effort. The unfinished ones count as the greatest.
fn typical(mut runs: Vec<&Row>) -> &Row {
    runs.sort_by_key(|row| (!row.is_solved(), row.states_expanded));
    runs[runs.len() / 2]
}

impl<'a> Runs<'a> {
    pub fn new(rows: &'a [Row]) -> Runs<'a> {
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
        Runs { orders, specs }
    }

    pub fn under(&self, order: &str) -> impl Iterator<Item = &'a Row> {
        self.specs
            .values()
            .filter_map(move |orders| orders.get(order).copied())
    }

    /// The orders that can be held against the guided one.
    pub fn rivals(&self) -> impl Iterator<Item = &'a str> {
        let others = self.orders.strip_prefix(&[GUIDED]).unwrap_or_default();
        others.iter().copied()
    }

    /// The runs of the guided order and of another, on each specification where neither has failed.
    pub fn pairs(&self, order: &str) -> impl Iterator<Item = Pair<'a>> {
        self.specs.values().filter_map(move |orders| {
            let run = |order| {
                orders
                    .get(order)
                    .copied()
                    .filter(|it| it.states_expanded.is_some())
            };
            Some(Pair {
                guided: run(GUIDED)?,
                other: run(order)?,
            })
        })
    }
}

/// Two runs on one specification.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub guided: &'a Row,
    pub other: &'a Row,
}

impl Pair<'_> {
    pub fn is_finished(&self) -> bool {
        self.guided.is_solved() && self.other.is_solved()
    }

    /// Whether it shows which order needs more states. A run that was stopped before it had expanded
    /// as many as the other says nothing of that.
    pub fn is_telling(&self) -> bool {
        let has_passed = expanded(self.other) > expanded(self.guided);
        self.guided.is_solved() && (self.other.is_solved() || has_passed)
    }

    /// The guided run's figure over the other's.
    pub fn ratio(&self, figure: fn(&Row) -> f64) -> f64 {
        figure(self.guided) / figure(self.other)
    }
}
