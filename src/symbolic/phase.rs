//! The games under the conditions that remain as guards fail, solved from the simplest up.
//!
//! An exit into the follower's region of a later phase wins for it, and any other loses. So the
//! leader has only the choices without the first kind, and the follower only steps that stay.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::arena::{Arena, Extent};
use super::exits::{Exit, Exits};
use super::game::{Game, clustered};
use super::invariants::invariant;
use super::network::Guard;
use super::reach::reachable;
use super::solver::{Regions, Solver};
use crate::automaton::Role;
use crate::bdd::{Bdd, Function, Product};
use crate::budget::Limited;
use crate::techniques::Technique;

pub struct Phase {
    pub exits: Exits,
    pub arena: Arena,
    pub regions: Regions,
}

/// The phases by their conditions. One comes after all that it can lead to.
pub struct Phases {
    pub solved: IndexMap<Bdd, Phase, FxBuildHasher>,
    /// States that no play leaves, in any phase.
    invariant: Function,
}

impl Phases {
    /// Solves the game as far as it takes to know the winner of its initial state.
    pub fn solve(game: &mut Game) -> Limited<(Phases, Role)> {
        let mut phases = Phases {
            solved: IndexMap::default(),
            invariant: invariant(game)?,
        };
        let condition = game.network.condition;
        let region = phases.follower_region(condition, Extent::ToInitial, game)?;
        let winner = if game.has_initial(&region) {
            Role::Follower
        } else {
            Role::Leader
        };
        Ok((phases, winner))
    }

    /// The states that a player wins in a phase that has been solved, or that needs no solving.
    pub fn region(&self, condition: Bdd, player: Role) -> Function {
        match self.solved.get(&condition) {
            Some(phase) => phase.regions[player as usize].states.clone(),
            None => Function::constant((condition == Bdd::TRUE) == (player == Role::Follower)),
        }
    }

    fn follower_region(
        &mut self,
        condition: Bdd,
        extent: Extent,
        game: &mut Game,
    ) -> Limited<Function> {
        if !condition.is_constant() && !self.solved.contains_key(&condition) {
            let phase = self.solve_phase(condition, extent, game)?;
            self.solved.insert(condition, phase);
        }
        Ok(self.region(condition, Role::Follower))
    }

    fn solve_phase(&mut self, condition: Bdd, extent: Extent, game: &mut Game) -> Limited<Phase> {
        let exits = Exits::new(condition, &mut game.network)?;
        game.build_new_guards()?;
        // Where one of these fails the follower has won anyway, so nothing else needs to check them.
        let implied = exits.fatal_to_leader();
        let mut choices = Vec::new();
        for exit in &exits.exits {
            let region = self.follower_region(exit.condition, Extent::Whole, game)?;
            choices.extend(avoiding(exit, &region, &implied, game)?);
        }
        let mut choices = clustered(choices, &mut game.manager, game.context)?;
        let steps = surviving(&exits.guards, &implied, game);
        let mut steps = clustered(steps, &mut game.manager, game.context)?;
        let mut states = Function::always();
        if extent == Extent::ToInitial && game.context.techniques.has(Technique::Reachable) {
            let arena = arena(choices.clone(), steps.clone(), game);
            states = reachable(&arena, game)?;

            if !states.is_true() {
                game.context.used(Technique::Reachable);
            }
            for cluster in choices.iter_mut().chain(&mut steps) {
                *cluster = game.manager.simplify(cluster, &states)?;
            }
        }
        let states = game.manager.and(&states, &self.invariant)?;
        let arena = arena(choices, steps, game);
        let regions =
            Solver::new(&arena, game).solve_with_dead_ends(exits.lasting, states, extent)?;

        Ok(Phase {
            exits,
            arena,
            regions,
        })
    }
}

fn arena(choices: Vec<Function>, steps: Vec<Function>, game: &mut Game) -> Arena {
    Arena {
        choices: Product::new(choices, &game.signals(Role::Leader), &mut game.manager),
        steps: Product::new(steps, &game.signals(Role::Follower), &mut game.manager),
    }
}

/// The clusters of some guards, but for the implied ones.
fn surviving(guards: &[Guard], implied: &[Guard], game: &Game) -> Vec<Function> {
    let checked = guards.iter().filter(|guard| !implied.contains(guard));
    checked
        .flat_map(|&guard| game.guards[guard].clone())
        .collect()
}

/// Conjuncts for the steps into a region that keep some guards and break others.
pub fn exit_into(
    region: &Function,
    kept: &[Guard],
    broken: &[Guard],
    implied: &[Guard],
    game: &mut Game,
) -> Limited<Vec<Function>> {
    let mut parts = surviving(kept, implied, game);
    parts.push(game.steps_into(region)?);
    for &guard in broken {
        parts.push(!game.manager.conjunction(game.guards[guard].clone())?);
    }
    Ok(parts)
}

/// Conjuncts for the choices that the follower cannot answer by an exit into a region.
fn avoiding(
    exit: &Exit,
    region: &Function,
    implied: &[Guard],
    game: &mut Game,
) -> Limited<Vec<Function>> {
    if region.is_false() {
        return Ok(Vec::new());
    }
    let parts = exit_into(region, &exit.surviving, &exit.failing[1..], implied, game)?;
    let rest = Product::new(parts, &game.signals(Role::Follower), &mut game.manager);
    // A guard fails if one of its clusters does, and the quantifier distributes over that.
    let clusters = game.guards[exit.failing[0]].iter();
    clusters
        .map(|cluster| Ok(!rest.apply(&!cluster, &mut game.manager)?))
        .collect()
}
