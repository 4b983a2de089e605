//! An inductive set of states, found by the Houdini algorithm (Flanagan and Leino).
//!
//! We guess that two latches which read a common input never have certain values together, such as
//! "granted in the last step" and "still waiting". Guesses that some step breaks are dropped, until
//! the rest keep each other true. They hold in the initial state, so no play leaves them.

use rustc_hash::FxHashMap;

use crate::bdd::{Bit, Function};
use crate::budget::{Limited, Metered};
use crate::symbolic::bdd_game::BddGame;
use crate::techniques::Technique;

/// A latch is paired with this many of the next ones in the order that read the same signal.
const NEIGHBOURS: usize = 6;

/// The states in which two latches have certain values, and the steps into those.
struct Exclusion {
    states: Function,
    entered: Function,
}

/// A set of states that has the initial one, and that no step leaves.
pub fn inductive_states(game: &mut BddGame) -> Limited<Function> {
    if !game.context.has(Technique::Invariants) {
        return Ok(Function::always());
    }
    let found = game.within_fuel(game.context.tuning.houdini_fuel, search)?;
    let states = found.unwrap_or_else(Function::always);
    if !states.is_true() {
        game.context.used(Technique::Invariants);
    }
    Ok(states)
}

fn search(game: &mut BddGame) -> Limited<Function> {
    let mut exclusions = guesses(game)?;
    loop {
        let allowed = exclusions.iter().map(|exclusion| !&exclusion.states);
        let states = game.manager.conjunction(allowed.collect())?;
        let before = exclusions.len();
        for exclusion in std::mem::take(&mut exclusions) {
            if !game.manager.meets(&states, &exclusion.entered)? {
                exclusions.push(exclusion);
            }
        }
        if exclusions.len() == before {
            return Ok(states);
        }
    }
}

fn guesses(game: &mut BddGame) -> Limited<Vec<Exclusion>> {
    let mut exclusions = Vec::new();
    for pair in pairs(game) {
        let manager = &mut game.manager;
        let now = [manager.literal(pair[0])?, manager.literal(pair[1])?];
        let next = pair.map(|latch| &game.next[&latch]);
        // The initial state has both low.
        for is_low in [[false, false], [false, true], [true, false]] {
            let mut both = |[a, b]: [&Function; 2]| {
                manager.and(&a.negated_if(is_low[0]), &b.negated_if(is_low[1]))
            };
            exclusions.push(Exclusion {
                states: both(now.each_ref())?,
                entered: both(next)?,
            });
        }
    }
    Ok(exclusions)
}

fn pairs(game: &BddGame) -> Vec<[Bit; 2]> {
    let mut latches: Vec<_> = game.next.keys().copied().collect();
    latches.sort_by_key(|&latch| game.manager.level(latch));
    let mut readers = FxHashMap::<Bit, Vec<Bit>>::default();
    let mut pairs = Vec::new();
    for latch in latches {
        let mut read = game.manager.support(&game.next[&latch]);
        read.retain(|bit| !game.next.contains_key(bit));
        for signal in read {
            let earlier = readers.entry(signal).or_default();
            pairs.extend(
                earlier
                    .iter()
                    .rev()
                    .take(NEIGHBOURS)
                    .map(|&other| [other, latch]),
            );
            earlier.push(latch);
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
