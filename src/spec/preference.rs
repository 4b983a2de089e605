//! What a controller should do where the requirements leave it a choice.

use crate::ltl::Formula;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// Meet each open deadline or request as early as the rules allow.
    Prompt,
    /// Keep the outputs false, or at their first or lowest values.
    Low,
    /// Keep the outputs as they were.
    Steady,
    /// Make a formula over the present and the past true.
    Holds(Formula),
}

impl Preference {
    pub const WORDS: [(&str, Preference); 3] = [
        ("prompt", Preference::Prompt),
        ("low", Preference::Low),
        ("steady", Preference::Steady),
    ];

    pub fn of_word(word: &str) -> Option<Preference> {
        let found = Preference::WORDS.iter().find(|(own, _)| *own == word);
        found.map(|&(_, preference)| preference)
    }
}
