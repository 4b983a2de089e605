//! Gates for a function with don't-cares, in the smaller of two forms.
//!
//! One is an irredundant sum of products, factored by its most frequent literals (Brayton's literal
//! factoring). The other has a multiplexer for each node of the diagram.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::aig::Wire;
use super::builder::Builder;
use crate::bdd::{Bdd, Cube, Diagrams, Variable};
use crate::budget::{Budget, Limited, Metered};
use crate::tuning::Tuning;

/// A sum is not tried if it has more products than these few, and so many for each node of the diagram.
const FEW_CUBES: usize = 16;
const CUBES_PER_NODE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    /// Multiplexers only, in time about linear in the diagrams.
    Plain,
    Thorough,
}

pub struct Mapper<'a> {
    pub diagrams: &'a mut Diagrams,
    pub builder: Builder,
    pub wires: FxHashMap<Variable, Wire>,
    /// The functions that have a wire.
    mapped: IndexMap<Bdd, Wire, FxBuildHasher>,
    tuning: &'a Tuning,
}

impl Metered for Mapper<'_> {
    fn budget_mut(&mut self) -> &mut Budget {
        &mut self.diagrams.budget
    }
}

enum Form {
    Multiplexers(Bdd),
    Products(Vec<Cube>),
    NegatedProducts(Vec<Cube>),
}

impl<'a> Mapper<'a> {
    pub fn new(
        diagrams: &'a mut Diagrams,
        builder: Builder,
        wires: FxHashMap<Variable, Wire>,
        tuning: &'a Tuning,
    ) -> Mapper<'a> {
        Mapper {
            diagrams,
            builder,
            wires,
            mapped: IndexMap::default(),
            tuning,
        }
    }

    /// A wire that is false on the first set and true on the second, and its function.
    pub fn function(&mut self, sets: [Bdd; 2], care: Care) -> Limited<(Wire, Bdd)> {
        let [off, on] = match care {
            Care::Thorough => self.fewer_variables(sets)?,
            Care::Plain => sets,
        };
        let specified = self.diagrams.or(off, on)?;
        let restricted = self.diagrams.restrict(on, specified)?;
        if care == Care::Plain {
            return Ok((self.multiplexers(restricted)?, restricted));
        }
        self.cheapest([off, on], restricted)
    }

    /// In time about linear in its diagram, a wire for a function without don't-cares.
    pub fn exactly(&mut self, f: Bdd) -> Limited<Wire> {
        let fuel = self.tuning.cube_fuel_per_node * self.diagrams.size(&[f]) as u64;
        match self.within_fuel(fuel, |this| this.cheapest([!f, f], f))? {
            Some((wire, _)) => Ok(wire),
            None => self.multiplexers(f),
        }
    }

    /// To be called when a variable gets another wire.
    pub fn forget(&mut self) {
        self.mapped.clear();
    }

    /// The cheapest of a sum of products for either set, and multiplexers for a function that fits them.
    fn cheapest(&mut self, [off, on]: [Bdd; 2], restricted: Bdd) -> Limited<(Wire, Bdd)> {
        let nodes = self.diagrams.nodes(&[restricted]).len();
        let most = self
            .tuning
            .most_cubes
            .min(FEW_CUBES + CUBES_PER_NODE * nodes);
        let mut forms = vec![(Form::Multiplexers(restricted), restricted)];
        if let Some((cubes, sum)) = self.diagrams.cover(on, !off, most)? {
            forms.push((Form::Products(cubes), sum));
        }
        if let Some((cubes, sum)) = self.diagrams.cover(off, !on, most)? {
            forms.push((Form::NegatedProducts(cubes), !sum));
        }
        let costs = forms.iter().map(|(form, _)| self.cost(form));
        let costs = costs.collect::<Limited<Vec<_>>>()?;
        let cheapest = (0..forms.len()).min_by_key(|&at| costs[at]);
        let (form, function) = &forms[cheapest.unwrap_or_default()];
        let wire = self.form(form)?;
        self.mapped.entry(*function).or_insert(wire);
        Ok((wire, *function))
    }

    /// The gates that a form would add.
    fn cost(&mut self, form: &Form) -> Limited<usize> {
        let gates = self.builder.aig.gates.len();
        let mapped = self.mapped.len();
        self.form(form)?;
        let cost = self.builder.aig.gates.len() - gates;
        self.builder.truncate(gates);
        self.mapped.truncate(mapped);
        Ok(cost)
    }

    /// Spends don't-cares on doing without variables, from the bottom of the order up.
    fn fewer_variables(&mut self, mut sets: [Bdd; 2]) -> Limited<[Bdd; 2]> {
        for variable in self.diagrams.support(&sets).into_iter().rev() {
            let set = self.diagrams.set([variable]);
            let off = self.diagrams.exists(sets[0], set)?;
            let on = self.diagrams.exists(sets[1], set)?;
            if !self.diagrams.meets(off, on)? {
                sets = [off, on];
            }
        }
        Ok(sets)
    }

    fn form(&mut self, form: &Form) -> Limited<Wire> {
        match form {
            Form::Multiplexers(f) => self.multiplexers(*f),
            Form::Products(cubes) => self.factor(cubes.clone()),
            Form::NegatedProducts(cubes) => Ok(!self.factor(cubes.clone())?),
        }
    }

    /// One multiplexer for each node, or fewer gates where a node is monotone.
    fn multiplexers(&mut self, f: Bdd) -> Limited<Wire> {
        if f.is_constant() {
            return Ok(Wire::constant(f == Bdd::TRUE));
        }
        if let Some(&wire) = self.mapped.get(&f) {
            return Ok(wire);
        }
        if let Some(&wire) = self.mapped.get(&!f) {
            return Ok(!wire);
        }
        let (variable, low, high) = self.diagrams.branch(f);
        let rising = self.diagrams.implies(low, high)?;
        let falling = self.diagrams.implies(high, low)?;
        let test = self.wires[&variable];
        let low = self.multiplexers(low)?;
        let high = self.multiplexers(high)?;
        let wire = if low == Wire::TRUE {
            self.builder.or(!test, high)
        } else if high == Wire::TRUE {
            self.builder.or(test, low)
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
        if cubes.iter().any(Cube::is_empty) {
            return Ok(Wire::TRUE);
        }
        let mut sum = Wire::FALSE;
        while let Some(literal) = self.most_frequent(&cubes)? {
            let mut quotient: Vec<Cube> = cubes
                .extract_if(.., |cube| cube.contains(&literal))
                .collect();
            let mut common = quotient[0].clone();
            common.retain(|literal| quotient.iter().all(|cube| cube.contains(literal)));
            for cube in &mut quotient {
                cube.retain(|literal| !common.contains(literal));
            }
            let mut product = Wire::TRUE;
            for (variable, value) in common {
                product = self
                    .builder
                    .and(product, self.wires[&variable].negated_if(!value));
            }
            let quotient = self.factor(quotient)?;
            product = self.builder.and(product, quotient);
            sum = self.builder.or(sum, product);
        }
        Ok(sum)
    }

    fn most_frequent(&self, cubes: &[Cube]) -> Limited<Option<(Variable, bool)>> {
        let mut counts = BTreeMap::<_, u64>::new();
        for &literal in cubes.iter().flatten() {
            *counts.entry(literal).or_default() += 1;
        }
        self.diagrams.budget.spend(counts.values().sum())?;
        let most = counts.into_iter().max_by_key(|&(_, count)| count);
        Ok(most.map(|(literal, _)| literal))
    }
}
