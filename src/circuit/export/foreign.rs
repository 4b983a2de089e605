//! HOA exactly as Strix and ltlsynt lay it out. Their callers know no aliases, and take one value
//! of the driven signals from each edge, unless a counter-strategy has won.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::explicit::Explicit;
use super::hoa::{ALL_RUNS, Hoa, halved_edge};
use crate::bdd::{Bdd, Diagrams};
use crate::circuit::controller::Controller;
use crate::error::Error;

/// A guard of more cubes than the first is written as the negation of fewer, if that can be done.
const CUBE_LIMITS: [usize; 2] = [256, MOST_CUBES];
const MOST_CUBES: usize = 1 << 20;

pub fn strix(controller: &Controller, mut machine: Explicit) -> Result<String, Error> {
    let hoa = Hoa::of_machine(controller, &machine);
    let mut halves = FxHashMap::default();
    let mut body = String::new();
    for (state, edges) in machine.edges.iter().enumerate() {
        body += &format!("State: {state} \"[{state}]\"\n");
        for edge in edges {
            for f in [edge.reads, edge.drives] {
                if let Entry::Vacant(entry) = halves.entry(f) {
                    entry.insert(half(f, &hoa, &mut machine.diagrams)?);
                }
            }
            let [reads, drives] = [&halves[&edge.reads], &halves[&edge.drives]];
            body += &halved_edge(controller.side, reads, drives, edge.target);
        }
    }
    Ok(hoa.document(machine.edges.len(), controller.side, ALL_RUNS, &body))
}

fn half(f: Bdd, hoa: &Hoa, diagrams: &mut Diagrams) -> Result<String, Error> {
    for most in CUBE_LIMITS {
        if let Some((cubes, _)) = diagrams.cover(f, f, most)? {
            return Ok(hoa.sum(&cubes, " & "));
        } else if let Some((cubes, _)) = diagrams.cover(!f, !f, most)? {
            return Ok(format!("!({})", hoa.sum(&cubes, " & ")));
        }
    }
    Err(Error::TooLarge)
}

pub fn spot(controller: &Controller, mut machine: Explicit) -> Result<String, Error> {
    let hoa = Hoa::of_machine(controller, &machine);
    let diagrams = &mut machine.diagrams;
    let states = machine.edges.len();
    let mut text = format!("HOA: v1\nStates: {states}\nStart: 0\n");
    text += &hoa.propositions();
    text += ALL_RUNS;
    text += "properties: trans-labels explicit-labels state-acc deterministic\n";
    text += &hoa.controllable(controller.side);
    text += "--BODY--\n";
    for (state, edges) in machine.edges.iter().enumerate() {
        text += &format!("State: {state}\n");
        for edge in edges {
            let letters = diagrams.and(edge.reads, edge.drives)?;
            let cover = diagrams.cover(letters, letters, MOST_CUBES)?;
            let (cubes, _) = cover.ok_or(Error::TooLarge)?;
            text += &format!("[{}] {}\n", hoa.sum(&cubes, "&"), edge.target);
        }
    }
    Ok(text + "--END--\n")
}
