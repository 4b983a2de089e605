//! What the C files of all designs share: the structs for the ports, and the frame round the functions.

use super::c_names::{Member, identifier, literal, members, with_codes};
use super::c_types::{self, Types};
use crate::circuit::aig::Aig;
use crate::spec::{Type, Variable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// To be compiled by itself.
    Source,
    /// To be included anywhere.
    Header,
}

/// A variable, and its member.
pub struct Port {
    variable: Variable,
    member: Member,
}

impl Port {
    fn all(variables: &[Variable], macros: &[String]) -> Vec<Port> {
        let members = members(
            &Vec::from_iter(variables.iter().map(Variable::name)),
            macros,
        );
        variables
            .iter()
            .cloned()
            .zip(members)
            .map(|(variable, member)| Port { variable, member })
            .collect()
    }

    /// The expression for each element, in the struct that a pointer points to.
    fn elements(&self, pointer: &str) -> Vec<String> {
        let subscripts = self.variable.subscripts().into_iter();
        subscripts
            .map(|subscript| format!("{pointer}->{}{subscript}", self.member.name))
            .collect()
    }
}

/// The truth value of each bit of some ports, in the struct that a pointer points to.
pub fn bits(ports: &[Port], pointer: &str) -> Vec<String> {
    let mut bits = Vec::new();
    for port in ports {
        for element in port.elements(pointer) {
            bits.extend(c_types::bits(&port.variable.element_type, &element));
        }
    }
    bits
}

pub struct Function {
    pub head: String,
    pub lines: Vec<String>,
}

impl Function {
    pub fn definition(&self) -> String {
        format!("{}\n{{\n    {}\n}}\n", self.head, self.lines.join("\n    "))
    }
}

pub struct File {
    pub prefix: String,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    types: Types,
    guard: String,
    interface_only: String,
    /// The prefix without the characters outside ASCII, if the name has any. Other names may have it too.
    short_prefix: Option<String>,
}

impl File {
    /// `own_names` are what follows the prefix in the names that the design has besides the usual ones.
    pub fn new(name: &str, reads: &[Variable], drives: &[Variable], own_names: &[&str]) -> File {
        let prefix = identifier(&with_codes(name, |c| c.is_ascii()), "controller");
        let is_spelt = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let guard = format!("OTF_SYNTH_{}", with_codes(name, is_spelt));
        let interface_only = format!("{prefix}_INTERFACE_ONLY");
        let macros = [guard.clone(), interface_only.clone()];
        File {
            types: Types::new(reads.iter().chain(drives), &prefix, own_names),
            inputs: Port::all(reads, &macros),
            outputs: Port::all(drives, &macros),
            prefix,
            guard,
            interface_only,
            short_prefix: (!name.is_ascii()).then(|| identifier(name, "controller")),
        }
    }

    /// Macros by which the first of the files with one short prefix also has the names that start with that.
    fn short_names(&self) -> String {
        let Some(short) = &self.short_prefix else {
            return String::new();
        };
        let (prefix, interface_only) = (&self.prefix, &self.interface_only);
        let mut text = format!(
            "#if !defined(OTF_SYNTH_{short}) && !defined({short}_step)\n\
             #ifdef {short}_INTERFACE_ONLY\n#define {interface_only}\n#endif\n"
        );
        for name in self
            .types
            .names
            .iter()
            .filter(|name| *name != interface_only)
        {
            text += &format!("#define {short}{} {name}\n", &name[prefix.len()..]);
        }
        text + "#endif\n\n"
    }

    /// Each element of the outputs, and the value that its bits spell.
    pub fn output_values(&self, mut bits: impl Iterator<Item = String>) -> Vec<[String; 2]> {
        let mut values = Vec::new();
        for port in &self.outputs {
            let element_type = &port.variable.element_type;
            for element in port.elements("out") {
                let own = Vec::from_iter(bits.by_ref().take(element_type.width()));
                values.push([element, self.types.value(element_type, &own)]);
            }
        }
        values
    }

    /// The whole text. `private` is what only the functions use.
    pub fn text(
        &self,
        summary: &str,
        state: String,
        private: &str,
        functions: &[Function],
        unit: Unit,
    ) -> String {
        let File {
            guard,
            interface_only,
            ..
        } = self;
        let mut ports = self.inputs.iter().chain(&self.outputs);
        let stdint = match ports.all(|port| port.variable.is_signal()) {
            true => "",
            false => "#include <stdint.h>\n",
        };
        let mut text = format!(
            "/* {summary} */\n\n#ifndef {guard}\n#define {guard}\n\n#include <stdbool.h>\n{stdint}\n"
        );
        text += &self.short_names();
        text += &self.types.declarations;
        text += &self.ports("inputs", &self.inputs);
        text += &self.ports("outputs", &self.outputs);
        text += &self.structure("state", state);
        let definitions = |storage: &str| {
            let each = functions
                .iter()
                .map(|it| storage.to_owned() + &it.definition());
            private.to_owned() + &Vec::from_iter(each).join("\n")
        };
        text += &match unit {
            Unit::Header => definitions("static inline "),
            Unit::Source => format!(
                "#ifdef __cplusplus\nextern \"C\" {{\n#endif\n{}#ifdef __cplusplus\n}}\n#endif\n\n\
                 /* Define this before including the file, if it is also compiled by itself. */\n\
                 #ifndef {interface_only}\n\n{}\n#endif\n",
                String::from_iter(functions.iter().map(|it| format!("{};\n", it.head))),
                definitions(""),
            ),
        };
        text + "\n#endif\n"
    }

    fn structure(&self, name: &str, mut members: String) -> String {
        if members.is_empty() {
            members = "    bool unused; /* A struct may not be empty. */\n".into();
        }
        format!("typedef struct {{\n{members}}} {}_{name};\n\n", self.prefix)
    }

    fn ports(&self, name: &str, ports: &[Port]) -> String {
        self.structure(name, ports.iter().map(|port| self.member(port)).collect())
    }

    fn member(&self, Port { variable, member }: &Port) -> String {
        let sizes = String::from_iter(variable.sizes.iter().map(|size| format!("[{size}]")));
        let declare = |name| format!("{} {name}{sizes};", self.types.name(&variable.element_type));
        let mut line = declare(&member.name);
        if variable.name != member.name {
            line += &format!(" /* {} */", literal(&variable.name));
        }
        if matches!(variable.element_type, Type::Integer(_)) {
            line += &format!(" /* {} */", variable.element_type);
        }
        let Some(alias) = &member.alias else {
            return format!("    {line}\n");
        };
        // Before C11 a union without a name is an extension, which all common compilers have.
        format!(
            "#ifdef __GNUC__\n    __extension__\n#endif\n    union {{\n        {line}\n\
             #ifndef {alias}\n        {} /* The same signal. */\n#endif\n    }};\n",
            declare(alias)
        )
    }
}

/// The lines of a constant table with these rows.
pub fn table<const WIDTH: usize>(name: &str, rows: &[[usize; WIDTH]]) -> Vec<String> {
    const ROWS_PER_LINE: usize = 6;
    let mut lines = vec![format!(
        "static const unsigned long {name}[{}][{WIDTH}] = {{",
        rows.len()
    )];
    for some in rows.chunks(ROWS_PER_LINE) {
        let row =
            |row: &[usize; WIDTH]| format!(" {{{}}},", row.map(|it| it.to_string()).join(", "));
        lines.push(format!("   {}", String::from_iter(some.iter().map(row))));
    }
    lines.push("};".into());
    lines
}

/// The lines that compute the gates of a circuit in an array `w`, by a loop over a table.
pub fn gate_loop(aig: &Aig) -> Vec<String> {
    let (gates, first) = (aig.gates.len(), aig.first_gate());
    if gates == 0 {
        return Vec::new();
    }
    let rows = Vec::from_iter(aig.gates.iter().map(|gate| gate.map(|it| it.0 as usize)));
    let mut lines =
        vec!["/* Each operand is twice its wire, and one more if it is negated. */".to_owned()];
    lines.extend(table("gates", &rows));
    lines.extend([
        format!("for (long at = 0; at < {gates}; at++) {{"),
        "    const unsigned long a = gates[at][0], b = gates[at][1];".into(),
        format!("    w[{first} + at] = (w[a / 2] != (a % 2 == 1)) & (w[b / 2] != (b % 2 == 1));"),
        "}".into(),
    ]);
    lines
}
