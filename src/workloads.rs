//! The inner loops that `benches/` measures. Public for that alone, and no part of the stable interface.

use biodivine_lib_bdd::{BddPartialValuation, BddVariable, BddVariableSet};
use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::automaton::ParityAutomaton;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::explore::{FullAutomaton, FullGame};
use crate::game::{Player, solve_for};
use crate::index::Index;
use crate::ltl::Trueness;
use crate::preprocess::Problem;
use crate::spec::Specification;
use crate::synthesis::Options;

const UNLIMITED: &str = "the budget has no limit";

fn automaton(spec: &Specification) -> ParityAutomaton {
    let built = Options::default().run(spec.levels(), |context, budget| {
        ParityAutomaton::new(&Problem::new(spec, context, budget)?, context, budget)
    });
    built.expect(UNLIMITED).expect(UNLIMITED)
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
    let full = FullGame::new(automaton(spec), usize::MAX).expect(UNLIMITED);
    let game = full.expect(UNLIMITED).game;
    move || {
        let solution = solve_for(&game, Player::Odd, &Budget::default());
        solution.expect(UNLIMITED).iterations
    }
}

/// What successors ask of a BDD package: a relation of `rules` clauses over three variables each,
/// conjoined with a few obligations and cofactored by a letter, over and over.
pub struct Steps {
    variables: usize,
    /// Each clause as its literals.
    relation: Vec<Literals>,
    steps: Vec<Step>,
}

type Literals = Vec<(usize, bool)>;

struct Step {
    obligation: Literals,
    letter: Literals,
}

const VARIABLES_PER_RULE: usize = 3;
const STEPS: usize = 1000;
/// A step has an obligation for one rule in so many.
const RULES_PER_OBLIGATION: usize = 4;
/// One literal in so many is negative.
const LITERALS_PER_NEGATION: u8 = 8;

impl Steps {
    /// Each rule says that its first variable implies one of the other two. A letter sets the first
    /// ones, and an obligation some of the second.
    pub fn new(rules: usize) -> Steps {
        let mut rng = Rng::with_seed(1);
        let mut draw = |offset: usize, count: usize| -> Literals {
            let variables = (0..count).map(|rule| VARIABLES_PER_RULE * rule + offset);
            variables
                .map(|variable| (variable, rng.u8(..LITERALS_PER_NEGATION) > 0))
                .collect()
        };
        let step = |_| Step {
            obligation: draw(1, rules / RULES_PER_OBLIGATION),
            letter: draw(0, rules),
        };
        let clause = |rule| {
            let offsets = 0..VARIABLES_PER_RULE;
            offsets
                .map(|offset| (VARIABLES_PER_RULE * rule + offset, offset > 0))
                .collect()
        };
        Steps {
            variables: VARIABLES_PER_RULE * rules,
            relation: (0..rules).map(clause).collect(),
            steps: (0..STEPS).map(step).collect(),
        }
    }

    /// The number of distinct results, in the shared store.
    pub fn shared(&self) -> usize {
        self.shared_results().expect(UNLIMITED).len()
    }

    fn shared_results(&self) -> Limited<FxHashSet<Bdd>> {
        let mut diagrams = Diagrams::new(&Budget::default());
        let cube = |diagrams: &mut Diagrams, literals: &Literals| {
            let literals = literals
                .iter()
                .map(|&(at, value)| (Variable::new(at), value));
            diagrams.cube(&Vec::from_iter(literals))
        };
        let mut relation = Bdd::TRUE;
        for clause in &self.relation {
            let negations = clause.iter().map(|&(at, value)| (at, !value)).collect();
            let violation = cube(&mut diagrams, &negations)?;
            relation = diagrams.minus(relation, violation)?;
        }
        let mut results = FxHashSet::default();
        for step in &self.steps {
            let obligation = cube(&mut diagrams, &step.obligation)?;
            let letter = cube(&mut diagrams, &step.letter)?;
            let state = diagrams.and(relation, obligation)?;
            results.insert(diagrams.cofactor(state, letter)?);
        }
        Ok(results)
    }

    /// The same with biodivine's diagrams, which each own their nodes.
    pub fn owned(&self) -> usize {
        let set = BddVariableSet::new_anonymous(self.variables as u16);
        let values = |literals: &Literals| {
            let literals = literals.iter();
            Vec::from_iter(literals.map(|&(at, value)| (BddVariable::from_index(at), value)))
        };
        let valuation = |literals| BddPartialValuation::from_values(&values(literals));
        let mut relation = set.mk_true();
        for clause in &self.relation {
            relation = relation.and(&set.mk_disjunctive_clause(&valuation(clause)));
        }
        let mut results = FxHashSet::default();
        for step in &self.steps {
            let obligation = set.mk_conjunctive_clause(&valuation(&step.obligation));
            results.insert(relation.and(&obligation).restrict(&values(&step.letter)));
        }
        results.len()
    }
}
