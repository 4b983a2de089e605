//! How a synthesis is run, watched and cancelled.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::budget::Budget;
use crate::engine::{
    Context, Counters, Engine, Exploration, Guidance, GuideInUse, LearnedGuide, Settings,
};
use crate::error::Error;
use crate::minimise::Effort;
use crate::portfolio::Statistics;
use crate::stack::{self, message_of};
use crate::techniques::{Technique, Techniques};
use crate::tuning::Tuning;

/// The options of [`synthesise`](crate::synthesise). Start from the default and set the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to build the controller or counter-strategy, besides giving the verdict. On by default.
    pub controller: bool,
    /// Whether that holds for a counter-strategy too.
    pub(crate) counter_strategy: bool,
    /// How hard to try for a circuit that is small and does not block.
    pub effort: Effort,
    /// Whether to check that the controller does not block the environment, and to look for another if it does.
    /// On by default. [`Outcome::blocking`](crate::Outcome::blocking) tells where that has failed.
    pub cooperation: bool,
    /// Whether to model-check the finished circuit against the specification.
    pub verify: bool,
    /// The cores to use; by default all. With one, a run repeats exactly unless a limit cuts in.
    pub threads: usize,
    /// The wall time after which the verdict is unknown.
    pub timeout: Option<Duration>,
    /// The resident memory of the process, in bytes, above which the verdict is unknown.
    pub memory: Option<u64>,
    /// The engines that may solve the game.
    pub engine: Engine,
    /// The order of exploration. Under [`Engine::Auto`], any but trueness runs no symbolic engine.
    pub exploration: Exploration,
    /// A guide that orders the exploration, whatever `exploration` says. No symbolic engine runs beside it either.
    pub guide: Option<Guidance>,
    /// The seed of all random choices.
    pub seed: u64,
    /// Techniques to do without.
    pub disabled: Vec<Technique>,
    /// A handle to watch and cancel the synthesis by.
    pub handle: Option<Handle>,
    /// Whether the machine is to be written state by state, so that few states matter more than few gates.
    /// On by default. Switch it off if only AIGER or Verilog is wanted: that is smaller, and quicker for wide specifications.
    pub listable: bool,
    /// Whether that is the only way in which it will be written, so that one with too many states is of no use.
    pub(crate) is_only_listed: bool,
    pub(crate) tuning: Tuning,
    /// Changes the finished circuit, to see that its check notices.
    #[cfg(test)]
    pub(crate) tamper: fn(crate::circuit::Controller) -> crate::circuit::Controller,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            controller: true,
            counter_strategy: true,
            effort: Effort::default(),
            cooperation: true,
            verify: false,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            timeout: None,
            memory: None,
            engine: Engine::default(),
            exploration: Exploration::default(),
            guide: None,
            seed: 0,
            disabled: Vec::new(),
            handle: None,
            listable: true,
            is_only_listed: false,
            tuning: Tuning::default(),
            #[cfg(test)]
            tamper: std::convert::identity,
        }
    }
}

/// Watches and cancels a synthesis from another thread. Clones refer to the same one.
#[derive(Clone, Debug, Default)]
pub struct Handle {
    cancelled: Arc<AtomicBool>,
    counters: Arc<Mutex<Arc<Counters>>>,
}

impl Handle {
    /// A handle to put into [`Options::handle`].
    pub fn new() -> Handle {
        Handle::default()
    }

    /// Ends each synthesis that has this handle, running or yet to start, with an unknown verdict.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The statistics so far of the synthesis that started last.
    pub fn progress(&self) -> Statistics {
        Statistics::of(&self.counters())
    }

    /// A budget without limits, which this handle cancels.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(
            None,
            None,
            self.cancelled.clone(),
            Tuning::default().polling,
        )
    }

    pub(crate) fn counters(&self) -> MutexGuard<'_, Arc<Counters>> {
        self.counters.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Options {
    /// Runs a task under these options, on a stack that holds so many levels of recursion.
    pub(crate) fn run<T: Send>(
        &self,
        levels: usize,
        task: impl FnOnce(&Context, &Budget) -> T + Send,
    ) -> Result<T, Error> {
        let handle = self.handle.clone().unwrap_or_default();
        let counters = Arc::new(Counters::default());
        *handle.counters() = counters.clone();
        let guide = self.guidance().map(GuideInUse::new);
        let context = Context {
            guide: guide.as_ref(),
            settings: self.settings(levels),
            tuning: &self.tuning,
            counters: &counters,
        };
        let budget = Budget::new(
            self.timeout,
            self.memory,
            handle.cancelled,
            self.tuning.polling,
        );

        let on_deep_stack = || stack::deep(levels, || task(&context, &budget));
        let result = catch_unwind(AssertUnwindSafe(on_deep_stack));
        if let Some(cause) = guide.and_then(|guide| guide.failure.into_inner()) {
            return Err(Error::Guide(cause));
        }
        match result {
            Ok(result) => Ok(result?),
            Err(panic) => Err(Error::Internal(message_of(&*panic).to_owned())),
        }
    }

    fn guidance(&self) -> Option<Guidance> {
        let is_learned = self.exploration == Exploration::Learned;
        let shipped = || is_learned.then(|| Guidance::new(LearnedGuide::default()));
        self.guide.clone().or_else(shipped)
    }

    fn settings(&self, levels: usize) -> Settings {
        let is_default_order = self.exploration == Exploration::Trueness && self.guide.is_none();
        let engine = match self.engine {
            Engine::Auto if !is_default_order => Engine::Explore,
            engine => engine,
        };
        let disabled = self.disabled.iter().copied();
        Settings {
            engine,
            // A guide takes the place of trueness in its order.
            exploration: match self.guide {
                Some(_) => Exploration::Trueness,
                None => self.exploration,
            },
            seed: self.seed,
            threads: self.threads.max(1),
            techniques: disabled.fold(Techniques::default(), Techniques::without),
            decomposes: true,
            wants_strategy: self.controller,
            levels,
        }
    }
}
