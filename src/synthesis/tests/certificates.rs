//! The verifier on broken circuits, against running them.

use fastrand::Rng;

use crate::budget::{Budget, Stop};
use crate::circuit::{Builder, Wire};
use crate::index::Index;
use crate::ltl::{Lasso, Signal};
use crate::samples::{
    described, eager, fault, late_starts, mutate, random_specification, realistic_specification,
    released_invariants, wide_conjunction,
};
use crate::spec::Side;
use crate::tuning::Tuning;
use crate::verify::{Checker, Fault, Progress};
use crate::{
    Controller, Effort, Engine, Error, Options, Semantics, Specification, Verdict, synthesise,
};

/// Checks a circuit under thresholds at random.
fn check(
    controller: &Controller,
    threads: usize,
    progress: &Progress,
    rng: &mut Rng,
) -> Option<Fault> {
    let tuning = Tuning {
        easy_check: 0,
        ..Tuning::drawn(rng)
    };
    let checker = Checker {
        controller,
        tuning: &tuning,
        threads,
        progress,
    };
    checker.verify(&Budget::exact()).unwrap()
}

fn controller_of(spec: &Specification, engine: Engine) -> Controller {
    let options = Options {
        engine,
        effort: Effort::Fast,
        threads: 1,
        ..eager()
    };
    synthesise(spec, &options).unwrap().controller.unwrap()
}

/// The run of a circuit on the signals that it reads from a word.
fn replay(controller: &Controller, word: &Lasso) -> Lasso {
    let Controller {
        aig, spec, side, ..
    } = controller;
    let mut position = (0, vec![false; aig.latches.len()]);
    let mut seen = Vec::new();
    let mut letters = Vec::new();
    while !seen.contains(&position) {
        let (step, latches) = position.clone();
        let mut letter = word.letters[step].clone();
        let read = spec
            .signals
            .of(side.other())
            .map(|signal| letter[signal.index()]);
        let values = aig.evaluate([false].into_iter().chain(read).chain(latches));
        for (signal, wire) in spec.signals.of(*side).zip(&aig.outputs) {
            letter[signal.index()] = wire.read(&values);
        }
        letters.push(letter);
        let next = aig.latches.iter().map(|wire| wire.read(&values)).collect();
        seen.push(std::mem::replace(&mut position, (word.after(step), next)));
    }
    Lasso {
        letters,
        loop_start: seen.iter().position(|other| *other == position).unwrap(),
    }
}

fn wins(controller: &Controller, word: &Lasso) -> bool {
    let spec = &controller.spec;
    replay(controller, word).satisfies(&spec.formulas, spec.formula)
        == (controller.side == Side::Output)
}

/// The same circuit with a hint that is shuffled, incomplete, repetitive or about no signal.
fn misled(controller: &Controller, rng: &mut Rng) -> Controller {
    let signals = controller.spec.signals.names.len() + 2;
    let order = (0..rng.usize(..12)).map(|_| Signal::new(rng.usize(..signals)));
    Controller {
        order: order.collect(),
        ..controller.clone()
    }
}

#[test]
fn a_mutant_is_refuted_by_a_real_run_or_wins_whatever_the_hints_and_threads() {
    let mut rng = Rng::with_seed(3);
    let mut caught = 0;
    let mut passed = 0;
    let mut refined = 0;
    let generators = [
        random_specification,
        realistic_specification,
        realistic_specification,
        wide_conjunction,
        released_invariants,
        late_starts,
    ];
    for draw in generators.repeat(250) {
        let spec = draw(&mut rng);
        let engine = if rng.bool() {
            Engine::Explore
        } else {
            Engine::Symbolic
        };
        let mut mutant = controller_of(&spec, engine);
        mutate(&mut mutant.aig, &mut rng);
        let progress = Progress::default();
        let fault = check(&mutant, 1, &progress, &mut rng);
        refined += usize::from(progress.refinements() > 0);
        let other = check(
            &misled(&mutant, &mut rng),
            2,
            &Progress::default(),
            &mut rng,
        );
        assert_eq!(fault.is_some(), other.is_some(), "{}", described(&spec));
        match fault {
            Some(Fault::Loses(run)) => {
                assert!(!wins(&mutant, &run.word), "{}", described(&spec));
                caught += 1;
            }
            Some(Fault::ReadsAhead(_)) => panic!("no mutation makes an output read ahead"),
            None => {
                assert_eq!(progress.checked(), progress.cases());
                let signals = spec.signals.names.len();
                assert!(
                    (0..40).all(|_| wins(&mutant, &Lasso::random(signals, &mut rng))),
                    "{}",
                    described(&spec)
                );
                passed += 1;
            }
        }
    }
    assert!(
        caught > 150 && passed > 150 && refined > 50,
        "{caught} {passed} {refined}"
    );
}

/// A circuit without gates whose outputs are all low.
fn idle(spec: &Specification) -> Controller {
    let mut builder = Builder::new(spec.signals.of(Side::Input).count(), 0);
    builder.aig.outputs = spec.signals.of(Side::Output).map(|_| Wire::FALSE).collect();
    Controller {
        spec: spec.clone(),
        side: Side::Output,
        aig: builder.aig,
        order: Vec::new(),
        with_helpers: None,
        import: None,
    }
}

#[test]
fn each_kind_of_case_and_premise_tells_a_fault_from_none() {
    let many_windows: Vec<_> = (1..80)
        .map(|steps| format!("G(a -> X[{steps}] !x)"))
        .collect();
    let many_windows = many_windows.join(" & ");
    let strict = "(!a | !b) & (!a | !c) & (!b | !c) & (a | b | c)";
    // The idle circuit breaks the first formula of each pair, and keeps the second.
    let pairs = [
        ["x & X !x".to_owned(), "!x & X !x".to_owned()],
        ["!x & X X (x | a)".into(), "!x & X X (!x | a)".into()],
        ["a -> X[5] x".into(), "a -> X[5] !x".into()],
        ["G(a & X b -> X X x)".into(), "G(a & X b -> X X !x)".into()],
        [
            format!("{many_windows} & G(b -> X[90] x)"),
            many_windows.clone(),
        ],
        ["G(a -> F x)".into(), "G(a -> F !x)".into()],
        ["x W a".into(), "!x W a".into()],
        [
            format!("(a -> x) W !({strict})"),
            format!("(a & b -> x) W !({strict})"),
        ],
        [
            "G(a -> X !a) -> G(a & X b -> x)".into(),
            "G(a -> X !a) -> G(a & X a -> x)".into(),
        ],
        ["G F b -> G F (x | a)".into(), "G F a -> G F (x | a)".into()],
        [
            "G F a & (G F b -> G F c) -> G F (x | c)".into(),
            "G F a & (G F a -> G F c) -> G F (x | c)".into(),
        ],
        [
            "G F a & G(b -> F c) -> G F (x | c)".into(),
            "G F a & G(a -> F c) -> G F (x | c)".into(),
        ],
        // The low output folds the gates of a promise away.
        [
            "F G a -> G(a -> X G x)".into(),
            "F G a -> G(a -> X G !x)".into(),
        ],
        // The target makes the premise's promise, in a step where the premise has no need of it.
        [
            "G(a -> F c) & G F a -> G(H !a & !c & F c -> x)".into(),
            "G(a -> F c) & G F a -> G(H !a & !c & F c -> !x)".into(),
        ],
        ["F a <-> G F x".into(), "F (a & x) <-> G F x".into()],
    ];
    for pair in pairs {
        let [broken, kept] = pair
            .each_ref()
            .map(|text| idle(&Specification::from_ltl(text, &["a", "b", "c"], &["x"]).unwrap()));
        let Some(Fault::Loses(run)) = fault(&broken) else {
            panic!("{}", pair[0])
        };
        assert!(!wins(&broken, &run.word), "{}", pair[0]);
        assert!(fault(&kept).is_none(), "{}", pair[1]);
    }
}

#[test]
fn no_rule_of_a_wide_conjunction_goes_unchecked() {
    const RULES: usize = 40;
    let outputs = Vec::from_iter((0..RULES).map(|at| format!("x{at}")));
    let outputs = Vec::from_iter(outputs.iter().map(String::as_str));
    let rules =
        Vec::from_iter(outputs.iter().map(|output| format!("(a -> !{output})"))).join(" & ");
    for formula in [format!("({rules}) W b"), format!("G({rules})"), rules] {
        let spec = Specification::from_ltl(&formula, &["a", "b"], &outputs).unwrap();
        let is_right = |controller: &Controller| {
            crate::verify(controller, &Options::default())
                .unwrap()
                .is_none()
        };
        assert!(is_right(&idle(&spec)));
        for broken in 0..RULES {
            let mut controller = idle(&spec);
            controller.aig.outputs[broken] = Wire::TRUE;
            assert!(!is_right(&controller), "rule {broken} of {formula}");
        }
    }
}

/// `b ∨ (a ∧ latch)` for the inputs `a` and `b`, with each of its five wires negated as a bit says.
fn like_since(negations: u32, builder: &mut Builder) -> Wire {
    let signed = |wire: Wire, place: u32| wire.negated_if(negations >> place & 1 == 1);
    let [a, b, latch] = [
        builder.aig.input(0),
        builder.aig.input(1),
        builder.aig.latch(0),
    ];
    let goes_on = builder.and(signed(a, 0), signed(latch, 1));
    signed(builder.or(signed(b, 2), signed(goes_on, 3)), 4)
}

#[test]
fn only_a_latch_that_keeps_a_past_formula_is_taken_for_it() {
    const STEPS: usize = 4;
    type Meaning = fn(bool, [bool; 2], [bool; 2]) -> bool;
    // Each formula's value, from its last value, the last inputs and the present ones.
    let formulas: [(&str, Meaning); 2] = [
        ("G(x <-> (a S b))", |held, _, [a, b]| b || (a && held)),
        ("G(x <-> (b | a & Y b))", |_, [_, was_b], [a, b]| {
            b || (a && was_b)
        }),
    ];
    for (formula, meaning) in formulas {
        let spec = Specification::from_ltl(formula, &["a", "b"], &["x"]).unwrap();
        let mut right = 0;
        for (next, output) in (0..34).flat_map(|next| (0..32).map(move |output| (next, output))) {
            let mut builder = Builder::new(2, 1);
            builder.aig.latches[0] = match next {
                32.. => builder.aig.input(1).negated_if(next == 33),
                _ => like_since(next, &mut builder),
            };
            let output = like_since(output, &mut builder);
            builder.aig.outputs.push(output);
            let controller = Controller {
                aig: builder.aig,
                ..idle(&spec)
            };
            let agrees_on = |word: u32| {
                let mut run = controller.simulate();
                let mut held = false;
                let mut before = [false; 2];
                (0..STEPS).all(|step| {
                    let inputs = [0, 1].map(|input| word >> (2 * step + input) & 1 == 1);
                    held = meaning(held, std::mem::replace(&mut before, inputs), inputs);
                    run.step(&inputs).unwrap() == [held]
                })
            };
            let is_right = (0..1 << (2 * STEPS)).all(agrees_on);
            assert_eq!(
                fault(&controller).is_none(),
                is_right,
                "{formula} {:?}",
                controller.aig
            );
            right += usize::from(is_right);
        }
        assert!(right > 0, "{formula}");
    }
}

#[test]
fn a_thread_that_runs_out_of_memory_leaves_the_check_to_the_other() {
    let formula = "G(a <-> X[7] x) & G(b -> F y) & G F !y";
    let spec = Specification::from_ltl(formula, &["a", "b"], &["x", "y"]).unwrap();
    let controller = controller_of(&spec, Engine::Symbolic);
    let tuning = Tuning {
        easy_check: 0,
        ..Tuning::default()
    };
    let is_right = |threads, budget: &Budget| {
        let checker = Checker {
            controller: &controller,
            tuning: &tuning,
            threads,
            progress: &Progress::default(),
        };
        let fault = checker.verify(budget);
        fault.map(|fault| fault.is_none())
    };
    let unlimited = Budget::exact();
    assert_eq!(is_right(1, &unlimited), Ok(true));
    let halfway = unlimited.spent() / 2;
    assert_eq!(
        is_right(1, &Budget::short_of_memory_at(halfway)),
        Err(Stop::Memory)
    );
    assert_eq!(is_right(2, &Budget::short_of_memory_at(halfway)), Ok(true));
}

#[test]
fn a_circuit_that_moves_first_may_read_ahead_only_where_it_cannot_be() {
    let mut spec = Specification::from_ltl("true", &["a"], &["x"]).unwrap();
    spec.semantics = Semantics::Moore;
    // The output is the input while the latch is set; the second circuit never sets it.
    let fault_with = |next: u32| {
        let text = format!("aag 3 1 1 1 1\n2\n4 {next}\n6\n6 2 4\ni0 a\no0 x\n");
        fault(&Controller::from_aiger(&spec, "c.aag", text.as_bytes()).unwrap())
    };
    assert!(matches!(fault_with(2), Some(Fault::ReadsAhead(_))));
    assert!(fault_with(4).is_none());
}

#[test]
fn a_broken_circuit_of_our_own_is_an_error_if_it_is_verified() {
    let spec = Specification::from_ltl("G(a <-> X x)", &["a"], &["x"]).unwrap();
    let tamper = |mut controller: Controller| {
        controller.aig.outputs[0] = !controller.aig.outputs[0];
        controller
    };
    let verdict = |verify| {
        synthesise(
            &spec,
            &Options {
                verify,
                tamper,
                ..eager()
            },
        )
        .map(|outcome| outcome.verdict)
    };
    let [unchecked, checked] = [false, true].map(verdict);
    assert_eq!(unchecked, Ok(Verdict::Realizable));
    assert!(matches!(checked, Err(Error::Verification(_))));
}
