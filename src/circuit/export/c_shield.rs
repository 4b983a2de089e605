//! A shield in C: tables, and the functions that read them.

use super::c_file::{File, Function, Unit, bits, gate_loop, table};
use crate::circuit::aig::Wire;
use crate::circuit::shield::ShieldLogic;
use crate::index::Index;

const OWN_NAMES: [&str; 6] = ["allows", "decisions", "load", "holds", "search", "repair"];

struct Writer<'a> {
    shield: &'a ShieldLogic,
    file: File,
}

pub fn write(shield: &ShieldLogic, name: &str, unit: Unit) -> String {
    let writer = Writer {
        file: File::new(name, &shield.inputs, &shield.outputs, &OWN_NAMES),
        shield,
    };
    let prefix = &writer.file.prefix;
    let summary = format!(
        "A shield, written by otf-synth. Call {prefix}_reset once. In each step, {prefix}_allows tells whether some outputs\n   \
         are allowed. {prefix}_step takes the step: it replaces outputs that are not, and tells whether it has kept them."
    );
    let decisions = shield.allowed.decisions.iter().map(|decision| {
        let [low, high] = decision.branches.map(Index::index);
        [decision.node.index(), low, high]
    });
    let mut private = "/* A wire, and the decisions to go on with if it is false or true. Allowed outputs end at 1. */\n".to_owned();
    private += &table(&format!("{prefix}_decisions"), &Vec::from_iter(decisions)).join("\n");
    private += "\n\n";
    for function in [
        writer.load(),
        writer.holds(),
        writer.search(),
        writer.repair(),
    ] {
        private += &format!("static {}\n", function.definition());
    }
    let functions = [writer.reset(), writer.allows(), writer.step()];
    let file = &writer.file;
    file.text(&summary, writer.state(), &private, &functions, unit)
}

fn wire(wire: Wire) -> String {
    let sign = if wire.is_negated() { "!" } else { "" };
    format!("{sign}w[{}]", wire.node().index())
}

fn lines(text: &str) -> Vec<String> {
    text.lines().map(str::to_owned).collect()
}

impl Writer<'_> {
    fn state(&self) -> String {
        let aig = &self.shield.aig;
        let flags = self.shield.flags.iter();
        let mut members = String::from_iter(flags.map(|flag| format!("    bool {flag};\n")));
        members += &format!("    bool latches[{}];\n", aig.latches.len().max(1));
        members += "    /* Scratch space, which spares the stack. */\n";
        members += &format!("    bool wires[{}];\n", aig.node_count());
        members += &format!("    bool is_free[{}];\n", aig.first_gate());
        members
            + &format!(
                "    bool visited[{}];\n",
                self.shield.allowed.decisions.len()
            )
    }

    /// Each element of the outputs, and the value that its wires spell.
    fn output_values(&self) -> Vec<[String; 2]> {
        let wires = self.shield.output_nodes().map(|node| format!("w[{node}]"));
        self.file.output_values(wires)
    }

    fn load(&self) -> Function {
        let prefix = &self.file.prefix;
        let mut sources = vec!["false".to_owned()];
        sources.extend(bits(&self.file.inputs, "in"));
        sources.extend(bits(&self.file.outputs, "out"));
        let latches = 0..self.shield.aig.latches.len();
        sources.extend(latches.map(|at| format!("state->latches[{at}]")));

        let mut lines = lines("(void)state, (void)in, (void)out;");
        let sources = sources.iter().enumerate();
        lines.extend(sources.map(|(node, source)| format!("w[{node}] = {source};")));
        lines.push("/* A value with more bits than its type is never allowed. */".into());
        lines.push("bool fits = true;".into());
        for [element, value] in self.output_values() {
            lines.push(format!("fits = fits && {element} == {value};"));
        }
        lines.push("return fits;".into());
        Function {
            head: format!(
                "bool {prefix}_load(const {prefix}_state *state, const {prefix}_inputs *in, const {prefix}_outputs *out, bool *w)"
            ),
            lines,
        }
    }

    fn holds(&self) -> Function {
        let (prefix, root) = (&self.file.prefix, self.shield.allowed.root.index());
        Function {
            head: format!("bool {prefix}_holds(const bool *w)"),
            lines: lines(&format!(
                "unsigned long at = {root};
while (at > 1)
    at = {prefix}_decisions[at][1 + w[{prefix}_decisions[at][0]]];
return at == 1;"
            )),
        }
    }

    fn search(&self) -> Function {
        let prefix = &self.file.prefix;
        Function {
            head: format!("bool {prefix}_search({prefix}_state *state, unsigned long at)"),
            lines: lines(&format!(
                "/* Changes some of the free wires so that the decisions lead to 1, if that can be done. */
bool *w = state->wires;
while (at > 1 && !state->is_free[{prefix}_decisions[at][0]])
    at = {prefix}_decisions[at][1 + w[{prefix}_decisions[at][0]]];
if (at <= 1 || state->visited[at])
    return at == 1;
state->visited[at] = true;
const unsigned long *decision = {prefix}_decisions[at];
const bool proposed = w[decision[0]];
if ({prefix}_search(state, decision[1 + proposed]))
    return true;
if (!{prefix}_search(state, decision[2 - proposed]))
    return false;
w[decision[0]] = !proposed;
return true;"
            )),
        }
    }

    fn repair(&self) -> Function {
        let (prefix, shield) = (&self.file.prefix, self.shield);
        let mut rows = Vec::new();
        for free in &shield.repairs {
            rows.extend(free.iter().map(|node| [node.index()]));
            rows.push([0]);
        }
        let mut own = lines("/* The wires that each attempt may change. A 0 ends their list. */");
        own.extend(table("repairs", &rows));
        own.extend(lines(&format!(
            "for (long row = 0; row < {}; row++) {{
    for (long at = 0; at < {}; at++)
        state->is_free[at] = false;
    for (long at = 0; at < {}; at++)
        state->visited[at] = false;
    for (; repairs[row][0] != 0; row++)
        state->is_free[repairs[row][0]] = true;
    if ({prefix}_search(state, {}))
        return;
}}",
            rows.len(),
            shield.aig.first_gate(),
            shield.allowed.decisions.len(),
            shield.allowed.root.index(),
        )));
        Function {
            head: format!("void {prefix}_repair({prefix}_state *state)"),
            lines: own,
        }
    }

    fn reset(&self) -> Function {
        let prefix = &self.file.prefix;
        let latches = self.shield.aig.latches.len().max(1);
        let flags = self.shield.flags.iter();
        let mut lines = Vec::from_iter(flags.map(|flag| format!("state->{flag} = false;")));
        lines.push(format!("for (long at = 0; at < {latches}; at++)"));
        lines.push("    state->latches[at] = false;".into());
        Function {
            head: format!("void {prefix}_reset({prefix}_state *state)"),
            lines,
        }
    }

    fn allows(&self) -> Function {
        let prefix = &self.file.prefix;
        Function {
            head: format!(
                "bool {prefix}_allows(const {prefix}_state *state, const {prefix}_inputs *in, const {prefix}_outputs *out)"
            ),
            lines: vec![
                format!("bool w[{}];", self.shield.aig.first_gate()),
                format!("return {prefix}_load(state, in, out, w) && {prefix}_holds(w);"),
            ],
        }
    }

    fn step(&self) -> Function {
        let (prefix, aig) = (&self.file.prefix, &self.shield.aig);
        let mut lines = lines(&format!(
            "bool *w = state->wires;
const bool fits = {prefix}_load(state, in, out, w);
const bool holds = {prefix}_holds(w);
if (!holds)
    {prefix}_repair(state);"
        ));
        for [element, value] in self.output_values() {
            lines.push(format!("{element} = {value};"));
        }
        lines.extend(gate_loop(aig));
        for (at, &next) in aig.latches.iter().enumerate() {
            lines.push(format!("state->latches[{at}] = {};", wire(next)));
        }
        for (flag, &output) in self.shield.flags.iter().zip(&aig.outputs) {
            lines.push(format!("state->{flag} = {};", wire(output)));
        }
        lines.push("return fits && holds;".into());
        Function {
            head: format!(
                "bool {prefix}_step({prefix}_state *state, const {prefix}_inputs *in, {prefix}_outputs *out)"
            ),
            lines,
        }
    }
}
