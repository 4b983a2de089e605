//! Whole games, with the trueness and the progress of each edge.

use crate::automaton::{Automaton, ParityAutomaton};
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::error::Error;
use crate::explore::FullGame;
use crate::game::Role;
use crate::game::{EdgeId, Game, Player, Vertex, solve_for};
use crate::index::{Index, IndexVec};
use crate::ltl::Trueness;
use crate::preprocess::Problem;
use crate::spec::{Side, Specification};
use crate::synthesis::{Options, Verdict};

/// The whole parity game of a specification, with its semantic labels.
#[derive(Clone, Debug)]
pub struct LabelledGame {
    pub(super) game: Game,
    /// An edge of the first mover has the label of the best answer to it.
    pub(super) labels: IndexVec<EdgeId, Label>,
    /// For the exact checks alone: no algorithm learns from it.
    pub(super) winner: Player,
    pub(super) leader: Side,
    /// Whether the winner can settle the formula in the first step.
    pub(super) trivial: bool,
}

/// The greater one is better for the player of odd priorities.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Label {
    /// That of the master formula after the edge.
    pub trueness: f64,
    pub progress: f64,
}

/// The work of labelling an edge.
const UNITS_PER_EDGE: u64 = 20;

pub(super) fn root() -> Vertex {
    Vertex::new(0)
}

impl LabelledGame {
    /// Builds the game of the formula, simplified unless the options say otherwise, or gives
    /// [`Error::TooLarge`] if it has more than `most_vertices`.
    pub fn new(
        spec: &Specification,
        most_vertices: usize,
        options: &Options,
    ) -> Result<LabelledGame, Error> {
        let built = options.run(spec.levels(), |context, budget| {
            LabelledGame::of(
                Problem::new(spec, context, budget)?,
                most_vertices,
                context,
                budget,
            )
        });
        built??.ok_or(Error::TooLarge)
    }

    /// The number of vertices of both players.
    pub fn vertices(&self) -> usize {
        self.game.owners.len()
    }

    pub(super) fn of(
        problem: Problem,
        most: usize,
        context: &Context,
        budget: &Budget,
    ) -> Limited<Option<LabelledGame>> {
        let leader = problem.turns.leader();
        let full = full_game(problem, most, context, budget)?;
        full.map(|full| LabelledGame::labelling(full, leader, budget))
            .transpose()
    }

    pub(super) fn labelling(
        mut full: FullGame,
        leader: Side,
        budget: &Budget,
    ) -> Limited<LabelledGame> {
        let labels = labels(&mut full, budget)?;
        let winner = winner(&full.game, budget)?;
        Ok(LabelledGame {
            trivial: is_won_at_once(&full, winner),
            game: full.game,
            labels,
            winner,
            leader,
        })
    }

    pub(super) fn verdict(&self) -> Verdict {
        Verdict::won_by(match Role::of(self.winner) {
            Role::Leader => self.leader,
            Role::Follower => self.leader.other(),
        })
    }
}

/// The whole game of a problem, unless it has more than so many vertices.
pub(super) fn full_game(
    problem: Problem,
    most: usize,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<FullGame>> {
    let problem = problem.simplified(context, budget)?;
    FullGame::new(ParityAutomaton::new(&problem, context, budget)?, most)
}

fn labels(full: &mut FullGame, budget: &Budget) -> Limited<IndexVec<EdgeId, Label>> {
    let FullGame {
        game,
        states,
        automaton,
    } = full;
    let mut trueness = Trueness::new(budget);
    let mut of_states = IndexVec::<Vertex, f64>::default();
    for &state in states.iter().take(automaton.state_count()) {
        of_states.push(automaton.trueness(state, &mut trueness)?);
    }

    let mut labels = IndexVec::filled(Label::default(), game.edges.len());
    // The answers come after the first mover's edges, so they get their labels first.
    for (id, edge) in game.edges.entries().rev() {
        budget.spend(UNITS_PER_EDGE)?;
        labels[id] = match Role::of(game.owners[edge.source]) {
            Role::Follower => Label {
                trueness: of_states[edge.target],
                progress: automaton.progress(
                    states[edge.source],
                    states[edge.target],
                    edge.priority,
                ),
            },
            Role::Leader => {
                let answers = game.outgoing(edge.target).map(|answer| labels[answer]);
                let best = answers.reduce(|best, next| if next > best { next } else { best });
                best.expect("a whole game has no dead ends")
            }
        };
    }
    Ok(labels)
}

/// Whether the winner can settle the formula in the first step.
fn is_won_at_once(full: &FullGame, winner: Player) -> bool {
    let game = &full.game;
    let forces = |vertex, is_good: &dyn Fn(Vertex) -> bool| {
        let mut targets = game.outgoing(vertex).map(|edge| game.edges[edge].target);
        if game.owners[vertex] == winner {
            targets.any(is_good)
        } else {
            targets.all(is_good)
        }
    };
    let is_settled = |state| full.automaton.sink(full.states[state]) == Some(winner);
    forces(root(), &|half_step| forces(half_step, &is_settled))
}

pub(super) fn winner(game: &Game, budget: &Budget) -> Limited<Player> {
    let solution = solve_for(game, Player::Odd, budget)?;
    Ok(if solution.won[root()] {
        Player::Odd
    } else {
        Player::Even
    })
}
