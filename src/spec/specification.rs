//! A formula with its signals.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::automaton::ListedAutomaton;
use super::builder::Builder;
use super::clause::{Clause, Contract};
use super::language::Language;
use super::preference::Preference;
use super::signals::{Semantics, Side, Signals};
use super::slips::warn_of_slips;
use super::source::Source;
use super::turns::Turns;
use super::variable::Variable;
use super::warning::Warning;
use crate::error::Error;
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, Signal};

/// An LTL formula or a deterministic automaton, and the split of its signals into inputs and outputs.
///
/// [`Reader`](crate::Reader) makes one from a file, and has all the options.
#[derive(Clone, Debug)]
pub struct Specification {
    pub(crate) formulas: Formulas,
    pub(crate) formula: Formula,
    /// If there is one, it takes the place of the formula, which then says nothing.
    pub(crate) automaton: Option<Arc<ListedAutomaton>>,
    pub(crate) signals: Arc<Signals>,
    pub(crate) semantics: Semantics,
    pub(crate) contract: Contract,
    /// The earlier one counts first.
    pub(crate) preferences: Vec<Preference>,
    pub(crate) source: Arc<Source>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) language: Language,
    /// The parameters that are given as plain numbers, with their values.
    pub(crate) parameters: Vec<(String, i64)>,
    pub(crate) rereader: Option<Rereader>,
}

type Rereading = dyn Fn(&str, i64) -> Option<Specification> + Send + Sync + RefUnwindSafe;

/// Reads the text of a specification again with another value for a parameter, unless that is an error.
#[derive(Clone)]
pub struct Rereader(pub Arc<Rereading>);

impl fmt::Debug for Rereader {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Rereader")
    }
}

impl Specification {
    /// Takes over what a reader has built from a source.
    pub(super) fn new(
        source: &Arc<Source>,
        mut builder: Builder,
        mut contract: Contract,
        semantics: Semantics,
    ) -> Specification {
        contract.outline = Arc::new(std::mem::take(&mut builder.outline));
        warn_of_slips(&contract, &mut builder);
        let mut formulas = builder.formulas;
        let signals = builder.signals;
        Specification {
            formula: contract.formula(&mut formulas, &signals),
            formulas,
            automaton: None,
            signals: Arc::new(signals),
            semantics,
            contract,
            preferences: Vec::new(),
            source: source.clone(),
            warnings: builder.warnings.into_vec(),
            language: Language::Ltl,
            parameters: builder.parameters,
            rereader: None,
        }
    }

    /// The inputs with their types, in the order of their declaration.
    pub fn input_variables(&self) -> Vec<Variable> {
        self.signals.variables_of(Side::Input)
    }

    /// The outputs with their types, in the order of their declaration.
    pub fn output_variables(&self) -> Vec<Variable> {
        let mut variables = self.signals.variables_of(Side::Output);
        variables.retain(|variable| !self.signals.helpers.contains(&variable.bits[0]));
        variables
    }

    /// The names of the input signals, in the order of their declaration. A typed variable has one for each bit.
    pub fn inputs(&self) -> impl Iterator<Item = &str> {
        self.signals.names_of(Side::Input)
    }

    /// The names of the output signals, in the order of their declaration.
    pub fn outputs(&self) -> impl Iterator<Item = &str> {
        let shown = self
            .signals
            .of(Side::Output)
            .filter(|signal| !self.signals.helpers.contains(signal));
        shown.map(|signal| self.signals.names[signal].as_str())
    }

    /// Who moves first in each step.
    pub fn semantics(&self) -> Semantics {
        self.semantics
    }

    /// Whether its traces are finite. A controller then has one more output, `__seqdone__`.
    pub fn is_finite(&self) -> bool {
        self.formulas.last().is_some()
    }

    /// The places where the text may have been read otherwise than it was meant.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Refuses an automaton on behalf of something that works on formulas.
    pub(crate) fn needs_formula(&self, what: &str) -> Result<(), Error> {
        match self.automaton {
            Some(_) => Err(Error::Unsupported(format!(
                "{what} needs a formula, but this specification is an automaton"
            ))),
            None => Ok(()),
        }
    }

    /// The assumptions and guarantees, cut into their conjuncts.
    pub(crate) fn clauses(&mut self) -> Vec<Clause> {
        self.contract.split(&mut self.formulas, &self.signals)
    }

    /// The same, with the assumptions that say nothing among them.
    pub(crate) fn all_clauses(&mut self) -> Vec<Clause> {
        let trivial = self
            .contract
            .trivial_assumptions(&mut self.formulas, &self.signals);
        let mut clauses = [self.clauses(), trivial].concat();
        clauses.sort_by_key(|clause| clause.statement);
        clauses
    }

    /// Whether a formula speaks of a signal of one side, perhaps under a past operator.
    pub(crate) fn reads(&self, f: Formula, side: Side) -> bool {
        let mut signals = self.formulas.all_signals(f).into_iter();
        signals.any(|it| self.signals.sides[it] == side && self.formulas.past(it).is_none())
    }

    /// The signals that some clauses read, with all others of the same variables and buses.
    pub(crate) fn signals_of_variables_in(&self, clauses: &[Clause]) -> Vec<Signal> {
        let read = clauses
            .iter()
            .flat_map(|clause| self.formulas.all_signals(clause.formula));
        let mut signals = Interner::from_iter(read);
        for bits in self.signals.shown_together() {
            if bits.iter().any(|bit| signals.contains(bit)) {
                signals.extend(bits);
            }
        }
        signals.into_iter().collect()
    }

    /// The formula with all ranges, whatever the assumptions do. The system wins it if it wins
    /// the specification's own, once it puts the lowest value in the place of each spare code.
    pub(crate) fn formula_with_ranges(&mut self) -> Formula {
        let [inputs, outputs] = [Side::Input, Side::Output].map(|side| {
            self.contract
                .in_range(side, |_| true, &mut self.formulas, &self.signals)
        });
        let ranges = self.formulas.implies(inputs, outputs);
        self.formulas.and([self.formula, ranges])
    }

    /// The specification as a side's circuit has to meet it, and with that circuit's signals.
    pub(crate) fn played_by(&self, side: Side) -> Specification {
        let mut spec = self.clone();
        spec.formula = spec.formula_with_ranges();
        if side == Side::Output && self.is_finite() {
            Arc::make_mut(&mut spec.signals).show_last();
        }
        spec
    }

    /// The same formula over other signals. Each of its own must be given its counterpart.
    pub(crate) fn renamed(
        &self,
        signals: Signals,
        counterparts: &FxHashMap<Signal, Signal>,
    ) -> Specification {
        let mut formulas = self.formulas.clone();
        let renamed = formulas.substitute(self.formula, |formulas, signal| {
            Some(formulas.signal(counterparts[&signal]))
        });
        let (formulas, formula) = formulas.extract(renamed);
        Specification {
            formulas,
            formula,
            automaton: None,
            signals: Arc::new(signals),
            semantics: self.semantics,
            contract: Contract::default(),
            preferences: Vec::new(),
            source: self.source.clone(),
            warnings: self.warnings.clone(),
            language: self.language,
            parameters: Vec::new(),
            rereader: None,
        }
    }

    pub(crate) fn turns(&self) -> Turns {
        Turns::new(&self.signals, self.semantics)
    }

    /// The side that moves first.
    pub(crate) fn leader(&self) -> Side {
        self.semantics.leader()
    }

    /// A bound on the depth of any recursion over the formula or its decision diagrams.
    pub(crate) fn levels(&self) -> usize {
        /// The formulas that the rules for the latch of a past operator add.
        const PER_PAST: usize = 6;
        let mut pasts = self.formulas.pasts().count();
        if !self.preferences.is_empty() {
            // They may need the past of any signal.
            pasts += self.signals.names.len();
        }
        let of_automaton = self.automaton.as_ref().map_or(0, |it| it.levels());
        self.formulas.count() + PER_PAST * pasts + self.formulas.levels_of_timers() + of_automaton
    }
}
