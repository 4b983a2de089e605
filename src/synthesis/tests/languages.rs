//! Finite traces and past operators: against their textbook meaning, and against encodings into plain LTL.

use fastrand::Rng;

use super::meaning::{Encoder, Fragment, INPUTS, OUTPUTS, Trace, Tree};

use crate::index::Index;
use crate::ltl::{Lasso, Past};
use crate::samples::problem;
use crate::samples::{drawn, eager, exploring, fault, mutate};

use crate::verify::Fault;
use crate::{
    Controller, Effort, Engine, Handle, Options, Reader, Semantics, Specification, Technique,
    Verdict, synthesise,
};

const FINITE: Fragment = Fragment {
    future: true,
    past: false,
    finite: true,
};
const PAST: Fragment = Fragment {
    future: true,
    past: true,
    finite: false,
};
const BOTH: Fragment = Fragment {
    future: true,
    past: true,
    finite: true,
};

/// Random plays of a circuit are this long at most.
const STEPS: usize = 12;

fn read(text: &str, fragment: Fragment, semantics: Semantics) -> Specification {
    let reader = Reader::new()
        .inputs(INPUTS)
        .outputs(OUTPUTS)
        .semantics(semantics);
    let reader = if fragment.finite {
        reader.finite()
    } else {
        reader
    };
    reader
        .read_str(text)
        .unwrap_or_else(|error| panic!("{error}"))
}

fn random_letter(signals: usize, rng: &mut Rng) -> Vec<bool> {
    (0..signals).map(|_| rng.bool()).collect()
}

/// Whether a finite trace satisfies the formula as it was read.
fn satisfies(spec: &Specification, trace: &Trace) -> bool {
    let formulas = &spec.formulas;
    let mut word = Lasso {
        letters: trace.to_vec(),
        loop_start: trace.len() - 1,
    };
    for letter in &mut word.letters {
        letter.resize(spec.signals.names.len(), false);
    }
    word.letters[trace.len() - 1][formulas.last().unwrap().index()] = true;
    for (signal, past) in formulas.pasts() {
        let values = |f| word.values(formulas, f, &mut Default::default());
        let operands: Vec<_> = past.operands().map(values).collect();
        let mut held = false;
        for (step, letter) in word.letters.iter_mut().enumerate() {
            held = match past {
                Past::Yesterday(_) => step > 0 && operands[0][step - 1],
                Past::OnceWithin(.., steps) => {
                    (step.saturating_sub(steps as usize)..=step).any(|at| operands[0][at])
                }
                Past::Since(..) => operands[1][step] || (operands[0][step] && held),
            };
            letter[signal.index()] = held;
        }
    }
    word.satisfies(formulas, spec.formula)
}

#[test]
fn formulas_are_read_and_printed_with_their_textbook_meaning() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1500 {
        let tree = Tree::draw(BOTH, rng.usize(2..14), &mut rng);
        let spec = read(&tree.to_string(), BOTH, Semantics::Mealy);
        let printed = spec
            .formulas
            .display(spec.formula, &spec.signals.names)
            .to_string();
        let again = read(&printed, BOTH, Semantics::Mealy);
        for _ in 0..10 {
            let trace: Vec<_> = (0..rng.usize(1..7))
                .map(|_| random_letter(4, &mut rng))
                .collect();
            let expected = tree.holds(&trace, 0);
            assert_eq!(satisfies(&spec, &trace), expected, "{tree} on {trace:?}");
            assert_eq!(satisfies(&again, &trace), expected, "{tree} as {printed}");
        }
    }
}

fn encoded_verdict(tree: &Tree, fragment: Fragment, semantics: Semantics) -> Verdict {
    let text = Encoder::encode(tree, fragment.finite);
    let spec = Reader::new()
        .inputs(INPUTS)
        .semantics(semantics)
        .read_str(&text)
        .unwrap();
    let options = Options {
        controller: false,
        threads: 1,
        ..Options::default()
    };
    synthesise(&spec, &options).unwrap().verdict
}

/// Whether a circuit loses a random play on finite traces, as far as that shows in a few steps.
fn loses_at_random(controller: &Controller, tree: &Tree, rng: &mut Rng) -> bool {
    let mut run = controller.simulate();
    let mut trace = Vec::new();
    for _ in 0..STEPS {
        let read = random_letter(2, rng);
        let mut driven = run.step(&read).unwrap();
        if controller.is_counter_strategy() {
            trace.push([driven, read].concat());
            if tree.holds(&trace, 0) {
                return true;
            }
            continue;
        }
        let is_done = driven.pop().unwrap();
        trace.push([read, driven].concat());
        if is_done {
            return !tree.holds(&trace, 0);
        }
    }
    false
}

fn random_options(rng: &mut Rng) -> Options {
    let mut disabled = vec![
        Technique::Simplify,
        Technique::Polarity,
        Technique::Windows,
        Technique::Exits,
        Technique::Subsets,
        Technique::Definitions,
    ];
    disabled.retain(|_| rng.u8(..5) == 0);
    Options {
        engine: rng
            .choice([
                Engine::Explore,
                Engine::Symbolic,
                Engine::Symbolic,
                Engine::Auto,
            ])
            .unwrap(),
        effort: if rng.u8(..6) == 0 {
            Effort::Normal
        } else {
            Effort::Fast
        },
        threads: 1,
        verify: true,
        disabled,
        ..drawn(rng)
    }
}

fn assert_agrees(fragment: Fragment, count: usize) {
    let mut rng = Rng::with_seed(2);
    let mut cases = Vec::new();
    let mut with_definitions = 0;
    for _ in 0..count {
        let tree = Tree::specification(fragment, &mut rng);
        let semantics = rng.choice([Semantics::Mealy, Semantics::Moore]).unwrap();
        let handle = Handle::new();
        let options = Options {
            handle: Some(handle.clone()),
            ..random_options(&mut rng)
        };
        let case = format!(
            "{tree} {semantics:?} {:?} {:?}",
            options.engine, options.disabled
        );
        let outcome = synthesise(&read(&tree.to_string(), fragment, semantics), &options);
        let outcome = outcome.unwrap_or_else(|error| panic!("{error}: {case}"));
        assert_eq!(
            outcome.verdict,
            encoded_verdict(&tree, fragment, semantics),
            "{case}"
        );
        let controller = outcome.controller.unwrap();
        let ends = usize::from(fragment.finite && !controller.is_counter_strategy());
        assert_eq!(
            (controller.reads().count(), controller.drives().count()),
            (2, 2 + ends)
        );
        if controller.leads() {
            let aig = &controller.aig;
            let reads_input = aig.dependents(|node| aig.is_input(node));
            let first_turn = &aig.outputs[..OUTPUTS.len()];
            assert!(
                first_turn.iter().all(|output| !reads_input[output.node()]),
                "{case}"
            );
        }
        if fragment.finite {
            assert!(
                !(0..10).any(|_| loses_at_random(&controller, &tree, &mut rng)),
                "{case}"
            );
        }
        cases.push((outcome.verdict, semantics));
        with_definitions += handle.counters().uses(Technique::Definitions).get().min(1);
    }
    assert!(with_definitions > 10, "{with_definitions}");
    for verdict in [Verdict::Realizable, Verdict::Unrealizable] {
        for semantics in [Semantics::Mealy, Semantics::Moore] {
            let seen = cases.iter().filter(|&&case| case == (verdict, semantics));
            assert!(seen.count() > count / 12, "{verdict} {semantics:?}");
        }
    }
}

#[test]
fn finite_traces_agree_with_their_encoding() {
    assert_agrees(FINITE, 1000);
}

#[test]
fn past_operators_agree_with_their_encoding() {
    assert_agrees(PAST, 400);
}

#[test]
fn past_operators_on_finite_traces_agree_with_their_encoding() {
    assert_agrees(BOTH, 400);
}

#[test]
fn the_engines_agree_on_nexts_that_look_past_the_last_step() {
    let mut rng = Rng::with_seed(5);
    let mut lost = 0;
    for _ in 0..200 {
        let tree = Tree::specification(FINITE, &mut rng);
        let mut spec = read(&tree.to_string(), FINITE, Semantics::Mealy);
        // These are neither weak nor strong: they read the repetitions of the last letter.
        for _ in 0..rng.usize(1..4) {
            spec.formula = spec.formulas.next(spec.formula);
        }
        let [listed, symbolic] = [Engine::Explore, Engine::Symbolic].map(|engine| {
            let options = Options {
                engine,
                controller: false,
                threads: 1,
                ..eager()
            };
            synthesise(&spec, &options).unwrap().verdict
        });
        assert_eq!(listed, symbolic, "{tree}");
        lost += usize::from(listed == Verdict::Unrealizable);
    }
    assert!(lost > 20, "{lost}");
}

/// Requirements of which each speaks of one more output, `new`, and of the one before it, `old`.
fn chain_of_requirements(length: usize, rng: &mut Rng) -> String {
    let definitions = [
        "G (new <-> (!old S i))",
        "G (new <-> Y (i | old))",
        "G (new <-> Z !old)",
    ];
    let bounds = [
        "G (new -> O old)",
        "G (H old -> new)",
        "G (old & Y i -> new)",
        "G (new -> Y old) & G (i -> X X new)",
    ];
    let links = (1..=length).map(|at| {
        let shapes = if at % 2 == 0 {
            &definitions[..]
        } else {
            &bounds
        };
        rng.choice(shapes)
            .unwrap()
            .replace("new", &format!("x{at}"))
            .replace("old", &format!("x{}", at - 1))
    });
    Vec::from_iter(links).join(" & ")
}

#[test]
fn chains_of_definitions_leave_the_game_link_by_link() {
    let mut rng = Rng::with_seed(4);
    let mut in_several_rounds = 0;
    let mut lost = 0;
    for _ in 0..150 {
        let text = chain_of_requirements(6, &mut rng);
        let semantics = rng.choice([Semantics::Mealy, Semantics::Moore]).unwrap();
        let reader = Reader::new().inputs(["i"]).semantics(semantics);
        let spec = reader.read_str(&text).unwrap();
        let verdict_without = |disabled| {
            let options = Options {
                effort: Effort::Fast,
                threads: 1,
                verify: true,
                disabled,
                ..Options::default()
            };
            synthesise(&spec, &options).unwrap().verdict
        };
        let plain = verdict_without(vec![Technique::Definitions]);
        assert_eq!(verdict_without(Vec::new()), plain, "{text} {semantics:?}");

        let reduction = exploring(|context, budget| problem(&spec).reduce(context, budget));
        in_several_rounds += usize::from(reduction.unwrap().defined.len() > 2);
        lost += usize::from(plain == Verdict::Unrealizable);
    }
    assert!(
        in_several_rounds > 30 && lost > 10,
        "{in_several_rounds} {lost}"
    );
}

#[test]
fn a_mutant_is_refuted_by_a_real_trace_or_wins() {
    let mut rng = Rng::with_seed(3);
    let mut caught = 0;
    let mut endless = 0;
    let mut passed = 0;
    for _ in 0..700 {
        let tree = Tree::specification(BOTH, &mut rng);
        let spec = read(&tree.to_string(), BOTH, Semantics::Mealy);
        let options = Options {
            effort: Effort::Fast,
            threads: 1,
            ..Options::default()
        };
        let mut mutant = synthesise(&spec, &options).unwrap().controller.unwrap();
        mutate(&mut mutant.aig, &mut rng);
        match fault(&mutant) {
            Some(Fault::Loses(run)) if run.ends => {
                assert_eq!(
                    tree.holds(&run.word.letters, 0),
                    mutant.is_counter_strategy(),
                    "{tree}"
                );
                caught += 1;
            }
            Some(_) => endless += 1,
            None => {
                assert!(
                    !(0..30).any(|_| loses_at_random(&mutant, &tree, &mut rng)),
                    "{tree}"
                );
                passed += 1;
            }
        }
    }
    assert!(
        caught > 100 && endless > 20 && passed > 100,
        "{caught} {endless} {passed}"
    );
}
