//! Typed formulas, against their plain meaning on values.

use fastrand::Rng;

use crate::index::IndexVec;
use crate::ltl::{Formula, Progression};
use crate::samples::drawn;
use crate::spec::decode_all;
use crate::{
    Effort, Engine, Options, Reader, Semantics, Specification, Value, Verdict, synthesise,
};

/// For each step, the value of each variable.
type Trace = [Vec<i128>];

/// The value in a step of a trace. There is none if an index is out of range.
type Meaning = dyn Fn(&Trace, usize) -> Option<i128>;

/// An integer expression as text, and what it means.
struct Expression {
    text: String,
    value: Box<Meaning>,
    lookahead: usize,
}

impl Expression {
    fn new(
        text: String,
        lookahead: usize,
        value: impl Fn(&Trace, usize) -> Option<i128> + 'static,
    ) -> Expression {
        Expression {
            text,
            value: Box::new(value),
            lookahead,
        }
    }

    fn join(
        self,
        template: &str,
        other: Expression,
        operator: fn(i128, i128) -> i128,
    ) -> Expression {
        let text = template.replace('$', &self.text).replace('#', &other.text);
        Expression::new(
            text,
            self.lookahead.max(other.lookahead),
            move |trace, step| {
                Some(operator(
                    (self.value)(trace, step)?,
                    (other.value)(trace, step)?,
                ))
            },
        )
    }

    /// The truth of a comparison.
    fn holds(&self, trace: &Trace, step: usize) -> bool {
        step + self.lookahead >= trace.len() || (self.value)(trace, step) == Some(1)
    }
}

fn floor(a: i128, b: i128) -> i128 {
    (a as f64 / b as f64).floor() as i128
}

struct Author<'a> {
    rng: &'a mut Rng,
    /// Each variable's name and range. Any that follow the first three are the elements of the array `v`.
    variables: Vec<(String, i128, i128)>,
}

const SCALARS: usize = 3;

impl Author<'_> {
    fn variable(&mut self, may_look_ahead: bool) -> Expression {
        let at = self.rng.usize(..self.variables.len());
        let (name, low, _) = self.variables[at].clone();
        match self.rng.u8(..6) {
            0 if may_look_ahead => {
                Expression::new(format!("next({name})"), 1, move |trace, step| {
                    Some(trace[step + 1][at])
                })
            }
            1 => Expression::new(format!("prev({name})"), 0, move |trace, step| {
                Some(step.checked_sub(1).map_or(low, |before| trace[before][at]))
            }),
            _ => Expression::new(name, 0, move |trace, step| Some(trace[step][at])),
        }
    }

    fn constant(value: i128) -> Expression {
        Expression::new(format!("({value})"), 0, move |_, _| Some(value))
    }

    fn integer(&mut self, depth: usize, may_look_ahead: bool) -> Expression {
        if depth == 0 {
            return match self.rng.u8(..4) {
                0 => Author::constant(self.rng.i128(-6..12)),
                _ => self.variable(may_look_ahead),
            };
        }
        let [a, b] = [0; 2].map(|_| {
            let depth = self.rng.usize(..depth);
            self.integer(depth, may_look_ahead)
        });
        match self.rng.u8(..11) {
            0 | 1 => a.join("($ + #)", b, |a, b| a + b),
            2 => a.join("($ - #)", b, |a, b| a - b),
            3 => a.join("($ * #)", b, |a, b| a * b),
            4 => a.join("($ / #)", self.divisor(b), floor),
            5 => a.join("($ % #)", self.divisor(b), |a, b| a - b * floor(a, b)),
            6 => a.join("min($, #)", b, i128::min),
            7 => a.join("max(-$, abs(#))", b, |a, b| (-a).max(b.abs())),
            8 => Expression::new(format!("v[{}]", a.text), a.lookahead, move |trace, step| {
                let index = usize::try_from((a.value)(trace, step)?).ok()?;
                trace[step].get(SCALARS + index).copied()
            }),
            _ => self.conditional(a, b),
        }
    }

    fn divisor(&mut self, any: Expression) -> Expression {
        match self.rng.u8(..4) {
            0 => any.join("(abs($) + #)", Author::constant(1), |a, b| a.abs() + b),
            1 => any.join("min($, #)", Author::constant(-2), i128::min),
            _ => Author::constant(self.rng.choice([-4, -3, 1, 2, 3, 5, 8]).unwrap()),
        }
    }

    fn conditional(&mut self, a: Expression, b: Expression) -> Expression {
        let [left, right] = [0; 2].map(|_| self.integer(0, false));
        let test = self.comparison(left, right);
        if self.rng.bool() {
            let count = Expression::new(
                format!("count({}, true)", test.text),
                0,
                move |trace, step| Some(1 + i128::from(test.holds(trace, step))),
            );
            return a.join("($ - #)", count, |a, b| a - b);
        }
        let text = format!("(if {} then {} else {})", test.text, a.text, b.text);
        Expression::new(
            text,
            a.lookahead.max(b.lookahead),
            move |trace, step| match test.holds(trace, step) {
                true => (a.value)(trace, step),
                false => (b.value)(trace, step),
            },
        )
    }

    fn comparison(&mut self, a: Expression, b: Expression) -> Expression {
        match self.rng.u8(..7) {
            0 => a.join("$ = #", b, |a, b| (a == b).into()),
            1 => a.join("$ != #", b, |a, b| (a != b).into()),
            2 => a.join("$ < #", b, |a, b| (a < b).into()),
            3 => a.join("$ <= #", b, |a, b| (a <= b).into()),
            4 => a.join("$ > #", b, |a, b| (a > b).into()),
            5 => a.join("$ >= #", b, |a, b| (a >= b).into()),
            _ => a.join("$ in -1..#", b, |a, b| (-1..=b).contains(&a).into()),
        }
    }
}

fn range(most_values: i128, rng: &mut Rng) -> (i128, i128) {
    let low = rng.i128(-most_values..most_values / 2);
    (low, low + rng.i128(1..most_values))
}

/// Whether a finite trace satisfies a formula of bounded depth.
fn satisfies(spec: &Specification, f: Formula, trace: &Trace) -> bool {
    let mut progression = Progression::new(spec.formulas.clone(), vec![f]);
    for step in 0..trace.len() + 4 {
        let mut values = trace[step.min(trace.len() - 1)]
            .iter()
            .map(|&value| Value::Integer(value));
        let mut letter = IndexVec::filled(false, spec.signals.names.len());
        for variable in spec.input_variables() {
            let value = match variable.sizes() {
                [] => values.next().unwrap(),
                _ => Value::List(values.by_ref().collect()),
            };
            for (&signal, bit) in variable.bits.iter().zip(variable.encode(&value).unwrap()) {
                letter[signal] = bit;
            }
        }
        letter[spec.formulas.last().unwrap()] = step + 1 >= trace.len();
        progression.step(letter);
    }
    assert_eq!(progression.pending[0].stored(), Formula::TRUE);
    progression.pending[0] == Formula::TRUE
}

#[test]
fn comparisons_mean_what_they_say_on_values() {
    const STEPS: usize = 3;
    let mut rng = Rng::with_seed(1);
    let mut held = 0;
    for _ in 0..1500 {
        let [a, b, c, v] = [4, 12, 40, 7].map(|most| range(most, &mut rng));
        let named = [
            ("a", a),
            ("b", b),
            ("c", c),
            ("v[0]", v),
            ("v[1]", v),
            ("v[2]", v),
        ];
        let variables =
            Vec::from_iter(named.map(|(name, (low, high))| (name.to_owned(), low, high)));
        let declaration = |(name, (low, high))| format!("input {name}: {low}..{high}\n");
        let declarations = [("a", a), ("b", b), ("c", c), ("v[3]", v)]
            .map(declaration)
            .concat();
        let mut author = Author {
            rng: &mut rng,
            variables: variables.clone(),
        };
        let [left, right] = [3, 1].map(|depth| author.integer(depth, true));
        let atom = author.comparison(left, right);

        let step = rng.usize(..STEPS);
        let text = format!("finite {declarations} guarantee X[{step}] {}", atom.text);
        let spec = match Reader::new().read_str(&text) {
            Err(error) if error.cause().contains("is out of range") => continue,
            read => read.unwrap_or_else(|error| panic!("{error}")),
        };
        for _ in 0..4 {
            let letter =
                |_| Vec::from_iter(variables.iter().map(|&(_, low, high)| rng.i128(low..=high)));
            let trace = Vec::from_iter((0..STEPS).map(letter));
            let f = spec.contract.statements.first().unwrap().phrase.formula;
            assert_eq!(
                satisfies(&spec, f, &trace),
                atom.holds(&trace, step),
                "{text} {trace:?}"
            );
            held += usize::from(atom.holds(&trace, step));
        }
    }
    assert!((2000..4500).contains(&held), "{held}");
}

/// A comparison as a table over two plain signals for each variable. Their codes beyond its range stand for its
/// highest value, so this needs no rule about ranges.
fn tabulated(atom: &Expression, variables: &[(String, i128, i128)], is_finite: bool) -> String {
    let mut rows = vec![
        if is_finite && atom.lookahead > 0 {
            "X false"
        } else {
            "false"
        }
        .to_owned(),
    ];
    let bits = 2 * variables.len();
    for codes in 0..1 << (bits * (1 + atom.lookahead)) {
        let mut trace = vec![Vec::new(); 2];
        let mut literals = Vec::new();
        for (step, letter) in trace.iter_mut().enumerate().take(1 + atom.lookahead) {
            for (at, (name, low, high)) in variables.iter().enumerate() {
                let code = codes >> (step * bits + 2 * at) & 3;
                letter.push((low + code).min(*high));
                literals.extend(
                    [0, 1].map(|bit| {
                        format!("{} {name}{bit} = {}", "X".repeat(step), code >> bit & 1)
                    }),
                );
            }
        }
        if atom.holds(&trace, 0) {
            rows.push(literals.join(" & "));
        }
    }
    format!("({})", rows.join(" | "))
}

#[test]
fn typed_games_agree_with_their_tables_and_no_circuit_drives_a_spare_code() {
    let shapes = [
        "G 0",
        "G(0 -> X 1)",
        "G F 0 & G 1",
        "G 0 -> G F 1",
        "G F 0 -> G 1 & F 2",
        "0 -> G(1 | 2)",
        "(G 0 -> G 1) & F 2",
    ];
    let mut rng = Rng::with_seed(2);
    let mut realizable = 0;
    for _ in 0..300 {
        let ranges = ["a", "x"].map(|name| (name, range(4, &mut rng)));
        let variables =
            Vec::from_iter(ranges.map(|(name, (low, high))| (name.to_owned(), low, high)));
        let is_finite = rng.u8(..4) == 0;
        let mut texts = [0; 2].map(|_| String::new());
        for piece in rng.choice(shapes).unwrap().split_inclusive(['0', '1', '2']) {
            let context = piece.trim_end_matches(['0', '1', '2']);
            texts.iter_mut().for_each(|text| *text += context);
            if context != piece {
                let atom = small_comparison(&variables, &mut rng);
                texts[0] += &format!("({})", atom.text);
                texts[1] += &tabulated(&atom, &variables, is_finite);
            }
        }
        let reader =
            Reader::new().semantics(rng.choice([Semantics::Mealy, Semantics::Moore]).unwrap());
        let reader = if is_finite { reader.finite() } else { reader };
        let [input, output] = ranges.map(|(name, (low, high))| [format!("{name}:{low}..{high}")]);
        let typed = reader
            .clone()
            .inputs(input)
            .outputs(output)
            .read_str(&texts[0])
            .unwrap();
        let plain = reader
            .inputs(["a0", "a1"])
            .outputs(["x0", "x1"])
            .read_str(&texts[1])
            .unwrap();
        let expected = synthesise(
            &plain,
            &Options {
                controller: false,
                threads: 1,
                ..Options::default()
            },
        )
        .unwrap()
        .verdict;
        realizable += usize::from(expected == Verdict::Realizable);

        let options = Options {
            engine: rng.choice([Engine::Explore, Engine::Symbolic]).unwrap(),
            effort: if rng.u8(..10) == 0 {
                Effort::Normal
            } else {
                Effort::Fast
            },
            threads: 1,
            verify: true,
            ..drawn(&mut rng)
        };
        let case = format!("{} {ranges:?} {is_finite} {:?}", texts[0], typed.semantics);
        let outcome =
            synthesise(&typed, &options).unwrap_or_else(|error| panic!("{error}: {case}"));
        assert_eq!(outcome.verdict, expected, "{case}");
        let circuit = outcome.controller.unwrap();
        let driven = circuit.driven_variables();
        for _ in 0..10 {
            let mut run = circuit.simulate();
            for _ in 0..6 {
                let any_bits = Vec::from_iter(circuit.reads().map(|_| rng.bool()));
                let values = decode_all(&driven, &run.step(&any_bits).unwrap());
                assert!(driven[0].encode(&values[0]).is_ok(), "{case}");
            }
        }
    }
    assert!((60..240).contains(&realizable), "{realizable}");
}

/// One without the past and without an array.
fn small_comparison(variables: &[(String, i128, i128)], rng: &mut Rng) -> Expression {
    let mut author = Author {
        rng,
        variables: variables.to_vec(),
    };
    loop {
        let [left, right] = [1, 0].map(|depth| author.integer(depth, true));
        let atom = author.comparison(left, right);
        if !atom.text.contains('v') {
            return atom;
        }
    }
}
