//! The forms of the assumptions that are suggested.

use super::atom::Atom;
use crate::ltl::{Formula, Formulas};
use crate::spec::{Clause, Section, Side, Specification};

/// When the response is owed. The weaker ones come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    /// `response`
    Initially,
    /// `G F response`
    Recurring,
    /// `G(trigger -> X response)`
    Next,
    /// `G(trigger -> response)`
    Always,
}

/// Both parts are conjunctions. The response speaks of inputs alone, and so does a trigger in its step,
/// unless the rule is a recurring one.
#[derive(Clone, PartialEq)]
pub struct Rule {
    pub timing: Timing,
    pub trigger: Vec<Atom>,
    pub response: Vec<Atom>,
}

impl Rule {
    pub fn new(timing: Timing, response: &[Atom]) -> Rule {
        Rule {
            timing,
            trigger: Vec::new(),
            response: response.to_vec(),
        }
    }

    pub fn triggered_by(&self, atom: &Atom) -> Rule {
        let mut weaker = self.clone();
        weaker.trigger.push(atom.clone());
        weaker
    }

    /// That the inputs of the trigger, if it has any, keep coming.
    pub fn recurring_trigger(&self) -> Option<Rule> {
        let mut inputs = self.trigger.clone();
        inputs.retain(|atom| atom.element.side == Side::Input);
        (!inputs.is_empty()).then(|| Rule::new(Timing::Recurring, &inputs))
    }

    /// The sections that it goes to, each with its formula. A strict game has its own for safety rules.
    fn formulas(&self, is_strict: bool, formulas: &mut Formulas) -> Vec<(Section, Formula)> {
        let [trigger, mut response] = [&self.trigger, &self.response].map(|atoms| {
            let conjuncts = Vec::from_iter(atoms.iter().map(|atom| atom.formula(formulas)));
            formulas.and(conjuncts)
        });
        if self.timing == Timing::Next {
            response = formulas.next(response);
        }
        let body = formulas.implies(trigger, response);
        match self.timing {
            Timing::Recurring => vec![(Section::Assume, formulas.recurring(body))],
            Timing::Initially if is_strict => vec![(Section::Initially, body)],
            Timing::Next if is_strict => vec![(Section::Require, body)],
            Timing::Always if is_strict => {
                vec![
                    (Section::Initially, body),
                    (Section::Require, formulas.next(body)),
                ]
            }
            Timing::Initially => vec![(Section::Assume, body)],
            Timing::Next | Timing::Always => vec![(Section::Assume, formulas.globally(body))],
        }
    }
}

/// Some rules as further assumptions of a specification.
pub fn clauses(rules: &[Rule], spec: &mut Specification) -> Vec<Clause> {
    let is_strict = spec.contract.strict;
    let parts = rules
        .iter()
        .flat_map(|rule| rule.formulas(is_strict, &mut spec.formulas));
    Vec::from_iter(parts.map(|(section, formula)| Clause::unwritten(section, formula)))
}
