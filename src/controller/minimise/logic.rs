//! Gates for a table: each function as a factored sum of products or as multiplexers, whichever is smaller.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::table::Table;
use crate::bdd::{Bdd, Cube, Diagrams, Variable};
use crate::budget::Limited;
use crate::controller::aig::{Aig, Builder, Wire};

/// Sums of more products than this are not tried.
const MOST_CUBES: usize = 3000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    /// Multiplexers only, in time about linear in the table.
    Plain,
    Thorough,
}

struct Mapper<'a> {
    care: Care,
    diagrams: &'a mut Diagrams,
    builder: Builder,
    wires: FxHashMap<Variable, Wire>,
    /// The functions that have a wire.
    mapped: indexmap::IndexMap<Bdd, Wire, rustc_hash::FxBuildHasher>,
}

/// With `rng`, the outputs take their pick of the don't-cares in a random order.
pub fn gates(table: &mut Table, care: Care, rng: Option<&mut Rng>) -> Limited<Aig> {
    let builder = Builder::new(table.inputs, table.next.len());
    let wires = table
        .sources
        .iter()
        .enumerate()
        .map(|(at, &variable)| (variable, builder.aig.input(at)))
        .collect();
    let mut mapper = Mapper {
        care,
        diagrams: &mut table.diagrams,
        builder,
        wires,
        mapped: Default::default(),
    };
    let mut order = table.outputs.clone();
    if let Some(rng) = rng {
        rng.shuffle(&mut order);
    }
    let mut allowed = mapper.diagrams.minus(table.reachable, table.forbidden)?;
    for (done, &output) in order.iter().enumerate() {
        let diagrams = &mut *mapper.diagrams;
        let later = diagrams.set(order[done + 1..].iter().copied());
        let (if_false, if_true) = (
            diagrams.fix(allowed, output, false)?,
            diagrams.fix(allowed, output, true)?,
        );
        let (may_be_false, may_be_true) = (
            diagrams.exists(if_false, later)?,
            diagrams.exists(if_true, later)?,
        );
        let must = [
            diagrams.minus(may_be_false, may_be_true)?,
            diagrams.minus(may_be_true, may_be_false)?,
        ];
        let (wire, function) = mapper.function(must)?;
        allowed = mapper.diagrams.ite(function, if_true, if_false)?;
        mapper.wires.insert(output, wire);
    }
    mapper.builder.aig.outputs = table
        .outputs
        .iter()
        .map(|output| mapper.wires[output])
        .collect();
    for (latch, &must) in table.next.iter().enumerate() {
        mapper.builder.aig.latches[latch] = mapper.function(must)?.0;
    }
    Ok(mapper.builder.aig.swept(false))
}

enum Form {
    Multiplexers(Bdd),
    /// A sum of products, negated or not.
    Products(Vec<Cube>, bool),
}

impl Mapper<'_> {
    /// A wire that is false on the first set and true on the second, and its function.
    fn function(&mut self, [off, on]: [Bdd; 2]) -> Limited<(Wire, Bdd)> {
        let [off, on] = if self.care == Care::Thorough {
            self.fewer_variables([off, on])?
        } else {
            [off, on]
        };
        let care = self.diagrams.or(off, on)?;
        let restricted = self.diagrams.restrict(on, care)?;
        if self.care == Care::Plain {
            return Ok((self.multiplexers(restricted)?, restricted));
        }
        let most = MOST_CUBES.min(16 + 4 * self.diagrams.nodes(&[restricted]).len());
        let mut forms = vec![(Form::Multiplexers(restricted), restricted)];
        for (lower, outside, negated) in [(on, off, false), (off, on, true)] {
            let upper = self.diagrams.not(outside)?;
            if let Some((cubes, sum)) = self.diagrams.cover(lower, upper, most)? {
                forms.push((
                    Form::Products(cubes, negated),
                    if negated {
                        self.diagrams.not(sum)?
                    } else {
                        sum
                    },
                ));
            }
        }
        let (gates, mapped) = (self.builder.aig.gates.len(), self.mapped.len());
        let mut costs = Vec::new();
        for (form, _) in &forms {
            self.form(form)?;
            costs.push(self.builder.aig.gates.len());
            self.builder.truncate(gates);
            self.mapped.truncate(mapped);
        }
        let (form, function) = &forms[(0..forms.len())
            .min_by_key(|&at| costs[at])
            .unwrap_or_default()];
        let wire = self.form(form)?;
        self.mapped.entry(*function).or_insert(wire);
        Ok((wire, *function))
    }

    /// Spends don't-cares on doing without variables, the inputs first.
    fn fewer_variables(&mut self, mut sets: [Bdd; 2]) -> Limited<[Bdd; 2]> {
        for variable in self.diagrams.support(&sets).into_iter().rev() {
            let set = self.diagrams.set([variable]);
            let without = [
                self.diagrams.exists(sets[0], set)?,
                self.diagrams.exists(sets[1], set)?,
            ];
            if !self.diagrams.meets(without[0], without[1])? {
                sets = without;
            }
        }
        Ok(sets)
    }

    fn form(&mut self, form: &Form) -> Limited<Wire> {
        match form {
            Form::Multiplexers(f) => self.multiplexers(*f),
            Form::Products(cubes, negated) => Ok(self.factor(cubes.clone())?.negated_if(*negated)),
        }
    }

    fn multiplexers(&mut self, f: Bdd) -> Limited<Wire> {
        if f.is_constant() {
            return Ok(Wire::FALSE.negated_if(f == Bdd::TRUE));
        }
        let negation = self.diagrams.not(f)?;
        if let Some(wire) = self
            .mapped
            .get(&f)
            .copied()
            .or_else(|| self.mapped.get(&negation).map(|&wire| !wire))
        {
            return Ok(wire);
        }
        let (variable, low, high) = self.diagrams.branch(f);
        let (rising, falling) = (
            self.diagrams.implies(low, high)?,
            self.diagrams.implies(high, low)?,
        );
        let (test, low, high) = (
            self.wires[&variable],
            self.multiplexers(low)?,
            self.multiplexers(high)?,
        );
        let wire = if high == Wire::TRUE || low == Wire::TRUE {
            self.builder.or(
                test.negated_if(low == Wire::TRUE),
                if low == Wire::TRUE { high } else { low },
            )
        } else {
            let if_true = if falling {
                high
            } else {
                self.builder.and(test, high)
            };
            let if_false = if rising {
                low
            } else {
                self.builder.and(!test, low)
            };
            self.builder.or(if_true, if_false)
        };
        self.mapped.insert(f, wire);
        Ok(wire)
    }

    /// Divides a sum of products by its most frequent literal, again and again.
    fn factor(&mut self, mut cubes: Vec<Cube>) -> Limited<Wire> {
        let mut sum = Wire::FALSE;
        while !cubes.is_empty() {
            let mut counts = std::collections::BTreeMap::<_, usize>::new();
            cubes
                .iter()
                .flatten()
                .for_each(|&literal| *counts.entry(literal).or_default() += 1);
            self.diagrams
                .budget
                .spend(counts.values().sum::<usize>() as u64)?;
            let most = counts
                .into_iter()
                .max_by_key(|&(_, count)| count)
                .filter(|_| cubes.iter().all(|cube| !cube.is_empty()));
            let Some((literal, _)) = most else {
                return Ok(Wire::TRUE);
            };
            let mut quotient: Vec<Cube> = cubes
                .extract_if(.., |cube| cube.contains(&literal))
                .collect();
            let common: Cube = quotient[0]
                .iter()
                .copied()
                .filter(|literal| quotient.iter().all(|cube| cube.contains(literal)))
                .collect();
            quotient
                .iter_mut()
                .for_each(|cube| cube.retain(|literal| !common.contains(literal)));
            let and = |all, &(variable, value): &(_, bool)| {
                self.builder
                    .and(all, self.wires[&variable].negated_if(!value))
            };
            let (common, quotient) = (common.iter().fold(Wire::TRUE, and), self.factor(quotient)?);
            let product = self.builder.and(common, quotient);
            sum = self.builder.or(sum, product);
        }
        Ok(sum)
    }
}
