//! A store that looks after itself: it collects its garbage, and sifts its variables as it grows.
//!
//! An operation that takes the store past its ceiling is abandoned. What it had built counts as
//! live while the store is tidied, so that sifting sees what grew, and then it runs again.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::function::{Function, Roots};
use super::indices::{Bdd, Substitution, Variable, VariableSet};
use super::pairing::{Conjoining, conjunction};
use super::schedule::{Schedule, Upkeep};
use super::sifting::Sifter;
use super::store::{Diagrams, Members};
use crate::budget::{Budget, Limited, Metered, Stop};
use crate::index::{Index, IndexVec, index_type};

/// A cache of this size stays near the processor, which saves more than its misses cost.
const FIRST_CACHE_LIMIT: usize = 1 << 16;
const MOST_CACHE_ENTRIES: usize = 1 << 23;
/// An operation has outgrown the cache when it takes this many steps for each entry.
const STEPS_PER_ENTRY: u64 = 8;

index_type! {
    /// A variable of a [`Manager`], which keeps its number wherever it moves.
    pub Bit
}

pub struct Manager {
    diagrams: Diagrams,
    roots: Roots,
    levels: IndexVec<Bit, Variable>,
    bits: IndexVec<Variable, Bit>,
    /// The sizes of the groups of neighbours that move together, from the top down.
    widths: Vec<usize>,
    sets: IndexVec<VariableSet, Vec<Bit>>,
    substitutions: IndexVec<Substitution, Vec<(Bit, Function)>>,
    pub schedule: Schedule,
}

impl Manager {
    /// The variables start in the order of the groups, which number them from 0 without a gap.
    pub fn new(groups: &[Vec<Bit>], upkeep: Upkeep, budget: &Budget) -> Manager {
        let mut manager = Manager {
            diagrams: Diagrams::new(budget),
            roots: Roots::default(),
            levels: IndexVec::default(),
            bits: groups.iter().flatten().copied().collect(),
            widths: groups.iter().map(Vec::len).collect(),
            sets: IndexVec::default(),
            substitutions: IndexVec::default(),
            schedule: Schedule::new(upkeep),
        };
        manager.diagrams.ceiling = upkeep.least_collected;
        manager.diagrams.cache_limit = FIRST_CACHE_LIMIT;
        manager.number_levels();
        manager
    }

    fn number_levels(&mut self) {
        self.levels = IndexVec::filled(Variable::NONE, self.bits.len());
        for (level, &bit) in self.bits.entries() {
            self.levels[bit] = level;
        }
    }

    /// Adds a group of variables above all others.
    pub fn add_on_top(&mut self, count: usize) -> Limited<Vec<Bit>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let first = self.bits.len();
        let added: Vec<_> = (first..first + count).map(Bit::new).collect();
        self.bits.extend(&added);
        self.widths.push(count);
        let budget = self.budget().clone();
        let mut sifter = Sifter::new(&self.diagrams, &self.roots.in_use(), &self.widths, &budget)?;
        // No diagram has the new variables yet, so they need no swaps to move.
        sifter.order.rotate_right(1);
        self.adopt(&sifter)?;
        Ok(added)
    }

    pub fn budget(&self) -> &Budget {
        &self.diagrams.budget
    }

    /// The variables, from the top down.
    pub fn order(&self) -> &IndexVec<Variable, Bit> {
        &self.bits
    }

    pub fn level(&self, bit: Bit) -> Variable {
        self.levels[bit]
    }

    pub fn set(&mut self, bits: Vec<Bit>) -> VariableSet {
        self.diagrams.set(bits.iter().map(|&bit| self.levels[bit]));
        self.sets.push(bits)
    }

    /// Registers the images of some variables for [`Manager::compose`]. The others stay.
    pub fn substitution(&mut self, images: Vec<(Bit, Function)>) -> Limited<Substitution> {
        self.diagrams
            .substitution(&by_level(&images, &self.levels))?;
        Ok(self.substitutions.push(images))
    }

    pub fn size(&self, f: &Function) -> usize {
        self.diagrams.size(&[f.bdd()])
    }

    /// The variables that a function depends on, from the top down.
    pub fn support(&self, f: &Function) -> Vec<Bit> {
        let levels = self.diagrams.support(&[f.bdd()]);
        levels.into_iter().map(|level| self.bits[level]).collect()
    }

    /// Whether a function holds where all variables are false.
    pub fn holds_at_zero(&self, f: &Function) -> bool {
        self.diagrams.holds(f.bdd(), |_| false)
    }

    /// The number of a function's models over so many variables, which include all that it depends on.
    pub fn models(&self, f: &Function, variables: usize) -> f64 {
        (self.diagrams.log_share(f.bdd(), &mut FxHashMap::default()) + variables as f64).exp2()
    }

    /// The values of some variables in one model of a satisfiable function, as a cube. They are false where they can be.
    pub fn pick(&mut self, f: &Function, bits: &[Bit]) -> Limited<Function> {
        let high = self.true_in(f);
        let mut literals: Vec<_> = bits
            .iter()
            .map(|bit| (self.levels[*bit], high.contains(bit)))
            .collect();
        literals.sort_unstable();
        let cube = self.diagrams.cube(&literals)?;
        Ok(self.roots.hold(cube))
    }

    /// The variables that are true in the model that [`Manager::pick`] takes.
    pub fn true_in(&self, f: &Function) -> FxHashSet<Bit> {
        assert!(!f.is_false(), "it has a model");
        let literals = self.diagrams.path(f.bdd(), |_| false).into_iter();
        literals
            .filter(|&(_, value)| value)
            .map(|(level, _)| self.bits[level])
            .collect()
    }

    /// The variables in which a model of one function differs from a nearby model of another. There is
    /// at least one, for both must be satisfiable and have no model in common.
    pub fn differences(&self, f: &Function, g: &Function) -> Vec<Bit> {
        let path_near = |f: &Function, other: &FxHashMap<Variable, bool>| {
            let preferred = |level| other.get(&level) == Some(&true);
            self.diagrams.path(f.bdd(), preferred)
        };
        let first = FxHashMap::from_iter(path_near(f, &FxHashMap::default()));
        let second = FxHashMap::from_iter(path_near(g, &first));
        let mut nearer = path_near(f, &second);
        nearer.retain(|(level, value)| second.get(level) == Some(&!value));
        nearer
            .into_iter()
            .map(|(level, _)| self.bits[level])
            .collect()
    }

    /// A random model of a satisfiable function.
    pub fn draw(&self, f: &Function, rng: &mut Rng) -> IndexVec<Bit, bool> {
        let mut values: IndexVec<Bit, bool> = self.bits.iter().map(|_| rng.bool()).collect();
        for (level, value) in self.diagrams.path(f.bdd(), |_| rng.bool()) {
            values[self.bits[level]] = value;
        }
        values
    }

    /// Gives up the upkeep, for work on the bare diagrams in the present order.
    pub fn into_diagrams(self) -> Diagrams {
        self.diagrams.without_upkeep()
    }

    pub fn literal(&mut self, bit: Bit) -> Limited<Function> {
        let f = self.diagrams.variable(self.levels[bit])?;
        Ok(self.roots.hold(f))
    }

    pub fn and(&mut self, f: &Function, g: &Function) -> Limited<Function> {
        self.build(|diagrams| diagrams.and(f.bdd(), g.bdd()))
    }

    pub fn or(&mut self, f: &Function, g: &Function) -> Limited<Function> {
        self.build(|diagrams| diagrams.or(f.bdd(), g.bdd()))
    }

    /// `f ∧ ¬g`
    pub fn minus(&mut self, f: &Function, g: &Function) -> Limited<Function> {
        self.build(|diagrams| diagrams.minus(f.bdd(), g.bdd()))
    }

    pub fn iff(&mut self, f: &Function, g: &Function) -> Limited<Function> {
        self.build(|diagrams| diagrams.iff(f.bdd(), g.bdd()))
    }

    pub fn ite(&mut self, f: &Function, g: &Function, h: &Function) -> Limited<Function> {
        self.build(|diagrams| diagrams.ite(f.bdd(), g.bdd(), h.bdd()))
    }

    pub fn conjunction(&mut self, operands: Vec<Function>) -> Limited<Function> {
        conjunction(operands, self)
    }

    pub fn disjunction(&mut self, operands: Vec<Function>) -> Limited<Function> {
        Ok(!self.conjunction(operands.into_iter().map(|f| !f).collect())?)
    }

    pub fn exists(&mut self, f: &Function, set: VariableSet) -> Limited<Function> {
        self.build(|diagrams| diagrams.exists(f.bdd(), set))
    }

    /// `∃ set. f ∧ g`
    pub fn and_exists(
        &mut self,
        f: &Function,
        g: &Function,
        set: VariableSet,
    ) -> Limited<Function> {
        self.build(|diagrams| diagrams.and_exists(f.bdd(), g.bdd(), set))
    }

    /// `f` with the values of a cube put in.
    pub fn cofactor(&mut self, f: &Function, cube: &Function) -> Limited<Function> {
        self.build(|diagrams| diagrams.cofactor(f.bdd(), cube.bdd()))
    }

    /// A function, usually a smaller one, that equals `f` wherever `care` holds.
    pub fn restrict(&mut self, f: &Function, care: &Function) -> Limited<Function> {
        self.build(|diagrams| diagrams.restrict(f.bdd(), care.bdd()))
    }

    /// The smaller of `f` and its restriction.
    pub fn simplify(&mut self, f: &Function, care: &Function) -> Limited<Function> {
        let restricted = self.restrict(f, care)?;
        let is_smaller = restricted != *f && self.size(&restricted) < self.size(f);
        Ok(if is_smaller { restricted } else { f.clone() })
    }

    pub fn compose(&mut self, f: &Function, substitution: Substitution) -> Limited<Function> {
        self.build(|diagrams| diagrams.compose(f.bdd(), substitution))
    }

    /// A function of another manager, with an image in the place of each of its variables.
    pub fn import(
        &mut self,
        source: &Manager,
        f: &Function,
        images: &FxHashMap<Bit, Function>,
    ) -> Limited<Function> {
        let mut copies = FxHashMap::from_iter([(Bdd::FALSE, Function::never())]);
        self.import_node(source, f.bdd(), images, &mut copies)
    }

    fn import_node(
        &mut self,
        source: &Manager,
        f: Bdd,
        images: &FxHashMap<Bit, Function>,
        copies: &mut FxHashMap<Bdd, Function>,
    ) -> Limited<Function> {
        if !copies.contains_key(&f.stored()) {
            let (level, low, high) = source.diagrams.branch(f.stored());
            let low = self.import_node(source, low, images, copies)?;
            let high = self.import_node(source, high, images, copies)?;
            let copy = self.ite(&images[&source.bits[level]], &high, &low)?;
            copies.insert(f.stored(), copy);
        }
        Ok(copies[&f.stored()].negated_if(f.is_negated()))
    }

    /// Whether `f ∧ g` is satisfiable.
    pub fn meets(&mut self, f: &Function, g: &Function) -> Limited<bool> {
        self.run(|diagrams| diagrams.meets(f.bdd(), g.bdd()))
    }

    fn build(&mut self, operation: impl Fn(&mut Diagrams) -> Limited<Bdd>) -> Limited<Function> {
        let result = self.run(operation)?;
        Ok(self.roots.hold(result))
    }

    fn run<T>(&mut self, operation: impl Fn(&mut Diagrams) -> Limited<T>) -> Limited<T> {
        // Both limits double with each attempt, so every operation finishes in the end.
        let mut least_ceiling = 0;
        let mut patience = STEPS_PER_ENTRY * self.diagrams.cache_limit as u64;
        loop {
            self.diagrams.patience = patience;
            let result = self
                .diagrams
                .tick()
                .and_then(|()| operation(&mut self.diagrams));
            self.schedule.note_work(patience - self.diagrams.patience);
            if !(self.diagrams.needs_upkeep() && matches!(result, Err(Stop::Abandoned))) {
                self.diagrams.unfinished.clear();
                return result;
            }
            self.budget().check()?;
            if self.diagrams.patience == 0 {
                patience *= 2;
                self.grow_cache()?;
            }
            self.tidy()?;
            self.diagrams.ceiling = self.diagrams.ceiling.max(least_ceiling);
            least_ceiling = 2 * self.diagrams.ceiling;
        }
    }

    fn grow_cache(&mut self) -> Limited<()> {
        let diagrams = &mut self.diagrams;
        diagrams.cache_limit = MOST_CACHE_ENTRIES.min(2 * diagrams.cache_limit);
        diagrams.cache.grow(diagrams.cache_limit, &diagrams.budget)
    }

    fn tidy(&mut self) -> Limited<()> {
        let mut roots = self.roots.in_use();
        roots.append(&mut self.diagrams.unfinished);
        self.diagrams.collect_garbage(roots.clone());
        if let Some(fuel) = self.schedule.sifting_fuel(self.diagrams.live()) {
            // Half a sifting would be wasted, so an attempt's own fuel does not cut it short.
            let budget = self.budget().unmetered();
            let mut sifter = Sifter::new(&self.diagrams, &roots, &self.widths, &budget)?;

            sifter.sift(fuel)?;

            self.adopt(&sifter)?;
            self.schedule
                .note_sifting(self.diagrams.live(), budget.spent());
        }
        self.diagrams.ceiling = self.schedule.ceiling(self.diagrams.live());
        Ok(())
    }

    /// Takes over the order and the diagrams of a sifter whose roots begin with those in use.
    fn adopt(&mut self, sifter: &Sifter) -> Limited<()> {
        let order = sifter.variables();
        self.diagrams.clear();
        let roots = sifter.levels.write(&order, &mut self.diagrams)?;
        self.roots.replace(&roots);
        self.bits = order.iter().map(|&old| self.bits[old]).collect();
        self.widths = sifter.order.iter().map(|&old| self.widths[old]).collect();
        self.number_levels();
        for (set, bits) in self.sets.entries() {
            self.diagrams.sets[set] = Members::new(bits.iter().map(|&bit| self.levels[bit]));
        }
        for (substitution, images) in self.substitutions.entries() {
            let table = self.diagrams.image_table(&by_level(images, &self.levels))?;
            self.diagrams.substitutions[substitution] = table;
        }
        Ok(())
    }
}

impl Metered for Manager {
    fn budget_mut(&mut self) -> &mut Budget {
        &mut self.diagrams.budget
    }
}

impl Conjoining for Manager {
    type Handle = Function;

    fn always() -> Function {
        Function::always()
    }

    fn top_variable(&self, f: &Function) -> Variable {
        self.diagrams.top(f.bdd())
    }

    fn node_count(&self, f: &Function) -> usize {
        self.size(f)
    }

    fn both(&mut self, f: &Function, g: &Function) -> Limited<Function> {
        self.and(f, g)
    }

    fn both_within(
        &mut self,
        f: &Function,
        g: &Function,
        nodes: usize,
    ) -> Limited<Option<Function>> {
        let both = self.run(|diagrams| diagrams.both_within(&f.bdd(), &g.bdd(), nodes))?;
        Ok(both.map(|both| self.roots.hold(both)))
    }
}

fn by_level(images: &[(Bit, Function)], levels: &IndexVec<Bit, Variable>) -> Vec<(Variable, Bdd)> {
    let pairs = images.iter();
    pairs
        .map(|(bit, image)| (levels[*bit], image.bdd()))
        .collect()
}
