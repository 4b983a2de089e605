//! Rules as decision diagrams over the signals of two steps.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, Signal, View};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    Present,
    Next,
}

pub struct TwoSteps<'a> {
    formulas: &'a Formulas,
    pub diagrams: Diagrams,
    /// What each variable stands for. They come in the order in which they were first asked for.
    pub variables: Interner<(Signal, Step)>,
    done: FxHashMap<(Formula, Step), Bdd>,
}

impl<'a> TwoSteps<'a> {
    pub fn new(formulas: &'a Formulas, budget: &Budget) -> TwoSteps<'a> {
        TwoSteps {
            formulas,
            diagrams: Diagrams::new(budget),
            variables: Interner::default(),
            done: FxHashMap::default(),
        }
    }

    /// A formula that looks at most to the next step, as it is read in a step.
    pub fn diagram(&mut self, f: Formula, step: Step) -> Limited<Bdd> {
        let key = (f.stored(), step);
        if !self.done.contains_key(&key) {
            let diagram = match self.formulas.view(f.stored()) {
                View::Literal(signal, _) => self.variable(signal, step)?,
                View::Next(body) => self.diagram(body, Step::Next)?,
                View::Iff(a, b) => {
                    let [a, b] = [self.diagram(a, step)?, self.diagram(b, step)?];
                    self.diagrams.iff(a, b)?
                }
                conjunction => {
                    let operands = conjunction.operands().into_iter();
                    let operands = operands.map(|operand| self.diagram(operand, step));
                    let operands = operands.collect::<Limited<_>>()?;
                    self.diagrams.conjunction(operands)?
                }
            };
            self.done.insert(key, diagram);
        }
        Ok(self.done[&key].negated_if(f.is_negated()))
    }

    /// The two variables of a signal are neighbours.
    pub fn variable(&mut self, signal: Signal, step: Step) -> Limited<Bdd> {
        self.variables
            .extend([(signal, Step::Present), (signal, Step::Next)]);
        let (place, _) = self.variables.insert_full((signal, step));
        self.diagrams.variable(Variable::new(place))
    }

    pub fn variables_of(&self, is_wanted: impl Fn(Signal, Step) -> bool) -> Vec<Variable> {
        let numbered = self.variables.iter().enumerate();
        let wanted = numbered.filter(|&(_, &(signal, step))| is_wanted(signal, step));
        wanted.map(|(place, _)| Variable::new(place)).collect()
    }
}
