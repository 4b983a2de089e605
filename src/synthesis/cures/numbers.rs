//! Parameters and bounds to change.
//!
//! Realizability is mostly monotone in such a number. So all are moved by 1, then by 2, 4 and so on, each
//! way. Once one works, a binary search finds the nearest value that does.

use super::judge::{Judge, Trouble, owed_regardless};
use crate::budget::{Budget, Limited};
use crate::engine::Settings;
use crate::ltl::{Formula, View};
use crate::spec::Clause;
use crate::stack;
use crate::synthesis::findings::{Describer, Suggestion};
use crate::synthesis::oracle::Oracle;

/// A number is moved by at most this many times its value, or by this much if that is more.
const MOST_FACTOR: i64 = 8;
const LEAST_RANGE: i64 = 16;
/// The work of reading a text again, for each formula that it gives.
const UNITS_PER_FORMULA: u64 = 64;

struct Number {
    value: i64,
    place: Place,
}

enum Place {
    Parameter(String),
    /// The upper bound of a timer in a clause.
    Bound {
        clause: Clause,
        timer: Formula,
    },
}

struct Search<'a, 'b> {
    oracle: &'b mut Oracle<'a>,
    trouble: &'b Trouble<'b>,
    budget: &'b Budget,
}

/// Up to so many changes. All are about as small as the smallest.
pub fn curing_numbers(
    oracle: &mut Oracle,
    trouble: &Trouble,
    most: usize,
    budget: &Budget,
) -> Vec<Suggestion> {
    let mut found = Vec::new();
    let mut search = Search {
        oracle,
        trouble,
        budget,
    };
    // Whatever ends this, those found so far stand.
    let _ = search.run(most, &mut found);
    found
}

impl Search<'_, '_> {
    fn run(&mut self, most: usize, found: &mut Vec<Suggestion>) -> Limited<()> {
        let mut numbers = self.numbers();
        let mut distance = 1;
        while found.is_empty() && !numbers.is_empty() {
            // A deadline is the likeliest cause, and those are the large numbers, which have to grow.
            for sign in [1, -1] {
                for number in &numbers {
                    if found.len() < most
                        && let Some(value) = self.nearest(number, sign * distance)?
                    {
                        found.push(self.suggestion(number, value));
                    }
                }
            }
            distance = distance.saturating_mul(2);
            numbers.retain(|number| {
                distance
                    < number
                        .value
                        .saturating_mul(MOST_FACTOR)
                        .max(2 * LEAST_RANGE)
            });
        }
        Ok(())
    }

    /// The parameters, and the bounds that the conflict and the assumptions spell out. The largest come first.
    fn numbers(&self) -> Vec<Number> {
        let spec = &self.oracle.spec;
        let parameter = |(name, value): &(String, i64)| Number {
            value: *value,
            place: Place::Parameter(name.clone()),
        };
        let mut numbers = Vec::from_iter(spec.parameters.iter().map(parameter));
        for &clause in self.trouble.conflict.iter().chain(self.trouble.assumptions) {
            let written = written_ranges(spec.source.slice(clause.span));
            let mut timers = Vec::from_iter(
                spec.formulas
                    .subformulas(clause.formula)
                    .into_iter()
                    .map(Formula::stored),
            );
            timers.sort_unstable();
            timers.dedup();
            let length = |timer: &Formula| match spec.formulas.view(*timer) {
                View::Timer(.., steps) => Some(i64::from(steps)),
                _ => None,
            };
            for &[first, last] in &written {
                // The user has to be able to tell which is meant.
                let mut own = timers
                    .iter()
                    .filter(|timer| length(timer) == Some(last - first));
                let is_alike =
                    |other: &&[i64; 2]| other[1] == last || other[1] - other[0] == last - first;
                if let (Some(&timer), None, 1) = (
                    own.next(),
                    own.next(),
                    written.iter().filter(is_alike).count(),
                ) {
                    numbers.push(Number {
                        value: last,
                        place: Place::Bound { clause, timer },
                    });
                }
            }
        }
        numbers.sort_by_key(|number| std::cmp::Reverse(number.value));
        numbers
    }

    /// The nearest value that works, if moving a number so far does, and moving it half as far did not.
    fn nearest(&mut self, number: &Number, change: i64) -> Limited<Option<i64>> {
        let mut failing = number.value.saturating_add(change / 2);
        let mut working = number.value.saturating_add(change).max(number.value.min(0));
        if (working - failing).signum() != change.signum() || !self.works(number, working)? {
            return Ok(None);
        }
        while failing.abs_diff(working) > 1 {
            let middle = failing.midpoint(working);
            match self.works(number, middle)? {
                true => working = middle,
                false => failing = middle,
            }
        }
        Ok(Some(working))
    }

    fn works(&mut self, number: &Number, value: i64) -> Limited<bool> {
        let mut changed = self.oracle.clone();
        let clauses = match &number.place {
            Place::Parameter(name) => {
                let rereader = changed.spec.rereader.as_ref();
                let Some(spec) = rereader.and_then(|rereader| rereader.0(name, value)) else {
                    return Ok(false);
                };
                self.budget
                    .spend(UNITS_PER_FORMULA * spec.formulas.count() as u64)?;
                changed.spec = spec;
                changed.spec.clauses()
            }
            Place::Bound { clause, timer } => {
                let Some(longer) =
                    with_timer_moved(*clause, *timer, value - number.value, &mut changed)
                else {
                    return Ok(false);
                };
                let all = self
                    .trouble
                    .assumptions
                    .iter()
                    .chain(self.trouble.guarantees);
                all.map(|&other| if other == *clause { longer } else { other })
                    .collect()
            }
        };
        // The stack was sized for the text as it is.
        let levels = changed.spec.levels();
        let [assumptions, guarantees] = changed.spec.contract.by_side(&clauses);
        let context = changed
            .context
            .with(|settings| Settings { levels, ..settings });
        let mut changed = Oracle {
            context: &context,
            spec: changed.spec,
        };
        let mut judge = Judge::new(&mut changed, self.trouble, self.budget);
        let kept = owed_regardless(&guarantees, &judge);
        stack::deep(levels, || {
            Ok(judge.is_realizable(&assumptions, &guarantees)?
                && judge.can_be_met(&assumptions, &kept)?)
        })?
    }

    fn suggestion(&mut self, number: &Number, value: i64) -> Suggestion {
        let old = number.value;
        match &number.place {
            Place::Parameter(name) => Suggestion::Parameter {
                name: name.clone(),
                old,
                value,
            },
            Place::Bound { clause, .. } => Suggestion::Bound {
                clause: Describer::new(&mut self.oracle.spec).clause(clause),
                old,
                value,
            },
        }
    }
}

/// A clause in which a timer has so many more steps, unless it would have fewer than none.
fn with_timer_moved(
    clause: Clause,
    timer: Formula,
    change: i64,
    oracle: &mut Oracle,
) -> Option<Clause> {
    let formulas = &mut oracle.spec.formulas;
    let View::Timer(operator, a, b, steps) = formulas.view(timer) else {
        unreachable!("it was taken for being a timer")
    };
    let moved = formulas.timer(operator, a, b, (i64::from(steps) + change).try_into().ok()?);
    let formula = formulas.replace(clause.formula, |_, part| {
        (part.stored() == timer).then(|| moved.negated_if(part.is_negated()))
    });
    Some(Clause { formula, ..clause })
}

/// The pairs of numbers that a text has in square brackets, as in `F[0:3]`.
fn written_ranges(text: &str) -> Vec<[i64; 2]> {
    let range = |after_bracket: &str| {
        let (inside, _) = after_bracket.split_once(']')?;
        let (first, last) = [":", ",", ".."]
            .into_iter()
            .find_map(|mark| inside.split_once(mark))?;
        let [first, last] = [first, last].map(|number| number.trim().parse::<u32>().ok());
        Some([first?.into(), last?.into()])
    };
    text.split('[').skip(1).filter_map(range).collect()
}
