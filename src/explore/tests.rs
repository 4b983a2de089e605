use fastrand::Rng;

use super::solution::Solution;
use super::worker::Worker;
use crate::automaton::{Automaton, Dominance, LetterVariable, RandomLetter, StateId, TransitionId};
use crate::bdd::{Bdd, Diagrams, Kept, Variable, VariableSet};
use crate::budget::{Budget, Limited};
use crate::game::{Edge, Fragment, Game, PartialGame, Player, Priority, Role, Vertex, zielonka};
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::Signal;
use crate::samples::{drawn, exploring};
use crate::spec::Turn;
use crate::{Exploration, Options};

/// A cycle that Odd wins, unless Even's vertex is open and gets a way out.
fn cycle() -> [Fragment; 2] {
    let mut game = PartialGame::default();
    let [root, back] = [Player::Even, Player::Odd].map(|owner| game.add_vertex(owner));
    game.add_edge(root, back, Priority::NEUTRAL);
    game.add_edge(back, root, Priority(1));
    let open = game.fragment(root);
    game.close(root);
    [open, game.fragment(root)]
}

#[test]
fn the_worker_halts_the_explorer_once_the_initial_vertex_is_won() {
    let is_halted_by = |fragment| {
        exploring(|context, budget| {
            let explorer = budget.child();
            std::thread::scope(|scope| {
                let mut worker = Worker::spawn(scope, budget, &explorer, context).unwrap();
                worker.submit(fragment);
                assert_eq!(
                    worker.wait().unwrap().solution.provisional_winner,
                    Player::Odd
                );
            });
            explorer.check().is_err()
        })
    };
    assert_eq!(cycle().map(is_halted_by), [false, true]);
}

/// Two signals of the leader, and then two of the follower.
const SIGNALS: usize = 4;
const CHOICES: usize = 1 << (SIGNALS / 2);

/// For each state and each letter, the target and the priority. The leader has the low bits of a letter.
type Table = Vec<Vec<(usize, Priority)>>;

/// An automaton that is given as a table, and has none of the shortcuts.
struct Tabular {
    table: Table,
    diagrams: Diagrams,
    follower: VariableSet,
    /// The rows of the states discovered so far.
    rows: Interner<usize>,
    /// The row that each transition leaves, and its entry.
    transitions: Interner<(usize, (usize, Priority))>,
}

impl Tabular {
    fn new(table: Table, budget: &Budget) -> Tabular {
        let mut diagrams = Diagrams::new(budget);
        Tabular {
            table,
            follower: diagrams.set((SIGNALS / 2..SIGNALS).map(Variable::new)),
            diagrams,
            rows: Interner::from_iter([0]),
            transitions: Interner::default(),
        }
    }

    fn cube(&mut self, letter: usize) -> Limited<Bdd> {
        let literals = (0..SIGNALS).map(|at| (Variable::new(at), letter >> at & 1 == 1));
        self.diagrams.cube(&Vec::from_iter(literals))
    }
}

impl Automaton for Tabular {
    type Language = StateId;
    type Feature = ();

    fn diagrams(&mut self) -> &mut Diagrams {
        &mut self.diagrams
    }

    fn letter_variables(&self) -> Vec<LetterVariable> {
        let letter = |at| LetterVariable {
            variable: Variable::new(at),
            signal: Signal::new(at),
            turn: if at < SIGNALS / 2 {
                Turn::First
            } else {
                Turn::Second
            },
        };
        (0..SIGNALS).map(letter).collect()
    }

    fn answerable(&mut self, letters: Bdd) -> Limited<Bdd> {
        self.diagrams.exists(letters, self.follower)
    }

    fn state_count(&self) -> usize {
        self.rows.len()
    }

    fn step(&mut self, state: StateId, leader: Bdd, follower: Bdd) -> Limited<TransitionId> {
        let cube = self.diagrams.and(leader, follower)?;
        let literals = self.diagrams.path(cube, |_| false).into_iter();
        let letter: usize = literals
            .map(|(variable, value)| usize::from(value) << variable.index())
            .sum();
        let row = self.rows[state.index()];
        let entry = self.table[row][letter];
        self.rows.insert(entry.0);
        Ok(TransitionId::new(
            self.transitions.insert_full((row, entry)).0,
        ))
    }

    fn arrival(&self, transition: TransitionId) -> (StateId, Priority) {
        let (_, (target, priority)) = self.transitions[transition.index()];
        (
            StateId::new(self.rows.get_index_of(&target).unwrap()),
            priority,
        )
    }

    fn guard(&mut self, transition: TransitionId, _: Dominance, fixed: Bdd) -> Limited<Bdd> {
        let (row, entry) = self.transitions[transition.index()];
        let mut letters = Bdd::FALSE;
        for letter in 0..1 << SIGNALS {
            if self.table[row][letter] == entry {
                let cube = self.cube(letter)?;
                letters = self.diagrams.or(letters, cube)?;
            }
        }
        self.diagrams.cofactor(letters, fixed)
    }

    fn language(&self, state: StateId) -> StateId {
        state
    }

    fn collect_garbage(&mut self, roots: Vec<Bdd>) -> Kept {
        self.diagrams.collect_garbage(roots)
    }
}

/// The winner of the first state, by Zielonka's algorithm on the game with an edge for every letter.
fn plain_winner(table: &Table) -> Player {
    let mut owners = IndexVec::filled(Player::Even, table.len());
    let mut edges = IndexVec::default();
    let mut answers = Vec::new();
    for (state, row) in table.iter().enumerate() {
        for choice in 0..CHOICES {
            let middle = owners.push(Player::Odd);
            edges.push(Edge {
                source: Vertex::new(state),
                target: middle,
                priority: Priority::NEUTRAL,
            });
            for &(target, priority) in row.iter().skip(choice).step_by(CHOICES) {
                answers.push(Edge {
                    source: middle,
                    target: Vertex::new(target),
                    priority,
                });
            }
        }
    }
    edges.extend(answers);
    zielonka::winners(&Game::new(owners, edges), |_| None)[0]
}

#[test]
fn the_explorer_solves_any_automaton_under_any_guide() {
    let mut rng = Rng::with_seed(1);
    let mut won_by_leader = 0;
    for seed in 0..400 {
        let states = rng.usize(1..12);
        let mut row = || {
            let entries = [(); 3].map(|()| (rng.usize(..states), Priority(rng.u32(2..7))));
            Vec::from_iter((0..1 << SIGNALS).map(|_| rng.choice(entries).unwrap()))
        };
        let table = Vec::from_iter((0..states).map(|_| row()));
        let expected = Role::of(plain_winner(&table));
        let options = Options {
            exploration: rng
                .choice([Exploration::Trueness, Exploration::Bfs])
                .unwrap(),
            threads: rng.usize(1..3),
            ..drawn(&mut rng)
        };
        let winner = options.run(0, |context, budget| {
            let automaton = Tabular::new(table.clone(), budget);
            let chooser = Box::new(RandomLetter::new(&automaton, seed));
            Solution::new(automaton, chooser, context, budget)
                .unwrap()
                .winner()
        });
        assert_eq!(winner, Ok(expected), "{table:?}");
        won_by_leader += usize::from(expected == Role::Leader);
    }
    assert!((40..360).contains(&won_by_leader), "{won_by_leader}");
}
