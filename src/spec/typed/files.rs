//! The statements of a file, and of those that it includes.

use pest::iterators::Pair;

use super::grammar::{self, Rule};
use super::parse::{Parser, expected, parts};
use super::syntax::{
    Connective, Declaration, Document, Domain, Expression, Kind, Macro, Members, Name, Requirement,
};
use crate::spec::clause::Section;
use crate::spec::error::InputError;
use crate::spec::includes::Includes;
use crate::spec::room::Room;
use crate::spec::scan::{Lexicon, blank_comments};
use crate::spec::signals::{Semantics, Side};
use crate::spec::source::Source;

type Parsed<T> = Result<T, InputError>;

/// The statements, and the source with the texts of all the files. Some more `preferences` come before its own.
pub fn load(source: &Source, preferences: &[Source], room: Room) -> Parsed<(Document, Source)> {
    let mut loader = Loader {
        includes: Includes::new(source),
        document: Document::default(),
        room,
    };
    loader.add_file(source, 0)?;
    let mut whole = loader.includes.whole;
    let given = append_preferences(preferences, &mut whole, room)?;
    loader.document.preferences.splice(..0, given);
    Ok((loader.document, whole))
}

/// Some preferences, and a source with all their texts.
pub fn load_preferences(texts: &[Source], room: Room) -> Parsed<(Vec<Expression>, Source)> {
    let mut whole = Source::new("", "")?;
    Ok((append_preferences(texts, &mut whole, room)?, whole))
}

fn append_preferences(texts: &[Source], whole: &mut Source, room: Room) -> Parsed<Vec<Expression>> {
    let mut expressions = Vec::new();
    for source in texts {
        let text = blank_comments(source, Lexicon::LTL, room)?;
        let pair = expected(grammar::parse_formula(source, &text, room)?.next());
        let offset = whole.append(source);
        expressions.push(Parser::new(whole, offset, room).expression(pair)?);
    }
    Ok(expressions)
}

struct Loader {
    includes: Includes,
    document: Document,
    room: Room,
}

impl Loader {
    fn add_file(&mut self, file: &Source, offset: usize) -> Parsed<()> {
        let text = blank_comments(file, Lexicon::LTL, self.room)?;
        let is_included = offset > 0;
        if is_included && text.trim().is_empty() {
            return Ok(());
        }
        for pair in grammar::parse(file, &text, self.room)? {
            let parser = Parser::new(&self.includes.whole, offset, self.room);
            match pair.as_rule() {
                Rule::EOI => {}
                Rule::expression if is_included => {
                    let cause = "an included file must be a list of statements, not a formula";
                    return Err(self.includes.whole.error(parser.span(&pair), cause));
                }
                Rule::expression => add_formula(parser.expression(pair)?, &mut self.document),
                Rule::inclusion => {
                    let name = parser.name(&expected(parts(pair).next_back()));
                    self.include(&name)?;
                }
                _ => add_statement(pair, &parser, &mut self.document)?,
            }
        }
        Ok(())
    }

    fn include(&mut self, name: &Name) -> Parsed<()> {
        if let Some((file, offset)) = self.includes.enter(&name.text, name.span)? {
            self.add_file(&file, offset)?;
            self.includes.leave();
        }
        Ok(())
    }
}

/// The conjuncts to the left of an outermost `->` are assumed, and all others are guaranteed.
fn add_formula(formula: Expression, document: &mut Document) {
    document.is_formula = true;
    match *formula.kind {
        Kind::Binary(operator, [premise, conclusion])
            if operator.meaning == Connective::Implies =>
        {
            add_conjuncts(premise, Section::Assume, document);
            add_conjuncts(conclusion, Section::Guarantee, document);
        }
        kind => add_conjuncts(
            Expression::new(kind, formula.span),
            Section::Guarantee,
            document,
        ),
    }
}

fn add_conjuncts(formula: Expression, section: Section, document: &mut Document) {
    match *formula.kind {
        Kind::And(operands) => {
            for operand in operands {
                add_conjuncts(operand, section, document);
            }
        }
        kind => document.requirements.push(Requirement {
            section,
            name: None,
            body: Expression::new(kind, formula.span),
        }),
    }
}

fn add_statement(pair: Pair<Rule>, parser: &Parser, document: &mut Document) -> Parsed<()> {
    let rule = pair.as_rule();
    let span = parser.span(&pair);
    let mut parts = parts(pair);
    let keyword = parts.next().map(|keyword| keyword.as_rule());
    let mut parts = Vec::from_iter(parts);
    match rule {
        Rule::constant => document.constants.push(definition(parts, parser)?),
        Rule::definition => document.macros.push(definition(parts, parser)?),
        Rule::type_alias => {
            let domain = parser.domain(expected(parts.pop()))?;
            document.types.push((parser.name(&parts[0]), domain));
        }
        Rule::declaration => {
            let side = if keyword == Some(Rule::input_word) {
                Side::Input
            } else {
                Side::Output
            };
            document
                .declarations
                .extend(declarations(parts, side, parser)?);
        }
        Rule::requirement => document.requirements.push(Requirement {
            section: if keyword == Some(Rule::assume_word) {
                Section::Assume
            } else {
                Section::Guarantee
            },
            body: parser.expression(expected(parts.pop()))?,
            name: parts
                .pop()
                .map(|label| parser.name(&expected(label.into_inner().next()))),
        }),
        Rule::preference => document
            .preferences
            .push(parser.expression(expected(parts.pop()))?),
        Rule::semantics if parts[0].as_rule() == Rule::mealy => {
            document.semantics.push((Semantics::Mealy, span))
        }
        Rule::semantics => document.semantics.push((Semantics::Moore, span)),
        _ => document.is_finite = true,
    }
    Ok(())
}

fn definition(mut inner: Vec<Pair<Rule>>, parser: &Parser) -> Parsed<Macro> {
    let body = parser.expression(expected(inner.pop()))?;
    let parameters = inner.split_off(1).into_iter().flat_map(parts);
    Ok(Macro {
        name: parser.name(&inner[0]),
        parameters: parameters
            .map(|parameter| parser.name(&parameter))
            .collect(),
        body,
    })
}

fn declarations(
    mut inner: Vec<Pair<Rule>>,
    side: Side,
    parser: &Parser,
) -> Parsed<Vec<Declaration>> {
    let domain = match inner.pop_if(|last| last.as_rule() == Rule::domain) {
        Some(domain) => parser.domain(domain)?,
        None => Domain {
            members: Members::Booleans,
            span: parser.span(&inner[0]),
        },
    };
    let declaration = |declared| {
        let mut parts = parts(declared);
        Ok(Declaration {
            name: parser.name(&expected(parts.next())),
            sizes: parser.all(parts)?,
            domain: domain.clone(),
            side,
        })
    };
    inner.into_iter().map(declaration).collect()
}
