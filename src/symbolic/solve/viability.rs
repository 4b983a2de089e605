//! Keeping a game to the states from which the opponent can still meet its assumptions.
//!
//! A state is *viable* if some play from it meets the assumptions, with both players helping. A cooperative
//! player must keep the play viable for as long as the opponent does. That is one more safety objective,
//! whose release is a move of the opponent that gives up viability. From there on the game is the plain one.

use super::exits::Exit;
use crate::bdd::{Bdd, Function, RelationalProduct, Variable, VariableSet};
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::behaviour::Assumed;
use crate::symbolic::game::Objective;

pub struct Viability {
    /// The one who cooperates.
    pub player: Role,
    /// The colours that the assumptions want to recur.
    pub goals: Vec<Function>,
    /// The steps that keep the assumptions' rules and end in a viable state. It quantifies the follower's signals.
    pub steps: RelationalProduct,
    /// The choices that have such a step.
    pub choices: Function,
    pub leader_signals: VariableSet,
    states: Function,
    /// The variable of the new objective in the game's condition.
    objective: Variable,
}

impl Viability {
    /// Adds the objective to a game, unless its assumptions cannot be met at all.
    pub fn impose(
        assumed: Assumed<Function>,
        player: Role,
        game: &mut BddGame,
    ) -> Limited<Option<Viability>> {
        let Assumed { rules, goals } = assumed;
        let mut clusters = game.clustered(rules)?;
        let states = viable_states(&clusters, &goals, game)?;
        if !game.has_initial(&states) {
            return Ok(None);
        }
        clusters.push(game.steps_into(&states)?);
        let answering = game.signals(Role::Follower);
        let steps = RelationalProduct::new(clusters.clone(), &answering, &mut game.manager);
        let choices = steps.apply(&Function::always(), &mut game.manager)?;

        let (own, opponents) = match player {
            Role::Follower => (clusters, vec![choices.clone()]),
            // An answer gives up viability only if the choice before it has not.
            Role::Leader => {
                let excused = clusters.iter().map(|it| game.manager.or(it, &!&choices));
                (vec![choices.clone()], excused.collect::<Limited<_>>()?)
            }
        };
        let safety = Objective::Safety {
            invariant: game.add_clusters(own),
            release: Some(game.add_clusters(opponents)),
        };
        let leader_signals = game.manager.set(game.signals(Role::Leader));
        let definition = &mut game.definition;
        let objective = definition.objectives.push(safety);
        let is_leader = player == Role::Leader;
        let is_met = definition.conditions.variable(objective)?;
        let wins = definition.condition.negated_if(is_leader);
        let both = definition.conditions.and(wins, is_met)?;
        definition.condition = both.negated_if(is_leader);
        Ok(Some(Viability {
            player,
            goals,
            steps,
            choices,
            leader_signals,
            states,
            objective,
        }))
    }

    /// Whether the player still has to cooperate under a condition.
    pub fn binds(&self, condition: Bdd, game: &BddGame) -> bool {
        let objectives = game.definition.conditions.support(&[condition]);
        objectives.contains(&self.objective)
    }

    /// False only if no step from a viable state takes an exit. Most exits are of that kind, since the new
    /// invariants imply old ones, and each would cost a phase.
    pub fn may_take(&self, exit: &Exit, game: &mut BddGame) -> Limited<bool> {
        let surviving = exit.surviving.iter();
        let mut kept = Vec::from_iter(surviving.flat_map(|&it| game.invariants[it].clone()));
        kept.push(self.states.clone());
        let all = Vec::from_iter(game.layout.nodes.indices());
        let kept = RelationalProduct::new(kept, &all, &mut game.manager);
        for &invariant in &exit.failing {
            let mut may_fail = false;
            for cluster in &game.invariants[invariant] {
                may_fail = may_fail || !kept.apply(&!cluster, &mut game.manager)?.is_false();
            }
            if !may_fail {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The states with a path that keeps some rules and meets each goal again and again (Emerson and Lei).
fn viable_states(rules: &[Function], goals: &[Function], game: &mut BddGame) -> Limited<Function> {
    let signals = [game.signals(Role::Leader), game.signals(Role::Follower)].concat();
    let rules = RelationalProduct::new(rules.to_vec(), &signals, &mut game.manager);
    let before = |states: &Function, steps: &Function, game: &mut BddGame| {
        let into = game.steps_into(states)?;
        let steps = game.manager.and(&into, steps)?;
        rules.apply(&steps, &mut game.manager)
    };
    let mut viable = Function::always();
    loop {
        let known = viable.clone();
        viable = before(&known, &known, game)?;
        for goal in goals {
            let at_goal = game.manager.and(goal, &viable)?;
            let mut leading = before(&viable, &at_goal, game)?;
            let mut newest = leading.clone();
            while !newest.is_false() {
                let earlier = before(&newest, &viable, game)?;
                newest = game.manager.minus(&earlier, &leading)?;
                leading = game.manager.or(&leading, &newest)?;
            }
            viable = leading;
        }
        if viable == known {
            return Ok(viable);
        }
    }
}
