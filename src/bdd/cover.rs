//! Irredundant sums of products (Minato and Morreale).

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::store::{Bdd, Diagrams, Variable};
use crate::budget::Limited;

/// A conjunction of literals, in the order of their variables.
pub type Cube = Vec<(Variable, bool)>;

type Cover = Option<(Rc<[Cube]>, Bdd)>;

impl Diagrams {
    /// Cubes whose sum lies between `lower` and `upper`, and that sum; none if it takes more than `most`.
    pub fn cover(
        &mut self,
        lower: Bdd,
        upper: Bdd,
        most: usize,
    ) -> Limited<Option<(Vec<Cube>, Bdd)>> {
        let cover = self.cover_below(lower, upper, most, &mut FxHashMap::default())?;
        Ok(cover.map(|(cubes, sum)| {
            (
                cubes
                    .iter()
                    .map(|cube| cube.iter().rev().copied().collect())
                    .collect(),
                sum,
            )
        }))
    }

    fn cover_below(
        &mut self,
        lower: Bdd,
        upper: Bdd,
        most: usize,
        done: &mut FxHashMap<(Bdd, Bdd), Cover>,
    ) -> Limited<Cover> {
        if lower == Bdd::FALSE {
            return Ok(Some((Rc::new([]), lower)));
        } else if upper == Bdd::TRUE {
            return Ok(Some((Rc::new([Cube::new()]), upper)));
        } else if let Some(cover) = done.get(&(lower, upper)) {
            return Ok(cover.clone());
        }
        let variable = self.top(lower).min(self.top(upper));
        let ((l0, l1), (u0, u1)) = (self.split(lower, variable), self.split(upper, variable));
        let (only0, only1) = (self.minus(l0, u1)?, self.minus(l1, u0)?);
        let Some((cubes0, sum0)) = self.cover_below(only0, u0, most, done)? else {
            return Ok(None);
        };
        let Some((cubes1, sum1)) = self.cover_below(only1, u1, most, done)? else {
            return Ok(None);
        };
        let (left0, left1) = (self.minus(l0, sum0)?, self.minus(l1, sum1)?);
        let (left, both) = (self.or(left0, left1)?, self.and(u0, u1)?);
        let Some((shared, sum)) = self.cover_below(left, both, most, done)? else {
            return Ok(None);
        };
        let count = cubes0.len() + cubes1.len() + shared.len();
        if count > most {
            return Ok(None);
        }
        self.budget.spend(2 * count as u64)?;
        let extended = [(cubes0, false), (cubes1, true)].map(|(cubes, value)| {
            cubes
                .iter()
                .map(|cube| cube.iter().copied().chain([(variable, value)]).collect())
                .collect::<Vec<Cube>>()
        });
        let cubes = extended
            .into_iter()
            .flatten()
            .chain(shared.iter().cloned())
            .collect();
        let (low, high) = (self.or(sum0, sum)?, self.or(sum1, sum)?);
        let cover = Some((cubes, self.node(variable, low, high)?));
        done.insert((lower, upper), cover.clone());
        Ok(cover)
    }
}
