//! The check for blocking against its definition, and the cooperative game against a plain encoding of it.

use fastrand::Rng;

use super::*;
use crate::budget::Budget;
use crate::circuit::{Builder, Controller};
use crate::ltl::{Formula, Formulas};
use crate::samples::{blockable_contract, random_circuit};
use crate::spec::{Assumptions, Preference, Side, Turn};
use crate::tuning::Tuning;
use crate::verify::{Blocked, Checker, Progress};
use crate::{Reader, Semantics};

fn options(rng: &mut Rng) -> Options {
    Options {
        engine: Engine::Symbolic,
        effort: Effort::Fast,
        threads: 1,
        verify: true,
        ..drawn(rng)
    }
}

fn blocked(controller: &Controller, tuning: &Tuning) -> Option<Blocked> {
    let mut spec = controller.spec.clone();
    let assumptions = Assumptions::that_can_be_blocked(&mut spec)?;
    let checker = Checker {
        controller,
        tuning,
        threads: 1,
        progress: &Progress::default(),
    };
    let found = checker.blocked(&assumptions, &mut spec.formulas, &Budget::default());
    found.unwrap()
}

/// Asks the model checker about single histories.
struct Histories<'a> {
    controller: &'a Controller,
    /// A circuit that reads all signals and drives none.
    observer: Controller,
    formulas: Formulas,
    assumed: Formula,
}

impl<'a> Histories<'a> {
    fn new(controller: &'a Controller) -> Option<Histories<'a>> {
        let mut spec = controller.spec.clone();
        let assumptions = Assumptions::that_can_be_blocked(&mut spec)?;
        let assumed = spec.formulas.and(assumptions.conjuncts());
        let mut observer = controller.clone();
        let signals = std::sync::Arc::make_mut(&mut observer.spec.signals);
        for output in spec.signals.of(Side::Output) {
            signals.sides[output] = Side::Input;
        }
        observer.aig = Builder::new(signals.of(Side::Input).count(), 0).aig;
        Some(Histories {
            controller,
            observer,
            formulas: spec.formulas,
            assumed,
        })
    }

    /// Whether the history of some inputs is viable and not alive. The last step ends with its first move.
    fn is_blocked(&mut self, inputs: &[Vec<bool>]) -> bool {
        let signals = &self.controller.spec.signals;
        let mut simulation = self.controller.simulate();
        let mut letters = Vec::new();
        for read in inputs {
            let driven = signals.of(Side::Output).zip(simulation.step(read).unwrap());
            let read = signals.of(Side::Input).zip(read.iter().copied());
            letters.push(Vec::from_iter(read.chain(driven)));
        }
        let is_known = |side| side == Side::Input && !self.controller.leads();
        let last = letters.last_mut().unwrap();
        last.retain(|&(signal, _)| is_known(signals.sides[signal]));

        let formulas = &mut self.formulas;
        let mut history = Formula::TRUE;
        for letter in letters.iter().rev() {
            let mut parts = vec![formulas.next(history)];
            parts.extend(
                letter
                    .iter()
                    .map(|&(it, value)| formulas.signal(it).negated_if(!value)),
            );
            history = formulas.and(parts);
        }
        let met = formulas.and([history, self.assumed]);
        let mut has_run = |controller| {
            let checker = Checker {
                controller,
                tuning: &Tuning::default(),
                threads: 1,
                progress: &Progress::default(),
            };
            let run = checker.find_run(formulas, met, &[], &Budget::default());
            run.unwrap().is_some()
        };
        !has_run(self.controller) && has_run(&self.observer)
    }
}

#[test]
fn a_circuit_blocks_exactly_if_it_has_a_history_that_is_viable_and_not_alive() {
    let mut rng = Rng::with_seed(1);
    let (mut blocking_ones, mut others) = (0, 0);
    for _ in 0..400 {
        let spec = blockable_contract(&mut rng);
        let turn = match spec.semantics {
            Semantics::Mealy => Turn::Third,
            Semantics::Moore => Turn::First,
        };
        let controller = Controller {
            aig: random_circuit(turn, &mut rng),
            spec,
            side: Side::Output,
            order: Vec::new(),
            with_helpers: None,
            import: None,
        };
        let Some(mut histories) = Histories::new(&controller) else {
            continue;
        };
        let text = &controller.spec.source.text;
        if let Some(blocked) = blocked(&controller, &options(&mut rng).tuning) {
            let letters = blocked.run.word.letters.iter();
            let inputs = Vec::from_iter(letters.map(|letter| letter[..3].to_vec()));
            assert!(histories.is_blocked(&inputs), "{text} {inputs:?}");
            blocking_ones += 1;
            continue;
        }
        others += 1;
        for _ in 0..6 {
            let steps = 0..rng.usize(1..5);
            let inputs = Vec::from_iter(steps.map(|_| vec![rng.bool(), rng.bool(), rng.bool()]));
            assert!(!histories.is_blocked(&inputs), "{text} {inputs:?}");
        }
    }
    assert!(
        blocking_ones > 60 && others > 60,
        "{blocking_ones} {others}"
    );
}

#[test]
fn a_controller_comes_with_a_warning_exactly_if_it_blocks() {
    let mut rng = Rng::with_seed(2);
    let (mut cured, mut hopeless) = (0, 0);
    for _ in 0..500 {
        let mut spec = blockable_contract(&mut rng);
        if rng.u8(..3) == 0 {
            spec.preferences = Vec::from_iter(Preference::WORDS.map(|(_, it)| it));
            rng.shuffle(&mut spec.preferences);
        }
        let text = described(&spec);
        let options = options(&mut rng);
        let careless = Options {
            cooperation: false,
            ..options.clone()
        };
        let before = synthesise(&spec, &careless).unwrap();
        assert_eq!(before.blocking, None);
        let after = synthesise(&spec, &options).unwrap_or_else(|error| panic!("{error}: {text}"));
        assert_eq!(after.verdict, before.verdict);
        let kinds = [&before, &after].map(|outcome| {
            let found = blocking(outcome.controller.as_ref().unwrap(), &options);
            found.unwrap().map(|found| found.kind)
        });
        if kinds.contains(&Some(BlockingKind::Unchecked)) {
            continue;
        }
        let [blocked, blocks] = kinds.map(|kind| kind.is_some());
        assert_eq!(blocks, after.blocking.is_some(), "{text}");
        assert!(blocked || !blocks, "{text}");
        cured += usize::from(blocked && !blocks);
        hopeless += usize::from(
            after
                .blocking
                .is_some_and(|it| it.kind == BlockingKind::NoneExists),
        );
    }
    assert!(cured > 20 && hopeless >= 15, "{cured} {hopeless}");
}

/// The bits of a letter. `h` is the input that the system proposes.
const SIGNALS: [&str; 4] = ["a", "x", "y", "h"];
const INPUT: usize = 1;
const PROPOSAL: usize = 8;
/// The letters without a proposal.
const LETTERS: std::ops::Range<usize> = 0..PROPOSAL;

fn cube(letter: usize, bits: usize) -> String {
    let literal = |bit: usize| format!("{}{}", ["!", ""][letter >> bit & 1], SIGNALS[bit]);
    Vec::from_iter((0..bits).map(literal)).join(" & ")
}

/// A formula for a set of letters, which may have proposals.
fn letters(is_member: impl Fn(usize) -> bool) -> String {
    let members = (0..2 * PROPOSAL).filter(|&letter| is_member(letter));
    members.fold("(false".to_owned(), |text, it| {
        text + " | " + &cube(it, SIGNALS.len())
    }) + ")"
}

/// A formula for a relation between a letter and the next.
fn steps(is_member: impl Fn(usize, usize) -> bool) -> String {
    let case = |now| {
        format!(
            "{} & X {}",
            cube(now, SIGNALS.len()),
            letters(|it| is_member(now, it))
        )
    };
    format!(
        "({})",
        Vec::from_iter((0..2 * PROPOSAL).map(case)).join(" | ")
    )
}

/// Assumptions as tables: a rule over two steps, and goals.
struct Tables {
    rule: Vec<Vec<bool>>,
    goals: Vec<Vec<bool>>,
}

impl Tables {
    fn drawn(rng: &mut Rng) -> Tables {
        let looseness = rng.u8(3..20);
        let mut row = |odds: u8| Vec::from_iter(LETTERS.map(|_| rng.u8(..odds) > 0));
        let goal = |row: Vec<bool>| Vec::from_iter(row.into_iter().map(|it| !it));
        Tables {
            rule: LETTERS.map(|_| row(looseness)).collect(),
            goals: (0..looseness % 3).map(|_| goal(row(3))).collect(),
        }
    }

    /// The letters after which the assumptions can be met.
    fn viable(&self) -> Vec<bool> {
        let mut leads_to = self.rule.clone();
        for via in LETTERS {
            for from in LETTERS {
                for to in LETTERS {
                    leads_to[from][to] |= leads_to[from][via] && leads_to[via][to];
                }
            }
        }
        let is_fair = |letter: usize| {
            let in_cycle = |other: usize| leads_to[letter][other] && leads_to[other][letter];
            let mut goals = self.goals.iter();
            in_cycle(letter)
                && goals.all(|goal| LETTERS.into_iter().any(|it| goal[it] && in_cycle(it)))
        };
        Vec::from_iter(LETTERS.map(|from| {
            LETTERS
                .into_iter()
                .any(|to| leads_to[from][to] && is_fair(to))
        }))
    }

    fn goals(&self) -> String {
        let goal = |goal: &Vec<bool>| format!(" & G F {}", letters(|it| goal[it % PROPOSAL]));
        format!("(true{})", String::from_iter(self.goals.iter().map(goal)))
    }

    fn formula(&self) -> String {
        let rule = steps(|now, next| self.rule[now % PROPOSAL][next % PROPOSAL]);
        format!("G {rule} & {}", self.goals())
    }

    /// That the system keeps the play viable for as long as the environment does, proposes viable inputs,
    /// and has the goals met if its proposals are followed.
    fn obliging(&self, semantics: Semantics) -> String {
        let viable = self.viable();
        if !viable.contains(&true) {
            return "true".to_owned();
        }
        let starts = |letter: usize| viable[letter % PROPOSAL];
        let follows =
            |now: usize, next: usize| self.rule[now % PROPOSAL][next % PROPOSAL] && starts(next);
        let as_proposed = |letter: usize, by: usize| letter & !INPUT | (by / PROPOSAL);
        let with_input_of = |letter: usize| LETTERS.filter(move |it| it & INPUT == letter & INPUT);
        let (started, kept, goals) = (letters(starts), steps(follows), self.goals());
        if semantics == Semantics::Moore {
            let first = letters(|it| starts(as_proposed(it, it)));
            let later = steps(|now, next| follows(now, as_proposed(next, next)));
            let lasting = format!("(!{kept} R {later}) & (G {kept} -> G F !(h <-> a) | {goals})");
            return format!("{first} & ({started} -> {lasting})");
        }
        let can_start = letters(|letter| with_input_of(letter).any(starts));
        let can_follow = |now: usize, next: usize| with_input_of(next).any(|it| follows(now, it));
        let can_keep = steps(can_follow);
        let proposes = letters(|now| can_follow(now, as_proposed(0, now)));
        format!(
            "({can_start} -> {started} & (!{can_keep} R {proposes}) & ({kept} W !{can_keep}) \
             & (G {can_keep} -> G F !(h <-> X a) | {goals}))"
        )
    }
}

#[test]
fn a_controller_that_never_blocks_is_found_whenever_one_exists() {
    const GUARANTEES: [&str; 10] = [
        "G F x",
        "G F (x & a)",
        "G F (y <-> a)",
        "G (a -> F y)",
        "F G (x | y)",
        "G (x -> X !x)",
        "G (a -> X y)",
        "G !(x & y)",
        "G (y -> a)",
        "(G F x -> G F !y)",
    ];
    let mut rng = Rng::with_seed(3);
    let mut counts = [0, 0];
    for _ in 0..200 {
        let tables = Tables::drawn(&mut rng);
        let guarantees = rng
            .choose_multiple(GUARANTEES, 1 + tables.goals.len())
            .join(" & ");
        let semantics = rng.choice([Semantics::Mealy, Semantics::Moore]).unwrap();
        let read = |text: &str| {
            let reader = Reader::new().inputs(["a"]).outputs(["x", "y", "h"]);
            reader.semantics(semantics).read_str(text).unwrap()
        };
        let text = format!("{} -> {guarantees}", tables.formula());
        let outcome = synthesise(&read(&text), &options(&mut rng));
        let outcome = outcome.unwrap_or_else(|error| panic!("{error}: {text} {semantics:?}"));
        if outcome.verdict == Verdict::Unrealizable {
            continue;
        }
        let encoded = read(&format!("({text}) & {}", tables.obliging(semantics)));
        let verdict_only = Options {
            controller: false,
            threads: 1,
            ..Options::default()
        };
        let exists = synthesise(&encoded, &verdict_only).unwrap().verdict == Verdict::Realizable;
        let blocked = blocked(&outcome.controller.unwrap(), &Tuning::default());
        assert_eq!(blocked.is_none(), exists, "{text} {semantics:?}");
        match outcome.blocking {
            Some(warning) => assert!(warning.kind == BlockingKind::NoneExists && !exists),
            None => assert!(blocked.is_none_or(|it| it.is_immediate), "{text}"),
        }
        counts[usize::from(exists)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 15), "{counts:?}");
}
