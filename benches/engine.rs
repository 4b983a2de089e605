//! Parsing, successors, trueness and the solver, and the two BDD packages on the same steps.

use criterion::Criterion;
use otf_synth::{Reader, workloads};

fn main() {
    let arbiter = |clients| {
        Reader::new()
            .parameter("n", clients)
            .read_str(include_str!("../specs/round_robin.tlsf"))
            .unwrap()
    };
    let rules: Vec<_> = (0..2000)
        .map(|rule| format!("G(r{rule} -> F(g{rule} & X !g{rule}))"))
        .collect();
    let text = rules.join("\n& ");
    let reader = Reader::new().inputs((0..2000).map(|rule| format!("r{rule}")));
    let small = arbiter(4);
    let large = arbiter(8);
    let steps = workloads::Steps::new(40);
    let solve = workloads::solver(&small);
    assert_eq!(steps.shared(), steps.owned());

    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    criterion.bench_function("parse/ltl", |bencher| {
        bencher.iter(|| reader.read_str(&text).unwrap())
    });
    criterion.bench_function("parse/tlsf", |bencher| bencher.iter(|| arbiter(64)));
    criterion.bench_function("successors", |bencher| {
        bencher.iter(|| workloads::successors(&small))
    });
    criterion.bench_function("trueness", |bencher| {
        bencher.iter(|| workloads::trueness(&large))
    });
    criterion.bench_function("solver", |bencher| bencher.iter(&solve));
    criterion.bench_function("bdd/shared", |bencher| bencher.iter(|| steps.shared()));
    criterion.bench_function("bdd/biodivine", |bencher| bencher.iter(|| steps.owned()));
    criterion.final_summary();
}
