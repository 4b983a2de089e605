//! The plots of a comparison.

use super::row::Row;
use super::runs::{Comparison, GUIDED, expanded};
use crate::experiment::report::{Axis, Mark, Plot, Series};

/// A logarithmic axis has no place for shorter times.
const LEAST_SECONDS: f64 = 0.001;
const PERCENT: f64 = 100.0;

impl Comparison<'_> {
    pub fn plots(&self) -> Vec<Plot> {
        let mut plots = vec![self.cactus(), self.spread()];
        let others = self.orders.iter().filter(|&&order| order != GUIDED);
        plots.extend(others.map(|order| self.scatter(order)));
        plots
    }

    /// For each order, a series that is drawn from its values in ascending order.
    fn by_order(
        &self,
        value: impl Fn(&Row) -> Option<f64>,
        points: impl Fn(&[f64]) -> Vec<(f64, f64)>,
    ) -> Vec<Series> {
        let series = |&order: &&str| {
            let mut values: Vec<_> = self.under(order).filter_map(&value).collect();
            values.sort_by(f64::total_cmp);
            (order.to_owned(), points(&values))
        };
        self.orders.iter().map(series).collect()
    }

    fn cactus(&self) -> Plot {
        let seconds = |row: &Row| row.is_solved().then_some(row.seconds.max(LEAST_SECONDS));
        let points = |times: &[f64]| (1..).map(f64::from).zip(times.iter().copied()).collect();
        Plot {
            title: "Specifications solved within a time".into(),
            axes: [
                Axis::linear("specifications solved"),
                Axis::logarithmic("seconds"),
            ],
            mark: Mark::Line,
            series: self.by_order(seconds, points),
        }
    }

    fn spread(&self) -> Plot {
        let fraction = |row: &Row| row.explored_fraction.filter(|&share| share > 0.0);
        let points = |fractions: &[f64]| {
            let ranks = (1..).map(|rank| PERCENT * f64::from(rank) / fractions.len() as f64);
            fractions
                .iter()
                .map(|share| PERCENT * share)
                .zip(ranks)
                .collect()
        };
        Plot {
            title: "The spread of explored fractions, on fully built games".into(),
            axes: [
                Axis::logarithmic("% of the game explored"),
                Axis::linear("% of games with at most this"),
            ],
            mark: Mark::Line,
            series: self.by_order(fraction, points),
        }
    }

    fn scatter(&self, order: &str) -> Plot {
        let mut finished = Vec::new();
        let mut stopped = Vec::new();
        for (guided, other) in self.pairs(order) {
            let points = if other.is_solved() {
                &mut finished
            } else {
                &mut stopped
            };
            points.push((expanded(other), expanded(guided)));
        }
        Plot {
            title: format!(
                "States expanded: trueness against {order} (below the line, trueness expands fewer)"
            ),
            axes: [Axis::logarithmic(order), Axis::logarithmic(GUIDED)],
            mark: Mark::Scatter,
            series: vec![
                ("both finish".into(), finished),
                (format!("{order} stopped at a limit"), stopped),
            ],
        }
    }
}
