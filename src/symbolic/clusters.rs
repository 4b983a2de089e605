//! Joining the rules of a relation into clusters. Any partition has the same conjunction.
//!
//! A predecessor quantifies the follower's signals and then the leader's. A rule that has none of the
//! follower's signals need not take part in the first step, and one about the latches alone in neither.
//! Within a cluster it would multiply the work of both, so the three kinds are kept apart.

use rustc_hash::FxHashMap;

use crate::bdd::{Bit, Function, Manager, cluster};
use crate::budget::Limited;
use crate::engine::Context;
use crate::game::Role;
use crate::techniques::Technique;

/// Who sets each variable that is a signal.
pub type Owners = FxHashMap<Bit, Role>;

/// Functions with the same conjunction: a few, or one if clusters are switched off.
pub fn clustered(
    rules: Vec<Function>,
    owners: &Owners,
    manager: &mut Manager,
    context: &Context,
) -> Limited<Vec<Function>> {
    if !context.has(Technique::Clusters) {
        return Ok(vec![manager.conjunction(rules)?]);
    }
    let mut of_follower = Vec::new();
    let mut of_leader = Vec::new();
    let mut of_latches = Vec::new();
    for rule in rules {
        let support = manager.support(&rule);
        let reads = |player| support.iter().any(|bit| owners.get(bit) == Some(&player));
        if reads(Role::Follower) {
            of_follower.push(rule);
        } else if reads(Role::Leader) {
            of_leader.push(rule);
        } else {
            of_latches.push(rule);
        }
    }
    let mut clusters = Vec::new();
    for kind in [of_follower, of_leader, of_latches] {
        clusters.extend(cluster(kind, context.tuning.cluster_nodes, manager)?);
    }
    if clusters.len() > 1 {
        context.used(Technique::Clusters);
    }
    Ok(clusters)
}
