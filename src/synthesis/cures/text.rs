//! Suggested assumptions, in LTL and in the language of their specification.

use super::atom::{Atom, Element, Relation};
use super::rule::{Rule, Timing};
use crate::ltl::quote;
use crate::spec::{Language, Specification, Type};
use crate::synthesis::findings::Suggestion;

pub fn suggestion(rules: &[Rule], spec: &Specification) -> Suggestion {
    let written = |language| {
        let writer = Writer { language, spec };
        let separator = if language == Language::Ltl {
            " & "
        } else {
            "\n"
        };
        Vec::from_iter(rules.iter().map(|rule| writer.statement(rule))).join(separator)
    };
    Suggestion::Assume {
        formula: written(Language::Ltl),
        statement: written(spec.language),
    }
}

struct Writer<'a> {
    language: Language,
    spec: &'a Specification,
}

impl Writer<'_> {
    fn statement(&self, rule: &Rule) -> String {
        let body = self.body(rule);
        let is_strict = self.spec.contract.strict;
        match (self.language, rule.timing) {
            (Language::Ltl | Language::Hoa, _) => temporal(rule.timing, &body),
            (Language::Tlsf, Timing::Initially) if is_strict => format!("INITIALLY {{ {body}; }}"),
            (Language::Tlsf, Timing::Next) if is_strict => format!("REQUIRE {{ {body}; }}"),
            (Language::Tlsf, Timing::Always) if is_strict => {
                format!("INITIALLY {{ {body}; }} REQUIRE {{ X({body}); }}")
            }
            (Language::Tlsf, timing) => format!("ASSUME {{ {}; }}", temporal(timing, &body)),
            (Language::Spectra, Timing::Initially) => format!("asm ini {body};"),
            (Language::Spectra, Timing::Recurring) => format!("asm alwEv {body};"),
            (Language::Spectra, Timing::Next | Timing::Always) => format!("asm alw {body};"),
            (Language::Slugs, Timing::Initially) => format!("[ENV_INIT]\n{body}"),
            (Language::Slugs, Timing::Recurring) => format!("[ENV_LIVENESS]\n{body}"),
            (Language::Slugs, Timing::Next) => format!("[ENV_TRANS]\n{body}"),
            (Language::Slugs, Timing::Always) => {
                format!("[ENV_INIT]\n{body}\n[ENV_TRANS]\nX({body})")
            }
        }
    }

    fn body(&self, rule: &Rule) -> String {
        let mut response = self.conjunction(&rule.response);
        if rule.timing == Timing::Next {
            response = match self.language {
                Language::Spectra => format!("next({response})"),
                _ => under("X", &response),
            };
        }
        match rule.trigger[..] {
            [] => response,
            _ => format!("{} -> {response}", self.conjunction(&rule.trigger)),
        }
    }

    fn conjunction(&self, atoms: &[Atom]) -> String {
        let and = if self.language == Language::Tlsf {
            " && "
        } else {
            " & "
        };
        Vec::from_iter(atoms.iter().map(|atom| self.atom(atom))).join(and)
    }

    fn atom(&self, atom: &Atom) -> String {
        let element = self.element(&atom.element);
        let value = match &atom.element.element_type {
            Type::Boolean if atom.code == 0 => return format!("!{element}"),
            Type::Boolean => return element,
            Type::Enumeration(names) => self.name(&names[atom.code as usize]),
            Type::Integer(_) => atom.code.to_string(),
        };
        let relation = match atom.relation {
            Relation::Equal => "=",
            Relation::Unequal => "!=",
            Relation::AtMost => "<=",
            Relation::AtLeast => ">=",
        };
        format!("{element} {relation} {value}")
    }

    fn element(&self, element: &Element) -> String {
        for bus in self
            .spec
            .signals
            .buses
            .iter()
            .filter(|_| self.language == Language::Tlsf)
        {
            if let Some(place) = bus.bits.iter().position(|&bit| bit == element.bits[0]) {
                return format!("{}[{place}]", bus.name);
            }
        }
        self.name(&element.name) + &element.subscript
    }

    /// In LTL a name is quoted unless it is a word that cannot be taken for operators.
    fn name(&self, name: &str) -> String {
        const OPERATOR_LETTERS: &str = "FGHMNORSTUVWXYZ";
        let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_capitalised = name.starts_with(|c: char| c.is_ascii_uppercase());
        let is_value =
            self.spec.signals.find(name).is_none() && !self.spec.signals.typed.contains_key(name);
        let is_operators = name.chars().all(|c| OPERATOR_LETTERS.contains(c)) && name.len() <= 2;
        let is_truth = ["true", "false"]
            .iter()
            .any(|word| name.eq_ignore_ascii_case(word));
        let is_plain_value = is_value && is_word && is_capitalised && !is_operators && !is_truth;
        if self.language != Language::Ltl || is_plain_value {
            name.to_owned()
        } else {
            quote(name).into_owned()
        }
    }
}

fn temporal(timing: Timing, body: &str) -> String {
    match timing {
        Timing::Initially => body.to_owned(),
        Timing::Recurring => under("G F", body),
        Timing::Next | Timing::Always => under("G", body),
    }
}

/// An operator over a formula, which gets brackets unless it is a literal.
fn under(operator: &str, operand: &str) -> String {
    match operand.contains(' ') {
        true => format!("{operator}({operand})"),
        false => format!("{operator} {operand}"),
    }
}
