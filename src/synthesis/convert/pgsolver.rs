//! The full parity game for PGSolver.
//!
//! That puts priorities on vertices, so each step gets one for its priority. Player 0, who wants
//! the greatest priority even, is the system.

use crate::automaton::ParityAutomaton;
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::explore::FullGame;
use crate::game::Role;
use crate::index::{Index, Interner};
use crate::preprocess::Problem;
use crate::spec::{Side, Specification};

const SYSTEM: u8 = 0;
const ENVIRONMENT: u8 = 1;

pub fn write(
    spec: &Specification,
    problem: &Problem,
    context: &Context,
    budget: &Budget,
) -> Limited<String> {
    let full = FullGame::new(ParityAutomaton::new(problem, context, budget)?, usize::MAX)?;
    let FullGame {
        game,
        states,
        mut automaton,
    } = full.expect("no limit is set");
    let system_leads = spec.leader() == Side::Output;
    let mut steps = Interner::default();
    let mut lines = Vec::new();
    for vertex in game.vertices() {
        let role = Role::of(game.owners[vertex]);
        let mut successors = Vec::new();
        for edge in game.outgoing(vertex).map(|edge| game.edges[edge]) {
            let successor = match role {
                Role::Leader => edge.target.index(),
                Role::Follower => {
                    game.owners.len() + steps.insert_full((edge.priority, edge.target)).0
                }
            };
            successors.push(successor.to_string());
        }
        let owner = if problem.side(role) == Side::Output {
            SYSTEM
        } else {
            ENVIRONMENT
        };
        let mut line = format!("{} 0 {owner} {}", vertex.index(), successors.join(","));
        if role == Role::Leader {
            let system = problem.role(Side::Output).player();
            let master = automaton.master_text(states[vertex], system, &spec.signals.names);
            line += &format!(" \"{}\"", escape(&master));
        }
        lines.push(line + ";\n");
    }

    // Our follower wants odd priorities.
    let shift = if system_leads { 0 } else { 1 };
    for (priority, target) in steps {
        let vertex = lines.len();
        lines.push(format!(
            "{vertex} {} {SYSTEM} {};\n",
            priority.0 + shift,
            target.index()
        ));
    }
    Ok(format!(
        "parity {};\nstart 0;\n{}",
        lines.len() - 1,
        lines.concat()
    ))
}

/// The format has no escapes, so what would end a label is written as in a URL.
fn escape(label: &str) -> String {
    let escape = |c: char| match c {
        '%' | '"' | ';' | '\n' => format!("%{:02X}", u32::from(c)),
        _ => c.to_string(),
    };
    label.chars().map(escape).collect()
}
