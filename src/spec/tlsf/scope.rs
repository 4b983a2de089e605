//! Local names, and values that are computed only once they are needed.

use std::cell::RefCell;
use std::rc::Rc;

use super::syntax::{Expression, Link, Rule};
use super::value::Value;
use crate::spec::source::Span;

/// The local names, innermost last.
#[derive(Clone, Default)]
pub struct Scope<'a>(Rc<Vec<Binding<'a>>>);

pub type Binding<'a> = (&'a str, Lazy<'a>);

impl<'a> Scope<'a> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, name: &str) -> Option<&Lazy<'a>> {
        let binding = self.0.iter().rfind(|(local, _)| *local == name);
        binding.map(|(_, value)| value)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|&(name, _)| name)
    }

    pub fn with(&self, more: impl IntoIterator<Item = Binding<'a>>) -> Scope<'a> {
        Scope(Rc::new(self.0.iter().cloned().chain(more).collect()))
    }
}

/// A value, or the way to it. Clones share the result.
#[derive(Clone)]
pub struct Lazy<'a> {
    pub span: Span,
    state: Rc<RefCell<State<'a>>>,
}

#[derive(Clone)]
pub enum State<'a> {
    Known(Value<'a>),
    /// An expression, or the end of a chain that starts with it.
    Written(&'a Expression<'a>, &'a [Link<'a>], Scope<'a>),
    /// The conjunction or disjunction of other values.
    Junction(Rule, Vec<Lazy<'a>>),
}

impl<'a> Lazy<'a> {
    pub fn new(state: State<'a>, span: Span) -> Lazy<'a> {
        Lazy {
            span,
            state: Rc::new(RefCell::new(state)),
        }
    }

    pub fn known(value: Value<'a>, span: Span) -> Lazy<'a> {
        Lazy::new(State::Known(value), span)
    }

    pub fn written(expression: &'a Expression<'a>, scope: &Scope<'a>) -> Lazy<'a> {
        Lazy::new(
            State::Written(expression, &[], scope.clone()),
            expression.span,
        )
    }

    pub fn is_known(&self) -> bool {
        matches!(*self.state.borrow(), State::Known(_))
    }

    pub fn state(&self) -> State<'a> {
        self.state.borrow().clone()
    }

    pub fn settle(&self, value: Value<'a>) {
        self.state.replace(State::Known(value));
    }
}
