//! The symbolic tableau of Clarke, Grumberg and Hamaguchi: logic beside a circuit, whose fair runs are
//! those that satisfy some formulas.
//!
//! A temporal subformula is *promised* for the next step by a free input, which a latch remembers. A
//! promise obliges to its unfolding, and a `U` or `M` must be kept, or not promised, infinitely often.
//! For `a U b`, the value is `b | a & promise`, and the latch of the promise implies that value.
//!
//! We depart from the authors in three ways. A promise binds only when it is made, where theirs is an
//! equivalence. It may be made only where the formula needs it. And a formula that looks only a step or
//! two ahead is read that much later, from the past of its signals, without any promise.
//!
//! The promises of one timer share a counter. Of two promises of a strong timer, such as `F[0:n] p`, the
//! older implies the newer. Of a weak one, such as `G[0:n] p`, the newer implies the older. So the counter
//! holds the steps that are left of the stronger one.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cases::as_pair;
use super::constraints::{Constraints, Pair, Target};
use super::counter::Countdown;
use crate::circuit::{Netlist, Node, Wire};
use crate::index::{IndexVec, Interner};
use crate::ltl::{Formula, Formulas, Signal, Temporal, View};
use crate::tuning::Tuning;

/// A formula, and how many steps late it is read.
type Reading = (Formula, usize);

/// What can be promised for the next step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Promised {
    Whole(Reading),
    /// A timer with one step less.
    Rest(Reading),
}

impl Promised {
    fn reading(self) -> Reading {
        let (Promised::Whole(reading) | Promised::Rest(reading)) = self;
        reading
    }
}

/// The steps in which each of some formulas, or of some promises, is needed.
type Needs<T = Reading> = BTreeMap<T, Wire>;

struct Promise {
    /// Whether it binds the present step.
    is_due: Wire,
    latches: Vec<Wire>,
    /// Those of its counter, or 0 if it has none.
    steps: u32,
    constraint: Wire,
    fulfilment: Option<Wire>,
    /// The promises that its unfolding can make.
    made: Vec<Promised>,
}

pub struct Tableau<'a> {
    pub netlist: Netlist,
    /// For the input of each promise, a wire that reads what the promise is about.
    pub order_hints: FxHashMap<Node, Wire>,
    signals: &'a IndexVec<Signal, Wire>,
    formulas: &'a mut Formulas,
    /// The value of a formula, and the promises that this rests on.
    values: FxHashMap<Reading, (Wire, Vec<Promised>)>,
    /// Those that rest on any.
    promising: Vec<Reading>,
    inputs: FxHashMap<Promised, Wire>,
    /// For each promise that the present formula can make, whether it binds the present step.
    promises: Vec<(Reading, Wire)>,
    pub tuning: &'a Tuning,
}

impl<'a> Tableau<'a> {
    pub fn new(
        netlist: Netlist,
        signals: &'a IndexVec<Signal, Wire>,
        formulas: &'a mut Formulas,
        tuning: &'a Tuning,
    ) -> Self {
        Tableau {
            netlist,
            order_hints: FxHashMap::default(),
            signals,
            formulas,
            values: FxHashMap::default(),
            promising: Vec::new(),
            inputs: FxHashMap::default(),
            promises: Vec::new(),
            tuning,
        }
    }

    /// Timers of fewer steps must have been written out. A short window is read from the past, which
    /// cannot be done with a timer in it.
    pub fn least_counted_steps(tuning: &Tuning) -> u32 {
        let longest_window = tuning.most_read_delay as u32;
        tuning.least_counted_steps.max(longest_window + 1)
    }

    fn delay(&self, f: Formula) -> usize {
        let lookahead = self.formulas.class(f).lookahead as usize;
        if lookahead <= self.tuning.most_read_delay {
            lookahead
        } else {
            0
        }
    }

    fn delayed(&mut self, wire: Wire, steps: usize) -> Wire {
        (0..steps).fold(wire, |wire, _| self.netlist.past(wire))
    }

    /// The one step in which a formula with this delay is read for the beginning of the run.
    fn first_step(&mut self, delay: usize) -> Wire {
        let has_come = self.delayed(Wire::TRUE, delay);
        let has_passed = self.netlist.past(has_come);
        self.netlist.and(has_come, !has_passed)
    }

    /// What a run has to do for a formula to hold at its beginning.
    pub fn premise(&mut self, f: Formula) -> Constraints {
        let delay = self.delay(f);
        self.forget_promises();
        let mut made = Vec::new();
        let mut constraints = Constraints::default();
        if let Some((trigger, response)) = as_pair(f, self.formulas)
            && self.formulas.class(f).lookahead as usize == delay
        {
            constraints.pairs.push(Pair {
                trigger: self.value(trigger, delay, &mut made),
                response: self.value(response, delay, &mut made),
            });
        } else {
            let (applies, rule) = match self.formulas.under_globally(f) {
                Some(body) => (self.delayed(Wire::TRUE, delay), body),
                None => (self.first_step(delay), f),
            };
            let holds = self.value(rule, delay, &mut made);
            constraints
                .invariants
                .push(self.netlist.or(!applies, holds));
            constraints.extend(&self.constraints(made));
            if !constraints.promises.is_empty() {
                constraints
                    .invariants
                    .extend(self.only_needed_promises((rule, delay), applies));
            }
        }
        constraints
    }

    /// Each formula has promises of its own, so that it can tell when they are needed.
    fn forget_promises(&mut self) {
        self.inputs.clear();
        self.promises.clear();
        for reading in std::mem::take(&mut self.promising) {
            self.values.remove(&reading);
        }
    }

    /// Constraints that allow a promise only where the formula rests on it, which makes most rules
    /// deterministic. No run is lost: it can always make just those promises that are true and needed.
    fn only_needed_promises(&mut self, root: Reading, applies: Wire) -> Vec<Wire> {
        let mut needs = Needs::new();
        for (reading, is_due) in self.promises.clone() {
            self.add_need(reading, is_due, &mut needs);
        }
        self.add_need(root, applies, &mut needs);
        let mut allowed = Needs::new();
        // Users come after their operands, so the need for the last one is complete.
        while let Some((reading, need)) = needs.pop_last() {
            self.pass_on(reading, need, &mut needs, &mut allowed);
        }
        let mut constraints = Vec::new();
        for (promised, need) in allowed {
            let is_made = self.inputs[&promised];
            constraints.push(self.netlist.or(!is_made, need));
        }
        constraints
    }

    /// Passes the need for a formula on to its operands, and to the promises that it makes itself.
    fn pass_on(
        &mut self,
        (f, delay): Reading,
        need: Wire,
        needs: &mut Needs,
        allowed: &mut Needs<Promised>,
    ) {
        let is_open = self.is_open((f, delay));
        let if_open = self.netlist.and(need, is_open);
        match self.formulas.view(f) {
            View::Next(body) if self.is_read_earlier(body, delay) => {
                self.add_need((body, delay - 1), need, needs)
            }
            View::Next(body) => self.add_need(Promised::Whole((body, delay)), need, allowed),
            View::Iff(a, b) => {
                for operand in [a, !a, b, !b] {
                    self.add_need((operand, delay), need, needs);
                }
            }
            view @ (View::Binary(_, a, b) | View::Timer(_, a, b, _)) => {
                let again = match view {
                    View::Timer(..) => Promised::Rest((f, delay)),
                    _ => Promised::Whole((f, delay)),
                };
                self.add_need(again, if_open, allowed);
                self.add_need((a, delay), need, needs);
                self.add_need((b, delay), need, needs);
            }
            view => {
                for operand in view.operands() {
                    self.add_need((operand, delay), if_open, needs);
                }
            }
        }
    }

    /// Whether none of the operands that would settle a formula holds without a promise.
    fn is_open(&mut self, (f, delay): Reading) -> Wire {
        let settling = match self.formulas.view(f) {
            View::Or(operands) => operands.to_vec(),
            View::Binary(operator, _, end) | View::Timer(operator, _, end, _)
                if operator.is_until() =>
            {
                vec![end]
            }
            View::Binary(_, release, _) | View::Timer(_, release, ..) => vec![release],
            _ => Vec::new(),
        };
        let mut failures = Vec::new();
        for operand in settling {
            if let Some((holds, made)) = self.values.get(&(operand, delay))
                && made.is_empty()
            {
                failures.push(!*holds);
            }
        }
        self.netlist.all(&failures)
    }

    fn add_need<T: Ord>(&mut self, needed: T, when: Wire, needs: &mut Needs<T>) {
        let need = needs.entry(needed).or_insert(Wire::FALSE);
        *need = self.netlist.or(*need, when);
    }

    /// Whether the body of an `X` can be read one step less late, as its own windows allow.
    fn is_read_earlier(&self, body: Formula, delay: usize) -> bool {
        (self.formulas.class(body).lookahead as usize) < delay
    }

    /// Targets of which a run meets one iff it satisfies a formula.
    pub fn targets(&mut self, f: Formula) -> Vec<Target> {
        self.forget_promises();
        let delay = self.delay(f);
        let is_window = |f| {
            let class = self.formulas.class(f);
            class.bounded() && class.lookahead as usize <= delay
        };
        let (meanwhile, ends) = match self.formulas.view(f) {
            View::Binary(Temporal::Until, a, b) if is_window(a) => (a, vec![b]),
            View::Binary(Temporal::StrongRelease, a, b) if is_window(b) => {
                let ways = self.formulas.flatten(!a).into_iter();
                let (windows, others): (Vec<_>, Vec<_>) = ways.partition(|&way| is_window(way));
                let groups = windows
                    .chunks(self.tuning.disjuncts_per_case)
                    .chain(others.chunks(1));
                let groups = groups.map(|group| {
                    let some = !self.formulas.and(group.iter().copied());
                    self.formulas.and([some, b])
                });
                (b, groups.collect())
            }
            _ => {
                let first_step = self.first_step(delay);
                let wait = self.formulas.class(f).bounded().then_some(delay);
                let target = self.target(Vec::new(), first_step, f, delay);
                return vec![Target { wait, ..target }];
            }
        };
        let has_begun = self.delayed(Wire::TRUE, delay);
        let mut before_start = Vec::new();
        for rule in self.formulas.flatten(meanwhile) {
            let holds = self.value(rule, delay, &mut Vec::new());
            before_start.push(self.netlist.or(!has_begun, holds));
        }
        let mut may_end = has_begun;
        if before_start.len() < self.tuning.least_constraint_rules {
            let all = self.netlist.all(&std::mem::take(&mut before_start));
            let so_far = self.netlist.so_far(all);
            may_end = self.netlist.and(may_end, so_far);
        }
        ends.into_iter()
            .map(|end| self.target(before_start.clone(), may_end, end, delay))
            .collect()
    }

    fn target(&mut self, before_start: Vec<Wire>, when: Wire, f: Formula, delay: usize) -> Target {
        let mut made = Vec::new();
        let holds = self.value(f, delay, &mut made);
        Target {
            before_start,
            start: self.netlist.and(when, holds),
            wait: None,
            constraints: self.constraints(made),
        }
    }

    /// What some promises oblige to, with all those that they can lead to.
    fn constraints(&mut self, made: Vec<Promised>) -> Constraints {
        let mut all = Interner::from_iter(made);
        let mut constraints = Constraints::default();
        let mut done = 0;
        while let Some(&promised) = all.get_index(done) {
            done += 1;
            let promise = match promised {
                Promised::Whole(reading) => self.promise(reading),
                Promised::Rest(reading) => self.timer_promise(reading),
            };
            self.promises.push((promised.reading(), promise.is_due));
            all.extend(&promise.made);
            constraints.timer_steps += u64::from(promise.steps);
            constraints.promises.push(self.inputs[&promised].node());
            constraints
                .promises
                .extend(promise.latches.iter().map(|latch| latch.node()));
            constraints.invariants.push(promise.constraint);
            constraints
                .pairs
                .extend(promise.fulfilment.map(|response| Pair {
                    trigger: Wire::TRUE,
                    response,
                }));
        }
        constraints
    }

    fn promise(&mut self, (f, delay): Reading) -> Promise {
        let input = self.inputs[&Promised::Whole((f, delay))];
        let latch = self.netlist.past(input);
        let mut made = Vec::new();
        let holds = self.value(f, delay, &mut made);
        self.order_hints.insert(input.node(), holds);
        let end = match self.formulas.view(f) {
            View::Binary(Temporal::Until, _, end)
            | View::Binary(Temporal::StrongRelease, end, _) => Some(end),
            _ => None,
        };
        let end = end.map(|end| self.value(end, delay, &mut made));
        Promise {
            is_due: latch,
            latches: vec![latch],
            steps: 0,
            constraint: self.netlist.or(!latch, holds),
            fulfilment: end.map(|end| self.netlist.or(!latch, end)),
            made,
        }
    }

    /// The rest of a timer, after a step in which it has not been settled.
    fn timer_promise(&mut self, (f, delay): Reading) -> Promise {
        let View::Timer(operator, a, b, steps) = self.formulas.view(f) else {
            unreachable!("only a timer has a rest")
        };
        let input = self.inputs[&Promised::Rest((f, delay))];
        let mut made = Vec::new();
        let [a, b] = [a, b].map(|operand| self.value(operand, delay, &mut made));
        let netlist = &mut self.netlist;
        let bits = Vec::from_iter((0..Countdown::width(steps)).map(|_| netlist.input()));
        let counter = Countdown { bits, steps };
        let is_due = counter.is_running(netlist);
        let has_time = counter.is_above_one(netlist);

        let may_wait = if operator.is_strong() {
            has_time
        } else {
            Wire::TRUE
        };
        let holds = unfolding(operator, [a, b], may_wait, netlist);
        let is_settled = if operator.is_until() { b } else { a };
        let goes_on = netlist.and(has_time, !is_settled);
        let restarts = if operator.is_strong() {
            netlist.and(input, !goes_on)
        } else {
            input
        };
        let next = counter.next(restarts, goes_on, netlist);
        for (&bit, next) in counter.bits.iter().zip(next) {
            netlist.close_latch(bit, next);
        }
        self.order_hints.insert(input.node(), is_settled);
        Promise {
            is_due,
            latches: counter.bits,
            steps,
            constraint: netlist.or(!is_due, holds),
            fulfilment: None,
            made,
        }
    }

    fn promised(&mut self, promised: Promised, made: &mut Vec<Promised>) -> Wire {
        made.push(promised);
        *self
            .inputs
            .entry(promised)
            .or_insert_with(|| self.netlist.input())
    }

    /// A wire that is true only if the formula held `delay` steps ago, provided that the promises
    /// are kept, and that can be made true whenever it held. The promises are added to `made`.
    fn value(&mut self, f: Formula, delay: usize, made: &mut Vec<Promised>) -> Wire {
        if !self.values.contains_key(&(f, delay)) {
            let mut own = Vec::new();
            let wire = self.new_value(f, delay, &mut own);
            own.sort_unstable();
            own.dedup();
            if !own.is_empty() {
                self.promising.push((f, delay));
            }
            self.values.insert((f, delay), (wire, own));
        }
        let (wire, own) = &self.values[&(f, delay)];
        made.extend(own);
        *wire
    }

    fn new_value(&mut self, f: Formula, delay: usize, made: &mut Vec<Promised>) -> Wire {
        let mut values = |this: &mut Self, operands: &[Formula]| {
            Vec::from_iter(
                operands
                    .iter()
                    .map(|&operand| this.value(operand, delay, made)),
            )
        };
        match self.formulas.view(f) {
            View::Constant(value) => Wire::constant(value),
            View::Literal(signal, value) => {
                self.delayed(self.signals[signal], delay).negated_if(!value)
            }
            View::And(operands) => {
                let operands = values(self, &operands);
                self.netlist.all(&operands)
            }
            View::Or(operands) => {
                let negations: Vec<_> = values(self, &operands)
                    .into_iter()
                    .map(|wire| !wire)
                    .collect();
                !self.netlist.all(&negations)
            }
            View::Iff(a, b) => {
                let cases = values(self, &[a, b, !a, !b]);
                let both = self.netlist.all(&cases[..2]);
                let neither = self.netlist.all(&cases[2..]);
                self.netlist.or(both, neither)
            }
            View::Next(body) if self.is_read_earlier(body, delay) => {
                self.value(body, delay - 1, made)
            }
            View::Next(body) => self.promised(Promised::Whole((body, delay)), made),
            View::Binary(operator, a, b) => {
                let operands = values(self, &[a, b]);
                let again = self.promised(Promised::Whole((f, delay)), made);
                unfolding(
                    operator,
                    [operands[0], operands[1]],
                    again,
                    &mut self.netlist,
                )
            }
            View::Timer(operator, a, b, _) => {
                let operands = values(self, &[a, b]);
                let rest = self.promised(Promised::Rest((f, delay)), made);
                unfolding(
                    operator,
                    [operands[0], operands[1]],
                    rest,
                    &mut self.netlist,
                )
            }
        }
    }
}

/// The expansion law of a binary operator, from its operands and its value in the next step.
fn unfolding(operator: Temporal, [a, b]: [Wire; 2], again: Wire, netlist: &mut Netlist) -> Wire {
    if operator.is_until() {
        let waits = netlist.and(a, again);
        netlist.or(b, waits)
    } else {
        let is_released = netlist.or(a, again);
        netlist.and(b, is_released)
    }
}
