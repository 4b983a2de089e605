//! From the parse of a typed expression to its syntax tree.

use pest::iterators::Pair;

use super::grammar::Rule;
use super::syntax::{
    Arithmetic, Connective, Domain, Expression, Kind, Members, Name, Operator, Quantifier, Relation,
};
use crate::ltl::Temporal;
use crate::spec::error::InputError;
use crate::spec::modal::{Modal, Modality, Steps};
use crate::spec::precedence::{Links, Precedence, fold_right};
use crate::spec::room::Room;
use crate::spec::scan::unquote;
use crate::spec::source::{Source, Span};
use crate::spec::types::parse_number;

type Parsed<T> = Result<T, InputError>;

/// The infix operators, loosest first.
const LEVELS: &[&[Rule]] = &[
    &[Rule::implies, Rule::iff],
    &[Rule::or],
    &[Rule::xor],
    &[Rule::and],
    &[
        Rule::timed_until,
        Rule::timed_weak_until,
        Rule::release,
        Rule::strong_release,
        Rule::since,
        Rule::triggered,
    ],
    &[Rule::plus, Rule::minus],
    &[Rule::times, Rule::divided, Rule::modulo],
];

pub struct Parser<'a> {
    /// The whole source, and where in it the parsed file starts.
    source: &'a Source,
    offset: usize,
    room: Room,
    precedence: Precedence<Rule>,
}

/// The parts of a pair, without the words and signs that only separate them.
pub fn parts(pair: Pair<Rule>) -> impl DoubleEndedIterator<Item = Pair<Rule>> {
    use Rule::*;
    let separators = [
        equals, colon, dots, closing, member, bits_word, if_word, then_word, else_word,
    ];
    pair.into_inner()
        .filter(move |part| !separators.contains(&part.as_rule()))
}

pub fn expected<'i>(part: Option<Pair<'i, Rule>>) -> Pair<'i, Rule> {
    part.expect("the grammar has this part")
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

    pub fn name(&self, pair: &Pair<Rule>) -> Name {
        let is_quoted = pair.as_rule() == Rule::quoted;
        Name {
            text: if is_quoted {
                unquote(pair.as_str())
            } else {
                pair.as_str().into()
            },
            span: self.span(pair),
            is_quoted,
        }
    }

    pub fn all<'i>(&self, pairs: impl Iterator<Item = Pair<'i, Rule>>) -> Parsed<Vec<Expression>> {
        pairs.map(|pair| self.expression(pair)).collect()
    }

    pub fn expression(&self, pair: Pair<Rule>) -> Parsed<Expression> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::expression | Rule::value => {
                let chain = |first, links| self.chain(first, links);
                return self.precedence.fold(
                    pair.into_inner(),
                    |operand| self.expression(operand),
                    chain,
                );
            }
            Rule::index => return self.expression(expected(parts(pair).next())),
            Rule::term | Rule::factor => return self.with_affixes(pair),
            Rule::quantified => return self.quantified(pair),
            Rule::comparison => return self.comparison(pair),
            Rule::truth => Kind::Boolean(true),
            Rule::falsity => Kind::Boolean(false),
            Rule::natural => Kind::Number(self.number(&pair)?),
            Rule::conditional => Kind::Conditional(
                self.all(parts(pair))?
                    .try_into()
                    .expect("it has three parts"),
            ),
            Rule::call => {
                let mut parts = parts(pair);
                Kind::Call(self.name(&expected(parts.next())), self.all(parts)?)
            }
            _ => Kind::Name(self.name(&pair)),
        };
        self.node(kind, span)
    }

    fn number(&self, pair: &Pair<Rule>) -> Parsed<i128> {
        let number = parse_number(pair.as_str());
        number.map_err(|_| {
            self.source
                .error(self.span(pair), "this number is too large")
        })
    }

    /// An operand with its indices, and with the operators before it.
    fn with_affixes(&self, pair: Pair<Rule>) -> Parsed<Expression> {
        let whole = self.span(&pair);
        let mut prefixes = Vec::from_iter(parts(pair));
        let first_index = prefixes.partition_point(|part| part.as_rule() != Rule::index);
        let indices = prefixes.split_off(first_index);
        let mut operand = self.expression(expected(prefixes.pop()))?;
        for index in indices {
            let span = operand.span.to(self.span(&index));
            operand = self.node(Kind::Index([operand, self.expression(index)?]), span)?;
        }
        for prefix in prefixes.into_iter().rev() {
            operand = self.prefixed(prefix, operand, whole)?;
        }
        // The place includes the brackets.
        Ok(Expression {
            span: whole,
            ..operand
        })
    }

    fn prefixed(&self, prefix: Pair<Rule>, body: Expression, whole: Span) -> Parsed<Expression> {
        let place = self.span(&prefix);
        let modal = |modality: Modality| Operator::unbounded(modality.into(), place);
        let kind = match prefix.as_rule() {
            Rule::not => Kind::Not(body),
            Rule::minus => Kind::Negative(body),
            Rule::next => Kind::Modal(modal(Modality::Next), body),
            Rule::finally => Kind::Modal(modal(Modality::Finally), body),
            Rule::globally => Kind::Modal(modal(Modality::Globally), body),
            _ => return self.letters(prefix, body, place.to(whole)),
        };
        self.node(kind, place.to(whole))
    }

    /// Operators written as letters. The bounds belong to the last.
    fn letters(&self, pair: Pair<Rule>, mut body: Expression, whole: Span) -> Parsed<Expression> {
        let span = self.span(&pair);
        let mut inner = pair.into_inner();
        let letters = expected(inner.next()).as_str();
        let (outer, last) = Modality::split_last(letters);
        let of =
            |letter: &str| Modal::from(Modality::of(letter).expect("the grammar has no other"));
        let applied = |meaning, bounds, body| {
            self.node(
                Kind::Modal(
                    Operator {
                        meaning,
                        bounds,
                        span,
                    },
                    body,
                ),
                whole,
            )
        };

        let mut modal = of(last);
        let inner = Vec::from_iter(inner.flat_map(parts));
        modal.is_strong = inner.iter().any(|part| part.as_rule() == Rule::strong);
        let Steps { bounds, is_endless } = self.steps(inner)?;
        if is_endless {
            // `F[2:] a` is `X[2] F a`.
            body = applied(modal.modality.into(), Vec::new(), body)?;
            modal = modal.before_endless_range(self.source, span)?;
        }
        body = applied(modal, bounds, body)?;
        for at in (0..outer.len()).rev() {
            body = applied(of(&outer[at..=at]), Vec::new(), body)?;
        }
        Ok(body)
    }

    /// The steps that the parts of a bound name.
    fn steps(&self, parts: Vec<Pair<Rule>>) -> Parsed<Steps<Expression>> {
        let mut steps = Steps {
            bounds: Vec::new(),
            is_endless: false,
        };
        let mut relation = None;
        for part in parts {
            let span = self.span(&part);
            let number = |value: i64| Expression::new(Kind::Number(value.into()), span);
            let plus = |limit, value| {
                Expression::new(
                    Kind::Arithmetic(Arithmetic::Plus, [limit, number(value)]),
                    span,
                )
            };
            match (part.as_rule(), relation) {
                (Rule::strong, _) => {}
                (Rule::endless, _) => steps.is_endless = true,
                (Rule::value, None) => steps.bounds.push(self.expression(part)?),
                (Rule::value, Some(relation)) => {
                    steps = Steps::limited(relation, self.expression(part)?, number(0), plus);
                }
                _ => relation = Some(part.as_str()),
            }
        }
        Ok(steps)
    }

    fn quantified(&self, pair: Pair<Rule>) -> Parsed<Expression> {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let quantifier = match expected(parts.next()).as_rule() {
            Rule::forall => Quantifier::ForAll,
            _ => Quantifier::Exists,
        };
        let mut body = self.expression(expected(parts.next_back()))?;
        let domain = self.domain(expected(parts.next_back()))?;
        for name in parts.rev() {
            body = self.node(
                Kind::Quantified(quantifier, self.name(&name), domain.clone(), body),
                span,
            )?;
        }
        Ok(body)
    }

    fn comparison(&self, pair: Pair<Rule>) -> Parsed<Expression> {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let left = self.expression(expected(parts.next()))?;
        let Some(second) = parts.next() else {
            return Ok(left);
        };
        if second.as_rule() == Rule::domain {
            return self.node(Kind::Member(left, self.domain(second)?), span);
        }
        let relation = Relation::of(second.as_str());
        let right = self.expression(expected(parts.next()))?;
        self.node(Kind::Comparison(relation, [left, right]), span)
    }

    pub fn domain(&self, pair: Pair<Rule>) -> Parsed<Domain> {
        let span = self.span(&pair);
        let mut inner = parts(pair);
        let first = expected(inner.next());
        let members = match (first.as_rule(), inner.next()) {
            (Rule::boolean, _) => Members::Booleans,
            (Rule::set, _) => Members::Set(self.all(parts(first))?),
            (Rule::bits, _) => Members::Bits(self.expression(expected(parts(first).next()))?),
            (_, Some(high)) => Members::Range([self.expression(first)?, self.expression(high)?]),
            (_, None) => match self.expression(first)?.as_name() {
                Some(name) => Members::OfType(name.clone()),
                None => {
                    return Err(self.source.error(
                        span,
                        "expected a type, such as `0..9`, `bits 8` or `{A, B}`",
                    ));
                }
            },
        };
        Ok(Domain { members, span })
    }

    fn chain(&self, first: Expression, links: Links<Rule, Expression>) -> Parsed<Expression> {
        let span = first.span.to(links[links.len() - 1].1.span);
        let junction = match links[0].0.as_rule() {
            Rule::and => Kind::And,
            Rule::or => Kind::Or,
            rule if arithmetic(rule).is_some() => return self.sum_or_product(first, links),
            _ => {
                return fold_right(first, links, |left, operator, right| {
                    self.binary(left, operator, right)
                });
            }
        };
        let others = links.into_iter().map(|(_, operand)| operand);
        self.node(junction([first].into_iter().chain(others).collect()), span)
    }

    fn sum_or_product(
        &self,
        mut left: Expression,
        links: Links<Rule, Expression>,
    ) -> Parsed<Expression> {
        for (operator, right) in links {
            let span = left.span.to(right.span);
            let operator = arithmetic(operator.as_rule()).expect("its level has no other");
            left = self.node(Kind::Arithmetic(operator, [left, right]), span)?;
        }
        Ok(left)
    }

    fn binary(&self, left: Expression, pair: Pair<Rule>, right: Expression) -> Parsed<Expression> {
        let meaning = match pair.as_rule() {
            Rule::implies => Connective::Implies,
            Rule::iff => Connective::Iff,
            Rule::xor => Connective::Xor,
            Rule::timed_until => Connective::Future(Temporal::Until),
            Rule::timed_weak_until => Connective::Future(Temporal::WeakUntil),
            Rule::release => Connective::Future(Temporal::Release),
            Rule::strong_release => Connective::Future(Temporal::StrongRelease),
            Rule::since => Connective::Since,
            _ => Connective::Triggered,
        };
        let span = self.span(&pair);
        let inner = Vec::from_iter(pair.into_inner().flat_map(parts));
        let is_strong = inner.iter().any(|part| part.as_rule() == Rule::strong);
        let Steps { bounds, is_endless } = self.steps(inner)?;
        if is_strong || is_endless {
            return Err(self
                .source
                .error(span, "this operator takes a range of steps, as in `U[1:3]`"));
        }
        let operator = Operator {
            meaning,
            bounds,
            span,
        };
        let whole = left.span.to(right.span);
        self.node(Kind::Binary(operator, [left, right]), whole)
    }
}

fn arithmetic(rule: Rule) -> Option<Arithmetic> {
    Some(match rule {
        Rule::plus => Arithmetic::Plus,
        Rule::minus => Arithmetic::Minus,
        Rule::times => Arithmetic::Times,
        Rule::divided => Arithmetic::Divided,
        Rule::modulo => Arithmetic::Modulo,
        _ => return None,
    })
}
