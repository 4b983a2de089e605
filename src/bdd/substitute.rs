//! Putting values and functions in the place of variables.

use rustc_hash::FxHashMap;

use super::cache::{Key, Operation};
use super::indices::{Bdd, Substitution, Variable};
use super::store::Diagrams;
use crate::budget::Limited;
use crate::index::{Index, IndexVec};

impl Diagrams {
    /// `f` with the values of a cube put in.
    pub fn cofactor(&mut self, mut f: Bdd, mut cube: Bdd) -> Limited<Bdd> {
        while !f.is_constant() && !cube.is_constant() {
            let (variable, low, high) = self.branch(f);
            let (fixed, if_false, if_true) = self.branch(cube);
            if variable < fixed {
                let result = self.cofactor_below(f.stored(), cube)?;
                return Ok(result.negated_if(f.is_negated()));
            }
            let value = if_false == Bdd::FALSE;
            if variable == fixed {
                f = if value { high } else { low };
            }
            cube = if value { if_true } else { if_false };
        }
        Ok(f)
    }

    fn cofactor_below(&mut self, f: Bdd, cube: Bdd) -> Limited<Bdd> {
        let key = Key::new(Operation::Cofactor, f, cube);
        if let Some(result) = self.cache.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let (variable, low, high) = self.branch(f);
        let low = self.cofactor(low, cube)?;
        let high = self.cofactor(high, cube)?;
        let result = self.node(variable, low, high)?;
        Ok(self.cache.remember(key, result))
    }

    /// The cofactors of `f` for false and true, wherever the variable stands.
    pub fn cofactors(&mut self, f: Bdd, variable: Variable) -> Limited<(Bdd, Bdd)> {
        let literal = self.variable(variable)?;
        Ok((self.cofactor(f, !literal)?, self.cofactor(f, literal)?))
    }

    /// A function, usually a smaller one, that equals `f` wherever `care` holds (Coudert and Madre).
    pub fn restrict(&mut self, f: Bdd, care: Bdd) -> Limited<Bdd> {
        if f.is_constant() || care.is_constant() {
            return Ok(f);
        }
        if f.stored() == care.stored() {
            return Ok(Bdd::constant(f == care));
        }
        if f.is_negated() {
            return Ok(!self.restrict(!f, care)?);
        }
        let key = Key::new(Operation::Restrict, f, care);
        if let Some(result) = self.cache.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let variable = self.top(f).min(self.top(care));
        let (f0, f1) = self.split(f, variable);
        let (care0, care1) = self.split(care, variable);
        let result = if f0 == f1 {
            let care = self.or(care0, care1)?;
            self.restrict(f, care)?
        } else if care0 == Bdd::FALSE {
            self.restrict(f1, care1)?
        } else if care1 == Bdd::FALSE {
            self.restrict(f0, care0)?
        } else {
            let low = self.restrict(f0, care0)?;
            let high = self.restrict(f1, care1)?;
            self.node(variable, low, high)?
        };
        Ok(self.cache.remember(key, result))
    }

    /// Registers the images of some variables. The others stay.
    pub(super) fn substitution(&mut self, images: &[(Variable, Bdd)]) -> Limited<Substitution> {
        let table = self.image_table(images)?;
        Ok(self.substitutions.push(table))
    }

    pub(super) fn image_table(
        &mut self,
        images: &[(Variable, Bdd)],
    ) -> Limited<IndexVec<Variable, Bdd>> {
        let ends = images.iter().map(|(variable, _)| variable.index() + 1);
        let mut table = (0..ends.max().unwrap_or(0))
            .map(|at| self.variable(Variable::new(at)))
            .collect::<Limited<IndexVec<Variable, Bdd>>>()?;
        for &(variable, image) in images {
            table[variable] = image;
        }
        Ok(table)
    }

    /// `f` with all images of a substitution put in at once. Results are cached between calls.
    pub(super) fn compose(&mut self, f: Bdd, substitution: Substitution) -> Limited<Bdd> {
        let (variable, low, high) = self.branch(f.stored());
        let Some(&image) = self.substitutions[substitution].get(variable.index()) else {
            return Ok(f);
        };
        let key = Key::new(Operation::Compose(substitution), f.stored(), f.stored());
        if let Some(result) = self.cache.recall(key) {
            return Ok(result.negated_if(f.is_negated()));
        }
        self.tick()?;
        let low = self.compose(low, substitution)?;
        let high = self.holding(low, |this| this.compose(high, substitution))?;
        let result = self
            .ite(image, high, low)
            .inspect_err(|_| self.unfinished.extend([low, high]))?;
        Ok(self.cache.remember(key, result).negated_if(f.is_negated()))
    }

    /// `f` with `image` of each variable in its place; a variable without an image stays.
    pub fn substitute(
        &mut self,
        f: Bdd,
        image: &impl Fn(Variable) -> Option<Bdd>,
        done: &mut FxHashMap<Bdd, Bdd>,
    ) -> Limited<Bdd> {
        self.rebuild(None, f, image, done)
    }

    /// Copies a diagram from another store, putting `image` of each variable in its place.
    pub fn import(
        &mut self,
        source: &Diagrams,
        f: Bdd,
        image: &impl Fn(Variable) -> Bdd,
        copied: &mut FxHashMap<Bdd, Bdd>,
    ) -> Limited<Bdd> {
        self.rebuild(Some(source), f, &|variable| Some(image(variable)), copied)
    }

    /// Builds `f` again from the bottom up. It belongs to the `source` if there is one, and else to this store.
    fn rebuild(
        &mut self,
        source: Option<&Diagrams>,
        f: Bdd,
        image: &impl Fn(Variable) -> Option<Bdd>,
        done: &mut FxHashMap<Bdd, Bdd>,
    ) -> Limited<Bdd> {
        if f.is_constant() {
            return Ok(f);
        }
        if let Some(&result) = done.get(&f.stored()) {
            return Ok(result.negated_if(f.is_negated()));
        }
        let (variable, low, high) = source.unwrap_or(self).branch(f.stored());
        let low = self.rebuild(source, low, image, done)?;
        let high = self.rebuild(source, high, image, done)?;
        let test = image(variable).map_or_else(|| self.variable(variable), Ok)?;
        let result = self.ite(test, high, low)?;
        done.insert(f.stored(), result);
        Ok(result.negated_if(f.is_negated()))
    }
}
