//! A specification as assumptions and guarantees, each with its place in the source.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::outline::{Outline, Phrase};
use super::signals::{Side, Signals};
use super::source::Span;
use crate::ltl::{Formula, Formulas, Temporal};

/// The sections of TLSF. A plain formula has only the last two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Initially,
    Preset,
    Require,
    Assert,
    Assume,
    Guarantee,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clause {
    pub section: Section,
    pub formula: Formula,
    pub span: Span,
    /// Whether the text at `span` spells out the formula, and no more.
    pub verbatim: bool,
}

impl Clause {
    pub fn is_assumption(&self) -> bool {
        matches!(
            self.section,
            Section::Initially | Section::Require | Section::Assume
        )
    }

    /// What the clause says of a whole run.
    pub fn meaning(&self, formulas: &mut Formulas) -> Formula {
        match self.section {
            Section::Require | Section::Assert => formulas.globally(self.formula),
            _ => self.formula,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Contract {
    /// The sections' formulas as they are written.
    pub statements: Vec<(Section, Phrase)>,
    pub outline: Arc<Outline>,
    /// Whether ASSERT must hold for as long as REQUIRE has.
    pub strict: bool,
    /// Whether the outputs are put under `X`, as a Moore target for Mealy semantics asks.
    pub shifted: bool,
}

impl Contract {
    /// The formula of the whole specification.
    pub fn formula(&self, formulas: &mut Formulas, signals: &Signals) -> Formula {
        let statements = self.statements.iter();
        let clauses: Vec<_> = statements
            .map(|&(section, phrase)| self.clause(section, phrase, formulas, signals))
            .collect();
        self.assemble(formulas, &clauses)
    }

    /// The formula that some of the clauses make.
    pub fn assemble(&self, formulas: &mut Formulas, clauses: &[Clause]) -> Formula {
        use Section::*;
        let [initially, preset, require, assert, assume, guarantee] =
            [Initially, Preset, Require, Assert, Assume, Guarantee].map(|section| {
                formulas.and(
                    clauses
                        .iter()
                        .filter(|clause| clause.section == section)
                        .map(|clause| clause.formula),
                )
            });
        // A strict ASSERT is owed whatever ASSUME says, and any other is one more guarantee.
        let mut regardless = Formula::TRUE;
        let mut asserted = Formula::TRUE;
        if self.strict {
            regardless = formulas.binary(Temporal::WeakUntil, assert, !require);
        } else {
            asserted = formulas.globally(assert);
        }
        let require = formulas.globally(require);
        let assumptions = formulas.and([require, assume]);
        let guarantees = formulas.and([asserted, guarantee]);
        let contract = formulas.implies(assumptions, guarantees);
        let obligations = formulas.and([preset, regardless, contract]);
        formulas.implies(initially, obligations)
    }

    /// The statements cut into their conjuncts.
    pub fn split(&self, formulas: &mut Formulas, signals: &Signals) -> Vec<Clause> {
        let mut clauses = Vec::new();
        for &(section, statement) in &self.statements {
            let mut seen = FxHashSet::from_iter([Formula::TRUE]);
            for conjunct in self.outline.conjuncts(statement, formulas) {
                if seen.insert(conjunct.formula) {
                    clauses.push(self.clause(section, conjunct, formulas, signals));
                }
            }
        }
        clauses
    }

    /// Whether a guarantee is owed only in the runs that keep an assumption.
    pub fn covers(&self, assumption: &Clause, guarantee: &Clause) -> bool {
        match guarantee.section {
            Section::Preset => assumption.section == Section::Initially,
            Section::Assert if self.strict => assumption.section == Section::Initially,
            _ => true,
        }
    }

    fn clause(
        &self,
        section: Section,
        phrase: Phrase,
        formulas: &mut Formulas,
        signals: &Signals,
    ) -> Clause {
        let mut formula = phrase.formula;
        if self.shifted {
            formula = formulas.substitute(formula, |formulas, signal| {
                let now = formulas.signal(signal);
                let is_output = signals.sides[signal] == Side::Output && !signals.is_hidden(signal);
                is_output.then(|| formulas.next(now))
            });
        }
        Clause {
            section,
            formula,
            span: phrase.span,
            verbatim: phrase.verbatim && formula == phrase.formula,
        }
    }
}
