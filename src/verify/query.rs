//! The cases of a formula as queries about a netlist, grouped by the cones that they speak of.

use std::cmp::Reverse;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;

use super::cases::Family;
use super::constraints::{Constraints, Target};
use super::tableau::Tableau;
use crate::circuit::{Element, Netlist, Node, Wire};
use crate::index::{Index, Interner};
use crate::ltl::Formula;

/// A group's cone may have this many times the latches that one of its cases needs, and a few more.
const MOST_SURPLUS: usize = 2;

pub struct Premise {
    pub formula: Formula,
    pub constraints: Constraints,
}

impl Premise {
    /// Whether it is used from the start. One without promises costs little. One with a timer keeps
    /// the circuit's own counters from running wild, and a run that breaks it is long.
    pub fn is_cheap(&self) -> bool {
        self.constraints.promises.is_empty() || self.constraints.timer_steps > 0
    }
}

pub struct Case {
    /// The formula that the target is a way to satisfy.
    pub formula: Formula,
    pub target: Target,
    /// Set once it is known that no run meets it.
    pub is_cleared: AtomicBool,
}

/// Cases that ask the same of the steps before their start, and are searched for in one cone.
pub struct Group {
    pub cone: Interner<Node>,
    pub cases: Vec<Case>,
    /// How many of the circuit's latches are in the cone, and not in that of the premises.
    latches: usize,
}

/// Cases under common premises.
pub struct Query {
    pub premises: Vec<Premise>,
    pub groups: Vec<Group>,
}

impl Query {
    /// The nodes before `end` are the circuit's own.
    pub fn new(family: Family, tableau: &mut Tableau, end: usize) -> Query {
        let premises = family.premises.into_iter().map(|formula| Premise {
            formula,
            constraints: tableau.premise(formula),
        });
        let premises: Vec<_> = premises.collect();
        let mut cases = Vec::new();
        for formula in family.targets {
            cases.extend(tableau.targets(formula).into_iter().map(|target| Case {
                formula,
                target,
                is_cleared: AtomicBool::default(),
            }));
        }
        let cheap = premises.iter().filter(|premise| premise.is_cheap());
        let given = tableau
            .netlist
            .cone(cheap.flat_map(|premise| premise.constraints.wires()));
        Query {
            groups: grouped(cases, &given, tableau, end),
            premises,
        }
    }

    pub fn cases(&self) -> usize {
        self.groups.iter().map(|group| group.cases.len()).sum()
    }
}

impl Group {
    /// One of its targets, which stands for all until they start.
    pub fn representative(&self) -> &Target {
        &self.cases[0].target
    }
}

/// A case joins a group that asks the same before the start, has all the circuit's latches that
/// the case needs, and has not too many others.
fn grouped(cases: Vec<Case>, given: &[Node], tableau: &Tableau, end: usize) -> Vec<Group> {
    let netlist = &tableau.netlist;
    let spare_latches = tableau.tuning.spare_group_latches;
    let is_state = |node: &&Node| {
        let is_stateful =
            matches!(netlist.elements[**node], Element::Latch(next) if next != Wire::TRUE);
        node.index() < end && is_stateful && given.binary_search(node).is_err()
    };
    let with_cones = cases
        .into_iter()
        .map(|case| (cone_before(&case.target, netlist), case));
    let mut with_cones: Vec<_> = with_cones.collect();
    with_cones.sort_by_cached_key(|(cone, _)| Reverse(cone.iter().filter(is_state).count()));
    let mut groups: Vec<Group> = Vec::new();
    for (cone, case) in with_cones {
        let latches: Vec<_> = cone.iter().filter(is_state).collect();
        let fits = |group: &Group| {
            group.representative().before_start == case.target.before_start
                && group.representative().wait == case.target.wait
                && group.latches <= MOST_SURPLUS * latches.len() + spare_latches
                && latches.iter().all(|&node| group.cone.contains(node))
        };
        let place = groups.iter().rposition(fits).unwrap_or(groups.len());
        if place == groups.len() {
            groups.push(Group {
                cone: Interner::default(),
                cases: Vec::new(),
                latches: latches.len(),
            });
        }
        groups[place].cone.extend(cone);
        groups[place].cases.push(case);
    }
    groups
}

/// The cone of a target, but for its promises, which rest until it starts.
fn cone_before(target: &Target, netlist: &Netlist) -> Vec<Node> {
    let before_start = target.before_start.iter().copied();
    let wires = target
        .constraints
        .wires()
        .chain([target.start])
        .chain(before_start);
    let mut cone = netlist.cone(wires);
    let promises = FxHashSet::from_iter(&target.constraints.promises);
    cone.retain(|node| !promises.contains(node));
    cone
}
