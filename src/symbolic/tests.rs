//! Games that are written down directly, without a formula.

use super::{Game, Objective, Port, Solution};
use crate::bdd::{Diagrams, Variable};
use crate::budget::Budget;
use crate::circuit::Builder;
use crate::engine::Component;
use crate::game::Role;
use crate::index::{Index, IndexVec};
use crate::ltl::Signal;
use crate::samples::exploring;

/// The follower must grant in the step after each request, and must pause infinitely often. The leader
/// may have to leave out its request infinitely often.
fn requests_and_grants(assumes_pauses: bool, budget: &Budget) -> Game {
    let mut logic = Builder::new(2, 1);
    let [request, grant, asked] = [logic.aig.input(0), logic.aig.input(1), logic.aig.latch(0)];
    logic.aig.latches[0] = request;
    let mut invariants = IndexVec::default();
    let safety = Objective::Safety {
        invariant: invariants.push(vec![logic.or(!asked, grant)]),
        release: None,
    };
    let objectives = [safety, Objective::Buchi(!grant), Objective::Buchi(!request)];

    let mut conditions = Diagrams::new(budget);
    let [safe, follower_pauses, leader_pauses] =
        [0, 1, 2].map(|at| conditions.variable(Variable::new(at)).unwrap());
    let mut condition = conditions.and(safe, follower_pauses).unwrap();
    if assumes_pauses {
        condition = conditions.or(!leader_pauses, condition).unwrap();
    }
    let input = |at, owner| Port {
        signal: Signal::new(at),
        owner,
    };
    Game {
        behaviour: None,
        logic,
        outputs: Vec::new(),
        counters: Vec::new(),
        inputs: vec![input(0, Role::Leader), input(1, Role::Follower)],
        invariants,
        objectives: objectives.into_iter().collect(),
        conditions,
        condition,
        termination: None,
    }
}

#[test]
fn a_game_without_a_formula_gives_its_winner_and_then_a_circuit() {
    exploring(|context, budget| {
        let [without, with] = [false, true].map(|assumes_pauses| {
            Solution::new(requests_and_grants(assumes_pauses, budget), context, budget).unwrap()
        });
        assert_eq!(
            [without.winner, with.winner],
            [Role::Leader, Role::Follower]
        );

        let Component::Circuit { block, .. } = with.extract(budget).unwrap() else {
            panic!("a symbolic strategy is a circuit")
        };
        let aig = block.aig;
        let mut latches = vec![false; aig.latches.len()];
        let grants = [true, false, false, true, true, false].map(|request| {
            let values = aig.evaluate([false, request].into_iter().chain(latches.clone()));
            latches = aig.latches.iter().map(|next| next.read(&values)).collect();
            aig.outputs[0].read(&values)
        });
        assert_eq!(grants, [false, true, false, false, true, true]);
    });
}
