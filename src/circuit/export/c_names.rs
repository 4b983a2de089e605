//! Names that C and C++ accept.

use rustc_hash::FxHashSet;

use super::c_macros::is_system_macro;

/// The keywords of C and C++, and macros that compilers or common headers define.
const RESERVED: &str = "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char char8_t \
    char16_t char32_t class co_await co_return co_yield compl complex concept const const_cast consteval constexpr \
    constinit continue decltype default delete do double dynamic_cast else enum errno explicit export extern false \
    float for friend goto i386 if imaginary inline int linux long mutable namespace new noexcept noreturn not not_eq \
    nullptr operator or or_eq private protected public register reinterpret_cast requires restrict return short \
    signed sizeof static static_assert static_cast stderr stdin stdout struct switch template this thread_local \
    throw true try typedef typeid typename typeof typeof_unqual union unix unsigned using virtual void volatile \
    wchar_t while xor xor_eq BUFSIZ EOF I INFINITY NAN NULL";

/// The letters and digits of a name, with one `_` for each stretch of other characters between them.
pub fn words(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric());
    Vec::from_iter(words.filter(|word| !word.is_empty())).join("_")
}

/// An identifier that starts with a letter.
pub fn identifier(name: &str, fallback: &str) -> String {
    match words(name) {
        words if words.starts_with(|c: char| c.is_ascii_alphabetic()) => words,
        words => self::words(&format!("{fallback}_{words}")),
    }
}

/// The same name with each character that `is_spelt` fails for as its code, such as `u00FC`.
pub fn with_codes(name: &str, is_spelt: impl Fn(char) -> bool) -> String {
    let spell = |c| match is_spelt(c) {
        true => c.to_string(),
        false => format!("u{:04X}", u32::from(c)),
    };
    name.chars().map(spell).collect()
}

/// The member of a struct for a signal.
pub struct Member {
    pub name: String,
    /// The name that earlier releases gave it, if that is another, and still free.
    pub alias: Option<String>,
}

/// A member for each signal. Those that C can spell keep their names, and none gets the name of another.
pub fn members(signals: &[&str], macros: &[String]) -> Vec<Member> {
    let is_unreserved = |name: &str| {
        !RESERVED.split(' ').any(|word| word == name) && !macros.iter().any(|word| word == name)
    };
    let is_plain =
        |name: &str| identifier(name, "") == name && name.starts_with(char::is_alphabetic);
    let earlier = assign(signals, is_plain, is_unreserved, |_| None);

    let own_names = FxHashSet::from_iter(signals.iter().copied());
    let is_free = |name: &str| is_unreserved(name) && !is_system_macro(name);
    let is_left_to = |at: usize, name: &str| name == signals[at] || !own_names.contains(name);
    let kept = |at: usize| Some(earlier[at].clone()).filter(|name| is_left_to(at, name));
    let names = assign(signals, is_identifier, is_free, kept);

    let taken = FxHashSet::from_iter(&names);
    let member = |(at, name): (usize, &String)| Member {
        name: name.clone(),
        alias: kept(at).filter(|alias| !taken.contains(alias)),
    };
    names.iter().enumerate().map(member).collect()
}

/// Those with `__` or with `_` and a capital at their start belong to the compiler.
fn is_identifier(name: &str) -> bool {
    let start = name.strip_prefix('_');
    let starts_well = match start {
        Some(rest) => rest.starts_with(|c: char| c.is_ascii_lowercase() || c.is_ascii_digit()),
        None => name.starts_with(|c: char| c.is_ascii_alphabetic()),
    };
    starts_well && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// A free name for each signal: its own if that is spelt well, else the wish for its place, else one of its words.
fn assign(
    signals: &[&str],
    is_spelt: impl Fn(&str) -> bool,
    is_free: impl Fn(&str) -> bool,
    wish: impl Fn(usize) -> Option<String>,
) -> Vec<String> {
    let settled = |(at, &name): (usize, &&str)| match is_spelt(name) && is_free(name) {
        true => Some(name.to_owned()),
        false => wish(at).filter(|wish| is_free(wish)),
    };
    let settled = Vec::from_iter(signals.iter().enumerate().map(settled));
    let mut taken: FxHashSet<String> = settled.iter().flatten().cloned().collect();
    let mut fresh = |name: &str| {
        let stem = identifier(name, "signal");
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let stems = std::iter::once(stem.clone()).chain(numbered);
        let mut choices = stems.flat_map(|stem| [stem.clone(), stem + "_"]);
        choices
            .find(|choice| is_free(choice) && taken.insert(choice.clone()))
            .expect("there are ever more")
    };
    let names = signals.iter().zip(settled);
    names
        .map(|(name, settled)| settled.unwrap_or_else(|| fresh(name)))
        .collect()
}

/// A name as a string literal that cannot end a comment, start one, or hold a trigraph.
pub fn literal(name: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' | '?' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        '*' => format!("\\{:03o}", u32::from(c)),
        _ if c.is_ascii() || c.is_alphanumeric() => c.to_string(),
        _ => format!("\\U{:08X}", u32::from(c)),
    };
    format!("\"{}\"", name.chars().map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    fn members(signals: &[&str]) -> String {
        let member = |member: super::Member| match member.alias {
            Some(alias) => format!("{}/{alias}", member.name),
            None => member.name,
        };
        Vec::from_iter(super::members(signals, &[]).into_iter().map(member)).join(" ")
    }

    #[test]
    fn a_legal_name_keeps_its_spelling_and_no_signal_gets_that_of_another() {
        assert_eq!(
            members(&["int", "a.b", "__seqdone__", "ENABLE"]),
            "int_ a_b seqdone ENABLE"
        );
        assert_eq!(members(&["int", "int_"]), "int_2 int_");
        assert_eq!(members(&["a_", "_b", "c__d"]), "a_/a _b/b c__d/c_d");
        assert_eq!(members(&["a_", "a"]), "a_ a");
        assert_eq!(
            members(&["EBUSY", "SIGALRM"]),
            "EBUSY_/EBUSY SIGALRM_/SIGALRM"
        );
        assert_eq!(members(&["EBUSY", "EBUSY_"]), "EBUSY_2/EBUSY EBUSY_");
        assert_eq!(members(&["FLT_MAX"]), "FLT_MAX_/FLT_MAX");
        assert_eq!(members(&["M_PI", "M_PI_"]), "M_PI_2_/M_PI M_PI_");
    }
}
