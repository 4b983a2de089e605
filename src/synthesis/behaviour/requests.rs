//! Finding the requests in a guarantee: the places where a trigger asks for a later response.
//!
//! We walk down the formula with a trigger, which is true in the steps where the subformula is owed. For
//! `G(button -> X F[0:9] walk)` that ends with the trigger `Y button` and the response `walk`. A request that
//! is missed or misread costs only promptness, since the game keeps the guarantees by itself.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::budget::{Limited, Stop};
use crate::ltl::{Formula, Past, Temporal, View};
use crate::preprocess::fold_future;
use crate::spec::Specification;
use crate::symbolic::Request;

/// The requests of some guarantees, in the order of the text. Recurring goals come last.
pub fn requests(
    guarantees: &[Formula],
    spec: &mut Specification,
) -> Limited<Vec<Request<Formula>>> {
    let mut finder = Finder {
        spec,
        requests: Vec::new(),
        seen: FxHashSet::default(),
    };
    let is_first = !finder.past(Past::Yesterday(Formula::TRUE))?;
    for &guarantee in guarantees {
        // A deadline may be written out, as in `p | X p`.
        let folded = fold_future(guarantee, 1, &mut finder.spec.formulas);
        match finder.spec.formulas.under_globally(folded) {
            Some(body) => finder.owe(Formula::TRUE, body)?,
            None => finder.owe(is_first, folded)?,
        }
    }
    finder.requests.sort_by_key(|request| !request.is_urgent);
    Ok(finder.requests)
}

struct Finder<'a> {
    spec: &'a mut Specification,
    requests: Vec<Request<Formula>>,
    seen: FxHashSet<[Formula; 2]>,
}

impl Finder<'_> {
    fn past(&mut self, past: Past) -> Limited<Formula> {
        let signal = Arc::make_mut(&mut self.spec.signals).hide();
        let signal = signal.map_err(|_| Stop::Memory)?;
        self.spec.formulas.define_past(signal, past);
        Ok(self.spec.formulas.signal(signal))
    }

    /// Adds the requests of `G(trigger -> f)`.
    fn owe(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        let formulas = &mut self.spec.formulas;
        if formulas.class(f).propositional || !self.seen.insert([trigger, f]) {
            return Ok(());
        }
        match formulas.view(f) {
            View::And(operands) => operands
                .into_iter()
                .try_for_each(|it| self.owe(trigger, it)),
            View::Or(_) => self.owe_some(trigger, f),
            View::Iff(a, b) => [[!a, b], [a, !b]].into_iter().try_for_each(|cases| {
                let implication = self.spec.formulas.or(cases);
                self.owe_some(trigger, implication)
            }),
            View::Next(body) => self.owe_later(trigger, body),
            View::Binary(operator, a, b) => self.owe_until(trigger, operator, [a, b], None),
            View::Timer(operator, a, b, steps) => {
                self.owe_until(trigger, operator, [a, b], Some(steps))
            }
            View::Constant(_) | View::Literal(..) => Ok(()),
        }
    }

    fn owe_later(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        let later = self.past(Past::Yesterday(trigger))?;
        self.owe(later, f)
    }

    /// A disjunction. Its cases about the present go into the trigger.
    fn owe_some(&mut self, trigger: Formula, f: Formula) -> Limited<()> {
        let formulas = &mut self.spec.formulas;
        let denials = formulas.flatten(!f).into_iter();
        let (known, mut open): (Vec<_>, Vec<_>) =
            denials.partition(|&denial| formulas.class(denial).propositional);
        let trigger = formulas.and([trigger].into_iter().chain(known));
        // A weak deadline on finite traces is also met by the end of the trace, which is no response.
        let last = formulas.last();
        open.retain(|&denial| formulas.signals(denial) != Vec::from_iter(last));
        if let [only] = open[..] {
            return self.owe(trigger, !only);
        }
        let events = open.iter().map(|&denial| formulas.under_finally(!denial));
        if let Some(events) = events.collect::<Option<Vec<_>>>() {
            let any = formulas.or(events);
            let eventually = formulas.finally(any);
            return self.owe(trigger, eventually);
        }
        Ok(())
    }

    /// A binary operator, which holds one operand until the other stops it.
    fn owe_until(
        &mut self,
        trigger: Formula,
        operator: Temporal,
        [a, b]: [Formula; 2],
        deadline: Option<u32>,
    ) -> Limited<()> {
        let formulas = &mut self.spec.formulas;
        let (held, stop) = if operator.is_until() { (a, b) } else { (b, a) };
        if let (View::Next(event), Formula::TRUE) = (formulas.view(stop), held) {
            let waiting = match deadline {
                Some(steps) => formulas.within(event, steps),
                None => formulas.finally(event),
            };
            return self.owe_later(trigger, waiting);
        }
        let has_work = operator.is_strong() || !formulas.class(held).propositional;
        let is_hold_timer = deadline.is_some() && !operator.is_strong();
        if !has_work || is_hold_timer || !formulas.class(stop).propositional {
            return Ok(());
        }
        let is_open = self.since_trigger(trigger, stop)?;
        if operator.is_strong() {
            self.requests.push(Request {
                is_open,
                response: stop,
                is_urgent: trigger != Formula::TRUE || deadline.is_some(),
            });
        }
        self.owe(is_open, held)
    }

    /// The steps with a trigger, and those after it up to the first with `stop`.
    fn since_trigger(&mut self, trigger: Formula, stop: Formula) -> Limited<Formula> {
        if trigger == Formula::TRUE {
            return Ok(trigger);
        }
        let starts = self.spec.formulas.and([trigger, !stop]);
        let is_waiting = self.past(Past::Since(!stop, starts))?;
        let was_waiting = self.past(Past::Yesterday(is_waiting))?;
        Ok(self.spec.formulas.or([trigger, was_waiting]))
    }
}
