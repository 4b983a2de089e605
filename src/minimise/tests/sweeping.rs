//! Sweeping keeps the behaviour of any circuit.

use fastrand::Rng;

use crate::budget::Budget;

use crate::minimise::causality::Causality;
use crate::minimise::sweep::swept;
use crate::samples::{PORTS, assert_equivalent, random_circuit};
use crate::spec::Turn;
use crate::tuning::Tuning;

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
        let causality = Causality::new([Turn::Second; PORTS], [turn; PORTS]);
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
