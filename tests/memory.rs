//! Syntheses give their memory back. This is a test program of its own, since it measures the whole process.

mod common;

use otf_synth::{Options, Specification, Verdict, synthesise};

#[test]
fn a_loop_of_syntheses_does_not_grow() {
    let spec = Specification::from_ltl(&common::delay(12), &["a"], &["x"]).unwrap();
    let mut options = Options::default();
    options.controller = false;
    let resident_after = |runs: usize| {
        (0..runs).for_each(|_| {
            assert_eq!(
                synthesise(&spec, &options).unwrap().verdict,
                Verdict::Realizable
            )
        });
        memory_stats::memory_stats().unwrap().physical_mem
    };
    let (early, late) = (resident_after(5), resident_after(25));
    assert!(
        late < 2 * early,
        "{early} bytes after 5 runs, {late} after 30"
    );
}
