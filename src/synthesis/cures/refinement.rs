//! A cure of several assumptions, for a specification that has several conflicts.
//!
//! This is the refinement loop of Alur, Moarref and Topcu, without backtracking: cure one conflict, and
//! then look for the next.

use super::assumptions::{Aim, Cure, curing_rules};
use super::judge::{Judge, Trouble};
use super::rule::clauses;
use crate::budget::{Budget, Limited};
use crate::spec::Side;
use crate::synthesis::oracle::Oracle;
use crate::synthesis::play::play;

/// Nobody would accept a cure for more conflicts.
const MOST_CONFLICTS: usize = 6;
/// The best of so many cures for one conflict is taken.
const CANDIDATES: usize = 3;

pub fn refined(oracle: &mut Oracle, first: &Trouble, budget: &Budget) -> Limited<Option<Cure>> {
    let inputs = Vec::from_iter(oracle.spec.signals.of(Side::Input));
    let mut cure = Cure::new();
    let mut assumptions = first.assumptions.to_vec();
    let mut conflict = first.conflict.to_vec();
    let mut word = first.play.cloned();
    for _ in 0..MOST_CONFLICTS {
        let trouble = Trouble {
            assumptions: &assumptions,
            conflict: &conflict,
            play: word.as_ref(),
            ..*first
        };
        let candidates = curing_rules(oracle, &trouble, Aim::Conflict, CANDIDATES, budget);
        let Some(rules) = candidates.into_iter().next() else {
            break;
        };
        assumptions.extend(clauses(&rules, &mut oracle.spec));
        cure.extend(rules);

        let formula = oracle.assemble(&[&assumptions, first.guarantees]);
        if oracle.winner_of(formula, budget)? == Side::Output {
            // Whatever ends this, the rules that are left are a cure.
            let _ = drop_needless(&mut cure, first, &mut Judge::new(oracle, first, budget));
            return Ok(Some(cure));
        }
        conflict = first.guarantees.to_vec();
        oracle.shrink(&mut conflict, &assumptions, Side::Input, budget)?;
        word = play(oracle, &assumptions, &conflict, &inputs, budget)?.map(|run| run.word);
    }
    Ok(None)
}

/// A later rule may cure an earlier conflict too.
fn drop_needless(cure: &mut Cure, trouble: &Trouble, judge: &mut Judge) -> Limited<()> {
    for at in (0..cure.len()).rev() {
        let mut fewer = cure.clone();
        fewer.remove(at);
        let added = clauses(&fewer, &mut judge.oracle.spec);
        if judge.is_realizable(&[trouble.assumptions, &added].concat(), trouble.guarantees)? {
            *cure = fewer;
        }
    }
    Ok(())
}
