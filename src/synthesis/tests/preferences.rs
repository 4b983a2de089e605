//! Preferences against the optimum of small safety games, found state by state.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::*;
use crate::samples::{blockable_contract, realistic_specification};
use crate::{Reader, Semantics};

/// The bits of a letter. `a` requests `x`.
const SIGNALS: [&str; 4] = ["a", "b", "x", "y"];
const REQUEST: usize = 1;
const RESPONSE: usize = 4;
const OUTPUT_BITS: [usize; 2] = [4, 8];
const INPUTS: [usize; 4] = [0, 1, 2, 3];
const OUTPUTS: [usize; 4] = [0, 4, 8, 12];

/// The last letter, and the age of the oldest open request.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct State {
    last: Option<usize>,
    age: u32,
}

/// A signal of the present step or of the one before, and its value.
#[derive(Clone, Copy)]
struct Literal {
    bit: usize,
    is_past: bool,
    value: bool,
}

#[derive(Clone)]
struct Disjunction(Vec<Literal>);

impl Disjunction {
    /// It speaks of a present output.
    fn drawn(rng: &mut Rng) -> Disjunction {
        let others = rng.usize(1..3);
        let mut literal = |bits: std::ops::Range<usize>, may_be_past: bool| Literal {
            bit: rng.usize(bits),
            is_past: may_be_past && rng.u8(..3) > 0,
            value: rng.bool(),
        };
        let mut literals = vec![literal(2..4, false)];
        literals.extend((0..others).map(|_| literal(0..4, true)));
        Disjunction(literals)
    }

    fn holds(&self, state: State, letter: usize) -> bool {
        self.0.iter().any(|literal| {
            let letter = if literal.is_past {
                state.last
            } else {
                Some(letter)
            };
            letter.is_some_and(|it| it >> literal.bit & 1 == 1) == literal.value
        })
    }

    fn text(&self) -> String {
        let literal = |it: &Literal| {
            let sign = if it.value { "" } else { "!" };
            let time = if it.is_past { "Y " } else { "" };
            format!("{sign}{time}{}", SIGNALS[it.bit])
        };
        Vec::from_iter(self.0.iter().map(literal)).join(" | ")
    }
}

#[derive(Clone)]
enum Wish {
    Prompt,
    Low,
    Steady,
    Holds(Disjunction),
}

/// What the system knows when it moves: under Moore semantics, not the inputs.
type Position = (State, Option<usize>);
type Moves = FxHashMap<Position, Vec<usize>>;
type Delays = FxHashMap<Position, u32>;

struct Game {
    rules: Vec<Disjunction>,
    deadline: u32,
    wishes: Vec<Wish>,
    semantics: Semantics,
}

impl Game {
    fn drawn(rng: &mut Rng) -> Game {
        let mut wishes = vec![Wish::Prompt, Wish::Low, Wish::Steady];
        wishes.extend([(); 2].map(|()| Wish::Holds(Disjunction::drawn(rng))));
        rng.shuffle(&mut wishes);
        wishes.truncate(rng.usize(1..4));
        Game {
            rules: (0..rng.usize(1..5))
                .map(|_| Disjunction::drawn(rng))
                .collect(),
            deadline: rng.u32(1..6),
            wishes,
            semantics: rng.choice([Semantics::Mealy, Semantics::Moore]).unwrap(),
        }
    }

    fn specification(&self) -> (Specification, String) {
        let wishes = Vec::from_iter(self.wishes.iter().map(|wish| match wish {
            Wish::Prompt => "prompt".to_owned(),
            Wish::Low => "low".to_owned(),
            Wish::Steady => "steady".to_owned(),
            Wish::Holds(formula) => formula.text(),
        }));
        let mut text = format!("G(a -> F[0:{}] x)", self.deadline);
        text.extend(
            self.rules
                .iter()
                .map(|rule| format!(" & G({})", rule.text())),
        );
        let reader = Reader::new().inputs(["a", "b"]).outputs(["x", "y"]);
        let reader = wishes
            .iter()
            .fold(reader, |reader, wish| reader.prefer(wish));
        let spec = reader.semantics(self.semantics).read_str(&text).unwrap();
        (spec, format!("{text} {wishes:?} {:?}", self.semantics))
    }

    /// None if the step breaks a rule.
    fn after(&self, state: State, letter: usize) -> Option<State> {
        let waits = (state.age > 0 || letter & REQUEST > 0) && letter & RESPONSE == 0;
        let next = State {
            last: Some(letter),
            age: if waits { state.age + 1 } else { 0 },
        };
        let keeps_rules = self.rules.iter().all(|rule| rule.holds(state, letter));
        (keeps_rules && next.age <= self.deadline).then_some(next)
    }

    fn positions_of(&self, state: State) -> Vec<Position> {
        match self.semantics {
            Semantics::Mealy => INPUTS.map(|input| (state, Some(input))).to_vec(),
            Semantics::Moore => vec![(state, None)],
        }
    }

    /// The letters that a move can make.
    fn letters((_, input): Position, output: usize) -> Vec<usize> {
        let inputs = input.map_or(INPUTS.to_vec(), |input| vec![input]);
        inputs.into_iter().map(|input| input | output).collect()
    }

    /// All moves that win, at the positions of the states that are won.
    fn safe_moves(&self) -> Moves {
        let lasts = (0..1 << SIGNALS.len()).map(Some).chain([None]);
        let ages = |last| (0..=self.deadline).map(move |age| State { last, age });
        let mut won = FxHashSet::from_iter(lasts.flat_map(ages));
        loop {
            let mut moves = Moves::default();
            for position in won.iter().flat_map(|&state| self.positions_of(state)) {
                let stays = |it| {
                    self.after(position.0, it)
                        .is_some_and(|next| won.contains(&next))
                };
                let is_safe =
                    |&output: &usize| Game::letters(position, output).into_iter().all(stays);
                moves.insert(position, OUTPUTS.into_iter().filter(is_safe).collect());
            }
            let count = won.len();
            won.retain(|&state| {
                self.positions_of(state)
                    .iter()
                    .all(|it| !moves[it].is_empty())
            });
            if won.len() == count {
                return moves;
            }
        }
    }

    /// The steps until the response after a move, given those from each position.
    fn delay(&self, position: Position, output: usize, delays: &Delays) -> u32 {
        if output & RESPONSE > 0 {
            return 0;
        }
        let letters = Game::letters(position, output).into_iter();
        let states = letters.map(|letter| self.after(position.0, letter).unwrap());
        let positions = states.flat_map(|state| self.positions_of(state));
        positions
            .map(|next| delays[&next])
            .max()
            .unwrap()
            .saturating_add(1)
    }

    /// The steps until the response, if the environment delays it and the system has only these moves.
    fn delays(&self, moves: &Moves) -> Delays {
        let mut delays = Delays::from_iter(moves.keys().map(|&position| (position, u32::MAX)));
        for _ in 0..=self.deadline {
            for (&position, outputs) in moves {
                let soonest = outputs
                    .iter()
                    .map(|&it| self.delay(position, it, &delays))
                    .min();
                delays.insert(position, soonest.unwrap());
            }
        }
        delays
    }

    /// What a wish makes of a move. Less is better.
    fn cost(&self, wish: &Wish, position: Position, output: usize, delays: &Delays) -> Vec<u32> {
        let (state, input) = position;
        let bits = |letter: usize| OUTPUT_BITS.map(|bit| u32::from(letter & bit > 0)).to_vec();
        match wish {
            Wish::Low => bits(output),
            Wish::Steady => state.last.map_or(Vec::new(), |last| bits(last ^ output)),
            Wish::Holds(formula) => {
                let letters = Game::letters(position, output);
                let fails = |&letter: &usize| !formula.holds(state, letter);
                vec![
                    letters.iter().any(fails).into(),
                    letters.iter().all(fails).into(),
                ]
            }
            Wish::Prompt if state.age > 0 || input.is_some_and(|it| it & REQUEST > 0) => {
                vec![self.delay(position, output, delays)]
            }
            Wish::Prompt => Vec::new(),
        }
    }

    fn best_moves(&self) -> Moves {
        let mut moves = self.safe_moves();
        for wish in &self.wishes {
            let delays = self.delays(&moves);
            for (&position, outputs) in &mut moves {
                let cost = |&output: &usize| self.cost(wish, position, output, &delays);
                let least = outputs.iter().map(cost).min();
                outputs.retain(|output| Some(cost(output)) == least);
            }
        }
        moves
    }
}

#[test]
fn in_safety_games_each_move_is_among_the_best() {
    let mut rng = Rng::with_seed(1);
    let mut realizable = 0;
    for _ in 0..300 {
        let game = Game::drawn(&mut rng);
        let (spec, text) = game.specification();
        let options = Options {
            effort: rng.choice([Effort::Fast, Effort::Normal]).unwrap(),
            threads: 1,
            verify: true,
            ..drawn(&mut rng)
        };
        let outcome = synthesise(&spec, &options).unwrap();
        let best = game.best_moves();
        let is_won = best.contains_key(&game.positions_of(State::default())[0]);
        assert_eq!(outcome.verdict == Verdict::Realizable, is_won, "{text}");
        if !is_won {
            continue;
        }
        realizable += 1;
        let controller = outcome.controller.unwrap();
        let (mut state, mut run) = (State::default(), controller.simulate());
        for _ in 0..300 {
            let input = rng.choice(INPUTS).unwrap();
            let driven = run.step(&[input & 1 > 0, input & 2 > 0]).unwrap();
            let output = OUTPUT_BITS
                .into_iter()
                .zip(driven)
                .map(|(bit, it)| bit * usize::from(it))
                .sum();
            let position = (
                state,
                Some(input).filter(|_| game.semantics == Semantics::Mealy),
            );
            assert!(
                best[&position].contains(&output),
                "{text} {position:?} {output}"
            );
            state = game.after(state, input | output).unwrap();
        }
    }
    assert!(realizable > 120, "{realizable}");
}

#[test]
fn preferences_change_no_verdict_and_break_no_guarantee() {
    const WISHES: [&str; 7] = [
        "prompt",
        "prompt",
        "low",
        "steady",
        "x",
        "y <-> Y a",
        "!z S b",
    ];
    let mut rng = Rng::with_seed(2);
    let mut realizable = 0;
    for _ in 0..500 {
        let plain = match rng.bool() {
            true => realistic_specification(&mut rng),
            false => blockable_contract(&mut rng),
        };
        let mut reader = Reader::new()
            .inputs(plain.inputs())
            .outputs(plain.outputs());
        reader = reader.semantics(plain.semantics);
        if rng.u8(..5) == 0 {
            reader = reader.finite();
        }
        let text = &plain.source.text;
        let options = Options {
            engine: Engine::Symbolic,
            effort: Effort::Fast,
            threads: 1,
            verify: true,
            cooperation: false,
            ..drawn(&mut rng)
        };
        let expected = synthesise(&reader.read_str(text).unwrap(), &options)
            .unwrap()
            .verdict;
        let wishes = Vec::from_iter((0..rng.usize(1..4)).map(|_| rng.choice(WISHES).unwrap()));
        let reader = wishes
            .iter()
            .fold(reader, |reader, wish| reader.prefer(wish));
        let outcome = synthesise(&reader.read_str(text).unwrap(), &options);
        assert_eq!(
            outcome.map(|it| it.verdict),
            Ok(expected),
            "{text} {reader:?}"
        );
        realizable += usize::from(expected == Verdict::Realizable);
    }
    assert!(realizable > 150, "{realizable}");
}
