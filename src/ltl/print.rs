//! Formulas as text that the LTL reader, and Spot, read back.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use super::formula::{Formula, Past, Signal, Temporal, View};
use super::formulas::Formulas;
use crate::budget::{Budget, Limited};
use crate::index::IndexVec;

/// A name as it is written in a formula: in quotes unless no reader could take it for anything else.
pub fn quote(name: &str) -> Cow<'_, str> {
    let plain = name.starts_with(|c: char| c.is_ascii_lowercase() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !["true", "false", "xor"]
            .iter()
            .any(|word| name.eq_ignore_ascii_case(word));
    if plain {
        name.into()
    } else {
        format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")).into()
    }
}

/// The language that a formula is written in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Ltl,
    /// The names must be identifiers there.
    Tlsf,
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    syntax: Syntax,
    formulas: &'a Formulas,
    names: &'a IndexVec<Signal, String>,
    formula: Formula,
    /// Whether a binary operator needs parentheses here.
    enclosed: bool,
}

impl Printer<'_> {
    fn operand(self, formula: Formula) -> Self {
        Printer {
            formula,
            enclosed: true,
            ..self
        }
    }

    fn infix(self, out: &mut Formatter, symbol: &str, operands: &[Formula]) -> fmt::Result {
        out.write_str(if self.enclosed { "(" } else { "" })?;
        for (at, &operand) in operands.iter().enumerate() {
            out.write_str(if at == 0 { "" } else { symbol })?;
            self.operand(operand).fmt(out)?;
        }
        out.write_str(if self.enclosed { ")" } else { "" })
    }

    fn prefix(self, out: &mut Formatter, symbol: &str, operand: Formula) -> fmt::Result {
        out.write_str(symbol)?;
        self.operand(operand).fmt(out)
    }

    fn literal(self, out: &mut Formatter, signal: Signal, value: bool) -> fmt::Result {
        let is_last = self.formulas.last() == Some(signal);
        let is_tlsf = self.syntax == Syntax::Tlsf;
        match (self.formulas.past(signal), value) {
            (None, true) if is_last => out.write_str("X false"),
            (None, false) if is_last => out.write_str("X[!] true"),
            (None, true) if is_tlsf => out.write_str(&self.names[signal]),
            (None, true) => write!(out, "{}", quote(&self.names[signal])),
            (None, false) => self.prefix(out, "!", !self.formula),
            // `H[0:n]` of TLSF is false in the first steps.
            (Some(Past::OnceWithin(..)), false) if is_tlsf => self.prefix(out, "!", !self.formula),
            (Some(Past::Yesterday(a)), true) => self.prefix(out, "Y ", a),
            (Some(Past::Yesterday(a)), false) => self.prefix(out, "Z ", !a),
            (Some(Past::Since(Formula::TRUE, b)), true) => self.prefix(out, "O ", b),
            (Some(Past::Since(Formula::TRUE, b)), false) => self.prefix(out, "H ", !b),
            (Some(Past::Since(a, b)), true) => self.infix(out, " S ", &[a, b]),
            (Some(Past::Since(a, b)), false) => self.infix(out, " T ", &[!a, !b]),
            (Some(Past::OnceWithin(b, steps)), true) => {
                self.prefix(out, &format!("O[0:{steps}] "), b)
            }
            (Some(Past::OnceWithin(b, steps)), false) => {
                self.prefix(out, &format!("H[0:{steps}] "), !b)
            }
        }
    }

    /// Only `U` and `W` have a bounded form in text, so their duals are written as negations.
    fn timer(
        self,
        out: &mut Formatter,
        operator: Temporal,
        [a, b]: [Formula; 2],
        steps: u32,
    ) -> fmt::Result {
        match (operator, a) {
            (Temporal::Until, Formula::TRUE) => {
                // On finite traces its step has to exist.
                let strong = if self.formulas.last().is_some() {
                    "!"
                } else {
                    ""
                };
                self.prefix(out, &format!("F[{strong}0:{steps}] "), b)
            }
            (Temporal::Release, Formula::FALSE) => self.prefix(out, &format!("G[0:{steps}] "), b),
            (Temporal::Until, _) => self.infix(out, &format!(" U[0:{steps}] "), &[a, b]),
            (Temporal::WeakUntil, _) => self.infix(out, &format!(" W[0:{steps}] "), &[a, b]),
            (Temporal::Release | Temporal::StrongRelease, _) => {
                self.prefix(out, "!", !self.formula)
            }
        }
    }
}

impl Display for Printer<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if let Some(a) = self.formulas.under_strong_next(self.formula) {
            return self.prefix(out, "X[!] ", a);
        } else if let Some(a) = self.formulas.under_strong_next(!self.formula) {
            return self.prefix(out, "X ", !a);
        }
        match self.formulas.view(self.formula) {
            View::Constant(value) => write!(out, "{value}"),
            View::Literal(signal, value) => self.literal(out, signal, value),
            View::And(operands) if self.syntax == Syntax::Tlsf => {
                self.infix(out, " && ", &operands)
            }
            View::Or(operands) if self.syntax == Syntax::Tlsf => self.infix(out, " || ", &operands),
            View::Binary(Temporal::StrongRelease, ..) if self.syntax == Syntax::Tlsf => {
                self.prefix(out, "!", !self.formula)
            }
            View::And(operands) => self.infix(out, " & ", &operands),
            View::Or(operands) => self.infix(out, " | ", &operands),
            View::Iff(a, b) => self.infix(out, " <-> ", &[a, b]),
            View::Next(a) => self.prefix(out, "X ", a),
            View::Binary(Temporal::Until, Formula::TRUE, a) => self.prefix(out, "F ", a),
            View::Binary(Temporal::Release, Formula::FALSE, a) => self.prefix(out, "G ", a),
            View::Binary(Temporal::Until, a, b) => self.infix(out, " U ", &[a, b]),
            View::Binary(Temporal::WeakUntil, a, b) => self.infix(out, " W ", &[a, b]),
            View::Binary(Temporal::Release, a, b) => self.infix(out, " R ", &[a, b]),
            View::Binary(Temporal::StrongRelease, a, b) => self.infix(out, " M ", &[a, b]),
            View::Timer(operator, a, b, steps) => self.timer(out, operator, [a, b], steps),
        }
    }
}

/// Text that asks before it grows, since a formula that shares its parts can be exponentially long.
struct Bounded<F> {
    text: String,
    may_reach: F,
}

impl<F: FnMut(usize) -> bool> fmt::Write for Bounded<F> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if (self.may_reach)(self.text.len() + text.len()) {
            self.text.write_str(text)
        } else {
            Err(fmt::Error)
        }
    }
}

impl Formulas {
    pub fn display<'a>(
        &'a self,
        f: Formula,
        names: &'a IndexVec<Signal, String>,
    ) -> impl Display + 'a {
        self.printer(f, names, Syntax::Ltl)
    }

    fn printer<'a>(
        &'a self,
        f: Formula,
        names: &'a IndexVec<Signal, String>,
        syntax: Syntax,
    ) -> Printer<'a> {
        Printer {
            syntax,
            formulas: self,
            names,
            formula: f,
            enclosed: false,
        }
    }

    fn bounded(formula: impl Display, may_reach: impl FnMut(usize) -> bool) -> String {
        let mut out = Bounded {
            text: String::new(),
            may_reach,
        };
        let whole = fmt::write(&mut out, format_args!("{formula}")).is_ok();
        if whole { out.text } else { out.text + "..." }
    }

    /// The text of a formula, cut short with `...` after `room` bytes.
    pub fn abridged(&self, f: Formula, names: &IndexVec<Signal, String>, room: usize) -> String {
        Formulas::bounded(self.display(f, names), |length| length <= room)
    }

    /// The whole text of a formula.
    pub fn text(
        &self,
        f: Formula,
        names: &IndexVec<Signal, String>,
        syntax: Syntax,
        budget: &Budget,
    ) -> Limited<String> {
        let mut outcome = Ok(());
        let text = Formulas::bounded(self.printer(f, names, syntax), |_| {
            budget
                .spend(1)
                .inspect_err(|&stop| outcome = Err(stop))
                .is_ok()
        });
        outcome.map(|()| text)
    }
}
