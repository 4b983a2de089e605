//! Trueness as Křetínský, Manta and Meggendorfer define it: the share of assignments that satisfy
//! a formula when each signal and each temporal subformula is a variable of its own.

use biodivine_lib_bdd::{Bdd, BddPointer, BddVariable, BddVariableSet};
use rustc_hash::FxHashMap;

use super::formula::{Formula, View};
use super::formulas::Formulas;
use crate::budget::{Budget, Limited, Stop};

/// The number of variables is fixed when the set is made.
const VARIABLES: u16 = 1 << 13;

/// The work of building one node of a diagram that owns its nodes.
const UNITS_PER_NODE: u64 = 4;

pub struct Trueness {
    set: BddVariableSet,
    /// The variable of each atom, in the present step or the next.
    variables: FxHashMap<(Formula, Step), BddVariable>,
    classes: FxHashMap<(Formula, Step), Bdd>,
    pub budget: Budget,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// Temporal operators are unfolded.
    Present,
    /// Temporal operators are atoms.
    Next,
}

impl Trueness {
    pub fn new(budget: &Budget) -> Trueness {
        Trueness {
            set: BddVariableSet::new_anonymous(VARIABLES),
            variables: FxHashMap::default(),
            classes: FxHashMap::default(),
            budget: budget.clone(),
        }
    }

    /// The trueness of a formula after one unfolding, which finds that `G a ∧ G ¬a` is false.
    pub fn unfolded(&mut self, formulas: &Formulas, f: Formula) -> Limited<f64> {
        self.class(formulas, f, Step::Present)
            .map(|class| probability(&class))
    }

    /// The class of a formula under propositional equivalence.
    fn class(&mut self, formulas: &Formulas, f: Formula, step: Step) -> Limited<Bdd> {
        if let Some(class) = self.classes.get(&(f, step)) {
            return Ok(class.clone());
        }
        let mut operand = |f| self.class(formulas, f, step);
        let class = match (formulas.view(f), step) {
            _ if f.is_negated() => operand(!f)?.not(),
            (View::Constant(_), _) => self.set.mk_true(),
            (View::And(operands), _) => {
                let operands = operands
                    .into_iter()
                    .map(operand)
                    .collect::<Limited<Vec<_>>>()?;
                self.conjunction(&operands)?
            }
            (View::Iff(a, b), _) => operand(a)?.iff(&operand(b)?),
            (View::Next(a), Step::Present) => self.class(formulas, a, Step::Next)?,
            (View::Binary(operator, a, b), Step::Present) if operator.is_until() => {
                let held = operand(a)?;
                let ends = operand(b)?;
                let again = self.class(formulas, f, Step::Next)?;
                ends.or(&held.and(&again))
            }
            _ => self.atom(f, step)?,
        };
        self.pay_for(&class)?;
        self.classes.insert((f, step), class.clone());
        Ok(class)
    }

    fn conjunction(&self, operands: &[Bdd]) -> Limited<Bdd> {
        let mut all = self.set.mk_true();
        for operand in operands {
            self.pay_for(&all)?;
            all = all.and(operand);
        }
        Ok(all)
    }

    fn atom(&mut self, f: Formula, step: Step) -> Limited<Bdd> {
        let count = self.variables.len();
        if count >= usize::from(VARIABLES) {
            return Err(Stop::Memory);
        }
        let variable = self
            .variables
            .entry((f, step))
            .or_insert(BddVariable::from_index(count));
        Ok(self.set.mk_var(*variable))
    }

    fn pay_for(&self, diagram: &Bdd) -> Limited<()> {
        self.budget.spend(UNITS_PER_NODE * diagram.size() as u64)
    }
}

/// A count of assignments could pass the range of `f64`; a probability cannot.
fn probability(class: &Bdd) -> f64 {
    // The constants come first, and other nodes after their children.
    let mut shares = vec![0.0, 1.0];
    for node in (shares.len()..class.size()).map(BddPointer::from_index) {
        let low = shares[class.low_link_of(node).to_index()];
        let high = shares[class.high_link_of(node).to_index()];
        shares.push(f64::midpoint(low, high));
    }
    shares[class.root_pointer().to_index()]
}
