//! The phases in which the winner has something to do, and the exits between them.

use super::moves::count_goals;
use crate::bdd::Bdd;
use crate::game::Role;
use crate::index::{Index, IndexVec, Interner, index_type};
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::solve::{Exit, Phases};

index_type! {
    /// A phase of a [`PhaseGraph`]. Plays start in the first.
    pub PhaseId
}

pub struct PhaseGraph {
    /// The condition of each phase, and its exits to others.
    pub phases: IndexVec<PhaseId, (Bdd, Vec<(Exit, PhaseId)>)>,
    /// For each level of nested cycles, the most goals that one has.
    pub most_goals: Vec<usize>,
}

impl PhaseGraph {
    pub fn new(solved: &Phases, winner: Role, game: &BddGame) -> PhaseGraph {
        let is_entered = |exit: &&Exit| {
            let target = solved.solved.get(&exit.condition);
            target.is_some_and(|phase| phase.can_be_entered[winner])
        };
        let first = Some(game.definition.condition).filter(|first| !first.is_constant());
        let mut conditions = Interner::from_iter(first);
        let mut graph = PhaseGraph {
            phases: IndexVec::default(),
            most_goals: Vec::new(),
        };
        while let Some(&condition) = conditions.get_index(graph.phases.len()) {
            let phase = &solved.solved[&condition];
            count_goals(&phase.regions[winner].strategy, 0, &mut graph.most_goals);
            let mut onward = Vec::new();
            for exit in phase.exits.exits.iter().filter(is_entered) {
                let (target, _) = conditions.insert_full(exit.condition);
                onward.push((exit.clone(), PhaseId::new(target)));
            }
            graph.phases.push((condition, onward));
        }
        graph
    }
}
