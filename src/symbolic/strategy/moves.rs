//! The moves that a player's sub-strategies allow, and the memory that they need.
//!
//! The memory is one counter for each level of nested cycles, which names the goal being pursued, as
//! in the GR(1) strategies of Piterman, Pnueli and Sa'ar. Cycles of one level share their counter: a
//! play ends up within one of them, and there any value is as good a start as any other.

use crate::bdd::{Bit, Function, RelationalProduct, VariableSet};
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::solve::{Arena, Attraction, Subgame};
use crate::symbolic::solve::{CooperativeAttraction, Goal, SubStrategy};

/// The bits of a counter, the lowest first.
pub type GoalCounter = Vec<Bit>;

/// The steps after which a counter changes.
#[derive(Clone)]
pub struct Update {
    /// The positions at which it is in use. Elsewhere it may change in any way, since a play that
    /// keeps coming to other positions is won without it.
    pub matters: Function,
    pub advances: Function,
    /// Of those, the ones after which it is zero.
    pub restarts: Function,
}

/// Raises each level's entry to the most goals that a cycle has at that level.
pub fn count_goals(strategy: &[SubStrategy], level: usize, most: &mut Vec<usize>) {
    for part in strategy {
        match part {
            SubStrategy::Attract(_) => {}
            SubStrategy::Within(inner) => count_goals(&inner.strategy, level, most),
            SubStrategy::Cycle(_, goals) => {
                let needs_counter = goals.len() > 1;
                if needs_counter {
                    most.resize(most.len().max(level + 1), 0);
                    most[level] = most[level].max(goals.len());
                }
                for goal in goals {
                    if let Goal::Own { meanwhile, .. } = goal {
                        count_goals(meanwhile, level + usize::from(needs_counter), most);
                    }
                }
            }
        }
    }
}

/// What a strategy does at the positions that it has been given. A position is a state for the
/// leader, and a choice for the follower.
pub struct Moves {
    /// The moves that may be made, without the signals that the invariants define.
    pub allowed: Function,
    pub updates: Vec<Update>,
}

pub struct MoveFinder<'a, 'b> {
    pub player: Role,
    pub arena: &'a Arena,
    /// The player's moves in the arena. It quantifies the signals that those define.
    pub legal: RelationalProduct,
    /// All the player's signals.
    pub signals: VariableSet,
    pub counters: &'a [GoalCounter],
    /// The positions that matter. At the others any set here may have any value, which keeps it small.
    pub care: Function,
    pub game: &'a mut BddGame<'b>,
}

impl MoveFinder<'_, '_> {
    fn idle(&self) -> Moves {
        let never = Update {
            matters: Function::never(),
            advances: Function::never(),
            restarts: Function::never(),
        };
        Moves {
            allowed: Function::never(),
            updates: vec![never; self.counters.len()],
        }
    }

    /// Each part takes the open positions that it has a move for.
    pub fn play(
        &mut self,
        strategy: &[SubStrategy],
        mut open: Function,
        level: usize,
    ) -> Limited<Moves> {
        let mut whole = self.idle();
        for part in strategy {
            if open.is_false() {
                break;
            }
            let play = match part {
                SubStrategy::Attract(attraction) => self.attract(attraction, &mut open)?,
                SubStrategy::Within(inner) => {
                    let inside = self.game.manager.and(&open, &inner.states)?;
                    let inside = self.game.manager.simplify(&inside, &self.care)?;
                    self.close(&mut open, &inner.states)?;
                    self.play(&inner.strategy, inside, level)?
                }
                SubStrategy::Cycle(subgame, goals) => self.rounds(subgame, goals, &open, level)?,
            };
            self.add(&mut whole, &play, &Function::always())?;
        }
        Ok(whole)
    }

    /// Takes some positions out of the open ones. Those are `false` once none that matters is left.
    fn close(&mut self, open: &mut Function, positions: &Function) -> Limited<()> {
        let manager = &mut self.game.manager;
        let rest = manager.minus(open, positions)?;
        *open = manager.simplify(&rest, &self.care)?;
        Ok(())
    }

    /// Adds some moves where a condition holds.
    fn add(&mut self, whole: &mut Moves, play: &Moves, condition: &Function) -> Limited<()> {
        let manager = &mut self.game.manager;
        let mut add = |sum: &mut Function, part: &Function| {
            let part = manager.and(part, condition)?;
            *sum = manager.or(sum, &part)?;
            Ok(())
        };
        add(&mut whole.allowed, &play.allowed)?;
        for (sum, part) in whole.updates.iter_mut().zip(&play.updates) {
            add(&mut sum.matters, &part.matters)?;
            add(&mut sum.advances, &part.advances)?;
            add(&mut sum.restarts, &part.restarts)?;
        }
        Ok(())
    }

    fn rounds(
        &mut self,
        subgame: &Subgame,
        goals: &[Goal],
        open: &Function,
        level: usize,
    ) -> Limited<Moves> {
        match goals {
            [] => return self.stay(subgame, open),
            [only] => return self.pursue(only, open, level),
            _ => {}
        }
        let mut whole = self.idle();
        let mut other_values = Function::always();
        for (number, goal) in goals.iter().enumerate() {
            let mut play = self.pursue(goal, open, level + 1)?;
            let arrivals = &self.arrivals(goal)?;
            let misses = self.game.manager.minus(&play.allowed, arrivals)?;
            let may_miss = self.game.manager.meets(&misses, &self.care)?;
            let update = &mut play.updates[level];
            update.matters = open.clone();
            // If every allowed move reaches the goal, the counter need not read any signal.
            update.advances = if may_miss {
                self.game.manager.and(open, arrivals)?
            } else {
                open.clone()
            };
            let is_current = if number + 1 == goals.len() {
                update.restarts = update.advances.clone();
                other_values.clone()
            } else {
                self.has_value(level, number)?
            };
            other_values = self.game.manager.minus(&other_values, &is_current)?;
            self.add(&mut whole, &play, &is_current)?;
        }
        Ok(whole)
    }

    fn has_value(&mut self, level: usize, value: usize) -> Limited<Function> {
        let mut literals = Vec::new();
        for (place, &bit) in self.counters[level].iter().enumerate() {
            literals.push(
                self.game
                    .manager
                    .literal(bit)?
                    .negated_if(value >> place & 1 == 0),
            );
        }
        self.game.manager.conjunction(literals)
    }

    fn pursue(&mut self, goal: &Goal, open: &Function, level: usize) -> Limited<Moves> {
        let mut open = open.clone();
        match (goal, self.player) {
            (
                Goal::Own {
                    attraction,
                    meanwhile,
                },
                _,
            ) => {
                let mut whole = self.attract(attraction, &mut open)?;
                let meanwhile = self.play(meanwhile, open, level)?;
                self.add(&mut whole, &meanwhile, &Function::always())?;
                Ok(whole)
            }
            // Whatever the leader has chosen, the follower gets as near to the goal as it can.
            (Goal::Assumed(together), Role::Follower) => {
                self.attract(&together.attraction, &mut open)
            }
            (Goal::Assumed(together), Role::Leader) => self.lead_the_way(together, &open),
        }
    }

    /// The steps after which a goal counts as reached.
    pub fn arrivals(&mut self, goal: &Goal) -> Limited<Function> {
        let attraction = match goal {
            Goal::Own { attraction, .. } => return Ok(attraction.target.steps.clone()),
            Goal::Assumed(together) => &together.attraction,
        };
        let mut descending = Function::never();
        for pair in self
            .arena
            .rings(self.player, attraction, self.game)?
            .windows(2)
        {
            let nearer = self.game.steps_into(&pair[0])?;
            let layer = self.game.manager.minus(&pair[1], &pair[0])?;
            descending = self.game.manager.ite(&layer, &nearer, &descending)?;
        }
        self.game.manager.or(&attraction.target.steps, &!descending)
    }

    /// The leader's choices that some answer makes a step of a shortest path.
    fn lead_the_way(
        &mut self,
        together: &CooperativeAttraction,
        open: &Function,
    ) -> Limited<Moves> {
        let subgame = &together.attraction.subgame;
        let mut moves = together.arriving.clone();
        for pair in self
            .arena
            .rings(Role::Leader, &together.attraction, self.game)?
            .windows(2)
        {
            let nearer = self.game.steps_into(&pair[0])?;
            let helpful = self.arena.answerable(subgame, &nearer, self.game)?;
            let layer = self.game.manager.minus(&pair[1], &pair[0])?;
            moves = self.game.manager.ite(&layer, &helpful, &moves)?;
        }
        let manager = &mut self.game.manager;
        let moves = manager.conjunction(vec![moves, subgame.choices.clone(), open.clone()])?;
        Ok(Moves {
            allowed: self.legal.apply(&moves, manager)?,
            ..self.idle()
        })
    }

    fn stay(&mut self, subgame: &Subgame, open: &Function) -> Limited<Moves> {
        let moves = match self.player {
            Role::Leader => subgame.choices.clone(),
            Role::Follower => {
                let inside = self.game.steps_into(&subgame.states)?;
                self.game.manager.and(&inside, &subgame.steps)?
            }
        };
        let moves = self.legal.apply(&moves, &mut self.game.manager)?;
        Ok(Moves {
            allowed: self.game.manager.and(&moves, open)?,
            ..self.idle()
        })
    }

    /// Moves that get nearer to the target. Their positions are taken out of the open ones.
    pub fn attract(&mut self, attraction: &Attraction, open: &mut Function) -> Limited<Moves> {
        let moves = match self.player {
            Role::Leader => self.leader_moves(attraction, open)?,
            Role::Follower => self.follower_moves(attraction, open)?,
        };
        Ok(Moves {
            allowed: moves,
            ..self.idle()
        })
    }

    fn follower_moves(
        &mut self,
        attraction: &Attraction,
        open: &mut Function,
    ) -> Limited<Function> {
        let Attraction {
            subgame, target, ..
        } = attraction;
        let rings = self.arena.rings(Role::Follower, attraction, self.game)?;
        let mut layers = Vec::new();
        let mut rings = rings.iter();
        let mut nearer = self.arena.steps_to(target, subgame, self.game)?;
        let mut older = &target.states;
        loop {
            let manager = &mut self.game.manager;
            let steps = manager.and(&nearer, &subgame.steps)?;
            let answers = self.legal.apply(&steps, manager)?;
            let answerable = manager.exists(&answers, self.signals)?;
            layers.push(manager.and(open, &answers)?);
            self.close(open, &answerable)?;
            let manager = &mut self.game.manager;
            let ring = match rings.next() {
                Some(ring) if !open.is_false() => ring,
                _ => return manager.disjunction(layers),
            };
            // No open position has a move into the older rings, so those states are don't-cares.
            let newest = manager.simplify(ring, &!older)?;
            nearer = self.game.steps_into(&newest)?;
            older = ring;
        }
    }

    fn leader_moves(&mut self, attraction: &Attraction, open: &mut Function) -> Limited<Function> {
        let Attraction {
            subgame, target, ..
        } = attraction;
        let rings = self.arena.rings(Role::Leader, attraction, self.game)?;
        let mut moves = Function::never();
        let mut nearer = &target.states;
        for ring in &rings {
            let further = self.game.manager.minus(&subgame.states, nearer)?;
            let evasions = self.game.steps_into(&further)?;
            let evasions = self.game.manager.minus(&evasions, &target.steps)?;
            let evadable = self.arena.answerable(subgame, &evasions, self.game)?;
            let manager = &mut self.game.manager;
            let positions = manager.and(open, ring)?;
            moves = manager.ite(&positions, &!evadable, &moves)?;
            self.close(open, ring)?;
            nearer = ring;
        }
        let moves = self.game.manager.and(&moves, &subgame.choices)?;
        self.legal.apply(&moves, &mut self.game.manager)
    }
}
