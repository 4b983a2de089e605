//! From the winner's sub-strategies in one phase to a function for each of its signals and counters.

use super::determinise::{Definitions, Determiniser, simplified};
use super::moves::{GoalCounter, MoveFinder, Update};
use super::preferences::Chooser;
use super::winning_exits::WinningExits;
use crate::bdd::{Bit, Function, RelationalProduct};
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::solve::Phase;

/// The latches that a strategy has besides those of the game.
pub struct Memory {
    pub counters: Vec<GoalCounter>,
    /// For each urgent request, whether it has interrupted the pursuit of the goal in hand.
    pub interruptions: Vec<Bit>,
}

/// A winning strategy for one phase.
pub struct StrategyFunctions {
    pub signals: Definitions,
    /// For each counter.
    pub updates: Vec<Update>,
    /// The next value of each latch for an interruption.
    pub interruptions: Vec<Function>,
}

impl StrategyFunctions {
    /// `states` are those of the player's region that a play can come to.
    pub fn new(
        phase: &Phase,
        states: &Function,
        exits: &WinningExits,
        player: Role,
        memory: &Memory,
        game: &mut BddGame,
    ) -> Limited<StrategyFunctions> {
        let region = &phase.regions[player];
        let counters = &memory.counters;
        let has_preferences = !game.preferences().is_empty();
        let own = match player {
            Role::Leader => &phase.arena.choices,
            Role::Follower => &phase.arena.steps,
        };
        let signals = game.signals(player);
        let tuning = game.context.tuning;
        let manager = &mut game.manager;
        let care = manager.minus(states, &exits.certain)?;
        let own = own.clusters().map(|rule| manager.simplify(rule, &care));
        let own = own.collect::<Limited<Vec<_>>>()?;

        // What the rules alone define need not be carried through the attractors.
        let mut determiniser = Determiniser::new(signals.clone(), care.clone(), tuning, manager);
        let mut legal = own.clone();
        if !exits.possible.is_false() {
            let staying = manager.conjunction(legal)?;
            // A winning exit is taken at once, unless preferences have a say and no goal presses.
            legal = vec![match has_preferences && !phase.has_goals(player) {
                true => manager.or(&exits.steps, &staying)?,
                false => manager.ite(&exits.possible, &exits.steps, &staying)?,
            }];
        }
        determiniser.take_out_defined(legal.clone(), manager)?;

        let defined = determiniser.defined();
        let mut finder = MoveFinder {
            player,
            arena: &phase.arena,
            legal: RelationalProduct::new(own, &defined, manager),
            signals: manager.set(signals),
            counters,
            care: care.clone(),
            game,
        };
        let mut play = finder.play(&region.strategy, Function::always(), 0)?;

        let manager = &mut finder.game.manager;
        let defined_set = manager.set(defined.clone());
        let escaping = manager.exists(&exits.steps, defined_set)?;
        play.allowed = manager.ite(&exits.possible, &escaping, &play.allowed)?;
        let mut interruptions = Vec::new();
        if has_preferences {
            let mut chooser = Chooser {
                legal: RelationalProduct::new(legal, &defined, manager),
                finder: &mut finder,
                phase,
                exits,
            };
            interruptions = chooser.choose(&mut play, &memory.interruptions)?;
        }

        let manager = &mut game.manager;
        let outermost = counters.first().map_or(&[][..], Vec::as_slice);
        let signals = determiniser.finish(&play.allowed, outermost, manager)?;

        for update in &mut play.updates {
            let advancing = manager.and(&update.advances, &care)?;
            update.restarts = simplified(&update.restarts, &advancing, outermost, tuning, manager)?;
            let matters = manager.and(&update.matters, &care)?;
            update.advances = simplified(&update.advances, &matters, outermost, tuning, manager)?;
        }
        for next in &mut interruptions {
            *next = simplified(next, &care, outermost, tuning, manager)?;
        }
        Ok(StrategyFunctions {
            interruptions,
            signals,
            updates: play.updates,
        })
    }
}
