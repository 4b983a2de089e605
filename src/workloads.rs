//! The inner loops that `benches/` measures. Public for that alone, and no part of the stable interface.

use fastrand::Rng;

use crate::automaton::{Automaton, Role};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::Budget;
use crate::explore::{FullAutomaton, FullGame};
use crate::game::{Player, improve};
use crate::index::{Index, IndexVec};
use crate::ltl::Trueness;
use crate::spec::{Side, Specification};
use crate::techniques::Techniques;

const UNLIMITED: &str = "the budget has no limit";

fn automaton(spec: &Specification) -> Automaton {
    let role = |signal| {
        if spec.signals.sides[signal] == Side::Input {
            Role::Leader
        } else {
            Role::Follower
        }
    };
    Automaton::new(
        spec.formulas.clone(),
        spec.formula,
        role,
        Techniques::default(),
        &Budget::default(),
    )
    .expect(UNLIMITED)
}

/// Builds every successor of every state, and returns their number.
pub fn successors(spec: &Specification) -> usize {
    FullAutomaton::new(automaton(spec))
        .expect(UNLIMITED)
        .edges
        .iter()
        .map(Vec::len)
        .sum()
}

/// The trueness of the specification's formula.
pub fn trueness(spec: &Specification) -> f64 {
    Trueness::new(&Budget::default())
        .unfolded(&spec.formulas, spec.formula)
        .expect(UNLIMITED)
}

/// Builds the whole game, and returns a function that solves it.
pub fn solver(spec: &Specification) -> impl Fn() -> u64 + use<> {
    let game = FullGame::new(automaton(spec), usize::MAX)
        .expect(UNLIMITED)
        .expect(UNLIMITED)
        .game;
    let start = IndexVec::filled(None, game.owners.len());
    move || {
        improve(&game, Player::Odd, |_| false, &start, &Budget::default())
            .expect(UNLIMITED)
            .iterations
    }
}

/// What successors ask of a BDD package: a relation of `rules` clauses over three variables each,
/// conjoined with a few obligations and cofactored by a letter, over and over.
pub struct Steps {
    variables: usize,
    relation: Vec<[(usize, bool); 3]>,
    /// The obligation and the letter of each step.
    steps: Vec<[Vec<(usize, bool)>; 2]>,
}

impl Steps {
    /// `rules` clauses, and a thousand steps.
    pub fn new(rules: usize) -> Steps {
        let mut rng = Rng::with_seed(1);
        let mut cube = |offset: usize, count: usize| {
            (0..count)
                .map(|rule| (3 * rule + offset, rng.u8(..8) > 0))
                .collect::<Vec<_>>()
        };
        Steps {
            variables: 3 * rules,
            relation: (0..rules)
                .map(|rule| {
                    [
                        (3 * rule, false),
                        (3 * rule + 1, true),
                        (3 * rule + 2, true),
                    ]
                })
                .collect(),
            steps: (0..1000)
                .map(|_| [cube(1, rules / 4), cube(0, rules)])
                .collect(),
        }
    }

    /// The number of distinct results, in the shared store.
    pub fn shared(&self) -> usize {
        let mut diagrams = Diagrams::new(&Budget::default());
        let cube = |diagrams: &mut Diagrams, literals: &[(usize, bool)]| {
            diagrams
                .cube(
                    &literals
                        .iter()
                        .map(|&(at, value)| (Variable::new(at), value))
                        .collect::<Vec<_>>(),
                )
                .expect(UNLIMITED)
        };
        let mut relation = Bdd::TRUE;
        for clause in &self.relation {
            let violation = cube(&mut diagrams, &clause.map(|(at, value)| (at, !value)));
            relation = diagrams.minus(relation, violation).expect(UNLIMITED);
        }
        let step = |[obligation, letter]: &[Vec<_>; 2]| {
            let (obligation, letter) =
                (cube(&mut diagrams, obligation), cube(&mut diagrams, letter));
            diagrams
                .and(relation, obligation)
                .and_then(|state| diagrams.cofactor(state, letter))
                .expect(UNLIMITED)
        };
        self.steps
            .iter()
            .map(step)
            .collect::<rustc_hash::FxHashSet<_>>()
            .len()
    }

    /// The same with biodivine's diagrams, which each own their nodes.
    pub fn owned(&self) -> usize {
        use biodivine_lib_bdd::{BddPartialValuation, BddVariable, BddVariableSet};
        let set = BddVariableSet::new_anonymous(self.variables as u16);
        let values = |literals: &[(usize, bool)]| {
            literals
                .iter()
                .map(|&(at, value)| (BddVariable::from_index(at), value))
                .collect::<Vec<_>>()
        };
        let valuation =
            |literals: &[(usize, bool)]| BddPartialValuation::from_values(&values(literals));
        let relation = self.relation.iter().fold(set.mk_true(), |all, clause| {
            all.and(&set.mk_disjunctive_clause(&valuation(clause)))
        });
        let step = |[obligation, letter]: &[Vec<_>; 2]| {
            relation
                .and(&set.mk_conjunctive_clause(&valuation(obligation)))
                .restrict(&values(letter))
        };
        self.steps
            .iter()
            .map(step)
            .collect::<rustc_hash::FxHashSet<_>>()
            .len()
    }
}
