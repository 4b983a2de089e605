//! Handles on diagrams that stay valid through collections and changes of order.

use std::ops::Not;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::indices::Bdd;
use crate::index::Index;

/// Where a diagram is at present. It is atomic only so that a manager can move to another thread
/// together with its handles.
struct Root(AtomicU32);

impl Root {
    fn new(f: Bdd) -> Arc<Root> {
        Arc::new(Root(AtomicU32::new(f.index() as u32)))
    }

    fn get(&self) -> Bdd {
        Bdd::new(self.0.load(Relaxed) as usize)
    }

    fn set(&self, f: Bdd) {
        self.0.store(f.index() as u32, Relaxed);
    }
}

/// A Boolean function in a [`Manager`](super::Manager), which keeps its nodes while a handle lives.
#[derive(Clone)]
pub struct Function {
    root: Arc<Root>,
    negated: bool,
}

impl Function {
    pub fn constant(value: bool) -> Function {
        // The constants never move, so no manager needs to know of them.
        Function {
            root: Root::new(Bdd::FALSE),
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
pub(super) struct Roots(Vec<Arc<Root>>);

impl Roots {
    pub fn hold(&mut self, f: Bdd) -> Function {
        if self.0.len() == self.0.capacity() {
            self.drop_unused();
            self.0.reserve(self.0.len());
        }
        let root = Root::new(f);
        self.0.push(root.clone());
        Function {
            root,
            negated: false,
        }
    }

    fn drop_unused(&mut self) {
        self.0.retain(|root| Arc::strong_count(root) > 1);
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
