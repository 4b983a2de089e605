//! From the words of a formula to signals, by the lists and by what they leave out.

use std::borrow::Cow;

use indexmap::IndexMap;
use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::doubts;
use super::grammar::{self, Rule};
use crate::ltl::{Formula, Signal};
use crate::spec::builder::{Builder, Setting};
use crate::spec::error::InputError;
use crate::spec::lists::Lists;
use crate::spec::pattern::Pattern;
use crate::spec::room::Room;
use crate::spec::signals::Side;
use crate::spec::source::{Source, Span};
use crate::spec::suggestion::suggestion;

/// The combining marks with which Spot prints a negation.
const OVERLINES: [char; 2] = ['\u{305}', '\u{304}'];
/// No more letters of a word are tried as operators, so that a long word takes linear time.
const MOST_LETTERS: usize = 256;

pub struct Word {
    /// How many letters at its start are operators, as in `GFa`.
    pub letters: usize,
    pub signal: Signal,
    pub is_negated: bool,
}

struct Selector {
    text: String,
    pattern: Pattern,
    side: Side,
    is_used: bool,
}

/// The words of a formula, and the names that it has in quotes.
#[derive(Default)]
pub struct Vocabulary<'a> {
    pub words: FxHashSet<&'a str>,
    pub quoted: FxHashSet<Cow<'a, str>>,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn of(formula: &Pair<'a, Rule>) -> Vocabulary<'a> {
        let mut vocabulary = Vocabulary::default();
        for pair in formula.clone().into_inner().flatten() {
            match pair.as_rule() {
                Rule::word => _ = vocabulary.words.insert(pair.as_str()),
                _ => vocabulary.quoted.extend(grammar::name(&pair)),
            }
        }
        vocabulary
    }
}

pub struct Names<'a> {
    pub builder: Builder<'a>,
    /// The signals that are declared by name, and that the formula has not named so far.
    unused: FxHashSet<Signal>,
    selectors: Vec<Selector>,
    /// The sides without a list. If there is just one, it gets the signals that no list has.
    unlisted: Vec<Side>,
    /// Those signals, each where it first stands.
    inferred: Vec<(Signal, Span)>,
    /// Every word of the formula, if some may not be declared by name.
    words: FxHashSet<&'a str>,
}

impl<'a> Names<'a> {
    pub fn new(
        source: &'a Source,
        lists: Lists,
        vocabulary: impl FnOnce() -> Vocabulary<'a>,
        room: Room,
    ) -> Result<Self, InputError> {
        let unlisted = lists.unlisted();
        let Lists {
            mut signals,
            patterns,
            ..
        } = lists;
        let are_all_named = unlisted.is_empty() && patterns.is_empty();
        let Vocabulary { words, quoted } = if are_all_named {
            Vocabulary::default()
        } else {
            vocabulary()
        };
        let refused = |cause| InputError::new(&source.name, cause);
        let mut selectors = Vec::new();
        for (text, side) in patterns {
            if quoted.contains(text.as_str()) {
                signals.declare(&text, side).map_err(refused)?;
                continue;
            }
            selectors.push(Selector {
                pattern: Pattern::new(&text).map_err(refused)?,
                text,
                side,
                is_used: false,
            });
        }
        let typed_bits: FxHashSet<_> = signals.shown_together().flatten().copied().collect();
        Ok(Names {
            unused: signals
                .names
                .indices()
                .filter(|signal| !typed_bits.contains(signal))
                .collect(),
            builder: Builder::new(source, signals, room),
            selectors,
            unlisted,
            inferred: Vec::new(),
            words,
        })
    }

    /// Makes the traces finite if they are meant to be, before any formula is built.
    pub fn choose_traces(&mut self, setting: Setting) -> Result<(), InputError> {
        if !setting.is_finite {
            return Ok(());
        } else if setting.semantics.is_none() && self.builder.source.has_ending("ltlf") {
            let cause = "the environment moves first, as in ltlfsynt; in Syft, Lisa and Lydia the system does: \
                         give --semantics moore for that, or --semantics mealy to keep this order. \
                         `X` is the weak next here, and the strong one in Syft: write `X[!]` for that";
            self.builder.warnings.add(None, cause);
        }
        self.builder.end_traces()
    }

    /// From now on no other name becomes a signal.
    pub fn close_lists(&mut self) {
        self.unlisted.clear();
        self.selectors.clear();
    }

    /// Whether both sides have a list, so that no other name becomes a signal.
    pub fn has_both_lists(&self) -> bool {
        self.unlisted.is_empty()
    }

    /// What a word stands for, if it is no signal but `last`, `tt` or `ff`.
    pub fn constant(&mut self, word: &str) -> Option<Formula> {
        let constant = match word {
            "last" if self.is_finite() => self.builder.formulas.is_last(),
            _ if self.has_both_lists() => Formula::constant(doubts::strix_constant(word)?),
            _ => return None,
        };
        (!self.is_declared(word)).then_some(constant)
    }

    fn is_finite(&self) -> bool {
        self.builder.formulas.last().is_some()
    }

    /// Gives a name of a partition file the letter case that the formula has it in, where only that fits.
    pub fn match_letter_case(&mut self, partition: &[Signal], formula: &Pair<Rule>) {
        let mut unmatched = FxHashSet::from_iter(partition.iter().copied());
        let mut strangers = FxHashMap::<String, Vec<(Cow<str>, Span)>>::default();
        for pair in formula.clone().into_inner().flatten() {
            let Some(name) = grammar::name(&pair) else {
                continue;
            };
            if let Some(letters) = self.letters_before_listed(&name) {
                let signal = self.builder.signals.find(&name[letters..]);
                unmatched.remove(&signal.expect("it is listed"));
            } else if !self.is_declared(&name) && self.constant(&name).is_none() {
                let spellings = strangers.entry(name.to_lowercase()).or_default();
                if spellings.iter().all(|(other, _)| *other != name) {
                    spellings.push((name, Span::of(&pair)));
                }
            }
        }
        let Builder {
            signals, warnings, ..
        } = &mut self.builder;
        let mut entries = IndexMap::<String, Vec<Signal>>::new();
        for &signal in partition.iter().filter(|it| unmatched.contains(it)) {
            let lower = signals.names[signal].to_lowercase();
            entries.entry(lower).or_default().push(signal);
        }
        for (lower, entries) in entries {
            let spellings = strangers.get(&lower).map(Vec::as_slice);
            if let (&[signal], Some([(name, span)])) = (&entries[..], spellings) {
                let entry = &signals.names[signal];
                warnings.add(
                    *span,
                    doubts::other_case(name, entry, signals.sides[signal]),
                );
                signals.rename(signal, name);
            }
        }
    }

    /// Reads a word of our own syntax. A declared name is a signal, whatever it looks like.
    pub fn word(&mut self, text: &str, span: Span) -> Result<Word, InputError> {
        let mut word = text;
        let mut is_negated = false;
        let bare;
        if text.contains(OVERLINES) && self.letters_before_listed(text).is_none() {
            bare = text.replace(OVERLINES, "");
            let trailing = text
                .chars()
                .rev()
                .take_while(|c| OVERLINES.contains(c))
                .count();
            // An overline within a name that stands nowhere without it may be an accent.
            if trailing > 0 || self.is_known(&bare) {
                is_negated = trailing == 0 || trailing % 2 == 1;
                word = &bare;
            }
        }
        let letters = self.operator_letters(word, span)?;
        let name = &word[letters..];
        let signal = self.signal(name, span)?;
        if !self.is_listed(signal) {
            let side = self.builder.signals.sides[signal];
            let doubt = match letters {
                0 if name.contains(OVERLINES) => Some(doubts::overlined(name, side)),
                0 if self.may_mean_last(name) => Some(doubts::end_of_trace(name, side)),
                0 => doubts::undeclared(name, side, |rest| self.is_known(rest)),
                _ => Some(doubts::split(word, letters)),
            };
            if let Some(cause) = doubt {
                self.builder.warnings.add(span, cause);
            }
        }
        Ok(Word {
            letters,
            signal,
            is_negated,
        })
    }

    /// Whether a list has this very name.
    pub fn is_declared(&self, name: &str) -> bool {
        let by_name = self
            .builder
            .signals
            .find(name)
            .is_some_and(|signal| self.is_listed(signal));
        by_name
            || self
                .selectors
                .iter()
                .any(|selector| selector.pattern.matches(name))
    }

    /// Whether other tools have a word for the end of a finite trace.
    fn may_mean_last(&self, word: &str) -> bool {
        self.is_finite() && ["last", "end"].contains(&word.to_lowercase().as_str())
    }

    fn is_known(&self, word: &str) -> bool {
        self.letters_before_listed(word).is_some() || self.words.contains(word)
    }

    fn is_listed(&self, signal: Signal) -> bool {
        !self.unlisted.contains(&self.builder.signals.sides[signal])
    }

    /// The fewest operator letters after which the rest of a word is a signal that a list has given.
    fn letters_before_listed(&self, word: &str) -> Option<usize> {
        let is_listed = |name| {
            self.builder
                .signals
                .find(name)
                .is_some_and(|signal| self.is_listed(signal))
        };
        (0..=modal_letters(word)).find(|&length| is_listed(&word[length..]))
    }

    fn operator_letters(&self, word: &str, span: Span) -> Result<usize, InputError> {
        let most = modal_letters(word);
        if most == 0 {
            return Ok(0);
        }
        let is_signal = |&length: &usize| self.builder.signals.find(&word[length..]).is_some();
        let stands_alone = |&length: &usize| self.words.contains(&word[length..]);
        if let Some(length) = (0..=most)
            .find(is_signal)
            .or_else(|| (1..=most).rev().find(stands_alone))
        {
            return Ok(length);
        }
        let (letters, rest) = word.split_at(most);
        let is_selected = |name| {
            self.selectors
                .iter()
                .any(|selector| selector.pattern.matches(name))
        };
        let is_rest_selected = !rest.is_empty() && is_selected(rest);
        let may_be_operators = match (is_selected(word), is_rest_selected) {
            (true, false) => false,
            (false, true) => return Ok(most),
            (true, true) => true,
            (false, false) => self.unlisted.len() == 1,
        };
        if may_be_operators && rest.starts_with(char::is_lowercase) {
            let cause = format!(
                "`{word}` may be a signal or `{letters} {rest}`: declare the signal that you mean"
            );
            return Err(self.builder.source.error(span, cause));
        }
        Ok(0)
    }

    pub fn signal(&mut self, name: &str, span: Span) -> Result<Signal, InputError> {
        if let Some(signal) = self.builder.signals.find(name) {
            self.unused.remove(&signal);
            return Ok(signal);
        }
        self.declare(name, span)
            .map_err(|cause| self.builder.source.error(span, cause))
    }

    fn declare(&mut self, name: &str, span: Span) -> Result<Signal, String> {
        // More likely a quote is missing.
        if name.contains('\n') {
            return Err(
                "this quotation goes on in the next line: close it, or declare the name".into(),
            );
        }
        let mut selected = None;
        for selector in &mut self.selectors {
            if selector.pattern.matches(name) {
                selector.is_used = true;
                selected = Some(self.builder.signals.declare(name, selector.side)?);
            }
        }
        match (selected, &self.unlisted[..]) {
            (Some(signal), _) => Ok(signal),
            (None, &[side]) => {
                let signal = self.builder.signals.declare(name, side)?;
                self.inferred.push((signal, span));
                Ok(signal)
            }
            (None, [_, _]) => Err(format!(
                "`{name}` is not declared: give --ins, --outs or --part-file"
            )),
            (None, _) if self.may_mean_last(name) => Err(format!(
                "`{name}` is neither an input nor an output; the last step is `last`"
            )),
            (None, _) => {
                let hint = suggestion(name, self.builder.signals.all_names());
                Err(format!("`{name}` is neither an input nor an output{hint}"))
            }
        }
    }

    /// An entry that stands for nothing may be meant for a signal that has gone to the other side.
    pub fn warn_of_unused_entries(&mut self) {
        let [inferred_side] = self.unlisted[..] else {
            return;
        };
        let Builder {
            signals, warnings, ..
        } = &mut self.builder;
        let name = |signal| signals.names[signal].as_str();
        let inferred: Vec<_> = self
            .inferred
            .iter()
            .map(|&(signal, span)| (name(signal), span))
            .collect();
        let names = signals
            .names
            .indices()
            .filter(|signal| self.unused.contains(signal));
        let patterns = self.selectors.iter().filter(|selector| !selector.is_used);
        for entry in names
            .map(name)
            .chain(patterns.map(|selector| selector.text.as_str()))
        {
            if inferred.is_empty() || warnings.is_full() {
                return;
            }
            let (place, cause) = doubts::unused(entry, &inferred, inferred_side);
            warnings.add(place, cause);
        }
    }
}

fn modal_letters(word: &str) -> usize {
    let letters = word.bytes().take(MOST_LETTERS);
    letters.take_while(|letter| b"GFX".contains(letter)).count()
}
