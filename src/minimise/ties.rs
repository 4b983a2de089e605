//! How the choices fall that no rule decides.

use fastrand::Rng;

pub enum Ties<'a> {
    InOrder,
    AtRandom(&'a mut Rng),
}

impl Ties<'_> {
    /// Puts candidates into the order in which they are to be tried.
    pub fn arrange<T>(&mut self, candidates: &mut [T]) {
        if let Ties::AtRandom(rng) = self {
            rng.shuffle(candidates);
        }
    }
}
