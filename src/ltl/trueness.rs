//! Trueness as Křetínský, Manta and Meggendorfer define it: the share of assignments that satisfy
//! a formula when each signal and each temporal subformula is a variable of its own.

use biodivine_lib_bdd::{Bdd, BddPointer, BddVariable, BddVariableSet};
use rustc_hash::FxHashMap;

use super::formula::{Formula, Formulas, Temporal, View};
use crate::budget::{Budget, Limited, Stop};

/// The number of variables is fixed when the set is made.
const VARIABLES: u16 = 1 << 13;

pub struct Trueness {
    set: BddVariableSet,
    /// The variable of each atom, in the present step or the next.
    variables: FxHashMap<(Formula, Step), BddVariable>,
    classes: FxHashMap<(Formula, Step), Bdd>,
    budget: Budget,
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
        let (variables, classes) = Default::default();
        Trueness {
            set: BddVariableSet::new_anonymous(VARIABLES),
            variables,
            classes,
            budget: budget.clone(),
        }
    }

    /// The trueness of a formula after one unfolding, which finds that `G a ∧ G ¬a` is false.
    pub fn unfolded(&mut self, formulas: &Formulas, f: Formula) -> Limited<f64> {
        self.class(formulas, f, Step::Present)
            .map(|class| probability(&class))
    }

    fn class(&mut self, formulas: &Formulas, f: Formula, step: Step) -> Limited<Bdd> {
        if let Some(class) = self.classes.get(&(f, step)) {
            return Ok(class.clone());
        }
        let mut operand = |f| self.class(formulas, f, step);
        let class = match (formulas.view(f), step) {
            _ if f.is_negated() => operand(!f)?.not(),
            (View::And(operands), _) => {
                let operands = operands
                    .into_iter()
                    .map(operand)
                    .collect::<Limited<Vec<_>>>()?;
                operands.iter().try_fold(self.set.mk_true(), |all, next| {
                    self.budget
                        .spend(4 * all.size() as u64)
                        .map(|()| all.and(next))
                })?
            }
            (View::Iff(a, b), _) => operand(a)?.iff(&operand(b)?),
            (View::Constant(_), _) => self.set.mk_true(),
            (View::Next(a), Step::Present) => self.class(formulas, a, Step::Next)?,
            (View::Binary(Temporal::Until | Temporal::WeakUntil, a, b), Step::Present) => {
                let (a, b) = (operand(a)?, operand(b)?);
                b.or(&a.and(&self.class(formulas, f, Step::Next)?))
            }
            _ => {
                let fresh = u16::try_from(self.variables.len())
                    .ok()
                    .filter(|&count| count < VARIABLES)
                    .ok_or(Stop::Memory)?;
                self.set.mk_var(
                    *self
                        .variables
                        .entry((f, step))
                        .or_insert(BddVariable::from_index(fresh.into())),
                )
            }
        };
        self.budget.spend(4 * class.size() as u64)?;
        self.classes.insert((f, step), class.clone());
        Ok(class)
    }
}

/// A count of assignments could pass the range of `f64`; a probability cannot.
fn probability(class: &Bdd) -> f64 {
    // Nodes come after their children.
    let mut shares = vec![0.0, 1.0];
    for node in (2..class.size()).map(BddPointer::from_index) {
        shares.push(
            (shares[class.low_link_of(node).to_index()]
                + shares[class.high_link_of(node).to_index()])
                / 2.0,
        );
    }
    shares[class.root_pointer().to_index()]
}
