//! Shields: they allow exactly the outputs after which the system can still win (Bloem, Könighofer,
//! Könighofer and Wang).
//!
//! Preprocessing, variants and the explorer keep a win, but not all ways to it. So a shield comes from the
//! symbolic game of the whole specification, whose compiler only makes equivalent formulas.

use std::sync::Arc;

use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Aig, Builder, Format, Gates, Node, ShieldLogic, Wire, write_shield};
use crate::compile::compile_with_behaviour;
use crate::engine::{Activity, Context, Counters, Settings};
use crate::error::Error;
use crate::index::{IndexVec, Interner};
use crate::monitor::{MonitorCircuit, requirements};
use crate::portfolio::solve;
use crate::preprocess::Problem;
use crate::spec::{Side, Specification, Value, Variable, decode_all, encode_all};
use crate::symbolic::{Game, Permissive, permissive};
use crate::synthesis::findings::{Clause, Describer};
use crate::synthesis::options::Options;

/// The shield of a specification, or `None` if that is unrealizable.
///
/// ```
/// use otf_synth::{Options, Specification, Value, shield};
///
/// let spec = Specification::from_ltl("G(hot -> !heat) & G(heat -> X fan)", &["hot"], &["heat", "fan"])?;
/// let mut shield = shield(&spec, &Options::default())?.expect("it is realizable");
/// let [yes, no] = [true, false].map(Value::from);
/// let heating = [yes.clone(), no.clone()];
/// assert!(!shield.allows(&[yes.clone()], &heating)?);
/// assert_eq!(shield.step(&[no.clone()], &heating)?, heating);
/// assert_eq!(shield.step(&[no], &heating)?, [yes.clone(), yes]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn shield(spec: &Specification, options: &Options) -> Result<Option<Shield>, Error> {
    spec.needs_formula("a shield")?;
    let built = options.run(spec.levels(), |context, budget| {
        let context = &context.with(Settings::verdict_only);
        if is_evidently_lost(spec, context, budget)? {
            return Ok(None);
        }
        let _timer = context.counters.time(Activity::Controller);
        let aside = &Context {
            counters: &Counters::default(),
            ..*context
        };
        build(spec.clone(), aside, budget)
    });
    Ok(built??)
}

/// The portfolio is often far quicker than the whole game to find that there is no shield.
fn is_evidently_lost(spec: &Specification, context: &Context, budget: &Budget) -> Limited<bool> {
    let problem = Problem::new(spec, context, budget)?;
    let allowance = budget.with_fuel(context.tuning.verdict_fuel);
    let Some(solution) = attempt(solve(problem, context, &allowance), budget)? else {
        return Ok(false);
    };
    let decision = context.counters.decision.get_or_init(|| solution.decision);
    Ok(decision.winner == Side::Input)
}

fn build(mut spec: Specification, context: &Context, budget: &Budget) -> Limited<Option<Shield>> {
    let variables = [spec.input_variables(), spec.output_variables()];
    let bits = variables
        .iter()
        .flatten()
        .flat_map(|it| it.bits.iter().copied());
    let shown = Interner::from_iter(bits);
    let problem = Problem::new(&spec, context, budget)?;
    let game = compile_with_behaviour(&problem, None, Vec::new(), context, budget)?;
    let mut game = game.expect("it has no assumptions to cooperate with");
    let ranges = output_ranges(&spec, &mut game);
    let player = problem.role(Side::Output);
    let moves = permissive(game, player, &shown, ranges, context, budget)?;
    let Some(Permissive { aig, allowed }) = moves else {
        return Ok(None);
    };

    let requirements = requirements(&mut spec);
    let assumptions = requirements.iter().filter(|it| it.is_assumption);
    let assumptions = Vec::from_iter(assumptions.map(|it| it.meaning));
    let mut monitor = MonitorCircuit::new(&spec, &assumptions, context.tuning, budget)?;
    let breaches = Vec::from_iter(monitor.flags.iter().flatten().map(|it| it.is_broken));
    let is_broken = monitor.any(breaches);
    let mut aig = with_monitor(&aig, &monitor.with_outputs(vec![is_broken]));
    let mut flags = vec!["assumption_broken"];
    flags.extend(spec.is_finite().then_some("trace_ended"));
    aig.outputs.truncate(flags.len());

    let mut liveness = requirements;
    liveness.retain(|it| !spec.formulas.class(it.meaning).safety);
    let liveness = Vec::from_iter(liveness.iter().map(|it| it.clause));
    Ok(Some(Shield {
        latches: vec![false; aig.latches.len()],
        flags: Vec::new(),
        liveness: Describer::new(&mut spec).clauses(&liveness).into(),
        logic: Arc::new(ShieldLogic::new(variables, aig, flags, allowed)),
    }))
}

/// The wires that say that the outputs have no spare code. The game allows one once it is won.
fn output_ranges(spec: &Specification, game: &mut Game) -> Vec<Wire> {
    let mut gates = Gates::new(&spec.formulas);
    for (at, port) in game.inputs.iter().enumerate() {
        gates.signals.insert(port.signal, game.logic.aig.input(at));
    }
    let ranges = spec.contract.ranges_of(Side::Output, &spec.signals);
    Vec::from_iter(ranges.map(|range| gates.wire(range.holds, &mut game.logic)))
}

/// The circuit that follows the play, with the output of a monitor before its own. A finite trace ends
/// when the play is won.
fn with_monitor(play: &Aig, monitor: &Aig) -> Aig {
    let mut builder = Builder::new(play.inputs, play.latches.len() + monitor.latches.len());
    let ports = Vec::from_iter((0..play.inputs).map(|at| play.input(at)));
    let is_won = builder.insert(play, ports.iter().copied(), 0);
    let read = ports.iter().chain(&is_won).copied().take(monitor.inputs);
    let is_broken = builder.insert(monitor, read, play.latches.len());
    builder.aig.outputs = [is_broken, is_won].concat();
    builder.aig.without_unread_gates()
}

/// It follows a play, and allows exactly the outputs after which the system can still win.
///
/// A step has a value for each of [`Shield::input_variables`] and [`Shield::output_variables`]. After an error
/// no step has been taken. A clone is cheap, and steps by itself.
#[derive(Clone, Debug)]
pub struct Shield {
    logic: Arc<ShieldLogic>,
    liveness: Arc<[Clause]>,
    latches: Vec<bool>,
    /// The circuit's outputs in the latest step.
    flags: Vec<bool>,
}

impl Shield {
    /// The inputs, in the order of their declaration.
    pub fn input_variables(&self) -> &[Variable] {
        &self.logic.inputs
    }

    /// The outputs, in the order of their declaration.
    pub fn output_variables(&self) -> &[Variable] {
        &self.logic.outputs
    }

    /// The requirements that ask for something to happen without a deadline. A shield keeps a way to win
    /// open, but does not force the system to take it.
    pub fn liveness(&self) -> &[Clause] {
        &self.liveness
    }

    /// Goes back to before the first step.
    pub fn reset(&mut self) {
        self.latches.fill(false);
        self.flags.clear();
    }

    /// Whether some outputs may answer some inputs in the next step.
    pub fn allows(&self, inputs: &[Value], outputs: &[Value]) -> Result<bool, Error> {
        let outputs = encode_all(&self.logic.outputs, outputs)?;
        Ok(self.logic.allowed.holds(&self.sources(inputs, outputs)?))
    }

    /// All outputs that may answer some inputs in the next step. Each is found when it is asked for.
    pub fn allowed(
        &self,
        inputs: &[Value],
    ) -> Result<impl Iterator<Item = Vec<Value>> + Send + Sync + use<>, Error> {
        let logic = self.logic.clone();
        let order = logic.listing_order();
        // Each entry has values for so many of the bits.
        let mut pending = vec![(self.sources(inputs, vec![false; order.len()])?, 0)];
        Ok(std::iter::from_fn(move || {
            loop {
                let (values, fixed) = pending.pop()?;
                if !logic.allowed.complete(&mut values.clone(), &order[fixed..]) {
                    continue;
                }
                let Some(&node) = order.get(fixed) else {
                    return Some(decode_all(&logic.outputs, &(*values)[logic.output_nodes()]));
                };
                for value in [true, false] {
                    let mut longer = values.clone();
                    longer[node] = value;
                    pending.push((longer, fixed + 1));
                }
            }
        }))
    }

    /// Takes a step, and gives its outputs: the proposed ones if they are allowed, or else allowed ones
    /// that differ in few variables.
    pub fn step(&mut self, inputs: &[Value], proposed: &[Value]) -> Result<Vec<Value>, Error> {
        let logic = &self.logic;
        let mut values = self.sources(inputs, encode_all(&logic.outputs, proposed)?)?;
        logic.repair(&mut values);
        self.flags = logic
            .aig
            .step(&(*values)[1..=logic.aig.inputs], &mut self.latches);
        Ok(decode_all(&logic.outputs, &(*values)[logic.output_nodes()]))
    }

    /// Whether the steps so far have broken an assumption. What rests on it is no longer enforced.
    pub fn assumption_broken(&self) -> bool {
        self.flags.first() == Some(&true)
    }

    /// On finite traces, whether the specification has been met. From then on everything is allowed.
    pub fn trace_ended(&self) -> bool {
        self.flags.get(1) == Some(&true)
    }

    /// The contents of a file in C, Python, Verilog or AIGER. `name` is that of the module of Verilog, or
    /// what the types and functions of C start with.
    pub fn export(&self, format: Format, name: &str) -> Result<Vec<u8>, Error> {
        write_shield(&self.logic, format, name)
    }

    /// The values of the constant, of the ports and of the latches.
    fn sources(&self, inputs: &[Value], outputs: Vec<bool>) -> Result<IndexVec<Node, bool>, Error> {
        let ports = encode_all(&self.logic.inputs, inputs)?
            .into_iter()
            .chain(outputs);
        let latches = self.latches.iter().copied();
        Ok([false].into_iter().chain(ports).chain(latches).collect())
    }
}
