//! A thread beside the work: it shows the live line, and ends the process at a limit or a signal
//! whatever the work is doing.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use console::Term;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::arguments::Search;
use super::exit::{Failure, Status};
use super::memory;
use crate::budget::resident_memory;
use crate::{Handle, Limit, Options, Statistics};

const TICK: Duration = Duration::from_millis(20);
/// The time that the work gets to notice a limit by itself and to say what it has.
const GRACE: Duration = Duration::from_millis(250);
const QUIET_START: Duration = Duration::from_secs(1);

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
    figures.push(format!("{} MiB", resident_memory() >> 20));
    figures.join(", ")
}

/// What the arms that have started have done so far.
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

impl Watch {
    pub fn start(
        search: &Search,
        last_words: impl FnOnce(Limit, &Handle) -> Status + Send + 'static,
    ) -> Watch {
        let (handle, limit) = (Handle::new(), search.memory.or_else(memory::default_limit));
        let defaults = Options::default();
        let options = Options {
            threads: search.threads.map_or(defaults.threads, usize::from),
            timeout: search.timeout,
            // The work gives up a little earlier, and in good order.
            memory: limit.map(|bytes| bytes / 16 * 15),
            engine: search.engine(),
            exploration: search.explore.unwrap_or_default(),
            seed: search.seed,
            disabled: search.disable.clone(),
            handle: Some(handle.clone()),
            ..defaults
        };
        let watch = Watch {
            options,
            started: Instant::now(),
            shared: Arc::default(),
        };
        watch.resume(last_words);
        let signal = Arc::new(AtomicUsize::new(0));
        for number in [SIGINT, SIGTERM] {
            // Without the handler the signal still ends the process, only without last words.
            let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
        }
        let (shared, started, timeout) = (watch.shared.clone(), watch.started, search.timeout);
        std::thread::spawn(move || {
            for tick in 0u64.. {
                std::thread::sleep(TICK);
                let (mut shared, signal, elapsed) = (
                    lock(&shared),
                    signal.load(Relaxed) as i32,
                    started.elapsed(),
                );
                let reached = [
                    (signal != 0, Limit::Cancelled),
                    (
                        timeout.is_some_and(|timeout| elapsed.saturating_sub(GRACE) > timeout),
                        Limit::Time,
                    ),
                    (
                        limit.is_some_and(|limit| resident_memory() > limit),
                        Limit::Memory,
                    ),
                ];
                if let Some((_, limit)) = reached.into_iter().find(|&(reached, _)| reached) {
                    shared.clear_line();
                    let status = shared
                        .last_words
                        .take()
                        .map(|last_words| last_words(limit, &handle));
                    if signal != 0 {
                        shared
                            .farewell
                            .take()
                            .into_iter()
                            .for_each(|farewell| farewell());
                        let _ = signal_hook::low_level::emulate_default_handler(signal);
                    }
                    status.inspect(|&status| std::process::exit(status as i32));
                } else if tick % 5 == 0
                    && elapsed > QUIET_START
                    && shared.last_words.is_some()
                    && Term::stderr().is_term()
                {
                    shared.show_line(&live_line(&handle, elapsed));
                }
            }
        });
        watch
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

impl Drop for Watch {
    fn drop(&mut self) {
        self.finish();
    }
}
