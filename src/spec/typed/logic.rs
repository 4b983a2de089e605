//! Evaluating the connectives, the temporal operators, the quantifiers and the comparisons.
//!
//! Within a quantifier or a macro, an operand that a constant has made irrelevant is not evaluated.
//! So `forall i in 0..3: i < 3 -> a[i + 1]` has no index out of range.

use super::evaluator::{Evaluated, Evaluator, Global};
use super::integer::Integer;
use super::syntax::{
    Connective, Domain, Expression, Kind, Members, Name, Operator, Quantifier, Relation,
};
use super::term::{Scalar, Sort, Term};
use crate::ltl::Formula;
use crate::spec::limits;
use crate::spec::modal::Modal;
use crate::spec::source::Span;
use crate::spec::suggestion::suggestion;
use crate::spec::types::Type;

impl<'a> Evaluator<'a> {
    /// A conjunction, which `false` decides, or a disjunction, which `true` does.
    pub fn junction(
        &mut self,
        operands: &'a [Expression],
        deciding: Formula,
    ) -> Evaluated<Formula> {
        let mut formulas = Vec::new();
        for operand in operands {
            formulas.push(self.formula(operand)?);
            if formulas.last() == Some(&deciding) && !self.locals.is_empty() {
                break;
            }
        }
        Ok(match deciding {
            Formula::FALSE => self.formulas().and(formulas),
            _ => self.formulas().or(formulas),
        })
    }

    pub fn binary(
        &mut self,
        operator: &'a Operator<Connective>,
        [left, right]: &'a [Expression; 2],
    ) -> Evaluated<Formula> {
        let a = self.formula(left)?;
        if operator.meaning == Connective::Implies && a == Formula::FALSE && !self.locals.is_empty()
        {
            return Ok(Formula::TRUE);
        }
        let b = self.formula(right)?;
        let bounds = self.bounds(&operator.bounds)?;
        self.has_temporal |= !matches!(
            operator.meaning,
            Connective::Implies | Connective::Iff | Connective::Xor
        );
        let builder = self.builder();
        match operator.meaning {
            Connective::Implies => Ok(builder.implies(a, b, left.span.to(right.span))),
            Connective::Iff => Ok(builder.formulas.iff(a, b)),
            Connective::Xor => Ok(!builder.formulas.iff(a, b)),
            Connective::Future(future) if bounds.is_empty() => {
                Ok(builder.formulas.binary(future, a, b))
            }
            Connective::Future(future) => {
                builder.bounded_until(future, [a, b], &bounds, operator.span)
            }
            Connective::Since => builder.since(a, b, operator.span),
            Connective::Triggered => builder.triggered(a, b, operator.span),
        }
    }

    /// A number that is too large for the builder is above its limits too.
    fn bounds(&mut self, bounds: &'a [Expression]) -> Evaluated<Vec<i64>> {
        let bound = |bound| {
            Ok(self
                .constant(bound)?
                .clamp(i64::MIN.into(), i64::MAX.into()) as i64)
        };
        bounds.iter().map(bound).collect()
    }

    pub fn modal(
        &mut self,
        operator: &'a Operator<Modal>,
        body: &'a Expression,
    ) -> Evaluated<Formula> {
        self.check_letters(operator.span, body)?;
        let bounds = self.bounds(&operator.bounds)?;
        let body = self.formula(body)?;
        self.has_temporal = true;
        self.builder()
            .modal(operator.meaning, &bounds, body, operator.span)
    }

    /// Refuses `N -1 < x` if `N` is a constant, and `H(x)` if `H` is a macro.
    fn check_letters(&self, operator: Span, body: &Expression) -> Evaluated<()> {
        let source = self.names.builder.source;
        let letters = source
            .slice(operator)
            .split(['[', ' ', '\n'])
            .next()
            .unwrap_or_default();
        let operand = source.slice(body.span);
        let is_macro = matches!(self.globals.get(letters), Some(Global::Macro(definition)) if !definition.parameters.is_empty());
        if (self.is_known(letters) && operand.starts_with('-'))
            || (is_macro && operand.starts_with('('))
        {
            return self.fail(operator, format!("`{letters}` stands here as an operator, but is declared as a name: give it another"));
        }
        Ok(())
    }

    pub fn quantified(
        &mut self,
        quantifier: Quantifier,
        name: &'a Name,
        domain: &'a Domain,
        body: &'a Expression,
    ) -> Evaluated<Formula> {
        let mut instances = Vec::new();
        for member in self.members(domain)? {
            self.locals.push((&name.text, member.into()));
            instances.push(self.formula(body)?);
            self.locals.pop();
        }
        Ok(match quantifier {
            Quantifier::ForAll => self.formulas().and(instances),
            Quantifier::Exists => self.formulas().or(instances),
        })
    }

    /// What a quantifier runs over. A range may be empty.
    pub fn members(&mut self, domain: &'a Domain) -> Evaluated<Vec<Scalar>> {
        let (sort, (low, high)) = match &domain.members {
            Members::Set(members) => {
                return members.iter().map(|member| self.scalar(member)).collect();
            }
            Members::Range([low, high]) => {
                (Sort::Integer, (self.constant(low)?, self.constant(high)?))
            }
            _ => {
                let element_type = self.element_type(domain)?;
                (Sort::of(&element_type), element_type.codes())
            }
        };
        if high - low >= limits::ELEMENTS as i128 {
            return self.fail(
                domain.span,
                format!(
                    "this range has more elements than the limit of {}",
                    limits::ELEMENTS
                ),
            );
        }
        Ok((low..=high)
            .map(|code| Scalar::new(sort.clone(), Integer::constant(code)))
            .collect())
    }

    /// The formula of an atom that is computed from a scalar. It fails if an index is out of range, and holds
    /// if a finite trace ends before the steps that `next` speaks of.
    pub fn truth(&mut self, atom: Formula, scalar: &Scalar) -> Formula {
        let formulas = self.formulas();
        let mut cases = Vec::new();
        let mut ends = formulas.is_last();
        for _ in 0..scalar.lookahead {
            cases.push(ends);
            ends = formulas.next(ends);
        }
        cases.push(formulas.and([scalar.exists, atom]));
        formulas.or(cases)
    }

    pub fn comparison(
        &mut self,
        relation: Relation,
        [left, right]: &'a [Expression; 2],
        span: Span,
    ) -> Evaluated<Formula> {
        let is_equality = matches!(relation, Relation::Equal | Relation::Unequal);
        let [a, b] = match is_equality {
            true => self.compared_terms(left, right)?,
            false => self.ordered_terms(left, right)?,
        };
        if a.sizes() != b.sizes() {
            return self.fail(
                span,
                "an array can be compared only with one of the same sizes",
            );
        }
        let mut atoms = Vec::new();
        let mut whole = Scalar::boolean(Formula::TRUE);
        for (a, b) in a.scalars().into_iter().zip(b.scalars()) {
            let [a, b] = self.alike([a, b], [left.span, right.span], Overlap::Needed)?;
            let formulas = self.formulas();
            atoms.push(match relation {
                Relation::Equal | Relation::Unequal => a.code.equal(&b.code, formulas),
                Relation::Less | Relation::AtLeast => a.code.less(&b.code, formulas),
                Relation::Greater | Relation::AtMost => b.code.less(&a.code, formulas),
            });
            whole.group = None;
            whole = self.combined(&[&whole, &a, &b], Integer::constant(0));
        }
        let is_negated = matches!(
            relation,
            Relation::Unequal | Relation::AtLeast | Relation::AtMost
        );
        let atom = self.formulas().and(atoms).negated_if(is_negated);
        self.note_comparison(atom, &whole, span);
        Ok(self.truth(atom, &whole))
    }

    fn note_comparison(&mut self, atom: Formula, operands: &Scalar, span: Span) {
        if operands.group.is_some() {
            let value = (atom.stored() == Formula::TRUE).then_some(atom == Formula::TRUE);
            let known = self.comparisons.entry(span).or_insert(value);
            *known = value.filter(|_| *known == value);
        }
    }

    fn ordered_terms(
        &mut self,
        left: &'a Expression,
        right: &'a Expression,
    ) -> Evaluated<[Term; 2]> {
        let [a, b] = [self.scalar(left)?, self.scalar(right)?];
        if self.orders_enumerations && a.sort == b.sort && matches!(a.sort, Sort::Enumeration(_)) {
            return Ok([a.into(), b.into()]);
        }
        Ok([
            self.as_integer(a, left.span)?.into(),
            self.as_integer(b, right.span)?.into(),
        ])
    }

    /// An unknown name is evaluated last, since beside an enumeration it is a misspelt value.
    fn compared_terms(
        &mut self,
        left: &'a Expression,
        right: &'a Expression,
    ) -> Evaluated<[Term; 2]> {
        if self.unknown_name(left).is_some() && self.unknown_name(right).is_none() {
            let b = self.term(right)?;
            return Ok([self.term_beside(left, &b)?, b]);
        }
        let a = self.term(left)?;
        let b = self.term_beside(right, &a)?;
        Ok([a, b])
    }

    fn unknown_name(&self, expression: &'a Expression) -> Option<&'a Name> {
        expression
            .as_name()
            .filter(|name| !self.is_known(&name.text))
    }

    fn term_beside(&mut self, expression: &'a Expression, other: &Term) -> Evaluated<Term> {
        if let Term::Scalar(Scalar {
            sort: sort @ Sort::Enumeration(names),
            ..
        }) = other
            && let Some(Name { text, span, .. }) = self.unknown_name(expression)
            && names.len() > 1
        {
            let hint = suggestion(text, names.iter().map(String::as_str));
            return self.fail(*span, format!("`{text}` is not {}{hint}", sort.noun()));
        }
        self.term(expression)
    }

    pub fn membership(
        &mut self,
        operand: &'a Expression,
        domain: &'a Domain,
        span: Span,
    ) -> Evaluated<Formula> {
        let scalar = self.scalar(operand)?;
        let mut ranges = Vec::new();
        match &domain.members {
            Members::Range([low, high]) => {
                ranges.push(([self.integer(low)?, self.integer(high)?], domain.span))
            }
            Members::Set(members) => {
                for member in members {
                    let term = self.term_beside(member, &scalar.clone().into())?;
                    ranges.extend(
                        term.scalars()
                            .into_iter()
                            .map(|value| ([value.clone(), value], member.span)),
                    );
                }
            }
            _ => {
                let element_type = self.element_type(domain)?;
                let (low, high) = element_type.codes();
                match element_type {
                    Type::Integer(_) => ranges.push(([low, high].map(Scalar::number), domain.span)),
                    _ => ranges.extend(
                        self.members(domain)?
                            .into_iter()
                            .map(|value| ([value.clone(), value], domain.span)),
                    ),
                }
            }
        }
        let mut cases = Vec::new();
        let mut whole = scalar.clone();
        for (ends, place) in ranges {
            whole = self.combined(&[&whole, &ends[0], &ends[1]], Integer::constant(0));
            cases.push(self.lies_between(&scalar, ends, [operand.span, place])?);
        }
        let atom = self.formulas().or(cases);
        self.note_comparison(atom, &whole, span);
        Ok(self.truth(atom, &whole))
    }

    fn lies_between(
        &mut self,
        scalar: &Scalar,
        [low, high]: [Scalar; 2],
        spans: [Span; 2],
    ) -> Evaluated<Formula> {
        let is_single = low.code == high.code;
        let [scalar, low] = self.alike([scalar.clone(), low], spans, Overlap::Needed)?;
        let formulas = self.formulas();
        if is_single {
            return Ok(scalar.code.equal(&low.code, formulas));
        }
        let outside = [
            scalar.code.less(&low.code, formulas),
            high.code.less(&scalar.code, formulas),
        ];
        Ok(!formulas.or(outside))
    }

    /// Two scalars in one sort. Enumerations get one list of names, so that they compare by name.
    pub fn alike(
        &mut self,
        [a, b]: [Scalar; 2],
        spans: [Span; 2],
        overlap: Overlap,
    ) -> Evaluated<[Scalar; 2]> {
        let is_bit = |scalar: &Scalar| {
            scalar.sort == Sort::Integer && matches!(scalar.as_constant(), Some(0 | 1))
        };
        match (&a.sort, &b.sort) {
            (first, second) if first == second => return Ok([a, b]),
            (Sort::Boolean, _) if is_bit(&b) => {
                return Ok([
                    a,
                    Scalar {
                        sort: Sort::Boolean,
                        ..b
                    },
                ]);
            }
            (_, Sort::Boolean) if is_bit(&a) => {
                return Ok([
                    Scalar {
                        sort: Sort::Boolean,
                        ..a
                    },
                    b,
                ]);
            }
            (Sort::Enumeration(first), Sort::Enumeration(second)) => {
                let mut lists = [first, second];
                lists.sort_by_key(|list| std::cmp::Reverse(list.len()));
                let names: crate::index::Interner<_> =
                    lists.iter().flat_map(|list| list.iter()).collect();
                self.spend(names.len(), spans[0])?;
                if overlap == Overlap::Optional
                    || names.len() < first.len() + second.len()
                    || lists[0].len() == 1
                {
                    let names = names.into_iter().cloned().collect();
                    return Ok([&a, &b].map(|scalar| scalar.recoded(&names, self.formulas())));
                }
            }
            _ => {}
        }
        let [left, right] = spans.map(|span| self.quote(span));
        let cause = match &b.sort {
            Sort::Enumeration(names)
                if names.len() == 1 && matches!(a.sort, Sort::Enumeration(_)) =>
            {
                format!("{right} is not {}", a.sort.noun())
            }
            _ => format!(
                "the types do not match: {left} is {}, and {right} is {}",
                a.sort.noun(),
                b.sort.noun()
            ),
        };
        self.fail(spans[1], cause)
    }
}

/// Whether two enumerations must have a name in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overlap {
    Needed,
    Optional,
}

/// Whether an expression is an implication, perhaps under quantifiers.
pub fn is_implication(expression: &Expression) -> bool {
    match &*expression.kind {
        Kind::Binary(operator, _) => operator.meaning == Connective::Implies,
        Kind::Quantified(.., body) => is_implication(body),
        _ => false,
    }
}
