//! The size of the whole game, which explored fractions are measured against.

use super::options::Options;
use crate::error::Error;
use crate::explore::{self, FullSize};

use crate::spec::Specification;

/// Builds the whole game, after the same preprocessing as a synthesis. A limit makes its size a lower bound.
///
/// For a fraction, synthesise with [`Engine::Explore`](crate::Engine::Explore), and give
/// [`FullSize::fraction`] the states that it expanded.
pub fn full_size(spec: &Specification, options: &Options) -> Result<FullSize, Error> {
    options.run(spec.levels(), |context, budget| {
        explore::full_size(spec, context, budget)
    })
}
