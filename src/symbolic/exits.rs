//! The steps in which guards fail, by the condition that they leave.
//!
//! A guard's flag is settled for good by such a step, so the play goes on in a game with a simpler
//! condition. In a play without one, every flag of a guard is true.

use super::network::{Flag, Guard, Network};
use crate::automaton::Role;
use crate::bdd::{Bdd, Variable};
use crate::budget::Limited;

/// The steps in which some guards fail and some do not.
#[derive(Clone)]
pub struct Exit {
    pub failing: Vec<Guard>,
    pub surviving: Vec<Guard>,
    pub condition: Bdd,
}

/// All steps under one condition, in disjoint classes.
pub struct Exits {
    pub exits: Vec<Exit>,
    /// The guards that a step survives if it takes no exit.
    pub guards: Vec<Guard>,
    /// What such steps have to meet: a condition on colours alone.
    pub lasting: Bdd,
    /// On finite traces, the exits by which the system ends the trace.
    pub endings: Vec<Exit>,
}

impl Exits {
    pub fn new(condition: Bdd, network: &mut Network) -> Limited<Exits> {
        let mut classes = Vec::new();
        let all = Exit {
            failing: Vec::new(),
            surviving: Vec::new(),
            condition,
        };
        divide(all, network, &mut classes)?;
        let system = network.ending.as_ref().map(|ending| ending.role);
        let ended = Bdd::constant(system == Some(Role::Follower));
        let mut endings = Vec::new();
        for class in &mut classes {
            if let Some(guard) = network.ending_guard(class.condition) {
                let mut ending = class.clone();
                ending.failing.push(guard);
                ending.condition = ended;
                endings.push(ending);
                class.surviving.push(guard);
            }
        }
        let staying = classes
            .pop()
            .expect("the last class is that without a failure");
        let kept: Vec<_> = guard_flags(staying.condition, network)
            .map(|(flag, ..)| (flag, true))
            .collect();
        let kept = network.logic.cube(&kept)?;
        classes.extend(endings.iter().cloned());
        Ok(Exits {
            exits: classes,
            guards: staying.surviving,
            lasting: match system {
                Some(_) => !ended,
                None => network.logic.cofactor(staying.condition, kept)?,
            },
            endings,
        })
    }

    /// The guards without which a step is an exit that the follower has won outright, given that it
    /// survives those before.
    pub fn fatal_to_leader(&self) -> Vec<Guard> {
        let is_outright = |exit: &&Exit| {
            exit.condition == Bdd::TRUE
                && exit.failing.len() == 1
                && self.guards.starts_with(&exit.surviving)
                && self.guards.get(exit.surviving.len()) == exit.failing.first()
        };
        self.exits
            .iter()
            .filter(is_outright)
            .map(|exit| exit.failing[0])
            .collect()
    }
}

fn guard_flags(
    condition: Bdd,
    network: &Network,
) -> impl Iterator<Item = (Variable, Guard, Option<Guard>)> {
    let flags = network.logic.support(&[condition]).into_iter();
    flags.filter_map(|flag| match network.flags[flag] {
        Flag::Kept { guard, release } => Some((flag, guard, release)),
        Flag::Colour(_) => None,
    })
}

/// Splits a class by the guards that still matter to it, first the one whose failure settles most.
fn divide(class: Exit, network: &mut Network, classes: &mut Vec<Exit>) -> Limited<()> {
    network.logic.tick()?;
    let is_open =
        |guard: &Guard| !class.failing.contains(guard) && !class.surviving.contains(guard);
    let flags = guard_flags(class.condition, network);
    let open =
        flags.filter_map(|(_, guard, release)| release.into_iter().chain([guard]).find(is_open));
    let mut failures = Vec::new();
    for guard in open.collect::<Vec<_>>() {
        let mut failed = class.clone();
        failed.failing.push(guard);
        failures.push((guard, settled(failed, network)?));
    }
    let left = |(_, failed): &(Guard, Exit)| network.logic.support(&[failed.condition]).len();
    let Some((guard, failed)) = failures.into_iter().min_by_key(left) else {
        classes.push(class);
        return Ok(());
    };
    divide(failed, network, classes)?;
    let mut survived = class;
    survived.surviving.push(guard);
    divide(settled(survived, network)?, network, classes)
}

/// Puts in the flags that the class settles.
fn settled(class: Exit, network: &mut Network) -> Limited<Exit> {
    let value = |(flag, guard, release): (Variable, Guard, Option<Guard>)| {
        if release.is_some_and(|release| class.failing.contains(&release)) {
            return Some((flag, true));
        }
        let is_bound = release.is_none_or(|release| class.surviving.contains(&release));
        (is_bound && class.failing.contains(&guard)).then_some((flag, false))
    };
    let values: Vec<_> = guard_flags(class.condition, network)
        .filter_map(value)
        .collect();
    let values = network.logic.cube(&values)?;
    let condition = network.logic.cofactor(class.condition, values)?;
    Ok(Exit { condition, ..class })
}
