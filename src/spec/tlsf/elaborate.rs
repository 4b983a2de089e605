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
use crate::ltl::Formula;
use crate::spec::builder::{Builder, Setting};
use crate::spec::clause::{Contract, Section};
use crate::spec::error::InputError;

use crate::spec::outline::Phrase;
use crate::spec::scan::{Lexicon, blank_comments};
use crate::spec::signals::{Side, Signals};
use crate::spec::source::Source;
use crate::spec::specification::Specification;
use crate::spec::suggestion::suggestion;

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
    let mut statements = Vec::new();
    for declaration in &document.declarations {
        statements.extend(declare(
            &mut evaluator,
            declaration,
            &document.enumerations,
        )?);
    }
    for (section, expression) in &document.clauses {
        statements.push((*section, evaluator.phrase(expression, &Scope::default())?));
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

    Declaration { side, name, shape }: &'a Declaration<'a>,
    enumerations: &[Enumeration],
) -> Evaluated<Option<(Section, Phrase)>> {
    let add = |operators: &mut Operators, text: &str| {
        let signals = &mut operators.builder.signals;
        let repeated = signals.find(text).is_some();
        match signals.declare(text, *side) {
            Ok(_) if repeated => operators.fail(name.span, format!("`{text}` is declared twice")),
            Ok(signal) => Ok(operators.builder.formulas.signal(signal)),
            Err(cause) => operators.fail(name.span, cause),
        }
    };
    let (size, enumeration) = match shape {
        Shape::Single => {
            let signal = add(&mut evaluator.operators, name.text)?;
            return evaluator
                .define(*name, Global::Value(Value::Term(signal.into())))
                .map(|()| None);
        }
        Shape::Bus(size) => match evaluator.number(size, &Scope::default())? {
            count @ 0.. => (count, None),
            count => {
                return evaluator
                    .operators
                    .fail(size.span, format!("a bus cannot have {count} signals"));
            }
        },
        Shape::Typed(kind) => match enumerations
            .iter()
            .find(|enumeration| enumeration.name.text == kind.text)
        {
            Some(enumeration) => (width(enumeration) as i64, Some(enumeration)),
            None => {
                return evaluator.operators.fail(
                    kind.span,
                    format!(
                        "`{}` is no enumeration; is a `;` missing after it?",
                        kind.text
                    ),
                );
            }
        },
    };
    let bus = (0..size).map(|at| add(&mut evaluator.operators, &format!("{}_{at}", name.text)));
    let bus: Vec<Formula> = bus.collect::<Evaluated<_>>()?;
    evaluator.define(*name, Global::Value(Value::Bus(bus.as_slice().into())))?;
    let Some(enumeration) = enumeration else {
        return Ok(None);
    };
    let patterns: Vec<_> = enumeration
        .variants
        .iter()
        .flat_map(|variant| &variant.patterns)
        .map(|bits| bits.text)
        .collect();
    let formula = evaluator.operators.shows(&bus, &patterns, name.span)?;
    let section = if *side == Side::Input {
        Section::Require
    } else {
        Section::Assert
    };
    let mut phrase = Phrase::new(formula, name.span);
    phrase.verbatim = false;
    Ok(Some((section, phrase)))
}
