//! The steps that stay within one phase, subgames of those, and attractors (McNaughton; Zielonka).
//!
//! A round of an attractor is one controllable predecessor. Colours lie on steps, so a target can be
//! a set of steps, and taking an attractor out of a subgame removes choices and steps as well as states.

use crate::bdd::{Function, RelationalProduct};
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;

pub struct Arena {
    /// The leader's choices that the follower cannot answer by an exit that it wins.
    /// The product quantifies the leader's signals.
    pub choices: RelationalProduct,
    /// Among those, the steps that take no exit. The product quantifies the follower's signals.
    pub steps: RelationalProduct,
}

/// A part of an arena. Its steps are those that meet all three functions, and end in its states.
#[derive(Clone, PartialEq)]
pub struct Subgame {
    pub states: Function,
    pub choices: Function,
    pub steps: Function,
}

impl Subgame {
    pub fn within(states: Function) -> Subgame {
        Subgame {
            states,
            choices: Function::always(),
            steps: Function::always(),
        }
    }
}

/// What a player tries to reach in a subgame: one of some steps, or one of some states.
#[derive(Clone)]
pub struct Target {
    pub steps: Function,
    pub states: Function,
}

impl Target {
    pub fn steps(steps: Function) -> Target {
        Target {
            steps,
            states: Function::never(),
        }
    }

    pub fn states(states: Function) -> Target {
        Target {
            steps: Function::never(),
            states,
        }
    }
}

/// How a player forces a target.
#[derive(Clone)]
pub struct Attraction {
    pub subgame: Subgame,
    pub target: Target,
    extent: Extent,
    /// The states from which it takes at most one round, at most two, and so on, if they have been kept.
    rings: Option<Vec<Function>>,
}

impl Attraction {
    /// One whose rings are found when they are asked for.
    pub fn new(subgame: Subgame, target: Target) -> Attraction {
        Attraction {
            subgame,
            target,
            extent: Extent::Whole,
            rings: None,
        }
    }

    pub fn with_rings(subgame: Subgame, target: Target, rings: Vec<Function>) -> Attraction {
        Attraction {
            rings: Some(rings),
            ..Attraction::new(subgame, target)
        }
    }
}

/// How much of an attractor is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// Nothing more matters once it has the initial state.
    ToInitial,
}

impl Arena {
    /// The choices that the follower can answer by one of some steps.
    pub fn answerable(
        &self,
        subgame: &Subgame,
        steps: &Function,
        game: &mut BddGame,
    ) -> Limited<Function> {
        let steps = game.manager.and(steps, &subgame.steps)?;
        self.steps.apply(&steps, &mut game.manager)
    }

    /// The subgame's states at which the leader has one of some choices.
    pub fn having(
        &self,
        subgame: &Subgame,
        choices: &Function,
        game: &mut BddGame,
    ) -> Limited<Function> {
        let choices = game.manager.and(choices, &subgame.choices)?;
        let states = self.choices.apply(&choices, &mut game.manager)?;
        game.manager.and(&states, &subgame.states)
    }

    /// How a player forces the target, or a dead end of the opponent, and the subgame where it cannot.
    pub fn attract(
        &self,
        player: Role,
        subgame: &Subgame,
        target: Target,
        extent: Extent,
        game: &mut BddGame,
    ) -> Limited<(Attraction, Subgame)> {
        // A counter gives as many rings as it has values, and a strategy needs those of few attractors.
        let keeps_rings = game.wants_strategy() && game.definition.counters.is_empty();
        let mut attraction = Attraction {
            subgame: subgame.clone(),
            target,
            extent,
            rings: keeps_rings.then(Vec::new),
        };
        let rest = self.run_rounds(player, &mut attraction, game)?;
        Ok((attraction, rest))
    }

    /// The rings of a player's attraction. They are found again if they have not been kept.
    pub fn rings(
        &self,
        player: Role,
        attraction: &Attraction,
        game: &mut BddGame,
    ) -> Limited<Vec<Function>> {
        let mut attraction = attraction.clone();
        if attraction.rings.is_none() {
            attraction.rings = Some(Vec::new());
            self.run_rounds(player, &mut attraction, game)?;
        }
        Ok(attraction.rings.unwrap_or_default())
    }

    /// Gives the subgame that is left, and adds to the rings if they are kept.
    fn run_rounds(
        &self,
        player: Role,
        attraction: &mut Attraction,
        game: &mut BddGame,
    ) -> Limited<Subgame> {
        let Attraction {
            subgame,
            target,
            extent,
            rings,
        } = attraction;
        let mut rest = subgame.clone();
        rest.states = game.manager.minus(&subgame.states, &target.states)?;
        let mut fresh = Function::never();
        match player {
            Role::Leader => rest.steps = game.manager.minus(&subgame.steps, &target.steps)?,
            Role::Follower => fresh = self.steps_to(target, subgame, game)?,
        }
        while !rest.states.is_false()
            && (*extent == Extent::Whole || game.has_initial(&rest.states))
        {
            let before = rest.states.clone();
            match player {
                Role::Leader => self.leader_round(&mut rest, game)?,
                Role::Follower => self.follower_round(&mut rest, &fresh, game)?,
            }
            if rest.states == before {
                break;
            }
            let ring = game.manager.minus(&subgame.states, &rest.states)?;
            if player == Role::Follower && !rest.states.is_false() {
                // Steps into the older rings were dealt with in earlier rounds, so those states are don't-cares.
                let is_older = game.manager.minus(&subgame.states, &before)?;
                let newest = game.manager.simplify(&ring, &!is_older)?;
                fresh = game.steps_into(&newest)?;
            }
            if let Some(rings) = rings {
                rings.push(ring);
                // So many rings grow the store under any order, and each sifting would have to move them all.
                if rings.len() > game.context.tuning.most_sifted_rings {
                    game.manager.schedule.keep_order();
                }
            }
        }
        if !rest.states.is_false() {
            rest.choices = game.manager.simplify(&rest.choices, &rest.states)?;
        }
        Ok(rest)
    }

    /// The steps that reach a target at once.
    pub fn steps_to(
        &self,
        target: &Target,
        subgame: &Subgame,
        game: &mut BddGame,
    ) -> Limited<Function> {
        let mut steps = game.steps_into(&target.states)?;
        if !target.steps.is_false() {
            let inside = game.steps_into(&subgame.states)?;
            steps = game.manager.ite(&target.steps, &inside, &steps)?;
        }
        Ok(steps)
    }

    /// Takes out the choices that the follower can answer by one of the steps, and the states that have no other.
    fn follower_round(
        &self,
        rest: &mut Subgame,
        steps: &Function,
        game: &mut BddGame,
    ) -> Limited<()> {
        let answered = self.answerable(rest, steps, game)?;
        rest.choices = game.manager.minus(&rest.choices, &answered)?;
        rest.states = self.having(rest, &Function::always(), game)?;
        Ok(())
    }

    /// Takes out the states with a choice that the follower cannot answer within the rest.
    fn leader_round(&self, rest: &mut Subgame, game: &mut BddGame) -> Limited<()> {
        let inside = game.steps_into(&rest.states)?;
        let answered = self.answerable(rest, &inside, game)?;
        let attracted = self.having(rest, &!answered, game)?;
        rest.states = game.manager.minus(&rest.states, &attracted)?;
        Ok(())
    }
}
