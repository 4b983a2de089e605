//! Monitors against the definition of a broken formula.

use fastrand::Rng;

use super::*;
use crate::Reader;
use crate::index::Index;
use crate::ltl::{Formula, Formulas, Lasso, Past, View};
use crate::monitor::requirements;
use crate::samples::temporal_text;

const SIGNALS: [&str; 3] = ["a", "b", "x"];

/// Whether a formula can hold at a step, if all that it claims of the steps after the run is true.
fn may_hold(f: Formula, step: usize, run: &[Vec<bool>], formulas: &Formulas) -> bool {
    let at = |f, step| may_hold(f, step, run, formulas);
    let unfolded = |operator: crate::ltl::Temporal, a, b, last: usize| {
        let beyond = last >= run.len() || !operator.is_strong();
        let steps = step..=last.min(run.len() - 1);
        steps.rfold(beyond, |later, now| match operator.is_until() {
            true => at(b, now) || (at(a, now) && later),
            false => at(b, now) && (at(a, now) || later),
        })
    };
    match formulas.view(f) {
        View::Constant(value) => value,
        View::Literal(signal, value) => run[step][signal.index()] == value,
        View::And(operands) => operands.into_iter().all(|it| at(it, step)),
        View::Or(operands) => operands.into_iter().any(|it| at(it, step)),
        View::Iff(a, b) => (at(!a, step) || at(b, step)) && (at(a, step) || at(!b, step)),
        View::Next(body) => step + 1 == run.len() || at(body, step + 1),
        View::Binary(operator, a, b) => unfolded(operator, a, b, usize::MAX),
        View::Timer(operator, a, b, steps) => unfolded(operator, a, b, step + steps as usize),
    }
}

/// Gives the past formulas their values in the latest step.
fn recall(run: &mut [Vec<bool>], formulas: &Formulas) {
    let now = run.len() - 1;
    for (signal, past) in formulas.pasts() {
        let held = |f, step| may_hold(f, step, run, formulas);
        run[now][signal.index()] = match past {
            Past::Yesterday(a) => now > 0 && held(a, now - 1),
            Past::Since(a, b) => {
                (0..=now).any(|at| held(b, at) && (at + 1..=now).all(|it| held(a, it)))
            }
            Past::OnceWithin(a, steps) => {
                (now.saturating_sub(steps as usize)..=now).any(|at| held(a, at))
            }
        };
    }
}

#[test]
fn a_flag_rises_in_the_very_step_that_breaks_its_requirement() {
    let mut rng = Rng::with_seed(1);
    let mut late_breaches = 0;
    for _ in 0..3000 {
        let mut text = temporal_text(&SIGNALS, 3, &mut rng);
        if rng.bool() {
            text = format!("G({text})");
        }
        let mut reader = Reader::new().inputs(["a", "b"]).outputs(["x"]);
        if rng.u8(..3) == 0 {
            reader = reader.finite();
        }
        let mut spec = reader.read_str(&text).unwrap();
        let monitor = monitor(&spec, &drawn(&mut rng)).unwrap();
        let requirements = requirements(&mut spec);
        let formulas = &spec.formulas;
        for _ in 0..3 {
            let (length, odds) = (rng.usize(1..12), [(); 3].map(|()| rng.f32()));
            let mut simulation = monitor.simulate();
            let mut run = Vec::new();
            for step in 0..length {
                let mut read = odds.map(|odds| rng.f32() < odds).to_vec();
                let ends = spec.is_finite() && step + 1 == length;
                read.extend(spec.is_finite().then_some(ends));
                let mut letter = vec![false; spec.signals.names.len()];
                for (variable, &value) in monitor.read_variables().iter().zip(&read) {
                    letter[variable.bits[0].index()] = value;
                }
                run.push(letter);
                recall(&mut run, formulas);

                let word = Lasso {
                    letters: run.clone(),
                    loop_start: step,
                };
                let flags = simulation.step(&read).unwrap();
                for (at, requirement) in requirements.iter().enumerate() {
                    let holds = match ends {
                        true => word.satisfies(formulas, requirement.meaning),
                        false => may_hold(requirement.meaning, 0, &run, formulas),
                    };
                    assert_eq!(flags[at], !holds, "{text} {} {run:?}", spec.is_finite());
                    assert!(holds || monitor.flags()[at].can_rise);
                    late_breaches += usize::from(!holds && step > 4);
                }
            }
        }
    }
    assert!(late_breaches > 1000, "{late_breaches}");
}

#[test]
fn timers_are_counters_also_on_finite_traces() {
    for text in [
        "G(a -> F[0:86400] x)",
        "G(a -> X G[0:86400] x)",
        "G(x <-> O[0:86400] a)",
        "G(a -> (b U[0:86400] x))",
    ] {
        for reader in [Reader::new(), Reader::new().finite()] {
            let spec = reader.inputs(["a", "b"]).read_str(text).unwrap();
            let aag = monitor(&spec, &Options::default())
                .unwrap()
                .export(crate::Format::Aag, "")
                .unwrap();
            let header = String::from_utf8(aag).unwrap();
            let latches: usize = header.split(' ').nth(3).unwrap().parse().unwrap();
            assert!(latches < 64, "{text}: {latches}");
        }
    }
}
