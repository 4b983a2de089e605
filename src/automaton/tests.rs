use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::*;
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::game::Player;
use crate::index::Index;
use crate::ltl::random::{Generator, UNIFORM};
use crate::ltl::{Formula, Formulas, Lasso, simplify};
use crate::techniques::{Technique, Techniques};

fn automaton(formulas: &Formulas, f: Formula, techniques: Techniques) -> Automaton {
    Automaton::new(
        formulas.clone(),
        f,
        |_| Role::Follower,
        techniques,
        &Budget::default(),
    )
    .unwrap()
}

fn cube(automaton: &mut Automaton, letter: &[bool]) -> Bdd {
    let literals: Vec<_> = automaton
        .letter_variables()
        .map(|(variable, signal, _)| (variable, letter[signal.index()]))
        .collect();
    automaton.diagrams().cube(&literals).unwrap()
}

/// Runs a lasso until a state repeats at the same step, taking the transitions that `step` gives.
fn accepts(
    automaton: &mut Automaton,
    word: &Lasso,
    mut step: impl FnMut(&mut Automaton, StateId, Bdd) -> TransitionId,
) -> bool {
    let (mut state, mut at, mut seen, mut priorities) =
        (Automaton::INITIAL, 0, FxHashMap::default(), Vec::new());
    while *seen.entry((state, at)).or_insert(priorities.len()) == priorities.len() {
        let letter = cube(automaton, &word.letters[at]);
        let transition = step(automaton, state, letter);
        let (target, priority) = automaton.outcome(transition);
        priorities.push(priority);
        (state, at) = (target, word.after(at));
    }
    priorities[seen[&(state, at)]..]
        .iter()
        .max()
        .unwrap()
        .favours()
        == Player::Odd
}

fn for_random_formulas(
    seed: u64,
    count: usize,
    mut test: impl FnMut(&Formulas, Formula, &mut Automaton, &mut Rng),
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
            let accepted = accepts(automaton, &word, |automaton, state, letter| {
                automaton.step(state, Bdd::TRUE, letter).unwrap()
            });
            assert_eq!(accepted, word.satisfies(formulas, f));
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
                    .guard(transition, Relation::AsGoodFor(player), letter)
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
        let transition = automaton
            .step(Automaton::INITIAL, Bdd::TRUE, letter)
            .unwrap();
        let master = automaton.master_formula(automaton.outcome(transition).0, true);
        let rest_satisfies = word.satisfies(automaton.formulas(), master);
        word.letters.insert(0, first);
        word.loop_start += 1;
        assert_eq!(rest_satisfies, word.satisfies(formulas, f));
    });
}
