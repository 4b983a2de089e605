//! Finding a fair cycle in a tableau (Emerson and Lei), and a run that ends in it.

use rustc_hash::FxHashMap;

use super::Run;
use super::tableau::Tableau;
use super::variables::Item;
use crate::bdd::{Bdd, VarSet, Variable};
use crate::budget::Limited;
use crate::index::Index;
use crate::ltl::Lasso;
use crate::spec::Side;

/// Images under a relation in conjuncts, with each variable quantified after the last that has it.
struct Stepper {
    /// The variables that are quantified before the first conjunct and after each.
    schedule: Vec<VarSet>,
    forward: bool,
}

impl Tableau<'_> {
    fn stepper(&mut self, forward: bool) -> Stepper {
        let mut last = vec![0; 2 * self.items.len()];
        for (at, &relation) in self.relations.iter().enumerate() {
            self.diagrams
                .support(&[relation])
                .into_iter()
                .for_each(|variable| last[variable.index()] = at + 1);
        }
        let bound = (0..last.len()).filter(|variable| (variable % 2 == 0) == forward);
        let schedule = (0..=self.relations.len()).map(|at| {
            self.diagrams.set(
                bound
                    .clone()
                    .filter(|&variable| last[variable] == at)
                    .map(Variable::new),
            )
        });
        Stepper {
            schedule: schedule.collect(),
            forward,
        }
    }

    /// Swaps each variable with its copy.
    fn shift(&mut self, f: Bdd, done: &mut FxHashMap<Bdd, Bdd>) -> Limited<Bdd> {
        if let Some(result) = f
            .is_constant()
            .then_some(f)
            .or_else(|| done.get(&f).copied())
        {
            return Ok(result);
        }
        self.diagrams.tick()?;
        let (variable, low, high) = self.diagrams.branch(f);
        let (low, high) = (self.shift(low, done)?, self.shift(high, done)?);
        let result = self
            .diagrams
            .node(Variable::new(variable.index() ^ 1), low, high)?;
        done.insert(f, result);
        Ok(result)
    }

    /// The states one step after or before some states, by a transition in `through`.
    fn image(&mut self, stepper: &Stepper, states: Bdd, through: Bdd) -> Limited<Bdd> {
        let states = if stepper.forward {
            states
        } else {
            self.shift(states, &mut FxHashMap::default())?
        };
        let mut image = self
            .diagrams
            .and_exists(states, through, stepper.schedule[0])?;
        for (&relation, &bound) in self.relations.iter().zip(&stepper.schedule[1..]) {
            image = self.diagrams.and_exists(image, relation, bound)?;
        }
        if stepper.forward {
            self.shift(image, &mut FxHashMap::default())
        } else {
            Ok(image)
        }
    }

    /// The states `within` a set, by their distance from or to some of them, and all of those together.
    fn rings(&mut self, stepper: &Stepper, centre: Bdd, within: Bdd) -> Limited<(Vec<Bdd>, Bdd)> {
        let (mut rings, mut all, mut ring) =
            (Vec::new(), Bdd::FALSE, self.diagrams.and(centre, within)?);
        while ring != Bdd::FALSE {
            rings.push(ring);
            all = self.diagrams.or(all, ring)?;
            let (image, unseen) = (
                self.image(stepper, ring, Bdd::TRUE)?,
                self.diagrams.minus(within, all)?,
            );
            ring = self.diagrams.and(image, unseen)?;
        }
        Ok((rings, all))
    }

    pub fn reachable(&mut self) -> Limited<Bdd> {
        let forward = self.stepper(true);
        Ok(self.rings(&forward, self.initial, Bdd::TRUE)?.1)
    }

    pub fn fair_run(&mut self) -> Limited<Option<Run>> {
        let (forward, backward) = (self.stepper(true), self.stepper(false));
        let goals = if self.fairness.is_empty() {
            vec![Bdd::TRUE]
        } else {
            self.fairness.clone()
        };
        let (mut fair, mut before) = (self.reachable()?, Bdd::FALSE);
        while fair != std::mem::replace(&mut before, fair) {
            for &goal in &goals {
                let sources = self.image(&backward, fair, goal)?;
                fair = self.rings(&backward, sources, fair)?.1;
            }
        }
        if fair == Bdd::FALSE {
            return Ok(None);
        }
        let starts = self.diagrams.and(self.initial, fair)?;
        let mut path = vec![self.pick(starts)?];
        loop {
            let loop_start = path.len() - 1;
            for &goal in &goals {
                let sources = self.image(&backward, fair, goal)?;
                self.walk(&mut path, sources, fair, [&forward, &backward])?;
                self.advance(&mut path, &forward, goal, fair)?;
            }
            // If there is no way back, the walk has gone down to a lower component, and starts over there.
            let first = path[loop_start];
            if self.walk(&mut path, first, fair, [&forward, &backward])? {
                path.pop();
                return Ok(Some(self.run(&path, loop_start)));
            }
        }
    }

    /// One state of a set, as a cube.
    fn pick(&mut self, states: Bdd) -> Limited<Bdd> {
        let mut literals: Vec<_> = (0..self.items.len())
            .map(|at| (Variable::new(2 * at), false))
            .collect();
        for (variable, value) in self.diagrams.path(states, |_| false) {
            literals[variable.index() / 2].1 = value;
        }
        self.diagrams.cube(&literals)
    }

    fn advance(
        &mut self,
        path: &mut Vec<Bdd>,
        forward: &Stepper,
        through: Bdd,
        into: Bdd,
    ) -> Limited<()> {
        let successors = self.image(forward, path[path.len() - 1], through)?;
        let successors = self.diagrams.and(successors, into)?;
        path.push(self.pick(successors)?);
        Ok(())
    }

    /// Extends a path to a target by a shortest way. False if there is none.
    fn walk(
        &mut self,
        path: &mut Vec<Bdd>,
        target: Bdd,
        within: Bdd,
        [forward, backward]: [&Stepper; 2],
    ) -> Limited<bool> {
        let (rings, _) = self.rings(backward, target, within)?;
        for distance in 0..rings.len() {
            if self.diagrams.meets(rings[distance], path[path.len() - 1])? {
                rings[..distance]
                    .iter()
                    .rev()
                    .try_for_each(|&ring| self.advance(path, forward, Bdd::TRUE, ring))?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn run(&self, path: &[Bdd], loop_start: usize) -> Run {
        let all = &self.controller.spec.signals;
        let letter = |&state: &Bdd| {
            let values = self.diagrams.path(state, |_| false);
            all.names
                .indices()
                .map(|signal| {
                    self.items
                        .get_index_of(&Item::Signal(signal))
                        .is_some_and(|at| values[at].1)
                })
                .collect()
        };
        let signals = all
            .of(Side::Input)
            .chain(all.of(Side::Output))
            .filter(|&signal| self.items.contains(&Item::Signal(signal)));
        Run {
            word: Lasso {
                letters: path.iter().map(letter).collect(),
                loop_start,
            }
            .shortened(),
            signals: signals.collect(),
        }
    }
}
