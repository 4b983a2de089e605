//! The product of a circuit and an automaton, as far as it has been built.

use crate::automaton::{StateId, TransitionId};
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited};
use crate::circuit::Code;
use crate::game::{
    Edge, Game, Player, Priority, Strategy, Vertex, has_more_priorities, solve_for, solve_in_turns,
};
use crate::index::{Index, IndexVec, Interner, index_type};

index_type! {
    /// A state of the circuit.
    pub CodeId
}
index_type! {
    /// A state of the circuit together with one of the automaton.
    pub PairId
}

/// Letters that the circuit produces, and the transition that stands for them.
#[derive(Clone, Copy)]
pub struct Step {
    pub letters: Bdd,
    pub transition: TransitionId,
    pub priority: Priority,
    pub target: PairId,
}

/// All plays of a circuit, up to letters that are no harder for it than another.
#[derive(Default)]
pub struct Product {
    codes: Interner<Code>,
    /// For each code, once it is needed: the letters that the circuit produces, by next code.
    pub moves: IndexVec<CodeId, Vec<(Bdd, CodeId)>>,
    pairs: Interner<(CodeId, StateId)>,
    pub steps: IndexVec<PairId, Vec<Step>>,
}

impl Product {
    pub fn add_code(&mut self, code: Code) -> CodeId {
        let (at, _) = self.codes.insert_full(code);
        self.moves.resize(self.codes.len(), Vec::new());
        CodeId::new(at)
    }

    pub fn add_pair(&mut self, code: CodeId, state: StateId) -> PairId {
        let (at, _) = self.pairs.insert_full((code, state));
        self.steps.resize(self.pairs.len(), Vec::new());
        PairId::new(at)
    }

    pub fn code(&self, code: CodeId) -> &Code {
        &self.codes[code.index()]
    }

    pub fn pair(&self, pair: PairId) -> (CodeId, StateId) {
        self.pairs[pair.index()]
    }

    /// Solves the game in which only the environment has choices.
    pub fn is_won(&self, most_priorities: usize, budget: &Budget) -> Limited<bool> {
        let vertex = |pair: PairId| Vertex::new(pair.index());
        let mut owners = IndexVec::filled(Player::Even, self.pairs.len());
        let mut edges = IndexVec::default();
        let mut second_halves = Vec::new();
        for (source, steps) in self.steps.entries() {
            for step in steps {
                let middle = owners.push(Player::Odd);
                edges.push(Edge {
                    source: vertex(source),
                    target: middle,
                    priority: Priority::NEUTRAL,
                });
                second_halves.push(Edge {
                    source: middle,
                    target: vertex(step.target),
                    priority: step.priority,
                });
            }
        }
        edges.extend(second_halves);
        let game = Game::new(owners, edges);
        let initial = Vertex::new(0);
        if has_more_priorities(&game, most_priorities) {
            let start = Strategy::filled(None, game.owners.len());
            let (winners, _) = solve_in_turns(&game, &start, budget)?;
            return Ok(winners[initial] == Player::Odd);
        }
        Ok(solve_for(&game, Player::Odd, budget)?.won[initial])
    }
}
