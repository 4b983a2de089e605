//! Choosing among the moves that win, by preferences.
//!
//! Each preference narrows the moves at a position, unless that would leave none. Where the player has no
//! goals, it starts from all *safe* moves, which are those that stay in the winning region. Else it starts
//! from the moves of its strategy, which get nearer to the goal in hand. Either way every choice wins.
//!
//! A request is met promptly by an attractor to its response, among the safe moves that the earlier
//! preferences leave. That may lead away from the goal in hand, as when a light that must be green again and
//! again turns red for a pedestrian. So each request may *interrupt* the strategy once between two goals, and
//! a latch records that it has. The attractors end, so all goals are still reached. That argument needs a
//! strategy that is one round of goals at the root of the Zielonka tree, and no other is interrupted.

use super::moves::{MoveFinder, Moves};
use super::winning_exits::WinningExits;
use crate::bdd::{Bit, Function, RelationalProduct};
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::behaviour::{Preference, Request};
use crate::symbolic::solve::{Attraction, Phase, Subgame, Target};

pub struct Chooser<'a, 'b, 'c> {
    pub finder: &'a mut MoveFinder<'b, 'c>,
    pub phase: &'a Phase,
    pub exits: &'a WinningExits,
    /// All moves that the rules allow. It quantifies the signals that those define.
    pub legal: RelationalProduct,
}

/// The preferences as sets of moves.
struct Ranking {
    /// Each narrows what those before it leave.
    filters: Vec<Function>,
    /// What they all leave of the safe moves, and what those up to the last urgent request leave.
    best: Function,
    prompt: Function,
    urgent: Vec<Urgent>,
}

/// A request that may interrupt the strategy.
struct Urgent {
    /// The positions at which it is open, and its response can be forced.
    pressing: Function,
    /// The steps that meet it.
    met: Function,
}

impl Chooser<'_, '_, '_> {
    /// Narrows the moves of a strategy. `latches` has one for each urgent request, and this gives their next values.
    pub fn choose(&mut self, strategy: &mut Moves, latches: &[Bit]) -> Limited<Vec<Function>> {
        let ranking = self.ranking()?;
        let mut next = vec![Function::never(); latches.len()];
        if !self.phase.has_goals(self.finder.player) {
            strategy.allowed = ranking.best;
            return Ok(next);
        }
        if !latches.is_empty() {
            next = self.interrupt(strategy, &ranking, latches)?.unwrap_or(next);
        }
        for filter in &ranking.filters {
            strategy.allowed = self.narrowed(&strategy.allowed, filter)?;
        }
        Ok(next)
    }

    fn ranking(&mut self) -> Limited<Ranking> {
        let safe = self.safe_moves()?;
        let mut ranking = Ranking {
            filters: Vec::new(),
            best: safe.clone(),
            prompt: safe,
            urgent: Vec::new(),
        };
        for preference in self.finder.game.preferences().to_vec() {
            let filters = match &preference {
                Preference::Holds(steps) => self.towards(steps)?,
                Preference::Prompt(request) => self.promptly(request, &mut ranking)?,
            };
            for filter in filters {
                ranking.best = self.narrowed(&ranking.best, &filter)?;
                ranking.filters.push(filter);
            }
            if preference.is_urgent() {
                ranking.prompt = ranking.best.clone();
            }
        }
        Ok(ranking)
    }

    fn region(&self) -> Subgame {
        Subgame::within(self.phase.regions[self.finder.player].states.clone())
    }

    fn safe_moves(&mut self) -> Limited<Function> {
        let region = self.region();
        let game = &mut *self.finder.game;
        let inside = game.steps_into(&region.states)?;
        let moves = match self.finder.player {
            Role::Follower => game.manager.or(&inside, &self.exits.steps)?,
            Role::Leader => !self.phase.arena.answerable(&region, &!inside, game)?,
        };
        let moves = self.legal.apply(&moves, &mut game.manager)?;
        game.manager.simplify(&moves, &self.finder.care)
    }

    /// Those of some moves that pass a filter, at the positions where any does.
    fn narrowed(&mut self, moves: &Function, filter: &Function) -> Limited<Function> {
        let manager = &mut self.finder.game.manager;
        let passing = manager.and(moves, filter)?;
        let can_pass = manager.exists(&passing, self.finder.signals)?;
        let narrowed = manager.ite(&can_pass, &passing, moves)?;
        manager.simplify(&narrowed, &self.finder.care)
    }

    /// Filters for the moves that make one of some steps. A leader's best moves do so whatever the
    /// answer, and its second best under some answer.
    fn towards(&mut self, steps: &Function) -> Limited<Vec<Function>> {
        let region = self.region();
        let game = &mut *self.finder.game;
        let mut filters = vec![steps.clone()];
        if self.finder.player == Role::Leader {
            let answers = game.manager.set(game.signals(Role::Follower));
            let possible = game.manager.exists(steps, answers)?;
            let avoidable = self.phase.arena.answerable(&region, &!steps, game)?;
            filters = vec![game.manager.minus(&possible, &avoidable)?, possible];
        }
        let filters = filters.iter();
        filters
            .map(|filter| self.legal.apply(filter, &mut game.manager))
            .collect()
    }

    /// Filters for the moves that meet a request soonest, among the best so far.
    fn promptly(
        &mut self,
        request: &Request<Function>,
        ranking: &mut Ranking,
    ) -> Limited<Vec<Function>> {
        let is_open = self.open_positions(request, &ranking.best)?;
        let forcing = self.forcing(&request.response, &is_open, &ranking.best)?;
        let own = self.finder.signals;
        let manager = &mut self.finder.game.manager;
        let met = manager.and(&request.is_open, &request.response)?;
        if request.is_urgent {
            let can_force = manager.exists(&forcing, own)?;
            ranking.urgent.push(Urgent {
                pressing: manager.and(&is_open, &can_force)?,
                met: met.clone(),
            });
        }
        let mut filters = vec![manager.or(&!&is_open, &forcing)?];
        match self.finder.player {
            // A move that itself makes the request should meet it too, but none is kept from making it.
            Role::Follower => {
                let unmet = manager.minus(&request.is_open, &request.response)?;
                let leaving_open = self.legal.apply(&unmet, manager)?;
                let meeting = self.legal.apply(&met, manager)?;
                let can_meet = manager.and_exists(&meeting, &ranking.best, own)?;
                filters.push(!manager.and(&leaving_open, &can_meet)?);
            }
            // The response may need the follower's help.
            Role::Leader => {
                let helping = manager.or(&!is_open, &request.response)?;
                filters.extend(self.towards(&helping)?);
            }
        }
        Ok(filters)
    }

    /// The positions at which a request is open after each of some moves, and whatever the answer.
    fn open_positions(
        &mut self,
        request: &Request<Function>,
        moves: &Function,
    ) -> Limited<Function> {
        let game = &mut *self.finder.game;
        let mut closed = !&request.is_open;
        if self.finder.player == Role::Leader {
            let answers = game.manager.set(game.signals(Role::Follower));
            closed = game.manager.exists(&closed, answers)?;
        }
        let closing = self.legal.apply(&closed, &mut game.manager)?;
        let own = self.finder.signals;
        Ok(!game.manager.and_exists(&closing, moves, own)?)
    }

    /// At some positions, those of some moves that force a response in the fewest steps.
    fn forcing(
        &mut self,
        response: &Function,
        positions: &Function,
        moves: &Function,
    ) -> Limited<Function> {
        let player = self.finder.player;
        let mut subgame = self.region();
        match player {
            Role::Leader => subgame.choices = moves.clone(),
            Role::Follower => subgame.steps = moves.clone(),
        }
        let attraction = Attraction::new(subgame, Target::steps(response.clone()));
        let moves = self.finder.attract(&attraction, &mut positions.clone())?;
        Ok(moves.allowed)
    }

    /// Lets the urgent requests interrupt a strategy, if it can bear that, and gives the latches' next values.
    fn interrupt(
        &mut self,
        strategy: &mut Moves,
        ranking: &Ranking,
        latches: &[Bit],
    ) -> Limited<Option<Vec<Function>>> {
        let region = &self.phase.regions[self.finder.player];
        let (subgame, arrivals) = match region.root_cycle() {
            None | Some((_, [])) => return Ok(None),
            Some((subgame, [only])) => (subgame, self.finder.arrivals(only)?),
            Some((subgame, _)) => (subgame, strategy.updates[0].advances.clone()),
        };
        let gentlest = self.narrowed(&ranking.prompt, &strategy.allowed)?;
        let manager = &mut self.finder.game.manager;
        let mut in_cycle = manager.minus(&subgame.states, &self.exits.possible)?;
        if self.finder.player == Role::Follower {
            in_cycle = manager.and(&in_cycle, &subgame.choices)?;
        }
        let has_interrupted = latches.iter().map(|&latch| manager.literal(latch));
        let has_interrupted = has_interrupted.collect::<Limited<Vec<_>>>()?;
        let mut pressing = Vec::new();
        for (urgent, has_interrupted) in ranking.urgent.iter().zip(&has_interrupted) {
            pressing.push(manager.minus(&urgent.pressing, has_interrupted)?);
        }
        let is_pressed = manager.disjunction(pressing)?;
        let is_pressed = manager.and(&is_pressed, &in_cycle)?;

        // A goal that an interruption happens to reach does not count, since a deviation could pass for one.
        let interrupting = manager.minus(&is_pressed, &strategy.allowed)?;
        strategy.allowed = manager.ite(&is_pressed, &gentlest, &strategy.allowed)?;
        for update in &mut strategy.updates {
            update.advances = manager.minus(&update.advances, &interrupting)?;
        }
        let arrivals = manager.and(&arrivals, &in_cycle)?;
        let arrivals = manager.minus(&arrivals, &interrupting)?;
        let mut next = Vec::new();
        for (urgent, has_interrupted) in ranking.urgent.iter().zip(&has_interrupted) {
            let is_used = manager.or(has_interrupted, &urgent.met)?;
            next.push(manager.minus(&is_used, &arrivals)?);
        }
        Ok(Some(next))
    }
}
