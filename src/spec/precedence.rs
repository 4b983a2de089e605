//! Operator precedence for both grammars, without recursion along a chain of operators.

use pest::RuleType;
use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::error::InputError;

/// The operands after the first, each with the operator before it.
pub type Links<'i, R, T> = Vec<(Pair<'i, R>, T)>;

/// Groups operands into chains of operators that bind equally tightly. The caller folds each
/// chain from the side that its operators ask for, so a million conjuncts make one flat node.
pub struct Precedence<R: RuleType + 'static> {
    levels: &'static [&'static [R]],
    pratt: PrattParser<R>,
}

impl<R: RuleType> Precedence<R> {
    /// `levels` lists the infix operators, loosest first.
    pub fn new(levels: &'static [&'static [R]]) -> Self {
        let level = |rules: &&[R]| {
            rules
                .iter()
                .map(|&rule| Op::infix(rule, Assoc::Left))
                .reduce(|a, b| a | b)
        };
        Precedence {
            levels,
            pratt: levels
                .iter()
                .filter_map(level)
                .fold(PrattParser::new(), PrattParser::op),
        }
    }

    pub fn fold<'i, T>(
        &self,
        pairs: impl Iterator<Item = Pair<'i, R>>,
        operand: impl Fn(Pair<'i, R>) -> Result<T, InputError>,
        chain: impl Fn(T, Links<'i, R, T>) -> Result<T, InputError>,
    ) -> Result<T, InputError> {
        let level = |operator: &Pair<R>| {
            self.levels
                .iter()
                .position(|rules| rules.contains(&operator.as_rule()))
        };
        let close = |(first, links): (T, Links<'i, R, T>)| {
            if links.is_empty() {
                Ok(first)
            } else {
                chain(first, links)
            }
        };
        let open = self
            .pratt
            .map_primary(|pair| Ok((operand(pair)?, Vec::new())))
            .map_infix(|left: Result<_, InputError>, operator, right| {
                let mut left: (T, Links<R, T>) = left?;
                if left
                    .1
                    .first()
                    .is_some_and(|(earlier, _)| level(earlier) != level(&operator))
                {
                    left = (close(left)?, Vec::new());
                }
                left.1.push((operator, close(right?)?));
                Ok(left)
            })
            .parse(pairs);
        close(open?)
    }
}

/// Folds a chain of operators that group to the right.
pub fn fold_right<O, T>(
    first: T,
    links: Vec<(O, T)>,
    mut join: impl FnMut(T, O, T) -> Result<T, InputError>,
) -> Result<T, InputError> {
    let mut right: Option<(O, T)> = None;
    let mut attach = |left, right: Option<(O, T)>| match right {
        Some((operator, right)) => join(left, operator, right),
        None => Ok(left),
    };
    for (operator, operand) in links.into_iter().rev() {
        right = Some((operator, attach(operand, right)?));
    }
    attach(first, right)
}
