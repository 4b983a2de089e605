//! A formula as a tree of assumptions and guarantees, each cut into the smallest clauses.
//!
//! Every step is an equivalence: `G`, `X`, `∨` and the held operand of a binary operator distribute
//! over `∧`. So `G(stall -> X a & X b)` has the clauses `G(stall -> X a)` and `G(stall -> X b)`.

use crate::budget::{Budget, Limited};
use crate::index::{IndexVec, index_type};
use crate::ltl::{Formula, Formulas, Temporal, View};
use crate::preprocess::problem::Problem;
use crate::preprocess::variant::likeness_to_guarantee;

index_type! { pub Clause }

#[derive(Clone)]
pub struct Contract {
    pub clauses: IndexVec<Clause, Formula>,
    pub conjuncts: Vec<Conjunct>,
}

#[derive(Clone)]
pub enum Conjunct {
    Guarantee(Clause),
    /// `assumptions -> conjuncts`
    Implication {
        assumptions: Vec<Clause>,
        conjuncts: Vec<Conjunct>,
    },
    /// `guarantees W !assumptions`, which the strict semantics of TLSF makes.
    Strict {
        assumptions: Vec<Clause>,
        guarantees: Vec<Clause>,
    },
}

impl Conjunct {
    pub fn assumptions(&self) -> &[Clause] {
        match self {
            Conjunct::Guarantee(_) => &[],
            Conjunct::Implication { assumptions, .. } | Conjunct::Strict { assumptions, .. } => {
                assumptions
            }
        }
    }

    /// Those of the conjuncts within an implication are not among them.
    pub fn guarantees(&self) -> &[Clause] {
        match self {
            Conjunct::Guarantee(clause) => std::slice::from_ref(clause),
            Conjunct::Implication { .. } => &[],
            Conjunct::Strict { guarantees, .. } => guarantees,
        }
    }
}

impl Contract {
    /// Adds a clause that asks for a rule in every step, under the assumptions of another guarantee.
    pub fn add_rule_beside(&mut self, other: Clause, rule: Formula, formulas: &mut Formulas) {
        let mut pending = vec![&mut self.conjuncts];
        while let Some(conjuncts) = pending.pop() {
            let has_other = |conjunct: &&mut Conjunct| conjunct.guarantees().contains(&other);
            match conjuncts.iter_mut().find(has_other) {
                Some(Conjunct::Strict { guarantees, .. }) => {
                    return guarantees.push(self.clauses.push(rule));
                }
                Some(_) => {
                    let clause = self.clauses.push(formulas.globally(rule));
                    return conjuncts.push(Conjunct::Guarantee(clause));
                }
                None => {}
            }
            for conjunct in conjuncts {
                if let Conjunct::Implication { conjuncts, .. } = conjunct {
                    pending.push(conjuncts);
                }
            }
        }
        unreachable!("the other clause is a guarantee")
    }
    /// Clauses are looked for under at most `depth` operators.
    pub fn new(problem: &mut Problem, depth: u32, budget: &Budget) -> Limited<Contract> {
        let mut reader = ContractReader {
            problem,
            budget,
            clauses: IndexVec::default(),
        };
        let conjuncts = reader.conjuncts(reader.problem.formula, depth)?;
        Ok(Contract {
            clauses: reader.clauses,
            conjuncts,
        })
    }
}

struct ContractReader<'a> {
    problem: &'a mut Problem,
    budget: &'a Budget,
    clauses: IndexVec<Clause, Formula>,
}

impl ContractReader<'_> {
    fn conjuncts(&mut self, f: Formula, depth: u32) -> Limited<Vec<Conjunct>> {
        let mut conjuncts = Vec::new();
        for conjunct in self.problem.formulas.flatten(f) {
            let is_bounded = self.problem.formulas.class(conjunct).bounded();
            match self.problem.formulas.view(conjunct) {
                View::Or(cases) if !is_bounded && depth > 0 => {
                    conjuncts.push(self.implication(cases.into_vec(), depth)?);
                }
                View::Binary(Temporal::WeakUntil, held, end) => conjuncts.push(Conjunct::Strict {
                    assumptions: self.add_clauses(!end, depth)?,
                    guarantees: self.add_clauses(held, depth)?,
                }),
                _ => {
                    let clauses = self.add_clauses(conjunct, depth)?;
                    conjuncts.extend(clauses.into_iter().map(Conjunct::Guarantee));
                }
            }
        }
        Ok(conjuncts)
    }

    /// A disjunction of a guarantee and of broken assumptions.
    fn implication(&mut self, mut cases: Vec<Formula>, depth: u32) -> Limited<Conjunct> {
        let likeness = |&at: &usize| likeness_to_guarantee(self.problem, cases[at]);
        let main = (0..cases.len()).max_by_key(likeness);
        let guarantee = cases.remove(main.expect("a disjunction has cases"));
        let assumed = !self.problem.formulas.or(cases);
        Ok(Conjunct::Implication {
            assumptions: self.add_clauses(assumed, depth)?,
            conjuncts: self.conjuncts(guarantee, depth - 1)?,
        })
    }

    fn add_clauses(&mut self, f: Formula, depth: u32) -> Limited<Vec<Clause>> {
        let pieces = self.pieces(f, depth)?.into_iter();
        Ok(pieces.map(|piece| self.clauses.push(piece)).collect())
    }

    /// Formulas whose conjunction is `f`.
    fn pieces(&mut self, f: Formula, depth: u32) -> Limited<Vec<Formula>> {
        let view = self.problem.formulas.view(f);
        self.budget.spend(1)?;
        let distributed = match view {
            _ if depth == 0 => return Ok(vec![f]),
            View::And(_) => {
                let operands = self.problem.formulas.flatten(f).into_iter();
                let pieces = operands.map(|operand| self.pieces(operand, depth - 1));
                return Ok(pieces.collect::<Limited<Vec<_>>>()?.concat());
            }
            View::Or(ref cases) => cases.to_vec(),
            View::Next(body) => vec![body],
            View::Binary(operator, held, end) if operator.is_until() && held != end => vec![held],
            View::Binary(operator, end, held) if !operator.is_until() && held != end => vec![held],
            _ => return Ok(vec![f]),
        };
        // Distributing over several operands would multiply their pieces.
        let mut widest = (f, Vec::new());
        for operand in distributed {
            let pieces = self.pieces(operand, depth - 1)?;
            if pieces.len() > widest.1.len() {
                widest = (operand, pieces);
            }
        }
        let (whole, pieces) = widest;
        self.budget.spend(pieces.len() as u64)?;
        let with_piece = |piece| {
            let replaced = |operand| if operand == whole { piece } else { operand };
            self.problem.formulas.build(view.clone().map(replaced))
        };
        Ok(pieces.into_iter().map(with_piece).collect())
    }
}
