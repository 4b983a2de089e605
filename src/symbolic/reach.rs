//! The values that the signals' past can take within a phase.
//!
//! The monitors' latches are left free: what they can be together is rarely small, and rarely
//! helps. No step leaves the states found, so the winner of each is the same in the game on them alone.

use super::arena::Arena;
use super::game::Game;
use crate::bdd::{Function, Product, Substitution, Var};
use crate::budget::Limited;

/// The work that the search may take.
const FUEL: u64 = 20_000_000;

/// The successors of sets of states, as far as the latches go that only copy something.
struct Image {
    relation: Product,
    /// Puts each latch in the place of the variable that it copies.
    renaming: Substitution,
    /// The latches that every step sets.
    set_by_all: Function,
    initial: Function,
}

impl Image {
    fn new(arena: &Arena, game: &mut Game) -> Limited<Image> {
        let manager = &mut game.manager;
        let mut bound: Vec<Var> = game.layout.signals.indices().collect();
        let mut renaming = Vec::new();
        let mut set_by_all = Function::always();
        let mut initial = Function::always();
        for (&latch, next) in &game.next {
            let is_set = manager.var(latch)?;
            if let Some(&source) = game.layout.sources.get(&latch) {
                renaming.push((source, is_set.clone()));
                bound.retain(|&var| var != source);
            } else if next.is_true() {
                set_by_all = manager.and(&set_by_all, &is_set)?;
            } else {
                continue;
            }
            initial = manager.minus(&initial, &is_set)?;
        }
        let clusters = arena.choices.clusters().chain(arena.steps.clusters());
        Ok(Image {
            relation: Product::new(clusters.cloned().collect(), &bound, manager),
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
    game.within_fuel(FUEL, |game| search(arena, game))
}

fn search(arena: &Arena, game: &mut Game) -> Limited<Function> {
    let image = Image::new(arena, game)?;
    let mut reached = image.initial.clone();
    let mut newest = reached.clone();
    loop {
        let successors = image.of(&newest, game)?;
        let more = game.manager.or(&reached, &successors)?;
        if more == reached {
            return Ok(reached);
        }
        newest = game.manager.simplify(&more, &!&reached)?;
        reached = more;
    }
}
