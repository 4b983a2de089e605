//! The values that the latches can take within the first phase.
//!
//! No step leaves the states found, so the winner of each is the same in the game on them alone.
//! For solving, the monitors' latches are left free: what they can be together is rarely small, and
//! rarely helps. For a circuit they count, since each state that is left out is a don't-care.

use super::arena::Arena;
use super::game::{Game, clustered};
use crate::bdd::{Bit, Function, Product, Substitution};
use crate::budget::Limited;

/// The work that the search for the signals' past may take,
const PAST_FUEL: u64 = 20_000_000;
/// and that for all latches.
const EXACT_FUEL: u64 = 4_000_000;

/// The latches that are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// Those that copy something, or that every step sets.
    Past,
    All,
}

/// The successors of sets of states, as far as some latches go.
struct Image {
    relation: Product,
    /// Puts each latch in the place of the variable that has its next value.
    renaming: Substitution,
    /// The latches that every step sets.
    set_by_all: Function,
    initial: Function,
}

impl Image {
    fn new(arena: &Arena, scope: Scope, game: &mut Game) -> Limited<Image> {
        let manager = &mut game.manager;
        let mut bound: Vec<Bit> = game.layout.signals.indices().collect();
        let mut renaming = Vec::new();
        let mut ties = Vec::new();
        let mut set_by_all = Function::always();
        let mut initial = Function::always();
        for (&latch, next) in &game.next {
            let is_set = manager.literal(latch)?;
            if let Some(&source) = game.layout.sources.get(&latch) {
                renaming.push((source, is_set.clone()));
                bound.retain(|&bit| bit != source);
            } else if next.is_true() {
                set_by_all = manager.and(&set_by_all, &is_set)?;
            } else if scope == Scope::All {
                let spare = game.layout.spares[&latch];
                let will_be_set = manager.literal(spare)?;
                ties.push((manager.level(spare), manager.iff(&will_be_set, next)?));
                renaming.push((spare, is_set.clone()));
            } else {
                continue;
            }
            initial = manager.minus(&initial, &is_set)?;
        }
        let rules = arena.choices.clusters().chain(arena.steps.clusters());
        let mut clusters: Vec<_> = rules.cloned().collect();
        if !ties.is_empty() {
            ties.sort_by_key(|&(level, _)| level);
            let ties = ties.into_iter().map(|(_, tie)| tie).collect();
            clusters.extend(clustered(ties, manager, game.context)?);
        }
        Ok(Image {
            relation: Product::new(clusters, &bound, manager),
            renaming: manager.substitution(renaming)?,
            set_by_all,
            initial,
        })
    }

    fn of(&self, states: &Function, game: &mut Game) -> Limited<Function> {
        game.context.counters.symbolic_steps.add(1);
        let copied = self.relation.apply(states, &mut game.manager)?;
        let next = game.manager.compose(&copied, self.renaming)?;
        game.manager.and(&next, &self.set_by_all)
    }
}

/// A superset of the reachable states. It is all of them if a better one takes long to find.
pub fn reachable(arena: &Arena, game: &mut Game) -> Limited<Function> {
    game.within_fuel(PAST_FUEL, |game| {
        search(arena, Scope::Past, &Function::always(), game)
    })
}

/// The states that plays reach while they stay in a region; or all states, if that takes long to find.
pub fn reachable_within(region: &Function, arena: &Arena, game: &mut Game) -> Limited<Function> {
    game.within_fuel(EXACT_FUEL, |game| search(arena, Scope::All, region, game))
}

fn search(arena: &Arena, scope: Scope, region: &Function, game: &mut Game) -> Limited<Function> {
    let image = Image::new(arena, scope, game)?;
    let mut reached = image.initial.clone();
    let mut newest = reached.clone();
    loop {
        let successors = image.of(&newest, game)?;
        let successors = game.manager.and(&successors, region)?;
        let more = game.manager.or(&reached, &successors)?;
        if more == reached {
            return Ok(reached);
        }
        newest = game.manager.simplify(&more, &!&reached)?;
        reached = more;
    }
}
