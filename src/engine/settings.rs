//! The options of one synthesis, as far as they bear on solving.

use crate::techniques::{Technique, Techniques};

const VARIANTS: [Technique; 2] = [Technique::Stronger, Technique::Observers];

/// The engines that may solve a game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// The explorer first, and the symbolic engine beside it on hard parts
    #[default]
    Auto,
    /// The explorer alone, which lists the states that it needs
    Explore,
    /// The symbolic engine alone, which solves on sets of states
    Symbolic,
}

/// The order in which the game is explored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Exploration {
    /// Each player's edges of best trueness first
    #[default]
    Trueness,
    /// Breadth-first, unguided
    Bfs,
    /// Depth-first, unguided
    Dfs,
    /// Any state of the frontier, drawn by the seed
    Random,
    /// Each player's edges as the shipped learned guide ranks them
    Learned,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub engine: Engine,
    pub exploration: Exploration,
    pub seed: u64,
    pub threads: usize,
    pub techniques: Techniques,
    /// Whether solutions keep what it takes to extract a strategy.
    pub wants_strategy: bool,
    /// Whether a problem may be solved by the smaller ones of a decomposition.
    pub decomposes: bool,
    /// A bound on the depth of recursion.
    pub levels: usize,
}

impl Settings {
    pub fn has_variants(self) -> bool {
        let is_on = |technique| self.techniques.has(technique);
        VARIANTS.into_iter().any(is_on)
    }

    pub fn with_engine(self, engine: Engine) -> Settings {
        Settings { engine, ..self }
    }

    pub fn without(self, technique: Technique) -> Settings {
        Settings {
            techniques: self.techniques.without(technique),
            ..self
        }
    }

    pub fn verdict_only(self) -> Settings {
        Settings {
            wants_strategy: false,
            ..self
        }
    }

    pub fn undivided(self) -> Settings {
        Settings {
            decomposes: false,
            ..self
        }
    }

    pub fn on_one_thread(self) -> Settings {
        Settings { threads: 1, ..self }
    }

    /// The engine that a portfolio starts first, on one thread, and no other.
    pub fn first_engine_alone(self) -> Settings {
        let engine = match self.engine {
            Engine::Auto => Engine::Explore,
            engine => engine,
        };
        let without_variants = VARIANTS.into_iter().fold(self, Settings::without);
        without_variants
            .undivided()
            .with_engine(engine)
            .on_one_thread()
    }
}
