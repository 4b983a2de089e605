//! Skolem functions for the bits of one helper: values that keep its rules wherever some value does.

use crate::bdd::{Bdd, Diagrams};
use crate::budget::Limited;
use crate::ltl::{Formula, Signal};
use crate::preprocess::{Step, TwoSteps};

pub struct SkolemFunctions {
    /// One for each bit. They read none of the bits.
    pub functions: Vec<Bdd>,
    /// Whether no other value keeps the rules, as long as all variables have values of their types.
    pub is_unique: bool,
}

impl SkolemFunctions {
    /// Where the rules cannot all be kept, the earlier ones are. `in_range` is about the present step.
    pub fn new(
        bits: &[Signal],
        rules: &[Formula],
        in_range: Formula,
        steps: &mut TwoSteps,
    ) -> Limited<SkolemFunctions> {
        let values = bits.iter().map(|&bit| steps.variable(bit, Step::Next));
        let values = values.collect::<Limited<Vec<_>>>()?;
        let rules = rules.iter().map(|&rule| steps.diagram(rule, Step::Present));
        let rules = rules.collect::<Limited<Vec<_>>>()?;
        let mut all_kept = rules.clone();
        for step in [Step::Present, Step::Next] {
            all_kept.push(steps.diagram(in_range, step)?);
        }
        let diagrams = &mut steps.diagrams;
        let functions = lowest_values(&values, best_effort(&values, &rules, diagrams)?, diagrams)?;

        let all_kept = diagrams.conjunction(all_kept)?;
        let mut is_unique = true;
        for (&value, &function) in values.iter().zip(&functions) {
            let differs = diagrams.xor(value, function)?;
            is_unique &= !diagrams.meets(all_kept, differs)?;
        }
        Ok(SkolemFunctions {
            functions,
            is_unique,
        })
    }
}

/// A relation that always has a value. It keeps each rule where that leaves one.
fn best_effort(values: &[Bdd], rules: &[Bdd], diagrams: &mut Diagrams) -> Limited<Bdd> {
    let all = diagrams.set(diagrams.support(values));
    let mut relation = Bdd::TRUE;
    for &rule in rules {
        let kept = diagrams.and(relation, rule)?;
        let can_be_kept = diagrams.exists(kept, all)?;
        relation = diagrams.ite(can_be_kept, kept, relation)?;
    }
    Ok(relation)
}

/// Fixes the bits in turn, each low where the relation allows that.
fn lowest_values(values: &[Bdd], mut relation: Bdd, diagrams: &mut Diagrams) -> Limited<Vec<Bdd>> {
    let all = diagrams.set(diagrams.support(values));
    let mut functions = Vec::new();
    for &value in values {
        let must_be_high = !diagrams.minus_exists(relation, value, all)?;
        let tie = diagrams.iff(value, must_be_high)?;
        relation = diagrams.and(relation, tie)?;
        functions.push(must_be_high);
    }
    Ok(functions)
}
