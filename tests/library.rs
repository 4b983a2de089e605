//! The public interface, and the engine under concurrency.

mod common;

use std::time::Duration;

use clap::ValueEnum;
use otf_synth::{
    Effort, Engine, Error, Handle, Limit, Options, Reader, Specification, Technique, Verdict,
    synthesise,
};

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

#[test]
fn the_solver_decides_a_game_that_is_too_large_to_build() {
    // Once x is raised, 40 steps of inputs must be remembered. Only the solver can tell that never
    // raising it wins, since that is a cycle and no sink.
    let spec = Specification::from_ltl(
        "G(x -> G(a <-> X[40] y)) & G(a -> F(x | y))",
        &["a"],
        &["x", "y"],
    )
    .unwrap();
    for threads in [1, 2] {
        let plain = options(|options| {
            options.engine = Engine::Explore;
            options.threads = threads;
            options.disabled = Technique::value_variants().to_vec();
        });
        let outcome = synthesise(&spec, &plain).unwrap();
        assert_eq!(outcome.verdict, Verdict::Realizable);
        assert!(
            outcome.statistics.solver_runs > 0 && outcome.statistics.states_expanded < 100,
            "{:?}",
            outcome.statistics
        );
    }
}

#[test]
fn a_running_synthesis_can_be_watched_and_cancelled() {
    let spec = Reader::new()
        .inputs(["a"])
        .read_str(&common::counter(40))
        .unwrap();
    let handle = Handle::new();
    let options = options(|options| options.handle = Some(handle.clone()));
    let running = std::thread::spawn(move || synthesise(&spec, &options));
    while handle.progress().states_expanded < 100 || handle.progress().symbolic_steps < 100 {
        std::thread::yield_now();
    }
    handle.cancel();
    let outcome = running.join().unwrap().unwrap();
    assert!(
        outcome.verdict == Verdict::Unknown(Limit::Cancelled)
            && outcome.statistics.states_expanded >= 100
    );
}

#[test]
fn limits_and_misuse_are_values() {
    let spec = Reader::new()
        .inputs(["a"])
        .read_str(&common::counter(40))
        .unwrap();
    let verdict = |options| synthesise(&spec, &options).unwrap().verdict;
    assert_eq!(
        verdict(options(
            |options| options.timeout = Some(Duration::from_millis(50))
        )),
        Verdict::Unknown(Limit::Time)
    );
    assert_eq!(
        verdict(options(|options| options.memory = Some(1))),
        Verdict::Unknown(Limit::Memory)
    );
    let controller = synthesise(
        &Specification::from_ltl("G(a <-> x)", &["a"], &["x"]).unwrap(),
        &Options::default(),
    )
    .unwrap()
    .controller
    .unwrap();
    assert!(matches!(
        controller.simulate().step(&[]),
        Err(Error::SignalCount {
            expected: 1,
            found: 0,
            ..
        })
    ));
}

#[test]
fn independent_parts_make_a_small_circuit_for_a_huge_machine() {
    let bits: Vec<_> = (0..40)
        .map(|bit| format!("G(i{bit} <-> X o{bit})"))
        .collect();
    let spec = Reader::new()
        .inputs((0..40).map(|bit| format!("i{bit}")))
        .read_str(&bits.join(" & "))
        .unwrap();
    let controller = synthesise(&spec, &options(|options| options.verify = true))
        .unwrap()
        .controller
        .unwrap();
    assert_eq!((controller.latches(), controller.gates()), (40, 0));
}

#[test]
fn a_deep_formula_is_solved_from_a_small_stack() {
    let spec = Specification::from_ltl(
        &format!("{}x{}", "(a | !(a | !".repeat(10_000), "))".repeat(10_000)),
        &["a"],
        &["x"],
    )
    .unwrap();
    assert_eq!(
        synthesise(&spec, &options(|options| options.verify = true))
            .unwrap()
            .verdict,
        Verdict::Realizable
    );
}

#[test]
fn repeats_side_by_side_give_one_verdict_and_verified_circuits() {
    let arbiter = Reader::new()
        .parameter("n", 6)
        .read_file("specs/round_robin.tlsf")
        .unwrap();
    let lift = Reader::new()
        .parameter("floors", 6)
        .read_file("specs/elevator.tlsf")
        .unwrap();
    let late = Specification::from_ltl(
        &format!("{} & G(x -> F a)", common::delay(9)),
        &["a"],
        &["x"],
    )
    .unwrap();
    std::thread::scope(|scope| {
        for (spec, expected) in [
            (&arbiter, Verdict::Realizable),
            (&lift, Verdict::Realizable),
            (&late, Verdict::Unrealizable),
        ] {
            for threads in [1, 2, 8] {
                let options = options(|options| {
                    options.threads = threads;
                    options.verify = true;
                    options.effort = Effort::Fast;
                });
                scope.spawn(move || {
                    (0..3).for_each(|_| {
                        assert_eq!(synthesise(spec, &options).unwrap().verdict, expected)
                    })
                });
            }
        }
    });
}

#[test]
fn the_time_limit_holds_inside_a_fixpoint_and_inside_sifting() {
    let long = Reader::new().inputs(["a"]).read_str(&common::counter(40));
    let large = Reader::new().outputs(["x"]).read_str(&common::tangle(80));
    let options = options(|options| {
        options.engine = Engine::Symbolic;
        options.timeout = Some(Duration::from_millis(300));
    });
    for spec in [long, large] {
        let outcome = synthesise(&spec.unwrap(), &options).unwrap();
        assert_eq!(outcome.verdict, Verdict::Unknown(Limit::Time));
    }
}

#[test]
fn explain_verify_and_convert_give_data() {
    let text = "G(a -> X x)\n& G F y\n& G(b -> !x)";
    let spec = Specification::from_ltl(text, &["a", "b"], &["x", "y"]).unwrap();
    let why = otf_synth::explain(&spec, &Options::default()).unwrap();
    let lines: Vec<_> = why.conflict.iter().map(|clause| clause.line).collect();
    assert_eq!(
        (why.verdict, lines, why.guarantees.len()),
        (Verdict::Unrealizable, vec![1, 3], 3)
    );
    let printed = common::run(&["explain", "-f", text, "--ins=a,b", "--outs=x,y"]).stdout;
    assert_eq!(printed, format!("UNREALIZABLE\n\n{why}"));

    let idle = b"aag 2 2 0 2 0\n2\n4\n0\n1\ni0 a\ni1 b\no0 x\no1 y\n";
    let idle = otf_synth::Controller::from_aiger(&spec, "idle", idle).unwrap();
    let violation = otf_synth::verify(&idle, &Options::default())
        .unwrap()
        .unwrap();
    let run = violation.run.unwrap();
    let step = violation.broken[0].step.unwrap();
    assert!(run.inputs[0] == "a" && run.steps[step][0] && run.loop_start < Some(run.steps.len()));

    let part = otf_synth::convert(&spec, otf_synth::Target::Part, &Options::default());
    assert_eq!(part.unwrap(), ".inputs a b\n.outputs x y\n");
    let late = options(|options| options.timeout = Some(Duration::ZERO));
    let hard = Reader::new()
        .inputs(["a"])
        .read_str(&common::counter(40))
        .unwrap();
    assert_eq!(
        otf_synth::explain(&hard, &late),
        Err(Error::Limit(Limit::Time))
    );
}
