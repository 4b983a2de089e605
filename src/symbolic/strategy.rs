//! From the winner's tactics in one phase to functions for its signals and its counters.

use super::determinise::{Definitions, Determiniser, simplified};
use super::game::Game;
use super::phase::{Phase, Phases, exit_into};
use super::play::{GoalCounter, Planner, Update};
use crate::automaton::Role;
use crate::bdd::{Function, Product};
use crate::budget::Limited;

/// A winning strategy for one phase.
pub struct Behaviour {
    pub signals: Definitions,
    /// For each counter.
    pub updates: Vec<Update>,
}

impl Behaviour {
    /// `states` are those of the player's region that a play can come to.
    pub fn new(
        phase: &Phase,
        states: &Function,
        phases: &Phases,
        player: Role,
        counters: &[GoalCounter],
        game: &mut Game,
    ) -> Limited<Behaviour> {
        let region = &phase.regions[player as usize];
        let (own, escapes) = match player {
            Role::Leader => (&phase.arena.choices, Escapes::none()),
            Role::Follower => (&phase.arena.steps, Escapes::new(phase, phases, game)?),
        };
        let own: Vec<_> = own.clusters().cloned().collect();
        let signals = game.signals(player);
        let large_nodes = game.context.tuning.large_moves;
        let manager = &mut game.manager;
        let care = manager.minus(states, &escapes.certain)?;

        // What the rules alone define need not be carried through the attractors.
        let mut determiniser =
            Determiniser::new(signals.clone(), care.clone(), large_nodes, manager);
        let staying = manager.conjunction(own.clone())?;
        let legal = manager.ite(&escapes.possible, &escapes.steps, &staying)?;
        determiniser.take_out_defined(&legal, manager)?;

        let defined = determiniser.defined();
        let mut planner = Planner {
            player,
            arena: &phase.arena,
            legal: Product::new(own, &defined, manager),
            signals: manager.set(signals),
            counters,
            game,
        };
        let mut play = planner.play(&region.tactics, states.clone(), 0)?;

        let manager = &mut game.manager;
        let defined = manager.set(defined);
        let escaping = manager.exists(&escapes.steps, defined)?;
        let moves = manager.ite(&escapes.possible, &escaping, &play.moves)?;

        let outermost = counters.first().map_or(&[][..], Vec::as_slice);
        let signals = determiniser.finish(&moves, outermost, manager)?;

        for update in &mut play.updates {
            let advancing = manager.and(&update.advances, &care)?;
            update.restarts = simplified(
                &update.restarts,
                &advancing,
                outermost,
                large_nodes,
                manager,
            )?;
            let matters = manager.and(&update.matters, &care)?;
            update.advances =
                simplified(&update.advances, &matters, outermost, large_nodes, manager)?;
        }
        Ok(Behaviour {
            signals,
            updates: play.updates,
        })
    }
}

/// The exits by which the follower wins.
struct Escapes {
    /// The choices at which any answer is one, so that nothing matters.
    certain: Function,
    /// The other choices that have one, and those steps.
    possible: Function,
    steps: Function,
}

impl Escapes {
    fn none() -> Escapes {
        Escapes {
            certain: Function::never(),
            possible: Function::never(),
            steps: Function::never(),
        }
    }

    fn new(phase: &Phase, phases: &Phases, game: &mut Game) -> Limited<Escapes> {
        let implied = phase.exits.fatal_to_leader();
        let mut won = Function::never();
        for exit in &phase.exits.exits {
            let region = phases.region(exit.condition, Role::Follower);
            if region.is_false() {
                continue;
            }
            let parts = exit_into(&region, &exit.surviving, &exit.failing, &implied, game)?;
            let steps = game.manager.conjunction(parts)?;
            won = game.manager.or(&won, &steps)?;
        }
        let signals = game.manager.set(game.signals(Role::Follower));
        let certain = !game.manager.exists(&!&won, signals)?;
        let steps = game.manager.minus(&won, &certain)?;
        let possible = game.manager.exists(&steps, signals)?;
        Ok(Escapes {
            certain,
            possible,
            steps,
        })
    }
}
