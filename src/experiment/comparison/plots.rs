//! The plots of a comparison.

use super::row::Row;
use super::runs::{GUIDED, Pair, Runs, expanded, seconds};
use crate::experiment::report::{Axis, BEYOND, Mark, Plot, Series};

const PERCENT: f64 = 100.0;

impl Runs<'_> {
    pub fn plots(&self) -> Vec<Plot> {
        let mut plots = vec![self.cactus(), self.spread()];
        plots.extend(self.rivals().map(|order| self.scatter(order)));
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
        let solved_in = |row: &Row| row.is_solved().then(|| seconds(row));
        let points = |times: &[f64]| (1..).map(f64::from).zip(times.iter().copied()).collect();
        Plot {
            title: "Specifications solved within a time".into(),
            axes: [
                Axis::linear("specifications solved"),
                Axis::logarithmic("seconds"),
            ],
            mark: Mark::Line,
            series: self.by_order(solved_in, points),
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
        let place = |row: &Row| {
            if row.is_solved() {
                expanded(row)
            } else {
                BEYOND
            }
        };
        let (both, one): (Vec<_>, Vec<_>) = self
            .pairs(order)
            .filter(|pair| pair.guided.is_solved() || pair.other.is_solved())
            .partition(Pair::is_finished);
        let points = |pairs: Vec<Pair>| {
            Vec::from_iter(pairs.iter().map(|it| (place(it.other), place(it.guided))))
        };
        let axis = |order| Axis::logarithmic(&format!("states that {order} expands"));
        Plot {
            title: format!("Trueness against {order}: below the diagonal, trueness does better"),
            axes: [axis(order), axis(GUIDED)],
            mark: Mark::Scatter,
            series: vec![
                ("both finish".into(), points(both)),
                ("one is stopped".into(), points(one)),
            ],
        }
    }
}
