//! Giving the global names their meanings, and the variables their signals.

use std::sync::Arc;

use super::evaluator::{Evaluated, Evaluator, Global};
use super::integer::Integer;
use super::syntax::{Declaration, Document, Domain, Members, Name};
use super::term::{Scalar, Sort, Term};
use crate::ltl::Formula;
use crate::spec::clause::{Contract, Range};
use crate::spec::error::InputError;
use crate::spec::signals::{Semantics, Side};
use crate::spec::source::{Source, Span};
use crate::spec::specification::Specification;
use crate::spec::suggestion::suggestion;
use crate::spec::types::Type;
use crate::spec::variable::Variable;

impl<'a> Evaluator<'a> {
    /// All names get their meanings before any is evaluated, so the order of statements does not matter.
    pub fn declare(
        &mut self,
        document: &'a Document,
        overrides: &[(String, i64)],
    ) -> Evaluated<()> {
        self.adopt_listed_variables()?;
        for constant in &document.constants {
            let value = overrides
                .iter()
                .rfind(|(name, _)| *name == constant.name.text);
            if let Some(value) = value.map(|&(_, value)| value).or(constant.as_number()) {
                self.builder()
                    .parameters
                    .push((constant.name.text.clone(), value));
            }
            let meaning = value.map_or(Global::Constant(constant), |&(_, value)| {
                Global::Term(Scalar::number(value.into()).into())
            });
            self.define(&constant.name, meaning)?;
        }
        for definition in &document.macros {
            self.define(&definition.name, Global::Macro(definition))?;
            for (at, Name { text, span, .. }) in definition.parameters.iter().enumerate() {
                if definition.parameters[..at]
                    .iter()
                    .any(|earlier| earlier.text == *text)
                {
                    return self.fail(*span, format!("the parameter `{text}` is given twice"));
                }
            }
        }
        for (name, domain) in &document.types {
            self.define(name, Global::Type(domain))?;
        }
        for declaration in &document.declarations {
            self.define(&declaration.name, Global::Undeclared)?;
        }
        let of_variables = document
            .declarations
            .iter()
            .map(|declaration| &declaration.domain);
        for domain in document
            .types
            .iter()
            .map(|(_, domain)| domain)
            .chain(of_variables)
        {
            if let Members::Set(members) = &domain.members {
                for name in members.iter().filter_map(|member| member.as_name()) {
                    self.define_value(&name.text)
                        .or_else(|cause| self.fail(name.span, cause))?;
                }
            }
        }
        for (_, domain) in &document.types {
            self.element_type(domain)?;
        }
        document
            .declarations
            .iter()
            .try_for_each(|declaration| self.add_variable(declaration))
    }

    fn adopt_listed_variables(&mut self) -> Evaluated<()> {
        let listed = self.builder().signals.typed.clone();
        listed.values().for_each(|variable| _ = self.bind(variable));
        for variable in listed.values() {
            if let Type::Enumeration(names) = &variable.element_type {
                let defined = names.iter().try_for_each(|name| self.define_value(name));
                defined.map_err(|cause| InputError::new(&self.builder().source.name, cause))?;
            }
        }
        Ok(())
    }

    fn define(&mut self, Name { text, span, .. }: &Name, meaning: Global<'a>) -> Evaluated<()> {
        if self.is_known(text) {
            return self.fail(*span, format!("the name `{text}` is given twice"));
        }
        self.globals.insert(text.clone(), meaning);
        Ok(())
    }

    /// One value may be in several enumerations. The error is the cause of a refusal.
    fn define_value(&mut self, name: &str) -> Result<(), String> {
        let value = Scalar::name(name);
        match self.globals.get(name) {
            Some(Global::Term(Term::Scalar(known)))
                if known.sort == value.sort && known.group.is_none() => {}
            _ if self.is_known(name) => {
                return Err(format!(
                    "the name `{name}` is given twice: it is also a value"
                ));
            }
            _ => {
                _ = self
                    .globals
                    .insert(name.to_owned(), Global::Term(value.into()))
            }
        }
        Ok(())
    }

    fn add_variable(&mut self, declaration: &'a Declaration) -> Evaluated<()> {
        let variable = self.variable(declaration)?;
        self.add(variable, declaration.side, declaration.name.span)
            .map(drop)
    }

    /// The variable of a declaration, without its signals.
    pub fn variable(&mut self, declaration: &'a Declaration) -> Evaluated<Variable> {
        let text = &declaration.name.text;
        let mut sizes = Vec::new();
        for size in &declaration.sizes {
            sizes.push(usize::try_from(self.constant(size)?.max(0)).unwrap_or(usize::MAX));
        }
        let mut variable = Variable::new(text, self.element_type(&declaration.domain)?, sizes);
        if let Members::OfType(name) = &declaration.domain.members {
            variable.type_name = Some(name.text.clone());
        }
        Ok(variable)
    }

    /// Declares a variable, and gives its term.
    pub fn add(&mut self, variable: Variable, side: Side, span: Span) -> Evaluated<Term> {
        let declared = self.builder().signals.declare_variable(variable, side);
        let variable = declared.or_else(|cause| self.fail(span, cause))?;
        Ok(self.bind(&variable))
    }

    fn bind(&mut self, variable: &Variable) -> Term {
        let term = Term::of_variable(variable, self.formulas());
        self.globals
            .insert(variable.name.clone(), Global::Term(term.clone()));
        let lowest = variable.bits.iter().zip(variable.lowest());
        self.set_at_first
            .extend(lowest.filter(|&(_, is_set)| is_set).map(|(&bit, _)| bit));
        term
    }

    pub fn element_type(&mut self, domain: &'a Domain) -> Evaluated<Type> {
        let element_type = match &domain.members {
            Members::Booleans => Ok(Type::Boolean),
            Members::Bits(count) => Type::bits(self.constant(count)?),
            Members::Range([low, high]) => Type::range(self.constant(low)?, self.constant(high)?),
            Members::Set(members) => {
                let names = members
                    .iter()
                    .map(|member| Some(member.as_name()?.text.clone()));
                let names = names
                    .collect::<Option<_>>()
                    .ok_or("each value of an enumeration needs a name".into());
                names.and_then(Type::enumeration)
            }
            Members::OfType(name) => return self.named_type(&name.text, name.span),
        };
        element_type.or_else(|cause| self.fail(domain.span, cause))
    }

    fn named_type(&mut self, name: &'a str, span: Span) -> Evaluated<Type> {
        if let Some(&Global::Type(domain)) = self.globals.get(name) {
            return self.within(name, Vec::new(), span, |this| this.element_type(domain));
        }
        let types = self
            .globals
            .iter()
            .filter(|(_, global)| matches!(global, Global::Type(_)));
        let hint = match suggestion(name, types.map(|(name, _)| name.as_str()).chain(["bool"])) {
            hint if hint.is_empty() => ": write `bool`, `LOW..HIGH`, `bits N` or `{A, B}`".into(),
            hint => hint,
        };
        self.fail(span, format!("`{name}` is no type{hint}"))
    }

    /// The specification of a contract, with the ranges of all variables.
    pub fn finish(
        mut self,
        source: &Arc<Source>,
        mut contract: Contract,
        semantics: Semantics,
    ) -> Specification {
        contract.ranges = self.ranges();
        let mut builder = self.names.builder;
        builder.formulas.interleaved = Arc::new(self.groups.interleaved(&builder.signals));
        Specification::new(source, builder, contract, semantics)
    }

    /// The ranges of the elements that have spare codes.
    fn ranges(&mut self) -> Vec<Range> {
        let mut ranges = Vec::new();
        for variable in self.builder().signals.typed.clone().values() {
            if Sort::of(&variable.element_type) == Sort::Boolean {
                continue;
            }
            let (low, high) = variable.element_type.codes();
            for bits in variable.elements() {
                let formulas = self.formulas();
                let literals = bits.iter().map(|&bit| formulas.signal(bit)).collect();
                let holds = Integer {
                    low,
                    high,
                    bits: literals,
                }
                .is_within_bounds(formulas);
                if holds != Formula::TRUE {
                    ranges.push(Range {
                        bits: bits.to_vec(),
                        holds,
                        lowest: low,
                    });
                }
            }
        }
        ranges
    }
}
