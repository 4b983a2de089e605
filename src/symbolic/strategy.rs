//! From the winner's tactics in one phase to functions for its signals and its memory.
//!
//! The memory is one counter for each level of nested rounds, which names the goal being pursued.
//! Rounds of one level share their counter: a play ends up within one of them, and there any
//! value is as good a start as any other.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Attraction, Subgame};
use super::game::Game;
use super::phase::{Phase, Phases, surviving};
use super::solver::{Goal, Tactic};
use crate::automaton::Role;
use crate::bdd::{Function, Var};
use crate::budget::Limited;

/// The bits of a counter, the lowest first.
pub type Counter = Vec<Var>;

/// The steps after which a counter changes.
#[derive(Clone)]
pub struct Update {
    pub advances: Function,
    /// Of those, the ones after which it is zero.
    pub restarts: Function,
}

/// A winning strategy for one phase.
pub struct Behaviour {
    pub signals: FxHashMap<Var, Function>,
    /// For each counter.
    pub updates: Vec<Update>,
}

/// Raises each level's entry to the most goals that rounds have at that level.
pub fn count_goals(tactics: &[Tactic], level: usize, most: &mut Vec<usize>) {
    for tactic in tactics {
        match tactic {
            Tactic::Attract(_) => {}
            Tactic::Within(_, inner) => count_goals(inner, level, most),
            Tactic::Rounds(_, goals) => {
                let needs_counter = goals.len() > 1;
                if needs_counter {
                    most.resize(most.len().max(level + 1), 0);
                    most[level] = most[level].max(goals.len());
                }
                for goal in goals {
                    count_goals(&goal.meanwhile, level + usize::from(needs_counter), most);
                }
            }
        }
    }
}

/// What tactics do at the positions that they have been given. A position is a state for the
/// leader, and a choice for the follower.
struct Play {
    /// The moves that may be made.
    moves: Function,
    updates: Vec<Update>,
}

struct Planner<'a, 'b> {
    player: Role,
    arena: &'a Arena,
    counters: &'a [Counter],
    game: &'a mut Game<'b>,
}

impl Behaviour {
    pub fn new(
        phase: &Phase,
        phases: &Phases,
        player: Role,
        counters: &[Counter],
        game: &mut Game,
    ) -> Limited<Behaviour> {
        let region = &phase.regions[player as usize];
        let mut planner = Planner {
            player,
            arena: &phase.arena,
            counters,
            game,
        };
        let mut play = planner.play(&region.tactics, region.states.clone(), 0)?;
        let mut care = region.states.clone();
        let own = match player {
            Role::Leader => &phase.arena.choices,
            Role::Follower => &phase.arena.steps,
        };
        for cluster in own.clusters() {
            play.moves = game.manager.and(&play.moves, cluster)?;
        }
        if player == Role::Follower {
            let (escapes, is_free) = escapes(phase, phases, game)?;
            let signals = game.manager.set(game.signals(player));
            let can_escape = game.manager.exists(&escapes, signals)?;
            play.moves = game.manager.ite(&can_escape, &escapes, &play.moves)?;
            care = game.manager.minus(&care, &is_free)?;
        }
        let moves = game.manager.simplify(&play.moves, &care)?;
        let signals = determinise(moves, player, &care, game)?;
        for update in &mut play.updates {
            update.restarts = game.manager.simplify(&update.restarts, &update.advances)?;
            update.restarts = game.manager.simplify(&update.restarts, &care)?;
            update.advances = game.manager.simplify(&update.advances, &care)?;
        }
        Ok(Behaviour {
            signals,
            updates: play.updates,
        })
    }
}

/// The exits that the follower wins by and has to pick, and the choices at which any answer is one.
fn escapes(phase: &Phase, phases: &Phases, game: &mut Game) -> Limited<(Function, Function)> {
    let implied = phase.exits.fatal_to_leader();
    let mut won = Function::never();
    for exit in &phase.exits.exits {
        let region = phases.region(exit.condition, Role::Follower);
        if region.is_false() {
            continue;
        }
        let mut parts = surviving(&exit.surviving, &implied, game);
        parts.push(game.steps_into(&region)?);
        for &guard in &exit.failing {
            parts.push(!game.manager.conjunction(game.guards[guard].clone())?);
        }
        let steps = game.manager.conjunction(parts)?;
        won = game.manager.or(&won, &steps)?;
    }
    let signals = game.manager.set(game.signals(Role::Follower));
    let is_free = !game.manager.exists(&!&won, signals)?;
    Ok((game.manager.minus(&won, &is_free)?, is_free))
}

/// Fixes the player's signals one after another, each as simply as the moves left allow.
fn determinise(
    mut moves: Function,
    player: Role,
    care: &Function,
    game: &mut Game,
) -> Limited<FxHashMap<Var, Function>> {
    let mut open = game.signals(player);
    let manager = &mut game.manager;
    open.sort_by_key(|&var| std::cmp::Reverse(manager.level(var)));
    let mut functions = FxHashMap::default();
    while let Some(signal) = open.pop() {
        let later = manager.set(open.clone());
        let is_high = manager.var(signal)?;
        let if_low = manager.cofactor(&moves, &!&is_high)?;
        let if_high = manager.cofactor(&moves, &is_high)?;
        let may_be_low = manager.exists(&if_low, later)?;
        let may_be_high = manager.exists(&if_high, later)?;
        let is_forced = !manager.iff(&may_be_low, &may_be_high)?;
        let matters = manager.and(&is_forced, care)?;
        let function = match matters.is_false() {
            true => Function::never(),
            false => manager.restrict(&may_be_high, &matters)?,
        };
        moves = manager.ite(&function, &if_high, &if_low)?;
        functions.insert(signal, function);
    }
    Ok(functions)
}

impl Planner<'_, '_> {
    fn idle(&self) -> Play {
        let never = Update {
            advances: Function::never(),
            restarts: Function::never(),
        };
        Play {
            moves: Function::never(),
            updates: vec![never; self.counters.len()],
        }
    }

    /// Each tactic takes the open positions that it has a move for.
    fn play(&mut self, tactics: &[Tactic], mut open: Function, level: usize) -> Limited<Play> {
        let mut whole = self.idle();
        for tactic in tactics {
            if open.is_false() {
                break;
            }
            let play = match tactic {
                Tactic::Attract(attraction) => self.attract(attraction, &mut open)?,
                Tactic::Within(states, inner) => {
                    let inside = self.game.manager.and(&open, states)?;
                    open = self.game.manager.minus(&open, states)?;
                    self.play(inner, inside, level)?
                }
                Tactic::Rounds(subgame, goals) => self.rounds(subgame, goals, &open, level)?,
            };
            self.add(&mut whole, &play, &Function::always())?;
        }
        Ok(whole)
    }

    /// Adds what a play does where a condition holds.
    fn add(&mut self, whole: &mut Play, play: &Play, condition: &Function) -> Limited<()> {
        let manager = &mut self.game.manager;
        let mut add = |sum: &mut Function, part: &Function| {
            let part = manager.and(part, condition)?;
            *sum = manager.or(sum, &part)?;
            Ok(())
        };
        add(&mut whole.moves, &play.moves)?;
        for (sum, part) in whole.updates.iter_mut().zip(&play.updates) {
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
    ) -> Limited<Play> {
        match goals {
            [] => return self.stay(subgame, open),
            [only] => return self.pursue(only, open, level),
            _ => {}
        }
        let mut whole = self.idle();
        let mut other_values = Function::always();
        for (number, goal) in goals.iter().enumerate() {
            let mut play = self.pursue(goal, open, level + 1)?;
            let update = &mut play.updates[level];
            update.advances = self.game.manager.and(open, &goal.attraction.target.steps)?;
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
                    .var(bit)?
                    .negated_if(value >> place & 1 == 0),
            );
        }
        self.game.manager.conjunction(literals)
    }

    fn pursue(&mut self, goal: &Goal, open: &Function, level: usize) -> Limited<Play> {
        let mut open = open.clone();
        let mut whole = self.attract(&goal.attraction, &mut open)?;
        let meanwhile = self.play(&goal.meanwhile, open, level)?;
        self.add(&mut whole, &meanwhile, &Function::always())?;
        Ok(whole)
    }

    fn stay(&mut self, subgame: &Subgame, open: &Function) -> Limited<Play> {
        let moves = match self.player {
            Role::Leader => subgame.choices.clone(),
            Role::Follower => {
                let inside = self.game.steps_into(&subgame.states)?;
                self.game.manager.and(&inside, &subgame.steps)?
            }
        };
        Ok(Play {
            moves: self.game.manager.and(&moves, open)?,
            ..self.idle()
        })
    }

    /// Moves that get nearer to the target. Their positions are taken out of the open ones.
    fn attract(&mut self, attraction: &Attraction, open: &mut Function) -> Limited<Play> {
        let moves = match self.player {
            Role::Leader => self.leader_moves(attraction, open)?,
            Role::Follower => self.follower_moves(attraction, open)?,
        };
        Ok(Play {
            moves,
            ..self.idle()
        })
    }

    fn follower_moves(
        &mut self,
        attraction: &Attraction,
        open: &mut Function,
    ) -> Limited<Function> {
        let Attraction {
            subgame,
            target,
            rings,
        } = attraction;
        let mut moves = Function::never();
        let mut rings = rings.iter();
        let mut nearer = self.arena.steps_to(target, subgame, self.game)?;
        loop {
            let answerable = self.arena.answerable(subgame, &nearer, self.game)?;
            let manager = &mut self.game.manager;
            let positions = manager.and(open, &answerable)?;
            moves = manager.ite(&positions, &nearer, &moves)?;
            *open = manager.minus(open, &answerable)?;
            match rings.next() {
                Some(ring) if !open.is_false() => nearer = self.game.steps_into(ring)?,
                _ => return self.game.manager.and(&moves, &subgame.steps),
            }
        }
    }

    fn leader_moves(&mut self, attraction: &Attraction, open: &mut Function) -> Limited<Function> {
        let Attraction {
            subgame,
            target,
            rings,
        } = attraction;
        let mut moves = Function::never();
        let mut nearer = &target.states;
        for ring in rings {
            let further = self.game.manager.minus(&subgame.states, nearer)?;
            let evasions = self.game.steps_into(&further)?;
            let evasions = self.game.manager.minus(&evasions, &target.steps)?;
            let evadable = self.arena.answerable(subgame, &evasions, self.game)?;
            let manager = &mut self.game.manager;
            let positions = manager.and(open, ring)?;
            moves = manager.ite(&positions, &!evadable, &moves)?;
            *open = manager.minus(open, ring)?;
            nearer = ring;
        }
        self.game.manager.and(&moves, &subgame.choices)
    }
}
