//! Formulas up to propositional equivalence as decision diagrams, and their derivatives (the "after"
//! function of Esparza and Křetínský).
//!
//! A *folded* formula is a diagram over atoms: signals and temporal subformulas. *Unfolding* it by the
//! expansion laws gives a diagram over the present letter and the atoms of the next step: `a U b` unfolds
//! to `b | a & [a U b]`. Its cofactor for a letter is the derivative. Letter variables and atoms are
//! interleaved, so a conjunction of local rules stays small however many successors it has.
//!
//! On finite traces the letter has the signal `last`, and with it a formula unfolds to its value on that
//! letter alone.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Diagrams, Kept, Variable, VariableSet};
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec};
use crate::ltl::{Formula, Formulas, Signal, Temporal, View};
use crate::spec::Turn;

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// A signal in the present letter.
    Letter(Signal, Turn),
    /// A signal as an atom. Its letter variable comes just before it.
    Signal(Signal, Turn),
    Temporal(Formula),
}

pub struct Encoding {
    pub diagrams: Diagrams,
    pub meanings: IndexVec<Variable, Meaning>,
    pub atoms: VariableSet,
    /// The letter variables of the second turn, and those of the third.
    pub follower: VariableSet,
    pub third_turn: VariableSet,
    /// The letter variable of the last step, on finite traces.
    pub last: Option<Variable>,
    variables: FxHashMap<Formula, Variable>,
    folded: FxHashMap<Formula, Bdd>,
    /// The unfolding of each atom, once it is needed.
    steps: IndexVec<Variable, Option<Bdd>>,
    unfolded: FxHashMap<Bdd, Bdd>,
}

impl Encoding {
    /// `order` lists every atom that may come up.
    pub fn new(
        formulas: &Formulas,
        order: &[Formula],
        turn: impl Fn(Signal) -> Turn,
        budget: &Budget,
    ) -> Encoding {
        let mut meanings = IndexVec::default();
        let mut variables = FxHashMap::default();
        for &atom in order {
            let mut meaning = Meaning::Temporal(atom);
            if let Some(signal) = formulas.view(atom).signal() {
                meanings.push(Meaning::Letter(signal, turn(signal)));
                meaning = Meaning::Signal(signal, turn(signal));
            }
            variables.insert(atom, meanings.push(meaning));
        }
        let mut diagrams = Diagrams::new(budget);
        let letters_of = |turn| {
            let is_letter =
                |at: &Variable| matches!(meanings[*at], Meaning::Letter(_, own) if own == turn);
            Vec::from_iter(meanings.indices().filter(is_letter))
        };
        Encoding {
            atoms: diagrams.set(variables.values().copied()),
            follower: diagrams.set(letters_of(Turn::Second)),
            third_turn: diagrams.set(letters_of(Turn::Third)),
            steps: IndexVec::filled(None, meanings.len()),
            diagrams,
            meanings,
            last: None,
            variables,
            folded: FxHashMap::default(),
            unfolded: FxHashMap::default(),
        }
    }

    /// Makes the traces finite. The order must have had the signal, and the stored one of each atom and its negation.
    pub fn end_traces(&mut self, is_last: Formula) {
        self.last = Some(self.letter(is_last));
    }

    /// The letter variable of a literal.
    fn letter(&self, literal: Formula) -> Variable {
        letter_before(self.variables[&literal.stored()])
    }

    pub fn variable(&self, atom: Formula) -> Option<Variable> {
        self.variables.get(&atom).copied()
    }

    /// The letter variables, in order.
    pub fn letters(&self) -> Vec<Variable> {
        let is_letter = |&at: &Variable| matches!(self.meanings[at], Meaning::Letter(..));
        self.meanings.indices().filter(is_letter).collect()
    }

    pub fn fold(&mut self, formulas: &Formulas, f: Formula) -> Limited<Bdd> {
        if let Some(&result) = self.folded.get(&f) {
            return Ok(result);
        }
        let result = match formulas.view(f) {
            View::Constant(value) => Bdd::constant(value),
            View::Iff(a, b) if formulas.class(f).bounded() => {
                let a = self.fold(formulas, a)?;
                let b = self.fold(formulas, b)?;
                self.diagrams.iff(a, b)?
            }
            View::Iff(a, b) => {
                let both = self.fold_conjunction(formulas, &[a, b])?;
                let neither = self.fold_conjunction(formulas, &[!a, !b])?;
                self.diagrams.or(both, neither)?
            }
            View::And(operands) => self.fold_conjunction(formulas, &operands)?,
            View::Or(operands) => {
                let operands = self.fold_each(formulas, &operands)?;
                self.diagrams.disjunction(operands)?
            }
            _ => {
                // No promise stays open on a finite trace, so derivatives need not be monotone there.
                let atom = if self.last.is_some() {
                    f.stored()
                } else {
                    formulas.atom(f)
                };
                self.diagrams.literal(self.variables[&atom], atom == f)?
            }
        };
        self.folded.insert(f, result);
        Ok(result)
    }

    fn fold_conjunction(&mut self, formulas: &Formulas, operands: &[Formula]) -> Limited<Bdd> {
        let operands = self.fold_each(formulas, operands)?;
        self.diagrams.conjunction(operands)
    }

    fn fold_each(&mut self, formulas: &Formulas, operands: &[Formula]) -> Limited<Vec<Bdd>> {
        operands.iter().map(|&f| self.fold(formulas, f)).collect()
    }

    /// The unfolding of a formula. It follows the syntax, which spares the folded diagram.
    pub fn unfold_formula(
        &mut self,
        formulas: &Formulas,
        f: Formula,
        done: &mut FxHashMap<Formula, Bdd>,
    ) -> Limited<Bdd> {
        if let Some(&result) = done.get(&f) {
            return Ok(result);
        }
        let mut each = |this: &mut Self, operands: &[Formula]| -> Limited<Vec<Bdd>> {
            let operands = operands.iter();
            operands
                .map(|&operand| this.unfold_formula(formulas, operand, done))
                .collect()
        };
        let result = match formulas.view(f) {
            View::Constant(value) => Bdd::constant(value),
            View::Literal(_, value) => self.diagrams.literal(self.letter(f), value)?,
            View::Next(a) => self.fold(formulas, a)?,
            View::And(operands) => {
                let operands = each(self, &operands)?;
                self.diagrams.conjunction(operands)?
            }
            View::Or(operands) => {
                let operands = each(self, &operands)?;
                self.diagrams.disjunction(operands)?
            }
            View::Iff(a, b) if formulas.class(f).bounded() => {
                let sides = each(self, &[a, b])?;
                self.diagrams.iff(sides[0], sides[1])?
            }
            // An unbounded formula and its negation have different atoms.
            View::Iff(a, b) => {
                let sides = each(self, &[a, b])?;
                let negations = each(self, &[!a, !b])?;
                let both = self.diagrams.conjunction(sides)?;
                let neither = self.diagrams.conjunction(negations)?;
                self.diagrams.or(both, neither)?
            }
            View::Binary(operator, a, b) => {
                let sides = each(self, &[a, b])?;
                let again = self.fold(formulas, f)?;
                self.expansion(operator, [sides[0], sides[1]], again)?
            }
            View::Timer(..) => unreachable!("a game has no timers"),
        };
        done.insert(f, result);
        Ok(result)
    }

    /// The expansion law of a binary operator, from its unfolded operands and its own atom.
    fn expansion(&mut self, operator: Temporal, [a, b]: [Bdd; 2], again: Bdd) -> Limited<Bdd> {
        if operator.is_until() {
            let waits = self.diagrams.and(a, again)?;
            self.diagrams.or(b, waits)
        } else {
            let may_go_on = self.diagrams.or(a, again)?;
            self.diagrams.and(b, may_go_on)
        }
    }

    /// The unfolding of a folded diagram.
    pub fn unfold(&mut self, formulas: &Formulas, f: Bdd) -> Limited<Bdd> {
        if f.is_constant() {
            return Ok(f);
        }
        if let Some(&result) = self.unfolded.get(&f) {
            return Ok(result);
        }
        let (variable, low, high) = self.diagrams.branch(f);
        let low = self.unfold(formulas, low)?;
        let high = self.unfold(formulas, high)?;
        let step = self.step(formulas, variable)?;
        let result = self.diagrams.ite(step, high, low)?;
        self.unfolded.insert(f, result);
        Ok(result)
    }

    fn step(&mut self, formulas: &Formulas, variable: Variable) -> Limited<Bdd> {
        if let Some(step) = self.steps[variable] {
            return Ok(step);
        }
        let step = match self.meanings[variable] {
            Meaning::Temporal(atom) => self.temporal_step(formulas, atom)?,
            _ => self.diagrams.variable(letter_before(variable))?,
        };
        Ok(*self.steps[variable].insert(step))
    }

    fn temporal_step(&mut self, formulas: &Formulas, atom: Formula) -> Limited<Bdd> {
        let going_on = self.unfold_formula(formulas, atom, &mut FxHashMap::default())?;
        let Some(last) = self.last else {
            return Ok(going_on);
        };
        let is_last = self.diagrams.variable(last)?;
        let at_end = self.at_end(formulas, atom, &mut FxHashMap::default())?;
        self.diagrams.ite(is_last, at_end, going_on)
    }

    /// The letters that satisfy a formula when they repeat for ever.
    fn at_end(
        &mut self,
        formulas: &Formulas,
        f: Formula,
        done: &mut FxHashMap<Formula, Bdd>,
    ) -> Limited<Bdd> {
        if let Some(&letters) = done.get(&f) {
            return Ok(letters);
        }
        let view = formulas.view(f);
        let operands = view.clone().operands().into_iter();
        let operands = operands.map(|operand| self.at_end(formulas, operand, done));
        let operands = operands.collect::<Limited<Vec<_>>>()?;
        let letters = match view {
            View::Constant(value) => Bdd::constant(value),
            View::Literal(_, value) => self.diagrams.literal(self.letter(f), value)?,
            View::Next(_) => operands[0],
            View::Timer(..) => unreachable!("a game has no timers"),
            View::Iff(..) => self.diagrams.iff(operands[0], operands[1])?,
            View::Binary(Temporal::Until | Temporal::Release, ..) => operands[1],
            View::Or(_) | View::Binary(Temporal::WeakUntil, ..) => {
                self.diagrams.disjunction(operands)?
            }
            View::And(_) | View::Binary(Temporal::StrongRelease, ..) => {
                self.diagrams.conjunction(operands)?
            }
        };
        done.insert(f, letters);
        Ok(letters)
    }

    /// Frees the diagrams that neither the roots nor the encoding itself need.
    pub fn collect_garbage(&mut self, mut roots: Vec<Bdd>) -> Kept {
        roots.extend(self.steps.iter().flatten());
        let kept = self.diagrams.collect_garbage(roots);
        self.folded.retain(|_, folded| kept.contains(*folded));
        self.unfolded
            .retain(|folded, unfolded| kept.contains(*folded) && kept.contains(*unfolded));
        kept
    }
}

/// The letter variable of a signal, from its variable as an atom.
fn letter_before(atom: Variable) -> Variable {
    Variable::new(atom.index() - 1)
}
