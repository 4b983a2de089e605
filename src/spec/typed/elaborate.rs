//! From a typed text to a specification.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::evaluator::{Evaluated, Evaluator};
use super::files::load;
use super::logic::is_implication;
use super::syntax::{Document, Kind, Name, Requirement};
use crate::index::IndexVec;
use crate::spec::builder::Setting;
use crate::spec::clause::{Contract, Section, Statement};
use crate::spec::error::InputError;
use crate::spec::lists::Lists;
use crate::spec::ltl::{Names, Vocabulary};
use crate::spec::outline::Phrase;

use crate::spec::signals::{Semantics, Side};
use crate::spec::source::Source;
use crate::spec::specification::Specification;
use crate::spec::suggestion::suggestion;

pub fn read(
    source: &Source,
    mut lists: Lists,
    overrides: &[(String, i64)],
    preferences: &[Source],
    setting: Setting,
) -> Evaluated<Specification> {
    let room = setting.room.for_expressions();
    let (document, source) = load(source, preferences, room)?;
    let source = Arc::new(source);
    check_overrides(&document, overrides, &source)?;
    let setting = Setting {
        semantics: setting.semantics.or(semantics(&document, &source)?),
        is_finite: setting.is_finite || document.is_finite,
        ..setting
    };
    if !document.is_formula {
        close_lists(&mut lists, &document);
    }
    let mut names = Names::new(&source, lists, || vocabulary(&document), setting.room)?;
    names.choose_traces(setting)?;

    let mut evaluator = Evaluator::new(names, room.levels);
    evaluator.declare(&document, overrides)?;
    let mut statements = IndexVec::default();
    let mut taken = FxHashSet::default();
    for requirement in &document.requirements {
        if let Some(Name { text, span, .. }) = &requirement.name
            && !taken.insert(text)
        {
            return evaluator.fail(
                *span,
                format!("the name `{text}` is given to two requirements"),
            );
        }
        statements.push(statement(requirement, &document, &mut evaluator)?);
    }
    warn_of_slips(&document, &mut evaluator);
    // An error in a definition that nothing uses is an error too.
    for definition in document.constants.iter().chain(&document.macros) {
        if definition.parameters.is_empty() {
            evaluator.expand(definition, Vec::new(), definition.name.span)?;
        }
    }
    let preferences = evaluator.preferences(&document.preferences)?;

    let contract = Contract {
        statements,
        ..Contract::default()
    };
    Ok(Specification {
        preferences,
        ..evaluator.finish(&source, contract, setting.semantics.unwrap_or_default())
    })
}

fn check_overrides(
    document: &Document,
    overrides: &[(String, i64)],
    source: &Source,
) -> Evaluated<()> {
    let constants = document
        .constants
        .iter()
        .map(|constant| constant.name.text.as_str());
    let Some((name, _)) = overrides
        .iter()
        .find(|(name, _)| !constants.clone().any(|known| known == name))
    else {
        return Ok(());
    };
    let cause = match document.is_formula {
        true => format!(
            "`{name}` cannot be set: only TLSF files and files of statements have parameters"
        ),
        false => format!("there is no `const {name}`{}", suggestion(name, constants)),
    };
    Err(InputError::new(&source.name, cause))
}

fn semantics(document: &Document, source: &Source) -> Evaluated<Option<Semantics>> {
    let first = document.semantics.first().map(|&(semantics, _)| semantics);
    match document
        .semantics
        .iter()
        .find(|&&(other, _)| Some(other) != first)
    {
        Some(&(_, span)) => Err(source.error(span, "another statement gives the other semantics")),
        None => Ok(first),
    }
}

/// In a file of statements, a name becomes a signal by itself only if just the other side has a list.
fn close_lists(lists: &mut Lists, document: &Document) {
    let has_list = lists.unlisted().len() < 2;
    for side in [Side::Input, Side::Output] {
        if !has_list
            || document
                .declarations
                .iter()
                .any(|declaration| declaration.side == side)
        {
            lists.open(side);
        }
    }
}

fn vocabulary(document: &Document) -> Vocabulary<'_> {
    let mut vocabulary = Vocabulary::default();
    let mut pending = Vec::from_iter(
        document
            .requirements
            .iter()
            .map(|requirement| &requirement.body),
    );
    while let Some(expression) = pending.pop() {
        match &*expression.kind {
            Kind::Name(name) if name.is_quoted => {
                _ = vocabulary.quoted.insert(name.text.as_str().into())
            }
            Kind::Name(name) => _ = vocabulary.words.insert(&name.text),
            kind => pending.extend(kind.operands()),
        }
    }
    vocabulary
}

fn statement<'a>(
    requirement: &'a Requirement,
    document: &Document,
    evaluator: &mut Evaluator<'a>,
) -> Evaluated<Statement> {
    let Requirement {
        section,
        name,
        body,
    } = requirement;
    evaluator.has_temporal = false;
    let formula = evaluator.formula(body)?;
    if !document.is_formula
        && *section == Section::Guarantee
        && !evaluator.has_temporal
        && is_implication(body)
    {
        let cause = format!(
            "{} speaks only of the first step: write `G(…)` for every step",
            evaluator.quote(body.span)
        );
        evaluator.builder().warnings.add(body.span, cause);
    }
    Ok(Statement {
        section: *section,
        phrase: Phrase::new(formula, body.span),
        name: name.as_ref().map(|name| name.text.clone()),
        is_whole: true,
    })
}

fn warn_of_slips(document: &Document, evaluator: &mut Evaluator) {
    for (span, value) in std::mem::take(&mut evaluator.comparisons) {
        if let Some(value) = value {
            let cause = format!("the types alone make {} {value}", evaluator.quote(span));
            evaluator.builder().warnings.add(span, cause);
        }
    }
    for declaration in &document.declarations {
        let Name { text, span, .. } = &declaration.name;
        if declaration.side == Side::Output && !evaluator.mentioned.contains(text.as_str()) {
            evaluator.builder().warnings.add(
                *span,
                format!("no requirement mentions the output `{text}`"),
            );
        }
    }
    evaluator.names.warn_of_unused_entries();
}
