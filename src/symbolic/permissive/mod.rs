//! All the moves after which a player can still win (Bernet, Janin and Walukiewicz).
//!
//! The latches and the phase are a function of the play so far, and the winning regions are solved for all
//! states. So a step is allowed iff it ends in the player's region of the phase that it leads to. `moves`
//! finds those steps, and `circuit` the gates that follow the play.

mod circuit;
mod moves;

pub use self::circuit::Permissive;
use self::circuit::circuit;
use self::moves::all_moves;
use super::bdd_game::BddGame;
use super::game::Game;
use super::solve::{Extent, Phases};
use crate::budget::{Budget, Limited};
use crate::circuit::Wire;
use crate::engine::Context;
use crate::game::Role;
use crate::index::Interner;
use crate::ltl::Signal;

/// The circuit reads the `shown` signals, and picks the game's others, which must be the player's. Each allowed
/// step keeps some more `rules`, which must cost no win. None if the player loses the game.
pub fn permissive(
    game: Game,
    player: Role,
    shown: &Interner<Signal>,
    rules: Vec<Wire>,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Permissive>> {
    let mut game = BddGame::new(game, context, budget)?;
    let (phases, winner) = Phases::solve(&mut game, Extent::Whole)?;
    if winner != player {
        return Ok(None);
    }
    let hidden = game.inputs().filter(|(_, signal)| !shown.contains(signal));
    let hidden = Vec::from_iter(hidden.map(|(bit, _)| bit));
    let moves = all_moves(&phases, player, &hidden, rules, &mut game)?;
    circuit(game, player, shown, &hidden, &moves).map(Some)
}
