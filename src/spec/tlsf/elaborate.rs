//! From the syntax tree of a TLSF file to a specification.

use std::sync::Arc;

use super::evaluate::{Evaluator, Global};
use super::info::Info;
use super::letters::mask_declared;
use super::lint::lint;
use super::operators::{Evaluated, Operators};
use super::parse::parse;
use super::scope::Scope;
use super::syntax::{Declaration, Document, Enumeration, Shape};
use super::value::Value;
use crate::index::IndexVec;
use crate::ltl::Formula;
use crate::spec::builder::{Builder, Setting};
use crate::spec::clause::{Contract, Section, Statement};
use crate::spec::error::InputError;
use crate::spec::limits;
use crate::spec::outline::Phrase;
use crate::spec::scan::{Lexicon, blank_comments};
use crate::spec::signals::{Side, Signals};
use crate::spec::source::{Source, Span};
use crate::spec::specification::Specification;
use crate::spec::suggestion::suggestion;
use crate::spec::variable::Bus;

pub fn read(
    source: &Arc<Source>,
    overrides: &[(String, i64)],
    setting: Setting,
) -> Evaluated<Specification> {
    let mut text = blank_comments(source, Lexicon::TLSF, setting.room)?;
    mask_declared(&mut text);
    let document = parse(source, &text, setting.room)?;
    let mut builder = Builder::new(source, Signals::default(), setting.room);
    let info = Info::read(&document, setting.semantics, &mut builder)?;
    if info.is_finite || setting.is_finite {
        builder.end_traces()?;
    }
    lint(&document, overrides, &mut builder.warnings);

    let mut evaluator = Evaluator::new(builder, &document);
    define_globals(&mut evaluator, &document, overrides)?;
    let mut statements = IndexVec::default();
    for declaration in &document.declarations {
        let of_its_type = declare(&mut evaluator, declaration, &document.enumerations)?;
        statements.extend(of_its_type.map(|(section, phrase)| Statement::new(section, phrase)));
    }
    for (section, expression) in &document.clauses {
        let phrase = evaluator.phrase(expression, &Scope::default())?;
        statements.push(Statement {
            name: name_behind(expression.span, source),
            ..Statement::new(*section, phrase)
        });
    }
    let builder = evaluator.operators.builder;
    if info.shifted && !can_be_shifted(&builder) {
        let cause = "a Moore target for Mealy semantics puts the outputs under `X`, which is not supported \
                     on finite traces or under past operators: give --semantics";
        let target = document.targets.last().map(|words| words[0].span);
        return Err(source.error(target.unwrap_or_default(), cause));
    }
    let contract = Contract {
        statements,
        strict: info.strict,
        shifted: info.shifted,
        ..Contract::default()
    };
    Ok(Specification::new(
        source,
        builder,
        contract,
        info.semantics,
    ))
}

/// The name in a comment behind a statement, such as `// R16` or `// R16: cars are served`.
/// A single word counts as a name, and so does a first word with a colon.
fn name_behind(statement: Span, source: &Source) -> Option<String> {
    let rest = source.text[statement.end as usize..].trim_start_matches([' ', '\t', ';', '}']);
    let comment = rest.strip_prefix("//")?.lines().next()?;
    let name = comment.split(':').next()?.trim();
    let is_name = !name.is_empty()
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "_.-".contains(c));
    (is_name && name.contains(char::is_alphanumeric)).then(|| name.to_owned())
}

fn can_be_shifted(
    Builder {
        formulas, signals, ..
    }: &Builder,
) -> bool {
    let operands = formulas.pasts().flat_map(|(_, past)| past.operands());
    let mut recalled = operands.flat_map(|operand| formulas.signals(operand));
    formulas.last().is_none()
        && recalled.all(|signal| signals.sides[signal] == Side::Input || signals.is_hidden(signal))
}

fn define_globals<'a>(
    evaluator: &mut Evaluator<'a>,
    document: &'a Document<'a>,
    overrides: &[(String, i64)],
) -> Evaluated<()> {
    let parameters = document
        .parameters
        .iter()
        .map(|parameter| parameter.name.text);
    if let Some((name, _)) = overrides
        .iter()
        .find(|(name, _)| !parameters.clone().any(|known| known == name))
    {
        let cause = format!(
            "there is no parameter `{name}`{}",
            suggestion(name, parameters)
        );
        return Err(InputError::new(
            &evaluator.operators.builder.source.name,
            cause,
        ));
    }
    for definition in document.parameters.iter().chain(&document.definitions) {
        let meaning = match overrides
            .iter()
            .rfind(|(name, _)| name == definition.name.text)
        {
            Some(&(_, value)) => Global::Value(Value::Number(value)),
            None => Global::Definition(definition),
        };
        evaluator.define(definition.name, meaning)?;
    }
    let numbers = document.parameters.iter().filter_map(|parameter| {
        let name = parameter.name.text;
        let given = overrides.iter().rfind(|(other, _)| other == name);
        let value = given.map(|&(_, value)| value).or(parameter.as_number())?;
        Some((name.to_owned(), value))
    });
    evaluator.operators.builder.parameters.extend(numbers);
    for enumeration in &document.enumerations {
        for variant in &enumeration.variants {
            if let Some(pattern) = variant
                .patterns
                .iter()
                .find(|pattern| pattern.text.len() != width(enumeration))
            {
                return evaluator.operators.fail(
                    pattern.span,
                    format!(
                        "expected {} bits, as in the first value",
                        width(enumeration)
                    ),
                );
            }
            let patterns = variant
                .patterns
                .iter()
                .map(|pattern| pattern.text)
                .collect();
            evaluator.define(variant.name, Global::Value(Value::Variant(patterns)))?;
        }
    }
    Ok(())
}

fn width(enumeration: &Enumeration) -> usize {
    enumeration.variants[0].patterns[0].text.len()
}

/// Declares a signal or a bus. A typed bus comes with the clause that it shows only values of its type.
fn declare<'a>(
    evaluator: &mut Evaluator<'a>,
    declaration: &'a Declaration<'a>,
    enumerations: &[Enumeration],
) -> Evaluated<Option<(Section, Phrase)>> {
    match &declaration.shape {
        Shape::Single => {
            let signal = add_signal(&mut evaluator.operators, declaration.name.text, declaration)?;
            evaluator.define(declaration.name, Global::Value(Value::Term(signal.into())))?;
            Ok(None)
        }
        Shape::Bus(size) => {
            let count = evaluator.number(size, &Scope::default())?;
            let Ok(width) = usize::try_from(count) else {
                return evaluator
                    .operators
                    .fail(size.span, format!("a bus cannot have {count} signals"));
            };
            add_bus(evaluator, width, Vec::new(), declaration)?;
            Ok(None)
        }
        Shape::Typed(kind) => {
            let Some(enumeration) = enumerations
                .iter()
                .find(|known| known.name.text == kind.text)
            else {
                let cause = format!(
                    "`{}` is no enumeration; is a `;` missing after it?",
                    kind.text
                );
                return evaluator.operators.fail(kind.span, cause);
            };
            add_typed_bus(evaluator, enumeration, declaration).map(Some)
        }
    }
}

fn add_signal(
    operators: &mut Operators,
    name: &str,
    declaration: &Declaration,
) -> Evaluated<Formula> {
    let span = declaration.name.span;
    let signals = &mut operators.builder.signals;
    let is_repeated = signals.find(name).is_some();
    match signals.declare(name, declaration.side) {
        Ok(_) if is_repeated => operators.fail(span, format!("`{name}` is declared twice")),
        Ok(signal) => Ok(operators.builder.formulas.signal(signal)),
        Err(cause) => operators.fail(span, cause),
    }
}

fn add_bus<'a>(
    evaluator: &mut Evaluator<'a>,
    width: usize,
    patterns: Vec<(String, String)>,
    declaration: &Declaration<'a>,
) -> Evaluated<Vec<Formula>> {
    let mut bus = Vec::new();
    for at in 0..width {
        let name = format!("{}_{at}", declaration.name.text);
        bus.push(add_signal(&mut evaluator.operators, &name, declaration)?);
    }
    let Builder {
        formulas, signals, ..
    } = &mut evaluator.operators.builder;
    if (1..=limits::WIDTH).contains(&width) {
        Arc::make_mut(&mut signals.buses).push(Bus {
            name: declaration.name.text.to_owned(),
            bits: bus
                .iter()
                .filter_map(|&bit| formulas.view(bit).signal())
                .collect(),
            patterns,
        });
    }
    evaluator.define(
        declaration.name,
        Global::Value(Value::Bus(bus.as_slice().into())),
    )?;
    Ok(bus)
}

fn add_typed_bus<'a>(
    evaluator: &mut Evaluator<'a>,
    enumeration: &Enumeration,
    declaration: &Declaration<'a>,
) -> Evaluated<(Section, Phrase)> {
    let mut named = Vec::new();
    for variant in &enumeration.variants {
        named.extend(
            variant
                .patterns
                .iter()
                .map(|bits| (bits.text.into(), variant.name.text.into())),
        );
    }
    let bus = add_bus(evaluator, width(enumeration), named, declaration)?;
    let patterns = enumeration
        .variants
        .iter()
        .flat_map(|variant| &variant.patterns);
    let patterns: Vec<_> = patterns.map(|bits| bits.text).collect();
    let span = declaration.name.span;
    let mut phrase = Phrase::new(evaluator.operators.shows(&bus, &patterns, span)?, span);
    phrase.verbatim = false;
    let section = match declaration.side {
        Side::Input => Section::Require,
        Side::Output => Section::Assert,
    };
    Ok((section, phrase))
}
