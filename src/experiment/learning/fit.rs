//! Logistic regression on pairs of moves, by gradient descent.

use indexmap::IndexMap;

use crate::engine::{Feature, Weights};
use crate::explore::Lesson;
use crate::game::{ByRole, Role};

const STEPS: usize = 400;
const LEARNING_RATE: f64 = 2.0;
/// How strongly the weights are drawn to zero.
const DECAY: f64 = 0.003;
/// Weights are rounded to one part in so many, so that a file is easy to read and the same on every machine.
const PRECISION: f64 = 1000.0;

/// The weights that rank the better move higher in the most lessons. Each game counts alike, however many it has.
pub fn fit(games: &[&[Lesson]], features: &[Feature]) -> ByRole<Weights> {
    let mut weights = ByRole::<Weights>::default();
    for role in [Role::Leader, Role::Follower] {
        let fitted = descend(&examples(games, role, features), features.len());
        let length = fitted.iter().map(|it| it * it).sum::<f64>().sqrt();
        let rounded =
            |weight: f64| (PRECISION * weight / length.max(f64::MIN_POSITIVE)).round() / PRECISION;
        weights[role] = features
            .iter()
            .copied()
            .zip(fitted.into_iter().map(rounded))
            .collect();
    }
    weights
}

/// The different lessons for a role, each with its importance.
fn examples(games: &[&[Lesson]], role: Role, features: &[Feature]) -> Vec<(Vec<f64>, f64)> {
    let mut importances = IndexMap::<Vec<u64>, f64>::new();
    for lessons in games {
        let own = Vec::from_iter(lessons.iter().filter(|lesson| lesson.role == role));
        for lesson in &own {
            let bits = features
                .iter()
                .map(|&it| lesson.difference[it as usize].to_bits());
            *importances.entry(bits.collect()).or_default() +=
                1.0 / (own.len() * games.len()) as f64;
        }
    }
    let example = |(bits, importance): (Vec<u64>, f64)| {
        (bits.into_iter().map(f64::from_bits).collect(), importance)
    };
    importances.into_iter().map(example).collect()
}

fn descend(examples: &[(Vec<f64>, f64)], dimensions: usize) -> Vec<f64> {
    let mut weights = vec![0.0; dimensions];
    for _ in 0..STEPS {
        let mut gradient = Vec::from_iter(weights.iter().map(|weight| DECAY * weight));
        for (difference, importance) in examples {
            let margin: f64 = weights.iter().zip(difference).map(|(a, b)| a * b).sum();
            let chance_of_error = 1.0 / (1.0 + margin.exp());
            for (slope, value) in gradient.iter_mut().zip(difference) {
                *slope -= importance * chance_of_error * value;
            }
        }
        for (weight, slope) in weights.iter_mut().zip(gradient) {
            *weight -= LEARNING_RATE * slope;
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fit_finds_what_the_better_moves_have_in_common() {
        let lesson = |rank, known| Lesson {
            role: Role::Follower,
            difference: vec![rank, known],
        };
        let lessons = [lesson(0.5, 1.0), lesson(-0.5, 0.0), lesson(-0.25, 1.0)];
        let weights = fit(&[&lessons], &[Feature::Rank, Feature::Known]);
        let [rank, known] = [Feature::Rank, Feature::Known].map(|it| weights[Role::Follower][&it]);
        assert!(rank < 0.0 && known > -0.5 * rank, "{rank} {known}");
        assert!(weights[Role::Leader].values().all(|&weight| weight == 0.0));
    }
}
