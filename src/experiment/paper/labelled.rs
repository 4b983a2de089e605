//! Whole games, with the trueness and the progress of each edge.

use crate::arm::Context;
use crate::budget::{Budget, Limited};
use crate::error::Error;
use crate::explore::FullGame;
use crate::game::{EdgeId, Game, Player, Vertex, improve};
use crate::index::{Index, IndexVec};
use crate::ltl::{Trueness, simplify};
use crate::preprocess::Problem;
use crate::spec::{Side, Specification};
use crate::synthesis::Options;

/// The whole parity game of a specification, with its semantic labels.
#[derive(Clone, Debug)]
pub struct LabelledGame {
    pub(super) game: Game,
    /// The trueness of the master formula after each edge, and the edge's `progress`. An edge of
    /// the first mover takes those of the best answer to it.
    pub(super) labels: IndexVec<EdgeId, (f64, f64)>,
    /// For the exact checks alone: no algorithm learns from it.
    pub(super) winner: Player,
    pub(super) leader: Side,
    /// Whether the winner can settle the formula in the first step.
    pub(super) trivial: bool,
}

pub(super) fn root() -> Vertex {
    Vertex::new(0)
}

impl LabelledGame {
    /// Builds the game of the simplified formula, or gives [`Error::TooLarge`] if it has more than `most_vertices`.
    pub fn new(
        spec: &Specification,
        most_vertices: usize,
        options: &Options,
    ) -> Result<LabelledGame, Error> {
        options
            .run(spec.levels(), |context, budget| {
                LabelledGame::of(Problem::new(spec), most_vertices, context, budget)
            })??
            .ok_or(Error::TooLarge)
    }

    /// The number of vertices of both players.
    pub fn vertices(&self) -> usize {
        self.game.owners.len()
    }

    pub(super) fn of(
        mut problem: Problem,
        most: usize,
        context: &Context,
        budget: &Budget,
    ) -> Limited<Option<LabelledGame>> {
        problem.formula = simplify(&mut problem.formulas, problem.formula, budget)?;
        let Some(FullGame {
            game,
            states,
            mut automaton,
        }) = FullGame::new(context.automaton(&problem, budget)?, most)?
        else {
            return Ok(None);
        };
        let (mut trueness, mut values) = (Trueness::new(budget), Vec::new());
        for &state in states.iter().take(automaton.state_count()) {
            let master = automaton.master_formula(state, true);
            values.push(trueness.unfolded(automaton.formulas(), master)?);
        }
        let mut labels = IndexVec::filled((0.0, 0.0), game.edges.len());
        // The answers come after the first mover's edges.
        for (id, edge) in game.edges.entries().rev() {
            budget.spend(20)?;
            labels[id] = match game.owners[edge.source] {
                Player::Odd => (
                    values[edge.target.index()],
                    automaton.progress(states[edge.source], states[edge.target], edge.priority),
                ),
                Player::Even => game
                    .outgoing(edge.target)
                    .map(|answer| labels[answer])
                    .fold(
                        (-1.0, 0.0),
                        |best, next| if next > best { next } else { best },
                    ),
            };
        }
        let winner = winner(&game, budget)?;
        let forces = |vertex, good: &dyn Fn(Vertex) -> bool| {
            let mut targets = game.outgoing(vertex).map(|edge| game.edges[edge].target);
            if game.owners[vertex] == winner {
                targets.any(good)
            } else {
                targets.all(good)
            }
        };
        let trivial = forces(root(), &|half| {
            forces(half, &|next| automaton.sink(states[next]) == Some(winner))
        });
        Ok(Some(LabelledGame {
            game,
            labels,
            winner,
            leader: problem.leader,
            trivial,
        }))
    }
}

pub(super) fn winner(game: &Game, budget: &Budget) -> Limited<Player> {
    let solution = improve(
        game,
        Player::Odd,
        |_| false,
        &IndexVec::filled(None, game.owners.len()),
        budget,
    )?;
    Ok(if solution.won[root()] {
        Player::Odd
    } else {
        Player::Even
    })
}
