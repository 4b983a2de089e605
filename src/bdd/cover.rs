//! Irredundant sums of products (Minato and Morreale).

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::indices::{Bdd, Variable};
use super::store::Diagrams;
use crate::budget::Limited;

/// A conjunction of literals, in the order of their variables.
pub type Cube = Vec<(Variable, bool)>;

/// Cubes with their literals from the bottom up, and their sum.
#[derive(Clone)]
struct Cover {
    cubes: Rc<[Cube]>,
    sum: Bdd,
}

/// The work of copying a cube.
const UNITS_PER_CUBE: u64 = 2;

impl Diagrams {
    /// Cubes whose sum lies between `lower` and `upper`, and that sum; none if it takes more than `most`.
    pub fn cover(
        &mut self,
        lower: Bdd,
        upper: Bdd,
        most: usize,
    ) -> Limited<Option<(Vec<Cube>, Bdd)>> {
        let Some(cover) = self.cover_below(lower, upper, most, &mut FxHashMap::default())? else {
            return Ok(None);
        };
        let top_down = |cube: &Cube| cube.iter().rev().copied().collect();
        Ok(Some((
            cover.cubes.iter().map(top_down).collect(),
            cover.sum,
        )))
    }

    fn cover_below(
        &mut self,
        lower: Bdd,
        upper: Bdd,
        most: usize,
        done: &mut FxHashMap<(Bdd, Bdd), Cover>,
    ) -> Limited<Option<Cover>> {
        if lower == Bdd::FALSE {
            return Ok(Some(Cover {
                cubes: Rc::new([]),
                sum: lower,
            }));
        } else if upper == Bdd::TRUE {
            return Ok(Some(Cover {
                cubes: Rc::new([Cube::new()]),
                sum: upper,
            }));
        } else if let Some(cover) = done.get(&(lower, upper)) {
            return Ok(Some(cover.clone()));
        }
        let variable = self.top(lower).min(self.top(upper));
        let (lower0, lower1) = self.split(lower, variable);
        let (upper0, upper1) = self.split(upper, variable);

        // First what needs the variable to be false, and what needs it to be true.
        let only0 = self.minus(lower0, upper1)?;
        let only1 = self.minus(lower1, upper0)?;
        let Some(low) = self.cover_below(only0, upper0, most, done)? else {
            return Ok(None);
        };
        let Some(high) = self.cover_below(only1, upper1, most, done)? else {
            return Ok(None);
        };

        // Cubes without the variable cover the rest.
        let left0 = self.minus(lower0, low.sum)?;
        let left1 = self.minus(lower1, high.sum)?;
        let left = self.or(left0, left1)?;
        let allowed = self.and(upper0, upper1)?;
        let Some(shared) = self.cover_below(left, allowed, most, done)? else {
            return Ok(None);
        };

        let count = low.cubes.len() + high.cubes.len() + shared.cubes.len();
        if count > most {
            return Ok(None);
        }
        self.budget.spend(UNITS_PER_CUBE * count as u64)?;
        let mut cubes = Vec::with_capacity(count);
        for (cover, value) in [(&low, false), (&high, true)] {
            cubes.extend(
                cover
                    .cubes
                    .iter()
                    .map(|cube| [&cube[..], &[(variable, value)]].concat()),
            );
        }
        cubes.extend_from_slice(&shared.cubes);
        let sum0 = self.or(low.sum, shared.sum)?;
        let sum1 = self.or(high.sum, shared.sum)?;
        let cover = Cover {
            cubes: cubes.into(),
            sum: self.node(variable, sum0, sum1)?,
        };
        done.insert((lower, upper), cover.clone());
        Ok(Some(cover))
    }
}
