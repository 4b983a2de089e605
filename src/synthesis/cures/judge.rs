//! Checking a changed specification.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Limited, attempt};
use crate::ltl::{Formula, Lasso};
use crate::spec::{Clause, Section, Side};
use crate::synthesis::oracle::Oracle;

/// One question may take this much work, and this many times that of the verdict.
/// To win a game often takes far more than to lose it.
const QUESTION_FUEL: u64 = 40_000_000;
const QUESTION_VERDICTS: u64 = 4;

/// What is known of an unrealizable specification.
#[derive(Clone, Copy)]
pub struct Trouble<'a> {
    pub assumptions: &'a [Clause],
    pub guarantees: &'a [Clause],
    pub conflict: &'a [Clause],
    /// A play that the environment wins. It covers the inputs and the conflict's signals.
    pub play: Option<&'a Lasso>,
    /// The work that the verdict took.
    pub solving: u64,
}

/// A question that takes too long gets the answer no.
pub struct Judge<'a, 'b> {
    pub oracle: &'b mut Oracle<'a>,
    question_fuel: u64,
    winners: FxHashMap<Formula, Option<Side>>,
    budget: &'b Budget,
}

impl<'a, 'b> Judge<'a, 'b> {
    pub fn new(oracle: &'b mut Oracle<'a>, trouble: &Trouble, budget: &'b Budget) -> Self {
        Judge {
            oracle,
            question_fuel: QUESTION_FUEL + QUESTION_VERDICTS * trouble.solving,
            winners: FxHashMap::default(),
            budget,
        }
    }

    fn winner(&mut self, clauses: &[&[Clause]]) -> Limited<Option<Side>> {
        let formula = self.oracle.assemble(clauses);
        if let Some(&known) = self.winners.get(&formula) {
            return Ok(known);
        }
        let answer = self
            .oracle
            .winner_of(formula, &self.budget.with_fuel(self.question_fuel));
        let winner = attempt(answer, self.budget)?;
        self.winners.insert(formula, winner);
        Ok(winner)
    }

    pub fn is_realizable(
        &mut self,
        assumptions: &[Clause],
        guarantees: &[Clause],
    ) -> Limited<bool> {
        Ok(self.winner(&[assumptions, guarantees])? == Some(Side::Output))
    }

    /// Whether some run meets all the clauses, if both sides help.
    pub fn has_run(&mut self, assumptions: &[Clause], guarantees: &[Clause]) -> Limited<bool> {
        let allowance = self.budget.with_fuel(self.question_fuel);
        let answer = self
            .oracle
            .has_run(&[assumptions, guarantees].concat(), &allowance);
        Ok(attempt(answer, self.budget)? == Some(true))
    }

    /// Whether the environment can meet some assumptions whatever the system does, short of breaking
    /// the `kept` rules of a strict game. If it cannot, even `false` can be guaranteed.
    pub fn can_be_met(&mut self, assumptions: &[Clause], kept: &[Clause]) -> Limited<bool> {
        let impossible = Clause::unwritten(Section::Guarantee, Formula::FALSE);
        Ok(self.winner(&[assumptions, kept, &[impossible]])? == Some(Side::Input))
    }
}

impl Trouble<'_> {
    /// The rules that the system is held to while it tries to break the assumptions. There are none,
    /// unless it could break those as they are: a strict game can be lost for all that.
    pub fn kept_rules(&self, judge: &mut Judge) -> Limited<Vec<Clause>> {
        if judge.can_be_met(self.assumptions, &[])? {
            return Ok(Vec::new());
        }
        Ok(owed_regardless(self.guarantees, judge))
    }
}

/// The guarantees that a broken goal of the environment does not excuse.
pub fn owed_regardless(guarantees: &[Clause], judge: &Judge) -> Vec<Clause> {
    let is_strict = judge.oracle.spec.contract.strict;
    let is_owed = |clause: &&Clause| match clause.section {
        Section::Preset => true,
        Section::Assert => is_strict,
        _ => false,
    };
    guarantees.iter().filter(is_owed).copied().collect()
}
