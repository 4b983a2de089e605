//! Winning regions, and the strategies that win them, in the shape in which the solver finds them.

use super::arena::{Attraction, Subgame};
use super::cooperation::CooperativeAttraction;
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

impl WinningRegion {
    /// In the region of a whole phase, the cycle that wins all but the opponent's dead ends, if one does.
    pub fn root_cycle(&self) -> Option<(&Subgame, &[Goal])> {
        let Some(SubStrategy::Within(rest)) = self.strategy.last() else {
            return None;
        };
        match &rest.strategy[..] {
            [SubStrategy::Cycle(subgame, goals)] => Some((subgame, goals)),
            _ => None,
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

pub enum Goal {
    Own {
        attraction: Attraction,
        /// How the player wins for as long as it cannot force the goal.
        meanwhile: Vec<SubStrategy>,
    },
    /// A goal of the opponent's assumptions. It also counts as reached when the opponent gets no nearer to it.
    Assumed(CooperativeAttraction),
}
