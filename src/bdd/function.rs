//! Handles on diagrams that stay valid through collections and changes of order.

use std::cell::Cell;
use std::ops::Not;
use std::rc::Rc;

use super::indices::Bdd;

/// A Boolean function in a [`Manager`](super::Manager), which keeps its nodes while a handle lives.
#[derive(Clone)]
pub struct Function {
    root: Rc<Cell<Bdd>>,
    negated: bool,
}

impl Function {
    pub fn constant(value: bool) -> Function {
        // The constants never move, so no manager needs to know of them.
        Function {
            root: Rc::new(Cell::new(Bdd::FALSE)),
            negated: value,
        }
    }

    pub fn never() -> Function {
        Function::constant(false)
    }

    pub fn always() -> Function {
        Function::constant(true)
    }

    /// The diagram, which is valid until the manager's next operation.
    pub fn bdd(&self) -> Bdd {
        self.root.get().negated_if(self.negated)
    }

    pub fn is_false(&self) -> bool {
        self.bdd() == Bdd::FALSE
    }

    pub fn is_true(&self) -> bool {
        self.bdd() == Bdd::TRUE
    }

    pub fn negated_if(&self, negate: bool) -> Function {
        Function {
            root: self.root.clone(),
            negated: self.negated != negate,
        }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Function) -> bool {
        self.bdd() == other.bdd()
    }
}

impl Not for &Function {
    type Output = Function;

    fn not(self) -> Function {
        Function {
            root: self.root.clone(),
            negated: !self.negated,
        }
    }
}

impl Not for Function {
    type Output = Function;

    fn not(self) -> Function {
        !&self
    }
}

/// The diagrams that handles have been given out for.
#[derive(Default)]
pub(super) struct Roots(Vec<Rc<Cell<Bdd>>>);

impl Roots {
    pub fn hold(&mut self, f: Bdd) -> Function {
        if self.0.len() == self.0.capacity() {
            self.drop_unused();
            self.0.reserve(self.0.len());
        }
        let root = Rc::new(Cell::new(f));
        self.0.push(root.clone());
        Function {
            root,
            negated: false,
        }
    }

    fn drop_unused(&mut self) {
        self.0.retain(|root| Rc::strong_count(root) > 1);
    }

    /// Those that still have a handle.
    pub fn in_use(&mut self) -> Vec<Bdd> {
        self.drop_unused();
        self.0.iter().map(|root| root.get()).collect()
    }

    /// Replaces the diagrams that [`Roots::in_use`] has just given.
    pub fn replace(&mut self, diagrams: &[Bdd]) {
        for (root, &f) in self.0.iter().zip(diagrams) {
            root.set(f);
        }
    }
}
