//! The Boolean connectives.

use super::cache::{Key, Operation};
use super::indices::{Bdd, Variable};
use super::pairing::{Conjoining, conjunction};
use super::store::Diagrams;
use crate::budget::{Budget, Limited, Metered, Stop};

/// The work that joining two relations may take, for each node that the result may have.
const CLUSTER_FUEL_PER_NODE: u64 = 8;

/// The conjunction of two functions, where it takes no descent.
#[inline]
pub(super) fn evident_conjunction(f: Bdd, g: Bdd) -> Option<Bdd> {
    if f == Bdd::FALSE || g == Bdd::FALSE || f == !g {
        Some(Bdd::FALSE)
    } else if g == Bdd::TRUE || f == g {
        Some(f)
    } else if f == Bdd::TRUE {
        Some(g)
    } else {
        None
    }
}

impl Diagrams {
    #[inline]
    pub fn and(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        match evident_conjunction(f, g) {
            Some(result) => Ok(result),
            None => self.and_below(f.min(g), f.max(g)),
        }
    }

    fn and_below(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        let key = Key::new(Operation::And, f, g);
        if let Some(result) = self.cache.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let variable = self.top(f).min(self.top(g));
        let (f0, f1) = self.split(f, variable);
        let (g0, g1) = self.split(g, variable);
        let low = self.and(f0, g0)?;
        let high = self.holding(low, |this| this.and(f1, g1))?;
        let result = self.node(variable, low, high)?;
        Ok(self.cache.remember(key, result))
    }

    /// Runs the second half of a step. If that is cut short, the first half counts as unfinished.
    #[inline]
    pub(super) fn holding(
        &mut self,
        first_half: Bdd,
        second_half: impl FnOnce(&mut Self) -> Limited<Bdd>,
    ) -> Limited<Bdd> {
        second_half(self).inspect_err(|_| self.unfinished.push(first_half))
    }

    #[inline]
    pub fn or(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        Ok(!self.and(!f, !g)?)
    }

    /// `f ∧ ¬g`
    pub fn minus(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        self.and(f, !g)
    }

    pub fn xor(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        let negate = f.is_negated() != g.is_negated();
        let first = f.stored().min(g.stored());
        let second = f.stored().max(g.stored());
        Ok(self.xor_stored(first, second)?.negated_if(negate))
    }

    fn xor_stored(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        if f == g {
            return Ok(Bdd::FALSE);
        }
        if f == Bdd::FALSE {
            return Ok(g);
        }
        let key = Key::new(Operation::Xor, f, g);
        if let Some(result) = self.cache.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let variable = self.top(f).min(self.top(g));
        let (f0, f1) = self.split(f, variable);
        let (g0, g1) = self.split(g, variable);
        let low = self.xor(f0, g0)?;
        let high = self.holding(low, |this| this.xor(f1, g1))?;
        let result = self.node(variable, low, high)?;
        Ok(self.cache.remember(key, result))
    }

    pub fn iff(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        self.xor(f, !g)
    }

    /// If `f` then `g` else `h`.
    pub fn ite(&mut self, f: Bdd, g: Bdd, h: Bdd) -> Limited<Bdd> {
        match (f, g, h) {
            (Bdd::TRUE, ..) => Ok(g),
            (Bdd::FALSE, ..) => Ok(h),
            _ if g == h => Ok(g),
            (_, _, Bdd::FALSE) => self.and(f, g),
            (_, _, Bdd::TRUE) => self.or(!f, g),
            (_, Bdd::TRUE, _) => self.or(f, h),
            (_, Bdd::FALSE, _) => self.and(!f, h),
            _ if f.is_negated() => self.ite(!f, h, g),
            _ if g.is_negated() => Ok(!self.ite_below(f, !g, !h)?),
            _ => self.ite_below(f, g, h),
        }
    }

    fn ite_below(&mut self, f: Bdd, g: Bdd, h: Bdd) -> Limited<Bdd> {
        let variable = self.top(f).min(self.top(g)).min(self.top(h));
        let (f0, f1) = self.split(f, variable);
        let (g0, g1) = self.split(g, variable);
        let (h0, h1) = self.split(h, variable);
        if (f0, f1) == (Bdd::FALSE, Bdd::TRUE) {
            return self.node(variable, h0, g1);
        }
        let key = Key::ite([f, g, h]);
        if let Some(result) = self.cache.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let low = self.ite(f0, g0, h0)?;
        let high = self.holding(low, |this| this.ite(f1, g1, h1))?;
        let result = self.node(variable, low, high)?;
        Ok(self.cache.remember(key, result))
    }

    pub fn conjunction(&mut self, operands: Vec<Bdd>) -> Limited<Bdd> {
        conjunction(operands, self)
    }

    pub fn disjunction(&mut self, operands: Vec<Bdd>) -> Limited<Bdd> {
        let negations = operands.into_iter().map(|f| !f).collect();
        Ok(!self.conjunction(negations)?)
    }

    /// Whether `f ∧ g` is satisfiable.
    pub fn meets(&mut self, f: Bdd, g: Bdd) -> Limited<bool> {
        if let Some(result) = evident_conjunction(f, g) {
            return Ok(result != Bdd::FALSE);
        }
        let key = Key::new(Operation::Meets, f.min(g), f.max(g));
        if let Some(result) = self.cache.recall(key) {
            return Ok(result == Bdd::TRUE);
        }
        self.tick()?;
        let variable = self.top(f).min(self.top(g));
        let (f0, f1) = self.split(f, variable);
        let (g0, g1) = self.split(g, variable);
        let result = self.meets(f0, g0)? || self.meets(f1, g1)?;
        self.cache.remember(key, Bdd::constant(result));
        Ok(result)
    }

    pub fn implies(&mut self, f: Bdd, g: Bdd) -> Limited<bool> {
        Ok(!self.meets(f, !g)?)
    }
}

impl Metered for Diagrams {
    fn budget_mut(&mut self) -> &mut Budget {
        &mut self.budget
    }
}

impl Conjoining for Diagrams {
    type Handle = Bdd;

    fn always() -> Bdd {
        Bdd::TRUE
    }

    fn top_variable(&self, &f: &Bdd) -> Variable {
        self.top(f)
    }

    fn node_count(&self, &f: &Bdd) -> usize {
        self.size(&[f])
    }

    fn both(&mut self, &f: &Bdd, &g: &Bdd) -> Limited<Bdd> {
        self.and(f, g)
    }

    fn both_within(&mut self, &f: &Bdd, &g: &Bdd, nodes: usize) -> Limited<Option<Bdd>> {
        let unfinished = self.unfinished.len();
        let both = self.within_fuel(CLUSTER_FUEL_PER_NODE * nodes as u64, |this| this.and(f, g))?;
        // A manager interrupts an operation in the same way to tidy the store, and then repeats it.
        if both.is_none() && self.needs_upkeep() {
            return Err(Stop::Abandoned);
        }
        self.unfinished.truncate(unfinished);
        Ok(both.filter(|&both| self.size(&[both]) <= nodes))
    }

    fn note_unfinished(&mut self, operands: impl Iterator<Item = Bdd>) {
        self.unfinished.extend(operands);
    }
}
