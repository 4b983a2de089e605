//! Walking over formulas, and rebuilding them with parts replaced.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Formula, Signal, View};
use super::formulas::Formulas;

impl View {
    /// The same operator over new operands.
    pub fn map(self, mut image: impl FnMut(Formula) -> Formula) -> View {
        match self {
            View::Constant(_) | View::Literal(..) => self,
            View::And(operands) => View::And(operands.into_iter().map(image).collect()),
            View::Or(operands) => View::Or(operands.into_iter().map(image).collect()),
            View::Iff(a, b) => View::Iff(image(a), image(b)),
            View::Next(a) => View::Next(image(a)),
            View::Binary(operator, a, b) => View::Binary(operator, image(a), image(b)),
            View::Timer(operator, a, b, steps) => View::Timer(operator, image(a), image(b), steps),
        }
    }

    /// Like [`View::map`], for an image that may fail.
    pub fn try_map<E>(
        self,
        mut image: impl FnMut(Formula) -> Result<Formula, E>,
    ) -> Result<View, E> {
        let mut outcome = Ok(());
        let view = self.map(|operand| match outcome.is_ok().then(|| image(operand)) {
            Some(Ok(result)) => result,
            Some(Err(error)) => {
                outcome = Err(error);
                operand
            }
            None => operand,
        });
        outcome.map(|()| view)
    }
}

impl Formulas {
    /// The subformulas of the negation normal form, each once and before its operands.
    /// The operands of `↔` occur with both signs.
    pub fn subformulas(&self, f: Formula) -> Vec<Formula> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![f];
        let mut found = Vec::new();
        while let Some(f) = pending.pop() {
            if seen.insert(f) {
                found.push(f);
                match self.view(f) {
                    View::Iff(a, b) => pending.extend([!b, b, !a, a]),
                    view => pending.extend(view.operands().into_iter().rev()),
                }
            }
        }
        found
    }

    /// The signals of a formula, as it meets them.
    pub fn signals(&self, f: Formula) -> Vec<Signal> {
        let mut seen = FxHashSet::default();
        let parts = self.subformulas(f).into_iter();
        let signals = parts.filter_map(|part| self.view(part).signal());
        signals.filter(|&signal| seen.insert(signal)).collect()
    }

    /// The operands of nested conjunctions, each once.
    pub fn flatten(&self, f: Formula) -> Vec<Formula> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![f];
        let mut found = Vec::new();
        while let Some(f) = pending.pop() {
            match self.view(f) {
                _ if !seen.insert(f) => {}
                View::Constant(true) => {}
                View::And(operands) => pending.extend(operands.into_iter().rev()),
                _ => found.push(f),
            }
        }
        found
    }

    /// The conjuncts of a formula, with `G` and `X` distributed over conjunctions.
    pub fn conjuncts(&mut self, f: Formula) -> Vec<Formula> {
        let mut found = Vec::new();
        for conjunct in self.flatten(f) {
            if let Some(body) = self.under_globally(conjunct) {
                for part in self.conjuncts(body) {
                    found.push(if self.class(part).universal {
                        part
                    } else {
                        self.globally(part)
                    });
                }
            } else if let View::Next(body) = self.view(conjunct)
                && !self.class(conjunct).bounded()
            {
                found.extend(self.conjuncts(body).into_iter().map(|part| self.next(part)));
            } else {
                found.push(conjunct);
            }
        }
        found
    }

    /// Rebuilds a formula from the top, putting in whatever `replacement` gives for a subformula.
    /// The operands of `↔` are visited with one sign only.
    pub fn replace(
        &mut self,
        f: Formula,
        mut replacement: impl FnMut(&mut Formulas, Formula) -> Option<Formula>,
    ) -> Formula {
        self.replace_below(f, &mut replacement, &mut FxHashMap::default())
    }

    fn replace_below(
        &mut self,
        f: Formula,
        replacement: &mut impl FnMut(&mut Formulas, Formula) -> Option<Formula>,
        done: &mut FxHashMap<Formula, Formula>,
    ) -> Formula {
        if let Some(&result) = done.get(&f) {
            return result;
        }
        let result = replacement(self, f).unwrap_or_else(|| {
            let view = self
                .view(f)
                .map(|operand| self.replace_below(operand, replacement, done));
            self.build(view)
        });
        done.insert(f, result);
        result
    }

    /// Puts formulas in the place of signals.
    pub fn substitute(
        &mut self,
        f: Formula,
        mut image: impl FnMut(&mut Formulas, Signal) -> Option<Formula>,
    ) -> Formula {
        self.replace(f, |formulas, f| match formulas.view(f) {
            View::Literal(signal, value) => {
                image(formulas, signal).map(|image| image.negated_if(!value))
            }
            _ => None,
        })
    }

    /// Copies a formula into a table of its own, in which no signal stands for a past formula.
    pub fn extract(&self, f: Formula) -> (Formulas, Formula) {
        let (table, copies) = self.extract_all(&[f]);
        (table, copies[0])
    }

    /// The same for several formulas.
    pub fn extract_all(&self, roots: &[Formula]) -> (Formulas, Vec<Formula>) {
        let parts = roots.iter().flat_map(|&root| self.subformulas(root));
        let mut parts = Vec::from_iter(parts.map(Formula::stored));
        // Operands are stored before their users.
        parts.sort_unstable();
        parts.dedup();
        let mut table = Formulas::default();
        let mut copies = FxHashMap::<Formula, Formula>::default();
        table.last = self.last;
        table.interleaved = self.interleaved.clone();
        for part in parts {
            let view = self
                .view(part)
                .map(|operand| copies[&operand.stored()].negated_if(operand.is_negated()));
            copies.insert(part, table.build(view));
        }
        let copy = |root: &Formula| copies[&root.stored()].negated_if(root.is_negated());
        (table, roots.iter().map(copy).collect())
    }
}
