//! Operations that build diagrams.

use rustc_hash::FxHashMap;

use super::store::{Bdd, Diagrams, Key, VarSet, Variable};
use crate::budget::{Limited, attempt};
use crate::index::Index;

const AND: u32 = 0;
const OR: u32 = 1;
const MINUS: u32 = 2;
const XOR: u32 = 3;
const COFACTOR: u32 = 4;
const RESTRICT: u32 = 5;
const MEETS: u32 = 6;
const ESCAPES: u32 = 7;
/// Each variable set has three codes from here on: two relational products and plain quantification.
const QUANTIFIED: u32 = 8;

/// Codes count down from the top of the range, where no third operand can be.
fn key(code: u32, f: Bdd, g: Bdd) -> Key {
    [f.index() as u32, g.index() as u32, u32::MAX - code]
}

fn quantified(set: VarSet, kind: u32) -> u32 {
    QUANTIFIED + 3 * set.index() as u32 + kind
}

#[inline]
fn shortcut<const OP: u32>(f: Bdd, g: Bdd) -> Option<Bdd> {
    match OP {
        AND if f == Bdd::FALSE || g == Bdd::TRUE || f == g => Some(f),
        AND if g == Bdd::FALSE || f == Bdd::TRUE => Some(g),
        OR if f == Bdd::TRUE || g == Bdd::FALSE || f == g => Some(f),
        OR if g == Bdd::TRUE || f == Bdd::FALSE => Some(g),
        MINUS if f == Bdd::FALSE || g == Bdd::TRUE || f == g => Some(Bdd::FALSE),
        MINUS | XOR if g == Bdd::FALSE => Some(f),
        XOR if f == g => Some(Bdd::FALSE),
        XOR if f == Bdd::FALSE => Some(g),
        _ => None,
    }
}

impl Diagrams {
    pub fn and(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        self.apply::<AND>(f, g)
    }

    pub fn or(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        self.apply::<OR>(f, g)
    }

    /// `f ∧ ¬g`
    pub fn minus(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        self.apply::<MINUS>(f, g)
    }

    pub fn xor(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        self.apply::<XOR>(f, g)
    }

    pub fn iff(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        let other = self.not(g)?;
        self.xor(f, other)
    }

    pub fn not(&mut self, f: Bdd) -> Limited<Bdd> {
        self.minus(Bdd::TRUE, f)
    }

    /// The conjunction, or the disjunction, of many operands. Pairing neighbours in the variable
    /// order keeps the intermediate results small.
    pub fn join(&mut self, conjunctive: bool, mut operands: Vec<Bdd>) -> Limited<Bdd> {
        operands.sort_by_key(|&f| self.top(f));
        while operands.len() > 1 {
            let pair = |pair: &[Bdd]| match conjunctive {
                true => self.and(pair[0], pair[pair.len() - 1]),
                false => self.or(pair[0], pair[pair.len() - 1]),
            };
            let joined: Limited<_> = operands.chunks(2).map(pair).collect();
            operands = joined.inspect_err(|_| self.unfinished.extend(&operands))?;
        }
        Ok(operands.pop().unwrap_or(Bdd::constant(conjunctive)))
    }

    #[inline]
    fn apply<const OP: u32>(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        match shortcut::<OP>(f, g) {
            Some(result) => Ok(result),
            None if OP != MINUS && g < f => self.descend::<OP>(g, f),
            None => self.descend::<OP>(f, g),
        }
    }

    fn descend<const OP: u32>(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        let key = key(OP, f, g);
        if let Some(result) = self.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let variable = self.top(f).min(self.top(g));
        let ((f0, f1), (g0, g1)) = (self.split(f, variable), self.split(g, variable));
        let (low, high) = (self.apply::<OP>(f0, g0)?, self.apply::<OP>(f1, g1)?);
        let result = self.node(variable, low, high)?;
        Ok(self.remember(key, result))
    }

    /// If `f` then `g` else `h`.
    pub fn ite(&mut self, f: Bdd, g: Bdd, h: Bdd) -> Limited<Bdd> {
        match (f, g, h) {
            (Bdd::TRUE, _, _) => return Ok(g),
            (Bdd::FALSE, _, _) => return Ok(h),
            _ if g == h => return Ok(g),
            (_, _, Bdd::FALSE) => return self.and(f, g),
            (_, Bdd::TRUE, _) => return self.or(f, h),
            (_, Bdd::FALSE, _) => return self.minus(h, f),
            _ => {}
        }
        let key = [f, g, h].map(|operand| operand.index() as u32);
        if let Some(result) = self.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let variable = self.top(f).min(self.top(g)).min(self.top(h));
        let [(f0, f1), (g0, g1), (h0, h1)] = [f, g, h].map(|operand| self.split(operand, variable));
        let (low, high) = (self.ite(f0, g0, h0)?, self.ite(f1, g1, h1)?);
        let result = self.node(variable, low, high)?;
        Ok(self.remember(key, result))
    }

    pub fn exists(&mut self, f: Bdd, set: VarSet) -> Limited<Bdd> {
        let (variable, low, high) = self.branch(f);
        if variable >= self.sets[set].end {
            return Ok(f);
        }
        let key = key(quantified(set, 1), f, f);
        if let Some(result) = self.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let low = self.exists(low, set)?;
        let result = self.merge(variable, set, low, |this| this.exists(high, set))?;
        Ok(self.remember(key, result))
    }

    pub fn forall(&mut self, f: Bdd, set: VarSet) -> Limited<Bdd> {
        let exceptions = self.minus_exists(Bdd::TRUE, f, set)?;
        self.not(exceptions)
    }

    /// `∃ set. f ∧ g`
    pub fn and_exists(&mut self, f: Bdd, g: Bdd, set: VarSet) -> Limited<Bdd> {
        self.product::<AND>(f, g, set)
    }

    /// `∃ set. f ∧ ¬g`
    pub fn minus_exists(&mut self, f: Bdd, g: Bdd, set: VarSet) -> Limited<Bdd> {
        self.product::<MINUS>(f, g, set)
    }

    fn product<const OP: u32>(&mut self, f: Bdd, g: Bdd, set: VarSet) -> Limited<Bdd> {
        if let Some(result) = shortcut::<OP>(f, g) {
            return self.exists(result, set);
        }
        let variable = self.top(f).min(self.top(g));
        if variable >= self.sets[set].end {
            return self.apply::<OP>(f, g);
        }
        let key = key(quantified(set, OP), f, g);
        if let Some(result) = self.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let ((f0, f1), (g0, g1)) = (self.split(f, variable), self.split(g, variable));
        let low = self.product::<OP>(f0, g0, set)?;
        let result = self.merge(variable, set, low, |this| this.product::<OP>(f1, g1, set))?;
        Ok(self.remember(key, result))
    }

    /// Joins the results for both values of a variable that may be quantified.
    #[inline]
    fn merge(
        &mut self,
        variable: Variable,
        set: VarSet,
        low: Bdd,
        high: impl FnOnce(&mut Self) -> Limited<Bdd>,
    ) -> Limited<Bdd> {
        let bound = self.sets[set].contains[variable.index()];
        if bound && low == Bdd::TRUE {
            return Ok(low);
        }
        let high = high(self)?;
        if bound {
            self.or(low, high)
        } else {
            self.node(variable, low, high)
        }
    }

    /// `f` with the values of a cube put in.
    pub fn cofactor(&mut self, mut f: Bdd, mut cube: Bdd) -> Limited<Bdd> {
        let (variable, low, high) = loop {
            if f.is_constant() || cube.is_constant() {
                return Ok(f);
            }
            let ((variable, low, high), (fixed, off, on)) = (self.branch(f), self.branch(cube));
            if variable < fixed {
                break (variable, low, high);
            }
            if variable == fixed {
                f = if off == Bdd::FALSE { high } else { low };
            }
            cube = if off == Bdd::FALSE { on } else { off };
        };
        let key = key(COFACTOR, f, cube);
        if let Some(result) = self.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let (low, high) = (self.cofactor(low, cube)?, self.cofactor(high, cube)?);
        let result = self.node(variable, low, high)?;
        Ok(self.remember(key, result))
    }

    /// `f` with one variable fixed.
    pub fn fix(&mut self, f: Bdd, variable: Variable, value: bool) -> Limited<Bdd> {
        let literal = self.literal(variable, value)?;
        self.cofactor(f, literal)
    }

    /// A function, usually a smaller one, that equals `f` wherever `care` holds (Coudert and Madre).
    pub fn restrict(&mut self, f: Bdd, care: Bdd) -> Limited<Bdd> {
        if f.is_constant() || care.is_constant() {
            return Ok(f);
        }
        let key = key(RESTRICT, f, care);
        if let Some(result) = self.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let variable = self.top(f).min(self.top(care));
        let ((f0, f1), (c0, c1)) = (self.split(f, variable), self.split(care, variable));
        let result = if f0 == f1 {
            let care = self.or(c0, c1)?;
            self.restrict(f, care)?
        } else if c0 == Bdd::FALSE {
            self.restrict(f1, c1)?
        } else if c1 == Bdd::FALSE {
            self.restrict(f0, c0)?
        } else {
            let (low, high) = (self.restrict(f0, c0)?, self.restrict(f1, c1)?);
            self.node(variable, low, high)?
        };
        Ok(self.remember(key, result))
    }

    /// Whether `f ∧ g` is satisfiable.
    pub fn meets(&mut self, f: Bdd, g: Bdd) -> Limited<bool> {
        self.satisfiable::<AND>(f, g)
    }

    pub fn implies(&mut self, f: Bdd, g: Bdd) -> Limited<bool> {
        Ok(!self.satisfiable::<MINUS>(f, g)?)
    }

    fn satisfiable<const OP: u32>(&mut self, f: Bdd, g: Bdd) -> Limited<bool> {
        if let Some(result) = shortcut::<OP>(f, g) {
            return Ok(result != Bdd::FALSE);
        }
        if f == Bdd::TRUE {
            return Ok(true);
        }
        let key = key(if OP == AND { MEETS } else { ESCAPES }, f, g);
        if let Some(result) = self.recall(key) {
            return Ok(result == Bdd::TRUE);
        }
        self.tick()?;
        let variable = self.top(f).min(self.top(g));
        let ((f0, f1), (g0, g1)) = (self.split(f, variable), self.split(g, variable));
        let result = self.satisfiable::<OP>(f0, g0)? || self.satisfiable::<OP>(f1, g1)?;
        self.remember(key, Bdd::constant(result));
        Ok(result)
    }

    /// `f` with `image` of each variable in its place; a variable without an image stays.
    pub fn substitute(
        &mut self,
        f: Bdd,
        image: &impl Fn(Variable) -> Option<Bdd>,
        done: &mut FxHashMap<Bdd, Bdd>,
    ) -> Limited<Bdd> {
        if f.is_constant() {
            return Ok(f);
        }
        if let Some(&result) = done.get(&f) {
            return Ok(result);
        }
        let (variable, low, high) = self.branch(f);
        let (low, high) = (
            self.substitute(low, image, done)?,
            self.substitute(high, image, done)?,
        );
        let test = image(variable).map_or_else(|| self.literal(variable, true), Ok)?;
        let result = self.ite(test, high, low)?;
        done.insert(f, result);
        Ok(result)
    }

    /// Conjoins neighbouring relations for as long as the results have at most `nodes` nodes.
    pub fn cluster(&mut self, mut relations: Vec<Bdd>, nodes: usize) -> Limited<Vec<Bdd>> {
        relations.retain(|&relation| relation != Bdd::TRUE);
        relations.sort_by_key(|&relation| self.top(relation));
        let (outer, mut clusters) = (self.budget.clone(), Vec::new());
        while relations.len() > 1 {
            let mut joined = Vec::new();
            for pair in relations.chunks(2) {
                self.budget = outer.with_fuel(8 * nodes as u64);
                let both = self.and(pair[0], pair[pair.len() - 1]);
                self.budget = outer.clone();
                match attempt(both, &outer)
                    .inspect_err(|_| self.unfinished.extend(relations.iter().chain(&clusters)))?
                    .filter(|&both| self.nodes(&[both]).len() <= nodes)
                {
                    Some(both) => joined.push(both),
                    None => clusters.extend(pair),
                }
            }
            relations = joined;
        }
        clusters.extend(relations);
        Ok(clusters)
    }

    /// Copies a diagram from another store, putting `image` of each variable in its place.
    pub fn import(
        &mut self,
        source: &Diagrams,
        f: Bdd,
        image: &impl Fn(Variable) -> Bdd,
        copied: &mut FxHashMap<Bdd, Bdd>,
    ) -> Limited<Bdd> {
        if f.is_constant() {
            return Ok(f);
        }
        if let Some(&copy) = copied.get(&f) {
            return Ok(copy);
        }
        let (variable, low, high) = source.branch(f);
        let (low, high) = (
            self.import(source, low, image, copied)?,
            self.import(source, high, image, copied)?,
        );
        let copy = self.ite(image(variable), high, low)?;
        copied.insert(f, copy);
        Ok(copy)
    }
}
