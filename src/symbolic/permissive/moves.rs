//! The winning steps of each phase, as diagrams.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::bdd::{Bdd, Bit, Function};
use crate::budget::Limited;
use crate::circuit::Wire;
use crate::game::Role;
use crate::index::Interner;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::game::Invariant;
use crate::symbolic::solve::{Exit, Phases};

/// What the player may do under one condition.
pub struct Moves {
    /// Over the latches and the shown signals.
    pub allowed: Function,
    /// A value for each hidden signal. Each may read those before it.
    pub hidden: Vec<Function>,
    /// Those that a winning step can take.
    pub exits: Vec<Exit>,
}

/// The conditions that the player's winning steps lead to, the game's own first.
pub type MovesByCondition = IndexMap<Bdd, Moves, FxBuildHasher>;

pub fn all_moves(
    phases: &Phases,
    player: Role,
    hidden: &[Bit],
    rules: Vec<Wire>,
    game: &mut BddGame,
) -> Limited<MovesByCondition> {
    let rules = game.add_invariant(rules)?;
    let mut conditions = Interner::from_iter([game.definition.condition]);
    let mut finder = Finder {
        rules: game.manager.conjunction(game.invariants[rules].clone())?,
        game,
        phases,
        player,
        hidden,
    };
    let mut moves = MovesByCondition::default();
    while let Some(&condition) = conditions.get_index(moves.len()) {
        let own = finder.moves(condition)?;
        conditions.extend(own.exits.iter().map(|exit| exit.condition));
        moves.insert(condition, own);
    }
    Ok(moves)
}

struct Finder<'a, 'b> {
    game: &'a mut BddGame<'b>,
    phases: &'a Phases,
    player: Role,
    hidden: &'a [Bit],
    rules: Function,
}

impl Finder<'_, '_> {
    fn moves(&mut self, condition: Bdd) -> Limited<Moves> {
        let mut exits = Vec::new();
        let mut winning = Function::always();
        if let Some(phase) = self.phases.solved.get(&condition) {
            winning = self.steps(&phase.exits.invariants, &[], condition)?;
            for exit in &phase.exits.exits {
                let steps = self.steps(&exit.surviving, &exit.failing, exit.condition)?;
                if !steps.is_false() {
                    winning = self.game.manager.or(&winning, &steps)?;
                    exits.push(exit.clone());
                }
            }
        }
        let game = &mut *self.game;
        if self.player == Role::Leader {
            let answers = game.manager.set(game.signals(Role::Follower));
            winning = !game.manager.exists(&!winning, answers)?;
        }
        let mut allowed = game.manager.and(&winning, &self.rules)?;

        // Each hidden signal is low if it can be.
        let mut hidden = Vec::new();
        for &bit in self.hidden.iter().rev() {
            let is_high = game.manager.literal(bit)?;
            let if_low = game.manager.cofactor(&allowed, &!is_high)?;
            let set = game.manager.set(vec![bit]);
            allowed = game.manager.exists(&allowed, set)?;
            hidden.insert(0, game.manager.simplify(&!if_low, &allowed)?);
        }
        Ok(Moves {
            allowed,
            hidden,
            exits,
        })
    }

    /// The steps that keep some invariants, break others, and end in the player's region under a condition.
    fn steps(
        &mut self,
        kept: &[Invariant],
        broken: &[Invariant],
        condition: Bdd,
    ) -> Limited<Function> {
        let game = &mut *self.game;
        let region = self.phases.region(condition, self.player);
        if region.is_false() {
            return Ok(region);
        }
        let mut parts = vec![game.steps_into(&region)?];
        parts.extend(kept.iter().flat_map(|&it| game.invariants[it].clone()));
        for &invariant in broken {
            let clusters = game.invariants[invariant].clone();
            parts.push(!game.manager.conjunction(clusters)?);
        }
        game.manager.conjunction(parts)
    }
}
