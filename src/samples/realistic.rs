//! Random specifications shaped like real ones: contracts made of the usual kinds of rules.

use fastrand::Rng;

use crate::{Semantics, Specification};

const INPUTS: [&str; 3] = ["a", "b", "c"];
const OUTPUTS: [&str; 3] = ["x", "y", "z"];

/// `p` and `q` are conditions on any signals; `r` and `s` are on those of whoever keeps the rule.
const STEP_RULES: [&str; 6] = [
    "(p -> X r)",
    "(p -> r)",
    "(p & r -> X (r | q))",
    "(p -> (r <-> X r))",
    "(p & X q -> X X r)",
    "!(r & s)",
];
const FAIRNESS: [&str; 5] = [
    "G F r",
    "G F (r | p)",
    "G F (r <-> X s)",
    "(G F p -> G F r)",
    "F G (p -> r)",
];
const TEMPORAL_RULES: [&str; 12] = [
    "G (p -> F r)",
    "G (p -> X (r U q))",
    "(!r W p)",
    "G (r & X !p -> X (!r W q))",
    "G (r & G !p -> F !r)",
    "G (G !r -> G !a | G !b | G !c)",
    "G (p -> F (q R r))",
    "G (p -> X (r W (q & X (r W s))))",
    "G (p & q -> X X X r)",
    "G (p -> F (r & X s))",
    "F (p & r)",
    "(r & X s)",
];

struct Author<'a>(&'a mut Rng);

impl Author<'_> {
    fn pick<'t>(&mut self, texts: &[&'t str]) -> &'t str {
        texts[self.0.usize(..texts.len())]
    }

    fn literal(&mut self, signals: &[&str]) -> String {
        format!("{}{}", self.pick(&["", "!"]), self.pick(signals))
    }

    fn condition(&mut self, signals: &[&str]) -> String {
        let first = self.literal(signals);
        match self.pick(&["", "", "", "&", "|"]) {
            "" => first,
            operator => format!("({first} {operator} {})", self.literal(signals)),
        }
    }

    /// A conjunction of up to `most` rules from some templates.
    fn rules(&mut self, templates: &[&str], own: &[&str], most: usize) -> String {
        let mut rules = vec!["true".to_owned()];
        for _ in 0..self.0.usize(most / 2..=most) {
            let all = [INPUTS, OUTPUTS].concat();
            let rule = self.pick(templates).to_owned();
            let rule = rule.replace('p', &self.condition(&all));
            let rule = rule.replace('q', &self.condition(&all));
            let rule = rule.replace('r', &self.condition(own));
            rules.push(rule.replace('s', &self.condition(own)));
        }
        format!("({})", rules.join(" & "))
    }

    fn obligations(&mut self, own: &[&str], most: usize) -> String {
        let steps = self.rules(&STEP_RULES, own, most);
        let fairness = self.rules(&FAIRNESS, own, most);
        let temporal = self.rules(&TEMPORAL_RULES, own, most);
        format!("(G {steps} & {fairness} & {temporal})")
    }

    fn formula(&mut self) -> String {
        match self.0.u8(..6) {
            0 => self.obligations(&OUTPUTS, 2),
            1 => {
                // The strict semantics of TLSF.
                let required = self.rules(&STEP_RULES, &INPUTS, 2);
                let asserted = self.rules(&STEP_RULES, &OUTPUTS, 4);
                let assumed = self.rules(&FAIRNESS, &INPUTS, 2);
                let promised = self.rules(&FAIRNESS, &OUTPUTS, 2);
                format!("({asserted} W !{required}) & (G {required} & {assumed} -> {promised})")
            }
            2 => {
                let seen = self.rules(&TEMPORAL_RULES, &INPUTS, 3);
                format!("{seen} <-> {} x", self.pick(&["G F", "F G"]))
            }
            3 => {
                let steps = self.rules(&STEP_RULES, &INPUTS, 3);
                let pairs = self.rules(&["(G F p -> G F r)"], &INPUTS, 4);
                format!(
                    "G {steps} & {pairs} -> {}",
                    self.rules(&FAIRNESS, &OUTPUTS, 2)
                )
            }
            _ => format!(
                "{} -> {}",
                self.obligations(&INPUTS, 1),
                self.obligations(&OUTPUTS, 2)
            ),
        }
    }
}

pub fn realistic_specification(rng: &mut Rng) -> Specification {
    let text = Author(rng).formula();
    under_either_semantics(&text, rng)
}

/// Rules that hold until a release, and that other requirements speak of too. The release is often
/// the system's to give, so it can fall in the very step in which a rule is broken.
pub fn released_invariants(rng: &mut Rng) -> Specification {
    let mut author = Author(rng);
    let templates = [&STEP_RULES[..], &["r", "(p <-> r)", "!(p & r)"]].concat();
    let held = author.rules(&templates, &OUTPUTS, 4);
    let release = match author.0.u8(..3) {
        0 => format!("!{}", author.rules(&STEP_RULES, &INPUTS, 2)),
        _ => author.rules(&["r", "p", "X r"], &OUTPUTS, 2),
    };
    let further = author.rules(&FAIRNESS, &INPUTS, 2);
    let text = match author.0.u8(..4) {
        0 => format!("({held} W {release}) & (G {held} -> {further})"),
        1 => format!("({held} W {release}) & (G {held} <-> {further})"),
        2 => format!("({held} W {release}) -> G {held} & {further}"),
        _ => format!("({held} W {release}) & (G !{release} -> {further})"),
    };
    under_either_semantics(&text, rng)
}

/// Rules that start after some steps, beside demands on the steps around their start.
pub fn late_starts(rng: &mut Rng) -> Specification {
    let mut author = Author(rng);
    let mut obligations = |own: &[&str]| {
        let own = [author.pick(own)];
        let start = author.0.usize(1..4);
        let rules = author.rules(&["r", "(p -> r)", "(p -> X r)"], &own, 2);
        let step = author.0.usize(start - 1..=start);
        format!(
            "X[{start}] G {rules} & X[{step}] {}",
            author.condition(&own)
        )
    };
    let guarantees = obligations(&OUTPUTS);
    let assumptions = obligations(&INPUTS);
    let text = if rng.u8(..3) == 0 {
        format!("{assumptions} -> {guarantees}")
    } else {
        guarantees
    };
    under_either_semantics(&text, rng)
}

/// Many rules in one conjunction, under `G`, under `W` or at the start.
pub fn wide_conjunction(rng: &mut Rng) -> Specification {
    let mut author = Author(rng);
    let templates = ["(p & q -> r)", "(p & q -> X r)", "(p & X q -> X (r | s))"];
    let rules = author.rules(&templates, &OUTPUTS, 8);
    let text = match author.0.u8(..4) {
        0 => format!("G {rules}"),
        1 => rules,
        _ => format!("{rules} W {}", author.condition(&INPUTS)),
    };
    under_either_semantics(&text, rng)
}

fn under_either_semantics(text: &str, rng: &mut Rng) -> Specification {
    let mut spec = Specification::from_ltl(text, &INPUTS, &OUTPUTS).unwrap();
    if rng.u8(..3) == 0 {
        spec.semantics = Semantics::Moore;
    }
    spec
}

/// A contract on two devices with signals of their own, each of which follows its commands in the end.
pub fn two_devices(rng: &mut Rng) -> Specification {
    let mut author = Author(rng);
    let mut assumptions = Vec::new();
    let mut guarantees = Vec::new();
    for (sensors, commands) in [(["a", "b"], ["x", "y"]), (["c", "d"], ["z", "w"])] {
        let both = [sensors, commands].concat();
        for sensor in sensors {
            let command = author.literal(&commands);
            let effect = author.literal(&[sensor]);
            assumptions.push(format!("(G F {command} -> G F {effect})"));
            let trigger = author.literal(&both);
            guarantees.push(format!("G ({trigger} -> F {})", author.condition(&both)));
        }
        assumptions.push(format!("G F {}", author.literal(&sensors)));
    }
    let text = format!("{} -> {}", assumptions.join(" & "), guarantees.join(" & "));
    Specification::from_ltl(&text, &["a", "b", "c", "d"], &["x", "y", "z", "w"]).unwrap()
}

/// An output that tells in the limit whether a Boolean combination of safety rules on the inputs holds.
pub fn recogniser(rng: &mut Rng) -> Specification {
    let mut author = Author(rng);
    let mut rule = || {
        let shape = author.pick(&["G (p -> X q)", "(p W q)", "F (p & X q)", "G (p -> G q)"]);
        let shape = shape.replace('p', &author.condition(&INPUTS));
        (
            shape.replace('q', &author.condition(&INPUTS)),
            author.pick(&["&", "|", "<->"]),
        )
    };
    let [(first, joint), (second, other_joint), (third, _)] = [rule(), rule(), rule()];
    let seen = format!("({first} {joint} {second}) {other_joint} {third}");
    let shown = author.pick(&["G F x", "F G x", "G F (x & X !x)", "G F (x & a)"]);
    let text = format!("({seen}) <-> {shown}");
    Specification::from_ltl(&text, &INPUTS, &OUTPUTS).unwrap()
}

/// Requirements on two outputs that have nothing to do with each other.
pub fn independent_outputs(rng: &mut Rng) -> Specification {
    let mut author = Author(rng);
    let requirements = ["x", "y"].map(|output| {
        let rules = author.rules(&TEMPORAL_RULES, &[output], 2);
        rules.replace(['x', 'y', 'z'], output)
    });
    let text = format!("G F a -> {}", requirements.join(" & "));
    Specification::from_ltl(&text, &INPUTS, &OUTPUTS).unwrap()
}

/// A contract whose assumptions speak of the outputs too. Some of them need a tableau that guesses.
pub fn blockable_contract(rng: &mut Rng) -> Specification {
    const ASSUMPTIONS: [&str; 12] = [
        "G F (p & r)",
        "G F (p & X r)",
        "G (p -> X r)",
        "G (p & X q -> X r)",
        "G (p -> F (q & r))",
        "G (p -> F r)",
        "G (r & Y p -> X s)",
        "G (p -> F[0:4] (q & r))",
        "(r W p)",
        "F G (p | r)",
        "G (p -> (G r | F (q & s)))",
        "(X X X p | G F (q & r))",
    ];
    const GUARANTEES: [&str; 8] = [
        "G (p -> X r)",
        "G !(r & s)",
        "G F r",
        "G F (r & p)",
        "G (p -> F r)",
        "G (p -> F[0:3] r)",
        "G (p -> X (r U s))",
        "F G (p -> r)",
    ];
    let mut author = Author(rng);
    let assumptions = author.rules(&ASSUMPTIONS, &INPUTS, 3);
    let guarantees = author.rules(&GUARANTEES, &OUTPUTS, 3);
    under_either_semantics(&format!("{assumptions} -> {guarantees}"), rng)
}
