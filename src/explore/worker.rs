//! The strategy-improvement worker, which solves fragments while the explorer goes on.

use std::thread::Scope;

use crossbeam::channel::{Receiver, Sender, bounded};

use crate::arm::{Context, Phase};
use crate::budget::{Budget, Limited, Stop};
use crate::game::{Advice, Fragment, Solving};
use crate::stack;
use crate::techniques::Technique;

pub struct Report {
    pub advice: Advice,
    /// The work that solving took.
    pub work: u64,
}

pub enum Worker<'a> {
    /// Solves on the explorer's thread, so that the two interleave by counted work.
    Inline {
        budget: Budget,
        context: &'a Context<'a>,
        report: Option<Limited<Report>>,
    },
    Threaded {
        budget: Budget,
        fragments: Sender<Fragment>,
        reports: Receiver<Limited<Report>>,
    },
}

fn solve(fragment: &Fragment, budget: &Budget, context: &Context) -> Limited<Report> {
    let counters = context.counters;
    let _timer = counters.time(Phase::Solve);
    let budget = budget.child();
    let solving = match context.techniques.has(Technique::Incremental) {
        true => Solving::Incremental,
        false => Solving::FromScratch,
    };
    let advice = fragment.solve(solving, &budget)?;
    counters.solver_runs.add(1);
    counters.iterations.add(advice.iterations);
    counters.uses(Technique::Incremental).add(advice.kept);
    Ok(Report {
        advice,
        work: budget.spent(),
    })
}

impl<'a> Worker<'a> {
    pub fn inline(budget: &Budget, context: &'a Context<'a>) -> Worker<'a> {
        Worker::Inline {
            budget: budget.clone(),
            context,
            report: None,
        }
    }

    /// A worker on its own thread, which abandons `explorer` as soon as the initial vertex is won.
    pub fn spawn(
        scope: &'a Scope<'a, '_>,
        budget: &Budget,
        explorer: &Budget,
        context: &'a Context<'a>,
    ) -> Limited<Worker<'a>> {
        let ((fragments, inbox), (outbox, reports)) = (bounded(1), bounded(1));
        let (budget, explorer) = (budget.beside(), explorer.clone());
        let own = budget.clone();
        stack::spawn(scope, 0, move || {
            for fragment in inbox {
                let report = solve(&fragment, &own, context);
                let conclusive = report.as_ref().is_ok_and(|report| report.advice.conclusive);
                if outbox.send(report).is_ok() && conclusive {
                    explorer.abandon();
                }
            }
        })?;
        Ok(Worker::Threaded {
            budget,
            fragments,
            reports,
        })
    }

    pub fn submit(&mut self, fragment: Fragment) {
        match self {
            Worker::Inline {
                budget,
                context,
                report,
            } => *report = Some(solve(&fragment, budget, context)),
            // If the worker has died, the next wait finds out.
            Worker::Threaded { fragments, .. } => drop(fragments.send(fragment)),
        }
    }

    pub fn is_ready(&self) -> bool {
        match self {
            Worker::Inline { .. } => true,
            Worker::Threaded { reports, .. } => !reports.is_empty(),
        }
    }

    /// The report on the last fragment. A worker that has panicked gives none; its scope passes the panic on.
    pub fn wait(&mut self) -> Limited<Report> {
        let report = match self {
            Worker::Inline { report, .. } => report.take(),
            Worker::Threaded { reports, .. } => reports.recv().ok(),
        };
        report.unwrap_or(Err(Stop::Cancelled))
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        if let Worker::Threaded { budget, .. } = self {
            budget.abandon();
        }
    }
}
