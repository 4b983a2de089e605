mod automata;
mod certificates;
mod cooperation;
mod data;
mod engines;
mod gr1;
mod languages;
mod meaning;
mod monitors;
mod preferences;
mod shields;
mod stages;
mod techniques;
mod timers;
mod types;

use std::sync::Mutex;

use clap::ValueEnum;
use fastrand::Rng;

use super::*;
use crate::automaton::Dpa;
use crate::explore::FullGame;
use crate::game::{Player, zielonka};
use crate::samples::problem;
use crate::samples::{described, drawn, eager, random_specification};
use crate::{Effort, Engine, Exploration, Guidance, Specification, Successor, Technique};

/// The verdict of the plain construction: no technique, the whole game, and Zielonka's algorithm.
fn plain_verdict(spec: &Specification) -> Option<Verdict> {
    let options = Options {
        disabled: Technique::value_variants().to_vec(),
        ..eager()
    };
    let full = options
        .run(spec.levels(), |context, budget| {
            FullGame::new(Dpa::new(&problem(spec), context, budget)?, 250)
        })
        .unwrap()
        .unwrap()?;
    let follower_wins = zielonka::winners(&full.game, |_| None)[0] == Player::Odd;
    Some(Verdict::won_by(if follower_wins {
        spec.leader().other()
    } else {
        spec.leader()
    }))
}

/// Holds the verdict against the plain one, and has every circuit model-checked.
fn assert_agrees(seed: u64, count: usize, options: impl Fn(&mut Rng) -> Options) {
    let mut rng = Rng::with_seed(seed);
    let mut verdicts = Vec::new();
    while verdicts.len() < count {
        let spec = random_specification(&mut rng);
        let Some(expected) = plain_verdict(&spec) else {
            continue;
        };
        let options = Options {
            verify: true,
            ..options(&mut rng)
        };
        let verdict = synthesise(&spec, &options).map(|outcome| outcome.verdict);
        assert_eq!(verdict, Ok(expected), "{} {options:?}", described(&spec));
        verdicts.push(expected);
    }
    assert!(
        [Verdict::Realizable, Verdict::Unrealizable]
            .iter()
            .all(|verdict| verdicts.iter().filter(|&other| other == verdict).count() > count / 8)
    );
}

#[test]
fn all_techniques_together_agree_with_the_plain_game() {
    assert_agrees(1, 700, |rng| Options {
        engine: if rng.bool() {
            Engine::Auto
        } else {
            Engine::Explore
        },
        threads: rng.usize(1..4),
        listable: rng.bool(),
        ..drawn(rng)
    });
}

#[test]
fn each_technique_alone_and_left_out_agrees_with_the_plain_game() {
    for (seed, &technique) in (10..).zip(Technique::value_variants()) {
        assert_agrees(seed, 120, |rng| {
            let alone = rng.bool();
            let disabled = Technique::value_variants()
                .iter()
                .copied()
                .filter(|&other| (other == technique) != alone)
                .collect();
            Options {
                disabled,
                engine: Engine::Explore,
                effort: Effort::Fast,
                threads: 1,
                ..eager()
            }
        });
    }
}

#[test]
fn the_unguided_orders_agree_with_the_plain_game() {
    assert_agrees(2, 450, |rng| Options {
        exploration: [Exploration::Bfs, Exploration::Dfs, Exploration::Random][rng.usize(..3)],
        seed: rng.u64(..),
        effort: Effort::Fast,
        threads: rng.usize(1..3),
        ..drawn(rng)
    });
}

#[test]
fn no_guide_changes_a_verdict() {
    assert_agrees(3, 400, |rng| {
        let scores = Mutex::new(rng.fork());
        let erratic = move |next: &Successor| {
            let label = [
                next.trueness(),
                next.master().len() as f64,
                next.monitors().len() as f64,
            ];
            let mut rng = scores.lock().unwrap();
            let choices = [
                f64::INFINITY,
                f64::NEG_INFINITY,
                rng.f64(),
                label[rng.usize(..3)],
            ];
            choices[rng.usize(..4)]
        };
        Options {
            guide: (rng.u8(..4) > 0).then(|| Guidance::new(erratic)),
            exploration: Exploration::Learned,
            effort: Effort::Fast,
            threads: rng.usize(1..3),
            ..drawn(rng)
        }
    });
}

#[test]
fn a_guide_that_keeps_the_order_expands_the_states_of_trueness() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let spec = random_specification(&mut rng);
        let by_rank = Guidance::new(|next: &Successor| -(next.rank() as f64));
        let [plain, guided] = [None, Some(by_rank)].map(|guide| {
            let options = Options {
                guide,
                engine: Engine::Explore,
                disabled: vec![Technique::Stronger, Technique::Observers],
                controller: false,
                threads: 1,
                ..Options::default()
            };
            synthesise(&spec, &options)
                .unwrap()
                .statistics
                .states_expanded
        });
        // The solver's turns come by counted work, of which scoring takes some.
        assert!(
            guided.abs_diff(plain) <= 2 + plain / 2,
            "{}",
            described(&spec)
        );
    }
}
