//! A synthesisable Verilog module with a clock and a synchronous, active-high reset.

use rustc_hash::FxHashSet;

use crate::circuit::{Controller, Node, Wire};
use crate::index::IndexVec;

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

pub fn write(controller: &Controller) -> String {
    let aig = &controller.aig;
    let mut names = Names(
        controller
            .reads()
            .chain(controller.drives())
            .map(str::to_owned)
            .collect(),
    );
    let (clock, reset) = (names.fresh("clk"), names.fresh("rst"));
    let mut ports = vec![
        (format!("input wire {clock}"), None),
        (format!("input wire {reset}"), None),
    ];
    let mut port = |direction: &str, signal: &str| {
        let name = names.of_signal(signal);
        ports.push((
            format!("{direction} wire {name}"),
            (!signal.chars().all(is_safe)).then(|| format!("{signal:?}")),
        ));
        name
    };
    let mut nodes: IndexVec<Node, String> = ["1'b0".to_owned()]
        .into_iter()
        .chain(controller.reads().map(|name| port("input", name)))
        .collect();
    let outputs: Vec<_> = controller
        .drives()
        .map(|name| port("output", name))
        .collect();
    nodes.extend((0..aig.latches.len()).map(|at| names.fresh(&format!("state{at}"))));
    nodes.extend((0..aig.gates.len()).map(|at| names.fresh(&format!("gate{at}"))));
    let wire = |wire: Wire| {
        format!(
            "{}{}",
            if wire.is_negated() { "~" } else { "" },
            nodes[wire.node()]
        )
    };

    let mut lines = vec![format!(
        "module {} (",
        if controller.is_counter_strategy() {
            "counter_strategy"
        } else {
            "controller"
        }
    )];
    for (at, (port, original)) in ports.iter().enumerate() {
        let comment = original
            .as_ref()
            .map_or_else(String::new, |name| format!(" // {name}"));
        lines.push(format!(
            "  {port}{}{comment}",
            if at + 1 < ports.len() { "," } else { "" }
        ));
    }
    lines.push(");".into());
    let latches = || {
        aig.latches
            .iter()
            .enumerate()
            .map(|(at, &next)| (wire(aig.latch(at)), wire(next)))
    };
    lines.extend(latches().map(|(latch, _)| format!("  reg {latch} = 1'b0;")));
    let gates = nodes.iter().skip(aig.first_gate()).zip(&aig.gates);
    lines
        .extend(gates.map(|(gate, &[a, b])| format!("  wire {gate} = {} & {};", wire(a), wire(b))));
    lines.extend(
        outputs
            .iter()
            .zip(&aig.outputs)
            .map(|(output, &value)| format!("  assign {output} = {};", wire(value))),
    );
    lines.extend(latches().map(|(latch, next)| {
        format!("  always @(posedge {clock}) {latch} <= {reset} ? 1'b0 : {next};")
    }));
    lines.join("\n") + "\nendmodule\n"
}
