//! When each signal is set within a step, which decides what it may read.
//!
//! A signal may read all earlier steps, and in its own step the signals of its own and of earlier turns.
//!
//! | | first | second | third |
//! | --- | --- | --- | --- |
//! | Mealy | inputs | outputs, `__seqdone__` | |
//! | Moore | outputs | inputs | `__seqdone__` |
//!
//! The latches of past operators are outputs of the game, and have the turn of the outputs.

use super::signals::{Semantics, Side, Signals};
use crate::game::Role;
use crate::index::{Index, IndexVec};
use crate::ltl::Signal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Turn {
    First,
    Second,
    /// The side that has set the first signals again, once it has seen the second.
    Third,
}

impl Turn {
    pub fn role(self) -> Role {
        match self {
            Turn::First | Turn::Third => Role::Leader,
            Turn::Second => Role::Follower,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Turns {
    table: IndexVec<Signal, Turn>,
    leader: Side,
}

impl Turns {
    pub fn new(signals: &Signals, semantics: Semantics) -> Turns {
        let leader = semantics.leader();
        let mut turns = Turns {
            table: IndexVec::default(),
            leader,
        };
        turns.table = signals
            .sides
            .iter()
            .map(|&side| turns.of_side(side))
            .collect();
        // The system decides to end a trace when it has seen the whole step.
        if let Some(last) = signals.last()
            && leader == Side::Output
        {
            turns.table[last] = Turn::Third;
        }
        turns
    }

    /// The side that has the first turn.
    pub fn leader(&self) -> Side {
        self.leader
    }

    pub fn semantics(&self) -> Semantics {
        match self.leader {
            Side::Input => Semantics::Mealy,
            Side::Output => Semantics::Moore,
        }
    }

    /// A wire that was added between the parts of a controller counts as an input.
    pub fn of(&self, signal: Signal) -> Turn {
        let listed = self.table.get(signal.index()).copied();
        listed.unwrap_or(self.of_side(Side::Input))
    }

    /// Whether a signal may depend on the value of another in the same step.
    pub fn may_read(&self, reader: Signal, read: Signal) -> bool {
        self.of(read) <= self.of(reader)
    }

    fn of_side(&self, side: Side) -> Turn {
        if side == self.leader {
            Turn::First
        } else {
            Turn::Second
        }
    }
}
