//! A symbolic game: latches, invariants, colours and an Emerson-Lei condition.
//!
//! In each step the leader sets its inputs of a circuit, and then the follower sets the others. The
//! latches start at false. Each *objective* is true or false of a play, and the follower wins if the
//! *condition*, a Boolean function of the objectives, is true.
//!
//! For example, `G(request -> X grant) & G F !grant` needs one latch `asked` that copies `request`,
//! the invariant `asked -> grant`, the colour `!grant`, and the conjunction of those two objectives.

use super::behaviour::Behaviour;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::circuit::{Builder, Node, Wire};
use crate::game::Role;
use crate::index::{IndexVec, index_type};
use crate::ltl::Signal;

index_type! {
    /// Some rules that every step should keep. It *fails* in a step that breaks one of them.
    pub Invariant
}

/// What a variable of the condition says of a play. A `Step` describes a set of steps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Objective<Step = Wire> {
    /// Infinitely many steps have this *colour*. In a play that is ended, the last step has it.
    Buchi(Step),
    /// The invariant never fails, or not before a step in which its release fails.
    Safety {
        invariant: Invariant,
        release: Option<Invariant>,
    },
    /// The play is ended.
    Termination,
}

#[derive(Clone, Copy)]
pub struct Port {
    pub signal: Signal,
    pub owner: Role,
}

pub struct Game {
    pub logic: Builder,
    /// Signals that the circuit's outputs drive. The strategy of a signal's owner passes it on.
    pub outputs: Vec<Port>,
    /// The latches that are the bits of a counter, the lowest first.
    pub counters: Vec<Vec<Node>>,
    /// The circuit's inputs, in an order that should keep diagrams small.
    pub inputs: Vec<Port>,
    /// The rules of each invariant.
    pub invariants: IndexVec<Invariant, Vec<Wire>>,
    pub objectives: IndexVec<Variable, Objective>,
    /// The store of the condition, and of those that remain of it as objectives are settled.
    pub conditions: Diagrams,
    pub condition: Bdd,
    pub termination: Option<Termination>,
    pub behaviour: Option<Behaviour>,
}

/// One player may end the play after any step. It wins only by doing so, in a step after which the
/// condition is in its favour.
pub struct Termination {
    pub player: Role,
    /// The output of its strategy that says so. It is no input of the circuit.
    pub signal: Signal,
    /// What else each invariant asks of the last step.
    pub in_last_step: IndexVec<Invariant, Wire>,
}
