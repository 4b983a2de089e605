//! A clause's [`Monitor`] with its states listed, merged where they behave alike, and numbered.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::template::{Coding, Latched, Template, encoding_of, letters_formula};
use crate::automaton::encoding::Encoding;
use crate::automaton::monitor::{Derivative, Monitor, MonitorState};
use crate::bdd::{Bdd, Diagrams};
use crate::budget::{Budget, Limited};
use crate::index::Interner;
use crate::ltl::{Formula, Formulas};
use crate::tuning::Tuning;

/// A binary code has no structure for diagrams to find, so this many states cost as much as a latch.
const STATES_PER_LATCH: usize = 4;
/// The classes of letters that one state may have, for each state that the monitor may have.
const CLASSES_PER_STATE: usize = 4;

/// The letters that lead to each state. With the others the monitor fails.
type Edges = BTreeMap<usize, Bdd>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Row {
    edges: Edges,
    successes: Bdd,
}

pub fn binary(
    template: Template,
    most: usize,
    formulas: &mut Formulas,
    tuning: &Tuning,
    budget: &Budget,
) -> Limited<Option<Latched>> {
    let mut encoding = encoding_of(template.formula, formulas, budget);
    let monitor = Monitor::new(formulas, &[template.formula], &mut encoding, tuning)?;
    let has_goal = !monitor.goals.is_empty();
    let mut lister = Lister {
        monitor,
        encoding,
        formulas,
        most,
    };
    let Some(rows) = lister.rows()? else {
        return Ok(None);
    };
    let mut encoding = lister.encoding;
    let rows = merged(&rows, &mut encoding.diagrams)?;

    let width = rows.len().next_power_of_two().ilog2() as usize;
    let mut coder = Coder {
        latches: (0..width)
            .map(|bit| template.latch(bit, formulas))
            .collect(),
        rows: &rows,
        encoding,
        formulas,
        done: FxHashMap::default(),
    };
    let next = (0..width)
        .map(|bit| coder.by_state(|row| row.setting(bit)))
        .collect::<Limited<_>>()?;
    let survives = coder.by_state(Row::surviving)?;
    let goal = coder.by_state(|row| vec![row.successes])?;
    let goals = Vec::from_iter(has_goal.then_some(goal));
    Ok(Some(Latched {
        coding: Coding::Binary,
        cost: width + goals.len() + rows.len() / STATES_PER_LATCH,
        next,
        survives: if coder.can_fail()? {
            survives
        } else {
            Formula::TRUE
        },
        goals,
    }))
}

fn is_set(state: usize, bit: usize) -> bool {
    state >> bit & 1 == 1
}

impl Row {
    /// The letters of the edges to states whose numbers have a bit.
    fn setting(&self, bit: usize) -> Vec<Bdd> {
        let edges = self
            .edges
            .iter()
            .filter(|&(&target, _)| is_set(target, bit));
        edges.map(|(_, &letters)| letters).collect()
    }

    fn surviving(&self) -> Vec<Bdd> {
        self.edges.values().copied().collect()
    }
}

/// Writes formulas over the signals and the bits of a state's number.
struct Coder<'a> {
    latches: Vec<Formula>,
    rows: &'a [Row],
    encoding: Encoding,
    formulas: &'a mut Formulas,
    done: FxHashMap<Bdd, Formula>,
}

impl Coder<'_> {
    /// The formula that holds in each state for the letters that its row gives.
    fn by_state(&mut self, letters_of: impl Fn(&Row) -> Vec<Bdd>) -> Limited<Formula> {
        let mut cases = Vec::new();
        for (state, row) in self.rows.iter().enumerate() {
            let letters = self.encoding.diagrams.disjunction(letters_of(row))?;
            let letters = letters_formula(letters, &self.encoding, self.formulas, &mut self.done);
            let bits = self.latches.iter().enumerate();
            let code = bits.map(|(bit, latch)| latch.negated_if(!is_set(state, bit)));
            cases.push(self.formulas.and(code.chain([letters])));
        }
        Ok(self.formulas.or(cases))
    }

    fn can_fail(&mut self) -> Limited<bool> {
        let mut can_fail = false;
        for row in self.rows {
            can_fail |= self.encoding.diagrams.disjunction(row.surviving())? != Bdd::TRUE;
        }
        Ok(can_fail)
    }
}

struct Lister<'a> {
    monitor: Monitor,
    encoding: Encoding,
    formulas: &'a Formulas,
    most: usize,
}

impl Lister<'_> {
    /// The row of each state, the initial one first.
    fn rows(&mut self) -> Limited<Option<Vec<Row>>> {
        let initial =
            self.monitor
                .new_round(self.monitor.start, self.formulas, &mut self.encoding)?;
        let mut monitor_states = Interner::from_iter([initial]);
        let mut rows = Vec::new();
        while let Some(&current) = monitor_states.get_index(rows.len()) {
            let Some(classes) = self.classes(current)? else {
                return Ok(None);
            };
            if monitor_states.len() > self.most {
                return Ok(None);
            }
            let mut row = Row {
                edges: Edges::new(),
                successes: Bdd::FALSE,
            };
            for ([residual, owed], letters) in classes {
                // With one goal at most, paying what is owed ends a round.
                let succeeds = owed == Bdd::TRUE;
                let target = if succeeds {
                    self.monitor
                        .new_round(residual, self.formulas, &mut self.encoding)?
                } else {
                    let derivative = Derivative {
                        residual,
                        owed,
                        goal: current.goal,
                    };
                    self.monitor
                        .waiting(derivative, self.formulas, &mut self.encoding)?
                };
                if target.residual == Bdd::FALSE {
                    continue;
                }
                let diagrams = &mut self.encoding.diagrams;
                if succeeds {
                    row.successes = diagrams.or(row.successes, letters)?;
                }
                let (number, _) = monitor_states.insert_full(target);
                add_edge(&mut row.edges, number, letters, diagrams)?;
            }
            rows.push(row);
        }
        Ok(Some(rows))
    }

    /// The derivatives of `residual` and `owed`, each pair with the letters that leave it.
    fn classes(
        &mut self,
        current: MonitorState,
    ) -> Limited<Option<IndexMap<[Bdd; 2], Bdd, FxBuildHasher>>> {
        let mut classes = IndexMap::from_iter([([current.residual, current.owed], Bdd::TRUE)]);
        for variable in self.encoding.letters() {
            let diagrams = &mut self.encoding.diagrams;
            let literal = diagrams.variable(variable)?;
            for ([residual, owed], letters) in std::mem::take(&mut classes) {
                for value in [!literal, literal] {
                    let derivatives = [
                        diagrams.cofactor(residual, value)?,
                        diagrams.cofactor(owed, value)?,
                    ];
                    let letters = diagrams.and(letters, value)?;
                    let class = classes.entry(derivatives).or_insert(Bdd::FALSE);
                    *class = diagrams.or(*class, letters)?;
                }
            }
            if classes.len() > CLASSES_PER_STATE * self.most {
                return Ok(None);
            }
        }
        Ok(Some(classes))
    }
}

fn add_edge(
    edges: &mut Edges,
    target: usize,
    letters: Bdd,
    diagrams: &mut Diagrams,
) -> Limited<()> {
    let known = edges.entry(target).or_insert(Bdd::FALSE);
    *known = diagrams.or(*known, letters)?;
    Ok(())
}

/// The rows of the states that no word tells apart (Moore). The initial state stays first.
fn merged(rows: &[Row], diagrams: &mut Diagrams) -> Limited<Vec<Row>> {
    let mut classes = vec![0; rows.len()];
    loop {
        let mut distinct = Interner::default();
        let mut refined = Vec::new();
        for row in rows {
            let mut edges = Edges::new();
            for (&target, &letters) in &row.edges {
                add_edge(&mut edges, classes[target], letters, diagrams)?;
            }
            refined.push(
                distinct
                    .insert_full(Row {
                        edges,
                        successes: row.successes,
                    })
                    .0,
            );
        }
        diagrams.budget.spend(rows.len() as u64)?;
        if refined == classes {
            return Ok(distinct.into_iter().collect());
        }
        classes = refined;
    }
}
