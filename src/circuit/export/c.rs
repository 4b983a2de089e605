//! C99 that is C++ too: a struct for the state, one for the inputs and one for the outputs, and two functions.

use super::c_file::{File, Function, Unit, bits, gate_loop};
use crate::circuit::aig::{Aig, Wire};
use crate::circuit::design::Design;
use crate::index::Index;

/// More gates are a table for a loop, since compilers take minutes over that much straight code.
const MOST_WRITTEN_GATES: usize = 2000;

struct Writer<'a> {
    aig: &'a Aig,
    file: File,
}

pub fn write(design: &Design, name: &str, unit: Unit) -> String {
    let writer = Writer {
        aig: design.aig,
        file: File::new(name, &design.reads, &design.drives, &[]),
    };
    let prefix = &writer.file.prefix;
    let reset = Function {
        head: format!("void {prefix}_reset({prefix}_state *state)"),
        lines: writer.reset(),
    };
    let step = Function {
        head: format!(
            "void {prefix}_step({prefix}_state *state, const {prefix}_inputs *in, {prefix}_outputs *out)"
        ),
        lines: writer.step(),
    };
    let what = design.purpose.noun();
    let summary = format!(
        "A {what}, written by otf-synth. Call {prefix}_reset once, and then {prefix}_step for each step."
    );
    let file = &writer.file;
    file.text(&summary, writer.state(), "", &[reset, step], unit)
}

impl Writer<'_> {
    fn has_table(&self) -> bool {
        self.aig.gates.len() > MOST_WRITTEN_GATES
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
        members
    }

    fn reset(&self) -> Vec<String> {
        match self.aig.latches.len() {
            0 => vec!["(void)state;".into()],
            latches => vec![
                format!("for (long at = 0; at < {latches}; at++)"),
                "    state->latches[at] = false;".into(),
            ],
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

    fn step(&self) -> Vec<String> {
        let aig = self.aig;
        let is_read = aig.cone(aig.outputs.iter().chain(&aig.latches).copied());
        let mut lines = vec!["(void)state, (void)in, (void)out;".to_owned()];
        let mut sources = bits(&self.file.inputs, "in");
        sources.extend((0..aig.latches.len()).map(|at| format!("state->latches[{at}]")));
        if self.has_table() {
            lines.push("bool *w = state->wires;".into());
            lines.push("w[0] = false;".into());
            lines.extend(
                (1..)
                    .zip(sources)
                    .map(|(node, source)| format!("w[{node}] = {source};")),
            );
            lines.extend(gate_loop(aig));
        } else {
            sources.extend(
                aig.gates
                    .iter()
                    .map(|&[a, b]| format!("{} && {}", self.wire(a), self.wire(b))),
            );
            let used = (1..).zip(sources).filter(|&(node, _)| (*is_read)[node]);
            lines.extend(used.map(|(node, source)| format!("const bool w{node} = {source};")));
        }
        let wires = aig.outputs.iter().map(|&output| self.wire(output));
        for [element, value] in self.file.output_values(wires) {
            lines.push(format!("{element} = {value};"));
        }
        for (at, &next) in aig.latches.iter().enumerate() {
            lines.push(format!("state->latches[{at}] = {};", self.wire(next)));
        }
        lines
    }
}
