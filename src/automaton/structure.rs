//! Cutting a formula in normal form into a Boolean condition over Π₂ components.
//!
//! A Σ₂ formula is the negation of a component, so equal and complementary ones share a monitor.

use rustc_hash::FxHashMap;

use super::encoding::Role;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, View};
use crate::techniques::{Technique, Techniques};

pub struct Structure {
    /// The conjuncts of each component. Its position is its variable in the condition.
    pub components: Interner<Vec<Formula>>,
    pub diagrams: Diagrams,
    pub condition: Bdd,
    /// On finite traces, the formula that holds in the last step.
    pub is_last: Option<Formula>,
}

impl Structure {
    /// One safety component, which fails in the step in which the trace ends and satisfies the
    /// formula. Until then `F last` keeps it open. `system` is the role that wants it to fail.
    pub fn finite(
        formulas: &mut Formulas,
        formula: Formula,
        system: Role,
        budget: &Budget,
    ) -> Limited<Structure> {
        let is_last = formulas.is_last();
        let ends = formulas.finally(is_last);
        let is_met = formulas.and([ends, formula]);
        let mut diagrams = Diagrams::new(budget);
        Ok(Structure {
            components: Interner::from_iter([vec![!is_met]]),
            condition: diagrams.literal(Variable::new(0), system == Role::Leader)?,
            diagrams,
            is_last: Some(is_last),
        })
    }

    /// With [`Technique::Merge`], the Π₂ operands of a conjunction form one component.
    pub fn new(
        formulas: &mut Formulas,
        formula: Formula,
        techniques: Techniques,
        budget: &Budget,
    ) -> Limited<Structure> {
        let structure = Structure {
            components: Interner::default(),
            diagrams: Diagrams::new(budget),
            condition: Bdd::TRUE,
            is_last: None,
        };
        let mut cutter = Cutter {
            formulas,
            merge: techniques.has(Technique::Merge),
            structure,
            done: FxHashMap::default(),
        };
        let condition = cutter.condition(formula)?;
        Ok(Structure {
            condition,
            ..cutter.structure
        })
    }
}

struct Cutter<'a> {
    formulas: &'a mut Formulas,
    merge: bool,
    structure: Structure,
    done: FxHashMap<Formula, Bdd>,
}

impl Cutter<'_> {
    fn condition(&mut self, f: Formula) -> Limited<Bdd> {
        if let Some(&condition) = self.done.get(&f) {
            return Ok(condition);
        }
        let mut merged = Vec::new();
        let mut operands = Vec::new();
        for conjunct in self.formulas.conjuncts(f) {
            let class = self.formulas.class(conjunct);
            match self.formulas.view(conjunct) {
                View::Constant(value) => operands.push(Bdd::constant(value)),
                _ if class.bounded() => merged.push(conjunct),
                View::Iff(a, b) => {
                    let a = self.condition(a)?;
                    let b = self.condition(b)?;
                    operands.push(self.structure.diagrams.iff(a, b)?);
                }
                // A co-safety formula is better watched by its negation, which owes nothing.
                View::Next(_) | View::Binary(..) if class.pi2 && !class.cosafety => {
                    if self.merge || class.safety {
                        merged.push(conjunct);
                    } else {
                        operands.push(self.component(vec![conjunct])?);
                    }
                }
                _ => {
                    let negation = self.condition(!conjunct)?;
                    operands.push(!negation);
                }
            }
        }
        if !merged.is_empty() {
            operands.push(self.component(merged)?);
        }
        let condition = self.structure.diagrams.conjunction(operands)?;
        self.done.insert(f, condition);
        Ok(condition)
    }

    fn component(&mut self, conjuncts: Vec<Formula>) -> Limited<Bdd> {
        let distinct: Interner<Formula> = conjuncts.into_iter().collect();
        let (index, _) = self
            .structure
            .components
            .insert_full(distinct.into_iter().collect());
        self.structure.diagrams.variable(Variable::new(index))
    }
}
