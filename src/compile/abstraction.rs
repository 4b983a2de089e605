//! Propositional abstraction of a clause: its bounded parts become the numbered signals of a template.
//!
//! Read one step late, both `G(a & X b -> F c)` and `G(d -> F(e | X f))` have the template
//! `G(s0 -> F s1)`, so they share the work of building a monitor.

use rustc_hash::FxHashMap;

use crate::automaton::Template;
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, Signal, View};

/// A clause as a template, to be read so many steps late.
pub struct Abstraction {
    pub template: Template,
    /// What each of the template's signals stands for: a bounded formula, and how late it is read.
    pub parts: Vec<(Formula, usize)>,
    pub delay: usize,
}

impl Abstraction {
    pub fn new(clause: Formula, delay: usize, formulas: &mut Formulas) -> Abstraction {
        let mut abstractor = Abstractor {
            formulas,
            parts: Interner::default(),
            done: FxHashMap::default(),
        };
        let formula = abstractor.template(clause, delay);
        let parts = Vec::from_iter(abstractor.parts);
        Abstraction {
            template: Template {
                formula,
                signals: parts.len(),
            },
            parts,
            delay,
        }
    }
}

struct Abstractor<'a> {
    formulas: &'a mut Formulas,
    parts: Interner<(Formula, usize)>,
    done: FxHashMap<(Formula, usize), Formula>,
}

impl Abstractor<'_> {
    fn is_part(&self, f: Formula, delay: usize) -> bool {
        let class = self.formulas.class(f);
        class.bounded() && class.lookahead as usize <= delay
    }

    /// A formula over parts that holds `delay` steps after those in which `f` holds.
    fn template(&mut self, f: Formula, delay: usize) -> Formula {
        if let Some(&template) = self.done.get(&(f, delay)) {
            return template;
        }
        let template = match self.formulas.view(f) {
            View::Constant(_) => f,
            View::Next(body) if (self.formulas.class(body).lookahead as usize) < delay => {
                self.template(body, delay - 1)
            }
            _ if self.is_part(f, delay) => {
                let (number, _) = self.parts.insert_full((f.stored(), delay));
                self.formulas
                    .signal(Signal::new(number))
                    .negated_if(f.is_negated())
            }
            View::Or(_) => !self.template(!f, delay),
            View::And(operands) => {
                let (parts, mut others): (Vec<_>, Vec<_>) = operands
                    .into_iter()
                    .partition(|&operand| self.is_part(operand, delay));
                others.push(self.formulas.and(parts));
                let templates: Vec<_> = others
                    .into_iter()
                    .map(|operand| self.template(operand, delay))
                    .collect();
                self.formulas.and(templates)
            }
            view => {
                let view = view.map(|operand| self.template(operand, delay));
                self.formulas.build(view)
            }
        };
        self.done.insert((f, delay), template);
        template
    }
}
