//! What every stage of one synthesis is given.

use super::counters::Counters;
use super::guide::GuideInUse;
use super::pool::Pool;
use super::settings::Settings;
use crate::techniques::Technique;
use crate::tuning::Tuning;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub settings: Settings,
    pub tuning: &'a Tuning,
    pub counters: &'a Counters,
    /// What orders the guided search in the place of trueness.
    pub guide: Option<&'a GuideInUse>,
}

impl<'a> Context<'a> {
    /// The same synthesis under changed settings.
    pub fn with(&self, change: impl FnOnce(Settings) -> Settings) -> Context<'a> {
        Context {
            settings: change(self.settings),
            ..*self
        }
    }

    /// Whether a technique is switched on.
    pub fn has(&self, technique: Technique) -> bool {
        self.settings.techniques.has(technique)
    }

    /// Counts a use of a technique, for the tests that it is reached.
    pub fn used(&self, technique: Technique) {
        self.counters.uses(technique).add(1);
    }

    pub fn pool(&self) -> Pool {
        Pool::new(self.settings, self.tuning)
    }
}
