//! Relational products with early quantification (Burch, Clarke and Long).
//!
//! A relation is kept as clusters, and each variable is quantified after the last cluster that has
//! it. This is sound because a quantifier passes the conjuncts that do not have its variable.

use rustc_hash::FxHashSet;

use super::function::Function;
use super::indices::VariableSet;
use super::manager::{Bit, Manager};
use crate::budget::Limited;

/// A conjunction, and the variables that are quantified once a function has been conjoined with it.
#[derive(Clone)]
pub struct RelationalProduct(Vec<(Function, VariableSet)>);

impl RelationalProduct {
    pub fn new(
        mut clusters: Vec<Function>,
        bound: &[Bit],
        manager: &mut Manager,
    ) -> RelationalProduct {
        if clusters.is_empty() {
            clusters.push(Function::always());
        }
        let bound_set: FxHashSet<Bit> = bound.iter().copied().collect();
        let with_support = clusters.into_iter().map(|cluster| {
            let mut support = manager.support(&cluster);
            support.retain(|bit| bound_set.contains(bit));
            (cluster, support)
        });
        let mut waiting: Vec<_> = with_support.collect();
        // The order is found from its end: last comes the cluster that keeps the fewest more variables alive.
        let mut alive = FxHashSet::default();
        let mut stages = Vec::new();
        while waiting.len() > 1 {
            let added = |at: &usize| {
                waiting[*at]
                    .1
                    .iter()
                    .filter(|bit| !alive.contains(*bit))
                    .count()
            };
            let last = (0..waiting.len())
                .min_by_key(added)
                .expect("some are waiting");
            let (cluster, mut support) = waiting.remove(last);
            support.retain(|&bit| alive.insert(bit));
            stages.push((cluster, manager.set(support)));
        }
        let (first, _) = waiting.remove(0);
        let rest = bound.iter().copied().filter(|bit| !alive.contains(bit));
        stages.push((first, manager.set(rest.collect())));
        stages.reverse();
        RelationalProduct(stages)
    }

    pub fn clusters(&self) -> impl Iterator<Item = &Function> {
        self.0.iter().map(|(cluster, _)| cluster)
    }

    /// `∃ bound. f ∧ clusters`
    pub fn apply(&self, f: &Function, manager: &mut Manager) -> Limited<Function> {
        let mut result = f.clone();
        for (cluster, set) in &self.0 {
            result = manager.and_exists(&result, cluster, *set)?;
        }
        Ok(result)
    }
}
