//! The engines against one another, on specifications that are large enough for the late techniques.

use std::collections::HashMap;

use clap::ValueEnum;
use fastrand::Rng;

use crate::samples::{
    described, eager, late_starts, random_specification, realistic_specification,
    released_invariants, two_devices,
};
use crate::tuning::Tuning;
use crate::{
    Decider, Effort, Engine, Handle, Options, Semantics, Specification, Technique, Verdict,
    synthesise,
};

const SYMBOLIC_TECHNIQUES: [Technique; 8] = [
    Technique::Windows,
    Technique::Subsets,
    Technique::Exits,
    Technique::Clusters,
    Technique::Reachable,
    Technique::Invariants,
    Technique::Colours,
    Technique::Reorder,
];

/// What happened in a series of syntheses.
#[derive(Default, Debug)]
struct Tally {
    verdicts: Vec<(Verdict, Semantics)>,
    deciders: Vec<Decider>,
    /// The syntheses in which each technique was used.
    uses: HashMap<Technique, usize>,
}

impl Tally {
    /// Holds a verdict against the explorer's, and has the circuit model-checked.
    fn check(&mut self, spec: &Specification, options: Options) {
        let plain = Options {
            engine: Engine::Explore,
            controller: false,
            threads: 1,
            ..Options::default()
        };
        let expected = synthesise(spec, &plain).unwrap().verdict;
        let handle = Handle::new();
        let options = Options {
            verify: true,
            handle: Some(handle.clone()),
            ..options
        };
        let outcome = synthesise(spec, &options);
        let verdict = outcome.as_ref().map(|outcome| outcome.verdict);
        assert_eq!(verdict, Ok(expected), "{} {options:?}", described(spec));
        self.verdicts.push((expected, spec.semantics));
        self.deciders.extend(outcome.unwrap().statistics.decided_by);
        for &technique in Technique::value_variants() {
            let is_used = handle.counters().uses(technique).get() > 0;
            *self.uses.entry(technique).or_default() += usize::from(is_used);
        }
    }

    fn decided_by(&self, decider: Decider) -> usize {
        self.deciders
            .iter()
            .filter(|&&other| other == decider)
            .count()
    }

    fn assert_has_every_case(&self) {
        for verdict in [Verdict::Realizable, Verdict::Unrealizable] {
            for semantics in [Semantics::Mealy, Semantics::Moore] {
                let cases = self
                    .verdicts
                    .iter()
                    .filter(|&&case| case == (verdict, semantics));
                assert!(
                    cases.count() > self.verdicts.len() / 25,
                    "{verdict} {semantics:?}"
                );
            }
        }
    }
}

fn symbolic() -> Options {
    Options {
        engine: Engine::Symbolic,
        effort: Effort::Fast,
        threads: 1,
        ..eager()
    }
}

#[test]
fn the_symbolic_engine_agrees_with_the_explorer_and_uses_every_technique() {
    let mut rng = Rng::with_seed(1);
    let mut tally = Tally::default();
    for _ in 0..1200 {
        tally.check(&realistic_specification(&mut rng), symbolic());
    }
    tally.assert_has_every_case();
    assert_eq!(tally.decided_by(Decider::Symbolic), 1200);
    for technique in SYMBOLIC_TECHNIQUES {
        assert!(tally.uses[&technique] >= 25, "{:?}", tally.uses);
    }
}

#[test]
fn the_symbolic_engine_agrees_with_the_explorer_under_any_thresholds() {
    let mut rng = Rng::with_seed(5);
    let mut tally = Tally::default();
    for round in 0..1500 {
        let options = Options {
            tuning: Tuning::drawn(&mut rng),
            ..symbolic()
        };
        let draw = [realistic_specification, released_invariants, late_starts][round % 3];
        tally.check(&draw(&mut rng), options);
    }
    tally.assert_has_every_case();
}

#[test]
fn the_symbolic_engine_minds_the_step_in_which_a_rule_starts_or_is_released() {
    let rules = "(z & (a -> x) & (x -> a) & !(b & z))";
    let released_in_time = format!("({rules} W (z & x)) & (G {rules} -> G F !a)");
    // Breaking the rules wins for the system, but not in the step that releases them.
    let held = "(((!c & !x) <-> !x) & (x | !y | X(y | x)) & (x | z) & y)";
    let release = "!((!y | c | a) & (!c | a | X y | X X a))";
    let broken_too_late = format!("({held} W {release}) -> G {held} & (G F (b & !z) -> G F b)");
    let cases = [
        (broken_too_late.as_str(), Verdict::Realizable),
        (released_in_time.as_str(), Verdict::Realizable),
        ("X X G x & X !x", Verdict::Realizable),
        ("X X G x & X X !x", Verdict::Unrealizable),
        ("X X X G (a -> X x) & X X X !x", Verdict::Realizable),
    ];
    for (formula, expected) in cases {
        let spec = Specification::from_ltl(formula, &["a", "b", "c"], &["x", "y", "z"]).unwrap();
        for tuning in [Tuning::default(), Tuning::EAGER] {
            let options = Options {
                tuning,
                verify: true,
                ..symbolic()
            };
            assert_eq!(
                synthesise(&spec, &options).unwrap().verdict,
                expected,
                "{formula}"
            );
        }
    }
}

#[test]
fn the_symbolic_engine_takes_any_formula() {
    let mut rng = Rng::with_seed(2);
    let mut tally = Tally::default();
    for _ in 0..800 {
        let mut options = symbolic();
        options.tuning = Tuning::drawn(&mut rng);
        if rng.u8(..4) == 0 {
            options.effort = Effort::Normal;
        }
        if rng.bool() {
            options.disabled = vec![Technique::Simplify, Technique::Polarity, Technique::Split];
        }
        tally.check(&random_specification(&mut rng), options);
    }
    tally.assert_has_every_case();
}

#[test]
fn each_symbolic_technique_can_be_switched_off() {
    for (seed, technique) in (10..).zip(SYMBOLIC_TECHNIQUES) {
        let mut rng = Rng::with_seed(seed);
        let mut tally = Tally::default();
        for _ in 0..60 {
            let mut disabled = SYMBOLIC_TECHNIQUES.to_vec();
            disabled.retain(|&other| other == technique || rng.u8(..4) == 0);
            tally.check(
                &realistic_specification(&mut rng),
                Options {
                    disabled,
                    ..symbolic()
                },
            );
        }
        assert_eq!(tally.uses[&technique], 0);
    }
}

#[test]
fn the_portfolio_agrees_with_the_explorer_and_either_engine_decides_some_games() {
    let mut rng = Rng::with_seed(3);
    let mut tally = Tally::default();
    for round in 0..300 {
        let options = Options {
            engine: if round % 3 == 0 {
                Engine::Explore
            } else {
                Engine::Auto
            },
            threads: 1 + round % 2,
            effort: Effort::Fast,
            ..eager()
        };
        tally.check(&realistic_specification(&mut rng), options);
    }
    // A variant is seldom first on such small games. It has a test of its own.
    for decider in [Decider::Explore, Decider::Symbolic] {
        assert!(
            tally.decided_by(decider) >= 5,
            "{decider}: {}",
            tally.decided_by(decider)
        );
    }
}

#[test]
fn a_core_gives_a_circuit_for_either_side() {
    let mut rng = Rng::with_seed(4);
    let mut tally = Tally::default();
    let mut cored = Vec::new();
    let mut options = symbolic();
    options.tuning.most_counters = 0;
    for round in 0..600 {
        let before = tally.uses.get(&Technique::Cores).copied().unwrap_or(0);
        let draw = [two_devices, realistic_specification][round % 2];
        tally.check(&draw(&mut rng), options.clone());
        if tally.uses[&Technique::Cores] > before {
            cored.extend(tally.verdicts.last().map(|&(verdict, _)| verdict));
        }
    }
    for verdict in [Verdict::Realizable, Verdict::Unrealizable] {
        let count = cored.iter().filter(|&&other| other == verdict).count();
        assert!(count >= 10, "{verdict}: {count}");
    }
}
