//! Winning regions, and the strategies that win them, in the shape in which the solver finds them.

use super::arena::{Attraction, Subgame};
use crate::bdd::Function;
use crate::game::ByRole;

/// The states that a player wins.
pub struct WinningRegion {
    pub states: Function,
    /// The first part that has a move for a position gives it. It is empty unless a strategy is wanted.
    pub strategy: Vec<SubStrategy>,
}

impl Default for WinningRegion {
    fn default() -> WinningRegion {
        WinningRegion {
            states: Function::never(),
            strategy: Vec::new(),
        }
    }
}

pub type WinningRegions = ByRole<WinningRegion>;

/// A strategy for some of the positions of a winning region.
pub enum SubStrategy {
    /// Move towards a target.
    Attract(Attraction),
    /// Play as in the winning region of a smaller subgame.
    Within(WinningRegion),
    /// Stay in the subgame, and pursue the goals one after another, round and round.
    Cycle(Subgame, Vec<Goal>),
}

pub struct Goal {
    pub attraction: Attraction,
    /// How the player wins for as long as it cannot force the goal.
    pub meanwhile: Vec<SubStrategy>,
}
