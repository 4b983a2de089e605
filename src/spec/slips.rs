//! Doubts that a text can raise in any language.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::clause::{Clause, Contract, Section};
use super::source::Span;
use crate::ltl::{Formula, Formulas};

/// Those of the C preprocessor that could change what a text says.
const DIRECTIVES: [&str; 5] = ["define", "endif", "ifdef", "ifndef", "include"];

pub fn warn_of_slips(contract: &Contract, builder: &mut Builder) {
    warn_of_directives(builder);
    warn_of_past_in_first_step(contract, builder);
}

/// `#` starts a comment, so a directive is passed over.
fn warn_of_directives(builder: &mut Builder) {
    let mut end = 0;
    for line in builder.source.text.split_inclusive('\n') {
        end += line.len();
        let text = line.trim_start();
        if let Some(directive) = directive(text) {
            let start = end - text.len();
            let cause = format!(
                "`#{directive}` starts a comment, and has no effect: run a preprocessor first if it is meant for one"
            );
            let span = Span::new(start, start + text.trim_end().len());
            builder.warnings.add(span, cause);
        }
    }
}

/// A comment may start with such a word too, but then has a space before it, and no file's name after it.
fn directive(line: &str) -> Option<&str> {
    let comment = line.strip_prefix('#')?;
    let text = comment.trim_start();
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_ascii_lowercase())?);
    let names_file = word == "include" && rest.trim_start().starts_with(['"', '<']);
    let is_attached = text.len() == comment.len() && rest.starts_with(char::is_whitespace);
    (names_file || (is_attached && DIRECTIVES.contains(&word))).then_some(word)
}

/// Tools for the past alone, such as FRET, judge a formula in every step.
fn warn_of_past_in_first_step(contract: &Contract, builder: &mut Builder) {
    let is_for_every_step = |section| matches!(section, Section::Require | Section::Assert);
    let is_doubtful =
        |section, f, formulas: &Formulas| !is_for_every_step(section) && has_bare_past(f, formulas);
    let mut statements = contract.statements.iter();
    if builder.pasts.is_empty()
        || !statements.any(|it| is_doubtful(it.section, it.phrase.formula, &builder.formulas))
    {
        return;
    }
    // Cutting statements into clauses makes formulas that the specification does not need.
    let mut formulas = builder.formulas.clone();
    let clauses = contract.split(&mut formulas, &builder.signals);
    for requirement in contract.requirements(&clauses) {
        let is_doubtful = |clause: &Clause| is_doubtful(clause.section, clause.formula, &formulas);
        if requirement.iter().all(is_doubtful) {
            let always = if contract.is_from_spectra_or_slugs() {
                "`alw`"
            } else {
                "`G(…)`"
            };
            let cause = format!(
                "this has a past formula under no future operator, which is judged in step 0 alone: \
                 write {always} for every step"
            );
            builder.warnings.add(requirement[0].span, cause);
        }
    }
}

/// Whether only connectives stand above some past formula.
fn has_bare_past(f: Formula, formulas: &Formulas) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![f];
    while let Some(f) = pending.pop() {
        let view = formulas.view(f);
        if view
            .signal()
            .is_some_and(|signal| formulas.past(signal).is_some())
        {
            return true;
        } else if view.is_connective() && seen.insert(f.stored()) {
            pending.extend(view.operands());
        }
    }
    false
}
