//! From a strategy to a small circuit for its winner.

use super::listing::listable;
use super::options::Options;
use crate::assemble::{assemble, with_helpers_computed};
use crate::budget::{Budget, Limited};
use crate::circuit::Controller;
use crate::engine::{Context, Engine};
use crate::portfolio::WholeStrategy;
use crate::spec::{Side, Specification};

/// All work on the budget so far counts as that of solving.
pub fn smallest_circuit(
    spec: &Specification,
    whole: &WholeStrategy,
    options: &Options,
    context: &Context,
    budget: &Budget,
) -> Limited<Controller> {
    let effort = options.effort;
    let circuit = if options.listable && context.settings.engine == Engine::Auto {
        listable(spec, whole, effort, context, budget)?
    } else {
        assemble(spec, whole, effort, budget.spent(), context, budget)?
    };
    match circuit.side {
        Side::Input => with_helpers_computed(circuit, context.tuning, budget),
        Side::Output => Ok(circuit),
    }
}
