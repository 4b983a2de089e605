//! Naming an assumption that is out of reach after a blocked history.

use super::product::Product;
use crate::bdd::Function;
use crate::budget::Limited;
use crate::circuit::Relation;
use crate::verify::fair_cycle::FairHull;

/// The place of the first assumption that no run after some steps meets together with those before it.
/// If some run can keep all rules for ever, that is one with a goal.
pub fn blamed(
    steps: &Function,
    driven: &Relation,
    product: &mut Product,
) -> Limited<Option<usize>> {
    let successors = driven.successors(steps, &mut product.system)?;
    let later = product.reachable(successors, driven)?;
    let system = &mut product.system;
    let mut pairs = product.given.pairs.clone();
    if FairHull::new(driven, later.clone(), &pairs, system)?.is_none() {
        return broken_rule(steps.clone(), driven, product);
    }
    for (place, assumption) in product.assumptions.iter().enumerate() {
        if assumption.pairs.is_empty() {
            continue;
        }
        pairs.extend(&assumption.pairs);
        if FairHull::new(driven, later.clone(), &pairs, system)?.is_none() {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

/// Follows the runs after some steps, all of which end, and finds the rule that ends the longest.
fn broken_rule(
    mut steps: Function,
    driven: &Relation,
    product: &mut Product,
) -> Limited<Option<usize>> {
    let system = &mut product.system;
    loop {
        let successors = driven.successors(&steps, system)?;
        if successors.is_false() {
            break;
        }
        steps = successors;
    }
    let mut possible = driven.steps_from(&steps, system)?;
    for rule in system.functions(&product.given.invariants)? {
        possible = system.manager.and(&possible, &rule)?;
    }
    for (place, assumption) in product.assumptions.iter().enumerate() {
        for rule in system.functions(&assumption.invariants)? {
            possible = system.manager.and(&possible, &rule)?;
        }
        if possible.is_false() {
            return Ok(Some(place));
        }
    }
    Ok(None)
}
