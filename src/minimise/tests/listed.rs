//! Each step from a listed strategy to gates keeps it winning, wherever the work runs out.

use fastrand::Rng;

use crate::budget::Budget;
use crate::circuit::{Aig, Block, Care, Controller};
use crate::engine::{Component, Transducer};
use crate::minimise::machine::Machine;
use crate::minimise::machine::TransitionTable;
use crate::minimise::machine::encode;
use crate::minimise::machine::gates;
use crate::minimise::machine::merge;
use crate::minimise::resubstitution::Resubstituter;
use crate::minimise::ties::Ties;
use crate::minimise::wiring::Interface;
use crate::portfolio::{extract, solve};
use crate::samples::problem;
use crate::samples::{described, eager, exploring, fault, realistic_specification};
use crate::spec::Side;
use crate::tuning::Tuning;
use crate::{Effort, Options, Specification, Technique, synthesise};

struct Won {
    spec: Specification,
    winner: Side,
    strategy: Transducer,
}

/// Strategies of either side with a few states, each for a whole specification.
fn strategies(count: usize, rng: &mut Rng) -> Vec<Won> {
    exploring(|context, budget| {
        let context = &context.with(|settings| {
            settings
                .without(Technique::Split)
                .without(Technique::Polarity)
        });
        let mut found = Vec::new();
        while found.len() < count {
            let spec = realistic_specification(rng);
            let solution = solve(problem(&spec), context, budget).unwrap();
            let mut whole = extract(solution, context, budget).unwrap();
            let (_, mut strategy) = whole.parts.remove(0);
            if let Component::Explicit(transducer) = strategy.components.remove(0)
                && (4..40).contains(&transducer.edges.len())
            {
                found.push(Won {
                    spec,
                    winner: whole.decision.winner,
                    strategy: Transducer::clone(&transducer),
                });
            }
        }
        found
    })
}

impl Won {
    fn machine(&self) -> Machine {
        Machine::new(&self.strategy, Ties::InOrder, &Budget::default()).unwrap()
    }

    fn assert_is_won_by(&self, aig: Aig) {
        let signals = |driven| {
            let ports = self
                .strategy
                .ports
                .iter()
                .filter(|port| port.driven == driven);
            ports.map(|port| port.signal).collect()
        };
        let [reads, drives] = [false, true].map(signals);
        let [all_reads, all_drives] =
            [self.winner.other(), self.winner].map(|side| self.spec.signals.of(side).collect());
        let all = Interface {
            reads: all_reads,
            drives: all_drives,
        };
        let block = all.adapt(Block { aig, reads, drives });
        let controller = Controller {
            spec: self.spec.clone(),
            side: self.winner,
            aig: block.aig,
            order: Vec::new(),
            with_helpers: None,
            import: None,
        };
        assert!(fault(&controller).is_none(), "{}", described(&self.spec));
    }
}

fn mapped(machine: &Machine, rng: &mut Rng) -> (Aig, TransitionTable) {
    let states = machine.states.len();
    let codes = match rng.u8(..3) {
        0 => encode::binary(states, Ties::AtRandom(rng)),
        1 => encode::one_hot(states),
        _ => encode::structured(machine, rng).unwrap(),
    };
    let mut table = TransitionTable::new(machine, codes, &Budget::default()).unwrap();
    (
        gates(&mut table, Care::Plain, Ties::InOrder, &Tuning::EAGER).unwrap(),
        table,
    )
}

#[test]
fn merging_may_be_cut_short_anywhere() {
    let mut rng = Rng::with_seed(1);
    let mut cut_short = 0;
    for won in strategies(150, &mut rng) {
        let mut whole = won.machine();
        merge(&mut whole, Ties::InOrder, &Budget::default());
        for _ in 0..3 {
            let mut machine = won.machine();
            machine.diagrams.stop_after(rng.u32(1..150));
            merge(&mut machine, Ties::InOrder, &Budget::exact().with_fuel(0));
            cut_short += usize::from(machine.states.len() > whole.states.len());
            won.assert_is_won_by(mapped(&machine, &mut rng).0);
        }
        won.assert_is_won_by(mapped(&whole, &mut rng).0);
    }
    assert!(cut_short > 100, "{cut_short}");
}

#[test]
fn resubstitution_on_samples_saves_gates_and_lets_no_leader_read_ahead() {
    let mut rng = Rng::with_seed(2);
    let mut saving = 0;
    let mut leading = 0;
    for won in strategies(250, &mut rng) {
        let (mut aig, mut table) = mapped(&won.machine(), &mut rng);
        let before = aig.size();
        let mut resubstituter = Resubstituter::new(&mut table, &Tuning::EAGER, &mut rng).unwrap();
        resubstituter.run(&mut aig, 1).unwrap();
        saving += usize::from(aig.size() < before);
        if won.winner == won.spec.leader() {
            let is_sighted = aig.dependents(|node| aig.is_input(node));
            assert!(aig.outputs.iter().all(|output| !is_sighted[output.node()]));
            leading += 1;
        }
        won.assert_is_won_by(aig);
    }
    assert!(saving > 150 && leading > 50, "{saving} {leading}");
}

#[test]
fn more_effort_gives_smaller_circuits() {
    let mut rng = Rng::with_seed(3);
    let controllers = strategies(40, &mut rng)
        .into_iter()
        .filter(|won| won.winner == Side::Output);
    let mut totals = [0; 3];
    for won in controllers.take(8) {
        for (total, effort) in totals
            .iter_mut()
            .zip([Effort::Fast, Effort::Normal, Effort::Best])
        {
            let options = Options {
                effort,
                verify: true,
                threads: 1,
                ..eager()
            };
            *total += synthesise(&won.spec, &options)
                .unwrap()
                .controller
                .unwrap()
                .aig
                .size();
        }
    }
    let [fast, normal, best] = totals;
    assert!(fast > normal && normal >= best, "{totals:?}");
}

#[test]
fn parts_that_differ_in_the_sides_of_their_signals_get_circuits_of_their_own() {
    // One part delays its input, and the other delays the opposite of its input.
    let formula = "G((a <-> !x) & (a <-> X y)) & G((z <-> !b) & (z <-> X w))";
    let spec = crate::Reader::new()
        .inputs(["a", "b"])
        .read_str(formula)
        .unwrap();
    let options = Options {
        disabled: vec![Technique::Definitions],
        ..eager()
    };
    let controller = synthesise(&spec, &options).unwrap().controller.unwrap();
    assert!(fault(&controller).is_none());
}
