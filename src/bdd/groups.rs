//! Which variables of a delay line are sifted together.

use super::manager::Bit;

/// The groups of a chain in which each variable holds the last value of the one before it, from the
/// top of the order down.
///
/// A copy stands above its source. The first `grouped` members move as one. An older copy moves by
/// itself, since it may belong beside the copies of other signals.
pub fn chain_groups(mut chain: Vec<Bit>, grouped: usize) -> Vec<Vec<Bit>> {
    let older = chain.split_off(chain.len().min(grouped));
    let mut groups: Vec<_> = older.into_iter().rev().map(|bit| vec![bit]).collect();
    chain.reverse();
    groups.push(chain);
    groups
}
