//! What the engines have in common: what they are given, and what they give back.
//!
//! An *engine* is one way of solving a game. There are two: the explorer and the symbolic engine.

mod context;
mod counters;
mod decision;
mod feature;
mod guide;
mod learned;
mod pool;
mod settings;
mod strategy;

pub use context::Context;
pub use counters::{Activity, Counters};
pub use decision::{Decider, Decision};
pub use feature::Feature;
pub use guide::{
    Facts, Guidance, Guide, GuideInUse, LazyLabel, Measure, MonitorLabel, Mover, Successor,
};
pub use learned::{LearnedGuide, Weights};
pub use settings::{Engine, Exploration, Settings};
pub use strategy::{Component, Port, Strategy, Transducer, TransducerState};
