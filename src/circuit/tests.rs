use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::system::Power;
use super::{Builder, Netlist, Relation, System};
use crate::budget::{Budget, Limited};
use crate::samples::{PORTS, assert_equivalent, random_circuit};
use crate::spec::Turn;
use crate::tuning::Tuning;

#[test]
fn two_copies_of_a_circuit_end_with_the_latches_of_one() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let single = random_circuit(Turn::Third, &mut rng);
        let latches = single.latches.len();
        let mut builder = Builder::new(PORTS, 2 * latches);
        let inputs = Vec::from_iter((0..PORTS).map(|at| builder.aig.input(at)));
        let outputs = [0, latches].map(|first| builder.insert(&single, inputs.clone(), first));
        builder.aig.outputs = outputs.concat();

        let merged = builder.aig.with_twin_latches_merged();
        assert_equivalent([&builder.aig, &merged]);
        assert!(merged.latches.len() <= latches);
    }
}

#[test]
fn iterative_squaring_agrees_with_single_steps() -> Limited<()> {
    let mut rng = Rng::with_seed(2);
    let mut ending = 0;
    for _ in 0..500 {
        let aig = random_circuit(Turn::Third, &mut rng);
        let (netlist, copies) = Netlist::of(&aig);
        let nodes = netlist.cone(copies.iter().copied());
        let tuning = Tuning::drawn(&mut rng);
        let system = &mut System::new(
            netlist,
            &[],
            &FxHashMap::default(),
            &tuning,
            &Budget::default(),
        )?;
        let initial = system.at_rest(&nodes)?;
        let constraint = system.function(aig.outputs[0].read(&copies))?;
        let relation = Relation::new(nodes, vec![constraint], system)?;

        let reachable = relation.reachable(initial.clone(), system)?;
        assert!(Power::new(&relation, system)?.reachable(&initial, system)? == reachable);

        let states = 1 << aig.latches.len();
        let mut frontier = initial.clone();
        for _ in 0..states {
            frontier = relation.successors(&frontier, system)?;
        }
        let ends = Power::new(&relation, system)?.dies_out(&initial, states, system)?;
        assert_eq!(ends, frontier.is_false());
        ending += usize::from(ends);
    }
    assert!((50..450).contains(&ending), "{ending}");
    Ok(())
}
