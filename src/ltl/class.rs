//! Syntactic classes of formulas, computed once for each node.

use super::formula::{Formula, Temporal, View};

#[derive(Clone, Copy, Debug)]
pub struct Class {
    /// Has no `F U M`.
    pub safety: bool,
    /// Has no `G W R`.
    pub cosafety: bool,
    /// Has no `G W R` under an `F U M`.
    pub pi2: bool,
    /// Has no `F U M` under a `G W R`.
    pub sigma2: bool,
    /// Equivalent to `F` of itself.
    pub eventual: bool,
    /// Equivalent to `G` of itself.
    pub universal: bool,
    /// Has no temporal operator at all.
    pub propositional: bool,
    /// The most steps that one of its timers has, or 0 if it has none.
    pub longest_timer: u32,
    pub depth: u32,
    /// The most steps that one of its bounded subformulas looks ahead.
    pub lookahead: u32,
}

impl Class {
    const CONSTANT: Class = Class {
        safety: true,
        cosafety: true,
        pi2: true,
        sigma2: true,
        eventual: true,
        universal: true,
        propositional: true,
        longest_timer: 0,
        depth: 0,
        lookahead: 0,
    };

    /// Whether `X` and timers are the only temporal operators, so that a fixed number of steps settles the formula.
    pub fn bounded(self) -> bool {
        self.safety && self.cosafety
    }

    pub fn has_timer(self) -> bool {
        self.longest_timer > 0
    }

    /// Whether no finite prefix matters to the formula.
    pub fn prefix_independent(self) -> bool {
        self.eventual && self.universal
    }

    pub(super) fn negated(self) -> Class {
        Class {
            safety: self.cosafety,
            cosafety: self.safety,
            pi2: self.sigma2,
            sigma2: self.pi2,
            eventual: self.universal,
            universal: self.eventual,
            ..self
        }
    }

    fn meet(self, other: Class) -> Class {
        Class {
            safety: self.safety && other.safety,
            cosafety: self.cosafety && other.cosafety,
            pi2: self.pi2 && other.pi2,
            sigma2: self.sigma2 && other.sigma2,
            eventual: self.eventual && other.eventual,
            universal: self.universal && other.universal,
            propositional: self.propositional && other.propositional,
            longest_timer: self.longest_timer.max(other.longest_timer),
            depth: self.depth.max(other.depth),
            lookahead: self.lookahead.max(other.lookahead),
        }
    }

    /// The class of a formula, from those of its operands.
    pub(super) fn of(view: &View, class: impl Fn(Formula) -> Class) -> Class {
        let common = |operands: &[Formula]| {
            let classes = operands.iter().map(|&operand| class(operand));
            classes.fold(Class::CONSTANT, Class::meet)
        };
        let mut own = match *view {
            View::Constant(_) => Class::CONSTANT,
            View::Literal(..) => Class {
                eventual: false,
                universal: false,
                ..Class::CONSTANT
            },
            View::And(ref operands) | View::Or(ref operands) => common(operands),
            View::Iff(a, b) => common(&[a, !a, b, !b]),
            View::Next(a) => class(a).under_next(),
            View::Binary(operator, a, b) => common(&[a, b]).under_binary(operator, a),
            View::Timer(_, a, b, steps) => common(&[a, b]).under_timer(steps),
        };
        own.depth += 1;
        own
    }

    fn under_next(self) -> Class {
        Class {
            propositional: false,
            lookahead: self.lookahead.saturating_add(self.bounded().into()),
            ..self
        }
    }

    fn under_timer(self, steps: u32) -> Class {
        Class {
            eventual: false,
            universal: false,
            propositional: false,
            longest_timer: self.longest_timer.max(steps),
            lookahead: self
                .lookahead
                .saturating_add(if self.bounded() { steps } else { 0 }),
            ..self
        }
    }

    /// The class of a binary operator whose operands have this one in common.
    fn under_binary(mut self, operator: Temporal, left: Formula) -> Class {
        let is_finally = operator == Temporal::Until && left == Formula::TRUE;
        self.propositional = false;
        self.eventual = is_finally;
        self.universal &= is_finally;
        if operator.is_strong() {
            self.safety = false;
            self.pi2 = self.cosafety;
        } else {
            self.cosafety = false;
            self.sigma2 = self.safety;
        }
        self
    }
}
