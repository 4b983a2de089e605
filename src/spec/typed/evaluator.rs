//! Evaluating expressions: what names stand for, and the expansion of macros.
//!
//! A macro's arguments are evaluated before its body, which sees only those and the global names.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::groups::Groups;
use super::syntax::{Domain, Expression, Kind, Macro, Name};
use super::term::{Scalar, Sort, Term};
use crate::ltl::{Formula, Formulas, Signal};
use crate::spec::builder::Builder;
use crate::spec::error::InputError;
use crate::spec::ltl::Names;
use crate::spec::modal::Modality;
use crate::spec::source::Span;
use crate::spec::suggestion::suggestion;

pub type Evaluated<T> = Result<T, InputError>;

/// The functions that every text has. A macro of one of these names hides it.
pub const FUNCTIONS: [&str; 6] = ["next", "prev", "min", "max", "abs", "count"];

/// What a name stands for in the whole text.
#[derive(Clone)]
pub enum Global<'a> {
    /// A variable, a value of an enumeration, or a constant that a parameter has set.
    Term(Term),
    /// A variable whose type is still being evaluated.
    Undeclared,
    Constant(&'a Macro),
    Macro(&'a Macro),
    Type(&'a Domain),
}

pub struct Evaluator<'a> {
    pub names: Names<'a>,
    pub globals: IndexMap<String, Global<'a>, FxBuildHasher>,
    /// The parameters and quantified names in scope, the innermost last.
    pub locals: Vec<(&'a str, Term)>,
    /// The macros and types that are being expanded, the innermost last.
    pub expanding: Vec<&'a str>,
    /// The term of each macro without parameters, and whether it has a temporal operator.
    expanded: FxHashMap<&'a str, (Term, bool)>,
    pub groups: Groups,
    /// The bits that are set in the lowest value of their variable.
    pub set_at_first: FxHashSet<Signal>,
    /// The comparisons with a variable, each with its value if the types have decided it each time.
    pub comparisons: IndexMap<Span, Option<bool>, FxBuildHasher>,
    /// The names that have been looked up.
    pub mentioned: FxHashSet<&'a str>,
    /// Whether a temporal operator has been met since this was cleared.
    pub has_temporal: bool,
    /// Whether `<` compares the values of an enumeration by their places, as in Spectra.
    pub orders_enumerations: bool,
    depth: usize,
    most_depth: usize,
    /// The formulas that have been counted as steps of expansion.
    counted: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(names: Names<'a>, most_depth: usize) -> Evaluator<'a> {
        Evaluator {
            names,
            globals: IndexMap::default(),
            locals: Vec::new(),
            expanding: Vec::new(),
            expanded: FxHashMap::default(),
            groups: Groups::default(),
            set_at_first: FxHashSet::default(),
            comparisons: IndexMap::default(),
            mentioned: FxHashSet::default(),
            has_temporal: false,
            orders_enumerations: false,
            depth: 0,
            most_depth,
            counted: 0,
        }
    }

    pub fn builder(&mut self) -> &mut Builder<'a> {
        &mut self.names.builder
    }

    pub fn formulas(&mut self) -> &mut Formulas {
        &mut self.names.builder.formulas
    }

    pub fn fail<T>(&self, span: Span, cause: impl Into<String>) -> Evaluated<T> {
        Err(self.names.builder.source.error(span, cause))
    }

    /// The text of a place, for an error.
    pub fn quote(&self, span: Span) -> String {
        let text = self.names.builder.source.slice(span);
        format!(
            "`{:.60}`",
            Vec::from_iter(text.split_whitespace()).join(" ")
        )
    }

    /// Counts some steps of expansion, and one for each formula that has been built since the last count.
    pub fn spend(&mut self, steps: usize, span: Span) -> Evaluated<()> {
        let count = self.formulas().count();
        let built = count - std::mem::replace(&mut self.counted, count);
        self.builder().spend(steps + built, span)
    }

    pub fn term(&mut self, expression: &'a Expression) -> Evaluated<Term> {
        let span = expression.span;
        if self.depth == self.most_depth {
            return Err(self.names.builder.too_deep(span));
        }
        self.depth += 1;
        let term = self.evaluate(expression)?;
        self.depth -= 1;
        let mut size = 1;
        if let Term::Scalar(scalar) = &term {
            size = scalar.code.bits.len();
            for &bit in scalar.code.bits.iter().chain([&scalar.exists]) {
                self.builder().admit(bit, span)?;
            }
        }
        self.spend(size, span)?;
        Ok(term)
    }

    fn evaluate(&mut self, expression: &'a Expression) -> Evaluated<Term> {
        let span = expression.span;
        let formula = match &*expression.kind {
            &Kind::Number(number) => return self.number(number, span),
            Kind::Name(name) => return self.named(name),
            Kind::Index(operands) => return self.element(operands, expression),
            Kind::Call(name, arguments) => return self.call(name, arguments, span),
            Kind::Fold(fold, array) => return self.fold(*fold, std::slice::from_ref(array), span),
            Kind::List(elements) => return self.list(elements),
            Kind::Yesterday(body) => self.yesterday(body, span)?,
            Kind::Negative(operand) => return self.negative(operand, span),
            Kind::Arithmetic(operator, operands) => {
                return self.arithmetic(*operator, operands, span);
            }
            Kind::Conditional(operands) => return self.conditional(operands, span),
            &Kind::Boolean(value) => Formula::constant(value),
            Kind::Comparison(relation, operands) => self.comparison(*relation, operands, span)?,
            Kind::Member(operand, domain) => self.membership(operand, domain, span)?,
            Kind::Not(operand) => !self.formula(operand)?,
            Kind::And(operands) => self.junction(operands, Formula::FALSE)?,
            Kind::Or(operands) => self.junction(operands, Formula::TRUE)?,
            Kind::Binary(operator, operands) => self.binary(operator, operands)?,
            Kind::Modal(operator, body) => self.modal(operator, body)?,
            Kind::Quantified(quantifier, name, domain, body) => {
                self.quantified(*quantifier, name, domain, body)?
            }
        };
        Ok(Scalar::boolean(formula).into())
    }

    pub fn scalar(&mut self, expression: &'a Expression) -> Evaluated<Scalar> {
        match self.term(expression)? {
            Term::Scalar(scalar) => Ok(scalar),
            Term::Array(_) => self.fail(
                expression.span,
                format!(
                    "{} is an array: give it an index",
                    self.quote(expression.span)
                ),
            ),
        }
    }

    pub fn formula(&mut self, expression: &'a Expression) -> Evaluated<Formula> {
        if let Some(name) = expression.as_name()
            && !name.is_quoted
            && !self.is_known(&name.text)
        {
            return self.with_letters(name);
        }
        let scalar = self.scalar(expression)?;
        let boolean = self.as_boolean(scalar, expression.span)?;
        Ok(self.truth(boolean.code.bit(0), &boolean))
    }

    pub fn integer(&mut self, expression: &'a Expression) -> Evaluated<Scalar> {
        let scalar = self.scalar(expression)?;
        self.as_integer(scalar, expression.span)
    }

    pub fn constant(&mut self, expression: &'a Expression) -> Evaluated<i128> {
        match self.integer(expression)?.as_constant() {
            Some(value) => Ok(value),
            None => self.fail(
                expression.span,
                format!("{} must be a constant", self.quote(expression.span)),
            ),
        }
    }

    /// The numbers 0 and 1 are Booleans too.
    pub fn as_boolean(&self, scalar: Scalar, span: Span) -> Evaluated<Scalar> {
        match (&scalar.sort, scalar.as_constant()) {
            (Sort::Boolean, _) | (Sort::Integer, Some(0 | 1)) => Ok(Scalar {
                sort: Sort::Boolean,
                ..scalar
            }),
            (sort, _) => self.fail(
                span,
                format!(
                    "expected a formula, but {} is {}: compare it with a value",
                    self.quote(span),
                    sort.noun()
                ),
            ),
        }
    }

    pub fn as_integer(&self, scalar: Scalar, span: Span) -> Evaluated<Scalar> {
        let advice = match scalar.sort {
            Sort::Integer => return Ok(scalar),
            Sort::Boolean => "give it a type such as `0..9`, or write `count(…)`, `&` or `|`",
            Sort::Enumeration(_) => "those have only `=`, `!=` and `in`",
        };
        self.fail(
            span,
            format!(
                "expected an integer, but {} is {}: {advice}",
                self.quote(span),
                scalar.sort.noun()
            ),
        )
    }

    /// Whether a name is declared, and not left to be inferred as a signal.
    pub fn is_known(&self, name: &str) -> bool {
        self.local(name).is_some()
            || self.globals.contains_key(name)
            || self.names.builder.signals.find(name).is_some()
    }

    fn local(&self, name: &str) -> Option<&Term> {
        self.locals
            .iter()
            .rfind(|(own, _)| *own == name)
            .map(|(_, term)| term)
    }

    fn named(&mut self, name: &'a Name) -> Evaluated<Term> {
        let Name { text, span, .. } = name;
        if let Some(term) = self.local(text) {
            return Ok(term.clone());
        }
        self.mentioned.insert(text);
        match self.globals.get(text).cloned() {
            Some(Global::Term(term)) => Ok(term),
            Some(Global::Macro(definition) | Global::Constant(definition)) => {
                self.expand(definition, Vec::new(), *span)
            }
            Some(Global::Type(_)) => self.fail(*span, format!("`{text}` is a type, not a value")),
            Some(Global::Undeclared) => self.fail(
                *span,
                format!("`{text}` is a variable, but a constant is needed"),
            ),
            None => self.signal(text, *span),
        }
    }

    /// A Boolean that a list has, or that goes to the side without a list.
    pub fn signal(&mut self, name: &str, span: Span) -> Evaluated<Term> {
        let signal = self
            .names
            .signal(name, span)
            .map_err(|error| self.unknown(name, span, error))?;
        Ok(Scalar::boolean(self.formulas().signal(signal)).into())
    }

    fn unknown(&self, name: &str, span: Span, error: InputError) -> InputError {
        if !self.names.has_both_lists() {
            return error;
        }
        let builder = &self.names.builder;
        let locals = self.locals.iter().map(|&(local, _)| local);
        let signals = builder
            .signals
            .all_names()
            .filter(|signal| !signal.ends_with(']'));
        let hint = suggestion(
            name,
            locals
                .chain(self.globals.keys().map(String::as_str))
                .chain(signals),
        );
        builder
            .source
            .error(span, format!("`{name}` is not declared{hint}"))
    }

    /// A word that may start with operators, such as `GFa`.
    fn with_letters(&mut self, Name { text, span, .. }: &'a Name) -> Evaluated<Formula> {
        if let Some(constant) = self.names.constant(text) {
            return Ok(constant);
        }
        let word = self
            .names
            .word(text, *span)
            .map_err(|error| self.unknown(text, *span, error))?;
        self.mentioned.insert(&text[word.letters..]);
        let mut formula = self
            .formulas()
            .signal(word.signal)
            .negated_if(word.is_negated);
        for at in (0..word.letters).rev() {
            let modality = Modality::of(&text[at..=at]).expect("each letter is an operator");
            formula = self.builder().modal(modality.into(), &[], formula, *span)?;
            self.has_temporal = true;
        }
        Ok(formula)
    }

    fn call(&mut self, name: &'a Name, arguments: &'a [Expression], span: Span) -> Evaluated<Term> {
        let text = name.text.as_str();
        let definition = match self.globals.get(text) {
            Some(&Global::Macro(definition))
                if definition.parameters.is_empty() == arguments.is_empty()
                    || !FUNCTIONS.contains(&text) =>
            {
                definition
            }
            _ if FUNCTIONS.contains(&text) => return self.function(text, arguments, span),
            _ => {
                let macros = self
                    .globals
                    .iter()
                    .filter(|(_, global)| matches!(global, Global::Macro(_)));
                let hint = suggestion(text, macros.map(|(name, _)| name.as_str()).chain(FUNCTIONS));
                return self.fail(name.span, format!("`{text}` is no function or macro{hint}"));
            }
        };
        let arguments = arguments.iter().map(|argument| self.term(argument));
        let arguments = arguments.collect::<Evaluated<_>>()?;
        self.expand(definition, arguments, span)
    }

    pub fn expand(
        &mut self,
        definition: &'a Macro,
        arguments: Vec<Term>,
        span: Span,
    ) -> Evaluated<Term> {
        let name = definition.name.text.as_str();
        let (wanted, given) = (definition.parameters.len(), arguments.len());
        if wanted != given {
            let plural = if wanted == 1 { "" } else { "s" };
            return self.fail(
                span,
                format!("`{name}` takes {wanted} argument{plural}, not {given}"),
            );
        } else if let Some((term, is_temporal)) = self.expanded.get(name) {
            self.has_temporal |= is_temporal;
            return Ok(term.clone());
        }
        let parameters = definition
            .parameters
            .iter()
            .map(|parameter| parameter.text.as_str());
        let had_temporal = std::mem::take(&mut self.has_temporal);
        let is_constant = matches!(self.globals.get(name), Some(Global::Constant(_)));
        let term =
            self.within(
                name,
                parameters.zip(arguments).collect(),
                span,
                |this| match is_constant {
                    true => Ok(Scalar::number(this.constant(&definition.body)?).into()),
                    false => this.term(&definition.body),
                },
            )?;
        if wanted == 0 {
            self.expanded
                .insert(name, (term.clone(), self.has_temporal));
        }
        self.has_temporal |= had_temporal;
        Ok(term)
    }

    /// Evaluates the definition of a name in a scope of its own. `span` is where the name is used.
    pub fn within<T>(
        &mut self,
        name: &'a str,
        scope: Vec<(&'a str, Term)>,
        span: Span,
        evaluate: impl FnOnce(&mut Self) -> Evaluated<T>,
    ) -> Evaluated<T> {
        if let Some(start) = self.expanding.iter().position(|&open| open == name) {
            let cycle = self.expanding[start..].join(" -> ");
            return self.fail(
                span,
                format!("`{name}` is defined by itself: {cycle:.200} -> {name}"),
            );
        } else if self.expanding.len() == self.most_depth {
            return Err(self.names.builder.too_deep(span));
        }
        self.expanding.push(name);
        let outer = std::mem::replace(&mut self.locals, scope);
        let result = evaluate(self)?;
        self.locals = outer;
        self.expanding.pop();
        Ok(result)
    }
}
