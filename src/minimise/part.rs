//! The search for a small circuit of one part: strategies, merges, encodings, and polishing.

use fastrand::Rng;

use super::effort::Effort;
use super::encode::{self, Codes};
use super::logic::gates;
use super::machine::Machine;
use super::merge::merge;
use super::product::Referee;
use super::prune::prune;
use super::resubstitute::Rewirer;
use super::sweep::{Sight, swept};
use super::table::Table;
use crate::arm::{Context, Counters, Plan, Stage, Strategy};
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Aig, Block, Care};
use crate::index::Interner;
use crate::ltl::Signal;
use crate::preprocess::Problem;
use crate::solve::{try_other_arm, try_variant};
use crate::spec::Side;

/// One-hot codes are tried up to this many states.
const ONE_HOT_STATES: usize = 40;

pub struct Part<'a> {
    problem: &'a Problem,
    context: &'a Context<'a>,
    /// The signals of the circuit's inputs and outputs.
    pub reads: Vec<Signal>,
    pub drives: Vec<Signal>,
}

impl<'a> Part<'a> {
    pub fn new(problem: &'a Problem, winner: Side, context: &'a Context<'a>) -> Part<'a> {
        let signals = problem.formulas.signals(problem.formula).into_iter();
        let (drives, reads) = signals.partition(|&signal| problem.signals.sides[signal] == winner);
        Part {
            problem,
            context,
            reads,
            drives,
        }
    }

    /// A first circuit within `budget`, and then the smallest that `optional` allows.
    pub fn circuit(
        &self,
        plan: &Plan,
        effort: Effort,
        optional: &Budget,
        budget: &Budget,
    ) -> Limited<Aig> {
        // The games played here say nothing about how the verdict was reached.
        let context = Context {
            counters: &Counters::default(),
            ..*self.context
        };
        let others = if effort == Effort::Fast {
            Vec::new()
        } else {
            self.other_plans(plan, &context, optional)
                .unwrap_or_default()
        };
        let mut plans = others;
        plans.push(plan.clone());
        if effort != Effort::Fast {
            self.sweep_circuits(&mut plans, optional);
        }
        let mut plans: Vec<_> = plans.iter().collect();
        plans.sort_by_key(|plan| plan.stages.iter().map(Stage::size).sum::<usize>());
        let first = |stage: &Stage| {
            let strategy = match stage {
                Stage::Listed(strategy) => strategy,
                Stage::Circuit { block, .. } => return Ok(block.clone()),
            };
            let mut machine = Machine::new(strategy, None, budget)?;
            merge(
                &mut machine,
                None,
                &optional.with_fuel(optional.fuel_left() / 4),
            );
            let mut table =
                Table::new(&machine, encode::binary(machine.states.len(), None), budget)?;
            table.diagrams.budget = optional.with_fuel(optional.fuel_left() / 4);
            let aig = gates(&mut table, Care::Thorough, None).or_else(|_| {
                table.diagrams.budget = budget.clone();
                gates(&mut table, Care::Plain, None)
            });
            Ok(block(&machine, aig?))
        };
        let blocks = plans[0]
            .stages
            .iter()
            .map(first)
            .collect::<Limited<Vec<_>>>()?;
        let mut best = self.wire(&blocks, &plans[0].constants);
        if effort.patience(best.size()) > 0 {
            // Whatever ends the search, the best circuit so far stands.
            let _ = self.improve(&mut best, &plans, effort, &context, optional);
        }
        Ok(best)
    }

    /// The other arm's plan, and those for stronger formulas, which often need far fewer states.
    fn other_plans(&self, plan: &Plan, context: &Context, budget: &Budget) -> Limited<Vec<Plan>> {
        let mut plans = Vec::new();
        let allowance = budget.with_fuel(budget.fuel_left() / 4);
        plans.extend(
            attempt(
                try_other_arm(self.problem, plan, context, &allowance),
                budget,
            )?
            .flatten(),
        );
        for variant in self.problem.variants(context.techniques, budget)? {
            plans.extend(
                attempt(
                    try_variant(
                        &variant,
                        context,
                        &budget.with_fuel(budget.fuel_left() / 16),
                    ),
                    budget,
                )?
                .flatten(),
            );
        }
        Ok(plans)
    }

    /// Shrinks the stages that come as circuits.
    fn sweep_circuits(&self, plans: &mut [Plan], budget: &Budget) {
        let sight = if self.problem.leader == Side::Output {
            Sight::Latches
        } else {
            Sight::Inputs
        };
        for stage in plans.iter_mut().flat_map(|plan| &mut plan.stages) {
            let Stage::Circuit { block, order } = stage else {
                continue;
            };
            let ports = Interner::from_iter(block.reads.iter().chain(&block.drives).copied());
            let anchors: Vec<_> = order
                .iter()
                .filter_map(|signal| ports.get_index_of(signal))
                .collect();
            let allowance = budget.with_fuel(budget.fuel_left() / 2);
            block.aig = swept(
                std::mem::take(&mut block.aig),
                &anchors,
                sight,
                self.context.tuning.upkeep,
                self.context.seed,
                &allowance,
            );
        }
    }

    fn wire(&self, blocks: &[Block], constants: &[(Signal, bool)]) -> Aig {
        Block::wire(blocks, constants, self.reads.clone(), self.drives.clone()).aig
    }

    fn improve(
        &self,
        best: &mut Aig,
        plans: &[&Plan],
        effort: Effort,
        context: &Context,
        budget: &Budget,
    ) -> Limited<()> {
        let share = |parts: u64| budget.with_fuel(budget.fuel_left() / parts);
        let mealy = Problem {
            leader: Side::Input,
            ..self.problem.clone()
        };
        let mut referee = attempt(
            context.automaton(&mealy, &share(4)).and_then(Referee::new),
            budget,
        )?;
        let mut rng = Rng::with_seed(self.context.seed);
        let (mut round, mut idle, mut least_raw) = (0, 0, usize::MAX);
        while idle < effort.patience(best.size()) {
            let mut candidates = Vec::new();
            for plan in plans
                .iter()
                .filter(|_| round == 0 || rng.bool())
                .collect::<Vec<_>>()
            {
                let allowance = share(3 * plans.len() as u64);
                let blocks = plan.stages.iter().map(|stage| match stage {
                    Stage::Listed(strategy) => draft(strategy, round, &mut rng, &allowance, budget),
                    Stage::Circuit { block, .. } => Ok(Some(block.clone())),
                });
                let blocks = blocks.collect::<Limited<Option<Vec<_>>>>()?;
                candidates.extend(blocks.map(|blocks| self.wire(&blocks, &plan.constants)));
            }
            let before = best.size();
            let drafted = candidates.into_iter().min_by_key(Aig::size);
            least_raw = least_raw.min(drafted.as_ref().map_or(usize::MAX, Aig::size));
            let mut aig = drafted
                .filter(|aig| aig.size() <= least_raw.saturating_mul(3) / 2 + 2)
                .unwrap_or_else(|| best.clone());
            if round == 0 && aig.size() > best.size() {
                aig = best.clone();
            }
            let outcome = referee.as_mut().map_or(Ok(()), |referee| {
                self.polish(&mut aig, referee, &mut rng, budget)
            });
            if aig.size() <= best.size() {
                *best = aig;
            }
            outcome?;
            (round, idle) = (round + 1, if best.size() < before { 0 } else { idle + 1 });
        }
        Ok(())
    }

    /// Cuts, merges and rewires in turn, until none of them gains. The circuit wins at all times.
    fn polish(
        &self,
        aig: &mut Aig,
        referee: &mut Referee,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Limited<()> {
        let ports = |aig: &Aig, from: (&[Signal], &[Signal]), to: (&[Signal], &[Signal])| {
            Block::wire(
                &[Block {
                    aig: aig.clone(),
                    reads: from.0.to_vec(),
                    drives: from.1.to_vec(),
                }],
                &[],
                to.0.to_vec(),
                to.1.to_vec(),
            )
            .aig
        };
        let mut own = ports(
            aig,
            (&self.reads, &self.drives),
            (&referee.reads, &referee.drives),
        );
        let outcome = self.polish_in_order(&mut own, referee, rng, budget);
        *aig = ports(
            &own,
            (&referee.reads, &referee.drives),
            (&self.reads, &self.drives),
        );
        outcome
    }

    fn polish_in_order(
        &self,
        aig: &mut Aig,
        referee: &mut Referee,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Limited<()> {
        let leads = self.problem.leader == Side::Output;
        loop {
            let before = aig.size();
            attempt(
                prune(
                    aig,
                    leads,
                    referee,
                    rng,
                    &budget.with_fuel(budget.fuel_left() / 3),
                ),
                budget,
            )?;
            let Some(product) = referee.play(aig, budget)? else {
                unreachable!("the circuit wins")
            };
            let (mut machine, codes) = referee.machine(&product, budget)?;
            machine.leads = leads;
            let (states, mut table) = (codes.len(), Table::new(&machine, codes, budget)?);
            Rewirer::new(&mut table, rng)?.run(aig, 2)?;
            *aig = aig.pruned();
            if !leads {
                merge(
                    &mut machine,
                    Some(rng),
                    &budget.with_fuel(budget.fuel_left() / 8),
                );
                if machine.states.len() < states || rng.bool() {
                    let codes = encode::binary(machine.states.len(), Some(rng));
                    let other = rewired(
                        &machine,
                        codes,
                        4 * aig.size() + 1,
                        rng,
                        &budget.with_fuel(budget.fuel_left() / 4),
                        budget,
                    )?;
                    *aig = other
                        .filter(|other| other.size() < aig.size())
                        .unwrap_or_else(|| aig.clone());
                }
            }
            if aig.size() >= before {
                return Ok(());
            }
        }
    }
}

fn block(machine: &Machine, aig: Aig) -> Block {
    let [reads, drives] = [false, true].map(|driven| {
        machine
            .variables(driven)
            .into_iter()
            .map(|at| machine.ports[at].signal)
            .collect()
    });
    Block { aig, reads, drives }
}

/// The gates for some codes, rewired unless they are more than `hopeless`.
fn rewired(
    machine: &Machine,
    codes: Codes,
    hopeless: usize,
    rng: &mut Rng,
    allowance: &Budget,
    budget: &Budget,
) -> Limited<Option<Aig>> {
    let mapped = Table::new(machine, codes, allowance)
        .and_then(|mut table| Ok((gates(&mut table, Care::Thorough, Some(rng))?, table)));
    let Some((mut aig, mut table)) = attempt(mapped, budget)? else {
        return Ok(None);
    };
    if aig.size() <= hopeless {
        attempt(
            Rewirer::new(&mut table, rng).and_then(|mut rewirer| rewirer.run(&mut aig, 0)),
            budget,
        )?;
    }
    Ok(Some(aig.pruned()))
}

/// The best of a few encodings of a strategy.
fn draft(
    strategy: &Strategy,
    round: usize,
    rng: &mut Rng,
    allowance: &Budget,
    budget: &Budget,
) -> Limited<Option<Block>> {
    let Some(mut whole) = attempt(
        Machine::new(strategy, (round > 0).then_some(rng), allowance),
        budget,
    )?
    else {
        return Ok(None);
    };
    let mut merged = whole.clone();
    merge(
        &mut merged,
        (round > 0).then_some(rng),
        &allowance.with_fuel(allowance.fuel_left() / 4),
    );
    let states = merged.states.len();
    let mut options = vec![(true, encode::binary(states, (round > 0).then_some(rng)))];
    options.extend(
        (3..=ONE_HOT_STATES)
            .contains(&states)
            .then(|| (true, encode::one_hot(states))),
    );
    if states > 2 {
        options.extend(
            attempt(encode::structured(&mut merged, rng), budget)?.map(|codes| (true, codes)),
        );
        options.extend(
            attempt(encode::structured(&mut whole, rng), budget)?.map(|codes| (false, codes)),
        );
    }
    let mut drafts = Vec::new();
    for (left, (is_merged, codes)) in (1..=options.len() as u64).rev().zip(options) {
        let (machine, share) = (
            if is_merged { &merged } else { &whole },
            allowance.with_fuel(allowance.fuel_left() / (left + 1)),
        );
        let mapped = Table::new(machine, codes, &share).and_then(|mut table| {
            Ok((
                gates(&mut table, Care::Thorough, (round > 0).then_some(rng))?,
                table,
            ))
        });
        drafts.extend(attempt(mapped, budget)?);
    }
    drafts.sort_by_key(|(aig, _)| aig.size());
    drafts.truncate(2);
    for (aig, table) in &mut drafts {
        table.diagrams.budget = allowance.clone();
        attempt(
            Rewirer::new(table, rng).and_then(|mut rewirer| rewirer.run(aig, 0)),
            budget,
        )?;
    }
    Ok(drafts
        .into_iter()
        .map(|(aig, _)| aig.pruned())
        .min_by_key(Aig::size)
        .map(|aig| block(&merged, aig)))
}
