//! A specification as other tools read it: formula, signals, automaton or game.

use super::options::Options;
use crate::arm::Context;
use crate::automaton::{Automaton, Role};
use crate::budget::{Budget, Limited};
use crate::circuit::{Hoa, escape};
use crate::error::Error;
use crate::explore::{FullAutomaton, FullEdge, FullGame};
use crate::game::Player;
use crate::index::Index;
use crate::ltl::{Trueness, quote, simplify};
use crate::preprocess::Problem;
use crate::spec::{Side, Specification};

/// The bytes after which a label is cut short.
const LABEL_BYTES: usize = 1 << 16;

/// What [`convert`] can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Target {
    /// The formula
    Ltl,
    /// The inputs and outputs, as a partition file
    Part,
    /// The full parity automaton, with its semantic labels
    Hoa,
    /// The full parity game
    Pgsolver,
}

/// A specification as other tools read it.
pub fn convert(spec: &Specification, target: Target, options: &Options) -> Result<String, Error> {
    Ok(options.run(spec.levels(), |context, budget| {
        write(spec, target, context, budget)
    })??)
}

fn write(
    spec: &Specification,
    target: Target,
    context: &Context,
    budget: &Budget,
) -> Limited<String> {
    let simplified = || {
        let mut problem = Problem::new(spec);
        problem.formula = simplify(&mut problem.formulas, problem.formula, budget)?;
        Ok(problem)
    };
    match target {
        Target::Ltl => spec
            .formulas
            .text(spec.formula, &spec.signals.names, budget)
            .map(|text| text + "\n"),
        Target::Part => Ok(partition(spec)),
        Target::Hoa => automaton(
            &spec.played_by(Side::Output),
            simplified()?,
            context,
            budget,
        ),
        Target::Pgsolver => game(spec, &simplified()?, context, budget),
    }
}

fn partition(spec: &Specification) -> String {
    let word = |name: &str| match name.starts_with(['.', '#', '/', ':'])
        || !name
            .chars()
            .all(|c| c.is_alphanumeric() || "_.@'[]".contains(c))
    {
        true => format!(" {}", quote(name)),
        false => format!(" {name}"),
    };
    format!(
        ".inputs{}\n.outputs{}\n",
        spec.inputs().map(word).collect::<String>(),
        spec.outputs().map(word).collect::<String>()
    )
}

fn automaton(
    spec: &Specification,
    problem: Problem,
    context: &Context,
    budget: &Budget,
) -> Limited<String> {
    let automaton = Automaton::new(
        problem.formulas,
        problem.formula,
        |_| Role::Follower,
        context.techniques,
        budget,
    )?;
    let FullAutomaton {
        mut automaton,
        mut edges,
    } = FullAutomaton::new(automaton)?;
    let mut hoa = Hoa::new(
        &spec.signals,
        automaton
            .letter_variables()
            .map(|(variable, signal, _)| (variable, signal)),
    );
    let has_past = spec.formulas.pasts().next().is_some();
    if has_past {
        hide_past(&mut automaton, &mut edges, spec)?;
    }
    let priorities = || edges.iter().flatten().map(|edge| edge.priority.0);
    let least = priorities().min().unwrap_or(0) & !1;
    let (mut trueness, mut body) = (Trueness::new(budget), String::new());
    for (state, edges) in edges.entries() {
        let (master, monitors) = (
            automaton.master_formula(state, true),
            automaton.monitor_formulas(state),
        );
        let text = |formula| {
            automaton
                .formulas()
                .abridged(formula, &spec.signals.names, LABEL_BYTES)
        };
        let monitors: String = monitors
            .into_iter()
            .map(|(priority, owed)| {
                format!(" ; [{}] {}", priority.0.saturating_sub(least), text(owed))
            })
            .collect();
        let label = format!(
            "{} ; trueness {:.4}{monitors}",
            text(master),
            trueness.unfolded(automaton.formulas(), master)?
        );
        body += &format!("State: {} \"{}\"\n", state.index(), escape(&label));
        for edge in edges {
            body += &format!(
                "[{}] {} {{{}}}\n",
                hoa.guard(edge.guard, automaton.diagrams())?,
                edge.target.index(),
                edge.priority.0 - least
            );
        }
    }
    let sets = priorities().max().unwrap_or(0) - least + 1;
    let condition = (1..sets).fold("Fin(0)".to_owned(), |lower, set| {
        let lower = if set > 1 { format!("({lower})") } else { lower };
        if set % 2 == 1 {
            format!("Inf({set}) | {lower}")
        } else {
            format!("Fin({set}) & {lower}")
        }
    });
    let complete = if has_past { "" } else { " complete" };
    let properties =
        format!("trans-labels explicit-labels trans-acc colored{complete} deterministic");
    let acceptance = format!(
        "acc-name: parity max odd {sets}\nAcceptance: {sets} {condition}\nproperties: {properties}\n"
    );
    Ok(hoa.document(edges.len(), Side::Output, &acceptance, &body))
}

/// Takes the latches of the past out of the letters. A state knows their values, and rejects all others at once.
fn hide_past(
    automaton: &mut Automaton,
    edges: &mut [Vec<FullEdge>],
    spec: &Specification,
) -> Limited<()> {
    let latches = automaton
        .letter_variables()
        .filter(|&(_, signal, _)| spec.formulas.past(signal).is_some());
    let latches: Vec<_> = latches.map(|(variable, ..)| variable).collect();
    let latches = automaton.diagrams().set(latches);
    for edges in edges {
        edges.retain(|edge| automaton.sink(edge.target) != Some(Player::Even));
        for edge in edges {
            edge.guard = automaton.diagrams().exists(edge.guard, latches)?;
        }
    }
    Ok(())
}

/// PGSolver puts priorities on vertices, so each step gets one for its priority. Player 0, who
/// wants the greatest priority even, is the system.
fn game(
    spec: &Specification,
    problem: &Problem,
    context: &Context,
    budget: &Budget,
) -> Limited<String> {
    let FullGame {
        game,
        states,
        mut automaton,
    } = FullGame::new(context.automaton(problem, budget)?, usize::MAX)?.expect("no limit is set");
    let system = if spec.leader() == Side::Input {
        Player::Odd
    } else {
        Player::Even
    };
    let (mut steps, mut lines) = (crate::index::Interner::default(), Vec::new());
    for vertex in game.vertices() {
        let successor = |edge| match (game.edges[edge], game.owners[vertex]) {
            (edge, Player::Even) => edge.target.index().to_string(),
            (edge, Player::Odd) => {
                (game.owners.len() + steps.insert_full((edge.priority, edge.target)).0).to_string()
            }
        };
        let successors = game
            .outgoing(vertex)
            .map(successor)
            .collect::<Vec<_>>()
            .join(",");
        let master = (game.owners[vertex] == Player::Even)
            .then(|| automaton.master_formula(states[vertex], true));
        let label = master.map(|master| {
            automaton.formulas().abridged(
                master.negated_if(system == Player::Even),
                &spec.signals.names,
                LABEL_BYTES,
            )
        });
        // The format has no escapes, so quotes and percent signs are written as in a URL.
        let label = label.map_or_else(String::new, |label| {
            format!(
                " \"{}\"",
                label
                    .replace('%', "%25")
                    .replace('"', "%22")
                    .replace(';', "%3B")
                    .replace('\n', "%0A")
            )
        });
        lines.push(format!(
            "{} 0 {} {successors}{label};\n",
            vertex.index(),
            usize::from(game.owners[vertex] != system)
        ));
    }
    for (priority, target) in steps {
        lines.push(format!(
            "{} {} 0 {};\n",
            lines.len(),
            priority.0 + u32::from(system == Player::Odd),
            target.index()
        ));
    }
    Ok(format!(
        "parity {};\nstart 0;\n{}",
        lines.len() - 1,
        lines.concat()
    ))
}
