//! A problem for the control, and one for each slice, by assume-guarantee reasoning (Pnueli).
//!
//! The control has to keep its own guarantees under its own assumptions. A slice takes the control's
//! outputs as inputs. It may assume the control's assumptions and guarantees besides its own assumptions.
//! For example, `G(push -> X full) & G(full -> (y0 <-> a0) & (y1 <-> a1))` gives the control
//! `G(push -> X full)`, and the slices `G(push -> X full) -> G(full -> (yi <-> ai))`.
//!
//! Controllers for all those problems together make one for the whole. Each guarantee is in one of them,
//! under no more assumptions than the formula grants. The reasoning is not circular, since the control
//! relies on no slice. If one of the problems is lost, that says nothing.

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

use super::contract::{Clause, Conjunct, Contract};
use super::partition::{Partition, Slice};
use crate::ltl::{Formula, Formulas, Temporal};

type Owner = Option<Slice>;
const CONTROL: Owner = None;

pub struct Projections {
    pub control: Formula,
    pub slices: Vec<Formula>,
    /// Whether some slice has an assumption of its own.
    pub has_own_assumption: bool,
}

impl Projections {
    pub fn new(contract: &Contract, partition: &Partition, formulas: &mut Formulas) -> Projections {
        let mut projector = Projector {
            formulas,
            contract,
            partition,
            live: FxHashSet::default(),
            has_own_assumption: false,
        };
        let mut shares = projector.conjunction(&contract.conjuncts);
        Projections {
            control: shares.remove(&CONTROL).unwrap_or(Formula::TRUE),
            slices: shares.into_values().collect(),
            has_own_assumption: projector.has_own_assumption,
        }
    }
}

struct Projector<'a> {
    formulas: &'a mut Formulas,
    contract: &'a Contract,
    partition: &'a Partition,
    /// The owners that have been found to guarantee more than safety.
    live: FxHashSet<Owner>,
    has_own_assumption: bool,
}

impl Projector<'_> {
    /// What each owner has to bring about for some conjuncts to hold.
    fn conjunction(&mut self, conjuncts: &[Conjunct]) -> BTreeMap<Owner, Formula> {
        let mut owed = BTreeMap::<Owner, Vec<Formula>>::new();
        // The control's share of each conjunct, and the slices that have assumed it further down.
        let mut by_control = Vec::new();
        for conjunct in conjuncts {
            let shares = self.conjunct(conjunct);
            for (&owner, &share) in &shares {
                owed.entry(owner).or_default().push(share);
            }
            if let Some(&share) = shares.get(&CONTROL) {
                let is_nested = matches!(conjunct, Conjunct::Implication { .. });
                by_control.push((share, if is_nested { shares } else { BTreeMap::new() }));
            }
        }
        let mut result = BTreeMap::new();
        for (owner, shares) in owed {
            let relied_on = by_control
                .iter()
                .filter(|(_, nested)| owner != CONTROL && !nested.contains_key(&owner));
            let assumed = self.assumed(owner, relied_on.map(|&(share, _)| share).collect());
            let guaranteed = self.formulas.and(shares);
            result.insert(owner, self.formulas.implies(assumed, guaranteed));
        }
        result
    }

    fn conjunct(&mut self, conjunct: &Conjunct) -> BTreeMap<Owner, Formula> {
        let (assumptions, mut shares) = match conjunct {
            Conjunct::Guarantee(clause) => return self.guaranteed(&[*clause]),
            Conjunct::Implication {
                assumptions,
                conjuncts,
            } => (assumptions, self.conjunction(conjuncts)),
            Conjunct::Strict {
                assumptions,
                guarantees,
            } => (assumptions, self.guaranteed(guarantees)),
        };
        let mut assumptions = self.by_owner(assumptions);
        let common = assumptions.remove(&CONTROL).unwrap_or_default();
        self.has_own_assumption |= !assumptions.is_empty();
        for (&owner, share) in &mut shares {
            let own = assumptions.remove(&owner).unwrap_or_default();
            let assumed = self.assumed(owner, [&common[..], &own].concat());
            *share = match conjunct {
                Conjunct::Strict { .. } => {
                    self.formulas.binary(Temporal::WeakUntil, *share, !assumed)
                }
                _ => self.formulas.implies(assumed, *share),
            };
        }
        shares
    }

    fn guaranteed(&mut self, clauses: &[Clause]) -> BTreeMap<Owner, Formula> {
        let mut shares = BTreeMap::new();
        for (owner, guarantees) in self.by_owner(clauses) {
            let all = self.formulas.and(guarantees);
            if !self.formulas.class(all).safety {
                self.live.insert(owner);
            }
            shares.insert(owner, all);
        }
        shares
    }

    /// The conjunction of those assumptions that can help. Liveness seldom helps a slice with safety.
    fn assumed(&mut self, owner: Owner, mut assumptions: Vec<Formula>) -> Formula {
        if owner != CONTROL && !self.live.contains(&owner) {
            assumptions.retain(|&assumption| self.formulas.class(assumption).safety);
        }
        self.formulas.and(assumptions)
    }

    fn by_owner(&self, clauses: &[Clause]) -> BTreeMap<Owner, Vec<Formula>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for &clause in clauses {
            let group = groups.entry(self.partition.owners[clause]).or_default();
            group.push(self.contract.clauses[clause]);
        }
        groups
    }
}
