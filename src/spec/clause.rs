//! A specification as assumptions and guarantees, each with its place in the source.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::outline::{Outline, Phrase};
use super::signals::{Side, Signals};
use super::source::Span;
use crate::index::{IndexVec, index_type};
use crate::ltl::{Formula, Formulas, Signal, Temporal};

index_type! { pub StatementId }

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
    pub statement: StatementId,
}

/// An assumption or a guarantee as it is written.
#[derive(Clone, Debug)]
pub struct Statement {
    pub section: Section,
    pub phrase: Phrase,
    pub name: Option<String>,
    /// Whether it is one clause. The conjuncts of a typed formula would be about single bits.
    pub is_whole: bool,
}

impl Statement {
    pub fn new(section: Section, phrase: Phrase) -> Statement {
        Statement {
            section,
            phrase,
            name: None,
            is_whole: false,
        }
    }
}

/// The bits of an integer or an enumeration with spare codes, and the formula that they spell none of those.
#[derive(Clone, Debug)]
pub struct Range {
    pub bits: Vec<Signal>,
    pub holds: Formula,
    /// The code of its lowest or first value.
    pub lowest: i128,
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
    pub statements: IndexVec<StatementId, Statement>,
    /// Each side keeps to its own, though they are neither assumptions nor guarantees.
    pub ranges: Vec<Range>,
    pub outline: Arc<Outline>,
    /// Whether ASSERT must hold for as long as REQUIRE has.
    pub strict: bool,
    /// Whether the outputs are put under `X`, as a Moore target for Mealy semantics asks.
    pub shifted: bool,
}

impl Contract {
    /// The formula of the whole specification.
    pub fn formula(&self, formulas: &mut Formulas, signals: &Signals) -> Formula {
        let clause =
            |(id, statement): (_, &Statement)| self.clause(id, statement.phrase, formulas, signals);
        let clauses = Vec::from_iter(self.statements.entries().map(clause));
        self.assemble(formulas, signals, &clauses)
    }

    /// The formula that some of the clauses make.
    pub fn assemble(
        &self,
        formulas: &mut Formulas,
        signals: &Signals,
        clauses: &[Clause],
    ) -> Formula {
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
        // A spare code could help the system only through an output that more than the guarantees speak of.
        // The other ranges stand among the guarantees, which keeps the game as simple as it was.
        let premises = [initially, preset, regardless, assumptions];
        let read: FxHashSet<_> = premises
            .into_iter()
            .flat_map(|f| formulas.all_signals(f))
            .collect();
        let is_read = |range: &Range| range.bits.iter().any(|bit| read.contains(bit));
        let outer_ranges = self.in_range(Side::Output, is_read, formulas, signals);
        let inner_ranges = self.in_range(Side::Output, |range| !is_read(range), formulas, signals);
        let input_ranges = self.in_range(Side::Input, |_| true, formulas, signals);

        let guarantees = formulas.and([asserted, guarantee, inner_ranges]);
        let contract = formulas.implies(assumptions, guarantees);
        let obligations = formulas.and([preset, regardless, contract]);
        let whole = formulas.implies(initially, obligations);
        let whole = formulas.and([outer_ranges, whole]);
        formulas.implies(input_ranges, whole)
    }

    /// That some of a side's variables always have values of their types.
    pub fn in_range(
        &self,
        side: Side,
        is_wanted: impl Fn(&Range) -> bool,
        formulas: &mut Formulas,
        signals: &Signals,
    ) -> Formula {
        let ranges = self
            .ranges_of(side, signals)
            .filter(|range| is_wanted(range));
        let holds = formulas.and(ranges.map(|range| range.holds));
        formulas.globally(holds)
    }

    pub fn ranges_of(&self, side: Side, signals: &Signals) -> impl Iterator<Item = &Range> {
        self.ranges
            .iter()
            .filter(move |range| signals.sides[range.bits[0]] == side)
    }

    /// The statements cut into their conjuncts.
    pub fn split(&self, formulas: &mut Formulas, signals: &Signals) -> Vec<Clause> {
        let mut clauses = Vec::new();
        for (id, statement) in self.statements.entries() {
            let mut seen = FxHashSet::from_iter([Formula::TRUE]);
            let conjuncts = match statement.is_whole {
                true => vec![statement.phrase],
                false => self.outline.conjuncts(statement.phrase, formulas),
            };
            for conjunct in conjuncts {
                if seen.insert(conjunct.formula) {
                    clauses.push(self.clause(id, conjunct, formulas, signals));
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
        statement: StatementId,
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
            section: self.statements[statement].section,
            statement,
            formula,
            span: phrase.span,
            verbatim: phrase.verbatim && formula == phrase.formula,
        }
    }
}
