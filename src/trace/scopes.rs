//! Finding the signals, the clock and the reset among the wires of a VCD file.

use std::cmp::Reverse;

use vcd::{Header, IdCode, ReferenceIndex, ScopeItem, Var};

use super::fields::Fields;
use crate::spec::suggestion;

#[derive(Clone)]
pub struct Wire {
    pub name: String,
    pub code: IdCode,
    pub width: usize,
    /// Whether its first bit has the lowest index, as in `[0:7]`.
    pub is_ascending: bool,
}

pub struct Scope {
    /// Such as `bench.design`.
    pub path: String,
    depth: usize,
    pub wires: Vec<Wire>,
}

/// A name ends at white space, and one that starts with `$` is a keyword.
pub fn escaped(name: &str) -> String {
    let escape = |c: char| {
        if c.is_whitespace() || "$%".contains(c) {
            format!("%{:02X}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    name.chars().map(escape).collect()
}

impl Wire {
    fn new(variable: &Var, fields: &Fields) -> Wire {
        // Verilog starts an unusual name with a backslash.
        let mut name = variable.reference.trim_start_matches('\\').to_owned();
        if let Some(ReferenceIndex::BitSelect(bit)) = variable.index {
            name += &format!("[{bit}]");
        }
        if name.contains('%') {
            let mut known = fields.all.iter().map(|field| &field.variable.name);
            name = known
                .find(|it| escaped(it) == name)
                .cloned()
                .unwrap_or(name);
        }
        Wire {
            name,
            code: variable.code,
            width: variable.size as usize,
            is_ascending: matches!(variable.index, Some(ReferenceIndex::Range(left, right)) if left < right),
        }
    }
}

/// All scopes, the outer ones first. One that the file opens again and again is there once.
pub fn scopes(header: &Header, fields: &Fields) -> Vec<Scope> {
    let mut found: Vec<Scope> = Vec::new();
    let mut pending = vec![(Vec::<&str>::new(), &header.items)];
    while let Some((names, items)) = pending.pop() {
        let path = names.join(".");
        let place = found.iter().position(|scope| scope.path == path);
        let place = place.unwrap_or_else(|| {
            let (depth, wires) = (names.len(), Vec::new());
            found.push(Scope { path, depth, wires });
            found.len() - 1
        });
        for item in items {
            match item {
                ScopeItem::Var(variable) => found[place].wires.push(Wire::new(variable, fields)),
                ScopeItem::Scope(inner) => {
                    pending.push(([&names[..], &[&inner.identifier]].concat(), &inner.items));
                }
                _ => {}
            }
        }
    }
    found.sort_by(|a, b| (a.depth, &a.path).cmp(&(b.depth, &b.path)));
    found
}

impl Scope {
    fn coverage(&self, fields: &Fields) -> usize {
        fields.coverage(self.wires.iter().map(|wire| wire.name.as_str()))
    }

    /// The wires that are signals, as the file knows them.
    fn codes(&self, fields: &Fields) -> Vec<IdCode> {
        let own = self
            .wires
            .iter()
            .filter(|it| fields.find(&it.name).is_some());
        Vec::from_iter(own.map(|wire| wire.code))
    }

    fn qualified(&self, wire: &Wire) -> String {
        format!("{}.{}", self.path, wire.name)
    }
}

// Each error below is the cause of a refusal.

/// The scope that has most of the signals: that of the clock if its name says so, or else the outermost.
pub fn home<'a>(
    scopes: &'a [Scope],
    clock: Option<&str>,
    fields: &Fields,
) -> Result<&'a Scope, String> {
    let named = clock.and_then(|clock| Some(clock.rsplit_once('.')?.0));
    let rank = |scope: &Scope| {
        let is_named = Some(scope.path.as_str()) == named;
        (Reverse(scope.coverage(fields)), !is_named, scope.depth)
    };
    let best = scopes.iter().min_by_key(|scope| rank(scope));
    let best = best.expect("the file itself is a scope");
    let is_rival =
        |scope: &&Scope| rank(scope) == rank(best) && scope.codes(fields) != best.codes(fields);
    match scopes.iter().find(is_rival) {
        None => Ok(best),
        Some(rival) => Err(format!(
            "both `{0}` and `{1}` have the signals: name the clock with its scope, as in `{0}.{2}`",
            best.path,
            rival.path,
            clock.unwrap_or("clk"),
        )),
    }
}

/// The wire of one bit that has a name, in the home of the signals or in one other scope.
pub fn control(name: &str, role: &str, home: &Scope, scopes: &[Scope]) -> Result<Wire, String> {
    let all = || {
        scopes
            .iter()
            .flat_map(|scope| scope.wires.iter().map(move |wire| (scope, wire)))
    };
    let mut fitting =
        all().filter(|(scope, wire)| wire.name == name || scope.qualified(wire) == name);
    let at_home = fitting.clone().find(|(scope, _)| scope.path == home.path);
    let Some((scope, wire)) = at_home.or_else(|| fitting.next()) else {
        let hint = suggestion(name, all().map(|(_, wire)| wire.name.as_str()));
        return Err(format!("there is no wire `{name}` for the {role}{hint}"));
    };
    if let Some((other, twin)) =
        fitting.find(|(_, twin)| at_home.is_none() && twin.code != wire.code)
    {
        let (first, second) = (scope.qualified(wire), other.qualified(twin));
        return Err(format!("the {role} could be `{first}` or `{second}`"));
    } else if wire.width != 1 {
        return Err(format!(
            "the {role} `{name}` has {} bits, not one",
            wire.width
        ));
    }
    Ok(wire.clone())
}
