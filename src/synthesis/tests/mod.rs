mod arms;
mod certificates;
mod languages;
mod meaning;
mod realistic;

use clap::ValueEnum;
use fastrand::Rng;

use super::*;
use crate::arm::Tuning;
use crate::explore::FullGame;
use crate::game::{Player, zielonka};
use crate::index::Index;
use crate::ltl::random::{Generator, UNIFORM};
use crate::ltl::{Formula, Formulas, Signal};
use crate::preprocess::Problem;
use crate::{Effort, Engine, Exploration, Semantics, Specification, Technique};

/// Options under which small specifications reach the late techniques.
fn eager() -> Options {
    Options {
        tuning: Tuning::EAGER,
        listable: false,
        ..Options::default()
    }
}

fn described(spec: &Specification) -> String {
    let formula = spec.formulas.display(spec.formula, &spec.signals.names);
    format!("{formula} {:?}", spec.semantics)
}

/// A formula over two or three of the five signals.
fn local(formulas: &mut Formulas, size: usize, pool: &[usize], rng: &mut Rng) -> Formula {
    let chosen: Vec<_> = (0..3)
        .map(|_| Signal::new(pool[rng.usize(..pool.len())]))
        .collect();
    let f = Generator {
        signals: 3,
        weights: UNIFORM,
    }
    .draw(formulas, rng.usize(1..=size), rng);
    formulas.substitute(f, |formulas, signal| {
        Some(formulas.signal(chosen[signal.index()]))
    })
}

/// Shapes that give every technique something to do: contracts, responses and recognisers.
fn random_specification(rng: &mut Rng) -> Specification {
    let mut spec = Specification::from_ltl("true", &["a", "b", "c"], &["x", "y"]).unwrap();
    let (formulas, inputs, all) = (&mut spec.formulas, [0, 1, 2], [0, 1, 2, 3, 3, 4, 4]);
    let mut rules = |count: usize, pool: &[usize], rng: &mut Rng| {
        let rule = |_| {
            let (trigger, body) = (local(formulas, 2, pool, rng), local(formulas, 4, pool, rng));
            let body = if rng.bool() {
                formulas.finally(body)
            } else {
                body
            };
            let rule = formulas.implies(trigger, body);
            formulas.globally(rule)
        };
        let rules: Vec<_> = (0..count).map(rule).collect();
        formulas.and(rules)
    };
    let (assumptions, guarantees) = (
        rules(rng.usize(..3), if rng.bool() { &inputs } else { &all }, rng),
        rules(rng.usize(1..4), &all, rng),
    );
    spec.formula = match rng.u8(..4) {
        0 => local(formulas, 12, &all, rng),
        1 => {
            let (seen, more, shown) = (
                local(formulas, 5, &inputs, rng),
                local(formulas, 4, &inputs, rng),
                local(formulas, 3, &all, rng),
            );
            let (seen, shown) = (formulas.and([seen, more]), formulas.recurring(shown));
            formulas.iff(seen, shown)
        }
        _ => formulas.implies(assumptions, guarantees),
    };
    spec.semantics = if rng.u8(..4) == 0 {
        Semantics::Moore
    } else {
        Semantics::Mealy
    };
    spec
}

/// The verdict of the plain construction: no technique, the whole game, and Zielonka's algorithm.
fn plain_verdict(spec: &Specification) -> Option<Verdict> {
    let options = Options {
        disabled: Technique::value_variants().to_vec(),
        ..eager()
    };
    let full = options
        .run(spec.levels(), |context, budget| {
            FullGame::new(context.automaton(&Problem::new(spec), budget)?, 250)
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
    let (mut rng, mut verdicts) = (Rng::with_seed(seed), Vec::new());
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
        ..eager()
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
        ..eager()
    });
}
