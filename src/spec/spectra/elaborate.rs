//! From the declarations of a Spectra file to its game.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::counters::step_rule;
use super::modules::load;
use super::syntax::{Body, Constraint, Helper, Kind, Module, Pattern, Regexp, Requirement};
use super::triggers::automaton;
use crate::ltl::Formula;
use crate::spec::builder::Setting;
use crate::spec::error::InputError;
use crate::spec::gr1::{Gr1, Origin, Timing};
use crate::spec::signals::Side;
use crate::spec::source::{Source, Span};
use crate::spec::specification::Specification;
use crate::spec::suggestion::suggestion;
use crate::spec::typed::evaluator::Evaluated;
use crate::spec::typed::integer::Integer;
use crate::spec::typed::syntax::{self as typed, Expression, Members};
use crate::spec::typed::term::{Scalar, Sort, Term};
use crate::spec::types::Type;
use crate::spec::variable::Variable;

pub fn read(
    source: &Source,
    overrides: &[(String, i64)],
    setting: Setting,
) -> Evaluated<Specification> {
    let (mut module, source) = load(source, setting.room.for_expressions())?;
    let source = Arc::new(source);
    set_parameters(&mut module, overrides, &source)?;
    drop_unused_helpers(&mut module);
    let helpers = module
        .helpers
        .iter()
        .map(|helper| helper.declaration.clone());
    module.document.declarations.extend(helpers);

    let mut elaborator = Elaborator {
        game: Gr1::new(&source, setting)?,
        module: &module,
        made: 0,
    };
    elaborator.game.evaluator.orders_enumerations = true;
    elaborator.game.evaluator.declare(&module.document, &[])?;
    let numbers = module
        .document
        .macros
        .iter()
        .filter_map(|define| Some((define.name.text.clone(), define.as_number()?)));
    elaborator
        .game
        .evaluator
        .builder()
        .parameters
        .extend(numbers);
    for helper in &module.helpers {
        elaborator.helper(helper)?;
    }
    elaborator.game.note_helpers_start();
    for requirement in &module.requirements {
        let name = requirement.name.as_ref().map(|name| name.text.clone());
        elaborator.instances(requirement, 0, name)?;
    }
    elaborator.game.finish()
}

/// A parameter replaces the body of a define.
fn set_parameters(
    module: &mut Module,
    overrides: &[(String, i64)],
    source: &Source,
) -> Evaluated<()> {
    let defines = &mut module.document.macros;
    for (name, value) in overrides {
        let Some(define) = defines
            .iter_mut()
            .find(|define| define.name.text == *name && define.parameters.is_empty())
        else {
            let hint = suggestion(name, defines.iter().map(|define| define.name.text.as_str()));
            return Err(InputError::new(
                &source.name,
                format!("there is no `define {name}`{hint}"),
            ));
        };
        define.body = Expression::new(typed::Kind::Number((*value).into()), define.body.span);
    }
    Ok(())
}

/// Keeps the monitors and counters that a requirement refers to, perhaps by way of others.
fn drop_unused_helpers(module: &mut Module) {
    let mut bodies = FxHashMap::<&str, Vec<&Expression>>::default();
    for definition in &module.document.macros {
        bodies.insert(&definition.name.text, vec![&definition.body]);
    }
    for pattern in &module.patterns {
        bodies.insert(
            &pattern.name.text,
            pattern
                .constraints
                .iter()
                .map(|constraint| &constraint.body)
                .collect(),
        );
    }
    for helper in &module.helpers {
        let conditions = helper
            .counting
            .iter()
            .flat_map(|counting| &counting.changes)
            .map(|(_, condition)| condition);
        let constraints = helper.constraints.iter().map(|constraint| &constraint.body);
        bodies.insert(
            &helper.declaration.name.text,
            conditions.chain(constraints).collect(),
        );
    }
    let mut pending = Vec::from_iter(
        module
            .regexps
            .iter()
            .flat_map(|(_, regexp)| regexp.expressions()),
    );
    for requirement in &module.requirements {
        match &requirement.body {
            Body::Constraint(constraint) => pending.push(&constraint.body),
            Body::Trigger(regexps, _) => {
                pending.extend(regexps.iter().flat_map(Regexp::expressions))
            }
        }
    }
    let mut used = FxHashSet::default();
    while let Some(expression) = pending.pop() {
        if let typed::Kind::Name(name) | typed::Kind::Call(name, _) = &*expression.kind {
            pending.extend(bodies.remove(name.text.as_str()).unwrap_or_default());
            used.insert(name.text.clone());
        }
        pending.extend(expression.kind.operands());
    }
    module
        .helpers
        .retain(|helper| !helper.is_optional || used.contains(&helper.declaration.name.text));
}

struct Elaborator<'a> {
    game: Gr1<'a>,
    module: &'a Module,
    /// The helper variables that have been made for patterns and triggers.
    made: usize,
}

impl<'a> Elaborator<'a> {
    fn helper(&mut self, helper: &'a Helper) -> Evaluated<()> {
        let name = &helper.declaration.name;
        self.mark_as_helper(&name.text);
        for constraint in &helper.constraints {
            self.constraint(
                Side::Output,
                constraint,
                &Origin {
                    span: constraint.span,
                    name: Some(name.text.clone()),
                },
            )?;
        }
        if let Some(counting) = &helper.counting {
            let evaluator = &mut self.game.evaluator;
            let variable = evaluator.builder().signals.typed[&name.text].clone();
            let value = Term::of_variable(&variable, evaluator.formulas())
                .scalars()
                .remove(0)
                .code;
            let rule = step_rule(counting, &value, evaluator)?;
            let origin = Origin {
                span: name.span,
                name: Some(name.text.clone()),
            };
            self.game
                .add(Side::Output, Timing::InEachStep, rule, &origin)?;
        }
        Ok(())
    }

    fn mark_as_helper(&mut self, name: &str) {
        let signals = &mut self.game.evaluator.builder().signals;
        let bits = signals.typed.get(name).map_or_else(
            || Vec::from_iter(signals.find(name)),
            |variable| variable.bits.clone(),
        );
        Arc::make_mut(&mut signals.helpers).extend(bits);
    }

    /// Declares a helper variable under a name that no file can have.
    fn fresh_helper(&mut self, mut variable: Variable, span: Span) -> Evaluated<Term> {
        self.made += 1;
        variable.name = format!("{}#{}", variable.name, self.made);
        let name = variable.name.clone();
        let term = self.game.evaluator.add(variable, Side::Output, span)?;
        self.mark_as_helper(&name);
        Ok(term)
    }

    /// Adds a requirement for each value of its parameters from a place on.
    fn instances(
        &mut self,
        requirement: &'a Requirement,
        place: usize,
        name: Option<String>,
    ) -> Evaluated<()> {
        let Some((parameter, domain)) = requirement.parameters.get(place) else {
            return self.requirement(requirement, name);
        };
        for member in self.game.evaluator.members(domain)? {
            let value = match &member.sort {
                Sort::Enumeration(names) => names[member.code.low as usize].clone(),
                _ => member.code.low.to_string(),
            };
            self.game
                .evaluator
                .locals
                .push((&parameter.text, member.into()));
            self.instances(
                requirement,
                place + 1,
                name.as_ref().map(|name| format!("{name}[{value}]")),
            )?;
            self.game.evaluator.locals.pop();
        }
        Ok(())
    }

    fn requirement(&mut self, requirement: &'a Requirement, name: Option<String>) -> Evaluated<()> {
        let side = requirement.side;
        let constraint = match &requirement.body {
            Body::Trigger(regexps, span) => {
                return self.trigger(side, regexps, &Origin { span: *span, name });
            }
            Body::Constraint(constraint) => constraint,
        };
        let origin = Origin {
            span: constraint.span,
            name,
        };
        let (called, arguments) = match &*constraint.body.kind {
            typed::Kind::Call(called, arguments) => (called.text.as_str(), &arguments[..]),
            typed::Kind::Name(called) => (called.text.as_str(), &[][..]),
            _ => ("", &[][..]),
        };
        let pattern = self
            .module
            .patterns
            .iter()
            .rfind(|pattern| pattern.name.text == called);
        match pattern.filter(|_| !self.game.evaluator.is_known(called)) {
            Some(pattern) => self.pattern(side, pattern, arguments, &origin),
            None => self.constraint(side, constraint, &origin),
        }
    }

    fn constraint(
        &mut self,
        side: Side,
        constraint: &'a Constraint,
        origin: &Origin,
    ) -> Evaluated<()> {
        let formula = self.game.evaluator.formula(&constraint.body)?;
        if let Kind::Timed(timing) = constraint.kind {
            return self.game.add(side, timing, formula, origin);
        }
        let builder = self.game.evaluator.builder();
        let names_system = builder
            .formulas
            .signals(formula)
            .iter()
            .any(|&signal| builder.signals.sides[signal] == Side::Output);
        if !builder.formulas.class(formula).propositional || (side == Side::Input && names_system) {
            return self.game.add(side, Timing::InEachStep, formula, origin);
        }
        let later = builder.formulas.next(formula);
        self.game.add(side, Timing::Initially, formula, origin)?;
        self.game.add(side, Timing::InEachStep, later, origin)
    }

    /// The rules of a pattern are the system's, and its goal is that of the side which uses it.
    fn pattern(
        &mut self,
        side: Side,
        pattern: &'a Pattern,
        arguments: &'a [Expression],
        origin: &Origin,
    ) -> Evaluated<()> {
        let (name, wanted) = (&pattern.name.text, pattern.parameters.len());
        if arguments.len() != wanted {
            return self.game.evaluator.fail(
                origin.span,
                format!(
                    "the pattern `{name}` has {wanted} parameters, not {}",
                    arguments.len()
                ),
            );
        }
        let mut scope = Vec::new();
        for declaration in &pattern.variables {
            if let Members::Set(values) = &declaration.domain.members {
                let names = values.iter().filter_map(Expression::as_name);
                scope.extend(
                    names.map(|value| (value.text.as_str(), Scalar::name(&value.text).into())),
                );
            }
            let variable = self.game.evaluator.variable(declaration)?;
            scope.push((
                &declaration.name.text,
                self.fresh_helper(variable, origin.span)?,
            ));
        }
        for (parameter, argument) in pattern.parameters.iter().zip(arguments) {
            scope.push((&parameter.text, self.game.evaluator.term(argument)?));
        }
        let outer = std::mem::replace(&mut self.game.evaluator.locals, scope);
        for constraint in &pattern.constraints {
            let is_goal = constraint.kind == Kind::Timed(Timing::InfinitelyOften);
            self.constraint(
                if is_goal { side } else { Side::Output },
                constraint,
                origin,
            )?;
        }
        self.game.evaluator.locals = outer;
        Ok(())
    }

    fn trigger(&mut self, side: Side, regexps: &'a [Regexp; 2], origin: &Origin) -> Evaluated<()> {
        let edges = automaton(
            regexps,
            &self.module.regexps,
            origin.span,
            &mut self.game.evaluator,
        )?;
        let Some(last) = edges.last().map(|edge| edge.source as i128) else {
            return Ok(());
        };
        let variable = Variable::new("trigger", Type::Integer(0..=last), Vec::new());
        let state = self
            .fresh_helper(variable, origin.span)?
            .scalars()
            .remove(0)
            .code;
        let formulas = self.game.evaluator.formulas();
        let mut setting_bit = vec![Vec::new(); state.bits.len()];
        let mut goals = Vec::new();
        for edge in edges {
            let is_at_source = state.equal(&Integer::constant(edge.source as i128), formulas);
            let is_taken = formulas.and([is_at_source, edge.guard]);
            goals.extend(edge.meets_goal.then_some(is_taken));
            for (place, edges) in setting_bit.iter_mut().enumerate() {
                edges.extend((edge.target >> place & 1 == 1).then_some(is_taken));
            }
        }
        let rules: Vec<Formula> =
            Vec::from_iter(state.bits.iter().zip(setting_bit).map(|(&bit, edges)| {
                let [later, is_set] = [formulas.next(bit), formulas.or(edges)];
                formulas.iff(later, is_set)
            }));
        let starts = state.equal(&Integer::constant(0), formulas);
        let [rule, goal] = [formulas.and(rules), formulas.or(goals)];
        self.game
            .add(Side::Output, Timing::Initially, starts, origin)?;
        self.game
            .add(Side::Output, Timing::InEachStep, rule, origin)?;
        self.game.add(side, Timing::InfinitelyOften, goal, origin)
    }
}
