//! Shields against solving the game from each point of a play.

use fastrand::Rng;

use super::*;
use crate::ltl::{Formula, Formulas, Signal};
use crate::samples::temporal_text;
use crate::spec::Side;
use crate::{Controller, Format, Reader, Semantics, Value};

const OUTPUTS: [&str; 3] = ["x", "y", "z"];

fn specification(rng: &mut Rng) -> Specification {
    let rule = |signals: &[&str], rng: &mut Rng| format!("G({})", temporal_text(signals, 2, rng));
    let all = ["a", "b", "x", "y", "z", "x", "y"];
    let mut text = Vec::from_iter((0..rng.u8(1..4)).map(|_| rule(&all, rng))).join(" & ");
    if rng.bool() {
        text = format!("{} -> {text}", rule(&["a", "b", "a", "b", "x"], rng));
    }
    let semantics = if rng.u8(..4) == 0 {
        Semantics::Moore
    } else {
        Semantics::Mealy
    };
    let reader = Reader::new()
        .inputs(["a", "b"])
        .outputs(OUTPUTS)
        .semantics(semantics);
    match rng.u8(..4) {
        0 => reader
            .finite()
            .read_str(&format!("({text}) & X[!] X[!] true & F(x & Y y)")),
        _ => reader.read_str(&text),
    }
    .unwrap()
}

/// That some signals have these values in the first steps, as far as the trace goes.
fn following(signals: &[Signal], steps: &[Vec<bool>], formulas: &mut Formulas) -> Formula {
    steps.iter().rfold(Formula::TRUE, |later, values| {
        let ends_or_follows = [formulas.is_last(), formulas.next(later)];
        let mut parts = vec![formulas.or(ends_or_follows)];
        let literals = signals.iter().zip(values);
        parts.extend(literals.map(|(&it, value)| formulas.signal(it).negated_if(!value)));
        formulas.and(parts)
    })
}

/// Whether the system wins with these first outputs, against these first inputs.
fn wins_after(spec: &Specification, inputs: &[Vec<bool>], outputs: &[Vec<bool>]) -> bool {
    let mut spec = spec.clone();
    let seen = inputs.len() - usize::from(spec.semantics == Semantics::Moore);
    let [read, driven] =
        [Side::Input, Side::Output].map(|side| Vec::from_iter(spec.signals.of(side)));
    let formulas = &mut spec.formulas;
    let given = following(&read, &inputs[..seen], formulas);
    let chosen = following(&driven, outputs, formulas);
    let owed = formulas.and([chosen, spec.formula]);
    spec.formula = formulas.implies(given, owed);
    let options = Options {
        controller: false,
        threads: 1,
        ..Options::default()
    };
    synthesise(&spec, &options).unwrap().verdict == Verdict::Realizable
}

fn values(bits: &[bool]) -> Vec<Value> {
    bits.iter().map(|&bit| bit.into()).collect()
}

fn all_outputs() -> impl Iterator<Item = Vec<bool>> {
    (0..8).map(|code| vec![code & 4 > 0, code & 2 > 0, code & 1 > 0])
}

#[test]
fn a_shield_allows_exactly_the_outputs_after_which_the_game_is_won() {
    let mut rng = Rng::with_seed(1);
    let (mut shields, mut repairs) = (0, 0);
    while shields < 70 {
        let spec = specification(&mut rng);
        let text = format!("{} {:?}", spec.source.text, spec.semantics);
        let options = Options {
            threads: 1,
            ..drawn(&mut rng)
        };
        let Some(mut shield) = shield(&spec, &options).unwrap() else {
            assert_eq!(
                synthesise(&spec, &options).unwrap().verdict,
                Verdict::Unrealizable
            );
            continue;
        };
        shields += 1;
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for _ in 0..5 {
            inputs.push(vec![rng.bool(), rng.bool()]);
            let read = values(inputs.last().unwrap());
            let mut winning = Vec::new();
            for answer in all_outputs() {
                let wins = wins_after(
                    &spec,
                    &inputs,
                    &[&outputs[..], std::slice::from_ref(&answer)].concat(),
                );
                let allows = shield.allows(&read, &values(&answer)).unwrap();
                assert_eq!(allows, wins, "{text} {inputs:?} {outputs:?} {answer:?}");
                winning.extend(wins.then_some(answer));
            }
            let listed = Vec::from_iter(shield.allowed(&read).unwrap());
            assert_eq!(listed, Vec::from_iter(winning.iter().map(|it| values(it))));

            let proposed = rng.choice(Vec::from_iter(all_outputs())).unwrap();
            let taken = shield.step(&read, &values(&proposed)).unwrap();
            let taken = winning.iter().find(|it| values(it) == taken).unwrap();
            let distance =
                |other: &Vec<bool>| proposed.iter().zip(other).filter(|(a, b)| a != b).count();
            assert_eq!(Some(distance(taken)), winning.iter().map(distance).min());
            repairs += usize::from(*taken != proposed);
            outputs.push(taken.clone());
        }
    }
    assert!(repairs > 60, "{repairs}");
}

#[test]
fn the_circuit_of_a_shield_takes_the_same_steps() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let spec = specification(&mut rng);
        let Some(mut shield) = shield(&spec, &Options::default()).unwrap() else {
            continue;
        };
        let mut drives = [&OUTPUTS[..], &["allowed", "assumption_broken"]].concat();
        drives.extend(spec.is_finite().then_some("trace_ended"));
        let reads = ["a", "b", "proposed_x", "proposed_y", "proposed_z"];
        let ports = Specification::from_ltl("true", &reads, &drives).unwrap();
        let aag = shield.export(Format::Aag, "").unwrap();
        let circuit = Controller::from_aiger(&ports, "shield", &aag).unwrap();
        let mut simulation = circuit.simulate();
        for _ in 0..20 {
            let read = values(&reads.map(|_| rng.bool()));
            let (inputs, proposed) = read.split_at(2);
            let mut expected = shield.step(inputs, proposed).unwrap();
            let flags = [
                expected == proposed,
                shield.assumption_broken(),
                shield.trace_ended(),
            ];
            expected.extend(values(&flags[..drives.len() - OUTPUTS.len()]));
            assert_eq!(simulation.step_values(&read).unwrap(), expected);
        }
    }
}
