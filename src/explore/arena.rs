//! The explored part of the parity game, to which one edge is added at a time.
//!
//! The leader owns a vertex for each state, and moves by fixing its signals. The follower owns the vertex
//! of that *move*, and answers with a transition. To *widen* a vertex is to give it one more edge.
//!
//! Every edge is a real letter's, and a vertex is *closed* once its edges stand for all letters. A move is
//! closed when each answer that is left out is no better than one that it has. A state is closed when each
//! choice that is left out allows the follower all the answers of some move that it has, and so is no
//! better for the leader (see `automaton::guard`).
//!
//! A final win at one state carries over to the states that accept the same words: the winner continues
//! there as from the won state.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::automaton::{Automaton, Choice, Chooser, Decisive, Dominance, StateId, TransitionId};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::engine::{Context, Counters};
use crate::game::{EdgeId, PartialGame, Player, Priority, Role, Vertex};
use crate::index::{Index, IndexVec};
use crate::techniques::Technique;

pub const LEADER: Player = Role::Leader.player();
pub const FOLLOWER: Player = Role::Follower.player();

/// The store may grow to this many times its live nodes before the next collection.
const ROOM: usize = 2;

#[derive(Clone, Copy)]
struct VertexData {
    state: StateId,
    /// The owner's choices that do not lose at once; none until the vertex is first widened.
    choices: Option<Bdd>,
    /// Those that the first `accounted` edges do not stand for.
    rest: Bdd,
    accounted: u32,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    State {
        /// The letters with which the follower loses at once.
        fatal: Bdd,
    },
    Move {
        parent: Vertex,
        /// The leader's signals, as a cube.
        letter: Bdd,
        /// The leader's choices that this move stands for, if its parent has counted on that.
        class: Option<Bdd>,
    },
}

/// The chooser of an arena, which may move to another thread with it.
pub type BoxedChooser<'a, A> = Box<dyn Chooser<A> + Send + 'a>;

pub struct Arena<'a, A: Automaton> {
    pub automaton: A,
    chooser: BoxedChooser<'a, A>,
    pub game: PartialGame,
    pub root: Vertex,
    data: IndexVec<Vertex, VertexData>,
    /// A chooser that looks ahead finds states that get no vertex.
    vertices: IndexVec<StateId, Option<Vertex>>,
    /// The states that have been expanded, in that order.
    pub expanded: Vec<StateId>,
    /// The transition of each of the follower's edges.
    answers: IndexVec<EdgeId, Option<TransitionId>>,
    /// The leader's choices that each transition can answer.
    covers: IndexVec<TransitionId, Option<Bdd>>,
    /// The states of each language; once one is decided, only that.
    equivalent: Option<FxHashMap<A::Language, SmallVec<[Vertex; 2]>>>,
    /// The number of times that a vertex has been widened.
    pub widenings: u64,
    /// The won state that a state continues as.
    pub representatives: FxHashMap<Vertex, Vertex>,
    /// How much of the game's history has been carried over.
    transferred: usize,
    first_collection: usize,
    next_collection: usize,
    counters: &'a Counters,
}

impl<'a, A: Automaton> Arena<'a, A> {
    pub fn new(automaton: A, chooser: BoxedChooser<'a, A>, context: &Context<'a>) -> Arena<'a, A> {
        let mut arena = Arena {
            automaton,
            game: PartialGame::default(),
            root: Vertex::new(0),
            data: IndexVec::default(),
            vertices: IndexVec::default(),
            expanded: Vec::new(),
            answers: IndexVec::default(),
            covers: IndexVec::default(),
            equivalent: context.has(Technique::Transfer).then(FxHashMap::default),
            representatives: FxHashMap::default(),
            transferred: 0,
            widenings: 0,
            chooser,
            first_collection: context.tuning.first_collection,
            next_collection: context.tuning.first_collection,
            counters: context.counters,
        };
        arena.vertex_of(StateId::INITIAL, StateId::INITIAL);
        arena
    }

    pub fn state(&self, vertex: Vertex) -> StateId {
        self.data[vertex].state
    }

    /// The transition of one of the follower's edges.
    pub fn transition(&self, answer: EdgeId) -> TransitionId {
        self.answers[answer].expect("the follower's edges are transitions")
    }

    /// The leader's signals at one of the follower's vertices.
    pub fn letter(&self, vertex: Vertex) -> Bdd {
        if let Kind::Move { letter, .. } = self.data[vertex].kind {
            letter
        } else {
            Bdd::TRUE
        }
    }

    fn add_vertex(&mut self, owner: Player, state: StateId, kind: Kind) -> Vertex {
        self.counters.vertices.add(1);
        self.data.push(VertexData {
            state,
            choices: None,
            rest: Bdd::FALSE,
            accounted: 0,
            kind,
        });
        self.game.add_vertex(owner)
    }

    /// The vertex of a state, if the explorer has reached it.
    pub fn vertex(&self, state: StateId) -> Option<Vertex> {
        *self.vertices.get(state.index())?
    }

    /// The transitions that the follower's edges have taken.
    pub fn transitions(&self) -> impl Iterator<Item = (StateId, TransitionId)> {
        let source = |edge| self.state(self.game.edge(edge).source);
        let answers = self.answers.entries();
        answers.filter_map(move |(edge, &transition)| Some((source(edge), transition?)))
    }

    fn vertex_of(&mut self, state: StateId, source: StateId) -> Vertex {
        if let Some(vertex) = self.vertex(state) {
            return vertex;
        }
        self.chooser.reached(state, source);
        self.counters.discovered.add(1);
        let vertex = self.add_vertex(LEADER, state, Kind::State { fatal: Bdd::FALSE });
        self.vertices.resize(self.automaton.state_count(), None);
        self.vertices[state] = Some(vertex);
        if let Some(winner) = self.automaton.sink(state) {
            self.game.decide(vertex, winner, None);
        } else if let Some(equivalent) = &mut self.equivalent {
            let equivalent = equivalent
                .entry(self.automaton.language(state))
                .or_default();
            if let Some(&first) = equivalent.first()
                && let Some(winner) = self.game.winner(first)
            {
                self.continue_as(vertex, first, winner);
            } else {
                equivalent.push(vertex);
            }
        }
        vertex
    }

    fn continue_as(&mut self, vertex: Vertex, won: Vertex, winner: Player) {
        self.counters.uses(Technique::Transfer).add(1);
        self.representatives.insert(vertex, won);
        self.game.decide(vertex, winner, None);
    }

    /// Carries the latest wins over to the states with the same languages.
    pub fn transfer_wins(&mut self) {
        while let Some(&won) = self.game.history.get(self.transferred) {
            self.transferred += 1;
            let winner = self
                .game
                .winner(won)
                .expect("the history holds decided vertices");
            if self.game.owner(won) == LEADER {
                self.chooser.decided(self.state(won), winner);
            }
            for vertex in self.take_equivalent(won) {
                if self.game.winner(vertex).is_none() {
                    self.continue_as(vertex, won, winner);
                }
            }
        }
    }

    /// The states with the language of a won state, which stands for them from now on.
    fn take_equivalent(&mut self, won: Vertex) -> SmallVec<[Vertex; 2]> {
        if self.game.owner(won) == LEADER
            && let Some(by_language) = &mut self.equivalent
            && let Some(equivalent) =
                by_language.get_mut(&self.automaton.language(self.data[won].state))
            && equivalent.len() > 1
        {
            return std::mem::replace(equivalent, SmallVec::from_slice(&[won]));
        }
        SmallVec::new()
    }

    /// Gives an open, undecided vertex its next-best edge, or closes it.
    pub fn widen(&mut self, vertex: Vertex) -> Limited<Option<EdgeId>> {
        if self.automaton.diagrams().live() > self.next_collection {
            self.collect_garbage();
        }
        self.widenings += 1;
        let edge = match self.data[vertex].kind {
            Kind::State { .. } => self.widen_state(vertex)?,
            Kind::Move { .. } => self.widen_move(vertex)?,
        };
        self.transfer_wins();
        Ok(edge)
    }

    fn widen_state(&mut self, vertex: Vertex) -> Limited<Option<EdgeId>> {
        if self.data[vertex].choices.is_none() {
            self.expand(vertex)?;
        }
        self.account_for_moves(vertex)?;
        let VertexData { state, rest, .. } = self.data[vertex];
        if self.game.winner(vertex).is_some() {
            return Ok(None);
        } else if rest == Bdd::FALSE {
            self.game.close(vertex);
            return Ok(None);
        }
        let choice = Choice::of_leader(state, rest);
        let letter = self.chooser.choose(choice, &mut self.automaton)?;
        let target = self.add_vertex(
            FOLLOWER,
            state,
            Kind::Move {
                parent: vertex,
                letter,
                class: None,
            },
        );
        self.answers.push(None);
        Ok(Some(self.game.add_edge(vertex, target, Priority::NEUTRAL)))
    }

    /// Finds the leader's choices at a state: those that win at once, or else all that do not lose at once.
    fn expand(&mut self, vertex: Vertex) -> Limited<()> {
        self.counters.expanded.add(1);
        self.expanded.push(self.state(vertex));
        let Decisive { fatal, winning } = self.automaton.decisive(self.state(vertex))?;
        let fatal_choices = !self.automaton.answerable(!fatal)?;
        let losing_choices = self.automaton.answerable(winning)?;
        let choices = if fatal_choices == Bdd::FALSE {
            !losing_choices
        } else {
            fatal_choices
        };
        let data = &mut self.data[vertex];
        data.choices = Some(choices);
        data.rest = choices;
        data.kind = Kind::State { fatal };
        Ok(())
    }

    /// Takes the choices that a state's moves stand for out of its rest, unless that decides the state.
    fn account_for_moves(&mut self, vertex: Vertex) -> Limited<()> {
        while let Some(&edge) = self
            .game
            .outgoing(vertex)
            .get(self.data[vertex].accounted as usize)
        {
            let class = self.class(self.game.edge(edge).target)?;
            if self.game.winner(vertex).is_some() {
                break;
            }
            let data = &mut self.data[vertex];
            data.rest = self.automaton.diagrams().minus(data.rest, class)?;
            data.accounted += 1;
        }
        Ok(())
    }

    /// The leader's choices that every answer still in play at a move can answer too.
    fn class(&mut self, vertex: Vertex) -> Limited<Bdd> {
        while self.game.winner(vertex).is_none() && self.game.choice(vertex).is_none() {
            self.widen_move(vertex)?;
        }
        let answers: SmallVec<[_; 8]> = match self.game.winner(vertex) {
            Some(_) => self.game.choice(vertex).into_iter().collect(),
            None => self.game.viable_edges(vertex).collect(),
        };
        let mut common = Bdd::TRUE;
        for answer in answers {
            let cover = self.cover(self.transition(answer))?;
            common = self.automaton.diagrams().and(common, cover)?;
        }
        if let Kind::Move { class, .. } = &mut self.data[vertex].kind {
            *class = Some(common);
        }
        Ok(common)
    }

    fn cover(&mut self, transition: TransitionId) -> Limited<Bdd> {
        let known = self.covers.len();
        self.covers.resize(known.max(transition.index() + 1), None);
        if let Some(cover) = self.covers[transition] {
            return Ok(cover);
        }
        let guard = self
            .automaton
            .guard(transition, Dominance::AsGoodFor(FOLLOWER), Bdd::TRUE)?;
        Ok(*self.covers[transition].insert(self.automaton.answerable(guard)?))
    }

    fn widen_move(&mut self, vertex: Vertex) -> Limited<Option<EdgeId>> {
        let Kind::Move {
            parent,
            letter,
            class,
        } = self.data[vertex].kind
        else {
            unreachable!("the follower owns only moves")
        };
        self.account_for_answers(vertex, parent)?;
        let VertexData { state, rest, .. } = self.data[vertex];
        if rest == Bdd::FALSE {
            self.game.close(vertex);
            return Ok(None);
        }
        let choice = Choice::of_follower(state, rest, letter);
        let answer = self.chooser.choose(choice, &mut self.automaton)?;
        let transition = self.automaton.step(state, letter, answer)?;
        let (target, priority) = self.automaton.arrival(transition);
        let target = self.vertex_of(target, state);

        // The move stands for a choice only if each of its answers in play can answer that too.
        let is_in_play =
            self.game.winner(target) != Some(LEADER) && self.game.winner(parent).is_none();
        if is_in_play && let Some(class) = class {
            let cover = self.cover(transition)?;
            if !self.automaton.diagrams().implies(class, cover)? {
                self.recount(parent);
            }
        }
        self.answers.push(Some(transition));
        Ok(Some(self.game.add_edge(vertex, target, priority)))
    }

    /// Takes the answers that lose at once, or are no better than one that it has, out of a move's rest.
    fn account_for_answers(&mut self, vertex: Vertex, parent: Vertex) -> Limited<()> {
        let letter = self.letter(vertex);
        let VertexData {
            choices,
            mut rest,
            accounted,
            ..
        } = self.data[vertex];
        if choices.is_none()
            && let Kind::State { fatal } = self.data[parent].kind
        {
            rest = !self.automaton.diagrams().cofactor(fatal, letter)?;
            self.data[vertex].choices = Some(rest);
        }
        let edges = self.game.outgoing(vertex);
        for &edge in &edges[accounted as usize..] {
            let transition = self.transition(edge);
            let no_better =
                self.automaton
                    .guard(transition, Dominance::AsGoodFor(LEADER), letter)?;
            rest = self.automaton.diagrams().minus(rest, no_better)?;
        }
        self.data[vertex].rest = rest;
        self.data[vertex].accounted = edges.len() as u32;
        Ok(())
    }

    /// Reopens a state, one of whose moves stands for less than it was counted on for.
    fn recount(&mut self, vertex: Vertex) {
        for &edge in &self.game.outgoing(vertex)[..self.data[vertex].accounted as usize] {
            if let Kind::Move { class, .. } = &mut self.data[self.game.edge(edge).target].kind {
                *class = None;
            }
        }
        let data = &mut self.data[vertex];
        data.rest = data.choices.expect("a state with moves has been widened");
        data.accounted = 0;
        self.game.reopen(vertex);
    }

    fn collect_garbage(&mut self) {
        let mut roots: Vec<_> = self.covers.iter().flatten().copied().collect();
        for data in self.data.iter() {
            roots.extend(data.choices.into_iter().chain([data.rest]));
            match data.kind {
                Kind::State { fatal } => roots.push(fatal),
                Kind::Move { letter, class, .. } => roots.extend(class.into_iter().chain([letter])),
            }
        }
        let kept = self.automaton.collect_garbage(roots);
        self.chooser.forget(&kept);
        self.next_collection = self
            .first_collection
            .max(ROOM * self.automaton.diagrams().live());
    }
}
