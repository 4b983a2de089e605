//! A specification as assumptions and guarantees, each with its place in the source.

use rustc_hash::FxHashMap;

use super::source::Span;
use crate::ltl::{Formula, Formulas, Temporal, View};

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
    pub clauses: Vec<Clause>,
    /// Whether ASSERT must hold for as long as REQUIRE has.
    pub strict: bool,
    /// The places of conjuncts within clauses, where the reader knows them.
    pub conjuncts: Vec<(Formula, Span)>,
}

impl Contract {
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
        let (regardless, assumed) = match self.strict {
            true => (
                formulas.binary(Temporal::WeakUntil, assert, !require),
                Formula::TRUE,
            ),
            false => (Formula::TRUE, formulas.globally(assert)),
        };
        let require = formulas.globally(require);
        let (assumptions, guarantees) = (
            formulas.and([require, assume]),
            formulas.and([assumed, guarantee]),
        );
        let contract = formulas.implies(assumptions, guarantees);
        let obligations = formulas.and([preset, regardless, contract]);
        formulas.implies(initially, obligations)
    }

    /// The clauses cut into their conjuncts, each with the narrowest place known.
    pub fn split(&self, formulas: &mut Formulas) -> Vec<Clause> {
        // The places whose text holds each conjunct, and whether it holds nothing else.
        let mut places = FxHashMap::<Formula, Vec<(Span, bool)>>::default();
        for &(written, span) in &self.conjuncts {
            if !matches!(formulas.view(written), View::And(_)) {
                for part in formulas.conjuncts(written) {
                    places
                        .entry(part)
                        .or_default()
                        .push((span, part == written));
                }
            }
        }
        let mut parts = Vec::new();
        for clause in &self.clauses {
            let conjuncts = formulas.conjuncts(clause.formula);
            for &formula in &conjuncts {
                let known = |f| {
                    places
                        .get(&f)?
                        .iter()
                        .copied()
                        .find(|&(span, _)| clause.span.contains(span))
                };
                let inner = formulas
                    .under_globally(formula)
                    .and_then(known)
                    .map(|(span, _)| (span, false));
                let (span, alone) = [known(formula), inner]
                    .into_iter()
                    .flatten()
                    .min_by_key(|(span, _)| span.end - span.start)
                    .unwrap_or((clause.span, conjuncts.len() == 1));
                parts.push(Clause {
                    formula,
                    span,
                    verbatim: clause.verbatim && alone,
                    ..*clause
                });
            }
        }
        parts
    }
}
