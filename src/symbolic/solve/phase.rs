//! The phases of a game, solved from the last to the first, as the components of a weak game are.
//!
//! A *phase* is the game under one of the conditions that remain as invariants fail. An exit into the
//! follower's winning region of a later phase wins for the follower, and any other exit loses. So
//! within a phase the leader has only the choices that allow no exit of the first kind, and the
//! follower has only the steps that take no exit.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::arena::{Arena, Extent};
use super::exits::{Exit, Exits};
use super::houdini::inductive_states;
use super::reach::reachable;
use super::region::WinningRegions;
use super::viability::Viability;
use super::zielonka::solve;
use crate::bdd::{Bdd, Function, RelationalProduct};
use crate::budget::Limited;
use crate::game::{ByRole, Role};
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::behaviour::Behaviour;
use crate::symbolic::game::Invariant;
use crate::techniques::Technique;

pub struct Phase {
    pub exits: Exits,
    pub arena: Arena,
    pub regions: WinningRegions,
    /// Whether a step can end in each player's region. One that has only initial states is never entered.
    pub can_be_entered: ByRole<bool>,
    /// Whether a player has to leave the opponent a way to some goals.
    has_assumed_goals: bool,
}

impl Phase {
    /// Whether it takes a player more to win than to stay in its region.
    pub fn has_goals(&self, player: Role) -> bool {
        self.has_assumed_goals || self.exits.lasting != Bdd::constant(player == Role::Follower)
    }
}

/// The phases by their conditions. One comes after all that it can lead to.
pub struct Phases {
    pub solved: IndexMap<Bdd, Phase, FxBuildHasher>,
    /// States that no play leaves, in any phase.
    inductive: Function,
    viability: Option<Arc<Viability>>,
}

impl Phases {
    /// Solves the game for all states, or as far as it takes to know the winner of the initial one.
    pub fn solve(game: &mut BddGame, extent: Extent) -> Limited<(Phases, Role)> {
        let mut phases = Phases {
            solved: IndexMap::default(),
            inductive: inductive_states(game)?,
            viability: None,
        };
        if let Some(Behaviour {
            player,
            assumed: Some(assumed),
            ..
        }) = game.behaviour.clone()
        {
            phases.viability = Viability::impose(assumed, player, game)?.map(Arc::new);
        }
        let condition = game.definition.condition;
        let region = phases.follower_region(condition, extent, game)?;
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
            Some(phase) => phase.regions[player].states.clone(),
            None => Function::constant((condition == Bdd::TRUE) == (player == Role::Follower)),
        }
    }

    fn follower_region(
        &mut self,
        condition: Bdd,
        extent: Extent,
        game: &mut BddGame,
    ) -> Limited<Function> {
        if !condition.is_constant() && !self.solved.contains_key(&condition) {
            let phase = self.solve_phase(condition, extent, game)?;
            self.solved.insert(condition, phase);
        }
        Ok(self.region(condition, Role::Follower))
    }

    fn solve_phase(
        &mut self,
        condition: Bdd,
        extent: Extent,
        game: &mut BddGame,
    ) -> Limited<Phase> {
        let viability = self.viability.clone();
        let viability = viability.filter(|it| it.binds(condition, game));
        let mut exits = Exits::new(condition, game)?;
        if let Some(viability) = &viability {
            for exit in std::mem::take(&mut exits.exits) {
                if exit.condition.is_constant() || viability.may_take(&exit, game)? {
                    exits.exits.push(exit);
                }
            }
        }

        let mut choices = Vec::new();
        for exit in &exits.exits {
            let region = self.follower_region(exit.condition, Extent::Whole, game)?;
            choices.extend(avoiding(exit, &region, &exits, game)?);
        }
        let mut choices = game.clustered(choices)?;
        let steps = surviving(&exits.invariants, &exits, game);
        let mut steps = game.clustered(steps)?;
        let mut states = Function::always();
        if extent == Extent::ToInitial && game.context.has(Technique::Reachable) {
            let arena = arena(choices.clone(), steps.clone(), game);
            states = reachable(&arena, game)?;

            if !states.is_true() {
                game.context.used(Technique::Reachable);
            }
            for cluster in choices.iter_mut().chain(&mut steps) {
                *cluster = game.manager.simplify(cluster, &states)?;
            }
        }
        let states = game.manager.and(&states, &self.inductive)?;
        let arena = arena(choices, steps, game);
        // Preferences choose among all winning moves, so they need the whole region.
        let needed = match game.preferences() {
            [] => extent,
            _ => Extent::Whole,
        };
        let viability = viability.as_deref();
        let regions = solve(&arena, viability, exits.lasting, states, needed, game)?;

        let mut can_be_entered = ByRole::default();
        if extent == Extent::Whole && game.wants_strategy() {
            for player in [Role::Leader, Role::Follower] {
                can_be_entered[player] = !game.steps_into(&regions[player].states)?.is_false();
            }
        }
        Ok(Phase {
            has_assumed_goals: viability.is_some_and(|it| !it.goals.is_empty()),
            can_be_entered,
            exits,
            arena,
            regions,
        })
    }
}

fn arena(choices: Vec<Function>, steps: Vec<Function>, game: &mut BddGame) -> Arena {
    Arena {
        choices: RelationalProduct::new(choices, &game.signals(Role::Leader), &mut game.manager),
        steps: RelationalProduct::new(steps, &game.signals(Role::Follower), &mut game.manager),
    }
}

/// The clusters of some invariants, as far as they need checking.
fn surviving(invariants: &[Invariant], exits: &Exits, game: &BddGame) -> Vec<Function> {
    let checked = exits.needing_check(invariants).into_iter();
    checked
        .flat_map(|invariant| game.invariants[invariant].clone())
        .collect()
}

/// Conjuncts for the steps into a region that keep some invariants and break others.
pub fn exit_into(
    region: &Function,
    kept: &[Invariant],
    broken: &[Invariant],
    exits: &Exits,
    game: &mut BddGame,
) -> Limited<Vec<Function>> {
    let mut parts = surviving(kept, exits, game);
    parts.push(game.steps_into(region)?);
    for &invariant in broken {
        parts.push(
            !game
                .manager
                .conjunction(game.invariants[invariant].clone())?,
        );
    }
    Ok(parts)
}

/// Conjuncts for the choices that the follower cannot answer by an exit into a region.
fn avoiding(
    exit: &Exit,
    region: &Function,
    exits: &Exits,
    game: &mut BddGame,
) -> Limited<Vec<Function>> {
    if region.is_false() {
        return Ok(Vec::new());
    }
    let parts = exit_into(region, &exit.surviving, &exit.failing[1..], exits, game)?;
    let rest = RelationalProduct::new(parts, &game.signals(Role::Follower), &mut game.manager);
    // An invariant fails if one of its clusters does, and the quantifier distributes over that.
    let clusters = game.invariants[exit.failing[0]].iter();
    clusters
        .map(|cluster| Ok(!rest.apply(&!cluster, &mut game.manager)?))
        .collect()
}
