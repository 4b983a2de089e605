//! A formula to be realized, with the sides of its signals and the order of their moves.

use std::sync::Arc;

use super::lower::{Memory, lower};
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::game::Role;
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, Signal, View};
use crate::spec::{ListedAutomaton, Semantics, Side, Signals, Specification, Turns};

/// The outputs' side wants the formula to hold: of the whole play, or on finite traces of a prefix.
#[derive(Clone)]
pub struct Problem {
    pub formulas: Formulas,
    pub formula: Formula,
    /// If there is one, it takes the place of the formula, and only the explorer can solve the game.
    pub automaton: Option<Arc<ListedAutomaton>>,
    pub signals: Arc<Signals>,
    pub turns: Arc<Turns>,
    /// The latches for the specification's past operators and timers. The formula has the rules for them.
    pub memory: Arc<Memory>,
}

impl Problem {
    pub fn new(spec: &Specification, context: &Context, budget: &Budget) -> Limited<Problem> {
        Problem::of(spec, spec.formula, context, budget)
    }

    /// The game of a specification for another formula of its table.
    pub fn of(
        spec: &Specification,
        formula: Formula,
        context: &Context,
        budget: &Budget,
    ) -> Limited<Problem> {
        Ok(Problem::with_companions(spec, formula, &[], context, budget)?.0)
    }

    /// The same, and some more formulas of the specification as they read in the game.
    pub fn with_companions(
        spec: &Specification,
        formula: Formula,
        companions: &[Formula],
        context: &Context,
        budget: &Budget,
    ) -> Limited<(Problem, Vec<Formula>)> {
        let lowered = lower(spec, formula, companions, context, budget)?;
        let roots = [&[lowered.formula], &lowered.companions[..]].concat();
        let (formulas, mut roots) = lowered.memory.formulas.extract_all(&roots);
        let problem = Problem {
            formulas,
            formula: roots.remove(0),
            automaton: spec.automaton.clone(),
            turns: Arc::new(Turns::new(&lowered.signals, spec.semantics)),
            signals: Arc::new(lowered.signals),
            memory: Arc::new(lowered.memory),
        };
        Ok((problem, roots))
    }

    /// The same game for another formula of this table.
    pub fn with(&self, formula: Formula) -> Problem {
        let (formulas, formula) = self.formulas.extract(formula);
        Problem {
            formulas,
            formula,
            automaton: self.automaton.clone(),
            signals: self.signals.clone(),
            turns: self.turns.clone(),
            memory: self.memory.clone(),
        }
    }

    /// The same formula with other signals or another order of the moves.
    pub fn played_as(self, signals: Arc<Signals>, semantics: Semantics) -> Problem {
        Problem {
            turns: Arc::new(Turns::new(&signals, semantics)),
            signals,
            ..self
        }
    }

    /// The same game on finite traces, in which the system has to end the trace in this very step.
    pub fn ending_in(&self, step: u32) -> Problem {
        let mut problem = self.clone();
        let formulas = &mut problem.formulas;
        let is_last = formulas.is_last();
        let mut ends = is_last;
        for _ in 0..step {
            let later = formulas.next(ends);
            ends = formulas.and([!is_last, later]);
        }
        problem.formula = formulas.and([self.formula, ends]);
        problem
    }

    pub fn role(&self, side: Side) -> Role {
        if side == self.turns.leader() {
            Role::Leader
        } else {
            Role::Follower
        }
    }

    pub fn side(&self, role: Role) -> Side {
        match role {
            Role::Leader => self.turns.leader(),
            Role::Follower => self.turns.leader().other(),
        }
    }

    /// The signals of one side that the game is about, in the order of the formula.
    pub fn signals_of(&self, side: Side) -> Vec<Signal> {
        let mut signals = Interner::from_iter(self.formulas.signals(self.formula));
        signals.extend(self.formulas.last());
        signals.extend(self.automaton.iter().flat_map(|it| &it.signals));
        signals.retain(|&signal| self.signals.sides[signal] == side);
        signals.into_iter().collect()
    }

    /// Whether the formula is made of rules over a few steps and of recurring goals, as those of GR(1) are.
    pub fn is_gr1(&self) -> bool {
        let formulas = &self.formulas;
        let is_bounded = |f| formulas.class(f).bounded();
        let is_rule_or_goal = |f: Formula| match formulas.view(f) {
            View::Binary(_, a, b) if is_bounded(a) && is_bounded(b) => true,
            View::Binary(..) => formulas
                .under_recurring(!f.stored())
                .is_some_and(is_bounded),
            _ => true,
        };
        !self.is_finite()
            && formulas
                .subformulas(self.formula)
                .into_iter()
                .all(is_rule_or_goal)
    }

    pub fn is_finite(&self) -> bool {
        self.formulas.last().is_some()
    }
}
