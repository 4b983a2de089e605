//! The assumptions of a specification, as far as a controller could keep the environment from meeting them.

use super::clause::{Clause, Section};
use super::outline::Phrase;
use super::signals::Side;
use super::specification::Specification;
use crate::ltl::Formula;

#[derive(Clone)]
pub struct Assumptions {
    /// Those that read no output come first.
    pub clauses: Vec<Clause>,
    /// What each of those says of a whole run.
    pub meanings: Vec<Formula>,
    /// How many of them read no output.
    pub of_inputs_alone: usize,
    pub input_ranges: Formula,
    /// What every controller keeps to: the outputs' ranges, and the rules for the state of an assumed pattern.
    pub output_rules: Formula,
}

impl Assumptions {
    /// None if no controller can block them, since they read no output. Nor are there any on finite
    /// traces, where it is the controller's job to end the play.
    pub fn that_can_be_blocked(spec: &mut Specification) -> Option<Assumptions> {
        if spec.is_finite() {
            return None;
        }
        let all = spec.clauses();
        let [assumed, _] = spec.contract.by_side(&all);
        let (mut clauses, pattern_rules): (Vec<_>, Vec<_>) =
            assumed.into_iter().partition(Clause::is_assumption);
        let nested = nested_assumptions(spec, &clauses);
        clauses.extend(nested);
        let reads_output = |clause: &Clause| spec.reads(clause.formula, Side::Output);
        clauses.sort_by_cached_key(reads_output);
        let of_inputs_alone = clauses.partition_point(|clause| !reads_output(clause));
        if of_inputs_alone == clauses.len() {
            return None;
        }

        let Specification {
            formulas,
            signals,
            contract,
            ..
        } = spec;
        let [input_ranges, output_ranges] = [Side::Input, Side::Output]
            .map(|side| contract.in_range(side, |_| true, formulas, signals));
        let mut rules = Vec::from_iter(pattern_rules.iter().map(|rule| rule.meaning(formulas)));
        rules.push(output_ranges);
        Some(Assumptions {
            meanings: Vec::from_iter(clauses.iter().map(|clause| clause.meaning(formulas))),
            clauses,
            of_inputs_alone,
            input_ranges,
            output_rules: formulas.and(rules),
        })
    }

    /// Those that read an output.
    pub fn exposed(&self) -> &[Clause] {
        &self.clauses[self.of_inputs_alone..]
    }

    /// All that a run has to meet.
    pub fn conjuncts(&self) -> impl Iterator<Item = Formula> {
        let given = [self.input_ranges, self.output_rules];
        given.into_iter().chain(self.meanings.iter().copied())
    }
}

/// The left sides of the implications among the guarantees, as in `(G F ready -> G F done) & G !error`.
///
/// Beside declared assumptions, such a side is more likely a case distinction. It counts there only if
/// the implication is the only guarantee, as in `A -> (B -> C)`.
fn nested_assumptions(spec: &mut Specification, declared: &[Clause]) -> Vec<Clause> {
    let contract = spec.contract.clone();
    let statements = contract.statements.entries();
    let guarantees = Vec::from_iter(statements.filter(|(_, it)| it.section == Section::Guarantee));
    let is_one_implication =
        matches!(guarantees[..], [(_, only)] if contract.outline.sides(only.phrase).is_some());
    if !declared.is_empty() && !is_one_implication {
        return Vec::new();
    }
    let mut clauses = Vec::new();
    for (id, statement) in guarantees {
        let mut premises = contract.outline.premises(statement.phrase);
        premises.retain(|&premise| describes_environment(premise, spec));
        for premise in premises {
            for conjunct in contract.outline.conjuncts(premise, &mut spec.formulas) {
                clauses.push(Clause {
                    section: Section::Assume,
                    ..contract.clause(id, conjunct, &mut spec.formulas, &spec.signals)
                });
            }
        }
    }
    clauses
}

fn describes_environment(premise: Phrase, spec: &Specification) -> bool {
    !spec.formulas.class(premise.formula).bounded() && spec.reads(premise.formula, Side::Input)
}
