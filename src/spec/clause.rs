//! A specification as assumptions and guarantees, each with its place in the source.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::outline::{Outline, Phrase};
use super::signals::{Side, Signals};
use super::source::Span;
use crate::index::{Index, IndexVec, index_type};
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
    /// One that no text has, and that is only there to be assembled.
    pub fn unwritten(section: Section, formula: Formula) -> Clause {
        Clause {
            section,
            formula,
            span: Span::default(),
            verbatim: false,
            statement: StatementId::new(0),
        }
    }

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

/// The conjunction of the clauses of each section.
struct Sections {
    initially: Formula,
    preset: Formula,
    require: Formula,
    assert: Formula,
    assume: Formula,
    guarantee: Formula,
}

/// The test whether any of some formulas reads a bit of a range.
fn is_read_by(readers: &[Formula], formulas: &Formulas) -> impl Fn(&Range) -> bool + use<> {
    let read = FxHashSet::from_iter(readers.iter().flat_map(|&it| formulas.all_signals(it)));
    move |range| range.bits.iter().any(|bit| read.contains(bit))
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
        let mut section = |section| {
            let own = clauses.iter().filter(|clause| clause.section == section);
            formulas.and(own.map(|clause| clause.formula))
        };
        let sections = Sections {
            initially: section(Section::Initially),
            preset: section(Section::Preset),
            require: section(Section::Require),
            assert: section(Section::Assert),
            assume: section(Section::Assume),
            guarantee: section(Section::Guarantee),
        };
        match self.strict {
            true => self.assemble_strictly(sections, formulas, signals),
            false => self.assemble_plainly(sections, formulas, signals),
        }
    }

    /// ASSERT is one more guarantee. Each side keeps to its ranges whatever the other does.
    fn assemble_plainly(
        &self,
        sections: Sections,
        formulas: &mut Formulas,
        signals: &Signals,
    ) -> Formula {
        let asserted = formulas.globally(sections.assert);
        let required = formulas.globally(sections.require);
        let assumptions = formulas.and([required, sections.assume]);
        // A spare code could help the system only through an output that more than the guarantees speak of.
        // The other ranges stand among the guarantees, which keeps the game as simple as it was.
        let premises = [sections.initially, sections.preset, assumptions];
        let is_read = is_read_by(&premises, formulas);
        let outer_ranges = self.in_range(Side::Output, &is_read, formulas, signals);
        let inner_ranges = self.in_range(Side::Output, |range| !is_read(range), formulas, signals);
        let input_ranges = self.in_range(Side::Input, |_| true, formulas, signals);

        let guarantees = formulas.and([asserted, sections.guarantee, inner_ranges]);
        let contract = formulas.implies(assumptions, guarantees);
        let obligations = formulas.and([sections.preset, contract]);
        let whole = formulas.implies(sections.initially, obligations);
        let whole = formulas.and([outer_ranges, whole]);
        formulas.implies(input_ranges, whole)
    }

    /// ASSERT is owed whatever ASSUME says. A range is a part of its owner's first values and of its
    /// rule for the next ones, so the game is over with the first spare code.
    fn assemble_strictly(
        &self,
        sections: Sections,
        formulas: &mut Formulas,
        signals: &Signals,
    ) -> Formula {
        let [inputs, outputs] = [Side::Input, Side::Output]
            .map(|side| formulas.and(self.ranges_of(side, signals).map(|range| range.holds)));
        // The system must not get past INITIALLY by a spare code.
        let is_read = is_read_by(&[sections.initially], formulas);
        let read_ranges = self
            .ranges_of(Side::Output, signals)
            .filter(|range| is_read(range));
        let read_ranges = formulas.and(read_ranges.map(|range| range.holds));
        let initially = formulas.implies(read_ranges, sections.initially);
        let initially = formulas.and([initially, inputs]);
        let preset = formulas.and([sections.preset, outputs]);

        let [next_inputs, next_outputs] = [Side::Input, Side::Output].map(|side| {
            let ranges = self.ranges_of(side, signals);
            let later = Vec::from_iter(ranges.map(|range| formulas.next(range.holds)));
            formulas.and(later)
        });
        let require = formulas.and([sections.require, next_inputs]);
        let assert = formulas.and([sections.assert, next_outputs]);

        let regardless = formulas.binary(Temporal::WeakUntil, assert, !require);
        let required = formulas.globally(require);
        let assumptions = formulas.and([required, sections.assume]);
        let contract = formulas.implies(assumptions, sections.guarantee);
        let obligations = formulas.and([preset, regardless, contract]);
        formulas.implies(initially, obligations)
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

    /// The assumptions that fold to `true`, which `split` leaves out.
    pub fn trivial_assumptions(&self, formulas: &mut Formulas, signals: &Signals) -> Vec<Clause> {
        let mut clauses = Vec::new();
        for (id, statement) in self.statements.entries() {
            let phrases = match statement.is_whole || statement.phrase.formula == Formula::TRUE {
                true => vec![statement.phrase],
                false => self.outline.parts(statement.phrase).to_vec(),
            };
            for phrase in phrases {
                let is_written = phrase.verbatim && phrase.span != Span::default();
                if phrase.formula == Formula::TRUE && is_written {
                    clauses.push(self.clause(id, phrase, formulas, signals));
                }
            }
        }
        clauses.retain(Clause::is_assumption);
        clauses
    }

    /// Their requirements alone are whole and strict.
    pub fn is_from_spectra_or_slugs(&self) -> bool {
        self.strict && self.statements.iter().all(|statement| statement.is_whole)
    }

    /// Some clauses, with neighbours together that are one requirement to its author. In Spectra,
    /// `alw` makes two clauses, and a pattern has the rules for its state beside its goal.
    pub fn requirements<'a>(&self, clauses: &'a [Clause]) -> Vec<&'a [Clause]> {
        let is_one = |a: &Clause, b: &Clause| {
            let [first, second] = [a, b].map(|clause| &self.statements[clause.statement]);
            first.is_whole
                && second.is_whole
                && self.strict
                && a.span == b.span
                && first.name == second.name
        };
        clauses.chunk_by(is_one).collect()
    }

    /// The clauses of the assumptions, and those of the guarantees.
    pub fn by_side(&self, clauses: &[Clause]) -> [Vec<Clause>; 2] {
        let is_assumed = |requirement: &&[Clause]| requirement.iter().any(Clause::is_assumption);
        let requirements = self.requirements(clauses).into_iter();
        let (assumptions, guarantees): (Vec<_>, Vec<_>) = requirements.partition(is_assumed);
        [assumptions.concat(), guarantees.concat()]
    }

    /// Whether a guarantee is owed only in the runs that keep an assumption.
    pub fn covers(&self, assumption: &Clause, guarantee: &Clause) -> bool {
        match guarantee.section {
            Section::Preset => assumption.section == Section::Initially,
            Section::Assert if self.strict => assumption.section == Section::Initially,
            _ => true,
        }
    }

    pub(super) fn clause(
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
