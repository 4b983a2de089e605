//! A deterministic automaton for any formula, whose states are what is left of it (Brzozowski).
//!
//! A state is a monotone Boolean function of *atoms*, which are the formulas that the next step owes. So
//! it becomes false exactly when the formula is broken.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec, Interner, index_type};
use crate::ltl::{Formula, Formulas, View};
use crate::preprocess::in_last_step;

/// A state costs a latch and its gates, and so counts as this much work.
const UNITS_PER_STATE: u64 = 200;

index_type! { pub StateId }

pub struct State {
    /// The letters that lead to each state that still owes something.
    pub edges: Vec<(Formula, StateId)>,
    pub breaking: Formula,
    /// The letters that meet it if they are repeated for ever.
    pub ending: Formula,
    /// Whether it waits for something to happen, and not only for something not to.
    pub is_open: bool,
}

/// The states, the initial one first.
pub fn automaton(
    f: Formula,
    formulas: &mut Formulas,
    budget: &Budget,
) -> Limited<IndexVec<StateId, State>> {
    let mut lister = Lister {
        leaves: leaves(f, formulas),
        atoms: Interner::default(),
        unfolded: FxHashMap::default(),
        derived: FxHashMap::default(),
        endings: FxHashMap::default(),
        diagrams: Diagrams::new(budget),
        formulas,
    };
    let mut functions = Interner::from_iter([lister.owed(f)?]);
    let mut states = IndexVec::default();
    while let Some(&function) = functions.get_index(states.len()) {
        budget.spend(UNITS_PER_STATE)?;
        let derivative = lister.derive(function)?;
        let mut targets = lister.targets(derivative);
        let breaking = targets.shift_remove(&Bdd::FALSE);
        targets.shift_remove(&Bdd::TRUE);
        let edge = |(target, letters)| (letters, StateId::new(functions.insert_full(target).0));
        states.push(State {
            edges: targets.into_iter().map(edge).collect(),
            breaking: breaking.unwrap_or(Formula::FALSE),
            ending: lister.ending(function),
            is_open: lister.is_open(function),
        });
    }
    Ok(states)
}

/// The largest propositional parts of a temporal formula.
fn leaves(f: Formula, formulas: &Formulas) -> Interner<Formula> {
    let is_propositional = |f: &Formula| formulas.class(*f).propositional;
    let temporal = formulas.subformulas(f).into_iter();
    let temporal = temporal.filter(|part| !is_propositional(part));
    let operands = temporal.flat_map(|part| formulas.view(part).operands());
    let leaves = operands.filter(is_propositional).map(Formula::stored);
    leaves.filter(|&leaf| leaf != Formula::TRUE).collect()
}

/// The variables of the leaves stand above those of the atoms.
struct Lister<'a> {
    formulas: &'a mut Formulas,
    diagrams: Diagrams,
    leaves: Interner<Formula>,
    atoms: Interner<Formula>,
    unfolded: FxHashMap<Formula, Bdd>,
    derived: FxHashMap<Bdd, Bdd>,
    endings: FxHashMap<Bdd, Formula>,
}

impl Lister<'_> {
    fn atom(&self, variable: Variable) -> Formula {
        self.atoms[variable.index() - self.leaves.len()]
    }

    /// That the next step owes a formula.
    fn owed(&mut self, f: Formula) -> Limited<Bdd> {
        match self.formulas.view(f) {
            View::Constant(value) => Ok(Bdd::constant(value)),
            view @ (View::And(_) | View::Or(_)) if !self.formulas.class(f).propositional => {
                self.connect(view, Self::owed)
            }
            _ => {
                let (place, _) = self.atoms.insert_full(f);
                let variable = Variable::new(self.leaves.len() + place);
                self.diagrams.variable(variable)
            }
        }
    }

    /// A conjunction or a disjunction, from the functions of its operands.
    fn connect(
        &mut self,
        view: View,
        function: fn(&mut Self, Formula) -> Limited<Bdd>,
    ) -> Limited<Bdd> {
        let is_conjunction = matches!(view, View::And(_));
        let operands = view.operands().into_iter().map(|it| function(self, it));
        let operands = operands.collect::<Limited<_>>()?;
        match is_conjunction {
            true => self.diagrams.conjunction(operands),
            false => self.diagrams.disjunction(operands),
        }
    }

    /// A formula as a function of this step's leaves, and of what the next step owes.
    fn unfold(&mut self, f: Formula) -> Limited<Bdd> {
        if let Some(place) = self.leaves.get_index_of(&f.stored()) {
            return self.diagrams.literal(Variable::new(place), !f.is_negated());
        } else if let Some(&known) = self.unfolded.get(&f) {
            return Ok(known);
        }
        let formulas = &mut *self.formulas;
        let unfolded = match formulas.view(f) {
            View::Constant(value) => Bdd::constant(value),
            View::Literal(..) => unreachable!("a signal lies within a leaf"),
            View::Next(body) => self.owed(body)?,
            view @ (View::And(_) | View::Or(_)) => self.connect(view, Self::unfold)?,
            View::Iff(a, b) => {
                let both_ways = [formulas.implies(a, b), formulas.implies(b, a)];
                self.connect(View::And(both_ways.into_iter().collect()), Self::unfold)?
            }
            View::Binary(operator, a, b) => self.unfold_binary(operator.is_until(), [a, b], f)?,
            View::Timer(operator, a, b, steps) => {
                let shorter = formulas.timer(operator, a, b, steps - 1);
                self.unfold_binary(operator.is_until(), [a, b], shorter)?
            }
        };
        self.unfolded.insert(f, unfolded);
        Ok(unfolded)
    }

    fn unfold_binary(
        &mut self,
        is_until: bool,
        [a, b]: [Formula; 2],
        later: Formula,
    ) -> Limited<Bdd> {
        let (a, b, later) = (self.unfold(a)?, self.unfold(b)?, self.owed(later)?);
        if is_until {
            let waits = self.diagrams.and(a, later)?;
            self.diagrams.or(b, waits)
        } else {
            let goes_on = self.diagrams.or(a, later)?;
            self.diagrams.and(b, goes_on)
        }
    }

    /// A state with each atom unfolded.
    fn derive(&mut self, state: Bdd) -> Limited<Bdd> {
        if state.is_constant() {
            return Ok(state);
        } else if let Some(&known) = self.derived.get(&state) {
            return Ok(known);
        }
        let (variable, low, high) = self.diagrams.branch(state);
        let atom = self.unfold(self.atom(variable))?;
        let (low, high) = (self.derive(low)?, self.derive(high)?);
        let with_atom = self.diagrams.and(atom, high)?;
        let derivative = self.diagrams.or(low, with_atom)?;
        self.derived.insert(state, derivative);
        Ok(derivative)
    }

    /// The states that the leaves of a derivative lead to, each with its letters.
    fn targets(&mut self, derivative: Bdd) -> IndexMap<Bdd, Formula, FxBuildHasher> {
        let mut targets = IndexMap::default();
        // The ways to each node, from the top down.
        let mut pending = BTreeMap::<(Variable, Bdd), Vec<Formula>>::new();
        pending.insert(
            (self.diagrams.top(derivative), derivative),
            vec![Formula::TRUE],
        );
        while let Some(((variable, node), ways)) = pending.pop_first() {
            let letters = self.formulas.or(ways);
            let Some(&leaf) = self.leaves.get_index(variable.index()) else {
                targets.insert(node, letters);
                continue;
            };
            let (_, low, high) = self.diagrams.branch(node);
            for (child, test) in [(low, !leaf), (high, leaf)] {
                let way = self.formulas.and([letters, test]);
                let key = (self.diagrams.top(child), child);
                pending.entry(key).or_default().push(way);
            }
        }
        targets
    }

    fn ending(&mut self, state: Bdd) -> Formula {
        if state.is_constant() {
            return Formula::constant(state == Bdd::TRUE);
        } else if let Some(&known) = self.endings.get(&state) {
            return known;
        }
        let (variable, low, high) = self.diagrams.branch(state);
        let atom = in_last_step(self.atom(variable), self.formulas);
        let (low, high) = (self.ending(low), self.ending(high));
        let ending = self.formulas.ite(atom, high, low);
        self.endings.insert(state, ending);
        ending
    }

    fn is_open(&self, state: Bdd) -> bool {
        let is_weak = |variable| {
            let view = self.formulas.view(self.atom(variable));
            matches!(view, View::Binary(operator, ..) if !operator.is_strong())
        };
        !self.diagrams.holds(state, is_weak)
    }
}
