//! Monitors with a latch for each [`Term`]: the subset construction, without listing the subsets.
//!
//! The negation of a Π₂ clause holds iff some run of its terms ends up among those made of safety
//! atoms. The *conjunctive* monitor watches that every such run dies (Miyano and Hayashi).
//!
//! The *disjunctive* monitor is the clause's own [`Monitor`](crate::automaton::monitor::Monitor)
//! with `residual` and `owed` kept as sets of terms. That is sound because both the derivative and the
//! projection that loads `owed` distribute over a disjunction.

use super::template::{Coding, Latched, Template, encoding_of};
use super::terms::{Term, Terms};
use crate::automaton::encoding::Meaning;
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec};
use crate::ltl::{Formula, Formulas};

/// For each term, a formula that says whether it is in some set.
type Subset = IndexVec<Term, Formula>;

pub fn conjunctive(
    template: Template,
    most: usize,
    formulas: &mut Formulas,
    budget: &Budget,
) -> Limited<Option<Latched>> {
    let mut encoding = encoding_of(!template.formula, formulas, budget);
    let initial = encoding.fold(formulas, !template.formula)?;
    let Some(terms) = Terms::new([initial], most, &mut encoding, formulas)? else {
        return Ok(None);
    };
    let violation = terms.find(Bdd::TRUE);
    let mut latches = Latches::new(template, formulas);
    let (active, reached) = latches.follow(&terms, violation);
    let mut safe_terms: Vec<_> = terms
        .all()
        .filter(|&term| Some(term) != violation)
        .collect();
    safe_terms.retain(|&term| {
        let classes = terms.classes(term, &encoding, latches.formulas);
        classes.iter().all(|class| class.safety)
    });
    let mut has_cycle = false;
    for &term in &safe_terms {
        budget.spend(terms.edges.len() as u64)?;
        has_cycle |= terms.has_detour(term);
    }
    let goals = if has_cycle {
        vec![latches.breakpoint(&terms, &safe_terms, &active)]
    } else {
        // A run that never dies stays in one term.
        let stays = |&term: &Term| latches.formulas.and([active[term], terms.staying(term)]);
        let staying = safe_terms
            .iter()
            .map(stays)
            .filter(|&stays| stays != Formula::FALSE);
        staying.map(|stays| !stays).collect()
    };
    let survives = violation.map_or(Formula::TRUE, |term| !reached[term]);
    Ok(Some(latches.finish(Coding::Conjunctive, survives, goals)))
}

pub fn disjunctive(
    template: Template,
    most: usize,
    formulas: &mut Formulas,
    budget: &Budget,
) -> Limited<Option<Latched>> {
    let mut encoding = encoding_of(template.formula, formulas, budget);
    let initial = encoding.fold(formulas, template.formula)?;
    let Some(terms) = Terms::new([initial], most, &mut encoding, formulas)? else {
        return Ok(None);
    };
    let is_lasting = |&variable: &_| matches!(encoding.meanings[variable], Meaning::Temporal(atom) if !formulas.class(atom).cosafety);
    let lasting: Vec<_> = encoding.meanings.indices().filter(is_lasting).collect();
    let lasting = encoding.diagrams.set(lasting);
    let promises = terms
        .all()
        .map(|term| encoding.diagrams.exists(terms.folded(term), lasting));
    let promises: IndexVec<Term, Bdd> = promises.collect::<Limited<_>>()?;
    let owed_terms = [Bdd::TRUE].into_iter().chain(promises.iter().copied());
    let Some(owed_terms) = Terms::new(owed_terms, most, &mut encoding, formulas)? else {
        return Ok(None);
    };

    let is_safety = formulas.class(template.formula).safety;
    let mut latches = Latches::new(template, formulas);
    let (active, reached) = latches.follow(&terms, None);
    let survives = latches.formulas.or(reached.iter().copied());
    let mut goals = Vec::new();
    if !is_safety {
        let mut loaded = Subset::filled(Formula::FALSE, owed_terms.edges.len());
        for (term, &promise) in promises.entries() {
            let owed = owed_terms.find(promise).expect("it is an initial term");
            loaded[owed] = latches.formulas.or([loaded[owed], active[term]]);
        }
        goals.push(latches.acceptance_goal(&owed_terms, &loaded));
    }
    Ok(Some(latches.finish(Coding::Disjunctive, survives, goals)))
}

/// The latches of a monitor that is being built.
struct Latches<'a> {
    template: Template,
    formulas: &'a mut Formulas,
    next: Vec<Formula>,
}

impl<'a> Latches<'a> {
    fn new(template: Template, formulas: &'a mut Formulas) -> Latches<'a> {
        Latches {
            template,
            formulas,
            next: Vec::new(),
        }
    }

    /// New latches for some terms, of so many in all. Their next values are to be pushed in the same order.
    fn subset(&mut self, members: &[Term], terms: &Terms) -> Subset {
        let mut subset = Subset::filled(Formula::FALSE, terms.edges.len());
        for (at, &term) in members.iter().enumerate() {
            subset[term] = self.template.latch(self.next.len() + at, self.formulas);
        }
        subset
    }

    /// The terms that the word so far reaches, and those that it reaches with this step.
    /// One term may be final, so that nothing matters once it is reached.
    fn follow(&mut self, terms: &Terms, last: Option<Term>) -> (Subset, Subset) {
        let initial = Term::new(0);
        let is_permanent = terms.staying(initial) == Formula::TRUE;
        let mut members: Vec<_> = terms.all().filter(|&term| Some(term) != last).collect();
        members.retain(|&term| !(term == initial && is_permanent));
        let mut active = self.subset(&members, terms);
        // Its latch, if it needs one, says that it is not active.
        active[initial] = !active[initial];
        let reached = terms.step(&active, self.formulas);
        let next = members
            .iter()
            .map(|&term| reached[term].negated_if(term == initial));
        self.next.extend(next);
        (active, reached)
    }

    /// What is watched: the `owed` terms, or the `loaded` ones when there is none.
    fn watched(&mut self, owed: &Subset, loaded: &Subset) -> Subset {
        let is_idle = !self.formulas.or(owed.iter().copied());
        let watched = owed.entries().map(|(term, &is_owed)| {
            let is_loaded = self.formulas.and([is_idle, loaded[term]]);
            self.formulas.or([is_owed, is_loaded])
        });
        watched.collect()
    }

    /// A goal that is met whenever all the runs that were among the `safe_terms` have died.
    fn breakpoint(&mut self, terms: &Terms, safe_terms: &[Term], active: &Subset) -> Formula {
        let owed = self.subset(safe_terms, terms);
        let mut loaded = Subset::filled(Formula::FALSE, active.len());
        for &term in safe_terms {
            loaded[term] = active[term];
        }
        let watched = self.watched(&owed, &loaded);
        let reached = terms.step(&watched, self.formulas);
        self.next
            .extend(safe_terms.iter().map(|&term| reached[term]));
        !self.formulas.or(owed.iter().copied())
    }

    /// A goal that is met whenever some run from the `loaded` terms has reached the first term, `true`.
    fn acceptance_goal(&mut self, terms: &Terms, loaded: &Subset) -> Formula {
        let open: Vec<_> = terms.all().skip(1).collect();
        let owed = self.subset(&open, terms);
        let watched = self.watched(&owed, loaded);
        let reached = terms.step(&watched, self.formulas);
        let is_accepted = reached[Term::new(0)];
        for term in open {
            self.next
                .push(self.formulas.and([!is_accepted, reached[term]]));
        }
        is_accepted
    }

    fn finish(self, coding: Coding, survives: Formula, goals: Vec<Formula>) -> Latched {
        Latched {
            coding,
            cost: self.next.len() + goals.len(),
            next: self.next,
            survives,
            goals,
        }
    }
}
