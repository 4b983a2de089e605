//! The compiler from a formula, on infinite or on finite traces, to a symbolic game.
//!
//! The Boolean structure of the formula becomes the game's condition (`compiler`). Each *clause* at a
//! leaf of that structure (`clauses`) gets latches of its own (`monitors`), or is read from the past of
//! its signals (`history`), so the game is a product that is never multiplied out. Finite traces need
//! some more steps (`ltlf`), and so does a cooperative system (`behaviour`).
//! All this is done on propositional formulas, which become gates at the end
//! (`propositional`).

mod abstraction;
mod behaviour;
mod clauses;
mod compiler;
mod history;
mod ltlf;
mod monitors;
mod propositional;

pub use clauses::rules;
pub use compiler::{compile, compile_with_behaviour};
