//! Controllers that do their job: they follow preferences, and do not block the environment.
//!
//! Both are found in the symbolic game of the whole specification (`game`). `preferences` and `requests`
//! say what a specification's preferences come to there, and `cooperation` decides when that game is needed
//! for the assumptions' sake.

mod cooperation;
mod game;
mod preferences;
mod requests;

pub use cooperation::{Cooperator, blocking};
pub use game::preferred_controller;
