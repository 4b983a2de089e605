//! The strict GR(1) game that Spectra and Slugs share.
//!
//! Each side has an initial condition `I`, a step rule `R` and goals `J`. The game is
//! `Ie -> Is & (Rs W !Re) & (G Re & G F Je -> G F Js)`, which is the strict semantics of TLSF.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builder::Setting;
use super::clause::{Contract, Section, Statement};
use super::lists::Lists;
use super::ltl::{Names, Vocabulary};
use super::outline::Phrase;
use super::signals::Side;
use super::source::{Source, Span};
use super::specification::Specification;
use super::typed::evaluator::{Evaluated, Evaluator};
use super::variable::Variable;
use crate::ltl::{Formula, Past, Signal, View};

/// When a constraint has to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    Initially,
    InEachStep,
    InfinitelyOften,
}

/// Where a constraint comes from.
#[derive(Clone)]
pub struct Origin {
    pub span: Span,
    pub name: Option<String>,
}

pub struct Gr1<'a> {
    pub evaluator: Evaluator<'a>,
    contract: Contract,
    source: &'a Arc<Source>,
    setting: Setting,
    /// The initial conditions of the monitors and the counters.
    helpers_start: Formula,
}

impl<'a> Gr1<'a> {
    pub fn new(source: &'a Arc<Source>, setting: Setting) -> Evaluated<Gr1<'a>> {
        let mut lists = Lists::default();
        lists.open(Side::Input);
        lists.open(Side::Output);
        let names = Names::new(source, lists, Vocabulary::default, setting.room)?;
        Ok(Gr1 {
            evaluator: Evaluator::new(names, setting.room.for_expressions().levels),
            contract: Contract {
                strict: true,
                ..Contract::default()
            },
            source,
            setting,
            helpers_start: Formula::TRUE,
        })
    }

    /// Notes that the initial conditions so far are those of the monitors and the counters.
    pub fn note_helpers_start(&mut self) {
        let starts = self
            .contract
            .statements
            .iter()
            .filter(|statement| statement.section == Section::Preset);
        self.helpers_start = self
            .evaluator
            .formulas()
            .and(starts.map(|statement| statement.phrase.formula));
    }

    /// Adds a constraint that a side has to keep.
    pub fn add(
        &mut self,
        side: Side,
        timing: Timing,
        mut formula: Formula,
        origin: &Origin,
    ) -> Evaluated<()> {
        if (side, timing) == (Side::Input, Timing::Initially) && self.reads_started_helpers(formula)
        {
            let cause = "this initial assumption names a monitor or a counter: it is read for the first value that the system gives that";
            self.evaluator.builder().warnings.add(origin.span, cause);
            // The system gains nothing by starting the helper otherwise.
            formula = self
                .evaluator
                .formulas()
                .implies(self.helpers_start, formula);
        } else {
            self.check(side, timing, formula, origin.span)?;
        }
        if timing == Timing::InfinitelyOften {
            formula = self.evaluator.formulas().recurring(formula);
        }
        let section = match (side, timing) {
            (Side::Input, Timing::Initially) => Section::Initially,
            (Side::Input, Timing::InEachStep) => Section::Require,
            (Side::Input, Timing::InfinitelyOften) => Section::Assume,
            (Side::Output, Timing::Initially) => Section::Preset,
            (Side::Output, Timing::InEachStep) => Section::Assert,
            (Side::Output, Timing::InfinitelyOften) => Section::Guarantee,
        };
        self.contract.statements.push(Statement {
            section,
            phrase: Phrase::new(formula, origin.span),
            name: origin.name.clone(),
            is_whole: true,
        });
        Ok(())
    }

    /// Whether a condition reads outputs, and all are helpers with an initial condition.
    fn reads_started_helpers(&self, formula: Formula) -> bool {
        let builder = &self.evaluator.names.builder;
        let started = builder.formulas.signals(self.helpers_start);
        let mut outputs = builder.formulas.signals(formula);
        outputs.retain(|&signal| builder.signals.sides[signal] == Side::Output);
        let is_started_helper =
            |output| builder.signals.helpers.contains(output) && started.contains(output);
        builder.formulas.class(formula).propositional
            && !outputs.is_empty()
            && outputs.iter().all(is_started_helper)
    }

    /// The environment moves first, so it cannot answer for an output of the step that it is about to make.
    fn check(&mut self, side: Side, timing: Timing, formula: Formula, span: Span) -> Evaluated<()> {
        let formulas = &self.evaluator.names.builder.formulas;
        let lookahead = formulas.class(formula).lookahead;
        if lookahead > 1 {
            return self.evaluator.fail(span, "`next` does not nest");
        } else if lookahead > 0 && timing == Timing::Initially {
            return self
                .evaluator
                .fail(span, "an initial condition cannot speak of the next step");
        }
        let (unanswered, noun) = match (side, timing) {
            (Side::Input, Timing::Initially) => (vec![formula], "first"),
            (Side::Input, Timing::InEachStep) => {
                let under_next = |part| {
                    if let View::Next(body) = formulas.view(part) {
                        Some(body)
                    } else {
                        None
                    }
                };
                (
                    formulas
                        .subformulas(formula)
                        .into_iter()
                        .filter_map(under_next)
                        .collect(),
                    "next",
                )
            }
            _ => return Ok(()),
        };
        match self.present_output(unanswered) {
            Some(output) => {
                let name = &self.evaluator.names.builder.signals.names[output];
                self.evaluator.fail(span, format!("an assumption about the system's {noun} values is not supported: `{name}` is the system's"))
            }
            None => Ok(()),
        }
    }

    /// An output whose value in the present step one of some formulas reads.
    fn present_output(&self, mut pending: Vec<Formula>) -> Option<Signal> {
        let builder = &self.evaluator.names.builder;
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(formula) = pending.pop() {
            for signal in builder
                .formulas
                .signals(formula)
                .into_iter()
                .filter(|&signal| seen.insert(signal))
            {
                match builder.formulas.past(signal) {
                    None if builder.signals.sides[signal] == Side::Output => return Some(signal),
                    None | Some(Past::Yesterday(_)) => {}
                    Some(past) => pending.extend(past.operands()),
                }
            }
        }
        None
    }

    pub fn finish(mut self) -> Evaluated<Specification> {
        if self.setting.all_initial {
            self.let_environment_start()?;
        }
        Ok(self.evaluator.finish(
            self.source,
            self.contract,
            self.setting.semantics.unwrap_or_default(),
        ))
    }

    /// The environment picks first values for the outputs, among those that their initial condition
    /// allows, and the system has to take them.
    fn let_environment_start(&mut self) -> Evaluated<()> {
        let mut copies = FxHashMap::default();
        for output in self.evaluator.builder().signals.variables_of(Side::Output) {
            let mut name = format!("initial_{}", output.name);
            while self.evaluator.is_known(&name) {
                name.push('_');
            }
            let copy = Variable {
                name,
                bits: Vec::new(),
                ..output.clone()
            };
            self.evaluator.add(copy, Side::Input, Span::default())?;
            let signals = self.evaluator.builder().signals.names.indices().rev();
            copies.extend(output.bits.iter().rev().copied().zip(signals));
            for bits in output.elements() {
                self.evaluator
                    .groups
                    .join(Some(bits[0]), Some(copies[&bits[0]]));
            }
        }
        let builder = self.evaluator.builder();
        builder.signals.first_values = Arc::new(copies.values().copied().collect());
        for statement in self
            .contract
            .statements
            .iter_mut()
            .filter(|statement| statement.section == Section::Preset)
        {
            let phrase = &mut statement.phrase;
            if builder
                .formulas
                .signals(phrase.formula)
                .iter()
                .any(|&signal| builder.signals.is_hidden(signal))
            {
                return Err(builder.source.error(
                    phrase.span,
                    "--all-initial does not support a past operator in an initial condition",
                ));
            }
            phrase.formula = builder
                .formulas
                .substitute(phrase.formula, |formulas, signal| {
                    Some(formulas.signal(*copies.get(&signal)?))
                });
            statement.section = Section::Initially;
        }
        let mut pairs = Vec::from_iter(copies);
        pairs.sort_unstable();
        let formulas = &mut builder.formulas;
        let same = Vec::from_iter(pairs.into_iter().map(|(output, copy)| {
            let [output, copy] = [output, copy].map(|signal| formulas.signal(signal));
            formulas.iff(output, copy)
        }));
        let starts_there = formulas.and(same);
        let origin = Origin {
            span: Span::default(),
            name: Some("the outputs start as the environment says".into()),
        };
        self.add(Side::Output, Timing::Initially, starts_there, &origin)
    }
}
