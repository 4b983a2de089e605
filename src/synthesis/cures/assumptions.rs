//! Assumptions to add (Alur, Moarref and Topcu; Li, Dworkin and Seshia).
//!
//! As there, a candidate has to rule out what the counter-strategy does. We take that from one play. To
//! spare most questions, a strong assumption is tried first: if `G p` does not help, neither does `G F p`
//! or `G(q -> X p)`. One that helps is then weakened for as long as it does.

use std::rc::Rc;

use super::atom::{Atom, Element, Relation, elements};
use super::judge::{Judge, Trouble};
use super::rule::{Rule, Timing};
use super::text::suggestion;
use crate::budget::{Budget, Limited};
use crate::ltl::{Signal, View};
use crate::spec::{Clause, Side, Type};
use crate::synthesis::findings::Suggestion;
use crate::synthesis::oracle::Oracle;

/// Of a type with no more values, each is tried.
const FEW_VALUES: i128 = 8;
/// So many triggers are tried for one rule.
const MOST_TRIGGERS: usize = 16;

/// The rules of one suggestion.
type Cure = Vec<Rule>;

/// Up to so many cures, the weakest and shortest first.
pub fn curing_assumptions(
    oracle: &mut Oracle,
    trouble: &Trouble,
    most: usize,
    budget: &Budget,
) -> Vec<Suggestion> {
    let spec = &oracle.spec;
    let signals_of = |clauses: &[Clause]| {
        Vec::from_iter(
            clauses
                .iter()
                .flat_map(|clause| spec.formulas.all_signals(clause.formula)),
        )
    };
    let in_conflict = elements(&signals_of(trouble.conflict), spec);
    let mut inputs = elements(
        &[
            signals_of(trouble.assumptions),
            signals_of(trouble.guarantees),
        ]
        .concat(),
        spec,
    );
    inputs.retain(|element| element.side == Side::Input);
    inputs.sort_by_key(|element| !in_conflict.contains(element));
    let mut search = Search {
        is_finite: spec.is_finite(),
        judge: Judge::new(oracle, trouble, budget),
        trouble,
        inputs,
        in_conflict,
        kept_rules: Vec::new(),
        found: Vec::new(),
        most,
    };
    // Whatever ends this, those found so far stand.
    let _ = search.run();

    let mut found = search.found;
    found.sort_by_key(|cure| {
        let atoms = cure
            .iter()
            .map(|rule| rule.trigger.len() + rule.response.len());
        let is_unconditional =
            |rule: &Rule| rule.timing > Timing::Recurring && rule.trigger.is_empty();
        (
            cure.iter().any(is_unconditional),
            cure[0].timing,
            atoms.sum::<usize>(),
        )
    });
    found
        .iter()
        .take(most)
        .map(|cure| suggestion(cure, &oracle.spec))
        .collect()
}

/// The end of its type at which an input rests, unless the conflict shows which value helps.
#[derive(Clone, Copy)]
enum End {
    Lowest,
    Highest,
}

struct Search<'a, 'b> {
    judge: Judge<'a, 'b>,
    trouble: &'b Trouble<'b>,
    /// Those of the conflict come first.
    inputs: Vec<Rc<Element>>,
    /// The inputs and the outputs of the conflict.
    in_conflict: Vec<Rc<Element>>,
    kept_rules: Vec<Clause>,
    /// On finite traces the system could end the play before a later step or a goal.
    is_finite: bool,
    found: Vec<Cure>,
    most: usize,
}

impl Search<'_, '_> {
    fn run(&mut self) -> Limited<()> {
        self.kept_rules = self.trouble.kept_rules(&mut self.judge)?;
        let responses = Vec::from_iter(self.inputs.iter().flat_map(|input| self.responses(input)));
        if !self.is_finite {
            for atom in &responses {
                self.try_recurring(atom)?;
            }
            if self.found.is_empty() {
                self.try_resting(Timing::Recurring, End::Lowest)?;
            }
            self.try_holding()?;
        }
        for atom in &responses {
            self.try_invariant(atom)?;
        }
        for end in [End::Lowest, End::Highest] {
            for timing in [Timing::Recurring, Timing::Next, Timing::Always] {
                if self.found.is_empty() && (timing == Timing::Always || !self.is_finite) {
                    self.try_resting(timing, end)?;
                }
            }
        }
        Ok(())
    }

    fn has_enough(&self) -> bool {
        self.found.len() >= self.most
    }

    fn letters(&self) -> &[Vec<bool>] {
        self.trouble.play.map_or(&[], |play| &play.letters)
    }

    /// Whether the play ends up without an atom.
    fn is_starved(&self, atom: &Atom) -> bool {
        let loop_start = self.trouble.play.map_or(0, |play| play.loop_start);
        !self.letters()[loop_start..]
            .iter()
            .any(|letter| atom.holds_in(letter))
    }

    /// What could be asked of an input, and the play does not always give. The weaker ones come first.
    fn responses(&self, input: &Rc<Element>) -> Vec<Atom> {
        let (low, high) = input.element_type.codes();
        let each = |relation| (low..=high).map(move |code| input.compared(relation, code));
        let mut atoms = Vec::new();
        if matches!(input.element_type, Type::Integer(_)) {
            atoms.extend([
                input.compared(Relation::AtMost, low),
                input.compared(Relation::AtLeast, high),
            ]);
        }
        if high - low < FEW_VALUES {
            atoms.extend(each(Relation::Unequal).filter(|_| high - low > 1));
            atoms.extend(each(Relation::Equal));
        }
        let is_broken = |atom: &Atom| self.letters().iter().any(|letter| !atom.holds_in(letter));
        atoms.retain(|atom| self.trouble.play.is_none() || is_broken(atom));
        atoms
    }

    /// The assumptions with some more rules.
    fn assumptions(&mut self, rules: &[Rule]) -> Vec<Clause> {
        let spec = &mut self.judge.oracle.spec;
        let mut clauses = self.trouble.assumptions.to_vec();
        for rule in rules {
            for (section, formula) in rule.formulas(spec.contract.strict, &mut spec.formulas) {
                clauses.push(Clause::unwritten(section, formula));
            }
        }
        clauses
    }

    /// Whether the specification is realizable with some rules, if only because they cannot be met.
    fn helps(&mut self, rules: &[Rule]) -> Limited<bool> {
        let assumptions = self.assumptions(rules);
        // Most candidates fail on the conflict already, which is a far smaller game.
        let Trouble {
            conflict,
            guarantees,
            ..
        } = self.trouble;
        Ok(self.judge.is_realizable(&assumptions, conflict)?
            && self.judge.is_realizable(&assumptions, guarantees)?)
    }

    fn can_be_met(&mut self, rules: &[Rule]) -> Limited<bool> {
        // A rule that is safe only while the environment avoids its trigger forbids that in disguise.
        let mut in_use = rules.to_vec();
        if !self.is_finite {
            in_use.extend(rules.iter().filter_map(Rule::recurring_trigger));
        }
        let assumptions = self.assumptions(&in_use);
        self.judge.can_be_met(&assumptions, &self.kept_rules)
    }

    /// Notes some rules if they are a cure, and tells whether they are.
    fn try_cure(&mut self, cure: Cure) -> Limited<bool> {
        let is_cure = self.helps(&cure)? && self.can_be_met(&cure)?;
        if is_cure && !self.found.contains(&cure) {
            self.found.push(cure);
        }
        Ok(is_cure)
    }

    /// Tries an atom as a goal of the environment.
    fn try_recurring(&mut self, atom: &Atom) -> Limited<()> {
        if self.has_enough() || !self.is_starved(atom) {
            return Ok(());
        }
        if let Some(atom) = self.widest(Timing::Recurring, atom)? {
            self.try_cure(vec![Rule::new(Timing::Recurring, &[atom])])?;
        }
        Ok(())
    }

    /// Tries an atom for all steps, and if that helps, notes the weakest form that is a cure.
    fn try_invariant(&mut self, atom: &Atom) -> Limited<()> {
        let is_about_it = |cure: &Cure| {
            let mut responses = cure.iter().flat_map(|rule| &rule.response);
            responses.all(|response| response.element == atom.element)
        };
        if self.has_enough() || self.found.iter().any(is_about_it) {
            return Ok(());
        }
        let Some(atom) = self.widest(Timing::Always, atom)? else {
            return Ok(());
        };
        let response = std::slice::from_ref(&atom);
        let mut forms = vec![Rule::new(Timing::Initially, response)];
        if !self.is_finite {
            forms.push(Rule::new(Timing::Recurring, response));
        }
        let lasting = [Timing::Next, Timing::Always].into_iter();
        let lasting = lasting.filter(|&timing| timing == Timing::Always || !self.is_finite);
        let lasting = Vec::from_iter(lasting.map(|timing| Rule::new(timing, response)));
        for rule in &lasting {
            forms.extend(
                self.triggers(rule)
                    .iter()
                    .map(|trigger| rule.triggered_by(trigger)),
            );
        }
        // A rule from the second step on is worth naming only where the first step cannot keep it.
        for form in forms.into_iter().chain(lasting.into_iter().rev()) {
            if self.try_cure(vec![form])? {
                break;
            }
        }
        Ok(())
    }

    /// An atom, if it helps. An end of a range is widened for as long as it does.
    fn widest(&mut self, timing: Timing, atom: &Atom) -> Limited<Option<Atom>> {
        let rules = |atom: &Atom| [Rule::new(timing, std::slice::from_ref(atom))];
        if !self.helps(&rules(atom))? {
            return Ok(None);
        }
        let (low, high) = atom.element.element_type.codes();
        let mut failing = match atom.relation {
            Relation::AtMost => high,
            Relation::AtLeast => low,
            Relation::Equal | Relation::Unequal => atom.code,
        };
        let mut helping = atom.clone();
        while failing.abs_diff(helping.code) > 1 {
            let middle = atom
                .element
                .compared(atom.relation, failing.midpoint(helping.code));
            match self.helps(&rules(&middle))? {
                true => helping = middle,
                false => failing = middle.code,
            }
        }
        Ok(Some(helping))
    }

    /// The values of the conflict's variables in the step in which the play first triggers a breach of a rule.
    fn triggers(&self, rule: &Rule) -> Vec<Atom> {
        let delay = usize::from(rule.timing == Timing::Next);
        let Some(play) = self.trouble.play else {
            return Vec::new();
        };
        let is_breach = |&step: &usize| {
            let due = if delay == 0 { step } else { play.after(step) };
            !rule.response[0].holds_in(&play.letters[due])
        };
        let Some(step) = (0..play.letters.len()).find(is_breach) else {
            return Vec::new();
        };
        let may_trigger = |element: &&Rc<Element>| match element.side {
            Side::Input => delay > 0 || **element != rule.response[0].element,
            Side::Output => delay > 0 && !self.judge.oracle.spec.contract.shifted,
        };
        let value = |element: &Rc<Element>| {
            element.compared(Relation::Equal, element.code_in(&play.letters[step]))
        };
        self.in_conflict
            .iter()
            .filter(may_trigger)
            .map(value)
            .take(MOST_TRIGGERS)
            .collect()
    }

    /// Tries all inputs at rest, as far as the assumptions allow that, and keeps those that are needed.
    fn try_resting(&mut self, timing: Timing, end: End) -> Limited<()> {
        let all = Vec::from_iter(self.inputs.iter().map(|input| self.at_rest(input, end)));
        let mut atoms = all.clone();
        if !self.can_be_met(&[Rule::new(timing, &all)])? {
            atoms.clear();
            for atom in all {
                atoms.push(atom);
                if !self.can_be_met(&[Rule::new(timing, &atoms)])? {
                    atoms.pop();
                }
            }
        }
        if let Some(needed) = self.needed(atoms, |atoms| vec![Rule::new(timing, atoms)])? {
            self.try_cure(vec![Rule::new(timing, &needed)])?;
        }
        Ok(())
    }

    fn at_rest(&self, input: &Rc<Element>, end: End) -> Atom {
        let (low, high) = input.element_type.codes();
        let otherwise = match end {
            End::Lowest => low,
            End::Highest => high,
        };
        let helpful = self
            .helpful_value(input.bits[0])
            .filter(|_| input.element_type == Type::Boolean);
        input.compared(Relation::Equal, helpful.map_or(otherwise, i128::from))
    }

    /// The value that a signal has in all its literals in the conflict.
    fn helpful_value(&self, signal: Signal) -> Option<bool> {
        let formulas = &self.judge.oracle.spec.formulas;
        let parts = self
            .trouble
            .conflict
            .iter()
            .flat_map(|clause| formulas.subformulas(clause.formula));
        let mut values = parts.filter_map(|part| match formulas.view(part) {
            View::Literal(other, value) if other == signal => Some(value),
            _ => None,
        });
        let first = values.next()?;
        values.all(|value| value == first).then_some(first)
    }

    /// Tries that the conflict's requests stay once they are made, and lets each go on some output.
    fn try_holding(&mut self) -> Limited<()> {
        let is_boolean = |element: &&Rc<Element>| element.element_type == Type::Boolean;
        let (inputs, outputs): (Vec<_>, Vec<_>) = self
            .in_conflict
            .iter()
            .filter(is_boolean)
            .cloned()
            .partition(|element| element.side == Side::Input);
        let holding = |request: &Atom| {
            Rule::new(Timing::Next, std::slice::from_ref(request)).triggered_by(request)
        };
        let all_held = |requests: &[Atom]| Vec::from_iter(requests.iter().map(holding));
        let requests = Vec::from_iter(
            inputs
                .iter()
                .map(|input| input.compared(Relation::Equal, 1)),
        );
        if self.has_enough() || self.judge.oracle.spec.contract.shifted {
            return Ok(());
        }
        let Some(needed) = self.needed(requests, all_held)? else {
            return Ok(());
        };
        let mut cure = all_held(&needed);
        for at in 0..cure.len() {
            for output in outputs.iter().take(MOST_TRIGGERS) {
                let mut weaker = cure.clone();
                weaker[at] = cure[at].triggered_by(&output.compared(Relation::Equal, 0));
                if self.helps(&weaker)? && self.can_be_met(&weaker)? {
                    cure = weaker;
                    break;
                }
            }
        }
        self.try_cure(cure)?;
        Ok(())
    }

    /// If the rules for some atoms help, those of the atoms that they cannot do without.
    fn needed(
        &mut self,
        mut atoms: Vec<Atom>,
        rules: impl Fn(&[Atom]) -> Cure,
    ) -> Limited<Option<Vec<Atom>>> {
        if atoms.is_empty() || !self.helps(&rules(&atoms))? {
            return Ok(None);
        }
        // Halves go first, and the last ones first, since those are not in the conflict.
        let mut width = atoms.len();
        while width > 1 {
            width = width.div_ceil(2);
            for start in (0..atoms.len()).step_by(width).rev() {
                let mut fewer = atoms.clone();
                fewer.drain(start..atoms.len().min(start + width));
                if !fewer.is_empty() && self.helps(&rules(&fewer))? {
                    atoms = fewer;
                }
            }
        }
        Ok(Some(atoms))
    }
}
