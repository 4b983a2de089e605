use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::*;
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::game::Player;
use crate::index::Index;
use crate::ltl::random::{Generator, UNIFORM};
use crate::ltl::{Formula, Formulas, Lasso, simplify};
use crate::samples::realistic_specification;
use crate::techniques::{Technique, Techniques};
use crate::tuning::Tuning;

fn automaton(formulas: &Formulas, f: Formula, techniques: Techniques) -> Dpa {
    Dpa::of_formula(
        formulas.clone(),
        f,
        techniques,
        &Tuning::EAGER,
        &Budget::exact(),
    )
    .unwrap()
}

fn cube(automaton: &mut Dpa, letter: &[bool]) -> Bdd {
    let literals: Vec<_> = automaton
        .letter_variables()
        .into_iter()
        .map(|own| (own.variable, letter[own.signal.index()]))
        .collect();
    automaton.diagrams().cube(&literals).unwrap()
}

/// Runs a lasso until a state repeats at the same step, taking the transitions that `step` gives.
fn accepts(
    automaton: &mut Dpa,
    word: &Lasso,
    mut step: impl FnMut(&mut Dpa, StateId, Bdd) -> TransitionId,
) -> bool {
    let mut state = StateId::INITIAL;
    let mut at = 0;
    let mut seen = FxHashMap::default();
    let mut priorities = Vec::new();
    while *seen.entry((state, at)).or_insert(priorities.len()) == priorities.len() {
        let letter = cube(automaton, &word.letters[at]);
        let transition = step(automaton, state, letter);
        let (target, priority) = automaton.arrival(transition);
        priorities.push(priority);
        state = target;
        at = word.after(at);
    }
    priorities[seen[&(state, at)]..]
        .iter()
        .max()
        .unwrap()
        .favours()
        == Player::Odd
}

fn accepts_exactly(automaton: &mut Dpa, word: &Lasso) -> bool {
    accepts(automaton, word, |automaton, state, letter| {
        automaton.step(state, Bdd::TRUE, letter).unwrap()
    })
}

fn for_random_formulas(
    seed: u64,
    count: usize,
    mut test: impl FnMut(&Formulas, Formula, &mut Dpa, &mut Rng),
) {
    let mut rng = Rng::with_seed(seed);
    for round in 0..count {
        let mut formulas = Formulas::default();
        let generator = Generator {
            signals: 3,
            weights: UNIFORM,
        };
        // Conjunctions of invariants give monitors with several goals.
        let rules = (0..round % 4)
            .map(|_| generator.draw(&mut formulas, 5, &mut rng))
            .collect::<Vec<_>>();
        let mut conjuncts: Vec<_> = rules
            .into_iter()
            .map(|rule| formulas.finally(rule))
            .collect();
        for conjunct in &mut conjuncts {
            let trigger = generator.draw(&mut formulas, 1, &mut rng);
            let rule = if rng.bool() {
                formulas.or([trigger, *conjunct])
            } else {
                *conjunct
            };
            *conjunct = formulas.globally(rule);
        }
        conjuncts.push(generator.draw(&mut formulas, rng.usize(1..12 - 2 * (round % 4)), &mut rng));
        let f = formulas.and(conjuncts).negated_if(rng.bool());
        let input = if rng.bool() {
            simplify(&mut formulas, f, &Budget::default()).unwrap()
        } else {
            f
        };
        let techniques = if round % 5 == 0 {
            Techniques::default().without(Technique::Merge)
        } else {
            Techniques::default()
        };
        test(
            &formulas,
            f,
            &mut automaton(&formulas, input, techniques),
            &mut rng,
        );
    }
}

#[test]
fn the_automaton_accepts_exactly_the_models() {
    for_random_formulas(1, 2500, |formulas, f, automaton, rng| {
        for _ in 0..12 {
            let word = Lasso::random(3, rng);
            assert_eq!(
                accepts_exactly(automaton, &word),
                word.satisfies(formulas, f)
            );
            automaton.collect_garbage(Vec::new());
        }
    });
}

#[test]
fn taking_worse_transitions_never_wins_a_lost_word() {
    for_random_formulas(2, 1200, |formulas, f, automaton, rng| {
        for player in [Player::Odd, Player::Even].repeat(3) {
            let word = Lasso::random(3, rng);
            let accepted = accepts(automaton, &word, |automaton, state, letter| {
                let pretended = cube(automaton, &[rng.bool(), rng.bool(), rng.bool()]);
                let transition = automaton.step(state, Bdd::TRUE, pretended).unwrap();
                match automaton
                    .guard(transition, Dominance::AsGoodFor(player), letter)
                    .unwrap()
                {
                    Bdd::TRUE => transition,
                    _ => automaton.step(state, Bdd::TRUE, letter).unwrap(),
                }
            });
            assert!(accepted != (player == Player::Odd) || accepted == word.satisfies(formulas, f));
        }
    });
}

#[test]
fn master_formulas_are_derivatives() {
    for_random_formulas(3, 600, |formulas, f, automaton, rng| {
        let mut word = Lasso::random(3, rng);
        let first = vec![rng.bool(), rng.bool(), rng.bool()];
        let letter = cube(automaton, &first);
        let transition = automaton.step(StateId::INITIAL, Bdd::TRUE, letter).unwrap();
        let master = automaton.master_formula(automaton.arrival(transition).0);
        let rest_satisfies = word.satisfies(automaton.formulas(), master);
        word.letters.insert(0, first);
        word.loop_start += 1;
        assert_eq!(rest_satisfies, word.satisfies(formulas, f));
    });
}

/// The nodes of the initial state's monitors.
fn initial_size(automaton: &mut Dpa) -> usize {
    let mut roots: Vec<_> = automaton
        .monitors
        .iter()
        .flat_map(|monitor| monitor.roots())
        .collect();
    roots.extend(
        automaton
            .state(StateId::INITIAL)
            .monitor_states
            .iter()
            .map(|current| current.residual),
    );
    automaton.diagrams().size(&roots)
}

#[test]
fn sifting_often_shrinks_the_monitors_and_keeps_their_language() {
    let mut rng = Rng::with_seed(4);
    let mut shrunk = 0;
    for _ in 0..150 {
        let spec = realistic_specification(&mut rng);
        let build = |small_monitors| {
            let tuning = Tuning {
                small_monitors,
                ..Tuning::default()
            };
            let formulas = spec.formulas.clone();
            Dpa::of_formula(
                formulas,
                spec.formula,
                Techniques::default(),
                &tuning,
                &Budget::exact(),
            )
            .unwrap()
        };
        let [mut sifted, mut guessed] = [0, usize::MAX].map(build);
        shrunk += usize::from(initial_size(&mut sifted) < initial_size(&mut guessed));
        for _ in 0..12 {
            let word = Lasso::random(spec.signals.names.len(), &mut rng);
            assert_eq!(
                accepts_exactly(&mut sifted, &word),
                word.satisfies(&spec.formulas, spec.formula)
            );
        }
    }
    assert!(shrunk > 25, "{shrunk}");
}

#[test]
fn a_guard_asks_for_the_goals_that_its_transition_passes_over() {
    let spec =
        crate::Specification::from_ltl("G F a & G F b & G F c", &[], &["a", "b", "c"]).unwrap();
    let mut automaton = automaton(&spec.formulas, spec.formula, Techniques::default());
    let letters: Vec<_> = (0..8)
        .map(|bits| cube(&mut automaton, &[1, 2, 4].map(|bit| bits & bit != 0)))
        .collect();
    let stands_for = |automaton: &mut Dpa, letter, dominance| {
        let transition = automaton.step(StateId::INITIAL, Bdd::TRUE, letter).unwrap();
        let guard = automaton.guard(transition, dominance, Bdd::TRUE).unwrap();
        let members = letters
            .iter()
            .filter(|&&other| automaton.diagrams().meets(guard, other).unwrap());
        members.count()
    };
    let [only_a_and_b, all_three] = [letters[0b011], letters[0b111]];
    assert_eq!(
        stands_for(&mut automaton, only_a_and_b, Dominance::Exact),
        1
    );
    assert_eq!(
        stands_for(
            &mut automaton,
            only_a_and_b,
            Dominance::AsGoodFor(Player::Odd)
        ),
        2
    );
    assert_eq!(
        stands_for(&mut automaton, all_three, Dominance::AsGoodFor(Player::Odd)),
        1
    );
}
