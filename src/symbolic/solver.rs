//! Zielonka's algorithm on sets of states, for Emerson-Lei conditions.
//!
//! One player is *favoured* by seeing every colour of the condition. Each child of the condition's
//! Zielonka tree is a largest set of colours with which the other one wins. The favoured player
//! attracts to a colour outside the child, and the rest is solved with the child's colours alone.
//! What the other player wins there it wins here too, along with its attractor, and is taken out.
//! Once no child yields anything, the favoured player wins what is left by going round them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::arena::{Arena, Attraction, Extent, Subgame, Target};
use super::game::Game;
use crate::automaton::{Role, largest_subset};
use crate::bdd::{Bdd, Function, Variable};
use crate::budget::Limited;
use crate::techniques::Technique;

/// The depth of the tree of a GR(1) condition. Solving one costs little more than looking for its colours.
const SHALLOW: usize = 2;

/// A part of a player's strategy. The first in a list that has a move for a position gives it.
#[derive(Clone)]
pub enum Tactic {
    Attract(Attraction),
    /// At these states, play as in a smaller subgame.
    Within(Function, Rc<[Tactic]>),
    /// Stay in the subgame, and pursue the goals in turn.
    Rounds(Subgame, Vec<Goal>),
}

#[derive(Clone)]
pub struct Goal {
    pub attraction: Attraction,
    /// How the player wins for as long as it cannot force the goal.
    pub meanwhile: Rc<[Tactic]>,
}

/// The states that a player wins, and how if that is wanted.
#[derive(Clone)]
pub struct Region {
    pub states: Function,
    pub tactics: Rc<[Tactic]>,
}

impl Region {
    fn empty() -> Region {
        Region {
            states: Function::never(),
            tactics: Rc::new([]),
        }
    }
}

/// The region of each role.
pub type Regions = [Region; 2];

/// A node of the Zielonka tree. Its children are found as they are needed.
struct Node {
    children: Vec<Child>,
    /// The sets of colours with the opposite verdict that no child holds yet.
    unclaimed: Bdd,
}

#[derive(Clone)]
struct Child {
    /// The steps with a colour that it does not have.
    outside: Function,
    condition: Bdd,
}

pub struct Solver<'a, 'b> {
    arena: &'a Arena,
    game: &'a mut Game<'b>,
    nodes: FxHashMap<Bdd, Node>,
    /// Whether each subgame is searched for the colours that it has.
    prunes: bool,
}

impl<'a, 'b> Solver<'a, 'b> {
    pub fn new(arena: &'a Arena, game: &'a mut Game<'b>) -> Self {
        Solver {
            arena,
            game,
            nodes: FxHashMap::default(),
            prunes: false,
        }
    }

    /// Solves a game in which either player may run into a dead end.
    pub fn solve_with_dead_ends(
        &mut self,
        condition: Bdd,
        states: Function,
        extent: Extent,
    ) -> Limited<Regions> {
        let mut subgame = Subgame::within(states);
        let mut spoils: [Spoils; 2] = Default::default();
        for player in [Role::Leader, Role::Follower] {
            // What a player attracts to nothing is what it can force into the opponent's dead ends.
            let spoils = &mut spoils[player as usize];
            subgame = self.take(player, Region::empty(), &subgame, extent, spoils)?;
        }
        if !self.is_settled(&subgame, extent) {
            self.prunes = self.game.context.techniques.has(Technique::Colours)
                && !self.is_within(condition, SHALLOW)?;
            let inner = self.solve(condition, subgame, extent)?;
            for (spoils, region) in spoils.iter_mut().zip(inner) {
                spoils.states = self.game.manager.or(&spoils.states, &region.states)?;
                spoils
                    .tactics
                    .push(Tactic::Within(region.states, region.tactics));
            }
        }
        Ok(spoils.map(|spoils| self.region(spoils)))
    }

    fn is_settled(&self, subgame: &Subgame, extent: Extent) -> bool {
        match extent {
            Extent::Whole => subgame.states.is_false(),
            Extent::ToInitial => !self.game.has_initial(&subgame.states),
        }
    }

    fn solve(&mut self, condition: Bdd, mut subgame: Subgame, extent: Extent) -> Limited<Regions> {
        let condition = self.without_absent_colours(condition, &subgame)?;
        let favoured = self.favoured(condition);
        let opponent = favoured.opponent();
        let mut spoils = Spoils::default();
        // The children that have yielded nothing since the subgame last shrank, from `first` on.
        let mut goals = Vec::new();
        let mut first = 0;
        let mut place = 0;
        while !self.is_settled(&subgame, extent) {
            if place == first && !goals.is_empty() {
                break;
            }
            let Some(child) = self.child(condition, place)? else {
                if place == 0 {
                    break;
                }
                place = 0;
                continue;
            };
            place += 1;
            let target = Target::steps(child.outside);
            let (attraction, rest) =
                self.arena
                    .attract(favoured, &subgame, target, Extent::Whole, self.game)?;
            let inner = if rest.states.is_false() {
                [Region::empty(), Region::empty()]
            } else {
                self.solve(child.condition, rest, Extent::Whole)?
            };
            let dominion = inner[opponent as usize].clone();
            if dominion.states.is_false() {
                let meanwhile = inner[favoured as usize].tactics.clone();
                goals.push(self.game.context.wants_strategy.then_some(Goal {
                    attraction,
                    meanwhile,
                }));
            } else {
                subgame = self.take(opponent, dominion, &subgame, extent, &mut spoils)?;
                goals.clear();
                first = place;
            }
        }
        let mut rest = Spoils::default();
        if !self.is_settled(&subgame, extent) {
            rest.states = subgame.states.clone();
            rest.tactics.push(Tactic::Rounds(
                subgame,
                goals.into_iter().flatten().collect(),
            ));
        }
        let by_role = match favoured {
            Role::Leader => [rest, spoils],
            Role::Follower => [spoils, rest],
        };
        Ok(by_role.map(|spoils| self.region(spoils)))
    }

    /// Gives a player a region that it wins and all that it attracts to it. Returns what is left.
    fn take(
        &mut self,
        player: Role,
        dominion: Region,
        subgame: &Subgame,
        extent: Extent,
        spoils: &mut Spoils,
    ) -> Limited<Subgame> {
        let target = Target::states(dominion.states.clone());
        let (attraction, rest) = self
            .arena
            .attract(player, subgame, target, extent, self.game)?;
        let taken = self.game.manager.minus(&subgame.states, &rest.states)?;
        spoils.states = self.game.manager.or(&spoils.states, &taken)?;
        if self.game.context.wants_strategy {
            spoils
                .tactics
                .push(Tactic::Within(dominion.states, dominion.tactics));
            spoils.tactics.push(Tactic::Attract(attraction));
        }
        Ok(rest)
    }

    fn region(&self, mut spoils: Spoils) -> Region {
        if !self.game.context.wants_strategy {
            spoils.tactics.clear();
        }
        Region {
            states: spoils.states,
            tactics: spoils.tactics.into(),
        }
    }

    /// A node's child at a place that is at most one past those known.
    fn child(&mut self, condition: Bdd, place: usize) -> Limited<Option<Child>> {
        let is_accepting = self.favoured(condition) == Role::Follower;
        let node = self.nodes.entry(condition).or_insert_with(|| Node {
            children: Vec::new(),
            unclaimed: condition.negated_if(is_accepting),
        });
        if place == node.children.len() && node.unclaimed != Bdd::FALSE {
            let logic = &mut self.game.network.logic;
            let (absent, subsets) = largest_subset(logic, node.unclaimed)?;
            node.unclaimed = logic.minus(node.unclaimed, subsets)?;
            let colours = absent
                .iter()
                .map(|colour| self.game.colours[colour].clone());
            node.children.push(Child {
                condition: logic.cofactor(condition, subsets)?,
                outside: self.game.manager.disjunction(colours.collect())?,
            });
        }
        Ok(node.children.get(place).cloned())
    }

    /// Whether a node's tree is no deeper than so many levels, and narrow enough to be listed.
    fn is_within(&mut self, condition: Bdd, depth: usize) -> Limited<bool> {
        if depth == 0 {
            return Ok(condition.is_constant());
        }
        let colours = self.game.network.logic.support(&[condition]).len();
        let mut place = 0;
        while let Some(child) = self.child(condition, place)? {
            if place == colours || !self.is_within(child.condition, depth - 1)? {
                return Ok(false);
            }
            place += 1;
        }
        Ok(true)
    }

    fn favoured(&self, condition: Bdd) -> Role {
        let is_accepting = self.game.network.logic.holds(condition, |_| true);
        if is_accepting {
            Role::Follower
        } else {
            Role::Leader
        }
    }

    /// The condition with false for the colours that no step of the subgame has.
    fn without_absent_colours(&mut self, condition: Bdd, subgame: &Subgame) -> Limited<Bdd> {
        let colours = self.game.network.logic.support(&[condition]);
        if !self.prunes || colours.len() < 2 {
            return Ok(condition);
        }
        let manager = &mut self.game.manager;
        let mut steps = manager.and(&subgame.states, &subgame.choices)?;
        steps = manager.and(&steps, &subgame.steps)?;
        for cluster in self
            .arena
            .choices
            .clusters()
            .chain(self.arena.steps.clusters())
        {
            steps = manager.and(&steps, cluster)?;
        }
        let inside = self.game.steps_into(&subgame.states)?;
        steps = self.game.manager.and(&steps, &inside)?;
        let mut absent: Vec<(Variable, bool)> = Vec::new();
        for colour in colours {
            if !self
                .game
                .manager
                .meets(&steps, &self.game.colours[&colour])?
            {
                absent.push((colour, false));
                self.game.context.used(Technique::Colours);
            }
        }
        let absent = self.game.network.logic.cube(&absent)?;
        self.game.network.logic.cofactor(condition, absent)
    }
}

/// A region that is still growing.
struct Spoils {
    states: Function,
    tactics: Vec<Tactic>,
}

impl Default for Spoils {
    fn default() -> Spoils {
        Spoils {
            states: Function::never(),
            tactics: Vec::new(),
        }
    }
}
