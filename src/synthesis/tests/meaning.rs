//! Formulas with past operators and on finite traces as trees, with their textbook meaning and
//! their encodings into plain LTL. None of it uses the table of formulas.

use std::fmt::{self, Display, Formatter};

use fastrand::Rng;

pub const INPUTS: [&str; 2] = ["a", "b"];
pub const OUTPUTS: [&str; 2] = ["x", "y"];

/// The values of the inputs and then the outputs, for each step.
pub type Trace = [Vec<bool>];

#[derive(Clone)]
pub enum Tree {
    Signal(usize),
    Last,
    Unary(&'static str, Box<Tree>),
    /// An operator with a range of steps.
    Bounded(&'static str, usize, usize, Box<Tree>),
    Binary(&'static str, Box<Tree>, Box<Tree>),
}

#[derive(Clone, Copy)]
pub struct Fragment {
    pub future: bool,
    pub past: bool,
    pub finite: bool,
}

fn unary(operator: &'static str, a: Tree) -> Tree {
    Tree::Unary(operator, Box::new(a))
}

fn binary(operator: &'static str, a: Tree, b: Tree) -> Tree {
    Tree::Binary(operator, Box::new(a), Box::new(b))
}

impl Tree {
    /// A contract of rules and goals, or now and then any formula.
    pub fn specification(fragment: Fragment, rng: &mut Rng) -> Tree {
        if rng.u8(..3) == 0 {
            return Tree::draw(fragment, rng.usize(3..12), rng);
        }
        let clause = |rng: &mut Rng| {
            if rng.u8(..4) == 0 {
                let so_far = Fragment {
                    future: false,
                    ..fragment
                };
                let output = Tree::Signal(INPUTS.len() + rng.usize(..OUTPUTS.len()));
                return unary(
                    "G",
                    binary("<->", output, Tree::draw(so_far, rng.usize(1..5), rng)),
                );
            }
            let body = Tree::draw(fragment, rng.usize(2..7), rng);
            unary(rng.choice(["G", "G", "F", "X"]).unwrap(), body)
        };
        let guarantees = binary("&", clause(rng), clause(rng));
        binary(
            rng.choice(["->", "->", "&", "|"]).unwrap(),
            clause(rng),
            guarantees,
        )
    }

    pub fn draw(fragment: Fragment, size: usize, rng: &mut Rng) -> Tree {
        if size <= 1 {
            let is_last = fragment.finite && fragment.future && rng.u8(..12) == 0;
            return if is_last {
                Tree::Last
            } else {
                Tree::Signal(rng.usize(..4))
            };
        }
        let mut operators = vec!["!", "&", "|", "|", "->", "<->"];
        if fragment.future {
            operators.extend(["X", "F", "G", "U", "W", "R", "M", "F[", "G["]);
        }
        if fragment.future && fragment.finite {
            operators.extend(["X[!]", "X[!]", "F[!", "G[!"]);
        }
        if fragment.past {
            operators.extend(["Y", "Z", "O", "H", "S", "T", "O[", "H["]);
        }
        let operator = rng.choice(operators).unwrap();
        let is_past = operator.starts_with(['Y', 'Z', 'O', 'H', 'S', 'T']);
        let below = Fragment {
            future: fragment.future && !is_past,
            ..fragment
        };
        match operator {
            "!" | "X" | "X[!]" | "F" | "G" | "Y" | "Z" | "O" | "H" => {
                unary(operator, Tree::draw(below, size - 1, rng))
            }
            _ if operator.contains('[') => {
                let first = rng.usize(..2);
                Tree::Bounded(
                    operator,
                    first,
                    rng.usize(first..3),
                    Box::new(Tree::draw(below, size - 2, rng)),
                )
            }
            _ => {
                let left = rng.usize(..size);
                binary(
                    operator,
                    Tree::draw(below, left, rng),
                    Tree::draw(below, size - 1 - left, rng),
                )
            }
        }
    }

    /// Whether it holds at a step of a finite trace.
    pub fn holds(&self, trace: &Trace, now: usize) -> bool {
        let end = trace.len();
        match self {
            Tree::Signal(signal) => trace[now][*signal],
            Tree::Last => now + 1 == end,
            Tree::Unary(operator, a) => {
                let a = |step| a.holds(trace, step);
                match *operator {
                    "!" => !a(now),
                    "X" => now + 1 == end || a(now + 1),
                    "X[!]" => now + 1 < end && a(now + 1),
                    "F" => (now..end).any(a),
                    "G" => (now..end).all(a),
                    "Y" => now > 0 && a(now - 1),
                    "Z" => now == 0 || a(now - 1),
                    "O" => (0..=now).any(a),
                    _ => (0..=now).all(a),
                }
            }
            Tree::Bounded(operator, first, last, a) => {
                let ahead = |steps| (now + steps < end).then(|| a.holds(trace, now + steps));
                let back = |steps| now.checked_sub(steps).map(|step| a.holds(trace, step));
                let mut range = *first..=*last;
                match *operator {
                    "F[" => range.any(|steps| ahead(steps) != Some(false)),
                    "F[!" => range.any(|steps| ahead(steps) == Some(true)),
                    "G[" => range.all(|steps| ahead(steps) != Some(false)),
                    "G[!" => range.all(|steps| ahead(steps) == Some(true)),
                    "O[" => range.any(|steps| back(steps) == Some(true)),
                    _ => range.all(|steps| back(steps) != Some(false)),
                }
            }
            Tree::Binary(operator, a, b) => {
                let a = |step| a.holds(trace, step);
                let b = |step| b.holds(trace, step);
                match *operator {
                    "&" => a(now) && b(now),
                    "|" => a(now) || b(now),
                    "->" => !a(now) || b(now),
                    "<->" => a(now) == b(now),
                    "U" => (now..end).any(|step| b(step) && (now..step).all(a)),
                    "W" => (now..end).all(|step| a(step) || (now..=step).any(b)),
                    "R" => (now..end).all(|step| b(step) || (now..step).any(a)),
                    "M" => (now..end).any(|step| a(step) && (now..=step).all(b)),
                    "S" => (0..=now).any(|step| b(step) && (step + 1..=now).all(a)),
                    _ => (0..=now).all(|step| b(step) || (step + 1..=now).any(a)),
                }
            }
        }
    }
}

impl Display for Tree {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Tree::Signal(signal) => out.write_str([INPUTS, OUTPUTS].concat()[*signal]),
            Tree::Last => out.write_str("last"),
            Tree::Unary(operator, a) => write!(out, "({operator} {a})"),
            Tree::Bounded(operator, first, last, a) => {
                write!(out, "({operator}{first}:{last}] {a})")
            }
            Tree::Binary(operator, a, b) => write!(out, "({a} {operator} {b})"),
        }
    }
}

/// Writes a formula in plain LTL that is realizable iff a tree is, with the same side moving first.
/// The system keeps the past in outputs of its own, and lowers `alive` after the last step.
pub struct Encoder {
    finite: bool,
    rules: Vec<String>,
}

impl Encoder {
    pub fn encode(tree: &Tree, finite: bool) -> String {
        let mut encoder = Encoder {
            finite,
            rules: Vec::new(),
        };
        let formula = encoder.text(tree);
        let lifetime = if finite {
            "alive & (alive U G !alive)"
        } else {
            "G alive"
        };
        encoder.rules.extend([lifetime.into(), formula]);
        encoder.rules.join(" & ")
    }

    /// An output with the last value of a formula, in which `#` is that output.
    fn previous(&mut self, initially: bool, formula: &str) -> String {
        let name = format!("p{}", self.rules.len());
        let formula = formula.replace('#', &name);
        self.rules.push(format!(
            "({name} <-> {initially}) & G(X {name} <-> {formula})"
        ));
        name
    }

    fn text(&mut self, tree: &Tree) -> String {
        match tree {
            Tree::Signal(_) => tree.to_string(),
            Tree::Last => "(X !alive)".into(),
            Tree::Unary(operator, a) => {
                let a = self.text(a);
                self.unary(operator, &a)
            }
            Tree::Bounded(operator, first, last, a) => {
                let (step, joint) = match *operator {
                    "F[" => ("X", "|"),
                    "F[!" => ("X[!]", "|"),
                    "G[" => ("X", "&"),
                    "G[!" => ("X[!]", "&"),
                    "O[" => ("Y", "|"),
                    _ => ("Z", "&"),
                };
                let mut shifted = vec![self.text(a)];
                for _ in 0..*last {
                    shifted.push(self.unary(step, &shifted[shifted.len() - 1]));
                }
                format!("({})", shifted[*first..].join(joint))
            }
            Tree::Binary(operator, a, b) => {
                let [a, b] = [a, b].map(|operand| self.text(operand));
                self.binary(operator, &a, &b)
            }
        }
    }

    fn unary(&mut self, operator: &str, a: &str) -> String {
        match operator {
            "X" if self.finite => format!("(X(!alive | {a}))"),
            "X[!]" => format!("(X(alive & {a}))"),
            "F" => self.binary("U", "true", a),
            "G" => self.binary("R", "false", a),
            "Y" | "Z" => self.previous(operator == "Z", a),
            "O" => self.binary("S", "true", a),
            "H" => self.binary("T", "false", a),
            _ => format!("({operator} {a})"),
        }
    }

    fn binary(&mut self, operator: &str, a: &str, b: &str) -> String {
        let recurrence = match operator {
            "U" => return format!("({a} U (alive & {b}))"),
            "W" => return format!("({a} W (!alive | {b}))"),
            "R" => return format!("({a} R (!alive | {b}))"),
            "M" => return format!("((alive & {a}) M {b})"),
            "S" => format!("({b} | {a} & #)"),
            "T" => format!("({b} & ({a} | #))"),
            _ => return format!("({a} {operator} {b})"),
        };
        recurrence.replace('#', &self.previous(operator == "T", &recurrence))
    }
}
