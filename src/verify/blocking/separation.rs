//! A test that the assumptions are *well-separated* (Klein and Pnueli; Maoz and Ringert): wherever they can
//! be met at all, the environment can meet them against any outputs. Then no controller blocks, and the
//! circuit need not be looked at.
//!
//! The test is sufficient and not necessary. It lets the outputs answer the inputs of their own step, and
//! asks for the response of each pair whether its trigger comes or not.

use super::product::Product;
use crate::bdd::{Function, VariableSet};
use crate::budget::Limited;
use crate::circuit::{Preimage, Relation, System};

/// `viable` are the states of the relation from which the assumptions can be met.
pub fn is_well_separated(
    free: &Relation,
    viable: &Function,
    product: &mut Product,
) -> Limited<bool> {
    let game = Game::new(free, product)?;
    let system = &mut product.system;
    let staying = game.letters.of(viable, viable, system)?;
    let viable_inputs = system.manager.exists(&staying, game.outputs)?;
    let safe_inputs = game.whatever_outputs(&staying, system)?;
    if system.manager.meets(&viable_inputs, &!safe_inputs)? {
        return Ok(false);
    }
    for pair in &product.constraints.pairs {
        let response = system.function(pair.response)?;
        if game.attractor(&response, viable, system)? != *viable {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The environment picks the inputs, the system the outputs, and then the environment the tableau's promises.
struct Game {
    /// The steps of the tableau, as states with the values of all signals.
    letters: Preimage,
    inputs: VariableSet,
    outputs: VariableSet,
    /// The steps that a controller may take.
    legal: Function,
}

impl Game {
    fn new(free: &Relation, product: &mut Product) -> Limited<Game> {
        let system = &mut product.system;
        let [inputs, outputs] = [&product.inputs, &product.outputs].map(|nodes| {
            let bits = nodes.iter().map(|&node| system.bit(node)).collect();
            system.manager.set(bits)
        });
        let rules = system.functions(&product.output_rules)?;
        Ok(Game {
            letters: free.preimage(&[&product.inputs[..], &product.outputs].concat(), system),
            inputs,
            outputs,
            legal: system.manager.conjunction(rules)?,
        })
    }

    /// The inputs at each state with which all legal outputs make one of some letters, and some output does.
    fn whatever_outputs(&self, letters: &Function, system: &mut System) -> Limited<Function> {
        let manager = &mut system.manager;
        let evadable = manager.and_exists(&self.legal, &!letters, self.outputs)?;
        let possible = manager.exists(letters, self.outputs)?;
        manager.minus(&possible, &evadable)
    }

    /// The viable states from which the environment can force a step with a response.
    fn attractor(
        &self,
        response: &Function,
        viable: &Function,
        system: &mut System,
    ) -> Limited<Function> {
        let responding = system.manager.and(viable, response)?;
        let at_once = self.letters.of(viable, &responding, system)?;
        let mut attractor = Function::never();
        loop {
            let nearer = self.letters.of(&attractor, viable, system)?;
            let good = system.manager.or(&at_once, &nearer)?;
            let inputs = self.whatever_outputs(&good, system)?;
            let states = system.manager.exists(&inputs, self.inputs)?;
            if states == attractor || states == *viable {
                return Ok(states);
            }
            attractor = states;
        }
    }
}
