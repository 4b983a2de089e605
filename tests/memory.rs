//! Syntheses give their memory back. This is a test program of its own, since it measures the whole process.

mod common;

use otf_synth::{Engine, Options, Specification, Verdict, synthesise};

#[test]
fn a_loop_of_syntheses_does_not_grow() {
    for (engine, length) in [(Engine::Symbolic, 150), (Engine::Explore, 12)] {
        let spec = Specification::from_ltl(&common::delay(length), &["a"], &["x"]).unwrap();
        let mut options = Options::default();
        options.controller = false;
        options.engine = engine;
        let resident_after = |runs: usize| {
            for _ in 0..runs {
                assert_eq!(
                    synthesise(&spec, &options).unwrap().verdict,
                    Verdict::Realizable
                );
            }
            memory_stats::memory_stats().unwrap().physical_mem
        };
        let early = resident_after(5);
        let late = resident_after(25);
        assert!(
            late < 2 * early,
            "{engine:?}: {early} bytes after 5 runs, {late} after 30"
        );
    }
}
