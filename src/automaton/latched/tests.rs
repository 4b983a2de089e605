use fastrand::Rng;

use super::*;
use crate::ltl::random::{Generator, UNIFORM};
use crate::ltl::{Formula, Lasso};

const SIGNALS: usize = 3;

fn accepts(monitor: &Latched, word: &Lasso, formulas: &Formulas) -> bool {
    let mut position = (0, vec![false; monitor.next.len()]);
    let mut seen = Vec::new();
    let mut met = Vec::new();
    while !seen.contains(&position) {
        let (step, latches) = &position;
        let values = Lasso {
            letters: vec![[&word.letters[*step][..], latches].concat()],
            loop_start: 0,
        };
        let holds = |&f: &Formula| values.satisfies(formulas, f);
        if !holds(&monitor.survives) {
            return false;
        }
        met.push(monitor.goals.iter().map(holds).collect::<Vec<_>>());
        let next = (word.after(*step), monitor.next.iter().map(holds).collect());
        seen.push(std::mem::replace(&mut position, next));
    }
    let cycle = &met[seen.iter().position(|other| *other == position).unwrap()..];
    (0..monitor.goals.len()).all(|goal| cycle.iter().any(|step| step[goal]))
}

#[test]
fn each_coding_accepts_exactly_the_models() {
    let mut rng = Rng::with_seed(1);
    let generator = Generator {
        signals: SIGNALS,
        weights: UNIFORM,
    };
    for coding in [Coding::Binary, Coding::Conjunctive, Coding::Disjunctive] {
        let mut with_goals = 0;
        while with_goals < 600 {
            let mut formulas = Formulas::default();
            let body = generator.draw(&mut formulas, rng.usize(1..11), &mut rng);
            let formula = if rng.bool() {
                formulas.globally(body)
            } else {
                body
            };
            if !formulas.class(formula).pi2 {
                continue;
            }
            let template = Template {
                formula,
                signals: SIGNALS,
            };
            let monitor = template.latched(
                coding,
                40,
                &mut formulas,
                &Tuning::EAGER,
                &Budget::default(),
            );
            let Some(monitor) = monitor.unwrap() else {
                continue;
            };
            with_goals += usize::from(!monitor.goals.is_empty());
            for _ in 0..12 {
                let word = Lasso::random(SIGNALS, &mut rng);
                let expected = word.satisfies(&formulas, formula);
                assert_eq!(
                    accepts(&monitor, &word, &formulas),
                    expected,
                    "{coding:?} {word:?}"
                );
            }
        }
    }
}
