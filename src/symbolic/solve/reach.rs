//! Forward reachability within the first phase, by breadth-first image computation.
//!
//! No step leaves the states found, so each has the same winner in the game on them alone. Before
//! solving we follow only the latches that copy a signal: the values that the others can have together
//! rarely make a small diagram. For a strategy all latches count, since each state that is left out
//! is a don't-care.

use super::arena::Arena;
use crate::bdd::{Bit, Function, RelationalProduct, Substitution};
use crate::budget::{Limited, Metered};
use crate::symbolic::bdd_game::BddGame;

/// The latches that are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// Those that copy something, or that every step sets.
    Past,
    All,
}

/// The successors of sets of states, as far as some latches go.
struct Image {
    relation: RelationalProduct,
    /// Puts each latch in the place of the variable that has its next value.
    renaming: Substitution,
    /// The latches that every step sets.
    set_by_all: Function,
    initial: Function,
}

impl Image {
    fn new(arena: &Arena, scope: Scope, game: &mut BddGame) -> Limited<Image> {
        let manager = &mut game.manager;
        let mut bound: Vec<Bit> = game.layout.nodes.indices().collect();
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
            clusters.extend(game.clustered(ties)?);
        }
        let manager = &mut game.manager;
        Ok(Image {
            relation: RelationalProduct::new(clusters, &bound, manager),
            renaming: manager.substitution(renaming)?,
            set_by_all,
            initial,
        })
    }

    fn of(&self, states: &Function, game: &mut BddGame) -> Limited<Function> {
        game.context.counters.symbolic_steps.add(1);
        let copied = self.relation.apply(states, &mut game.manager)?;
        let next = game.manager.compose(&copied, self.renaming)?;
        game.manager.and(&next, &self.set_by_all)
    }
}

/// A superset of the reachable states. It is all of them if a better one takes long to find.
pub fn reachable(arena: &Arena, game: &mut BddGame) -> Limited<Function> {
    let fuel = game.context.tuning.past_reach_fuel;
    let found = game.within_fuel(fuel, |game| {
        search(arena, Scope::Past, &Function::always(), game)
    })?;
    Ok(found.unwrap_or_else(Function::always))
}

/// The states that plays reach while they stay in a region; or all states, if that takes long to find.
pub fn reachable_within(region: &Function, arena: &Arena, game: &mut BddGame) -> Limited<Function> {
    let fuel = game.context.tuning.exact_reach_fuel;
    let found = game.within_fuel(fuel, |game| search(arena, Scope::All, region, game))?;
    Ok(found.unwrap_or_else(Function::always))
}

fn search(arena: &Arena, scope: Scope, region: &Function, game: &mut BddGame) -> Limited<Function> {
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
