//! Random specifications, and the options that the tests of all modules solve them under.

mod circuits;
mod plain;
mod realistic;
mod texts;

pub use circuits::{PORTS, assert_equivalent, mutate, random_circuit};
pub use plain::random_specification;
pub use realistic::{
    blockable_contract, independent_outputs, late_starts, realistic_specification, recogniser,
    released_invariants, two_devices, wide_conjunction,
};
pub use texts::temporal_text;

use fastrand::Rng;

use crate::budget::Budget;
use crate::circuit::Controller;
use crate::engine::{Context, Settings};
use crate::preprocess::Problem;
use crate::tuning::Tuning;
use crate::verify::{Checker, Fault, Progress};
use crate::{Engine, Options, Specification};

/// Options under which small specifications reach the late techniques.
pub fn eager() -> Options {
    Options {
        tuning: Tuning::EAGER,
        listable: false,
        ..Options::default()
    }
}

/// The same with thresholds at random.
pub fn drawn(rng: &mut Rng) -> Options {
    Options {
        tuning: Tuning::drawn(rng),
        ..eager()
    }
}

/// Runs a task in the context of the explorer on one thread, under the eager options.
pub fn exploring<T: Send>(task: impl FnOnce(&Context, &Budget) -> T + Send) -> T {
    let options = Options {
        engine: Engine::Explore,
        threads: 1,
        ..eager()
    };
    let result = options.run(0, |context, budget| {
        task(&context.with(Settings::first_engine_alone), budget)
    });
    result.unwrap_or_else(|error| panic!("{error}"))
}

pub fn problem(spec: &Specification) -> Problem {
    exploring(|context, budget| Problem::new(spec, context, budget)).unwrap()
}

pub fn described(spec: &Specification) -> String {
    let formula = spec.formulas.display(spec.formula, &spec.signals.names);
    format!("{formula} {:?}", spec.semantics)
}

/// What the verifier finds wrong with a circuit.
pub fn fault(controller: &Controller) -> Option<Fault> {
    let checker = Checker {
        controller,
        tuning: &Tuning::EAGER,
        threads: 1,
        progress: &Progress::default(),
    };
    checker.verify(&Budget::default()).unwrap()
}
