//! From the text of a TLSF file to its syntax tree.

use std::cell::Cell;

use pest::Parser;
use pest::iterators::Pair;

use super::misspelling::explain;
use super::syntax::*;
use crate::spec::clause::Section;
use crate::spec::error::InputError;
use crate::spec::modal::{Modal, Modality};
use crate::spec::precedence::{Links, Precedence, fold_right};
use crate::spec::room::Room;
use crate::spec::signals::Side;
use crate::spec::source::{Source, Span};
use crate::spec::syntax_error::Failure;

type Parsed<T> = Result<T, InputError>;

/// Parses `text`, which is the source without its comments.
pub fn parse<'a>(source: &'a Source, text: &'a str, room: Room) -> Parsed<Document<'a>> {
    let blocks = Grammar::parse(Rule::file, text)
        .map_err(|error| explain(&Failure::new(source, text, error)))?;
    let connectives = Precedence::new(CONNECTIVES);
    let operators = Precedence::new(OPERATORS);
    let translator = Translator {
        source,
        connectives,
        operators,
        room,
        prefixes: Cell::new(0),
        has_patterns: Cell::new(false),
    };
    let mut document = Document::default();
    for item in blocks.flat_map(contents) {
        translator.item(item, &mut document)?;
    }
    document.has_patterns = translator.has_patterns.get();
    Ok(document)
}

/// The parts of a construct, without its punctuation.
fn contents(pair: Pair<Rule>) -> impl Iterator<Item = Pair<Rule>> {
    let punctuation = [Rule::open, Rule::close, Rule::semicolon, Rule::enum_word];
    pair.into_inner()
        .filter(move |part| !punctuation.contains(&part.as_rule()))
}

fn head(pair: Pair<Rule>) -> (Pair<Rule>, impl Iterator<Item = Pair<Rule>>) {
    let mut parts = contents(pair);
    (
        parts
            .next()
            .expect("the grammar gives this rule a first part"),
        parts,
    )
}

fn chain<'a>(first: Expression<'a>, links: Links<Rule, Expression<'a>>) -> Parsed<Expression<'a>> {
    let span = first.span.to(links[links.len() - 1].1.span);
    let links = links
        .into_iter()
        .map(|(operator, operand)| (operator.as_rule(), operand))
        .collect();
    Ok(Expression {
        kind: Kind::Chain(Box::new(first), links),
        span,
    })
}

fn section_of(rule: Rule) -> Section {
    match rule {
        Rule::initially => Section::Initially,
        Rule::preset => Section::Preset,
        Rule::require => Section::Require,
        Rule::assert => Section::Assert,
        Rule::assume => Section::Assume,
        _ => Section::Guarantee,
    }
}

struct Translator<'a> {
    source: &'a Source,
    connectives: Precedence<Rule>,
    operators: Precedence<Rule>,
    room: Room,
    /// The prefix operators around the present place.
    prefixes: Cell<usize>,
    has_patterns: Cell<bool>,
}

impl<'a> Translator<'a> {
    fn item(&self, item: Pair<'a, Rule>, document: &mut Document<'a>) -> Parsed<()> {
        match item.as_rule() {
            Rule::semantics => document.semantics.push(self.words(item)),
            Rule::target => document.targets.push(self.words(item)),
            Rule::parameters | Rule::definitions => self.definitions(item, document)?,
            Rule::inputs => document
                .declarations
                .extend(self.declarations(item, Side::Input)?),
            Rule::outputs => document
                .declarations
                .extend(self.declarations(item, Side::Output)?),
            Rule::section => {
                let (heading, clauses) = head(item);
                let section = section_of(heading.as_rule());
                for clause in self.list(clauses)? {
                    document.clauses.push((section, clause));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn words(&self, field: Pair<Rule>) -> Vec<Name<'a>> {
        contents(field).map(|word| self.name(word)).collect()
    }

    fn definitions(&self, block: Pair<'a, Rule>, document: &mut Document<'a>) -> Parsed<()> {
        let list = match block.as_rule() {
            Rule::parameters => &mut document.parameters,
            _ => &mut document.definitions,
        };
        for entry in contents(block) {
            match entry.as_rule() {
                Rule::enumeration => document.enumerations.push(self.enumeration(entry)),
                _ => list.push(self.definition(entry)?),
            }
        }
        Ok(())
    }

    fn declarations(&self, block: Pair<'a, Rule>, side: Side) -> Parsed<Vec<Declaration<'a>>> {
        let mut declarations = Vec::new();
        for (first, mut rest) in contents(block).map(head) {
            let mut name = self.name(first);
            let shape = match rest.next() {
                None => Shape::Single,
                // The first of two names is that of a type.
                Some(second) if second.as_rule() == Rule::name => {
                    Shape::Typed(std::mem::replace(&mut name, self.name(second)))
                }
                Some(width) => Shape::Bus(self.expression(width)?),
            };
            declarations.push(Declaration { side, name, shape });
        }
        Ok(declarations)
    }

    /// The parsed text may have it masked.
    fn name(&self, pair: Pair<Rule>) -> Name<'a> {
        let span = Span::of(&pair);
        Name {
            text: self.source.slice(span),
            span,
        }
    }

    fn enumeration(&self, pair: Pair<'a, Rule>) -> Enumeration<'a> {
        let (title, variants) = head(pair);
        let variants = variants.map(head).map(|(title, patterns)| Variant {
            name: self.name(title),
            patterns: patterns.map(|bits| self.name(bits)).collect(),
        });
        Enumeration {
            name: self.name(title),
            variants: variants.collect(),
        }
    }

    fn definition(&self, pair: Pair<'a, Rule>) -> Parsed<Definition<'a>> {
        let (title, parts) = head(pair);
        let mut definition = Definition {
            name: self.name(title),
            formals: Vec::new(),
            cases: Vec::new(),
        };
        for part in parts {
            if part.as_rule() == Rule::formals {
                definition.formals = part.into_inner().map(|word| self.name(word)).collect();
                continue;
            }
            let mut parts = part.into_inner();
            let body = parts.next_back().expect("a case has a body");
            let guard = match parts.next() {
                None => Guard::Always,
                Some(word) if word.as_rule() == Rule::otherwise => Guard::Otherwise,
                Some(condition) => Guard::Condition(self.expression(condition)?),
            };
            let body = self.expression(body)?;
            definition.cases.push((guard, body));
        }
        Ok(definition)
    }

    fn list(&self, pairs: impl Iterator<Item = Pair<'a, Rule>>) -> Parsed<Vec<Expression<'a>>> {
        pairs.map(|pair| self.expression(pair)).collect()
    }

    fn expression(&self, pair: Pair<'a, Rule>) -> Parsed<Expression<'a>> {
        let span = Span::of(&pair);
        let kind = match pair.as_rule() {
            Rule::expression | Rule::pattern => return self.connected(pair),
            Rule::truth | Rule::falsity => Kind::Truth(pair.as_rule() == Rule::truth),
            Rule::number => Kind::Number(
                pair.as_str()
                    .parse()
                    .map_err(|_| self.source.error(span, "this number is too large"))?,
            ),

            Rule::size => Kind::Prefix(
                Rule::size_word,
                Vec::new(),
                Box::new(self.term(pair.into_inner())?),
            ),
            Rule::applied | Rule::within => {
                let mut operators: Vec<_> = pair.into_inner().collect();
                let operand = operators.pop().expect("an operand comes last");
                return self.stacked(operators, span, || self.expression(operand));
            }
            Rule::set => {
                let (bound, elements): (Vec<_>, _) = pair
                    .into_inner()
                    .partition(|part| part.as_rule() == Rule::up_to);
                let elements = self.list(elements.into_iter())?;
                match self
                    .list(bound.into_iter().flat_map(Pair::into_inner))?
                    .pop()
                {
                    Some(bound) => Kind::Range(elements, Box::new(bound)),
                    None => Kind::Set(elements),
                }
            }
            _ => {
                let (name, mut rest) = head(pair);
                match rest
                    .next()
                    .map(|suffix| (suffix.as_rule(), suffix.into_inner()))
                {
                    None => Kind::Name(self.name(name).text),
                    Some((Rule::index, index)) => {
                        Kind::Index(self.name(name).text, Box::new(self.term(index)?))
                    }
                    Some((_, arguments)) => Kind::Call(self.name(name).text, self.list(arguments)?),
                }
            }
        };
        Ok(Expression { kind, span })
    }

    /// Operands with connectives between them, and perhaps a pattern that they are to match.
    fn connected(&self, pair: Pair<'a, Rule>) -> Parsed<Expression<'a>> {
        let span = Span::of(&pair);
        let mut parts = pair.into_inner();
        let pattern = parts
            .clone()
            .next_back()
            .filter(|last| last.as_rule() == Rule::pattern);
        if pattern.is_some() {
            parts.next_back();
        }
        let subject = self.connectives.fold(
            parts,
            |operand| self.operand(operand),
            |first, links| self.connective_chain(first, links),
        )?;
        let Some(pattern) = pattern else {
            return Ok(subject);
        };
        self.has_patterns.set(true);
        let kind = Kind::Match(Box::new(subject), Box::new(self.expression(pattern)?));
        Ok(Expression { kind, span })
    }

    /// A chain with a bounded `U` or `W` becomes nested operators, since each has bounds of its own.
    fn connective_chain(
        &self,
        first: Expression<'a>,
        links: Links<'a, Rule, Expression<'a>>,
    ) -> Parsed<Expression<'a>> {
        if links
            .iter()
            .all(|(operator, _)| operator.clone().into_inner().is_empty())
        {
            return chain(first, links);
        } else if links.len() > self.room.levels {
            return Err(self.room.exceeded(self.source, first.span));
        }
        fold_right(first, links, |left, operator, right| {
            let bounds = self.list(operator.clone().into_inner().flat_map(Pair::into_inner))?;
            if bounds.is_empty() {
                return chain(left, vec![(operator, right)]);
            }
            Ok(Expression {
                span: left.span.to(right.span),
                kind: Kind::BoundedUntil(operator.as_rule(), bounds, Box::new([left, right])),
            })
        })
    }

    fn term(&self, pairs: impl Iterator<Item = Pair<'a, Rule>>) -> Parsed<Expression<'a>> {
        self.operators
            .fold(pairs, |factor| self.expression(factor), chain)
    }

    fn operand(&self, pair: Pair<'a, Rule>) -> Parsed<Expression<'a>> {
        const PREFIXES: [Rule; 4] = [Rule::not, Rule::modal, Rule::big_and, Rule::big_or];
        let span = Span::of(&pair);
        let mut parts = pair.into_inner().peekable();
        let prefixes: Vec<_> =
            std::iter::from_fn(|| parts.next_if(|part| PREFIXES.contains(&part.as_rule())))
                .collect();
        self.stacked(prefixes, span, || self.term(parts))
    }

    /// Prefix operators, outermost first, on a body.
    fn stacked(
        &self,
        prefixes: Vec<Pair<'a, Rule>>,
        span: Span,
        body: impl FnOnce() -> Parsed<Expression<'a>>,
    ) -> Parsed<Expression<'a>> {
        let outer = self.prefixes.replace(self.prefixes.get() + prefixes.len());
        if self.prefixes.get() > self.room.levels {
            return Err(self.room.exceeded(self.source, span));
        }
        let body = body()?;
        let whole = prefixes
            .into_iter()
            .rev()
            .try_fold(body, |body, prefix| self.prefixed(prefix, body))?;
        self.prefixes.set(outer);
        Ok(Expression { span, ..whole })
    }

    fn prefixed(&self, operator: Pair<'a, Rule>, body: Expression<'a>) -> Parsed<Expression<'a>> {
        let rule = operator.as_rule();
        let span = Span::of(&operator).to(body.span);
        if rule != Rule::modal {
            let kind = Kind::Prefix(rule, self.list(operator.into_inner())?, Box::new(body));
            return Ok(Expression { kind, span });
        }
        let (word, steps) = head(operator);
        let (marks, bounds): (Vec<_>, Vec<_>) = steps
            .flat_map(Pair::into_inner)
            .partition(|part| part.as_rule() == Rule::strong);
        let modal = Modal {
            modality: Modality::of(word.as_str()).expect("the grammar has no other"),
            is_strong: !marks.is_empty(),
        };
        let kind = Kind::Modal(modal, self.list(bounds.into_iter())?, Box::new(body));
        Ok(Expression { kind, span })
    }
}
