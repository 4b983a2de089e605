//! C99 that is C++ too: a struct for the state, one for the inputs and one for the outputs, and two functions.

use rustc_hash::FxHashSet;

use crate::circuit::aig::{Aig, Wire};
use crate::circuit::controller::Controller;
use crate::index::Index;

/// More gates are a table for a loop, since compilers take minutes over that much straight code.
const MOST_WRITTEN_GATES: usize = 2000;

/// The keywords of C and C++, and macros that compilers or common headers define.
const RESERVED: &str = "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char char8_t \
    char16_t char32_t class co_await co_return co_yield compl complex concept const const_cast consteval constexpr \
    constinit continue decltype default delete do double dynamic_cast else enum errno explicit export extern false \
    float for friend goto i386 if imaginary inline int linux long mutable namespace new noexcept noreturn not not_eq \
    nullptr operator or or_eq private protected public register reinterpret_cast requires restrict return short \
    signed sizeof static static_assert static_cast stderr stdin stdout struct switch template this thread_local \
    throw true try typedef typeid typename typeof typeof_unqual union unix unsigned using virtual void volatile \
    wchar_t while xor xor_eq BUFSIZ EOF I INFINITY NAN NULL";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// To be compiled by itself.
    Source,
    /// To be included anywhere.
    Header,
}

/// The letters and digits of a name, with one `_` for each stretch of other characters between them.
fn words(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric());
    Vec::from_iter(words.filter(|word| !word.is_empty())).join("_")
}

/// An identifier that starts with a letter.
fn identifier(name: &str, fallback: &str) -> String {
    match words(name) {
        words if words.starts_with(|c: char| c.is_ascii_alphabetic()) => words,
        words => self::words(&format!("{fallback}_{words}")),
    }
}

/// A member for each signal. Those that C can spell keep their names.
fn members<'a>(signals: &[&'a str], macros: &[String]) -> Vec<String> {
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
fn literal(name: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' | '?' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        '*' => format!("\\{:03o}", u32::from(c)),
        _ if c.is_ascii() || c.is_alphanumeric() => c.to_string(),
        _ => format!("\\U{:08X}", u32::from(c)),
    };
    format!("\"{}\"", name.chars().map(escape).collect::<String>())
}

struct Writer<'a> {
    aig: &'a Aig,
    prefix: String,
    inputs: Vec<String>,
    outputs: Vec<String>,
}

pub fn write(controller: &Controller, name: &str, unit: Unit) -> String {
    let prefix = identifier(name, "controller");
    let guard = format!("OTF_SYNTH_{prefix}");
    let interface_only = format!("{prefix}_INTERFACE_ONLY");
    let macros = [guard.clone(), interface_only.clone()];
    let reads: Vec<_> = controller.reads().collect();
    let drives: Vec<_> = controller.drives().collect();
    let writer = Writer {
        aig: &controller.aig,
        inputs: members(&reads, &macros),
        outputs: members(&drives, &macros),
        prefix,
    };
    let prefix = &writer.prefix;
    let reset = format!("void {prefix}_reset({prefix}_state *state)");
    let step = format!(
        "void {prefix}_step({prefix}_state *state, const {prefix}_inputs *in, {prefix}_outputs *out)"
    );

    let what = controller.kind();
    let mut text = format!(
        "/* A {what}, written by otf-synth. Call {prefix}_reset once, and then {prefix}_step for each step. */\n\n\
         #ifndef {guard}\n#define {guard}\n\n#include <stdbool.h>\n\n"
    );
    text += &writer.ports("inputs", &reads, &writer.inputs);
    text += &writer.ports("outputs", &drives, &writer.outputs);
    text += &writer.state();
    let [reset_body, step_body] = [writer.reset(), writer.step()];
    text += &match unit {
        Unit::Header => {
            format!("static inline {reset}\n{reset_body}\nstatic inline {step}\n{step_body}")
        }
        Unit::Source => format!(
            "#ifdef __cplusplus\nextern \"C\" {{\n#endif\n{reset};\n{step};\n#ifdef __cplusplus\n}}\n#endif\n\n\
             /* Define this before including the file, if it is also compiled by itself. */\n\
             #ifndef {interface_only}\n\n{reset}\n{reset_body}\n{step}\n{step_body}\n#endif\n"
        ),
    };
    text + "\n#endif\n"
}

impl Writer<'_> {
    fn has_table(&self) -> bool {
        self.aig.gates.len() > MOST_WRITTEN_GATES
    }

    fn structure(&self, name: &str, mut members: String) -> String {
        if members.is_empty() {
            members = "    bool unused; /* A struct may not be empty. */\n".into();
        }
        format!("typedef struct {{\n{members}}} {}_{name};\n\n", self.prefix)
    }

    fn ports(&self, name: &str, signals: &[&str], members: &[String]) -> String {
        let member = |(&signal, member): (&&str, &String)| match signal == member {
            true => format!("    bool {member};\n"),
            false => format!("    bool {member}; /* {} */\n", literal(signal)),
        };
        self.structure(name, signals.iter().zip(members).map(member).collect())
    }

    fn state(&self) -> String {
        let mut members = String::new();
        if !self.aig.latches.is_empty() {
            members += &format!("    bool latches[{}];\n", self.aig.latches.len());
        }
        if self.has_table() {
            members += &format!(
                "    bool wires[{}]; /* Scratch space, which spares the stack. */\n",
                self.aig.node_count()
            );
        }
        self.structure("state", members)
    }

    fn reset(&self) -> String {
        match self.aig.latches.len() {
            0 => "{\n    (void)state;\n}\n".into(),
            latches => format!(
                "{{\n    for (long at = 0; at < {latches}; at++)\n        state->latches[at] = false;\n}}\n"
            ),
        }
    }

    fn wire(&self, wire: Wire) -> String {
        let node = wire.node().index();
        let sign = if wire.is_negated() { "!" } else { "" };
        match node {
            0 => wire.is_negated().to_string(),
            _ if self.has_table() => format!("{sign}w[{node}]"),
            _ => format!("{sign}w{node}"),
        }
    }

    fn step(&self) -> String {
        let aig = self.aig;
        let is_read = aig.cone(aig.outputs.iter().chain(&aig.latches).copied());
        let mut lines = vec!["(void)state, (void)in, (void)out;".to_owned()];
        let mut sources: Vec<_> = self
            .inputs
            .iter()
            .map(|member| format!("in->{member}"))
            .collect();
        sources.extend((0..aig.latches.len()).map(|at| format!("state->latches[{at}]")));
        if self.has_table() {
            lines.push("bool *w = state->wires;".into());
            lines.push("w[0] = false;".into());
            lines.extend(
                (1..)
                    .zip(sources)
                    .map(|(node, source)| format!("w[{node}] = {source};")),
            );
            lines.extend(self.table());
        } else {
            sources.extend(
                aig.gates
                    .iter()
                    .map(|&[a, b]| format!("{} && {}", self.wire(a), self.wire(b))),
            );
            let used = (1..).zip(sources).filter(|&(node, _)| (*is_read)[node]);
            lines.extend(used.map(|(node, source)| format!("const bool w{node} = {source};")));
        }
        for (member, &output) in self.outputs.iter().zip(&aig.outputs) {
            lines.push(format!("out->{member} = {};", self.wire(output)));
        }
        for (at, &next) in aig.latches.iter().enumerate() {
            lines.push(format!("state->latches[{at}] = {};", self.wire(next)));
        }
        format!("{{\n    {}\n}}\n", lines.join("\n    "))
    }

    fn table(&self) -> Vec<String> {
        const GATES_PER_LINE: usize = 6;
        let gates = self.aig.gates.len();
        let first = self.aig.first_gate();
        let mut lines = vec![
            "/* Each operand is twice its wire, and one more if it is negated. */".to_owned(),
            format!("static const unsigned long gates[{gates}][2] = {{"),
        ];
        for row in self.aig.gates.chunks(GATES_PER_LINE) {
            let pairs: String = row
                .iter()
                .map(|[a, b]| format!(" {{{}, {}}},", a.0, b.0))
                .collect();
            lines.push(format!("   {pairs}"));
        }
        lines.extend([
            "};".into(),
            format!("for (long at = 0; at < {gates}; at++) {{"),
            "    const unsigned long a = gates[at][0], b = gates[at][1];".into(),
            format!(
                "    w[{first} + at] = (w[a / 2] != (a % 2 == 1)) & (w[b / 2] != (b % 2 == 1));"
            ),
            "}".into(),
        ]);
        lines
    }
}
