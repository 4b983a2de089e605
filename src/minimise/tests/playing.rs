//! The referee and its judge, against the verifier.

use fastrand::Rng;

use crate::budget::Budget;
use crate::circuit::{Aig, Block, Builder, Controller, Wire};
use crate::minimise::judge::Judge;
use crate::minimise::referee::Referee;
use crate::minimise::sweep::Sight;
use crate::preprocess::Problem;
use crate::samples::{described, eager, exploring, fault, mutate, realistic_specification};
use crate::{Effort, Options, Semantics, Specification, synthesise};

fn referee(spec: &Specification) -> Referee {
    let automaton = exploring(|context, budget| context.automaton(&Problem::new(spec), budget));
    Referee::new(automaton.unwrap()).unwrap()
}

fn wins(referee: &mut Referee, aig: &Aig) -> bool {
    referee.play(aig, &Budget::default()).unwrap().is_some()
}

/// A controller's circuit with its ports in the referee's order.
fn for_referee(controller: &Controller, referee: &Referee) -> Aig {
    let signals = &controller.spec.signals;
    let block = Block {
        aig: controller.aig.clone(),
        reads: signals.of(controller.side.other()).collect(),
        drives: signals.of(controller.side).collect(),
    };
    Block::wire(&[block], &[], referee.reads.clone(), referee.drives.clone()).aig
}

#[test]
fn the_referee_agrees_with_the_verifier_on_mutants() {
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
        // The referee takes the inputs that the formula lacks for low.
        let has_all_signals = spec.formulas.signals(spec.formula).len() == spec.signals.names.len();
        if controller.is_counter_strategy() || !has_all_signals {
            continue;
        }
        let mut referee = referee(&spec);
        for _ in 0..4 {
            let mut mutant = controller.clone();
            mutate(&mut mutant.aig, &mut rng);
            let is_right = fault(&mutant).is_none();
            let aig = for_referee(&mutant, &referee);
            assert_eq!(wins(&mut referee, &aig), is_right, "{}", described(&spec));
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
    let mut referee = referee(&spec);
    counter.outputs = vec![carry];
    assert!(!wins(&mut referee, &counter));
    counter.outputs = vec![Wire::FALSE];
    assert!(wins(&mut referee, &counter));
}

#[test]
fn the_judge_lets_no_circuit_that_moves_first_read_the_inputs() {
    let spec = Specification::from_ltl("G(a -> x)", &["a"], &["x"]).unwrap();
    let mut always = Builder::new(1, 0).aig;
    always.outputs = vec![Wire::TRUE];
    let echo = Aig {
        outputs: vec![always.input(0)],
        ..always.clone()
    };
    let budget = Budget::default();
    let accepts_echo = |sight| {
        let mut referee = referee(&spec);
        let mut judge = Judge::new(&always, sight, &mut referee, &budget).unwrap();
        judge.accepts(&echo, usize::MAX).unwrap()
    };
    assert!(accepts_echo(Sight::Inputs));
    assert!(!accepts_echo(Sight::Latches));
}
