//! Evaluating arithmetic, indices, conditionals and the built-in functions.

use super::evaluator::{Evaluated, Evaluator};
use super::integer::{Computed, Integer};
use super::logic::Overlap;
use super::syntax::{Arithmetic, Expression, Fold, Kind};
use super::term::{Scalar, Sort, Term};
use crate::ltl::{Formula, View};
use crate::spec::limits;
use crate::spec::modal::Modality;
use crate::spec::source::Span;
use crate::spec::types::width;

impl<'a> Evaluator<'a> {
    /// An integer that is computed from some scalars.
    pub fn combined(&mut self, operands: &[&Scalar], code: Integer) -> Scalar {
        let mut result = Scalar::new(Sort::Integer, code);
        for operand in operands {
            if operand.exists != result.exists {
                result.exists = self.formulas().and([result.exists, operand.exists]);
            }
            result.lookahead = result.lookahead.max(operand.lookahead);
            result.group = self.groups.join(result.group, operand.group);
        }
        result
    }

    fn computed(&mut self, operands: &[&Scalar], code: Computed, span: Span) -> Evaluated<Scalar> {
        self.spend(1, span)?;
        match code {
            Some(code) => Ok(self.combined(operands, code)),
            None => self.fail(
                span,
                format!(
                    "this value may take more than the limit of {} bits",
                    limits::COMPUTED_WIDTH
                ),
            ),
        }
    }

    pub fn number(&mut self, number: i128, span: Span) -> Evaluated<Term> {
        let code =
            (width(number, number) <= limits::COMPUTED_WIDTH).then(|| Integer::constant(number));
        Ok(self.computed(&[], code, span)?.into())
    }

    pub fn negative(&mut self, operand: &'a Expression, span: Span) -> Evaluated<Term> {
        let operand = self.integer(operand)?;
        let code = operand.code.negative(self.formulas());
        Ok(self.computed(&[&operand], code, span)?.into())
    }

    pub fn arithmetic(
        &mut self,
        operator: Arithmetic,
        [left, right]: &'a [Expression; 2],
        span: Span,
    ) -> Evaluated<Term> {
        let [a, b] = [self.integer(left)?, self.integer(right)?];
        let is_division = matches!(operator, Arithmetic::Divided | Arithmetic::Modulo);
        if is_division && (b.code.low..=b.code.high).contains(&0) {
            let Integer { low, high, .. } = b.code;
            return self.fail(
                right.span,
                format!("this divisor can be 0: its values lie in {low}..{high}"),
            );
        }
        let formulas = self.formulas();
        let code = match operator {
            Arithmetic::Plus => a.code.plus(&b.code, formulas),
            Arithmetic::Minus => a.code.minus(&b.code, formulas),
            Arithmetic::Times => a.code.times(&b.code, formulas),
            Arithmetic::Divided => a
                .code
                .divided(&b.code, formulas)
                .map(|[quotient, _]| quotient),
            Arithmetic::Modulo => a
                .code
                .divided(&b.code, formulas)
                .map(|[_, remainder]| remainder),
        };
        Ok(self.computed(&[&a, &b], code, span)?.into())
    }

    pub fn conditional(
        &mut self,
        [test, then, otherwise]: &'a [Expression; 3],
        span: Span,
    ) -> Evaluated<Term> {
        let condition = self.formula(test)?;
        if !self.formulas().class(condition).propositional {
            return self.fail(
                test.span,
                "the condition of an `if` may not speak of the future",
            );
        }
        match condition {
            Formula::TRUE if !self.locals.is_empty() => return self.term(then),
            Formula::FALSE if !self.locals.is_empty() => return self.term(otherwise),
            _ => {}
        }
        let [a, b] = [self.term(then)?, self.term(otherwise)?];
        if a.sizes() != b.sizes() {
            return self.fail(
                span,
                "the two values of this `if` are not arrays of the same sizes",
            );
        }
        self.choice(condition, &a, &b, [then.span, otherwise.span])
    }

    /// The terms have the same sizes.
    fn choice(
        &mut self,
        test: Formula,
        then: &Term,
        otherwise: &Term,
        spans: [Span; 2],
    ) -> Evaluated<Term> {
        let mut others = otherwise.scalars().into_iter();
        then.try_map(&mut |a| {
            let b = others.next().expect("the sizes are the same");
            let [a, b] = self.alike([a.clone(), b], spans, Overlap::Optional)?;
            self.spend(1, spans[0])?;
            let formulas = self.formulas();
            let code = Integer::choice(test, &a.code, &b.code, formulas);
            let exists = if a.exists == b.exists {
                a.exists
            } else {
                formulas.ite(test, a.exists, b.exists)
            };
            Ok(Scalar {
                sort: a.sort.clone(),
                exists,
                ..self.combined(&[&a, &b], code)
            })
        })
    }

    pub fn element(
        &mut self,
        [array, index]: &'a [Expression; 2],
        whole: &'a Expression,
    ) -> Evaluated<Term> {
        if let Some(name) = self.indexed_signal(whole)? {
            return self.signal(&name, whole.span);
        }
        let Term::Array(elements) = self.term(array)? else {
            return self.fail(
                array.span,
                format!("{} is no array", self.quote(array.span)),
            );
        };
        let place = self.integer(index)?;
        let last = elements.len() as i128 - 1;
        // Even a constant index needs a next step if it is written with `next`.
        if let Some(at) = place.as_constant().filter(|_| place.lookahead == 0) {
            return match (0..=last).contains(&at) {
                true => Ok(elements[at as usize].clone()),
                false => self.fail(
                    index.span,
                    format!(
                        "the index {at} is out of range: {} has 0..{last}",
                        self.quote(array.span)
                    ),
                ),
            };
        }

        let [first, end] = [place.code.low, place.code.high].map(|end| end.clamp(0, last));
        let mut chosen = elements[first as usize].clone();
        for at in first + 1..=end {
            let is_here = place.code.equal(&Integer::constant(at), self.formulas());
            chosen = self.choice(is_here, &elements[at as usize], &chosen, [array.span; 2])?;
        }
        let formulas = self.formulas();
        let is_below = place.code.less(&Integer::constant(0), formulas);
        let is_above = Integer::constant(last).less(&place.code, formulas);
        chosen.try_map(&mut |scalar| {
            let exists = formulas.and([scalar.exists, place.exists, !is_below, !is_above]);
            Ok(Scalar {
                exists,
                lookahead: scalar.lookahead.max(place.lookahead),
                ..scalar.clone()
            })
        })
    }

    /// In plain LTL, `d[3]` is the name of a signal. So it is here, if there is no `d`.
    fn indexed_signal(&mut self, expression: &'a Expression) -> Evaluated<Option<String>> {
        Ok(match &*expression.kind {
            Kind::Name(name) if !self.is_known(&name.text) => Some(name.text.clone()),
            Kind::Index([array, index]) => match self.indexed_signal(array)? {
                Some(name) => {
                    let place = self.integer(index)?.as_constant();
                    place.map(|place| format!("{name}[{place}]"))
                }
                None => None,
            },
            _ => None,
        })
    }

    pub fn function(
        &mut self,
        name: &str,
        arguments: &'a [Expression],
        span: Span,
    ) -> Evaluated<Term> {
        match (name, arguments) {
            ("next", [argument]) => self
                .term(argument)?
                .try_map(&mut |scalar| self.next(scalar, span)),
            ("prev", [argument]) => self
                .term(argument)?
                .try_map(&mut |scalar| self.previous(scalar, span)),
            ("abs", [argument]) => {
                let operand = self.integer(argument)?;
                let code = operand.code.abs(self.formulas());
                Ok(self.computed(&[&operand], code, span)?.into())
            }
            ("min", [_, ..]) => self.fold(Fold::Min, arguments, span),
            ("max", [_, ..]) => self.fold(Fold::Max, arguments, span),
            ("count", [_, ..]) => self.fold(Fold::Count, arguments, span),
            _ => self.fail(
                span,
                format!("`{name}` takes 1 argument, not {}", arguments.len()),
            ),
        }
    }

    /// A function of any number of values and arrays. A balanced tree keeps its circuit small.
    pub fn fold(&mut self, fold: Fold, arguments: &'a [Expression], span: Span) -> Evaluated<Term> {
        let mut operands = Vec::new();
        for argument in arguments {
            for scalar in self.term(argument)?.scalars() {
                operands.push(match fold {
                    Fold::All | Fold::Any | Fold::Count => self.counted(scalar, argument.span)?,
                    Fold::Sum if scalar.sort == Sort::Boolean => {
                        self.counted(scalar, argument.span)?
                    }
                    _ => self.as_integer(scalar, argument.span)?,
                });
            }
        }
        while operands.len() > 1 {
            let mut halved = Vec::new();
            for pair in operands.chunks(2) {
                let [a, b] = pair else {
                    halved.push(pair[0].clone());
                    continue;
                };
                let formulas = self.formulas();
                let code = match fold {
                    Fold::All => Some(Integer::of_truth(
                        formulas.and([a.code.bit(0), b.code.bit(0)]),
                    )),
                    Fold::Any => Some(Integer::of_truth(
                        formulas.or([a.code.bit(0), b.code.bit(0)]),
                    )),
                    Fold::Min => Some(a.code.min(&b.code, formulas)),
                    Fold::Max => Some(a.code.max(&b.code, formulas)),
                    Fold::Product => a.code.times(&b.code, formulas),
                    Fold::Count | Fold::Sum => a.code.plus(&b.code, formulas),
                };
                halved.push(self.computed(&[a, b], code, span)?);
            }
            operands = halved;
        }
        let sort = if matches!(fold, Fold::All | Fold::Any) {
            Sort::Boolean
        } else {
            Sort::Integer
        };
        Ok(Scalar {
            sort,
            ..operands.swap_remove(0)
        }
        .into())
    }

    pub fn list(&mut self, elements: &'a [Expression]) -> Evaluated<Term> {
        let terms = elements
            .iter()
            .map(|element| self.term(element))
            .collect::<Evaluated<Vec<_>>>()?;
        match terms
            .iter()
            .position(|term| term.sizes() != terms[0].sizes())
        {
            Some(odd) => self.fail(
                elements[odd].span,
                "the rows of an array must have the same sizes",
            ),
            None => Ok(Term::Array(terms.into())),
        }
    }

    /// What a formula says of its next step, `Y` of it says of the present one.
    pub fn yesterday(&mut self, body: &'a Expression, span: Span) -> Evaluated<Formula> {
        let body = self.formula(body)?;
        let builder = self.builder();
        if builder.formulas.class(body).propositional {
            return builder.modal(Modality::Yesterday.into(), &[], body, span);
        }
        let mut recalled = rustc_hash::FxHashMap::default();
        for signal in builder.formulas.signals(body) {
            let literal = builder.formulas.signal(signal);
            recalled.insert(
                literal,
                builder.modal(Modality::Yesterday.into(), &[], literal, span)?,
            );
        }
        let earlier = builder
            .formulas
            .replace(body, |formulas, f| match formulas.view(f) {
                View::Next(operand) => Some(operand),
                _ => recalled
                    .get(&f.stored())
                    .map(|image| image.negated_if(f.is_negated())),
            });
        let has_begun = builder.modal(Modality::Yesterday.into(), &[], Formula::TRUE, span)?;
        Ok(builder.formulas.and([has_begun, earlier]))
    }

    /// 1 for a Boolean that holds. One whose index is out of range does not.
    fn counted(&mut self, scalar: Scalar, span: Span) -> Evaluated<Scalar> {
        let boolean = self.as_boolean(scalar, span)?;
        let holds = self.formulas().and([boolean.exists, boolean.code.bit(0)]);
        Ok(Scalar {
            lookahead: boolean.lookahead,
            ..Scalar::new(Sort::Integer, Integer::of_truth(holds))
        })
    }

    fn next(&mut self, scalar: &Scalar, span: Span) -> Evaluated<Scalar> {
        self.spend(scalar.code.bits.len(), span)?;
        let formulas = self.formulas();
        let mut later = scalar.clone();
        for bit in later.code.bits.iter_mut().chain([&mut later.exists]) {
            *bit = formulas.next(*bit);
        }
        later.lookahead += 1;
        Ok(later)
    }

    /// In the first step it is false, or what the variables' lowest values give.
    fn previous(&mut self, scalar: &Scalar, span: Span) -> Evaluated<Scalar> {
        self.spend(scalar.code.bits.len(), span)?;
        if scalar.sort == Sort::Boolean {
            let holds = self.truth(scalar.code.bit(0), scalar);
            let held = self
                .builder()
                .modal(Modality::Yesterday.into(), &[], holds, span)?;
            return Ok(Scalar::boolean(held));
        }
        let mut earlier = scalar.clone();
        for bit in earlier.code.bits.iter_mut().chain([&mut earlier.exists]) {
            let lowest =
                |_: &mut _, signal| Some(Formula::constant(self.set_at_first.contains(&signal)));
            let step = match self.names.builder.formulas.substitute(*bit, lowest) {
                Formula::TRUE => Modality::WeakYesterday,
                _ => Modality::Yesterday,
            };
            *bit = self.builder().modal(step.into(), &[], *bit, span)?;
        }
        Ok(earlier)
    }
}
