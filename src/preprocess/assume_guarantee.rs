//! The assume-guarantee structure of what the winner of a problem has to bring about.
//!
//! That formula, the winner's *claim*, is a tree of conjunctions and disjunctions. Beside the main case of
//! a disjunction stand its *violations*, each of which says that the opponent breaks one of its
//! obligations: `A1 & A2 -> G` has the main case `G` and the violations `!A1` and `!A2`. A claim without
//! some violations is stronger, so a strategy for it wins the problem. It often falls into pieces that
//! share no signal, whose strategies run side by side.

use rustc_hash::FxHashSet;

use super::problem::Problem;
use super::variant::{Variant, likeness_to_guarantee};
use crate::index::Interner;
use crate::ltl::{Formula, Signal};
use crate::spec::Side;

pub struct AssumeGuarantee {
    problem: Problem,
    winner: Side,
}

enum Decomposition {
    All(Vec<Formula>),
    Unless {
        main: Formula,
        violations: Vec<Formula>,
    },
    /// Excuses with no main case.
    Any(Vec<Formula>),
    Whole,
}

impl AssumeGuarantee {
    pub fn new(problem: &Problem, winner: Side) -> AssumeGuarantee {
        AssumeGuarantee {
            problem: problem.clone(),
            winner,
        }
    }

    fn root(&self) -> Formula {
        self.problem.formula.negated_if(self.winner == Side::Input)
    }

    fn decompose(&mut self, f: Formula) -> Decomposition {
        let formulas = &mut self.problem.formulas;
        if formulas.class(f).bounded() {
            return Decomposition::Whole;
        }
        let conjuncts = formulas.conjuncts(f);
        if conjuncts.len() > 1 {
            return Decomposition::All(conjuncts);
        }
        let mut cases: Vec<_> = formulas.conjuncts(!f).into_iter().map(|c| !c).collect();
        if cases.len() < 2 {
            return Decomposition::Whole;
        }
        match self.main_case(&cases) {
            Some(at) => Decomposition::Unless {
                main: cases.remove(at),
                violations: cases,
            },
            None => Decomposition::Any(cases),
        }
    }

    /// The system's guarantee, or the environment's keeping its assumptions while one is broken.
    fn main_case(&self, cases: &[Formula]) -> Option<usize> {
        let places = 0..cases.len();
        if self.winner == Side::Output {
            return places.max_by_key(|&at| likeness_to_guarantee(&self.problem, cases[at]));
        }
        let width = |&at: &usize| self.problem.formulas.flatten(cases[at]).len();
        places.max_by_key(width).filter(|at| width(at) > 1)
    }

    /// The violations that are worth dropping. One that a single step settles costs no memory, and
    /// limits the opponent's moves.
    pub fn violations(&mut self) -> Vec<Formula> {
        let mut found = Interner::default();
        let mut pending = vec![self.root()];
        while let Some(f) = pending.pop() {
            match self.decompose(f) {
                Decomposition::All(conjuncts) => pending.extend(conjuncts),
                Decomposition::Unless { main, violations } => {
                    pending.push(main);
                    found.extend(violations);
                }
                Decomposition::Any(violations) => found.extend(violations),
                Decomposition::Whole => {}
            }
        }
        let formulas = &self.problem.formulas;
        found.retain(|&violation| {
            let event = formulas.under_finally(violation);
            !event.is_some_and(|event| formulas.class(event).propositional)
        });
        found.into_iter().collect()
    }

    /// Claims without common signals that together imply this one, and do without some violations.
    pub fn pieces(&mut self, dropped: &[Formula]) -> Vec<Formula> {
        let mut atoms = Vec::new();
        let stronger = self.without(self.root(), dropped, &mut atoms);
        let components = self.components(&atoms);
        if components.len() < 2 {
            return vec![self.formula_of(&stronger, None)];
        }
        components
            .iter()
            .map(|signals| self.formula_of(&stronger, Some(signals)))
            .filter(|&piece| piece != Formula::TRUE)
            .collect()
    }

    /// The problems that the winner has to win for some claims.
    pub fn variant(&self, pieces: &[Formula]) -> Variant {
        let is_negated = self.winner == Side::Input;
        let problems = pieces
            .iter()
            .map(|piece| self.problem.with(piece.negated_if(is_negated)));
        Variant {
            problems: problems.collect(),
            winner: self.winner,
        }
    }

    /// The tree of a claim without some violations. The formulas in it are added to `atoms`.
    fn without(&mut self, f: Formula, dropped: &[Formula], atoms: &mut Vec<Formula>) -> Tree {
        let kept = |mut violations: Vec<Formula>| {
            violations.retain(|violation| !dropped.contains(violation));
            violations
        };
        let leaf = match self.decompose(f) {
            Decomposition::All(conjuncts) => {
                let trees = conjuncts.into_iter();
                return Tree::All(trees.map(|c| self.without(c, dropped, atoms)).collect());
            }
            Decomposition::Unless { main, violations } => {
                let violations = kept(violations);
                atoms.extend(&violations);
                return Tree::Unless(Box::new(self.without(main, dropped, atoms)), violations);
            }
            Decomposition::Any(violations) => self.problem.formulas.or(kept(violations)),
            Decomposition::Whole => f,
        };
        atoms.push(leaf);
        Tree::Leaf(leaf)
    }

    /// The least sets of signals of which each formula has only one.
    fn components(&self, atoms: &[Formula]) -> Vec<FxHashSet<Signal>> {
        let mut components: Vec<FxHashSet<Signal>> = Vec::new();
        for &atom in atoms {
            let signals = self.problem.formulas.signals(atom);
            let is_touched =
                |component: &mut FxHashSet<_>| signals.iter().any(|s| component.contains(s));
            let touched = components.extract_if(.., is_touched).flatten();
            let joined = touched.chain(signals.iter().copied()).collect();
            components.push(joined);
        }
        components.retain(|component| !component.is_empty());
        components
    }

    /// What a tree claims of one component, or of all. Unless one of a disjunction's violations holds,
    /// the claims of all components together give its main case.
    fn formula_of(&mut self, tree: &Tree, component: Option<&FxHashSet<Signal>>) -> Formula {
        match tree {
            Tree::Leaf(f) if self.is_within(*f, component) => *f,
            Tree::Leaf(_) => Formula::TRUE,
            Tree::All(trees) => {
                let conjuncts = trees.iter().map(|tree| self.formula_of(tree, component));
                let conjuncts: Vec<_> = conjuncts.collect();
                self.problem.formulas.and(conjuncts)
            }
            Tree::Unless(main, violations) => {
                let mut cases = violations.clone();
                cases.retain(|&violation| self.is_within(violation, component));
                cases.push(self.formula_of(main, component));
                self.problem.formulas.or(cases)
            }
        }
    }

    /// A constant is within every component.
    fn is_within(&self, f: Formula, component: Option<&FxHashSet<Signal>>) -> bool {
        let signals = self.problem.formulas.signals(f);
        component.is_none_or(|component| signals.iter().all(|signal| component.contains(signal)))
    }
}

enum Tree {
    Leaf(Formula),
    All(Vec<Tree>),
    Unless(Box<Tree>, Vec<Formula>),
}
