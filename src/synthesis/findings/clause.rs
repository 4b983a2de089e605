//! Clauses with their places in the text.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use crate::ltl::Lasso;
use crate::spec::{self, Specification, spelt};

/// The bytes after which the text of a clause is cut short.
const MOST_BYTES: usize = 300;

/// One conjunct of an assumption or a guarantee.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clause {
    /// The line where its text starts, counted from 1.
    pub line: usize,
    /// That text on one line. A long one is cut short with `...`.
    pub text: String,
    /// The formula that it stands for here, if the text alone does not say it.
    pub meaning: Option<String>,
    /// The name of its requirement, if that has one.
    pub name: Option<String>,
    /// The file that has it, if that is an included one.
    pub file: Option<String>,
}

impl Clause {
    /// Its place and its name, as in `line 12: R3`.
    pub(crate) fn heading(&self) -> String {
        let mut heading = format!("line {}", self.line);
        if let Some(file) = &self.file {
            heading += &format!(" of {}", on_one_line(file));
        }
        if let Some(name) = &self.name {
            heading += &format!(": {}", on_one_line(&spelt(name)));
        }
        heading
    }
}

/// A clause that a run violates.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// The clause.
    pub clause: Clause,
    /// If it is a rule for every step: the first step at which it fails.
    pub step: Option<usize>,
}

impl Display for Clause {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(out, "  {}: {}", self.heading(), self.text)?;
        match &self.meaning {
            Some(meaning) => writeln!(out, "      here: {meaning}"),
            None => Ok(()),
        }
    }
}

impl Display for Breach {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.clause.fmt(out)?;
        match self.step {
            Some(step) => writeln!(out, "      what it asks for at step {step} does not happen"),
            None => Ok(()),
        }
    }
}

/// Puts the clauses of one specification into words.
pub struct Describer<'a> {
    spec: &'a mut Specification,
    line_ends: Vec<usize>,
}

impl<'a> Describer<'a> {
    pub fn new(spec: &'a mut Specification) -> Describer<'a> {
        let line_ends = spec.source.text.match_indices('\n').map(|(at, _)| at);
        Describer {
            line_ends: line_ends.collect(),
            spec,
        }
    }

    pub fn clauses(&mut self, clauses: &[spec::Clause]) -> Vec<Clause> {
        let mut described = Vec::from_iter(clauses.iter().map(|clause| self.clause(clause)));
        // A requirement of Spectra can be several clauses with one text.
        described.dedup();
        described
    }

    pub fn clause(&mut self, clause: &spec::Clause) -> Clause {
        let Specification {
            formulas,
            signals,
            source,
            contract,
            ..
        } = &mut *self.spec;
        let meaning = clause.meaning(formulas);
        let (offset, file) = source.file(clause.span);
        let lines_before = |place| self.line_ends.partition_point(|&end| end < place);
        Clause {
            line: 1 + lines_before(clause.span.start as usize) - lines_before(offset),
            name: contract.statements[clause.statement].name.clone(),
            file: (offset > 0).then(|| file.to_owned()),
            text: on_one_line(source.slice(clause.span)),
            meaning: (!clause.verbatim)
                .then(|| formulas.abridged(meaning, &signals.names, MOST_BYTES)),
        }
    }

    /// The clauses that a word violates.
    pub fn breaches(&mut self, clauses: &[spec::Clause], word: &Lasso) -> Vec<Breach> {
        let mut known = FxHashMap::default();
        let mut breaches = Vec::new();
        for clause in clauses {
            let formulas = &mut self.spec.formulas;
            let meaning = clause.meaning(formulas);
            if word.values(formulas, meaning, &mut known)[0] {
                continue;
            }
            let mut steps = Vec::new();
            for conjunct in formulas.flatten(meaning) {
                if let Some(rule) = formulas.under_globally(conjunct) {
                    steps.extend(
                        word.values(formulas, rule, &mut known)
                            .iter()
                            .position(|&holds| !holds),
                    );
                }
            }
            breaches.push(Breach {
                step: steps.into_iter().min(),
                clause: self.clause(clause),
            });
        }
        breaches
    }
}

fn on_one_line(text: &str) -> String {
    let mut line = String::new();
    for word in text.split_whitespace() {
        if !line.is_empty() {
            line.push(' ');
        }
        line += &word.replace(char::is_control, "\u{FFFD}");
        if line.len() > MOST_BYTES {
            line.truncate(line.floor_char_boundary(MOST_BYTES));
            return line + "...";
        }
    }
    line
}
