//! Sweeping keeps the behaviour of any circuit.

use fastrand::Rng;

use crate::budget::Budget;
use crate::circuit::{Aig, Builder, Node, Wire};
use crate::index::{Index, Interner};
use crate::minimise::causality::Causality;
use crate::minimise::sweep::swept;
use crate::spec::Turn;
use crate::tuning::Tuning;

const INPUTS: usize = 3;

const OUTPUTS: usize = 3;

/// The inputs have the second turn.
fn random_circuit(turn_of_outputs: Turn, rng: &mut Rng) -> Aig {
    let mut builder = Builder::new(INPUTS, rng.usize(2..7));
    let wire = |aig: &Aig, rng: &mut Rng| {
        Wire::of(Node::new(rng.usize(1..aig.node_count()))).negated_if(rng.bool())
    };
    for _ in 0..rng.usize(10..60) {
        builder.and(wire(&builder.aig, rng), wire(&builder.aig, rng));
    }
    let mut aig = builder.aig;
    aig.latches = aig.latches.iter().map(|_| wire(&aig, rng)).collect();
    let is_hidden = aig.dependents(|node| turn_of_outputs == Turn::First && aig.is_input(node));
    let outputs =
        std::iter::repeat_with(|| wire(&aig, rng)).filter(|output| !is_hidden[output.node()]);
    aig.outputs = outputs.take(OUTPUTS).collect();
    aig.pruned()
}

/// Runs two circuits side by side through all their reachable states.
fn assert_equivalent(circuits: [&Aig; 2]) {
    let mut states = Interner::from_iter([circuits.map(|aig| vec![false; aig.latches.len()])]);
    let mut done = 0;
    while let Some(latches) = states.get_index(done).cloned() {
        for letter in 0..1 << INPUTS {
            let [first, second] = [0, 1].map(|at| {
                let inputs = (0..INPUTS).map(|input| letter >> input & 1 == 1);
                let values = circuits[at]
                    .evaluate([false].into_iter().chain(inputs).chain(latches[at].clone()));
                let read =
                    |wires: &[Wire]| Vec::from_iter(wires.iter().map(|wire| wire.read(&values)));
                (read(&circuits[at].outputs), read(&circuits[at].latches))
            });
            assert_eq!(first.0, second.0);
            states.insert([first.1, second.1]);
        }
        done += 1;
    }
}

#[test]
fn sweeping_keeps_the_behaviour_and_saves_gates_and_latches() {
    let mut rng = Rng::with_seed(1);
    let mut with_fewer_gates = 0;
    let mut with_fewer_latches = 0;
    for seed in 0..400 {
        let turn = if rng.u8(..3) == 0 {
            Turn::First
        } else {
            Turn::Third
        };
        let causality = Causality::new([Turn::Second; INPUTS], [turn; OUTPUTS]);
        let aig = random_circuit(turn, &mut rng);
        // Some sweeps are cut short.
        let budget = Budget::exact().with_fuel(if rng.bool() {
            u64::MAX
        } else {
            rng.u64(..40_000)
        });
        let smaller = swept(aig.clone(), &[], &causality, &Tuning::EAGER, seed, &budget);
        assert_equivalent([&aig, &smaller]);
        assert!(causality.is_kept_by(&smaller));
        with_fewer_gates += usize::from(smaller.gates.len() < aig.gates.len());
        with_fewer_latches += usize::from(smaller.latches.len() < aig.latches.len());
    }
    assert!(
        with_fewer_gates > 100 && with_fewer_latches > 50,
        "{with_fewer_gates} {with_fewer_latches}"
    );
}
