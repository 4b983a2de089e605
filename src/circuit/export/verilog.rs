//! A synthesisable Verilog module with a clock and a synchronous, active-high reset.

use rustc_hash::FxHashSet;

use super::enumerations::enumerations;
use crate::circuit::aig::{Aig, Node, Wire};
use crate::circuit::design::Design;
use crate::index::IndexVec;
use crate::spec::{Type, Variable};

/// The reserved words of Verilog and SystemVerilog, and those that common tools add.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
    before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class \
    clocking cmos config const constraint context continue cover covergroup coverpoint cross deassign default defparam \
    design disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate \
    endgroup endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable \
    endtask enum event eventually expect export extends extern final first_match for force foreach forever fork \
    forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies \
    import incdir include initial inout input inside instance int integer interconnect interface intersect join \
    join_any join_none large let liblist library local localparam logic longint macromodule matches medium modport \
    module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed \
    parameter pmos posedge primitive priority program property protected pull0 pull1 pulldown pullup \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on \
    release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until \
    s_until_with scalared sequence shortint shortreal showcancelled signed small soft solve specify specparam static \
    string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this \
    throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union \
    unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait wait_order wand weak \
    weak0 weak1 while wildcard wire with within wone wor wreal xnor xor";

/// Hands out identifiers, no two the same.
struct Names(FxHashSet<String>);

/// Whether an escaped identifier can hold the character without upsetting a preprocessor.
fn is_safe(c: char) -> bool {
    c.is_ascii_graphic() && !"`\"/\\*".contains(c)
}

impl Names {
    fn fresh(&mut self, wish: &str) -> String {
        let mut name: String = wish
            .chars()
            .map(|c| if is_safe(c) { c } else { '_' })
            .collect();
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        identifier(&name)
    }

    /// A signal keeps its name if Verilog can spell it.
    fn of_signal(&mut self, name: &str) -> String {
        if name.chars().all(is_safe) {
            identifier(name)
        } else {
            self.fresh(name)
        }
    }
}

fn identifier(name: &str) -> String {
    let simple = !name.starts_with(|c: char| c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if simple && !KEYWORDS.split_whitespace().any(|word| word == name) {
        name.into()
    } else {
        format!("\\{name} ")
    }
}

struct Module<'a> {
    aig: &'a Aig,
    clock: String,
    reset: String,
    /// The identifier of each node, and of each output.
    nodes: IndexVec<Node, String>,
    outputs: Vec<String>,
}

/// A variable, and the identifier of its port.
struct Port {
    variable: Variable,
    name: String,
}

impl Port {
    fn bits(&self) -> Vec<String> {
        if self.variable.is_signal() {
            return vec![self.name.clone()];
        }
        (0..self.variable.bits.len())
            .map(|at| format!("{}[{at}]", self.name))
            .collect()
    }

    /// An array is one vector, with its first element in the lowest bits.
    fn declaration(&self) -> String {
        let Port { variable, name } = self;
        let is_signed = variable.element_type.is_signed() && variable.sizes.is_empty();
        let signed = if is_signed { "signed " } else { "" };
        match variable.is_signal() {
            true => format!("wire {name}"),
            false => format!("wire {signed}[{}:0] {name}", variable.bits.len() - 1),
        }
    }

    /// The name if the port has lost it, and what the declaration does not say of the type.
    fn comment(&self) -> String {
        let Variable {
            name,
            element_type,
            sizes,
            ..
        } = &self.variable;
        let mut remarks = Vec::new();
        if !name.chars().all(is_safe) {
            remarks.push(format!("{name:?}"));
        }
        if sizes.len() > usize::from(*element_type == Type::Boolean) {
            let sizes = Vec::from_iter(sizes.iter().map(usize::to_string)).join(" by ");
            remarks.push(format!(
                "{sizes} elements of width {}",
                element_type.width()
            ));
        }
        if matches!(element_type, Type::Integer(_)) {
            remarks.push(element_type.to_string());
        }
        if remarks.is_empty() {
            String::new()
        } else {
            format!(" // {}", remarks.join(", "))
        }
    }
}

/// A `localparam` for each value of an enumeration.
fn constants<'a>(ports: impl Iterator<Item = &'a Port>, names: &mut Names) -> String {
    let mut text = String::new();
    for enumeration in enumerations(ports.map(|port| &port.variable)) {
        let width = Type::Enumeration(enumeration.values.clone()).width();
        for (code, value) in enumeration.values.iter().enumerate() {
            let name = names.fresh(&format!("{}_{value}", enumeration.name));
            text += &format!("  localparam [{}:0] {name} = {width}'d{code};\n", width - 1);
        }
    }
    text
}

pub fn write(design: &Design, name: &str) -> String {
    let aig = design.aig;
    let variables = [design.reads.clone(), design.drives.clone()];
    let mut names = Names(
        variables
            .iter()
            .flatten()
            .map(|variable| variable.name.clone())
            .collect(),
    );
    let clock = names.fresh("clk");
    let reset = names.fresh("rst");
    let [inputs, outputs] = variables.map(|variables| {
        let port = |variable: Variable| Port {
            name: names.of_signal(&variable.name),
            variable,
        };
        Vec::from_iter(variables.into_iter().map(port))
    });
    let constants = constants(inputs.iter().chain(&outputs), &mut names);
    let mut nodes = IndexVec::from_iter(["1'b0".to_owned()]);
    nodes.extend(inputs.iter().flat_map(Port::bits));
    nodes.extend((0..aig.latches.len()).map(|at| names.fresh(&format!("state{at}"))));
    nodes.extend((0..aig.gates.len()).map(|at| names.fresh(&format!("gate{at}"))));

    let module = Module {
        aig,
        clock,
        reset,
        nodes,
        outputs: outputs.iter().flat_map(Port::bits).collect(),
    };
    let name = if name.is_empty() {
        design.purpose.noun()
    } else {
        name
    };
    let name = Names(FxHashSet::default()).fresh(&name.replace('-', "_"));
    let ports = module.ports(&inputs, &outputs);
    format!(
        "module {name} (\n{ports});\n{constants}{}endmodule\n",
        module.body()
    )
}

impl Module<'_> {
    fn wire(&self, wire: Wire) -> String {
        let sign = if wire.is_negated() { "~" } else { "" };
        format!("{sign}{}", self.nodes[wire.node()])
    }

    fn ports(&self, inputs: &[Port], outputs: &[Port]) -> String {
        let mut lines = Vec::from(
            [&self.clock, &self.reset].map(|name| (format!("input wire {name}"), String::new())),
        );
        for (direction, ports) in [("input", inputs), ("output", outputs)] {
            lines.extend(ports.iter().map(|port| {
                (
                    format!("{direction} {}", port.declaration()),
                    port.comment(),
                )
            }));
        }
        let mut text = String::new();
        for (at, (port, comment)) in lines.iter().enumerate() {
            let comma = if at + 1 < lines.len() { "," } else { "" };
            text += &format!("  {port}{comma}{comment}\n");
        }
        text
    }

    fn body(&self) -> String {
        let Module {
            aig, clock, reset, ..
        } = self;
        let latches = (0..aig.latches.len()).map(|at| self.wire(aig.latch(at)));
        let mut text = String::new();
        for latch in latches.clone() {
            text += &format!("  reg {latch} = 1'b0;\n");
        }
        for (at, operands) in aig.gates.iter().enumerate() {
            let [a, b] = operands.map(|operand| self.wire(operand));
            text += &format!("  wire {} = {a} & {b};\n", self.nodes[aig.gate(at)]);
        }
        for (output, &value) in self.outputs.iter().zip(&aig.outputs) {
            text += &format!("  assign {output} = {};\n", self.wire(value));
        }
        for (latch, &next) in latches.zip(&aig.latches) {
            let next = self.wire(next);
            text += &format!("  always @(posedge {clock}) {latch} <= {reset} ? 1'b0 : {next};\n");
        }
        text
    }
}
