//! The winning regions of a symbolic game.
//!
//! A play moves to a simpler game whenever an invariant fails (`exits`). Each of those *phases* is
//! solved by itself (`phase`), with Zielonka's algorithm (`zielonka`) over attractors (`arena`).
//! `houdini` and `reach` first rule out states that no play comes to. A player who must not block
//! the opponent gets one more objective (`viability`) and more goals (`cooperation`).

mod arena;
mod cooperation;
mod ending;
mod exits;
mod houdini;
mod phase;
mod reach;
mod region;
mod viability;
mod zielonka;

pub use arena::{Arena, Attraction, Extent, Subgame, Target};
pub use cooperation::CooperativeAttraction;
pub use exits::Exit;
pub use phase::{Phase, Phases, exit_into};
pub use reach::reachable_within;
pub use region::{Goal, SubStrategy};
