//! Every operation against truth tables over six variables.

use fastrand::Rng;

use super::*;
use crate::budget::{Budget, Limited, Stop};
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
    diagrams.disjunction(minterms).unwrap()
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
    let mut rng = Rng::with_seed(1);
    let mut store = Diagrams::new(&Budget::default());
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
            (
                store.cofactors(f, Variable::new(at)).map(|(_, high)| high),
                fixed(a, at, true),
            ),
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

fn managed_table(manager: &mut Manager, f: &Function) -> u64 {
    let row_holds = |row: usize| {
        let minterm = minterm(manager, row);
        u64::from(manager.meets(f, &minterm).unwrap()) << row
    };
    (0..64).map(row_holds).sum()
}

fn minterm(manager: &mut Manager, row: usize) -> Function {
    let literal = |at| {
        manager
            .literal(Bit::new(at))
            .unwrap()
            .negated_if(row >> at & 1 == 0)
    };
    let literals = (0..VARIABLES).map(literal).collect();
    manager.conjunction(literals).unwrap()
}

const EAGER: Upkeep = Upkeep {
    least_collected: 8,
    least_sifted: Some(8),
};

#[test]
fn handles_sets_and_substitutions_outlast_collections_and_sifting() {
    let mut rng = Rng::with_seed(2);
    let mut reordered = 0;
    for _ in 0..40 {
        let bits: Vec<_> = (0..VARIABLES).map(Bit::new).collect();
        let groups = [&bits[..2], &bits[2..3], &bits[3..4], &bits[4..]].map(<[Bit]>::to_vec);
        let mut manager = Manager::new(&groups, EAGER, &Budget::default());
        let mut known: Vec<_> = bits
            .iter()
            .map(|&var| manager.literal(var).unwrap())
            .collect();
        let at = rng.usize(..VARIABLES);
        let set = manager.set(vec![bits[at]]);
        let image = manager.iff(&known[1], &known[4]).unwrap();
        let substitution = manager
            .substitution(vec![(bits[at], image.clone())])
            .unwrap();
        for round in 0..40 {
            let [f, g, h] = [0; 3].map(|_| known[rng.usize(..known.len())].negated_if(rng.bool()));
            let [a, b, c, i] = [&f, &g, &h, &image].map(|f| managed_table(&mut manager, f));
            if round == 30 {
                manager.add_on_top(2).unwrap();
            }
            let results = [
                (manager.ite(&f, &g, &h), a & b | !a & c),
                (
                    manager.and_exists(&f, &g, set),
                    fixed(a & b, at, false) | fixed(a & b, at, true),
                ),
                (
                    manager.compose(&f, substitution),
                    i & fixed(a, at, true) | !i & fixed(a, at, false),
                ),
            ];
            for (result, expected) in &results {
                assert_eq!(
                    managed_table(&mut manager, result.as_ref().unwrap()),
                    *expected
                );
            }
            assert_eq!((f.is_true(), f.is_false()), (a == u64::MAX, a == 0));
            assert_eq!(
                manager.models(&f, VARIABLES).round(),
                f64::from(a.count_ones())
            );
            known.push(results[0].0.clone().unwrap());
        }
        assert_eq!(
            manager.level(bits[0]).index() + 1,
            manager.level(bits[1]).index()
        );
        reordered += usize::from(!bits.is_sorted_by_key(|&var| manager.level(var)));
    }
    assert!(reordered > 20, "{reordered}");
}

/// Two words of so many bits, the second after the first, agree in one of them.
fn same_bit(bit: usize, bits: usize, manager: &mut Manager) -> Limited<Function> {
    let left = manager.literal(Bit::new(bit))?;
    let right = manager.literal(Bit::new(bits + bit))?;
    manager.iff(&left, &right)
}

/// Two words of so many bits are equal. In the first order it has exponentially many nodes.
fn equal_words(bits: usize, budget: &Budget) -> Limited<usize> {
    let groups: Vec<_> = (0..2 * bits).map(|at| vec![Bit::new(at)]).collect();
    let mut manager = Manager::new(&groups, EAGER, budget);
    let mut equal = Function::always();
    for bit in 0..bits {
        let same = same_bit(bit, bits, &mut manager)?;
        equal = manager.and(&equal, &same)?;
    }
    Ok(manager.size(&equal))
}

#[test]
fn sifting_interleaves_words_that_are_compared() {
    assert!(equal_words(40, &Budget::default()).unwrap() < 20_000);
}

/// The even and the odd bits of two words are equal, in an order that stays. Conjoining the two takes
/// more steps than a manager allows an operation at first.
fn halves_of_equal_words(budget: &Budget) -> (Manager, [Function; 2]) {
    const BITS: usize = 19;
    let groups: Vec<_> = (0..2 * BITS).map(|at| vec![Bit::new(at)]).collect();
    let unsifted = Upkeep {
        least_sifted: None,
        ..EAGER
    };
    let mut manager = Manager::new(&groups, unsifted, budget);
    let mut halves = [Function::always(), Function::always()];
    for bit in 0..BITS {
        let same = same_bit(bit, BITS, &mut manager).unwrap();
        halves[bit % 2] = manager.and(&halves[bit % 2], &same).unwrap();
    }
    (manager, halves)
}

#[test]
fn a_long_operation_finishes_with_a_manager_and_without() {
    const AMPLE_FUEL: u64 = 100_000_000;
    let budget = Budget::default().with_fuel(AMPLE_FUEL);
    let (mut manager, [even, odd]) = halves_of_equal_words(&budget);
    let equal = manager.and(&even, &odd).unwrap();
    let managed_size = manager.size(&equal);

    let (manager, [even, odd]) = halves_of_equal_words(&budget);
    let mut diagrams = manager.into_diagrams();
    let equal = diagrams.and(even.bdd(), odd.bdd()).unwrap();
    assert_eq!(diagrams.size(&[equal]), managed_size);
}

#[test]
fn sifting_stops_when_its_budget_ends() {
    let mut store = Diagrams::new(&Budget::default());
    let f = from_table(&mut store, Rng::with_seed(3).u64(..));
    let budget = Budget::default();
    assert!(store.sift(&[f], &[1; VARIABLES], u64::MAX, &budget).is_ok());
    let whole = budget.spent();
    let budget = Budget::exact().with_fuel(whole / 2);
    assert_eq!(
        store.sift(&[f], &[1; VARIABLES], u64::MAX, &budget),
        Err(Stop::Abandoned)
    );
    assert!(budget.spent() < whole);
}

#[test]
fn clusters_have_the_conjunction_of_their_relations() {
    let mut rng = Rng::with_seed(4);
    let mut partly_joined = 0;
    for _ in 0..200 {
        // Each relation forbids a row of its own, so none can be missed.
        let mut rows: Vec<usize> = (0..64).collect();
        rng.shuffle(&mut rows);
        rows.truncate(rng.usize(1..12));
        let expected = !rows.iter().map(|row| 1 << row).sum::<u64>();
        let nodes = rng.usize(6..16);

        let mut store = Diagrams::new(&Budget::default());
        let relations = rows
            .iter()
            .map(|row| from_table(&mut store, !(1 << row)))
            .collect();
        let clusters = cluster(relations, nodes, &mut store).unwrap();
        assert_eq!(
            clusters
                .iter()
                .fold(u64::MAX, |all, &f| all & table(&store, f)),
            expected
        );
        partly_joined += usize::from((2..rows.len()).contains(&clusters.len()));

        let groups: Vec<_> = (0..VARIABLES).map(|at| vec![Bit::new(at)]).collect();
        let mut manager = Manager::new(&groups, EAGER, &Budget::default());
        let relations = rows
            .iter()
            .map(|&row| !minterm(&mut manager, row))
            .collect();
        let clusters = cluster(relations, nodes, &mut manager).unwrap();
        assert_eq!(
            clusters
                .iter()
                .fold(u64::MAX, |all, f| all & managed_table(&mut manager, f)),
            expected
        );
    }
    assert!(partly_joined > 50, "{partly_joined}");
}

#[test]
fn a_cover_lies_between_its_bounds_and_is_the_sum_of_its_cubes() {
    let mut rng = Rng::with_seed(5);
    let mut store = Diagrams::new(&Budget::default());
    for _ in 0..200 {
        let upper = rng.u64(..) | rng.u64(..);
        let lower = upper & rng.u64(..);
        let [f, g] = [lower, upper].map(|table| from_table(&mut store, table));
        let (cubes, sum) = store.cover(f, g, usize::MAX).unwrap().unwrap();
        let products = cubes.iter().map(|cube| store.cube(cube).unwrap()).collect();
        assert_eq!(store.disjunction(products), Ok(sum));
        assert_eq!(lower & !table(&store, sum), 0);
        assert_eq!(table(&store, sum) & !upper, 0);
        assert_eq!(store.cover(f, g, cubes.len() - 1), Ok(None));
    }
}
