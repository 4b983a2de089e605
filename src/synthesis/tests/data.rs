//! Wide data: slices, definitions and independent conjuncts, against the whole game.

use fastrand::Rng;

use crate::samples::drawn;
use crate::{
    Effort, Engine, Handle, Options, Reader, Semantics, Specification, Technique, Verdict,
    synthesise,
};

/// In these rules `#` is the number of a bit, and `?` is a condition on the control's signals.
const SLICE_GUARANTEES: [&str; 10] = [
    "G(? -> (o# <-> i#))",
    "G(? -> (X o# <-> i#))",
    "G(? -> (X o# <-> o#))",
    "G((s -> (o# <-> i#)) & (!s -> (o# <-> j#)))",
    "G(? & i# -> F o#)",
    "G(? -> !o# W i#)",
    "G F(o# & ?)",
    "G(o# -> ? | Y j#)",
    "(G F i# -> G F o#)",
    "!o#",
];
const SLICE_ASSUMPTIONS: [&str; 4] = [
    "G(? -> (X i# <-> i#) & (X j# <-> j#))",
    "G F i#",
    "G(o# & ? -> X !i#)",
    "true",
];
const CONTROL_GUARANTEES: [&str; 5] = [
    "G F s & G F !s",
    "G(c -> F t)",
    "G(t <-> c & s)",
    "G(? -> X t)",
    "true",
];
const CONTROL_ASSUMPTIONS: [&str; 4] = ["G F c", "G F !c", "G(t -> X !c)", "true"];

fn filled(templates: &[&str], rng: &mut Rng) -> String {
    let conditions = ["c", "!c", "s", "!s", "t", "(c & t)", "(!c & s)"];
    let template = rng.choice(templates).unwrap();
    template.replace('?', rng.choice(conditions).unwrap())
}

fn for_each_bit(rule: &str, width: usize) -> String {
    let rules = (0..width).map(|bit| rule.replace('#', &bit.to_string()));
    Vec::from_iter(rules).join(" & ")
}

fn data_path(rng: &mut Rng) -> String {
    let width = rng.usize(2..4);
    let slice = [0; 2].map(|_| filled(&SLICE_GUARANTEES, rng)).join(" & ");
    let guarantees = format!(
        "{} & {}",
        filled(&CONTROL_GUARANTEES, rng),
        for_each_bit(&slice, width)
    );
    let of_slices = for_each_bit(&filled(&SLICE_ASSUMPTIONS, rng), width);
    let assumptions = format!("{} & {of_slices}", filled(&CONTROL_ASSUMPTIONS, rng));
    match rng.u8(..4) {
        0 => guarantees,
        1 => {
            // The strict semantics of TLSF.
            let required = for_each_bit("(!c -> (X i# <-> i#))", width);
            let asserted = for_each_bit(
                &filled(&["(? -> (X o# <-> i#))", "(? -> (o# <-> X i#))"], rng),
                width,
            );
            format!(
                "(({asserted}) W !({required})) & (G({required}) & {assumptions} -> {guarantees})"
            )
        }
        _ => format!("{assumptions} -> {guarantees}"),
    }
}

/// The inputs are `c` and the signals that start with `i` or `j`.
fn reader(text: &str, semantics: Semantics) -> Reader {
    let mut inputs = Vec::from_iter(text.split(|c: char| !c.is_alphanumeric()));
    inputs.retain(|word| word.starts_with(['c', 'i', 'j']));
    inputs.sort_unstable();
    inputs.dedup();
    Reader::new().inputs(inputs).semantics(semantics)
}

fn either_semantics(rng: &mut Rng) -> Semantics {
    rng.choice([Semantics::Mealy, Semantics::Mealy, Semantics::Moore])
        .unwrap()
}

/// Holds a technique against its absence, with every circuit model-checked. Gives the verdict if the technique was used.
fn verdict_by(
    technique: Technique,
    spec: &Specification,
    text: &str,
    rng: &mut Rng,
) -> Option<Verdict> {
    let plain = Options {
        controller: false,
        threads: 1,
        disabled: vec![technique],
        ..Options::default()
    };
    let expected = synthesise(spec, &plain).unwrap().verdict;
    let handle = Handle::new();
    let mut options = Options {
        engine: rng.choice([Engine::Explore, Engine::Symbolic]).unwrap(),
        effort: if rng.u8(..20) == 0 {
            Effort::Normal
        } else {
            Effort::Fast
        },
        threads: 1,
        verify: true,
        handle: Some(handle.clone()),
        ..drawn(rng)
    };
    options.tuning.least_slices = 2;
    options.tuning.least_sliced_percent = 0;
    let verdict = synthesise(spec, &options).map(|outcome| outcome.verdict);
    assert_eq!(verdict, Ok(expected), "{text} {:?}", spec.semantics);
    (handle.counters().uses(technique).get() > 0).then_some(expected)
}

#[test]
fn slices_agree_with_the_whole_game() {
    let mut rng = Rng::with_seed(1);
    let mut sliced = 0;
    for _ in 0..400 {
        let text = data_path(&mut rng);
        let spec = reader(&text, either_semantics(&mut rng))
            .read_str(&text)
            .unwrap();
        sliced += usize::from(verdict_by(Technique::Slices, &spec, &text, &mut rng).is_some());
    }
    assert!(sliced > 30, "{sliced}");
}

#[test]
fn the_control_learns_what_its_slices_demand() {
    // Only the data say that `s` must stay during a stall.
    let held = for_each_bit("G(c -> (X i# <-> i#) & (X j# <-> j#))", 24);
    let passed = for_each_bit(
        "G((s -> (o# <-> i#)) & (!s -> (o# <-> j#))) & G(c -> (X o# <-> o#))",
        24,
    );
    let text = format!("G F !c & {held} -> G F s & G F !s & {passed}");
    let spec = reader(&text, Semantics::Mealy).read_str(&text).unwrap();
    let handle = Handle::new();
    let options = Options {
        effort: Effort::Fast,
        verify: true,
        listable: false,
        handle: Some(handle.clone()),
        ..Options::default()
    };
    assert_eq!(
        synthesise(&spec, &options).unwrap().verdict,
        Verdict::Realizable
    );
    assert!(handle.counters().uses(Technique::Slices).get() > 0);
}

#[test]
fn independent_conjuncts_on_finite_traces_agree_with_the_whole_game() {
    let shapes = [
        "G(i# -> X[!] o#)",
        "G(i# -> X o#) & F !o#",
        "G(c -> F o#) & G(o# -> X !o#)",
        "F(o# & X[!] !o#)",
        "(i# <-> X[!] X[!] o#)",
        "G(o# <-> i#) & F o#",
        "(!o# & X[!] (o# & X false))",
        "(o# <-> c) & X false",
    ];
    let mut rng = Rng::with_seed(2);
    let mut verdicts = Vec::new();
    for _ in 0..300 {
        let conjuncts =
            (0..rng.usize(2..5)).map(|at| filled(&shapes, &mut rng).replace('#', &at.to_string()));
        let text = Vec::from_iter(conjuncts).join(" & ");
        let reader = reader(&text, either_semantics(&mut rng)).finite();
        let spec = reader.read_str(&text).unwrap();
        verdicts.extend(verdict_by(Technique::Split, &spec, &text, &mut rng));
    }
    for verdict in [Verdict::Realizable, Verdict::Unrealizable] {
        let count = verdicts.iter().filter(|&&other| other == verdict).count();
        assert!(count > 10, "{verdict} {count}");
    }
}

#[test]
fn wide_definitions_and_latches_that_start_high_agree_with_the_game() {
    let mut rng = Rng::with_seed(3);
    let mut defined = 0;
    for _ in 0..200 {
        let mut rules = Vec::new();
        let mut known = ["i0", "i1", "i2", "i3"].map(String::from).to_vec();
        for output in ["o0", "o1", "o2"] {
            let literal = |name| format!("{}{name}", rng.choice(["", "!"]).unwrap());
            let mut literals = Vec::from_iter(known.iter().map(literal));
            literals.retain(|_| rng.u8(..6) > 0);
            let value = [literals, vec!["c".to_owned()]]
                .concat()
                .join(rng.choice([" & ", " | "]).unwrap());
            let shapes = [
                "G(@ <-> $)",
                "@ & G(X @ <-> $)",
                "!@ & G(X @ <-> $)",
                "G(X @ <-> $)",
            ];
            rules.push(
                filled(&shapes, &mut rng)
                    .replace('@', output)
                    .replace('$', &format!("({value})")),
            );
            known.push(output.to_owned());
        }
        rules.push(filled(
            &[
                "true",
                "G F o0",
                "!o1",
                "G(i0 -> X o2 | X s)",
                "G(o0 | o1)",
                "G !(o0 & !o1)",
            ],
            &mut rng,
        ));
        let text = rules.join(" & ");
        let spec = reader(&text, either_semantics(&mut rng))
            .read_str(&text)
            .unwrap();
        defined +=
            usize::from(verdict_by(Technique::Definitions, &spec, &text, &mut rng).is_some());
    }
    assert!(defined > 35, "{defined}");
}

#[test]
fn a_priority_encoder_takes_two_gates_for_each_bit() {
    let width = 40;
    let rule = |bit: usize| {
        let before = String::from_iter((0..bit).rev().map(|earlier| format!(" & !i{earlier}")));
        format!("G(o{bit} <-> i{bit}{before})")
    };
    let text = Vec::from_iter((0..width).map(rule)).join(" & ");
    let spec = reader(&text, Semantics::Mealy).read_str(&text).unwrap();
    let options = Options {
        verify: true,
        listable: false,
        ..Options::default()
    };
    let controller = synthesise(&spec, &options).unwrap().controller.unwrap();
    assert!(
        controller.aig.size() <= 2 * width,
        "{}",
        controller.aig.size()
    );
}
