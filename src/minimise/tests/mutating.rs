//! The check of changed circuits, against the verifier.

use fastrand::Rng;

use crate::automaton::ParityAutomaton;
use crate::budget::Budget;
use crate::circuit::{Aig, Block, Builder, Controller, Wire};
use crate::minimise::causality::Causality;
use crate::minimise::mutation::{Acceptance, ProductChecker};
use crate::samples::problem;
use crate::samples::{described, eager, exploring, fault, mutate, realistic_specification};
use crate::spec::{Turn, Turns};
use crate::tuning::Tuning;
use crate::{Effort, Options, Semantics, Specification, synthesise};

fn checker<'a>(spec: &Specification, turns: &'a Turns, tuning: &'a Tuning) -> ProductChecker<'a> {
    let automaton =
        exploring(|context, budget| ParityAutomaton::new(&problem(spec), context, budget));
    ProductChecker::new(automaton.unwrap(), turns, tuning).unwrap()
}

fn wins(checker: &mut ProductChecker, aig: &Aig) -> bool {
    checker
        .winning_product(aig, &Budget::default())
        .unwrap()
        .is_some()
}

/// A controller's circuit with the checker's interface.
fn adapted(controller: &Controller, checker: &ProductChecker) -> Aig {
    let signals = &controller.spec.signals;
    let block = Block {
        aig: controller.aig.clone(),
        reads: signals.of(controller.side.other()).collect(),
        drives: signals.of(controller.side).collect(),
    };
    checker.interface.adapt(block).aig
}

#[test]
fn the_product_checker_agrees_with_the_verifier_on_mutants() {
    let mut rng = Rng::with_seed(1);
    let mut outcomes = Vec::new();
    while outcomes.len() < 400 {
        let mut spec = realistic_specification(&mut rng);
        spec.semantics = Semantics::Mealy;
        let options = Options {
            effort: Effort::Fast,
            threads: 1,
            ..eager()
        };
        let controller = synthesise(&spec, &options).unwrap().controller.unwrap();
        // The checker takes the inputs that the formula lacks for low.
        let has_all_signals = spec.formulas.signals(spec.formula).len() == spec.signals.names.len();
        if controller.is_counter_strategy() || !has_all_signals {
            continue;
        }
        let turns = spec.turns();
        let tuning = Tuning {
            short_cycle: rng.usize(..8),
            ..Tuning::EAGER
        };
        let mut checker = checker(&spec, &turns, &tuning);
        for _ in 0..4 {
            let mut mutant = controller.clone();
            mutate(&mut mutant.aig, &mut rng);
            let is_right = fault(&mutant).is_none();
            let aig = adapted(&mutant, &checker);
            assert_eq!(wins(&mut checker, &aig), is_right, "{}", described(&spec));
            outcomes.push(is_right);
        }
    }
    let right = outcomes.iter().filter(|&&is_right| is_right).count();
    assert!((80..320).contains(&right), "{right}");
}

#[test]
fn a_lost_cycle_is_seen_however_long_it_is() {
    let spec = Specification::from_ltl("F G !x", &[], &["x"]).unwrap();
    let bits = 8;
    let mut builder = Builder::new(0, bits);
    let mut carry = Wire::TRUE;
    for at in 0..bits {
        let bit = builder.aig.latch(at);
        builder.aig.latches[at] = builder.xor(bit, carry);
        carry = builder.and(bit, carry);
    }
    let mut counter = builder.aig;
    let turns = spec.turns();
    let mut checker = checker(&spec, &turns, &Tuning::EAGER);
    counter.outputs = vec![carry];
    assert!(!wins(&mut checker, &counter));
    counter.outputs = vec![Wire::FALSE];
    assert!(wins(&mut checker, &counter));
}

#[test]
fn no_change_is_accepted_that_lets_an_output_read_a_later_turn() {
    let spec = Specification::from_ltl("G(a -> x)", &["a"], &["x"]).unwrap();
    let mut always = Builder::new(1, 0).aig;
    always.outputs = vec![Wire::TRUE];
    let echo = Aig {
        outputs: vec![always.input(0)],
        ..always.clone()
    };
    let budget = Budget::default();
    let turns = spec.turns();
    let accepts_echo = |input, output| {
        let causality = Causality::new([input], [output]);
        let mut checker = checker(&spec, &turns, &Tuning::EAGER);
        let mut acceptance =
            Acceptance::new(&always, &causality, &mut checker, &budget, &budget).unwrap();
        acceptance.accepts(&echo, usize::MAX).unwrap()
    };
    assert!(accepts_echo(Turn::First, Turn::Second));
    assert!(accepts_echo(Turn::Second, Turn::Third));
    assert!(!accepts_echo(Turn::Second, Turn::First));
}
