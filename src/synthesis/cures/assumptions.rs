//! Assumptions to add (Alur, Moarref and Topcu; Li, Dworkin and Seshia).
//!
//! As there, a candidate has to rule out what the counter-strategy does. We take that from one play. To
//! spare most questions, a strong assumption is tried first: if `G p` does not help, neither does `G F p`
//! or `G(q -> X p)`. One that helps is then weakened for as long as it does.

use std::rc::Rc;

use super::atom::{Atom, Element, Relation, elements};
use super::judge::{Judge, Trouble};
use super::nearness::{inputs_by_distance, outputs_beside};
use super::rule::{Rule, Timing, clauses};
use crate::budget::{Budget, Limited};
use crate::ltl::{Signal, View};
use crate::spec::{Clause, Side, Type};
use crate::synthesis::oracle::Oracle;

/// So many triggers are tried for one rule.
const MOST_TRIGGERS: usize = 16;

/// The rules of one suggestion.
pub type Cure = Vec<Rule>;

/// What a cure has to make realizable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    AllGuarantees,
    /// Some run must still meet all the others.
    Conflict,
}

/// Up to so many cures, the weakest and shortest first.
pub fn curing_rules(
    oracle: &mut Oracle,
    trouble: &Trouble,
    aim: Aim,
    most: usize,
    budget: &Budget,
) -> Vec<Cure> {
    let spec = &oracle.spec;
    let signals_of = |clause: &Clause| spec.formulas.all_signals(clause.formula);
    let in_conflict = Vec::from_iter(trouble.conflict.iter().flat_map(signals_of));
    let mut search = Search {
        is_finite: spec.is_finite(),
        inputs: inputs_by_distance(trouble, spec),
        in_conflict: elements(&in_conflict, spec),
        judge: Judge::new(oracle, trouble, budget),
        trouble,
        aim,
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
    found.truncate(most);
    found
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
    aim: Aim,
    /// The likeliest causes come first.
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
            let is_near = |atom: &&Atom| self.in_conflict.contains(&atom.element);
            let (near, far): (Vec<_>, Vec<_>) = responses.iter().partition(is_near);
            near.into_iter()
                .try_for_each(|atom| self.try_recurring(atom))?;
            if self.found.is_empty() {
                self.try_resting(Timing::Recurring, End::Lowest)?;
            }
            far.into_iter()
                .try_for_each(|atom| self.try_recurring(atom))?;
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
        let mut atoms = Vec::new();
        if matches!(input.element_type, Type::Integer(_)) {
            atoms.extend([
                input.compared(Relation::AtMost, low),
                input.compared(Relation::AtLeast, high),
            ]);
        }
        let values = input.few_values();
        if high - low > 1 {
            let other = |value: &Atom| input.compared(Relation::Unequal, value.code);
            atoms.extend(values.iter().map(other));
        }
        atoms.extend(values);
        let is_broken = |atom: &Atom| self.letters().iter().any(|letter| !atom.holds_in(letter));
        atoms.retain(|atom| self.trouble.play.is_none() || is_broken(atom));
        atoms
    }

    /// The assumptions with some more rules.
    fn assumptions(&mut self, rules: &[Rule]) -> Vec<Clause> {
        let added = clauses(rules, &mut self.judge.oracle.spec);
        [self.trouble.assumptions, &added].concat()
    }

    /// Whether the specification is realizable with some rules, if only because they cannot be met.
    fn helps(&mut self, rules: &[Rule]) -> Limited<bool> {
        // Most candidates fail on the conflict already, which is a far smaller game.
        let assumptions = self.assumptions(rules);
        let guarantees = self.trouble.guarantees;
        Ok(self.helps_conflict(rules)?
            && (self.aim == Aim::Conflict || self.judge.is_realizable(&assumptions, guarantees)?))
    }

    fn helps_conflict(&mut self, rules: &[Rule]) -> Limited<bool> {
        let assumptions = self.assumptions(rules);
        self.judge
            .is_realizable(&assumptions, self.trouble.conflict)
    }

    fn can_be_met(&mut self, rules: &[Rule]) -> Limited<bool> {
        // A rule that is safe only while the environment avoids its trigger forbids that in disguise.
        let mut in_use = rules.to_vec();
        if !self.is_finite {
            in_use.extend(rules.iter().filter_map(Rule::recurring_trigger));
        }
        let assumptions = self.assumptions(&in_use);
        let guarantees = self.trouble.guarantees;
        Ok(self.judge.can_be_met(&assumptions, &self.kept_rules)?
            && (self.aim == Aim::AllGuarantees || self.judge.has_run(&assumptions, guarantees)?))
    }

    /// Notes some rules if they are a cure, and tells whether they are.
    fn try_cure(&mut self, cure: Cure) -> Limited<bool> {
        let is_cure =
            self.helps_conflict(&cure)? && self.can_be_met(&cure)? && self.helps(&cure)?;
        if is_cure {
            self.note(cure);
        }
        Ok(is_cure)
    }

    fn note(&mut self, cure: Cure) {
        if !self.found.contains(&cure) {
            self.found.push(cure);
        }
    }

    /// Tries an atom as a goal of the environment.
    fn try_recurring(&mut self, atom: &Atom) -> Limited<()> {
        let goal = Rule::new(Timing::Recurring, std::slice::from_ref(atom));
        let is_wanted = !self.has_enough() && self.is_starved(atom);
        if !(is_wanted && self.helps_conflict(std::slice::from_ref(&goal))?) {
            return Ok(());
        }
        let is_range = matches!(atom.relation, Relation::AtMost | Relation::AtLeast);
        if is_range || self.can_be_met(std::slice::from_ref(&goal))? {
            if let Some(atom) = self.widest(Timing::Recurring, atom)? {
                self.try_cure(vec![Rule::new(Timing::Recurring, &[atom])])?;
            }
            return Ok(());
        }
        // The system can keep the input from coming, so it is asked for only while some output invites it.
        let spec = &self.judge.oracle.spec;
        let outputs = outputs_beside(&atom.element, self.trouble.assumptions, spec);
        let triggers = outputs.iter().flat_map(Element::few_values);
        for trigger in triggers.take(MOST_TRIGGERS) {
            if self.try_cure(vec![goal.triggered_by(&trigger)])? {
                break;
            }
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
        let resting = |atoms: &[Atom]| vec![Rule::new(timing, atoms)];
        let mut atoms = Vec::new();
        // The nearest atoms may do. Where a group cannot be met, its halves are tried.
        let mut groups = vec![&all[..]];
        loop {
            let Some(group) = groups.pop().filter(|group| !group.is_empty()) else {
                return Ok(());
            };
            if self.can_be_met(&resting(&[&atoms, group].concat()))? {
                atoms.extend_from_slice(group);
                if self.helps(&resting(&atoms))? {
                    break;
                }
            } else if group.len() > 1 {
                let (nearer, further) = group.split_at(group.len() / 2);
                groups.extend([further, nearer]);
            }
        }
        // Fewer atoms can be met too, so whatever ends the search, those that are left are a cure.
        let outcome = self.keep_needed(&mut atoms, resting);
        self.note(resting(&atoms));
        outcome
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
        let mut requests = Vec::from_iter(
            inputs
                .iter()
                .map(|input| input.compared(Relation::Equal, 1)),
        );
        if self.has_enough() || self.judge.oracle.spec.contract.shifted {
            return Ok(());
        }
        if requests.is_empty() || !self.helps(&all_held(&requests))? {
            return Ok(());
        }
        self.keep_needed(&mut requests, all_held)?;
        let mut cure = all_held(&requests);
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

    /// The rules for some atoms help. Drops the atoms that they can do without.
    fn keep_needed(
        &mut self,
        atoms: &mut Vec<Atom>,
        rules: impl Fn(&[Atom]) -> Cure,
    ) -> Limited<()> {
        // Halves go first, and the last ones first, since those are furthest from the conflict.
        let mut width = atoms.len();
        while width > 1 {
            width = width.div_ceil(2);
            for start in (0..atoms.len()).step_by(width).rev() {
                let mut fewer = atoms.clone();
                fewer.drain(start..atoms.len().min(start + width));
                if !fewer.is_empty() && self.helps(&rules(&fewer))? {
                    *atoms = fewer;
                }
            }
        }
        Ok(())
    }
}
