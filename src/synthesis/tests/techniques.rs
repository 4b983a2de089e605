//! Each technique of the explorer makes a difference, often, and never to a verdict.

use fastrand::Rng;

use crate::assemble::assemble;
use crate::budget::Budget;
use crate::engine::{Context, Decider, Decision};
use crate::portfolio::{WholeStrategy, strategy_by_variant};
use crate::preprocess::Variant;
use crate::samples::problem;
use crate::samples::{
    described, eager, exploring, fault, independent_outputs, realistic_specification, recogniser,
    two_devices,
};
use crate::spec::Side;
use crate::techniques::Techniques;
use crate::{
    Effort, Engine, Handle, Options, Outcome, Specification, Technique, Verdict, synthesise,
};

/// The explorer alone on one thread, without some more techniques.
fn explorer(without: &[Technique]) -> Options {
    Options {
        engine: Engine::Explore,
        effort: Effort::Fast,
        threads: 1,
        disabled: [without, &[Technique::Stronger, Technique::Observers]].concat(),
        ..eager()
    }
}

fn decided(spec: &Specification, without: &[Technique]) -> Outcome {
    synthesise(
        spec,
        &Options {
            controller: false,
            ..explorer(without)
        },
    )
    .unwrap()
}

#[test]
fn each_reduction_often_saves_vertices() {
    let techniques = [
        Technique::Simplify,
        Technique::Polarity,
        Technique::Merge,
        Technique::Dominance,
        Technique::Foresight,
    ];
    let mut rng = Rng::with_seed(1);
    let mut savings = techniques.map(|technique| (technique, 0));
    for _ in 0..200 {
        let spec = realistic_specification(&mut rng);
        let with = decided(&spec, &[]);
        for (technique, count) in &mut savings {
            let without = decided(&spec, &[*technique]);
            assert_eq!(
                with.verdict,
                without.verdict,
                "{technique:?} {}",
                described(&spec)
            );
            *count += usize::from(with.statistics.vertices < without.statistics.vertices);
        }
    }
    assert!(savings.iter().all(|&(_, count)| count >= 10), "{savings:?}");
}

#[test]
fn independent_requirements_are_often_solved_apart() {
    let mut rng = Rng::with_seed(4);

    let mut split = 0;
    for _ in 0..200 {
        let spec = independent_outputs(&mut rng);
        let apart = decided(&spec, &[Technique::Polarity]);
        let whole = decided(&spec, &[Technique::Polarity, Technique::Split]);
        assert_eq!(apart.verdict, whole.verdict, "{}", described(&spec));
        // Fixing signals would leave little to split.
        let options = explorer(&[Technique::Polarity]);
        let reduction = options
            .run(0, |context, budget| problem(&spec).reduce(context, budget))
            .unwrap();
        split += usize::from(reduction.unwrap().parts.len() > 1);
    }
    assert!(split >= 100, "{split}");
}

#[test]
fn transferred_wins_and_kept_solutions_are_frequent_and_give_right_circuits() {
    let mut rng = Rng::with_seed(2);
    let mut uses = [(Technique::Transfer, 0), (Technique::Incremental, 0)];
    for draw in [
        realistic_specification,
        realistic_specification,
        two_devices,
    ]
    .repeat(500)
    {
        let spec = draw(&mut rng);
        let handle = Handle::new();
        let options = Options {
            verify: true,
            handle: Some(handle.clone()),
            ..explorer(&[])
        };
        let verdict = synthesise(&spec, &options).map(|outcome| outcome.verdict);
        let plain = decided(&spec, &[Technique::Transfer, Technique::Incremental]);
        assert_eq!(verdict, Ok(plain.verdict), "{}", described(&spec));
        for (technique, count) in &mut uses {
            *count += usize::from(handle.counters().uses(*technique).get() > 0);
        }
    }
    assert!(uses.iter().all(|&(_, count)| count >= 25), "{uses:?}");
}

/// Whether the system wins a variant. If so, the circuit must be one for the specification.
fn wins(variant: &Variant, spec: &Specification, context: &Context, budget: &Budget) -> bool {
    let Some(strategy) = strategy_by_variant(variant, context, budget).unwrap() else {
        return false;
    };
    let decision = Decision {
        winner: Side::Output,
        decider: Decider::Variant,
        states: None,
    };
    let whole = WholeStrategy {
        decision,
        constants: Vec::new(),
        parts: vec![(problem(spec), strategy)],
        subproblems: Vec::new(),
        defined: Vec::new(),
        memory: Default::default(),
    };
    let controller = assemble(spec, &whole, Effort::Fast, 0, context, budget).unwrap();
    assert!(fault(&controller).is_none(), "{}", described(spec));
    true
}

/// Of the variants of so many specifications: those that the system wins, and those that it loses.
fn variants_won(
    techniques: Techniques,
    count: usize,
    draw: fn(&mut Rng) -> Specification,
) -> [usize; 2] {
    let mut rng = Rng::with_seed(3);
    let mut outcomes = Vec::new();
    exploring(|context, budget| {
        for _ in 0..count {
            let spec = draw(&mut rng);
            for variant in problem(&spec).variants(techniques, budget).unwrap() {
                outcomes.push(wins(&variant, &spec, context, budget));
            }
        }
    });
    let won = outcomes.iter().filter(|&&is_won| is_won).count();
    [won, outcomes.len() - won]
}

#[test]
fn a_controller_for_a_stronger_formula_is_one_for_the_real_one() {
    let stronger = Techniques::default().without(Technique::Observers);
    let [won, lost] = variants_won(stronger, 400, realistic_specification);
    assert!(won >= 80 && lost >= 80, "{won} {lost}");
}

#[test]
fn observers_and_their_reader_make_a_controller() {
    let observers = Techniques::default().without(Technique::Stronger);
    let [won, lost] = variants_won(observers, 150, recogniser);
    assert!(won >= 50 && lost >= 10, "{won} {lost}");
}

#[test]
fn each_kind_of_variant_decides_a_game_in_which_the_explorer_has_no_chance() {
    let rules: Vec<_> = (0..20).map(|at| format!("G(i{at} -> G j{at})")).collect();
    let pairs: Vec<_> = rules
        .chunks(2)
        .map(|pair| format!("({})", pair.join(" | ")))
        .collect();
    let recognition = format!("({}) <-> G F x", pairs.join(" & "));
    let needless_assumption = "G(a <-> X[30] b) -> G(a <-> X x)";
    for formula in [needless_assumption, &recognition] {
        let spec = crate::Reader::new()
            .outputs(["x"])
            .read_str(formula)
            .unwrap();
        let options = Options {
            disabled: Vec::new(),
            verify: true,
            ..explorer(&[])
        };
        let outcome = synthesise(&spec, &options).unwrap();
        assert_eq!(outcome.verdict, Verdict::Realizable);
        assert_eq!(outcome.statistics.decided_by, Some(Decider::Variant));
    }
}
