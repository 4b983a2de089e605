//! From the syntax tree of a TLSF file to a specification.

use std::sync::Arc;

use super::evaluate::{Evaluator, Global};
use super::operators::{Evaluated, Operators};
use super::parse::parse;
use super::syntax::{Declaration, Document, Enumeration, Guard, Name, Shape};
use super::value::Value;
use crate::ltl::Formula;
use crate::spec::builder::Builder;
use crate::spec::clause::{Clause, Contract, Section};
use crate::spec::error::{InputError, suggestion};
use crate::spec::scan::blank_comments;
use crate::spec::signals::{Side, Signals};
use crate::spec::source::Source;
use crate::spec::specification::{Semantics, Specification};

pub fn read(
    source: Source,
    overrides: &[(String, i64)],
    forced: Option<Semantics>,
) -> Evaluated<Specification> {
    let source = Arc::new(source);
    let text = blank_comments(&source, true)?;
    let document = parse(&source, &text)?;
    let (written, strict) = semantics(&source, &document.semantics)?;
    let (target, _) = semantics(&source, document.target.as_slice())?;

    let mut guards = document
        .definitions
        .iter()
        .flat_map(|definition| &definition.cases)
        .map(|(guard, _)| guard);
    let shapes = guards
        .any(|guard| matches!(guard, Guard::Match { .. }))
        .then(Default::default);
    let mut evaluator = Evaluator::new(Operators {
        builder: Builder::new(&source),
        shapes,
    });
    define_globals(&mut evaluator, &document, overrides)?;
    let (mut signals, mut contract) = (
        Signals::default(),
        Contract {
            strict,
            ..Contract::default()
        },
    );
    for declaration in &document.declarations {
        contract.clauses.extend(declare(
            &mut evaluator,
            &mut signals,
            declaration,
            &document.enumerations,
        )?);
    }
    for (section, expression) in &document.clauses {
        let formula = evaluator.term(expression, &mut Vec::new())?.formula;
        contract.clauses.push(Clause {
            section: *section,
            formula,
            span: expression.span,
            verbatim: expression.is_plain(),
        });
    }

    let mut formulas = evaluator.operators.builder.formulas;
    if (forced, written, target) == (None, Semantics::Mealy, Semantics::Moore) {
        for clause in &mut contract.clauses {
            clause.formula = formulas.substitute(clause.formula, |formulas, signal| {
                let now = formulas.signal(signal);
                (signals.sides[signal] == Side::Output).then(|| formulas.next(now))
            });
        }
    }
    let formula = contract.assemble(&mut formulas, &contract.clauses);
    let semantics = forced.unwrap_or(if written == Semantics::Moore {
        written
    } else {
        target
    });
    Ok(Specification {
        formulas,
        formula,
        signals: Arc::new(signals),
        semantics,
        contract,
        source: source.clone(),
    })
}

/// Who moves first, and whether the semantics are strict.
fn semantics(source: &Source, words: &[Name]) -> Evaluated<(Semantics, bool)> {
    let (mut semantics, mut strict) = (None, false);
    for word in words {
        match (word.text.to_lowercase().as_str(), semantics) {
            ("mealy", None) => semantics = Some(Semantics::Mealy),
            ("moore", None) => semantics = Some(Semantics::Moore),
            ("strict", _) => strict = true,
            ("finite", _) => {
                return Err(source.error(
                    word.span,
                    "finite-trace semantics (`Finite`) is not supported",
                ));
            }
            _ => {
                return Err(source.error(
                    word.span,
                    "expected one of `Mealy` and `Moore`, with or without `Strict`",
                ));
            }
        }
    }
    Ok((semantics.unwrap_or_default(), strict))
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
    signals: &mut Signals,
    Declaration { side, name, shape }: &'a Declaration<'a>,
    enumerations: &[Enumeration],
) -> Evaluated<Option<Clause>> {
    let mut add = |operators: &mut Operators, text: &str| {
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
        Shape::Bus(size) => match evaluator.number(size, &mut Vec::new())? {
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
    Ok(Some(Clause {
        section,
        formula,
        span: name.span,
        verbatim: false,
    }))
}
