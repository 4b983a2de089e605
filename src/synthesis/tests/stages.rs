//! The verdict comes before the strategy.

use crate::engine::Decider;
use crate::portfolio::{Statistics, solve};
use crate::samples::eager;
use crate::samples::problem;
use crate::spec::Side;
use crate::synthesis::synthesise::pipeline;
use crate::{Engine, Options, Specification, Technique};

#[test]
fn the_verdict_is_known_when_a_limit_stops_the_extraction() {
    let formula = "G(a <-> X[8] x) & G(b & x -> F y) & G !(a & y) & G F !x | F G a";
    let spec = Specification::from_ltl(formula, &["a", "b"], &["x", "y"]).unwrap();
    for (engine, decider) in [
        (Engine::Explore, Decider::Explore),
        (Engine::Symbolic, Decider::Symbolic),
    ] {
        let mut options = Options {
            engine,
            threads: 1,
            disabled: vec![Technique::Stronger, Technique::Polarity],
            ..eager()
        };
        // Otherwise the work of solving would depend on how much is allowed.
        options.tuning.least_fuel_for_sifting = u64::MAX;
        let solving = options.run(0, |context, budget| {
            solve(problem(&spec), context, budget).unwrap();
            budget.spent()
        });
        let solving = solving.unwrap();
        let stopped = options.run(0, |context, budget| {
            let outcome = pipeline(&spec, &options, context, &budget.with_fuel(solving));
            assert!(outcome.is_err(), "{engine:?}");
            let winner = context
                .counters
                .decision
                .get()
                .map(|decision| decision.winner);
            (winner, Statistics::of(context.counters).decided_by)
        });
        assert_eq!(stopped.unwrap(), (Some(Side::Output), Some(decider)));
    }
}
