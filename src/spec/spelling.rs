//! Finding names as other tools and people spell them.

use rustc_hash::FxHashMap;

/// The form that the spellings of one name share. It is in lower case, with `din_0` for `din[0]`.
fn loose(name: &str) -> String {
    let separated = name.trim().replace(['[', ' '], "_");
    separated.replace(']', "").to_lowercase()
}

/// Things by their names. An exact name counts before another spelling.
pub struct Spellings<T> {
    exact: FxHashMap<String, T>,
    /// Each thing comes with the name that messages give it.
    loose: FxHashMap<String, Vec<(T, String)>>,
}

impl<T> Default for Spellings<T> {
    fn default() -> Self {
        Spellings {
            exact: FxHashMap::default(),
            loose: FxHashMap::default(),
        }
    }
}

impl<T: Copy + PartialEq> Spellings<T> {
    pub fn add(&mut self, name: &str, thing: T) {
        self.exact.entry(name.to_owned()).or_insert(thing);
        self.add_alias(name, name, thing);
    }

    /// Adds another way to write a thing's name.
    pub fn add_alias(&mut self, alias: &str, name: &str, thing: T) {
        let known = self.loose.entry(loose(alias)).or_default();
        if known.iter().all(|(other, _)| *other != thing) {
            known.push((thing, name.to_owned()));
        }
    }

    /// The error is the cause of a refusal, if two things fit.
    pub fn find(&self, name: &str) -> Result<Option<T>, String> {
        // The spaces around a name are a part of it only if a thing has them.
        let bare = name.trim();
        if let Some(&thing) = self.exact.get(name).or_else(|| self.exact.get(bare)) {
            return Ok(Some(thing));
        }
        match self.loose.get(&loose(name)).map_or(&[][..], Vec::as_slice) {
            [] => Ok(None),
            [(thing, _)] => Ok(Some(*thing)),
            [(_, first), (_, second), ..] => {
                Err(format!("`{bare}` could be `{first}` or `{second}`"))
            }
        }
    }
}

/// A name like the wish that is not taken.
pub fn unused_name(wish: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{wish}_{number}"));
    let mut choices = [wish.to_owned()].into_iter().chain(numbered);
    let free = choices.find(|choice| !is_taken(choice));
    free.expect("there are ever more")
}
