//! The declarations and the infix formulas of structured Slugs. All their operators group to the left.

use pest::Parser;
use pest::iterators::Pair;

use crate::spec::error::InputError;
use crate::spec::precedence::{Links, Precedence};
use crate::spec::room::Room;
use crate::spec::source::{Source, Span, is_blank};
use crate::spec::typed::syntax::{
    Arithmetic, Connective, Expression, Kind, Name, Operator, Relation,
};
use crate::spec::types::Type;
use crate::spec::variable::Variable;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/slugs.pest"]
struct Grammar;

type Parsed<T> = Result<T, InputError>;

const LEVELS: &[&[Rule]] = &[
    &[Rule::iff],
    &[Rule::implies],
    &[Rule::xor],
    &[Rule::or],
    &[Rule::and],
    &[Rule::plus],
];

/// A line such as `x:0...7`, or the name of a Boolean.
pub fn declaration(source: &Source, line: Span) -> Parsed<Variable> {
    let text = source.slice(line);
    if !text.contains(':') && !text.contains(is_blank) && !text.ends_with('\'') {
        return Ok(Variable::new(text, Type::Boolean, Vec::new()));
    }
    let malformed = || {
        source.error(
            line,
            "expected one name, or a range of natural numbers such as `x:0...7`",
        )
    };
    let parts = Vec::from_iter(Grammar::parse(Rule::declaration, text).map_err(|_| malformed())?);
    let [low, high] = [1, 2].map(|at| parts[at].as_str().parse().unwrap_or(i128::MAX));
    let range = Type::range(low, high).map_err(|cause| source.error(line, cause))?;
    Ok(Variable::new(parts[0].as_str(), range, Vec::new()))
}

pub fn formula(source: &Source, line: Span, room: Room) -> Parsed<Expression> {
    let text = source.slice(line);
    let mut depth = 0;
    for c in text.chars() {
        depth += i64::from("([".contains(c)) - i64::from(")]".contains(c));
        if depth > room.brackets() as i64 {
            return Err(room.exceeded(source, line));
        }
    }
    let translator = Translator {
        source,
        offset: line.start as usize,
        room,
        precedence: Precedence::new(LEVELS),
    };
    match Grammar::parse(Rule::line, text) {
        Ok(mut pairs) => translator.expression(pairs.next().expect("a line has a formula")),
        Err(error) => {
            let (pest::error::InputLocation::Pos(at) | pest::error::InputLocation::Span((at, _))) =
                error.location;
            let rest = text[at..].trim_start();
            let cause = match rest.chars().next() {
                None => "syntax error: the line ends before its formula does".into(),
                Some('#') => "a comment needs a line of its own".into(),
                Some('-' | '*' | '/') => "the only arithmetic of Slugs is `+`".into(),
                Some('G' | 'F' | 'U' | 'W') => "the only temporal operator of Slugs is next".into(),
                Some(_) => format!("syntax error at `{rest:.30}`"),
            };
            Err(source.error(
                Span::new(line.end as usize - rest.len(), line.end as usize),
                cause,
            ))
        }
    }
}

struct Translator<'a> {
    source: &'a Source,
    offset: usize,
    room: Room,
    precedence: Precedence<Rule>,
}

impl Translator<'_> {
    fn node(&self, kind: Kind, span: Span) -> Parsed<Expression> {
        Expression::within(kind, span, self.room, self.source)
    }

    fn next(&self, operand: Expression, span: Span) -> Parsed<Expression> {
        self.node(
            Kind::Call(
                Name {
                    text: "next".into(),
                    span,
                    is_quoted: false,
                },
                vec![operand],
            ),
            span,
        )
    }

    fn expression(&self, pair: Pair<Rule>) -> Parsed<Expression> {
        let span = Span::of(&pair).shifted(self.offset);
        let kind = match pair.as_rule() {
            Rule::formula | Rule::sum => {
                let chain = |first, links| self.chain(first, links);
                return self.precedence.fold(
                    pair.into_inner(),
                    |operand| self.expression(operand),
                    chain,
                );
            }
            Rule::operand | Rule::summand => return self.with_affixes(pair, span),
            Rule::comparison => return self.comparison(pair, span),
            Rule::truth => Kind::Boolean(true),
            Rule::falsity => Kind::Boolean(false),
            Rule::number => Kind::Number(pair.as_str().parse().unwrap_or(i128::MAX)),
            _ => Kind::Name(Name {
                text: pair.as_str().into(),
                span,
                is_quoted: true,
            }),
        };
        self.node(kind, span)
    }

    fn with_affixes(&self, pair: Pair<Rule>, span: Span) -> Parsed<Expression> {
        let (affixes, primary): (Vec<_>, Vec<_>) = pair
            .into_inner()
            .partition(|part| matches!(part.as_rule(), Rule::not | Rule::next | Rule::prime));
        let mut operand = self.expression(primary[0].clone())?;
        for affix in affixes.iter().rev() {
            operand = match affix.as_rule() {
                Rule::not => self.node(Kind::Not(operand), span)?,
                _ => self.next(operand, span)?,
            };
        }
        Ok(operand)
    }

    fn comparison(&self, pair: Pair<Rule>, span: Span) -> Parsed<Expression> {
        let mut parts = pair.into_inner();
        let left = self.expression(parts.next().expect("it has a sum"))?;
        let (Some(relation), Some(right)) = (parts.next(), parts.next()) else {
            return Ok(left);
        };
        let relation = Relation::of(relation.as_str());
        self.node(
            Kind::Comparison(relation, [left, self.expression(right)?]),
            span,
        )
    }

    fn chain(&self, mut left: Expression, links: Links<Rule, Expression>) -> Parsed<Expression> {
        let span = left.span.to(links[links.len() - 1].1.span);
        let rule = links[0].0.as_rule();
        let others = links.into_iter().map(|(_, operand)| operand);
        if matches!(rule, Rule::and | Rule::or) {
            let junction = if rule == Rule::and {
                Kind::And
            } else {
                Kind::Or
            };
            return self.node(junction([left].into_iter().chain(others).collect()), span);
        }
        for right in others {
            let binary =
                |meaning, operands| Kind::Binary(Operator::unbounded(meaning, span), operands);
            let kind = match rule {
                Rule::plus => Kind::Arithmetic(Arithmetic::Plus, [left, right]),
                Rule::iff => binary(Connective::Iff, [left, right]),
                Rule::xor => binary(Connective::Xor, [left, right]),
                _ => binary(Connective::Implies, [left, right]),
            };
            left = self.node(kind, span)?;
        }
        Ok(left)
    }
}
