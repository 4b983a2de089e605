//! Random Spectra files against the textbook fixpoints of GR(1), on values and without any formula.

use fastrand::Rng;

use crate::samples::drawn;
use crate::{Controller, Effort, Engine, Format, Options, Reader, Specification, Verdict};
use crate::{synthesise, verify};

/// The input, the output and the helper. Each has three values, and so a spare code.
const NAMES: [&str; 3] = ["a", "x", "h"];
const VALUES: usize = 3;
const INPUT: usize = 0;
const OUTPUT: usize = 1;
const HELPER: usize = 2;

type State = [usize; 3];

/// A variable, now or in the next step.
#[derive(Clone, Copy)]
struct Reading {
    variable: usize,
    is_next: bool,
}

/// `left = right + offset`, modulo the number of values, or its negation.
#[derive(Clone)]
struct Comparison {
    left: Reading,
    right: Option<Reading>,
    offset: usize,
    is_equal: bool,
}

/// A disjunction.
#[derive(Clone)]
struct Rule(Vec<Comparison>);

#[derive(Clone, Default)]
struct Duties {
    first: Vec<Rule>,
    steps: Vec<Rule>,
    goals: Vec<Rule>,
}

#[derive(Clone)]
struct Game {
    assumed: Duties,
    guaranteed: Duties,
}

fn now(variable: usize) -> Reading {
    Reading {
        variable,
        is_next: false,
    }
}

fn next(variable: usize) -> Reading {
    Reading {
        variable,
        is_next: true,
    }
}

impl Reading {
    fn text(self) -> String {
        let name = NAMES[self.variable];
        if self.is_next {
            format!("next({name})")
        } else {
            name.to_owned()
        }
    }

    fn value(self, steps: [State; 2]) -> usize {
        steps[usize::from(self.is_next)][self.variable]
    }
}

impl Rule {
    fn drawn(readings: &[Reading], rng: &mut Rng) -> Rule {
        let length = rng.usize(1..4);
        let comparison = |_| Comparison {
            left: *rng.choice(readings).unwrap(),
            right: rng.choice(readings).copied().filter(|_| rng.bool()),
            offset: rng.usize(..VALUES),
            is_equal: rng.bool(),
        };
        Rule((0..length).map(comparison).collect())
    }

    fn equation(left: Reading, right: Option<Reading>, offset: usize) -> Rule {
        Rule(vec![Comparison {
            left,
            right,
            offset,
            is_equal: true,
        }])
    }

    fn text(&self) -> String {
        let text = |comparison: &Comparison| {
            let right = comparison.right.map_or("0".to_owned(), Reading::text);
            let operator = if comparison.is_equal { "=" } else { "!=" };
            let (left, offset) = (comparison.left.text(), comparison.offset);
            format!("{left} {operator} ({right} + {offset}) mod {VALUES}")
        };
        Vec::from_iter(self.0.iter().map(text)).join(" | ")
    }

    fn holds(&self, steps: [State; 2]) -> bool {
        self.0.iter().any(|comparison| {
            let right = comparison.right.map_or(0, |right| right.value(steps));
            let is_equal = comparison.left.value(steps) == (right + comparison.offset) % VALUES;
            is_equal == comparison.is_equal
        })
    }
}

fn all_hold(rules: &[Rule], steps: [State; 2]) -> bool {
    rules.iter().all(|rule| rule.holds(steps))
}

/// The states with one value of the input.
fn answers(input: usize) -> impl Iterator<Item = State> {
    (0..VALUES * VALUES).map(move |code| [input, code / VALUES, code % VALUES])
}

fn states_where(is_member: impl Fn(State) -> bool) -> Vec<State> {
    (0..VALUES)
        .flat_map(answers)
        .filter(|&state| is_member(state))
        .collect()
}

fn fixpoint(mut states: Vec<State>, step: impl Fn(&[State]) -> Vec<State>) -> Vec<State> {
    loop {
        let later = step(&states);
        if later == states {
            return states;
        }
        states = later;
    }
}

impl Game {
    fn drawn(rng: &mut Rng) -> Game {
        let present = [INPUT, OUTPUT, HELPER].map(now);
        let up_to_input = [&present[..], &[next(INPUT); 2]].concat();
        let all = [present, [INPUT, OUTPUT, HELPER].map(next)].concat();
        let mut some = |readings: &[Reading], most| {
            Vec::from_iter((0..rng.usize(..=most)).map(|_| Rule::drawn(readings, rng)))
        };
        let assumed = Duties {
            first: some(&[now(INPUT)], 1),
            steps: some(&up_to_input, 1),
            goals: some(&present, 2),
        };
        let mut guaranteed = Duties {
            first: some(&present, 1),
            steps: some(&all, 3),
            goals: some(&present, 2),
        };
        if rng.bool() {
            let source = rng.choice(all);
            guaranteed.first.push(Rule::equation(now(HELPER), None, 1));
            guaranteed
                .steps
                .push(Rule::equation(next(HELPER), source, 1));
        }
        Game {
            assumed,
            guaranteed,
        }
    }

    fn specification(&self) -> (Specification, String) {
        let mut text = "module M env Int(0..2) a; sys Int(0..2) x; aux Int(0..2) h;".to_owned();
        for (word, duties) in [("asm", &self.assumed), ("gar", &self.guaranteed)] {
            for (kind, rules) in [
                ("ini", &duties.first),
                ("G", &duties.steps),
                ("GF", &duties.goals),
            ] {
                text.extend(
                    rules
                        .iter()
                        .map(|rule| format!("\n{word} {kind} {};", rule.text())),
                );
            }
        }
        (Reader::new().read_str(&text).unwrap(), text)
    }

    /// Whether the system can force the next state to be one of some.
    fn forces(&self, state: State, target: &[State]) -> bool {
        (0..VALUES).all(|input| {
            let wins =
                |next| all_hold(&self.guaranteed.steps, [state, next]) && target.contains(&next);
            !all_hold(&self.assumed.steps, [state, [input, 0, 0]]) || answers(input).any(wins)
        })
    }

    /// The states from which it can force a goal and go on in a region, or keep a fair goal from the environment.
    fn towards(&self, goal: &[Rule], region: &[State]) -> Vec<State> {
        let everything = states_where(|_| true);
        fixpoint(Vec::new(), |nearer| {
            let gets_on = |state| {
                (all_hold(goal, [state; 2]) && self.forces(state, region))
                    || self.forces(state, nearer)
            };
            let starving = |assumed: &Rule| {
                fixpoint(everything.clone(), |staying| {
                    let stays = |state| !assumed.holds([state; 2]) && self.forces(state, staying);
                    states_where(|state| gets_on(state) || stays(state))
                })
            };
            let starved = Vec::from_iter(self.assumed.goals.iter().flat_map(starving));
            states_where(|state| gets_on(state) || starved.contains(&state))
        })
    }

    fn is_realizable(&self) -> bool {
        let goals = Vec::from_iter(self.guaranteed.goals.chunks(1).chain([&[][..]]));
        let region = fixpoint(states_where(|_| true), |region| {
            let each = Vec::from_iter(goals.iter().map(|goal| self.towards(goal, region)));
            states_where(|state| each.iter().all(|states| states.contains(&state)))
        });
        (0..VALUES).all(|input| {
            let wins =
                |state| all_hold(&self.guaranteed.first, [state; 2]) && region.contains(&state);
            !all_hold(&self.assumed.first, [[input, 0, 0]; 2]) || answers(input).any(wins)
        })
    }
}

fn options(rng: &mut Rng) -> Options {
    Options {
        engine: rng
            .choice([Engine::Explore, Engine::Symbolic, Engine::Symbolic])
            .unwrap(),
        effort: Effort::Fast,
        threads: 1,
        listable: false,
        verify: true,
        ..drawn(rng)
    }
}

#[test]
fn strict_games_agree_with_the_fixpoints_and_their_circuits_pass_from_a_file() {
    let mut rng = Rng::with_seed(1);
    let mut realizable = 0;
    let mut reading_helper = 0;
    for _ in 0..300 {
        let game = Game::drawn(&mut rng);
        let (spec, text) = game.specification();
        let options = options(&mut rng);
        let outcome = synthesise(&spec, &options).unwrap_or_else(|error| panic!("{error}: {text}"));
        let is_realizable = outcome.verdict == Verdict::Realizable;
        assert_eq!(is_realizable, game.is_realizable(), "{text}");
        realizable += usize::from(is_realizable);

        let circuit = outcome.controller.unwrap();
        reading_helper += usize::from(circuit.reads().any(|name| name == "h[0]"));
        let file = circuit.export(Format::Aag).unwrap();
        let read = Controller::from_aiger(&spec, "c.aag", &file).unwrap();
        assert!(read.reads().eq(circuit.reads()) && read.drives().eq(circuit.drives()));
        assert_eq!(verify(&read, &options), Ok(None), "{text}");

        let mut run = circuit.simulate();
        for _ in 0..12 {
            let any_bits = Vec::from_iter(circuit.reads().map(|_| rng.bool()));
            assert_ne!(run.step(&any_bits).unwrap(), [true, true], "{text}");
        }
    }
    assert!((100..250).contains(&realizable), "{realizable}");
    assert!(
        (1..(300 - realizable) / 2).contains(&reading_helper),
        "{reading_helper}"
    );
}

#[test]
fn a_counter_strategy_keeps_its_rule_until_one_without_next_has_been_judged() {
    let text = "module M env Int(0..2) a; sys Int(0..2) x; aux Int(0..2) h;
        asm G next(a) = 1 | x != 0;
        gar G h = 2;
        gar G next(h) = next(a) | a = (next(a) + 2) mod 3;";
    let spec = Reader::new().read_str(text).unwrap();
    let options = Options {
        engine: Engine::Symbolic,
        effort: Effort::Fast,
        verify: true,
        ..Options::default()
    };
    let verdict = synthesise(&spec, &options).map(|outcome| outcome.verdict);
    assert_eq!(verdict, Ok(Verdict::Unrealizable));
}

#[test]
fn a_controller_from_a_file_passes_exactly_if_some_values_of_the_helpers_let_it_win() {
    let copying = b"aag 2 2 0 2 0\n2\n4\n2\n4\ni0 a[0]\ni1 a[1]\no0 x[0]\no1 x[1]\n";
    let mut rng = Rng::with_seed(2);
    let mut passed = 0;
    for _ in 0..300 {
        let mut game = Game::drawn(&mut rng);
        let (spec, text) = game.specification();
        let circuit = Controller::from_aiger(&spec, "c.aag", copying).unwrap();
        let passes = verify(&circuit, &options(&mut rng)).unwrap().is_none();

        game.guaranteed
            .first
            .push(Rule::equation(now(OUTPUT), Some(now(INPUT)), 0));
        game.guaranteed
            .steps
            .push(Rule::equation(next(OUTPUT), Some(next(INPUT)), 0));
        assert_eq!(passes, game.is_realizable(), "{text}");
        passed += usize::from(passes);
    }
    assert!((60..240).contains(&passed), "{passed}");
}
