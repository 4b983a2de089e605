//! The Boolean problem as basic TLSF, with the whole formula as one guarantee.

use rustc_hash::FxHashSet;

use crate::index::IndexVec;
use crate::ltl::Signal;
use crate::spec::{Semantics, Side, Signals, Specification};

/// The words of TLSF that a signal must not be called, besides those without a small letter.
const KEYWORDS: [&str; 4] = ["true", "false", "otherwise", "enum"];

/// An identifier for each signal. Those that TLSF can spell keep their names, and `x[0]` becomes `x_0`.
pub fn identifiers(signals: &Signals) -> IndexVec<Signal, String> {
    let mut taken: FxHashSet<_> = signals
        .names
        .iter()
        .filter(|name| spelling(name) == **name)
        .cloned()
        .collect();
    let identifier = |name: &String| {
        let mut wish = spelling(name);
        if wish != *name {
            while !taken.insert(wish.clone()) {
                wish.push('_');
            }
        }
        wish
    };
    signals.names.iter().map(identifier).collect()
}

fn spelling(name: &str) -> String {
    let letters = name.chars().filter(|&c| c != ']');
    let word = String::from_iter(letters.map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }));
    let may_be_keyword =
        KEYWORDS.contains(&word.as_str()) || word.chars().all(|c| c.is_ascii_uppercase());
    if word.starts_with(|c: char| c.is_ascii_digit()) || may_be_keyword {
        format!("_{word}")
    } else {
        word
    }
}

pub fn write(spec: &Specification, names: &IndexVec<Signal, String>, formula: &str) -> String {
    let [inputs, outputs] = [Side::Input, Side::Output].map(|side| {
        let declaration = |signal| match (&names[signal], &spec.signals.names[signal]) {
            (name, own) if name == own => format!("    {name};\n"),
            (name, own) => format!("    {name}; // {own:?}\n"),
        };
        String::from_iter(spec.signals.of(side).map(declaration))
    });
    let machine = match spec.semantics {
        Semantics::Mealy => "Mealy",
        Semantics::Moore => "Moore",
    };
    let finite = if spec.is_finite() { ",Finite" } else { "" };
    format!(
        r#"INFO {{
  TITLE: "Converted"
  DESCRIPTION: "Written by otf-synth"
  SEMANTICS: {machine}{finite}
  TARGET: {machine}
}}
MAIN {{
  INPUTS {{
{inputs}  }}
  OUTPUTS {{
{outputs}  }}
  GUARANTEE {{
    {formula};
  }}
}}
"#
    )
}
