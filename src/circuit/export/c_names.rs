//! Names that C and C++ accept.

use rustc_hash::FxHashSet;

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

/// A member for each signal. Those that C can spell keep their names.
pub fn members<'a>(signals: &[&'a str], macros: &[String]) -> Vec<String> {
    let is_free = |name: &str| {
        !RESERVED.split(' ').any(|word| word == name) && !macros.iter().any(|word| word == name)
    };
    let is_kept = |name: &str| {
        identifier(name, "") == name && name.starts_with(char::is_alphabetic) && is_free(name)
    };
    let mut taken: FxHashSet<String> = signals
        .iter()
        .filter(|name| is_kept(name))
        .map(|&name| name.into())
        .collect();
    let member = |&name: &&'a str| {
        if is_kept(name) {
            return name.to_owned();
        }
        let stem = identifier(name, "signal");
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let mut choices = [stem.clone(), format!("{stem}_")]
            .into_iter()
            .chain(numbered);
        choices
            .find(|choice| is_free(choice) && taken.insert(choice.clone()))
            .expect("there are ever more")
    };
    signals.iter().map(member).collect()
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
