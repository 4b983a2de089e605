//! A thread beside the work: it shows the live line, and ends the process at a limit or a signal
//! whatever the work is doing.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use console::Term;

use super::arguments::Search;
use super::exit::{Failure, Status};
use super::{interrupt, memory};
use crate::budget::resident_memory;
use crate::{Error, Guidance, Handle, LearnedGuide, Limit, Options, Statistics};

const TICK: Duration = Duration::from_millis(20);
const TICKS_PER_LINE: u64 = 5;
/// The watching thread recurses nowhere.
const STACK: usize = 256 << 10;
const QUIET_START: Duration = Duration::from_secs(1);

/// The work gives up one part in so many below the memory limit, and so in good order.
const MEMORY_MARGIN: u64 = 16;

/// Says what there is to say when the work is cut off. It may choose the exit status.
type LastWords = Box<dyn FnOnce(Limit, &Handle) -> Status + Send>;

#[derive(Default)]
struct Shared {
    /// None while the main thread is giving its answer.
    last_words: Option<LastWords>,
    /// What is left to do at a signal once the limits no longer count.
    farewell: Option<Box<dyn FnOnce() + Send>>,
    line_shown: bool,
}

pub struct Watch {
    options: Options,
    handle: Handle,
    started: Instant,
    shared: Arc<Mutex<Shared>>,
}

fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn live_line(handle: &Handle, elapsed: Duration) -> String {
    let counters = handle.counters().clone();
    let mut figures = match counters.check.cases() {
        0 => solving_figures(&handle.progress()),
        cases => vec![
            format!(
                "verifying: {} of {cases} cases done",
                counters.check.checked()
            ),
            format!("{} refinements", counters.check.refinements()),
        ],
    };
    figures.push(format!("{:.1} s", elapsed.as_secs_f64()));
    figures.push(format!("{} MiB", resident_memory() / memory::MEBIBYTE));
    figures.join(", ")
}

/// What the engines that have started have done so far.
fn solving_figures(statistics: &Statistics) -> Vec<String> {
    let mut figures = Vec::new();
    if statistics.states_discovered > 0 || statistics.symbolic_steps == 0 {
        figures.push(format!("{} states", statistics.states_expanded));
        figures.push(format!("{} on the frontier", statistics.frontier));
        figures.push(format!("{} solver runs", statistics.solver_runs));
    }
    if statistics.symbolic_steps > 0 {
        figures.push(format!(
            "{} symbolic steps in {:.1} s",
            statistics.symbolic_steps, statistics.seconds.symbolic
        ));
    }
    figures
}

impl Shared {
    fn clear_line(&mut self) {
        if std::mem::take(&mut self.line_shown) {
            let _ = Term::stderr().clear_line();
        }
    }

    fn show_line(&mut self, line: &str) {
        let terminal = Term::stderr();
        let line =
            console::truncate_str(line, usize::from(terminal.size().1.saturating_sub(1)), "");
        self.line_shown = terminal
            .clear_line()
            .and_then(|()| terminal.write_str(&console::style(line).for_stderr().dim().to_string()))
            .is_ok();
    }
}

/// Ends the process at a signal, or at a limit that still counts.
fn look(shared: &mut Shared, handle: &Handle, memory: Option<u64>) {
    let is_full = || memory.is_some_and(|limit| resident_memory() > limit);
    let Some(limit) = interrupt::reached().or_else(|| is_full().then_some(Limit::Memory)) else {
        return;
    };
    shared.clear_line();
    let status = shared
        .last_words
        .take()
        .map(|last_words| last_words(limit, handle));
    if limit == Limit::Cancelled
        && let Some(farewell) = shared.farewell.take()
    {
        farewell();
    }
    if limit == Limit::Cancelled || status.is_some() {
        interrupt::die_if_signalled();
    }
    if let Some(status) = status {
        std::process::exit(status as i32);
    }
}

impl Watch {
    /// Runs some work under the limits. If one cuts it off, or makes it fail, the last words are said.
    pub fn over(
        search: &Search,
        last_words: impl FnOnce(Limit, &Handle) -> Status + Send + 'static,
        work: impl FnOnce(&Watch) -> Result<Status, Failure>,
    ) -> Result<Status, Failure> {
        let memory = search.memory.or_else(memory::default_limit);
        let watch = Watch::new(search, memory)?;
        watch.resume(last_words);
        interrupt::arm(search.timeout);
        let result = watch.start(memory).and_then(|()| work(&watch));
        let last_words = lock(&watch.shared).last_words.take();
        watch.finish();
        match (result, last_words) {
            (
                Err(Failure {
                    limit: Some(limit), ..
                }),
                Some(last_words),
            ) => Ok(watch.undisturbed(|| last_words(limit, &watch.handle))),
            (result, _) => result,
        }
    }

    fn new(search: &Search, memory: Option<u64>) -> Result<Watch, Failure> {
        let guide = search
            .guide
            .as_ref()
            .map(LearnedGuide::read_file)
            .transpose()?;
        let handle = Handle::new();
        let defaults = Options::default();
        let options = Options {
            threads: search.threads.map_or(defaults.threads, usize::from),
            timeout: search.timeout,
            memory: memory.map(|bytes| bytes - bytes / MEMORY_MARGIN),
            engine: search.engine(),
            exploration: search.explore.unwrap_or_default(),
            guide: guide.map(Guidance::new),
            seed: search.seed,
            disabled: search.disable.clone(),
            handle: Some(handle.clone()),
            ..defaults
        };
        Ok(Watch {
            options,
            handle,
            started: Instant::now(),
            shared: Arc::default(),
        })
    }

    fn start(&self, memory: Option<u64>) -> Result<(), Failure> {
        let shared = self.shared.clone();
        let handle = self.handle.clone();
        let started = self.started;
        let watching = move || {
            for tick in 0u64.. {
                std::thread::sleep(TICK);
                let mut shared = lock(&shared);
                look(&mut shared, &handle, memory);
                let is_due = tick % TICKS_PER_LINE == 0 && started.elapsed() > QUIET_START;
                if is_due && shared.last_words.is_some() && Term::stderr().is_term() {
                    shared.show_line(&live_line(&handle, started.elapsed()));
                }
            }
        };
        match std::thread::Builder::new()
            .stack_size(STACK)
            .spawn(watching)
        {
            Ok(_) => Ok(()),
            Err(_) => Err(Error::Limit(Limit::Memory).into()),
        }
    }

    pub fn handle(&self) -> &Handle {
        &self.handle
    }

    /// The options for work that starts now.
    pub fn options(&self) -> Options {
        Options {
            timeout: self
                .options
                .timeout
                .map(|timeout| timeout.saturating_sub(self.started.elapsed())),
            ..self.options.clone()
        }
    }

    /// From now on the limits do not cut in, so that an answer is given whole and only once.
    pub fn finish(&self) {
        let mut shared = lock(&self.shared);
        shared.last_words = None;
        shared.clear_line();
    }

    pub fn resume(&self, last_words: impl FnOnce(Limit, &Handle) -> Status + Send + 'static) {
        lock(&self.shared).last_words = Some(Box::new(last_words));
    }

    /// Finishes, and leaves something to be done if a signal ends the process.
    pub fn await_signal(&self, farewell: impl FnOnce() -> Result<(), Failure> + Send + 'static) {
        self.finish();
        lock(&self.shared).farewell = Some(Box::new(|| {
            farewell().unwrap_or_else(|failure| _ = failure.report())
        }));
    }

    /// Runs a step that must not be cut off by a signal, such as replacing a file.
    pub fn undisturbed<T>(&self, step: impl FnOnce() -> T) -> T {
        let _held = lock(&self.shared);
        step()
    }
}
