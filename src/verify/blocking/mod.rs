//! Whether a controller *blocks*: whether it can bring a play to where the environment can no longer meet
//! its assumptions, though it could if the outputs were others. A controller that does not is called
//! non-conflicting by Majumdar, Piterman and Schmuck, and cooperative by Bloem, Ehlers and Könighofer.
//!
//! The assumptions get a tableau beside the circuit (`product`). A run so far is *viable* if it can go on
//! to meet them with any outputs, and *alive* if it can with the circuit's. The circuit blocks iff it has a
//! run that is viable and not alive (`search`). Often no circuit can, since the environment has a way to meet
//! its assumptions against all outputs (`separation`). `blame` names an assumption that is out of reach.
//!
//! For example, under `G F(request & ready)` every run is viable, and a circuit that keeps `ready` low
//! has none that is alive.

mod blame;
mod product;
mod search;
mod separation;

use self::blame::blamed;
use self::product::Product;
use self::search::Search;
use self::separation::is_well_separated;
use super::checker::Checker;
use super::replay::{Witness, replay_prefix};
use crate::budget::{Budget, Limited};
use crate::ltl::Formulas;
use crate::spec::Assumptions;

/// A run of a controller that ends with the step in which the environment loses its chance.
pub struct Blocked {
    pub run: Witness,
    /// The place of an assumption that can then no longer be met together with those before it.
    pub assumption: usize,
    /// Whether all that the controller does is to answer some inputs by outputs that break the assumptions
    /// on the spot. The environment then always has other inputs.
    pub is_immediate: bool,
}

impl Checker<'_> {
    /// How the controller blocks, if it does. The assumptions are in the given table.
    pub fn blocked(
        &self,
        assumptions: &Assumptions,
        formulas: &mut Formulas,
        budget: &Budget,
    ) -> Limited<Option<Blocked>> {
        let mut product =
            Product::new(self.controller, assumptions, formulas, self.tuning, budget)?;
        let free = product.with_free_outputs()?;
        let viable = product.fair_states(&free)?.fair;
        if is_well_separated(&free, &viable, &mut product)? {
            return Ok(None);
        }
        let driven = product.with_driven_outputs()?;
        let search = Search::new(&free, &viable, &driven, &mut product)?;
        let Some(mut history) = search.blocked_history(&mut product)? else {
            return Ok(None);
        };
        let mut is_immediate = false;
        if !product.controller_leads && search.starts_alive(&mut product)? {
            let search = search.after_answers(&viable, &mut product)?;
            match search.blocked_history(&mut product)? {
                Some(lasting) => history = lasting,
                None => is_immediate = true,
            }
        }

        let assumption = blamed(&history.last_steps, &driven, &mut product)?;
        let assumption = assumption.unwrap_or(assumptions.of_inputs_alone);
        let letters = history.letters.iter().map(|letter| product.values(letter));
        let shown = formulas.all_signals(assumptions.meanings[assumption]);
        Ok(Some(Blocked {
            run: replay_prefix(self.controller, letters.collect(), &shown, budget)?,
            assumption,
            is_immediate,
        }))
    }
}
