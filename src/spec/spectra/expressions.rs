//! From the parse of Spectra's expressions, types and regular expressions to their syntax trees.

use pest::iterators::Pair;

use super::grammar::{Rule, parts};
use super::syntax::{Joint, Regexp};
use crate::spec::error::InputError;
use crate::spec::modal::Modality;
use crate::spec::precedence::{Links, Precedence, fold_right};
use crate::spec::room::Room;
use crate::spec::source::{Source, Span};
use crate::spec::typed::syntax::{
    Arithmetic, Connective, Domain, Expression, Fold, Kind, Members, Name, Operator, Quantifier,
    Relation,
};

pub type Parsed<T> = Result<T, InputError>;

/// The infix operators, loosest first.
const LEVELS: &[&[Rule]] = &[
    &[Rule::implies],
    &[Rule::iff],
    &[Rule::or, Rule::xor],
    &[Rule::and],
    &[
        Rule::equal,
        Rule::unequal,
        Rule::less,
        Rule::at_most,
        Rule::greater,
        Rule::at_least,
    ],
    &[Rule::modulo],
    &[Rule::plus, Rule::minus],
    &[Rule::times, Rule::divided],
    &[Rule::since, Rule::triggered],
];

pub struct Parser<'a> {
    /// The whole source, and where in it the parsed file starts.
    pub source: &'a Source,
    offset: usize,
    room: Room,
    precedence: Precedence<Rule>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source, offset: usize, room: Room) -> Parser<'a> {
        Parser {
            source,
            offset,
            room,
            precedence: Precedence::new(LEVELS),
        }
    }

    pub fn span(&self, pair: &Pair<Rule>) -> Span {
        Span::of(pair).shifted(self.offset)
    }

    fn node(&self, kind: Kind, span: Span) -> Parsed<Expression> {
        Expression::within(kind, span, self.room, self.source)
    }

    /// No word of Spectra starts with operators, as `GFa` does in LTL, so each counts as quoted.
    pub fn name(&self, pair: &Pair<Rule>) -> Name {
        Name {
            text: pair.as_str().into(),
            span: self.span(pair),
            is_quoted: true,
        }
    }

    pub fn all(&self, pairs: &[Pair<Rule>]) -> Parsed<Vec<Expression>> {
        pairs.iter().map(|pair| self.expression(pair)).collect()
    }

    pub fn expression(&self, pair: &Pair<Rule>) -> Parsed<Expression> {
        let span = self.span(pair);
        if pair.as_rule() == Rule::chain {
            let chain = |first, links| self.chain(first, links);
            return self.precedence.fold(
                pair.clone().into_inner(),
                |operand| self.expression(&operand),
                chain,
            );
        }
        let kind = match (pair.as_rule(), &parts(pair.clone())[..]) {
            (Rule::expression | Rule::index | Rule::letter, [only]) => {
                return self.expression(only);
            }
            (Rule::expression, [operand, members]) => self.membership(operand, members)?,
            (Rule::expression, [operand, _, members]) => {
                Kind::Not(self.node(self.membership(operand, members)?, span)?)
            }
            (Rule::operand, parts) => return self.with_affixes(parts, span),
            (Rule::list, elements) => Kind::List(self.all(elements)?),
            (Rule::call, [name, arguments @ ..]) => {
                Kind::Call(self.name(name), self.all(arguments)?)
            }
            (Rule::quantified, [word, name, domain, body]) => {
                let quantifier = if word.as_rule() == Rule::forall {
                    Quantifier::ForAll
                } else {
                    Quantifier::Exists
                };
                Kind::Quantified(
                    quantifier,
                    self.name(name),
                    self.domain(domain)?,
                    self.expression(body)?,
                )
            }
            (Rule::matching, _) => {
                return Err(self.source.error(
                    span,
                    "`regexp(…)` must be all that stands after `G` or `GF`",
                ));
            }
            (Rule::truth, _) => Kind::Boolean(true),
            (Rule::falsity, _) => Kind::Boolean(false),
            (Rule::number, _) => Kind::Number(pair.as_str().parse().unwrap_or(i128::MAX)),
            _ => Kind::Name(self.name(pair)),
        };
        self.node(kind, span)
    }

    fn membership(&self, operand: &Pair<Rule>, members: &Pair<Rule>) -> Parsed<Kind> {
        let operand = self.expression(operand)?;
        let mut cases = Vec::new();
        for member in parts(members.clone()) {
            let span = self.span(&member);
            let members = match (member.as_rule(), &parts(member.clone())[..]) {
                (Rule::interval, [low, high]) => {
                    Members::Range([self.expression(low)?, self.expression(high)?])
                }
                _ => Members::Set(vec![self.expression(&member)?]),
            };
            cases.push(self.node(
                Kind::Member(operand.clone(), Domain { members, span }),
                span,
            )?);
        }
        Ok(Kind::Or(cases))
    }

    fn with_affixes(&self, parts: &[Pair<Rule>], whole: Span) -> Parsed<Expression> {
        use Rule::{historically, minus, not, once, yesterday};
        let primary = parts.partition_point(|part| {
            matches!(
                part.as_rule(),
                not | minus | yesterday | historically | once
            )
        });
        let mut operand = self.expression(&parts[primary])?;
        for affix in parts[primary + 1..]
            .iter()
            .chain(parts[..primary].iter().rev())
        {
            let span = self.span(affix);
            let modal = |modality: Modality, body| {
                Kind::Modal(Operator::unbounded(modality.into(), span), body)
            };
            let kind = match affix.as_rule() {
                Rule::index => Kind::Index([operand, self.expression(affix)?]),
                Rule::fold => Kind::Fold(fold(affix.as_str()), operand),
                Rule::not => Kind::Not(operand),
                Rule::minus => Kind::Negative(operand),
                Rule::yesterday => Kind::Yesterday(operand),
                Rule::once => modal(Modality::Once, operand),
                _ => modal(Modality::Historically, operand),
            };
            operand = self.node(kind, whole)?;
        }
        Ok(Expression {
            span: whole,
            ..operand
        })
    }

    fn chain(&self, mut left: Expression, links: Links<Rule, Expression>) -> Parsed<Expression> {
        let span = left.span.to(links[links.len() - 1].1.span);
        let all_are = |rule| links.iter().all(|(operator, _)| operator.as_rule() == rule);
        if all_are(Rule::and) || all_are(Rule::or) {
            let junction = if all_are(Rule::and) {
                Kind::And
            } else {
                Kind::Or
            };
            let others = links.into_iter().map(|(_, operand)| operand);
            return self.node(junction([left].into_iter().chain(others).collect()), span);
        } else if all_are(Rule::implies) {
            return fold_right(left, links, |left, operator, right| {
                self.binary(left, &operator, right)
            });
        }
        for (operator, right) in links {
            left = self.binary(left, &operator, right)?;
        }
        Ok(left)
    }

    fn binary(
        &self,
        left: Expression,
        operator: &Pair<Rule>,
        right: Expression,
    ) -> Parsed<Expression> {
        let whole = left.span.to(right.span);
        let span = self.span(operator);
        let connective =
            |meaning, operands| Kind::Binary(Operator::unbounded(meaning, span), operands);
        let operands = [left, right];
        let kind = match operator.as_rule() {
            Rule::implies => connective(Connective::Implies, operands),
            Rule::iff => connective(Connective::Iff, operands),
            Rule::xor => connective(Connective::Xor, operands),
            Rule::since => connective(Connective::Since, operands),
            Rule::or => Kind::Or(operands.into()),
            Rule::modulo => Kind::Arithmetic(Arithmetic::Modulo, operands),
            Rule::plus => Kind::Arithmetic(Arithmetic::Plus, operands),
            Rule::minus => Kind::Arithmetic(Arithmetic::Minus, operands),
            Rule::times => Kind::Arithmetic(Arithmetic::Times, operands),
            Rule::divided => Kind::Arithmetic(Arithmetic::Divided, operands),
            Rule::triggered => {
                let cause = "Spectra's `TRIGGERED` is not the usual operator of that name: write `!(!a SINCE !b)` for the usual one";
                return Err(self.source.error(span, cause));
            }
            _ => Kind::Comparison(Relation::of(operator.as_str()), operands),
        };
        self.node(kind, whole)
    }

    /// The type of an element.
    pub fn domain(&self, pair: &Pair<Rule>) -> Parsed<Domain> {
        let members = match (pair.as_rule(), &parts(pair.clone())[..]) {
            (Rule::boolean, _) => Members::Booleans,
            (Rule::integers, [low, high]) => {
                Members::Range([self.expression(low)?, self.expression(high)?])
            }
            (Rule::names, names) => Members::Set(self.all(names)?),
            _ => Members::OfType(self.name(pair)),
        };
        Ok(Domain {
            members,
            span: self.span(pair),
        })
    }

    /// The type of the elements, and the sizes.
    pub fn full_type(&self, pair: &Pair<Rule>) -> Parsed<(Domain, Vec<Expression>)> {
        let parts = parts(pair.clone());
        Ok((self.domain(&parts[0])?, self.all(&parts[1..])?))
    }

    pub fn regexp(&self, pair: &Pair<Rule>) -> Parsed<Regexp> {
        let mut joint = Joint::Concatenation;
        let mut links = Vec::new();
        for part in parts(pair.clone()) {
            match part.as_rule() {
                Rule::and => joint = Joint::Intersection,
                Rule::or => joint = Joint::Union,
                _ => links.push((
                    std::mem::replace(&mut joint, Joint::Concatenation),
                    self.repetition(&part)?,
                )),
            }
        }
        if links.len() > self.room.levels {
            return Err(self.room.exceeded(self.source, self.span(pair)));
        }
        let (_, first) = links.remove(0);
        Ok(Regexp::Chain(Box::new(first), links))
    }

    fn repetition(&self, pair: &Pair<Rule>) -> Parsed<Regexp> {
        let inner = parts(pair.clone());
        let complements = inner.partition_point(|part| part.as_rule() == Rule::complement);
        let primary = &inner[complements];
        let mut regexp = match primary.as_rule() {
            Rule::regexp => self.regexp(primary)?,
            Rule::empty_word => Regexp::EmptyWord,
            Rule::name => Regexp::Named(self.name(primary)),
            _ => Regexp::Letter(self.expression(primary)?),
        };
        if complements % 2 == 1 {
            regexp = Regexp::Complement(Box::new(regexp));
        }
        let Some(suffix) = inner.get(complements + 1) else {
            return Ok(regexp);
        };
        let number = |value| Expression::new(Kind::Number(value), self.span(suffix));
        let (least, most) = match (suffix.as_rule(), &parts(suffix.clone())[..]) {
            (Rule::star, _) => (number(0), None),
            (Rule::plus, _) => (number(1), None),
            (Rule::option, _) => (number(0), Some(number(1))),
            (_, [least, _, most]) => (self.expression(least)?, Some(self.expression(most)?)),
            (_, [least, _]) => (self.expression(least)?, None),
            (_, bounds) => (
                self.expression(&bounds[0])?,
                Some(self.expression(&bounds[0])?),
            ),
        };
        Ok(Regexp::Repeated(Box::new(regexp), least, most))
    }
}

fn fold(word: &str) -> Fold {
    match word {
        "all" => Fold::All,
        "any" => Fold::Any,
        "sum" => Fold::Sum,
        "prod" => Fold::Product,
        "min" => Fold::Min,
        _ => Fold::Max,
    }
}
