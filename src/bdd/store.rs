//! The node table and the garbage collector.

use super::cache::{Cache, bucket_of};
use super::indices::{Bdd, Substitution, Variable, VariableSet};
use crate::budget::{Budget, Limited, Stop};
use crate::index::{Index, IndexVec};

#[derive(Clone, Copy)]
struct Node {
    variable: Variable,
    /// Never negated, which makes the form canonical.
    low: Bdd,
    high: Bdd,
    /// The next node of the same bucket or of the free list.
    next: u32,
}

/// Ends a bucket and the free list. It is the slot of the constants, which are in neither.
const END: u32 = 0;

#[derive(Clone)]
pub(super) struct Members {
    pub contains: Vec<bool>,
    /// No variable from here on is a member.
    pub end: Variable,
}

impl Members {
    pub fn new(variables: impl IntoIterator<Item = Variable>) -> Members {
        let mut contains = Vec::new();
        for variable in variables {
            contains.resize(contains.len().max(variable.index() + 1), false);
            contains[variable.index()] = true;
        }
        Members {
            end: Variable::new(contains.len()),
            contains,
        }
    }
}

const FIRST_BUCKETS: usize = 1 << 9;
/// The cache grows with the node table up to this many entries, unless a manager decides.
const CACHE_LIMIT: usize = 1 << 20;
const BUCKETS_PER_NODE: usize = 2;
/// The steps that are put on the budget at once.
const TICKS: u32 = 1 << 10;
/// From each of these numbers of nodes on, a step counts as one more unit: it misses the processor's caches.
const SLOWER_FROM: [usize; 2] = [1 << 19, 1 << 21];
/// Leaves the top of the index range to the operation codes.
const MOST_NODES: usize = 1 << 30;

#[derive(Clone)]
pub struct Diagrams {
    nodes: Vec<Node>,
    buckets: Vec<u32>,
    free: u32,
    live: usize,
    pub(super) cache: Cache,
    pub(super) sets: IndexVec<VariableSet, Members>,
    /// The image of each variable, up to the last one that does not stay.
    pub(super) substitutions: IndexVec<Substitution, IndexVec<Variable, Bdd>>,
    ticks: u32,
    /// With more nodes in use than this, operations are abandoned.
    pub(super) ceiling: usize,
    /// So they are when this many more steps have been taken.
    pub(super) patience: u64,
    pub(super) cache_limit: usize,
    pub budget: Budget,
    /// What the operations that were cut short had built, which shows what grew.
    pub unfinished: Vec<Bdd>,
}

/// The diagrams that have survived a collection.
pub struct Kept(Vec<bool>);

impl Kept {
    pub fn contains(&self, f: Bdd) -> bool {
        self.0[f.slot()]
    }
}

impl Diagrams {
    pub fn new(budget: &Budget) -> Diagrams {
        let constant = Node {
            variable: Variable::NONE,
            low: Bdd::FALSE,
            high: Bdd::FALSE,
            next: END,
        };
        Diagrams {
            nodes: vec![constant],
            buckets: vec![END; FIRST_BUCKETS],
            free: END,
            live: 1,
            cache: Cache::new(FIRST_BUCKETS),
            sets: IndexVec::default(),
            substitutions: IndexVec::default(),
            ticks: 0,
            ceiling: usize::MAX,
            patience: u64::MAX,
            cache_limit: CACHE_LIMIT,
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
        Bdd::at(self.nodes.len()).index()
    }

    #[inline]
    pub fn top(&self, f: Bdd) -> Variable {
        self.nodes[f.slot()].variable
    }

    /// The top variable of `f` and its cofactors for false and true.
    #[inline]
    pub fn branch(&self, f: Bdd) -> (Variable, Bdd, Bdd) {
        let node = &self.nodes[f.slot()];
        let low = node.low.negated_if(f.is_negated());
        let high = node.high.negated_if(f.is_negated());
        (node.variable, low, high)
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

    /// The function that is true where a variable is.
    pub fn variable(&mut self, variable: Variable) -> Limited<Bdd> {
        self.node(variable, Bdd::FALSE, Bdd::TRUE)
    }

    /// The conjunction of literals that come in ascending order.
    pub fn cube(&mut self, literals: &[(Variable, bool)]) -> Limited<Bdd> {
        let mut cube = Bdd::TRUE;
        for &(variable, value) in literals.iter().rev() {
            cube = match value {
                true => self.node(variable, Bdd::FALSE, cube)?,
                false => self.node(variable, cube, Bdd::FALSE)?,
            };
        }
        Ok(cube)
    }

    pub fn set(&mut self, variables: impl IntoIterator<Item = Variable>) -> VariableSet {
        self.sets.push(Members::new(variables))
    }

    /// The diagram that tests a variable above those of `low` and `high`.
    #[inline(always)]
    pub fn node(&mut self, variable: Variable, low: Bdd, high: Bdd) -> Limited<Bdd> {
        if low == high {
            return Ok(low);
        }
        let negate = low.is_negated();
        let stored = self.find_or_add(variable, low.stored(), high.negated_if(negate))?;
        Ok(stored.negated_if(negate))
    }

    #[inline]
    fn find_or_add(&mut self, variable: Variable, low: Bdd, high: Bdd) -> Limited<Bdd> {
        let bucket = bucket_of(variable, low, high, self.buckets.len());
        let mut at = self.buckets[bucket];
        while at != END {
            let node = &self.nodes[at as usize];
            if node.low == low && node.high == high && node.variable == variable {
                return Ok(Bdd::at(at as usize));
            }
            at = node.next;
        }
        let node = Node {
            variable,
            low,
            high,
            next: self.buckets[bucket],
        };
        if self.free == END {
            at = self.nodes.len() as u32;
            self.nodes.push(node);
        } else {
            at = self.free;
            self.free = std::mem::replace(&mut self.nodes[at as usize], node).next;
        }
        self.buckets[bucket] = at;
        self.live += 1;
        if self.live * BUCKETS_PER_NODE >= self.buckets.len() {
            self.grow()?;
        }
        Ok(Bdd::at(at as usize))
    }

    #[cold]
    fn grow(&mut self) -> Limited<()> {
        let size = self.buckets.len() * 2;
        self.budget.admit(size * size_of::<u32>())?;
        let mut buckets = Vec::new();
        let more_nodes = (size / BUCKETS_PER_NODE).saturating_sub(self.nodes.len());
        if size > MOST_NODES
            || buckets.try_reserve_exact(size).is_err()
            || self.nodes.try_reserve_exact(more_nodes).is_err()
        {
            return Err(Stop::Memory);
        }
        buckets.resize(size, END);
        self.buckets = buckets;
        self.rehash(|_, node| node.variable != Variable::NONE);
        let entries = self.cache_limit.min(size / BUCKETS_PER_NODE);
        self.cache.grow(entries, &self.budget)
    }

    /// Puts the kept nodes into the empty buckets and the others on the free list.
    fn rehash(&mut self, keep: impl Fn(usize, &Node) -> bool) {
        self.free = END;
        self.live = 1;
        for (at, node) in self.nodes.iter_mut().enumerate().skip(1).rev() {
            if keep(at, node) {
                let bucket = bucket_of(node.variable, node.low, node.high, self.buckets.len());
                node.next = std::mem::replace(&mut self.buckets[bucket], at as u32);
                self.live += 1;
            } else {
                node.variable = Variable::NONE;
                node.next = std::mem::replace(&mut self.free, at as u32);
            }
        }
    }

    /// Frees every node that no root and no substitution reaches. Results about the others stay cached.
    pub fn collect_garbage(&mut self, mut roots: Vec<Bdd>) -> Kept {
        roots.extend(self.substitutions.iter().flat_map(|images| images.iter()));
        self.unfinished.clear();
        let mut kept = vec![false; self.nodes.len()];
        kept[Bdd::FALSE.slot()] = true;
        while let Some(f) = roots.pop() {
            if !std::mem::replace(&mut kept[f.slot()], true) {
                let node = &self.nodes[f.slot()];
                roots.extend([node.low, node.high]);
            }
        }
        self.buckets.fill(END);
        self.rehash(|at, _| kept[at]);
        let kept = Kept(kept);
        self.cache.retain(|f| kept.contains(f));
        kept
    }

    /// Forgets every diagram, and keeps the room that they took.
    pub(super) fn clear(&mut self) {
        self.nodes.truncate(1);
        self.buckets.fill(END);
        self.free = END;
        self.live = 1;
        self.cache.clear();
        self.unfinished.clear();
    }

    /// Counts one unit of work.
    #[inline]
    pub fn tick(&mut self) -> Limited<()> {
        self.ticks += 1;
        if self.ticks < TICKS {
            return Ok(());
        }
        self.ticks = 0;
        let outgrown = SLOWER_FROM.iter().filter(|&&nodes| self.live >= nodes);
        let units_per_tick = 1 + outgrown.count() as u64;
        self.budget.spend(u64::from(TICKS) * units_per_tick)?;
        self.patience = self.patience.saturating_sub(TICKS.into());
        if self.needs_upkeep() {
            return Err(Stop::Abandoned);
        }
        Ok(())
    }

    /// Makes the budget hear of the work after so many more steps.
    #[cfg(test)]
    pub fn stop_after(&mut self, steps: u32) {
        self.ticks = TICKS - steps;
    }

    pub(super) fn needs_upkeep(&self) -> bool {
        self.live > self.ceiling || self.patience == 0
    }

    /// Lets every operation run to its end.
    pub(super) fn without_upkeep(self) -> Diagrams {
        Diagrams {
            ceiling: usize::MAX,
            patience: u64::MAX,
            cache_limit: CACHE_LIMIT,
            ..self
        }
    }
}
