//! The exits of a phase that win for the follower. Where it has one, it takes it.

use crate::bdd::Function;
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::solve::{Phase, Phases, exit_into};

pub struct WinningExits {
    /// The choices at which any answer is one, and it does not matter which.
    pub certain: Function,
    /// The other choices that have one, and those steps.
    pub possible: Function,
    pub steps: Function,
}

impl WinningExits {
    /// The leader has none, since the arena has only its choices that no exit punishes.
    pub fn new(
        phase: &Phase,
        phases: &Phases,
        player: Role,
        game: &mut BddGame,
    ) -> Limited<WinningExits> {
        if player == Role::Leader {
            return Ok(WinningExits {
                certain: Function::never(),
                possible: Function::never(),
                steps: Function::never(),
            });
        }

        let mut won = Function::never();
        // Preferences still count in a later phase, and in the step that ends a play.
        let mut indifferent = Function::never();
        let has_preferences = !game.preferences().is_empty();
        for exit in &phase.exits.exits {
            let region = phases.region(exit.condition, Role::Follower);
            if region.is_false() {
                continue;
            }
            let parts = exit_into(&region, &exit.surviving, &exit.failing, &phase.exits, game)?;
            let steps = game.manager.conjunction(parts)?;
            won = game.manager.or(&won, &steps)?;
            if !has_preferences {
                indifferent = won.clone();
            } else if exit.condition.is_constant() && game.definition.termination.is_none() {
                indifferent = game.manager.or(&indifferent, &steps)?;
            }
        }
        let signals = game.manager.set(game.signals(Role::Follower));
        let certain = !game.manager.exists(&!indifferent, signals)?;
        let steps = game.manager.minus(&won, &certain)?;
        let possible = game.manager.exists(&steps, signals)?;
        Ok(WinningExits {
            certain,
            possible,
            steps,
        })
    }
}
