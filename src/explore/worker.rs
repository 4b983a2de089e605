//! The strategy-improvement worker, which solves fragments while the explorer goes on.

use std::thread::Scope;

use crossbeam::channel::{Receiver, Sender, bounded};

use crate::budget::{Budget, Limited, Stop};
use crate::engine::{Activity, Context};
use crate::game::{Fragment, FragmentSolution, Solving};
use crate::stack;
use crate::techniques::Technique;

pub struct Reply {
    pub solution: FragmentSolution,
    /// The work that solving took.
    pub work: u64,
}

pub enum Worker<'a> {
    /// Solves on the explorer's thread, so that the two interleave by counted work.
    Inline {
        budget: Budget,
        context: &'a Context<'a>,
        reply: Option<Limited<Reply>>,
    },
    Threaded {
        budget: Budget,
        fragments: Sender<Fragment>,
        replies: Receiver<Limited<Reply>>,
    },
}

fn solve(fragment: &Fragment, budget: &Budget, context: &Context) -> Limited<Reply> {
    let counters = context.counters;
    let _timer = counters.time(Activity::Solve);
    let budget = budget.child();
    let solving = if context.has(Technique::Incremental) {
        Solving::Incremental
    } else {
        Solving::FromScratch
    };
    let solution = fragment.solve(solving, context.tuning, &budget)?;
    counters.solver_runs.add(1);
    counters.iterations.add(solution.iterations);
    counters.uses(Technique::Incremental).add(solution.kept);
    Ok(Reply {
        solution,
        work: budget.spent(),
    })
}

impl<'a> Worker<'a> {
    pub fn inline(budget: &Budget, context: &'a Context<'a>) -> Worker<'a> {
        Worker::Inline {
            budget: budget.clone(),
            context,
            reply: None,
        }
    }

    /// A worker on its own thread, which abandons `explorer` as soon as the initial vertex is won.
    pub fn spawn(
        scope: &'a Scope<'a, '_>,
        budget: &Budget,
        explorer: &Budget,
        context: &'a Context<'a>,
    ) -> Limited<Worker<'a>> {
        let (fragments, inbox) = bounded(1);
        let (outbox, replies) = bounded(1);
        let budget = budget.beside();
        let explorer = explorer.clone();
        let own = budget.clone();
        stack::spawn(scope, 0, move || {
            for fragment in inbox {
                let reply = solve(&fragment, &own, context);
                let conclusive = reply.as_ref().is_ok_and(|reply| reply.solution.conclusive);
                if outbox.send(reply).is_ok() && conclusive {
                    explorer.abandon();
                }
            }
        })?;
        Ok(Worker::Threaded {
            budget,
            fragments,
            replies,
        })
    }

    pub fn submit(&mut self, fragment: Fragment) {
        match self {
            Worker::Inline {
                budget,
                context,
                reply,
            } => *reply = Some(solve(&fragment, budget, context)),
            // If the worker has died, the next wait finds out.
            Worker::Threaded { fragments, .. } => drop(fragments.send(fragment)),
        }
    }

    pub fn is_ready(&self) -> bool {
        match self {
            Worker::Inline { .. } => true,
            Worker::Threaded { replies, .. } => !replies.is_empty(),
        }
    }

    /// The reply on the last fragment. A worker that has panicked gives none; its scope passes the panic on.
    pub fn wait(&mut self) -> Limited<Reply> {
        let reply = match self {
            Worker::Inline { reply, .. } => reply.take(),
            Worker::Threaded { replies, .. } => replies.recv().ok(),
        };
        reply.unwrap_or(Err(Stop::Cancelled))
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        if let Worker::Threaded { budget, .. } = self {
            budget.abandon();
        }
    }
}
