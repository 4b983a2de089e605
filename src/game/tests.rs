use fastrand::Rng;

use super::zielonka::winners;
use super::*;
use crate::budget::Budget;
use crate::index::{Index, IndexVec};
use crate::tuning::Tuning;

const PLAYERS: [Player; 2] = [Player::Even, Player::Odd];

pub fn random_game(rng: &mut Rng, pairs: usize, priorities: u32, least_degree: usize) -> Game {
    let mut edges = IndexVec::default();
    for source in 0..2 * pairs {
        for _ in 0..rng.usize(least_degree..4).max(rng.usize(least_degree..3)) {
            let target = Vertex::new(2 * rng.usize(..pairs) + 1 - source % 2);
            let priority = Priority(rng.u32(source as u32 % 2..=priorities));
            edges.push(Edge {
                source: Vertex::new(source),
                target,
                priority,
            });
        }
    }
    Game::new(
        (0..2 * pairs).map(|vertex| PLAYERS[vertex % 2]).collect(),
        edges,
    )
}

fn random_strategy(game: &Game, rng: &mut Rng) -> Strategy {
    game.vertices()
        .map(|vertex| rng.choice(game.outgoing(vertex)))
        .collect()
}

/// The game in which a player has only the edges that `keeps` accepts.
fn following(game: &Game, player: Player, keeps: impl Fn(EdgeId, &Edge) -> bool) -> Game {
    let edges = game
        .edges
        .entries()
        .filter(|&(id, edge)| game.owners[edge.source] != player || keeps(id, edge));
    Game::new(game.owners.clone(), edges.map(|(_, &edge)| edge).collect())
}

#[test]
fn improvement_agrees_with_zielonka_and_its_strategies_win() {
    let mut rng = Rng::with_seed(1);
    for round in 0..1200 {
        // The largest games need more than 128 bits for a value.
        let (pairs, priorities) = if round % 200 == 0 {
            (60, 400)
        } else {
            (rng.usize(1..12), rng.u32(1..8))
        };
        let game = random_game(&mut rng, pairs, priorities, round % 2);
        let forbidden: Vec<_> = game
            .vertices()
            .map(|_| round % 3 == 1 && rng.u8(..8) == 0)
            .collect();
        for player in PLAYERS {
            let start = random_strategy(&game, &mut rng);
            let solution = improve(
                &game,
                player,
                |vertex| forbidden[vertex.index()],
                &start,
                &Budget::default(),
            )
            .unwrap();
            let narrowed = following(&game, player, |id, edge| {
                solution.strategy[edge.source] == Some(id)
            });
            for game in [&game, &narrowed] {
                let expected = winners(game, |vertex| {
                    forbidden[vertex].then_some(player.opponent())
                });
                assert_eq!(
                    *solution.won,
                    expected
                        .iter()
                        .map(|&winner| winner == player)
                        .collect::<Vec<_>>()
                );
            }
        }
    }
}

#[test]
fn wins_in_a_growing_game_are_final_and_complete() {
    let mut rng = Rng::with_seed(2);
    for round in 0..1500 {
        let pairs = rng.usize(1..10);
        let game = random_game(&mut rng, pairs, 5, round % 2);
        let expected = winners(&game, |_| None);
        let root = Vertex::new(0);
        let mut partial = PartialGame::default();
        let mut unopened: Vec<_> = game
            .vertices()
            .map(|vertex| {
                (
                    partial.add_vertex(game.owners[vertex]),
                    game.outgoing(vertex),
                )
            })
            .collect();
        let mut late: Option<FragmentSolution> = None;
        while partial.winner(root).is_none() {
            if unopened.is_empty() || rng.u8(..4) == 0 {
                // A solution arrives after the game has grown, as it does from the worker.
                let solution = partial
                    .fragment(root)
                    .solve(
                        Solving::Incremental,
                        &Tuning::drawn(&mut rng),
                        &Budget::default(),
                    )
                    .unwrap();
                assert!(solution.conclusive || !unopened.is_empty());
                late.replace(solution)
                    .inspect(|solution| partial.apply(solution));
                continue;
            }
            let at = rng.usize(..unopened.len());
            match (unopened[at].0, unopened[at].1.next()) {
                (vertex, _) if partial.winner(vertex).is_some() => drop(unopened.swap_remove(at)),
                (vertex, Some(edge)) => {
                    partial.add_edge(vertex, game.edges[edge].target, game.edges[edge].priority);
                }
                (_, None) => partial.close(unopened.swap_remove(at).0),
            }
        }
        assert_eq!(
            partial.frontier,
            game.vertices()
                .filter(|&vertex| partial.is_open(vertex))
                .count()
        );
        for vertex in game.vertices() {
            assert!(
                partial
                    .winner(vertex)
                    .is_none_or(|winner| winner == expected[vertex.index()])
            );
        }
    }
}

#[test]
fn a_vertex_on_an_open_cycle_is_undecided() {
    let mut partial = PartialGame::default();
    let [root, back, exit] =
        [Player::Even, Player::Odd, Player::Even].map(|owner| partial.add_vertex(owner));
    partial.add_edge(root, back, Priority::NEUTRAL);
    partial.close(root);
    partial.add_edge(back, root, Priority(2));
    let solution = partial
        .fragment(root)
        .solve(Solving::Incremental, &Tuning::default(), &Budget::default())
        .unwrap();
    partial.apply(&solution);
    assert_eq!(
        (solution.provisional_winner, partial.winner(root)),
        (Player::Even, None)
    );
    partial.add_edge(back, exit, Priority(2));
    partial.close(exit);
    assert_eq!(partial.winner(root), Some(Player::Odd));
}

#[test]
fn solving_what_has_changed_gives_what_solving_from_scratch_does() {
    let mut rng = Rng::with_seed(3);
    let mut kept = 0;
    for _ in 0..300 {
        let pairs = rng.usize(4..30);
        let game = random_game(&mut rng, pairs, 7, 1);
        let root = Vertex::new(0);
        let mut partial = PartialGame::default();
        for vertex in game.vertices() {
            partial.add_vertex(game.owners[vertex]);
        }
        let mut edges = game.edges.to_vec();
        rng.shuffle(&mut edges);
        let mut late: Option<FragmentSolution> = None;
        for batch in edges.chunks(3) {
            for edge in batch {
                partial.add_edge(edge.source, edge.target, edge.priority);
            }
            late.take().inspect(|solution| partial.apply(solution));
            let fragment = partial.fragment(root);
            let solution = fragment
                .solve(Solving::Incremental, &Tuning::default(), &Budget::default())
                .unwrap();
            assert_claims_hold(&fragment, &solution);
            let plain = fragment
                .solve(Solving::FromScratch, &Tuning::default(), &Budget::default())
                .unwrap();
            assert_eq!(
                (solution.provisional_winner, solution.wins.len(), plain.kept),
                (plain.provisional_winner, plain.wins.len(), 0)
            );
            kept += solution.kept;
            if !solution.wins.is_empty() {
                break;
            }
            late = Some(solution);
        }
    }
    assert!(kept > 5000, "{kept}");
}

/// Each vertex is claimed by its winner as the fragment stands, and the claimed edges win it.
fn assert_claims_hold(fragment: &Fragment, solution: &FragmentSolution) {
    let claims: Vec<_> = solution.wins.iter().chain(&solution.candidates).collect();
    let win = |vertex| {
        claims
            .iter()
            .find(|win| win.vertex == fragment.vertices[vertex])
            .unwrap()
    };
    for player in PLAYERS {
        let is_claimed = |id, edge: &Edge| {
            let win = win(edge.source);
            win.winner != player || win.edge == Some(fragment.edges[id])
        };
        let expected = winners(&following(&fragment.game, player, is_claimed), |_| None);
        for vertex in fragment.game.vertices() {
            assert_eq!(win(vertex).winner, expected[vertex.index()]);
        }
    }
}

#[test]
fn values_of_every_width_tell_the_greatest_priority_of_a_cycle() {
    let mut rng = Rng::with_seed(4);
    // Each priority takes a bit, so these lengths need every type from `i64` to `BigInt`.
    for length in [40, 100, 200, 400, 800] {
        let mut priorities: Vec<u32> = (1..=length + rng.u32(..2)).collect();
        rng.shuffle(&mut priorities);
        let vertices = 2 * priorities.len();
        let edge = |source: usize| Edge {
            source: Vertex::new(source),
            target: Vertex::new((source + 1) % vertices),
            priority: Priority(priorities[source / 2] * (source % 2) as u32),
        };
        let owners = (0..vertices).map(|vertex| PLAYERS[vertex % 2]);
        let game = Game::new(owners.collect(), (0..vertices).map(edge).collect());
        let winner = Priority(priorities.len() as u32).favours();
        for player in PLAYERS {
            let start = random_strategy(&game, &mut rng);
            let solution = improve(&game, player, |_| false, &start, &Budget::default()).unwrap();
            assert!(solution.won.iter().all(|&won| won == (player == winner)));
        }
    }
}

#[test]
fn the_solvers_for_many_priorities_agree_with_zielonka_and_their_strategies_win() {
    let mut rng = Rng::with_seed(9);
    let budget = Budget::default();
    for round in 0..6000 {
        let pairs = rng.usize(1..20);
        let priorities = rng.u32(1..30);
        let game = random_game(&mut rng, pairs, priorities, usize::from(round % 4 > 0));
        let start = Strategy::filled(None, game.owners.len());
        let solution = match rng.u8(..4) {
            0 => super::tangles::solve_by_tangles(&game, &budget),
            1 => super::alternation::solve_by_improvement(&game, &start, &budget),
            2 => super::recursion::solve_by_recursion(&game, &budget),
            _ => solve_in_turns(&game, &start, &budget),
        };
        let (found, strategy) = solution.unwrap();
        assert_eq!(*found, winners(&game, |_| None));
        for player in PLAYERS {
            let is_played = |id, edge: &Edge| strategy[edge.source] == Some(id);
            let narrowed = following(&game, player, is_played);
            assert_eq!(*found, winners(&narrowed, |_| None));
        }
    }
}

/// Each player has two moves at each vertex, so neither has the upper hand.
fn balanced_game(states: usize, rng: &mut Rng) -> Game {
    let owner = |vertex| PLAYERS[usize::from(vertex >= states)];
    let edge = |at: usize| {
        let (target, priority) = match at / 2 < states {
            true => (states + at, 0),
            false => (rng.usize(..states), rng.u32(1..3000)),
        };
        Edge {
            source: Vertex::new(at / 2),
            target: Vertex::new(target),
            priority: Priority(priority),
        }
    };
    let owners = (0..3 * states).map(owner).collect();
    Game::new(owners, (0..6 * states).map(edge).collect())
}

#[test]
fn a_random_game_with_many_priorities_does_not_wait_for_tangle_learning() {
    let game = balanced_game(600, &mut Rng::with_seed(1));
    let start = Strategy::filled(None, game.owners.len());
    let limited = || Budget::default().with_fuel(3_000_000);
    assert!(super::tangles::solve_by_tangles(&game, &limited()).is_err());
    assert!(solve_in_turns(&game, &start, &limited()).is_ok());
}

#[test]
fn the_recursion_does_not_read_the_whole_game_for_each_priority() {
    const WORK_PER_EDGE: u64 = 20;
    let mut rng = Rng::with_seed(2);
    for _ in 0..4 {
        let game = balanced_game(10_000, &mut rng);
        let budget = Budget::default().with_fuel(WORK_PER_EDGE * game.edges.len() as u64);
        assert!(super::recursion::solve_by_recursion(&game, &budget).is_ok());
    }
}

#[test]
fn the_recursion_agrees_with_improvement_on_balanced_games_and_its_strategies_win() {
    let mut rng = Rng::with_seed(3);
    let budget = Budget::default();
    for _ in 0..300 {
        let game = balanced_game(rng.usize(1..40), &mut rng);
        let (found, strategy) = super::recursion::solve_by_recursion(&game, &budget).unwrap();
        for player in PLAYERS {
            let is_played = |id, edge: &Edge| strategy[edge.source] == Some(id);
            let narrowed = following(&game, player, is_played);
            let won = super::solve_for(&narrowed, player, &budget).unwrap().won;
            let agrees = |vertex| won[vertex] == (found[vertex] == player);
            assert!(game.vertices().all(agrees));
        }
    }
}
