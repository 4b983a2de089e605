//! C99 that is C++ too: a struct for the state, one for the inputs and one for the outputs, and two functions.

use super::c_names::{identifier, literal, members};
use super::c_types::{self, Types};

use crate::circuit::aig::{Aig, Wire};
use crate::circuit::controller::Controller;
use crate::index::Index;
use crate::spec::{Type, Variable};

/// More gates are a table for a loop, since compilers take minutes over that much straight code.
const MOST_WRITTEN_GATES: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// To be compiled by itself.
    Source,
    /// To be included anywhere.
    Header,
}

/// A variable, and the name of its member.
struct Port {
    variable: Variable,
    member: String,
}

impl Port {
    fn all(variables: Vec<Variable>, macros: &[String]) -> Vec<Port> {
        let members = members(
            &Vec::from_iter(variables.iter().map(Variable::name)),
            macros,
        );
        variables
            .into_iter()
            .zip(members)
            .map(|(variable, member)| Port { variable, member })
            .collect()
    }

    /// The expression for each element, in the struct that a pointer points to.
    fn elements(&self, pointer: &str) -> Vec<String> {
        let subscripts = self.variable.subscripts().into_iter();
        subscripts
            .map(|subscript| format!("{pointer}->{}{subscript}", self.member))
            .collect()
    }
}

struct Writer<'a> {
    aig: &'a Aig,
    prefix: String,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    types: Types,
}

pub fn write(controller: &Controller, name: &str, unit: Unit) -> String {
    let prefix = identifier(name, "controller");
    let guard = format!("OTF_SYNTH_{prefix}");
    let interface_only = format!("{prefix}_INTERFACE_ONLY");
    let macros = [guard.clone(), interface_only.clone()];
    let [reads, drives] = [controller.read_variables(), controller.driven_variables()];
    let writer = Writer {
        aig: &controller.aig,
        types: Types::new(reads.iter().chain(&drives), &prefix),
        inputs: Port::all(reads, &macros),
        outputs: Port::all(drives, &macros),
        prefix,
    };
    let prefix = &writer.prefix;
    let reset = format!("void {prefix}_reset({prefix}_state *state)");
    let step = format!(
        "void {prefix}_step({prefix}_state *state, const {prefix}_inputs *in, {prefix}_outputs *out)"
    );

    let what = controller.kind();
    let stdint = if controller.spec.signals.is_typed() {
        "#include <stdint.h>\n"
    } else {
        ""
    };
    let mut text = format!(
        "/* A {what}, written by otf-synth. Call {prefix}_reset once, and then {prefix}_step for each step. */\n\n\
         #ifndef {guard}\n#define {guard}\n\n#include <stdbool.h>\n{stdint}\n"
    );
    text += &writer.types.declarations;
    text += &writer.ports("inputs", &writer.inputs);
    text += &writer.ports("outputs", &writer.outputs);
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

    fn ports(&self, name: &str, ports: &[Port]) -> String {
        let member = |Port { variable, member }: &Port| {
            let sizes = String::from_iter(variable.sizes.iter().map(|size| format!("[{size}]")));
            let mut line = format!(
                "    {} {member}{sizes};",
                self.types.name(&variable.element_type)
            );
            if variable.name != *member {
                line += &format!(" /* {} */", literal(&variable.name));
            }
            if matches!(variable.element_type, Type::Integer(_)) {
                line += &format!(" /* {} */", variable.element_type);
            }
            line + "\n"
        };
        self.structure(name, ports.iter().map(member).collect())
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
        let mut sources = Vec::new();
        for port in &self.inputs {
            for element in port.elements("in") {
                sources.extend(c_types::bits(&port.variable.element_type, &element));
            }
        }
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
        let mut wires = aig.outputs.iter().map(|&output| self.wire(output));
        for port in &self.outputs {
            let element_type = &port.variable.element_type;
            for element in port.elements("out") {
                let bits = Vec::from_iter(wires.by_ref().take(element_type.width()));
                lines.push(format!(
                    "{element} = {};",
                    self.types.value(element_type, &bits)
                ));
            }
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
