//! The node table, the operation cache and the garbage collector.

use crate::budget::{Budget, Limited, Stop};
use crate::index::{Index, IndexVec, index_type};

index_type! {
    /// A Boolean function in a [`Diagrams`] store. Equal functions have equal indices.
    pub Bdd
}
index_type! {
    /// A decision variable. Smaller ones stand nearer the root.
    pub Variable
}
index_type! {
    /// A set of variables, registered for quantification.
    pub VarSet
}

impl Bdd {
    pub const FALSE: Bdd = Bdd(0);
    pub const TRUE: Bdd = Bdd(1);

    pub fn constant(value: bool) -> Bdd {
        Bdd(value as u32)
    }

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }
}

impl Variable {
    /// The variable of the constants, after all others.
    pub const NONE: Variable = Variable(u32::MAX);
}

#[derive(Clone, Copy)]
struct Node {
    variable: Variable,
    low: Bdd,
    high: Bdd,
    /// The next node of the same bucket or of the free list; 0 ends both.
    next: u32,
}

#[derive(Clone)]
pub(super) struct Members {
    pub contains: Vec<bool>,
    /// No variable from here on is a member.
    pub end: Variable,
}

/// An operation and its operands.
pub(super) type Key = [u32; 3];

const LARGEST_CACHE: usize = 1 << 20;
const TICKS: u32 = 1 << 10;
/// Leaves the top of the index range to the operation codes.
const MOST_NODES: usize = 1 << 31;

#[derive(Clone)]
pub struct Diagrams {
    nodes: Vec<Node>,
    buckets: Vec<u32>,
    free: u32,
    live: usize,
    cache: Vec<(Key, Bdd)>,
    pub(super) sets: IndexVec<VarSet, Members>,
    ticks: u32,
    pub budget: Budget,
    /// The operands of the joins that the budget has cut short, which show what grew.
    pub unfinished: Vec<Bdd>,
}

#[inline]
fn hash([a, b, c]: Key, buckets: usize) -> usize {
    let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ mixed >> 32 ^ u64::from(c) << 7).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    (mixed >> 32) as usize & (buckets - 1)
}

impl Diagrams {
    pub fn new(budget: &Budget) -> Diagrams {
        let constant = |value| Node {
            variable: Variable::NONE,
            low: value,
            high: value,
            next: 0,
        };
        Diagrams {
            nodes: vec![constant(Bdd::FALSE), constant(Bdd::TRUE)],
            buckets: vec![0; 1 << 9],
            free: 0,
            live: 2,
            cache: vec![([0; 3], Bdd::FALSE); 1 << 9],
            sets: IndexVec::default(),
            ticks: 0,
            budget: budget.clone(),
            unfinished: Vec::new(),
        }
    }

    /// The number of nodes in use, garbage included.
    pub fn live(&self) -> usize {
        self.live
    }

    /// A bound on the indices of all diagrams.
    pub fn capacity(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn top(&self, f: Bdd) -> Variable {
        self.nodes[f.index()].variable
    }

    /// The top variable of `f` and its cofactors for false and true.
    #[inline]
    pub fn branch(&self, f: Bdd) -> (Variable, Bdd, Bdd) {
        let node = &self.nodes[f.index()];
        (node.variable, node.low, node.high)
    }

    /// The cofactors of `f` for a variable that is not below its top.
    #[inline]
    pub fn split(&self, f: Bdd, variable: Variable) -> (Bdd, Bdd) {
        let (top, low, high) = self.branch(f);
        if top == variable { (low, high) } else { (f, f) }
    }

    pub fn literal(&mut self, variable: Variable, value: bool) -> Limited<Bdd> {
        self.node(variable, Bdd::constant(!value), Bdd::constant(value))
    }

    /// The conjunction of literals that come in ascending order.
    pub fn cube(&mut self, literals: &[(Variable, bool)]) -> Limited<Bdd> {
        literals
            .iter()
            .rev()
            .try_fold(Bdd::TRUE, |rest, &(variable, value)| match value {
                true => self.node(variable, Bdd::FALSE, rest),
                false => self.node(variable, rest, Bdd::FALSE),
            })
    }

    pub fn set(&mut self, variables: impl IntoIterator<Item = Variable>) -> VarSet {
        let mut contains = Vec::new();
        for variable in variables {
            contains.resize(contains.len().max(variable.index() + 1), false);
            contains[variable.index()] = true;
        }
        self.sets.push(Members {
            end: Variable::new(contains.len()),
            contains,
        })
    }

    /// The diagram that tests a variable above those of `low` and `high`.
    #[inline]
    pub fn node(&mut self, variable: Variable, low: Bdd, high: Bdd) -> Limited<Bdd> {
        if low == high {
            return Ok(low);
        }
        let bucket = hash([low.0, high.0, variable.0], self.buckets.len());
        let mut at = self.buckets[bucket];
        while at != 0 {
            let node = &self.nodes[at as usize];
            if node.low == low && node.high == high && node.variable == variable {
                return Ok(Bdd(at));
            }
            at = node.next;
        }
        let node = Node {
            variable,
            low,
            high,
            next: self.buckets[bucket],
        };
        if self.free == 0 {
            at = self.nodes.len() as u32;
            self.nodes.push(node);
        } else {
            at = self.free;
            self.free = std::mem::replace(&mut self.nodes[at as usize], node).next;
        }
        self.buckets[bucket] = at;
        self.live += 1;
        if self.live >= self.buckets.len() {
            self.grow()?;
        }
        Ok(Bdd(at))
    }

    #[cold]
    fn grow(&mut self) -> Limited<()> {
        let size = self.buckets.len() * 2;
        self.budget.admit(size * size_of::<u32>())?;
        let mut buckets = Vec::new();
        if size > MOST_NODES
            || buckets.try_reserve_exact(size).is_err()
            || self
                .nodes
                .try_reserve_exact(size - self.nodes.len())
                .is_err()
        {
            return Err(Stop::Memory);
        }
        buckets.resize(size, 0);
        self.buckets = buckets;
        self.rehash(|_, node| node.variable != Variable::NONE);
        if self.cache.len() < LARGEST_CACHE {
            for (key, result) in
                std::mem::replace(&mut self.cache, vec![([0; 3], Bdd::FALSE); size])
            {
                self.remember(key, result);
            }
        }
        Ok(())
    }

    /// Puts the kept nodes into the empty buckets and the others on the free list.
    fn rehash(&mut self, keep: impl Fn(usize, &Node) -> bool) {
        (self.free, self.live) = (0, 2);
        for (at, node) in self.nodes.iter_mut().enumerate().skip(2).rev() {
            if keep(at, node) {
                let bucket = hash(
                    [node.low.0, node.high.0, node.variable.0],
                    self.buckets.len(),
                );
                node.next = std::mem::replace(&mut self.buckets[bucket], at as u32);
                self.live += 1;
            } else {
                node.variable = Variable::NONE;
                node.next = std::mem::replace(&mut self.free, at as u32);
            }
        }
    }

    /// Frees every node that no root reaches, and tells which indices stay valid.
    pub fn collect_garbage(&mut self, mut roots: Vec<Bdd>) -> IndexVec<Bdd, bool> {
        let mut kept = IndexVec::filled(false, self.nodes.len());
        (kept[Bdd::FALSE], kept[Bdd::TRUE]) = (true, true);
        while let Some(f) = roots.pop() {
            if !std::mem::replace(&mut kept[f], true) {
                let (_, low, high) = self.branch(f);
                roots.extend([low, high]);
            }
        }
        self.buckets.fill(0);
        self.rehash(|at, _| kept[Bdd::new(at)]);
        self.cache.fill(([0; 3], Bdd::FALSE));
        kept
    }

    #[inline]
    pub(super) fn recall(&self, key: Key) -> Option<Bdd> {
        let entry = &self.cache[hash(key, self.cache.len())];
        (entry.0 == key).then_some(entry.1)
    }

    #[inline]
    pub(super) fn remember(&mut self, key: Key, result: Bdd) -> Bdd {
        let slot = hash(key, self.cache.len());
        self.cache[slot] = (key, result);
        result
    }

    /// Counts one unit of work.
    #[inline]
    pub fn tick(&mut self) -> Limited<()> {
        self.ticks += 1;
        if self.ticks < TICKS {
            return Ok(());
        }
        self.ticks = 0;
        self.budget.spend(TICKS.into())
    }
}
