//! Zielonka's recursive algorithm on sets of states, for Emerson-Lei conditions (McNaughton; Zielonka;
//! in this symbolic form close to Hausmann, Lehaut and Piterman).
//!
//! One player is *favoured*: it wins the plays that see every colour of the condition. Each child in
//! the condition's Zielonka tree is a largest set of colours with which the other player wins. The
//! favoured player attracts to a colour outside the child, and the rest is solved with the child's
//! colours alone. What the other player wins there it wins here too, along with its attractor, and that
//! is taken out. Once no child yields anything, the favoured player wins what is left, by pursuing a
//! colour outside each child in turn.
//!
//! For `G F a -> G F b & G F c`, the follower is favoured, and the children are `{a, b}` and `{a, c}`.
//! So it pursues `c` and then `b`, and where it cannot force one, it must be able to avoid `a`.
//!
//! We depart from the textbook in three ways. The tree is built on demand. The colours that a subgame
//! lacks are taken out of its condition. And the outermost call stops once it knows who wins the
//! initial state.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Extent, Subgame, Target};
use super::cooperation::attract_together;
use super::region::{Goal, SubStrategy, WinningRegion, WinningRegions};
use super::viability::Viability;
use crate::bdd::{Bdd, Function};
use crate::budget::Limited;
use crate::game::Role;
use crate::symbolic::bdd_game::BddGame;
use crate::techniques::Technique;

/// The winning regions among some states of an arena, in which either player may run into a dead end.
/// With a `viability`, its player has to cooperate.
pub fn solve(
    arena: &Arena,
    viability: Option<&Viability>,
    condition: Bdd,
    states: Function,
    extent: Extent,
    game: &mut BddGame,
) -> Limited<WinningRegions> {
    let mut solver = Solver {
        arena,
        viability,
        game,
        tree: FxHashMap::default(),
        drops_absent_colours: false,
    };
    solver.solve_with_dead_ends(condition, Subgame::within(states), extent)
}

/// A node of the Zielonka tree. Its children are found as they are needed.
struct TreeNode {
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

struct Solver<'a, 'b> {
    arena: &'a Arena,
    viability: Option<&'a Viability>,
    game: &'a mut BddGame<'b>,
    /// The nodes by their conditions.
    tree: FxHashMap<Bdd, TreeNode>,
    drops_absent_colours: bool,
}

impl Solver<'_, '_> {
    fn solve_with_dead_ends(
        &mut self,
        condition: Bdd,
        mut subgame: Subgame,
        extent: Extent,
    ) -> Limited<WinningRegions> {
        let mut regions = WinningRegions::default();
        for player in [Role::Leader, Role::Follower] {
            // A player who cannot move loses. The attractor of the empty set is exactly the states
            // from which `player` can force that on the opponent.
            let nothing = WinningRegion::default();
            subgame =
                self.add_with_attractor(player, nothing, &subgame, extent, &mut regions[player])?;
        }
        if self.is_settled(&subgame, extent) {
            return Ok(regions);
        }
        let context = self.game.context;
        self.drops_absent_colours = context.has(Technique::Colours)
            && !self.has_small_tree(condition, context.tuning.shallow_tree)?;
        let mut inner = self.solve(condition, subgame, extent)?;
        for player in [Role::Leader, Role::Follower] {
            self.add(std::mem::take(&mut inner[player]), &mut regions[player])?;
        }
        Ok(regions)
    }

    fn is_settled(&self, subgame: &Subgame, extent: Extent) -> bool {
        match extent {
            Extent::Whole => subgame.states.is_false(),
            Extent::ToInitial => !self.game.has_initial(&subgame.states),
        }
    }

    /// Solves a subgame without dead ends.
    fn solve(
        &mut self,
        condition: Bdd,
        mut subgame: Subgame,
        extent: Extent,
    ) -> Limited<WinningRegions> {
        let condition = self.without_absent_colours(condition, &subgame)?;
        let favoured = self.favoured(condition);
        let opponent = favoured.opponent();
        let mut regions = WinningRegions::default();
        // The children that have yielded nothing since the subgame last shrank, and their goals.
        let mut fruitless = 0;
        let mut goals = Vec::new();
        let mut first_fruitless = 0;
        let mut place = 0;
        while !self.is_settled(&subgame, extent) {
            let has_come_round = place == first_fruitless && fruitless > 0;
            if has_come_round {
                break;
            }
            let Some((goal, dominion)) = self.solve_child_at(place, condition, &subgame)? else {
                if place == 0 {
                    break;
                }
                place = 0;
                continue;
            };
            place += 1;
            if dominion.states.is_false() {
                fruitless += 1;
                goals.extend(self.game.wants_strategy().then_some(goal));
            } else {
                subgame = self.add_with_attractor(
                    opponent,
                    dominion,
                    &subgame,
                    extent,
                    &mut regions[opponent],
                )?;
                fruitless = 0;
                goals.clear();
                first_fruitless = place;
            }
        }
        if !self.is_settled(&subgame, extent) {
            let region = &mut regions[favoured];
            region.states = subgame.states.clone();
            self.record(SubStrategy::Cycle(subgame, goals), region);
        }
        Ok(regions)
    }

    /// Solves the child at a place, if there is one. Those for the goals of the assumptions come first.
    fn solve_child_at(
        &mut self,
        mut place: usize,
        condition: Bdd,
        subgame: &Subgame,
    ) -> Limited<Option<(Goal, WinningRegion)>> {
        let favoured = self.favoured(condition);
        if let Some(viability) = self.viability.filter(|it| it.player == favoured) {
            if let Some(colour) = viability.goals.get(place) {
                let (attraction, blocked) =
                    attract_together(colour, viability, self.arena, subgame, self.game)?;
                let dominion = WinningRegion {
                    states: blocked,
                    strategy: Vec::new(),
                };
                return Ok(Some((Goal::Assumed(attraction), dominion)));
            }
            place -= viability.goals.len();
        }
        let child = self.child(condition, place)?;
        let solved = child.map(|child| self.solve_child(child, favoured, subgame));
        solved.transpose()
    }

    /// How the favoured player pursues a colour outside a child, and the dominion where the opponent
    /// wins all the same.
    fn solve_child(
        &mut self,
        child: Child,
        favoured: Role,
        subgame: &Subgame,
    ) -> Limited<(Goal, WinningRegion)> {
        let target = Target::steps(child.outside);
        let (attraction, rest) =
            self.arena
                .attract(favoured, subgame, target, Extent::Whole, self.game)?;
        let mut inner = WinningRegions::default();
        if !rest.states.is_false() {
            inner = self.solve(child.condition, rest, Extent::Whole)?;
        }
        let goal = Goal::Own {
            attraction,
            meanwhile: std::mem::take(&mut inner[favoured].strategy),
        };
        Ok((goal, std::mem::take(&mut inner[favoured.opponent()])))
    }

    /// Adds a player's dominion and its attractor to the player's region. Returns the rest of the subgame.
    fn add_with_attractor(
        &mut self,
        player: Role,
        dominion: WinningRegion,
        subgame: &Subgame,
        extent: Extent,
        region: &mut WinningRegion,
    ) -> Limited<Subgame> {
        let target = Target::states(dominion.states.clone());
        let (attraction, rest) = self
            .arena
            .attract(player, subgame, target, extent, self.game)?;
        let attractor = self.game.manager.minus(&subgame.states, &rest.states)?;
        region.states = self.game.manager.or(&region.states, &attractor)?;
        self.record(SubStrategy::Within(dominion), region);
        self.record(SubStrategy::Attract(attraction), region);
        Ok(rest)
    }

    fn add(&mut self, part: WinningRegion, region: &mut WinningRegion) -> Limited<()> {
        region.states = self.game.manager.or(&region.states, &part.states)?;
        self.record(SubStrategy::Within(part), region);
        Ok(())
    }

    /// A part that is not kept lets its diagrams go.
    fn record(&self, part: SubStrategy, region: &mut WinningRegion) {
        if self.game.wants_strategy() {
            region.strategy.push(part);
        }
    }

    /// A node's child at a place that is at most one past those known.
    fn child(&mut self, condition: Bdd, place: usize) -> Limited<Option<Child>> {
        let is_accepting = self.favoured(condition) == Role::Follower;
        let node = self.tree.entry(condition).or_insert_with(|| TreeNode {
            children: Vec::new(),
            unclaimed: condition.negated_if(is_accepting),
        });
        if place == node.children.len() && node.unclaimed != Bdd::FALSE {
            let conditions = &mut self.game.definition.conditions;
            let (absent, subsets) = conditions.maximal_model(node.unclaimed)?;
            node.unclaimed = conditions.minus(node.unclaimed, subsets)?;
            let colours = absent
                .iter()
                .map(|colour| self.game.colours[colour].clone());
            node.children.push(Child {
                condition: conditions.cofactor(condition, subsets)?,
                outside: self.game.manager.disjunction(colours.collect())?,
            });
        }
        Ok(node.children.get(place).cloned())
    }

    /// Whether a node's tree is no deeper than so many levels, and has no more children than colours.
    fn has_small_tree(&mut self, condition: Bdd, depth: usize) -> Limited<bool> {
        if depth == 0 {
            return Ok(condition.is_constant());
        }
        let colours = self.game.definition.conditions.support(&[condition]).len();
        let mut place = 0;
        while let Some(child) = self.child(condition, place)? {
            if place == colours || !self.has_small_tree(child.condition, depth - 1)? {
                return Ok(false);
            }
            place += 1;
        }
        Ok(true)
    }

    fn favoured(&self, condition: Bdd) -> Role {
        let accepts_all_colours = self.game.definition.conditions.holds(condition, |_| true);
        if accepts_all_colours {
            Role::Follower
        } else {
            Role::Leader
        }
    }

    /// The condition with false for the colours that no step of the subgame has.
    fn without_absent_colours(&mut self, condition: Bdd, subgame: &Subgame) -> Limited<Bdd> {
        let colours = self.game.definition.conditions.support(&[condition]);
        if !self.drops_absent_colours || colours.len() < 2 {
            return Ok(condition);
        }
        let steps = self.steps_of(subgame)?;
        let mut absent = Vec::new();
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
        let conditions = &mut self.game.definition.conditions;
        let absent = conditions.cube(&absent)?;
        conditions.cofactor(condition, absent)
    }

    fn steps_of(&mut self, subgame: &Subgame) -> Limited<Function> {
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
        self.game.manager.and(&steps, &inside)
    }
}
