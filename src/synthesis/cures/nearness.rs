//! Which variables are near a conflict, going by the clauses that they share.

use std::rc::Rc;

use super::atom::{Element, elements};
use super::judge::Trouble;
use crate::index::Interner;
use crate::ltl::Signal;
use crate::spec::{Clause, Side, Specification};

/// The inputs that the clauses read: those of the conflict's goals first, then those of the rest of it,
/// and each time the nearer ones before the further.
pub fn inputs_by_distance(trouble: &Trouble, spec: &Specification) -> Vec<Rc<Element>> {
    let signals_of = |clause: &Clause| spec.formulas.all_signals(clause.formula);
    let is_goal = |clause: &&Clause| !spec.formulas.class(clause.formula).safety;
    let goals = trouble.conflict.iter().filter(is_goal);
    let mut near = Interner::from_iter(goals.flat_map(signals_of));
    let all = [trouble.assumptions, trouble.guarantees].concat();
    for clauses in [trouble.conflict, &all] {
        add_by_distance(&mut near, clauses.iter().map(signals_of).collect());
    }
    let mut inputs = elements(&Vec::from_iter(near.iter().copied()), spec);
    inputs.retain(|element| element.side == Side::Input);
    inputs.sort_by_key(|element| {
        let places = element.bits.iter().filter_map(|bit| near.get_index_of(bit));
        places.min()
    });
    inputs
}

/// Adds all signals of some groups, in a breadth-first search from those that are there.
fn add_by_distance(near: &mut Interner<Signal>, mut groups: Vec<Vec<Signal>>) {
    // A small group is a closer tie.
    groups.sort_by_key(Vec::len);
    loop {
        let is_tied = |group: &mut Vec<Signal>| group.iter().any(|signal| near.contains(signal));
        let tied = Vec::from_iter(groups.extract_if(.., is_tied));
        if tied.is_empty() {
            return near.extend(groups.concat());
        }
        near.extend(tied.concat());
    }
}

/// The outputs that stand in an assumption together with an input.
pub fn outputs_beside(
    input: &Element,
    assumptions: &[Clause],
    spec: &Specification,
) -> Vec<Rc<Element>> {
    let groups = assumptions
        .iter()
        .map(|clause| spec.formulas.all_signals(clause.formula));
    let shared = groups.filter(|group| input.bits.iter().any(|bit| group.contains(bit)));
    let mut outputs = elements(&Vec::from_iter(shared.flatten()), spec);
    outputs.retain(|element| element.side == Side::Output);
    outputs
}
