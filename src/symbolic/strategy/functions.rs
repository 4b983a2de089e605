//! From the winner's sub-strategies in one phase to a function for each of its signals and counters.

use super::determinise::{Definitions, Determiniser, simplified};
use super::moves::{GoalCounter, MoveFinder, Update};
use super::winning_exits::WinningExits;
use crate::bdd::{Function, RelationalProduct};
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::solve::Phase;

/// A winning strategy for one phase.
pub struct StrategyFunctions {
    pub signals: Definitions,
    /// For each counter.
    pub updates: Vec<Update>,
}

impl StrategyFunctions {
    /// `states` are those of the player's region that a play can come to.
    pub fn new(
        phase: &Phase,
        states: &Function,
        exits: &WinningExits,
        player: Role,
        counters: &[GoalCounter],
        game: &mut BddGame,
    ) -> Limited<StrategyFunctions> {
        let region = &phase.regions[player];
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
            legal = vec![manager.ite(&exits.possible, &exits.steps, &staying)?];
        }
        determiniser.take_out_defined(legal, manager)?;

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

        let manager = &mut game.manager;
        let defined = manager.set(defined);
        let escaping = manager.exists(&exits.steps, defined)?;
        let moves = manager.ite(&exits.possible, &escaping, &play.allowed)?;

        let outermost = counters.first().map_or(&[][..], Vec::as_slice);
        let signals = determiniser.finish(&moves, outermost, manager)?;

        for update in &mut play.updates {
            let advancing = manager.and(&update.advances, &care)?;
            update.restarts = simplified(&update.restarts, &advancing, outermost, tuning, manager)?;
            let matters = manager.and(&update.matters, &care)?;
            update.advances = simplified(&update.advances, &matters, outermost, tuning, manager)?;
        }
        Ok(StrategyFunctions {
            signals,
            updates: play.updates,
        })
    }
}
