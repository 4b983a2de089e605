//! Turning the bounded parts of a clause into the numbered signals of a shape.

use rustc_hash::FxHashMap;

use crate::automaton::Template;
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, Signal, View};

/// A clause as a shape, to be read so many steps late.
pub struct Reading {
    pub shape: Template,
    /// What each of the shape's signals stands for: a bounded formula, and how late it is read.
    pub parts: Vec<(Formula, usize)>,
    pub delay: usize,
}

impl Reading {
    pub fn new(clause: Formula, delay: usize, formulas: &mut Formulas) -> Reading {
        let mut shaper = Shaper {
            formulas,
            parts: Interner::default(),
            done: FxHashMap::default(),
        };
        let formula = shaper.shape(clause, delay);
        let parts = Vec::from_iter(shaper.parts);
        Reading {
            shape: Template {
                formula,
                signals: parts.len(),
            },
            parts,
            delay,
        }
    }
}

struct Shaper<'a> {
    formulas: &'a mut Formulas,
    parts: Interner<(Formula, usize)>,
    done: FxHashMap<(Formula, usize), Formula>,
}

impl Shaper<'_> {
    fn is_part(&self, f: Formula, delay: usize) -> bool {
        let class = self.formulas.class(f);
        class.bounded() && class.lookahead as usize <= delay
    }

    /// A formula over parts that holds `delay` steps after those in which `f` holds.
    fn shape(&mut self, f: Formula, delay: usize) -> Formula {
        if let Some(&shape) = self.done.get(&(f, delay)) {
            return shape;
        }
        let shape = match self.formulas.view(f) {
            View::Constant(_) => f,
            View::Next(body) if (self.formulas.class(body).lookahead as usize) < delay => {
                self.shape(body, delay - 1)
            }
            _ if self.is_part(f, delay) => {
                let (number, _) = self.parts.insert_full((f.stored(), delay));
                self.formulas
                    .signal(Signal::new(number))
                    .negated_if(f.is_negated())
            }
            View::Or(_) => !self.shape(!f, delay),
            View::And(operands) => {
                let (parts, mut others): (Vec<_>, Vec<_>) = operands
                    .into_iter()
                    .partition(|&operand| self.is_part(operand, delay));
                others.push(self.formulas.and(parts));
                let shapes: Vec<_> = others
                    .into_iter()
                    .map(|operand| self.shape(operand, delay))
                    .collect();
                self.formulas.and(shapes)
            }
            view => {
                let view = view.map(|operand| self.shape(operand, delay));
                self.formulas.build(view)
            }
        };
        self.done.insert((f, delay), shape);
        shape
    }
}
