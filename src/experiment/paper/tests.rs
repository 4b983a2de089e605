use std::collections::BTreeMap;

use fastrand::Rng;

use super::algorithm::Start;
use super::check::check;
use super::labelled::{Label, root};
use super::learner::rescale;
use super::*;
use crate::budget::Budget;
use crate::game::{Edge, Game, Player, Priority, Strategy, Vertex, improve, zielonka};
use crate::index::{Index, IndexVec};
use crate::ltl::Trueness;
use crate::ltl::random::{Generator, UNIFORM};
use crate::{Options, Specification, Verdict, synthesise};

fn owned(formula: &str) -> Specification {
    Specification::from_ltl(formula, &[], &["a", "b", "c"]).unwrap()
}

fn trueness(formula: &str) -> f64 {
    let spec = owned(formula);
    Trueness::new(&Budget::default())
        .unfolded(&spec.formulas, spec.formula)
        .unwrap()
}

/// Random games of a few vertices that the first step does not decide, with the explorer's verdicts.
fn games(count: usize, most_vertices: usize) -> Vec<(LabelledGame, Verdict)> {
    let mut rng = Rng::with_seed(1);
    let generator = Generator {
        signals: 4,
        weights: UNIFORM,
    };
    let options = Options {
        controller: false,
        threads: 1,
        ..Options::default()
    };
    let mut games = Vec::new();
    while games.len() < count {
        let mut spec = Specification::from_ltl("true", &["a", "b"], &["x", "y"]).unwrap();
        spec.formula = generator.draw(&mut spec.formulas, 12, &mut rng);
        if let Ok(game) = LabelledGame::new(&spec, most_vertices, &options)
            && !game.trivial
        {
            games.push((game, synthesise(&spec, &options).unwrap().verdict));
        }
    }
    games
}

/// Whether a player's part of a strategy wins, by Zielonka's algorithm.
fn wins_with(game: &Game, player: Player, strategy: &Strategy) -> bool {
    let is_played = |&(id, edge): &(_, &Edge)| {
        game.owners[edge.source] != player || strategy[edge.source] == Some(id)
    };
    let edges = game
        .edges
        .entries()
        .filter(is_played)
        .map(|(_, &edge)| edge);
    let narrowed = Game::new(game.owners.clone(), edges.collect());
    zielonka::winners(&narrowed, |_| None)[0] == player
}

#[test]
fn all_six_find_a_strategy_for_the_true_winner() {
    for (labelled, verdict) in games(150, 40) {
        let winner = if verdict == Verdict::Realizable {
            Player::Odd
        } else {
            Player::Even
        };
        assert_eq!(labelled.verdict(), verdict);
        for (algorithm, name) in Algorithm::ALL {
            // Learning is not bound to converge on every run, but some seed does.
            let found = |seed| {
                labelled
                    .strategy(algorithm, seed, &Budget::default().with_fuel(1 << 20))
                    .ok()
            };
            let strategy = (0..20).find_map(found).expect(name);
            assert!(wins_with(&labelled.game, winner, &strategy), "{name}");
        }
    }
}

#[test]
fn the_labels_give_better_first_strategies_than_chance() {
    let games = games(150, 200);
    let solved_at_once = |algorithm| {
        let runs = games.iter().zip(0..).map(|((game, _), seed)| {
            game.measure(algorithm, seed, &Budget::default().with_fuel(1 << 20))
        });
        runs.flatten().filter(|run| run.solved_at_once).count()
    };
    for (semantic, plain) in [
        (Algorithm::QlSem, Algorithm::QlWin),
        (Algorithm::SiSem, Algorithm::Si),
    ] {
        let [with_labels, without] = [semantic, plain].map(solved_at_once);
        assert!(
            with_labels > without + 30,
            "{semantic:?}: {with_labels} {without}"
        );
    }
}

/// Figure 1, with a vertex of the other player on each edge so that the players alternate.
fn figure_one() -> Game {
    let owners = [
        Player::Odd,
        Player::Even,
        Player::Odd,
        Player::Even,
        Player::Odd,
    ];
    let priorities = [4, 2, 1, 3, 5];
    let arrows = [
        (0, 0),
        (0, 1),
        (0, 2),
        (1, 3),
        (1, 2),
        (2, 1),
        (2, 3),
        (3, 3),
        (3, 4),
        (4, 4),
    ];
    let mut all_owners = owners.into_iter().collect::<IndexVec<Vertex, _>>();
    let mut edges = Vec::new();
    for (source, target) in arrows {
        let from = Vertex::new(source);
        let to = Vertex::new(target);
        let priority = Priority(priorities[source]);
        let middle = if owners[source] == owners[target] {
            all_owners.push(owners[source].opponent())
        } else {
            to
        };
        edges.push(Edge {
            source: from,
            target: middle,
            priority,
        });
        edges.extend((middle != to).then_some(Edge {
            source: middle,
            target: to,
            priority: Priority::NEUTRAL,
        }));
    }
    edges.sort_by_key(|edge| edge.source);
    Game::new(all_owners, edges.into_iter().collect())
}

#[test]
fn the_strategy_of_figure_one_wins() {
    let game = figure_one();
    let budget = Budget::default();
    // The paper's choices, v0 to v2, v2 to v3 and v4 to itself, are each vertex's last edge.
    let mut strategy: Strategy = game
        .vertices()
        .map(|vertex| game.outgoing(vertex).last())
        .collect();
    assert!(check(&game, Player::Odd, &strategy, &budget).unwrap().wins);
    strategy[root()] = game.outgoing(root()).next();
    assert!(
        !check(&game, Player::Odd, &strategy, &budget).unwrap().wins,
        "staying in v0 sees only priority 4"
    );
    assert!(
        improve(&game, Player::Odd, |_| false, &strategy, &budget)
            .unwrap()
            .won
            .iter()
            .all(|&won| won)
    );
}

#[test]
fn trueness_has_the_values_in_the_text() {
    // Under `X` a formula is not unfolded.
    assert_eq!(trueness("X(G a & G !a)"), 0.25);
    assert_eq!(trueness("G a & G !a"), 0.0);
    assert_eq!((trueness("X F c"), trueness("X(b & F c)")), (0.5, 0.25));
    assert_eq!(
        (trueness("G a"), trueness("F a"), trueness("a U b")),
        (0.25, 0.75, 0.625)
    );
}

/// The labels of the system's edges in the first step, and that of the trueness-optimal one.
fn first_choice(formula: &str) -> (Vec<Label>, Label) {
    let labelled = LabelledGame::new(&owned(formula), 100, &Options::default()).unwrap();
    let system = labelled.game.edges[labelled.game.outgoing(root()).next().unwrap()].target;
    let chosen = labelled.start(Start::Semantic, &mut Rng::with_seed(0))[system].unwrap();
    (
        labelled
            .game
            .outgoing(system)
            .map(|edge| labelled.labels[edge])
            .collect(),
        labelled.labels[chosen],
    )
}

#[test]
fn trueness_plays_a_in_figure_two() {
    let (labels, chosen) = first_choice("(a | X b) & X F c");
    let without_progress = |formula| Label {
        trueness: trueness(formula),
        progress: 0.0,
    };
    assert_eq!(labels, ["b & F c", "F c"].map(without_progress));
    assert_eq!(chosen, labels[1]);
}

#[test]
fn progress_plays_a_in_figure_three() {
    let (labels, chosen) = first_choice("G F (a & X b)");
    assert_eq!(
        labels[0].trueness, labels[1].trueness,
        "the master formula is the same in both vertices"
    );
    assert_eq!(
        (labels[0].progress, chosen.progress),
        (0.0, trueness("b | F(a & X b)") - trueness("F(a & X b)"))
    );
}

#[test]
fn rescaled_priorities_follow_the_formula_and_do_not_overflow() {
    let small = rescale(&BTreeMap::from([
        (Priority(1), 2),
        (Priority(2), 1),
        (Priority(5), 1),
    ]));
    assert_eq!(
        small.into_values().collect::<Vec<_>>(),
        [1.0 / 19.0, -5.0 / 19.0, 11.0 / 19.0]
    );
    let large = rescale(
        &(1..=2000)
            .map(|priority| (Priority(priority), 1000))
            .collect(),
    );
    assert!(large.values().all(|reward| reward.abs() <= 1.0));
    assert!(
        large[&Priority(2000)] < -1000.0 * large[&Priority(1999)] && large[&Priority(1999)] > 0.0
    );
}
