//! What the engines have in common: what they are given, and what they give back.
//!
//! An *engine* is one way of solving a game. There are two: the explorer and the symbolic engine.

mod context;
mod counters;
mod decision;
mod pool;
mod settings;
mod strategy;

pub use context::Context;
pub use counters::{Activity, Counters};
pub use decision::{Decider, Decision};
pub use settings::{Engine, Exploration, Settings};
pub use strategy::{Component, Port, Strategy, Transducer, TransducerState};
