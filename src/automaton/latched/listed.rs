//! A clause's [`Monitor`] with its states listed, merged where they behave alike, and numbered.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Coding, Latched, Shape, encoding_of, letters_formula};
use crate::automaton::encoding::{Encoding, Role};
use crate::automaton::monitor::{Monitor, Track};
use crate::bdd::{Bdd, Diagrams};
use crate::budget::{Budget, Limited};
use crate::index::Interner;
use crate::ltl::{Formula, Formulas};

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
    shape: Shape,
    most: usize,
    formulas: &mut Formulas,
    budget: &Budget,
) -> Limited<Option<Latched>> {
    let mut encoding = encoding_of(shape.formula, formulas, budget);
    let monitor = Monitor::new(formulas, &[shape.formula], &mut encoding)?;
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
    let latches: Vec<_> = (0..width).map(|bit| shape.latch(bit, formulas)).collect();
    let is_set = |state: usize, bit: usize| state >> bit & 1 == 1;
    let mut done = FxHashMap::default();
    // The formula that holds in each state for the letters that `of_row` gives.
    let mut by_state = |of_row: &dyn Fn(&Row) -> Vec<Bdd>| {
        let mut cases = Vec::new();
        for (state, row) in rows.iter().enumerate() {
            let letters = encoding.diagrams.disjunction(of_row(row))?;
            let letters = letters_formula(letters, &encoding, formulas, &mut done);
            let code = (0..width).map(|bit| latches[bit].negated_if(!is_set(state, bit)));
            cases.push(formulas.and(code.chain([letters])));
        }
        Ok(formulas.or(cases))
    };
    let mut next = Vec::new();
    for bit in 0..width {
        next.push(by_state(&|row| {
            let setting = row.edges.iter().filter(|&(&target, _)| is_set(target, bit));
            setting.map(|(_, &letters)| letters).collect()
        })?);
    }
    let survives = by_state(&|row| row.edges.values().copied().collect())?;
    let goal = by_state(&|row| vec![row.successes])?;
    let goals = Vec::from_iter(has_goal.then_some(goal));
    let never_fails = rows.iter().map(|row| {
        encoding
            .diagrams
            .disjunction(row.edges.values().copied().collect())
    });
    let never_fails = never_fails
        .collect::<Limited<Vec<_>>>()?
        .iter()
        .all(|&letters| letters == Bdd::TRUE);
    Ok(Some(Latched {
        coding: Coding::Binary,
        cost: width + goals.len() + rows.len() / STATES_PER_LATCH,
        next,
        survives: if never_fails { Formula::TRUE } else { survives },
        goals,
    }))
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
        let initial = self.new_round(self.monitor.start)?;
        let mut tracks = Interner::from_iter([initial]);
        let mut rows = Vec::new();
        while let Some(&track) = tracks.get_index(rows.len()) {
            let Some(classes) = self.classes(track)?.filter(|_| tracks.len() <= self.most) else {
                return Ok(None);
            };
            let mut row = Row {
                edges: Edges::new(),
                successes: Bdd::FALSE,
            };
            for ([all, owed], letters) in classes {
                let target = match owed {
                    Bdd::TRUE => self.new_round(all)?,
                    _ => Track {
                        all: self.monitor.all(all, self.formulas, &mut self.encoding)?,
                        owed: self.encoding.unfold(self.formulas, owed)?,
                        goal: track.goal,
                    },
                };
                if target.all == Bdd::FALSE {
                    continue;
                }
                let diagrams = &mut self.encoding.diagrams;
                if owed == Bdd::TRUE {
                    row.successes = diagrams.or(row.successes, letters)?;
                }
                add_edge(
                    &mut row.edges,
                    tracks.insert_full(target).0,
                    letters,
                    diagrams,
                )?;
            }
            rows.push(row);
        }
        Ok(Some(rows))
    }

    /// The state with a folded derivative in which the one goal, if there is one, has just been loaded.
    fn new_round(&mut self, folded: Bdd) -> Limited<Track> {
        let past_the_last = self.monitor.goals.len() as u32;
        let (owed, goal) =
            self.monitor
                .load(past_the_last, folded, self.formulas, &mut self.encoding)?;
        let all = self
            .monitor
            .all(folded, self.formulas, &mut self.encoding)?;
        Ok(Track { all, owed, goal })
    }

    /// The derivatives of `all` and `owed`, each pair with the letters that leave it.
    fn classes(&mut self, track: Track) -> Limited<Option<IndexMap<[Bdd; 2], Bdd, FxBuildHasher>>> {
        let mut classes = IndexMap::from_iter([([track.all, track.owed], Bdd::TRUE)]);
        for variable in self.encoding.letters(Role::Follower) {
            let diagrams = &mut self.encoding.diagrams;
            let literal = diagrams.variable(variable)?;
            for ([all, owed], letters) in std::mem::take(&mut classes) {
                for value in [!literal, literal] {
                    let residues = [
                        diagrams.cofactor(all, value)?,
                        diagrams.cofactor(owed, value)?,
                    ];
                    let letters = diagrams.and(letters, value)?;
                    let class = classes.entry(residues).or_insert(Bdd::FALSE);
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
