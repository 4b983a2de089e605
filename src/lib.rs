//! x
#![allow(dead_code, unused_imports)]
mod automaton;
mod bdd;
mod game;
mod preprocess;
mod techniques;
mod budget;
mod index;
mod ltl;
mod spec;
mod stack;
pub use spec::{InputError, Language, Reader, Semantics, Specification};
mod explore;
/// x
pub fn tmp() {
    let a: Vec<String> = std::env::args().collect();
    let mut r = Reader::new();
    if a[1].ends_with("ltl") { r = r.partition_file(a[1].replace(".ltl", ".part")); }
    let spec = r.read_file(&a[1]).map_err(|e| e.to_string()).unwrap();
    let counters = explore::Counters::default();
    let context = explore::Context { exploration: Default::default(), seed: 0, threads: 1, techniques: Default::default(), strategy: false, counters: &counters };
    let budget = budget::Budget::new(Some(std::time::Duration::from_secs_f64(a[2].parse().unwrap())), None, Default::default());
    let v = stack::deep(spec.levels(), || explore::solve(preprocess::Problem::new(&spec), &context, &budget)).unwrap();
    println!("{}", match v.map(|v| v.winner) { Ok(spec::Side::Input) => "UNREALIZABLE", Ok(_) => "REALIZABLE", _ => "UNKNOWN" });
    let s = counters.statistics();
    println!("st {} v {} runs {} it {} pre {:.2} aut {:.2} exp {:.2} sol {:.2} {}MB", s.states_expanded, s.vertices, s.solver_runs, s.si_iterations, s.seconds.preprocess, s.seconds.automaton, s.seconds.explore, s.seconds.solve, s.peak_memory_bytes >> 20);
}
