//! The two players of a game on signals, by who moves first in each step.

use super::arena::Player;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Leader,
    Follower,
}

impl Role {
    pub fn opponent(self) -> Role {
        match self {
            Role::Leader => Role::Follower,
            Role::Follower => Role::Leader,
        }
    }

    /// The follower is the player of odd priorities.
    pub const fn player(self) -> Player {
        match self {
            Role::Leader => Player::Even,
            Role::Follower => Player::Odd,
        }
    }

    pub fn of(player: Player) -> Role {
        match player {
            Player::Even => Role::Leader,
            Player::Odd => Role::Follower,
        }
    }
}

/// A value for each role.
#[derive(Clone, Default)]
pub struct ByRole<T>([T; 2]);

impl<T> std::ops::Index<Role> for ByRole<T> {
    type Output = T;

    fn index(&self, role: Role) -> &T {
        &self.0[role as usize]
    }
}

impl<T> std::ops::IndexMut<Role> for ByRole<T> {
    fn index_mut(&mut self, role: Role) -> &mut T {
        &mut self.0[role as usize]
    }
}
