//! Timers and their counters, against the same formulas written out.

use fastrand::Rng;

use crate::budget::Budget;
use crate::samples::{drawn, eager, mutate};
use crate::tuning::Tuning;
use crate::verify::{Checker, Progress};
use crate::{
    Controller, Effort, Engine, Handle, Options, Reader, Semantics, Specification, Technique,
    Verdict, synthesise,
};

const INPUTS: [&str; 2] = ["a", "b"];
const OUTPUTS: [&str; 2] = ["x", "y"];

/// One formula as a text with timers, and as one in which this file has written them out.
#[derive(Clone)]
struct Texts([String; 2]);

impl Texts {
    fn same(text: String) -> Texts {
        Texts([text.clone(), text])
    }

    /// Puts the parts in the places of `{0}`, `{1}` and so on.
    fn filled(template: &str, parts: &[Texts]) -> Texts {
        let fill = |form: usize| {
            let mut text = format!("({template})");
            for (at, part) in parts.iter().enumerate() {
                text = text.replace(&format!("{{{at}}}"), &part.0[form]);
            }
            text
        };
        Texts([0, 1].map(fill))
    }
}

struct Author<'a> {
    rng: &'a mut Rng,
    is_finite: bool,
    last_bounds: (usize, usize),
    repeats_bounds: bool,
}

impl Author<'_> {
    fn draw(is_finite: bool, rng: &mut Rng) -> [String; 2] {
        let mut author = Author {
            rng,
            is_finite,
            last_bounds: (0, 1),
            repeats_bounds: false,
        };
        author.specification().0
    }
    fn pick<'t>(&mut self, texts: &[&'t str]) -> &'t str {
        self.rng.choice(texts).unwrap()
    }

    fn literal(&mut self, signals: &[&str]) -> Texts {
        Texts::same(format!("{}{}", self.pick(&["", "!"]), self.pick(signals)))
    }

    fn bounds(&mut self) -> (usize, usize) {
        if !std::mem::take(&mut self.repeats_bounds) {
            let first = self.rng.usize(..6).saturating_sub(3);
            self.last_bounds = (first, first + self.rng.usize(1..5));
        }
        self.last_bounds
    }

    /// One of some operators, over a range of steps.
    fn unary(&mut self, operators: &[&str], body: &Texts) -> Texts {
        let operator = self.pick(operators);
        let (first, last) = self.bounds();
        let strong = if self.is_finite && "FG".contains(operator) && self.rng.bool() {
            "!"
        } else {
            ""
        };
        let step = match (operator, strong) {
            ("O", _) => "Y",
            ("H", _) => "Z",
            (_, "!") => "X[!]",
            _ => "X",
        };
        let joint = if "FO".contains(operator) { "|" } else { "&" };
        let [timed, plain] = &body.0;
        let mut written = plain.clone();
        for at in (0..last).rev() {
            written = match at >= first {
                true => format!("({plain} {joint} {step} {written})"),
                false => format!("({step} {written})"),
            };
        }
        Texts([
            format!("({operator}[{strong}{first}:{last}] {timed})"),
            written,
        ])
    }

    fn until(&mut self, Texts([timed_p, p]): &Texts, Texts([timed_q, q]): &Texts) -> Texts {
        let operator = self.pick(&["U", "W"]);
        let (first, last) = self.bounds();
        let step = if self.is_finite && operator == "U" {
            "X[!]"
        } else {
            "X"
        };
        let mut written = if operator == "U" {
            q.clone()
        } else {
            format!("({q} | {p})")
        };
        for at in (0..last).rev() {
            written = match at >= first {
                true => format!("({q} | ({p} & {step} {written}))"),
                false => format!("({p} & {step} {written})"),
            };
        }
        Texts([
            format!("({timed_p} {operator}[{first}:{last}] {timed_q})"),
            written,
        ])
    }

    /// A formula that is known in its own step.
    fn condition(&mut self, signals: &[&str]) -> Texts {
        let literal = self.literal(signals);
        match self.rng.u8(..6) {
            0 => self.unary(&["O", "H"], &literal),
            1 => Texts::filled(
                self.pick(&["{0} & {1}", "{0} | {1}"]),
                &[literal, self.literal(signals)],
            ),
            _ => literal,
        }
    }

    fn formula(&mut self, own: &[&str], depth: usize) -> Texts {
        if depth == 0 {
            return self.condition(own);
        }
        let inner_depth = if self.rng.u8(..3) == 0 { depth - 1 } else { 0 };
        let inner = self.formula(own, inner_depth);
        let other = self.literal(&[INPUTS, OUTPUTS].concat());
        let timer = match self.rng.u8(..5) {
            0 => self.until(&inner, &other),
            1 => self.until(&other, &inner),
            _ => self.unary(&["F", "G"], &inner),
        };
        // Timers of one length may be merged, or share a counter.
        self.repeats_bounds = self.rng.bool();
        let second = self.unary(&["F", "G"], &other);
        let contexts = [
            "!{0}",
            "X {0}",
            "X {1} | {0}",
            "{0} W {1}",
            "{0} U X {1}",
            "{1} R {0}",
            "{0} | {2}",
            "{0} & {2}",
            "F {0}",
        ];
        match self.rng.bool() {
            true => timer,
            false => Texts::filled(self.pick(&contexts), &[timer, other, second]),
        }
    }

    fn requirement(&mut self, own: &[&str]) -> Texts {
        let templates = [
            "G({0} -> {1})",
            "G({0} -> {1})",
            "G({0} -> {1})",
            "G {1}",
            "{1}",
            "G F {1}",
            "G({0} <-> {1})",
        ];
        let trigger = self.condition(&[INPUTS, OUTPUTS].concat());
        Texts::filled(self.pick(&templates), &[trigger, self.formula(own, 2)])
    }

    fn specification(&mut self) -> Texts {
        let parts = [&INPUTS[..], &OUTPUTS, &OUTPUTS].map(|own| self.requirement(own));
        Texts::filled(self.pick(&["{1}", "{1} & {2}", "{0} -> {1}"]), &parts)
    }
}

fn read(text: &str, is_finite: bool, semantics: Semantics) -> Specification {
    let reader = Reader::new()
        .inputs(INPUTS)
        .outputs(OUTPUTS)
        .semantics(semantics);
    let reader = if is_finite { reader.finite() } else { reader };
    reader
        .read_str(text)
        .unwrap_or_else(|error| panic!("{error}"))
}

fn without_counters() -> Options {
    Options {
        disabled: vec![Technique::Timers],
        effort: Effort::Fast,
        threads: 1,
        listable: false,
        ..Options::default()
    }
}

/// Whether a circuit is right for a specification, by a verifier that counts from so many steps on.
fn is_right(
    circuit: &Controller,
    spec: &Specification,
    least_counted_steps: u32,
    rng: &mut Rng,
) -> bool {
    let tuning = Tuning {
        least_counted_steps,
        most_read_delay: rng.usize(..3),
        least_squared_steps: rng.usize(1..16),
        ..Tuning::default()
    };
    let checker = Checker {
        controller: &Controller {
            spec: spec.played_by(circuit.side),
            order: Vec::new(),
            ..circuit.clone()
        },
        tuning: &tuning,
        threads: 1,
        progress: &Progress::default(),
    };
    checker.verify(&Budget::default()).unwrap().is_none()
}

fn assert_counters_agree(is_finite: bool, count: usize) {
    let mut rng = Rng::with_seed(1);
    let mut realizable = 0;
    let mut counted = 0;
    for _ in 0..count {
        let texts = Author::draw(is_finite, &mut rng);
        let semantics = rng
            .choice([Semantics::Mealy, Semantics::Mealy, Semantics::Moore])
            .unwrap();
        let [timed, written] = texts
            .each_ref()
            .map(|text| read(text, is_finite, semantics));
        let plain = Options {
            controller: false,
            ..without_counters()
        };
        let expected = synthesise(&written, &plain).unwrap().verdict;
        realizable += usize::from(expected == Verdict::Realizable);

        let handle = Handle::new();
        let options = Options {
            engine: rng.choice([Engine::Explore, Engine::Symbolic]).unwrap(),
            effort: Effort::Fast,
            threads: 1,
            handle: Some(handle.clone()),
            tuning: Tuning {
                least_counted_steps: rng.u32(1..4),

                ..Tuning::default()
            },
            ..drawn(&mut rng)
        };
        // A text that is written out gets its counters by folding.
        let form = usize::from(rng.u8(..4) == 0);
        let case = format!("{} {semantics:?} {:?}", texts[form], options.engine);
        let outcome = synthesise([&timed, &written][form], &options);
        let outcome = outcome.unwrap_or_else(|error| panic!("{error}: {case}"));
        assert_eq!(outcome.verdict, expected, "{case}");
        assert!(
            is_right(&outcome.controller.unwrap(), &written, u32::MAX, &mut rng),
            "{case}"
        );
        counted += usize::from(handle.counters().uses(Technique::Timers).get() > 0);
    }
    assert!(
        (count / 5..count * 9 / 10).contains(&realizable),
        "{realizable}"
    );
    assert!(counted > count / 2, "{counted}");
}

#[test]
fn counters_agree_with_timers_written_out() {
    assert_counters_agree(false, 500);
}

#[test]
fn counters_agree_with_timers_written_out_on_finite_traces() {
    assert_counters_agree(true, 500);
}

#[test]
fn the_verifier_s_counters_agree_with_its_tableau_on_mutants() {
    let mut rng = Rng::with_seed(2);
    let mut wrong = 0;
    for round in 0..400 {
        let is_finite = round % 3 == 0;
        let texts = Author::draw(is_finite, &mut rng);
        let [timed, written] = texts
            .each_ref()
            .map(|text| read(text, is_finite, Semantics::Mealy));
        let mut circuit = synthesise(&written, &without_counters())
            .unwrap()
            .controller
            .unwrap();
        if rng.u8(..4) > 0 {
            mutate(&mut circuit.aig, &mut rng);
        }
        let expected = is_right(&circuit, &written, u32::MAX, &mut rng);
        assert_eq!(
            is_right(&circuit, &timed, 1, &mut rng),
            expected,
            "{}",
            texts[0]
        );
        wrong += usize::from(!expected);
    }
    assert!((60..340).contains(&wrong), "{wrong}");
}

#[test]
fn the_verifier_tells_a_circuit_that_is_one_step_early_or_late() {
    // A circuit that is exact for some bound, a requirement, and whether a longer bound would keep that.
    let cases = [
        ("G(x <-> O[0:N] a)", "G(a -> G[0:N] x)", true),
        ("G(x <-> O[0:N] a)", "G(a -> x W[0:N] b)", true),
        ("G(x <-> O[0:N] a)", "G(x -> O[0:N] a)", false),
        ("G(x <-> O[0:N] a)", "G(O[0:N] a -> x)", true),
        (
            "G(x <-> O[0:N] a)",
            "G(G[0:N] !a & X[N] X !a -> X[N] X !x)",
            false,
        ),
        ("G(x <-> Y[N] a)", "G(a -> F[0:N] x)", false),
        ("G(x <-> Y[N] a)", "G(a -> F[2:N] x)", false),
        ("G(x <-> Y[N] a)", "G(a -> !x U[0:N] x)", false),
    ];
    let mut rng = Rng::with_seed(3);
    let with_bound = |text: &str, steps: u32| {
        read(
            &text.replace('N', &steps.to_string()),
            false,
            Semantics::Mealy,
        )
    };
    for (exact, requirement, wants_longer) in cases {
        for bound in [4, 7, 8] {
            let spec = with_bound(requirement, bound);
            let kept = [bound - 1, bound, bound + 1, bound + 2].map(|steps| {
                let options = Options {
                    effort: Effort::Fast,
                    ..eager()
                };
                let circuit = synthesise(&with_bound(exact, steps), &options)
                    .unwrap()
                    .controller
                    .unwrap();
                let is_kept = is_right(&circuit, &spec, 1, &mut rng);
                assert_eq!(
                    is_kept,
                    is_right(&circuit, &spec, u32::MAX, &mut rng),
                    "{requirement} {bound} {steps}"
                );
                is_kept
            });
            let [early, on_time, _, far_too_late] = kept;
            assert!(on_time, "{requirement} {bound}");
            assert_eq!(
                [early, far_too_late],
                [!wants_longer, wants_longer],
                "{requirement} {bound}"
            );
        }
    }
}

#[test]
fn a_timer_takes_as_many_latches_as_its_bound_has_bits() {
    let chain = |link: &str, end: &str| format!("{}{end}{}", link.repeat(100), ")".repeat(100));
    let cases = [
        ("G(x <-> O[0:500] a)".to_owned(), 9),
        (
            "G(a -> G[0:500] x) & G(x -> O[0:500] a) & G(y <-> !O[0:500] a)".to_owned(),
            9,
        ),
        (
            "G(a -> G[0:100000] x) & G(x -> O[0:100000] a)".to_owned(),
            17,
        ),
        (format!("G(x <-> {})", chain("(a | Y ", "a")), 7),
        (
            format!("G(a -> {}) & G(x -> O[0:100] a)", chain("(x & X ", "x")),
            7,
        ),
    ];
    for (text, latches) in cases {
        let options = Options {
            effort: Effort::Fast,
            listable: false,
            ..Options::default()
        };
        let outcome = synthesise(&read(&text, false, Semantics::Mealy), &options).unwrap();
        assert_eq!(
            outcome.controller.unwrap().aig.latches.len(),
            latches,
            "{text}"
        );
    }
}
