//! Every operation against truth tables over six variables.

use fastrand::Rng;

use super::*;
use crate::budget::Budget;
use crate::index::Index;

const VARIABLES: usize = 6;

fn from_table(diagrams: &mut Diagrams, table: u64) -> Bdd {
    let minterms = (0..64).filter(|row| table >> row & 1 == 1).map(|row| {
        let literals: Vec<_> = (0..VARIABLES)
            .map(|at| (Variable::new(at), row >> at & 1 == 1))
            .collect();
        diagrams.cube(&literals).unwrap()
    });
    let minterms = minterms.collect();
    diagrams.join(false, minterms).unwrap()
}

fn table(diagrams: &Diagrams, f: Bdd) -> u64 {
    (0..64)
        .map(|row| u64::from(diagrams.holds(f, |variable| row >> variable.index() & 1 == 1)) << row)
        .sum()
}

fn fixed(table: u64, at: usize, value: bool) -> u64 {
    (0..64)
        .map(|row| (table >> (row & !(1 << at) | usize::from(value) << at) & 1) << row)
        .sum()
}

#[test]
fn operations_match_truth_tables_across_collections() {
    let (mut rng, mut store) = (Rng::with_seed(1), Diagrams::new(&Budget::default()));
    for _ in 0..400 {
        let [a, b, c] = [
            rng.u64(..) & rng.u64(..),
            rng.u64(..) & rng.u64(..) & rng.u64(..),
            rng.u64(..),
        ];
        let [f, g, h] = [a, b, c].map(|table| from_table(&mut store, table));
        if rng.u8(..8) == 0 {
            store.collect_garbage(vec![f, g, h]);
        }
        let at = rng.usize(..VARIABLES);
        let set = store.set([Variable::new(at)]);
        let exists = |table| fixed(table, at, false) | fixed(table, at, true);
        let results = [
            (store.and(f, g), a & b),
            (store.or(f, g), a | b),
            (store.minus(f, g), a & !b),
            (store.iff(f, g), !(a ^ b)),
            (store.ite(f, g, h), a & b | !a & c),
            (store.exists(f, set), exists(a)),
            (store.forall(h, set), !exists(!c)),
            (store.and_exists(f, h, set), exists(a & c)),
            (store.minus_exists(f, h, set), exists(a & !c)),
            (store.fix(f, Variable::new(at), true), fixed(a, at, true)),
        ];
        for (result, expected) in results {
            assert_eq!(result, Ok(from_table(&mut store, expected)));
        }
        let restricted = store.restrict(f, g).unwrap();
        assert_eq!(table(&store, restricted) & b, a & b);
        assert_eq!(store.meets(f, g), Ok(a & b != 0));
        assert_eq!(store.implies(g, h), Ok(b & !c == 0));
        assert_eq!(
            store.probability(f, &mut Default::default()),
            f64::from(a.count_ones()) / 64.0
        );
    }
}
