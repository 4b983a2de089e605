//! Games that a file lists as an automaton.

use fastrand::Rng;

use crate::circuit::Controller;
use crate::samples::{described, drawn, eager, fault, mutate, random_specification};
use crate::spec::Side;
use crate::verify::Fault;
use crate::{
    Exploration, Options, Reader, Semantics, Specification, Target, Verdict, convert, synthesise,
};

const SIGNALS: [&str; 2] = ["a", "x"];
const LETTERS: [&str; 4] = ["!0 & !1", "0 & !1", "!0 & 1", "0 & 1"];
const SETS: usize = 3;

/// The same game in HOA, and as a formula in which outputs keep the state.
struct Twins {
    hoa: String,
    ltl: String,
}

/// `atom` gives the text for a set's recurrence, or for that of its complement.
fn condition(rng: &mut Rng, depth: usize, atom: &dyn Fn(usize, bool, bool) -> String) -> String {
    if depth == 0 || rng.u8(..5) == 0 {
        return atom(rng.usize(..SETS), rng.bool(), rng.u8(..6) == 0);
    }
    let operands = [(); 2].map(|()| condition(rng, depth - 1, atom));
    format!(
        "({})",
        operands.join(if rng.bool() { " & " } else { " | " })
    )
}

fn twins(rng: &mut Rng) -> Twins {
    let states = rng.usize(1..4);
    let mut body = String::new();
    let mut rules = vec!["s0".to_owned()];
    let mut members = vec![vec!["false".to_owned()]; SETS];
    for state in 0..states {
        body += &format!("State: {state}\n");
        for letter in LETTERS {
            let guard = letter.replace('0', SIGNALS[0]).replace('1', SIGNALS[1]);
            let taken = format!("(s{state} & {guard})");
            if rng.u8(..12) == 0 {
                rules.push(format!("G !{taken}"));
                continue;
            }
            let target = rng.usize(..states);
            let sets = Vec::from_iter((0..SETS).filter(|_| rng.u8(..3) == 0));
            sets.iter()
                .for_each(|&set| members[set].push(taken.clone()));
            let sets = Vec::from_iter(sets.iter().map(usize::to_string)).join(" ");
            body += &format!("[{letter}] {target} {{{sets}}}\n");
            rules.push(format!("G({taken} -> X s{target})"));
        }
        rules.extend((0..state).map(|other| format!("G !(s{state} & s{other})")));
    }
    let sign = |is_negated| if is_negated { "!" } else { "" };
    let acceptance = condition(&mut rng.clone(), 3, &|set, is_rare, is_complement| {
        let operator = if is_rare { "Fin" } else { "Inf" };
        format!("{operator}({}{set})", sign(is_complement))
    });
    rules.push(condition(rng, 3, &|set, is_rare, is_complement| {
        let edges = members[set].join(" | ");
        format!("{}G F {}({edges})", sign(is_rare), sign(is_complement))
    }));
    Twins {
        hoa: format!(
            "HOA: v1 Start: 0 AP: 2 \"a\" \"x\" controllable-AP: 1 Acceptance: {SETS} {acceptance} --BODY--\n{body}--END--"
        ),
        ltl: rules.join(" & "),
    }
}

fn verdict(spec: &Specification) -> Verdict {
    let options = Options {
        controller: false,
        ..eager()
    };
    synthesise(spec, &options).unwrap().verdict
}

fn certified(spec: &Specification, rng: &mut Rng) -> (Verdict, Controller) {
    let options = Options {
        verify: true,
        threads: rng.usize(1..3),
        exploration: [
            Exploration::Trueness,
            Exploration::Trueness,
            Exploration::Bfs,
        ][rng.usize(..3)],
        ..drawn(rng)
    };
    let outcome = synthesise(spec, &options).unwrap();
    (outcome.verdict, outcome.controller.unwrap())
}

#[test]
fn any_acceptance_gives_the_verdict_of_its_formula() {
    let mut rng = Rng::with_seed(1);
    let mut won = 0;
    for _ in 0..400 {
        let Twins { hoa, ltl } = twins(&mut rng);
        let reader = Reader::new().semantics([Semantics::Mealy, Semantics::Moore][rng.usize(..2)]);
        let (found, _) = certified(&reader.read_str(&hoa).unwrap(), &mut rng);
        let formula = reader.inputs(["a"]).read_str(&ltl).unwrap();
        assert_eq!(found, verdict(&formula), "{hoa}");
        won += usize::from(found == Verdict::Realizable);
    }
    assert!((80..320).contains(&won), "{won}");
}

fn through_hoa(spec: &Specification) -> Specification {
    let text = convert(spec, Target::Hoa, &eager()).unwrap();
    let read = Reader::new().read_str(&text);
    read.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
fn a_converted_specification_reads_back_with_its_verdict() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let text = crate::samples::temporal_text(&["a", "x", "y"], 3, &mut rng);
        let mut reader = Reader::new().inputs(["a"]).outputs(["x", "y"]);
        reader = reader.semantics([Semantics::Mealy, Semantics::Moore][rng.usize(..2)]);
        if rng.bool() {
            reader = reader.finite();
        }
        let spec = reader.read_str(&text).unwrap();
        let game = through_hoa(&spec);
        assert_eq!(
            certified(&game, &mut rng).0,
            verdict(&spec),
            "{text} {reader:?}"
        );
        assert_eq!(
            verdict(&through_hoa(&game)),
            verdict(&spec),
            "{text} {reader:?}"
        );
    }
}

#[test]
fn the_verifier_judges_a_circuit_as_it_does_against_the_formula() {
    let mut rng = Rng::with_seed(3);
    let mut refuted = 0;
    for _ in 0..300 {
        let spec = random_specification(&mut rng);
        let game = through_hoa(&spec);
        let (_, mut controller) = certified(&spec, &mut rng);
        if controller.aig.outputs.len() < 2 || controller.aig.gates.is_empty() {
            controller
                .aig
                .outputs
                .iter_mut()
                .take(1)
                .for_each(|wire| *wire = !*wire);
        } else {
            mutate(&mut controller.aig, &mut rng);
        }
        let found = fault(&Controller {
            spec: game.clone(),
            ..controller.clone()
        });
        assert_eq!(
            found.is_some(),
            fault(&controller).is_some(),
            "{}",
            described(&spec)
        );
        if let Some(Fault::Loses(run)) = found {
            let is_accepted = game.automaton.unwrap().accepts(&run.word);
            assert_eq!(is_accepted, controller.side == Side::Input);
            refuted += 1;
        }
    }
    assert!(refuted > 30, "{refuted}");
}
