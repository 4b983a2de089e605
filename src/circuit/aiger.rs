//! Reading anyone's AIGER file, ASCII or binary, as a circuit for a specification.

use rustc_hash::FxHashMap;

use crate::circuit::{Builder, Controller, Wire};
use crate::spec::{InputError, Side, Source, Span, Specification};

type Read<T> = Result<T, InputError>;

/// A literal of the file, and where it stands.
type Placed = (u32, Span);

#[derive(Default)]
struct File {
    /// The side that a verdict before the header names.
    side: Option<Side>,
    inputs: Vec<Placed>,
    /// Each with its next value and its reset value.
    latches: Vec<(Placed, u32, bool)>,
    outputs: Vec<Placed>,
    gates: Vec<(Placed, [u32; 2])>,
    symbols: FxHashMap<(u8, usize), (String, Span)>,
}

/// Reads a circuit, which may follow a verdict line. Signals are matched by name.
pub fn read_aiger(name: &str, bytes: &[u8], spec: &Specification) -> Read<Controller> {
    let source = Source::from_bytes(name, &ascii(name, bytes)?)?;
    let file = parse(&source)?;
    let names = |kind: u8, ports: &[Placed]| {
        let symbol = |(at, &(_, span)): (usize, &Placed)| {
            let missing = || {
                source.error(
                    span,
                    format!("the symbol table does not name {}{at}", kind as char),
                )
            };
            file.symbols.get(&(kind, at)).ok_or_else(missing)
        };
        ports
            .iter()
            .enumerate()
            .map(symbol)
            .collect::<Read<Vec<_>>>()
    };
    let (read, driven) = (names(b'i', &file.inputs)?, names(b'o', &file.outputs)?);
    let side_of = |name: &str| {
        spec.signals
            .find(name)
            .map(|signal| spec.signals.sides[signal])
    };
    let implied = driven
        .first()
        .and_then(|(name, _)| side_of(name))
        .or_else(|| side_of(&read.first()?.0).map(Side::other));
    let side = file.side.or(implied).unwrap_or(Side::Output);
    let [reads, drives] =
        [(&read, side.other(), "read"), (&driven, side, "drive")].map(|(ports, side, verb)| {
            let mut places = FxHashMap::default();
            for (at, (name, span)) in ports.iter().enumerate() {
                if side_of(name) != Some(side) || places.insert(name.as_str(), at).is_some() {
                    return Err(source.error(
                        *span,
                        format!("the circuit may not {verb} `{name}`, or does so twice"),
                    ));
                }
            }
            let place = |name| {
                places.get(name).copied().ok_or_else(|| {
                    InputError::new(
                        &source.name,
                        format!("the circuit does not {verb} `{name}`"),
                    )
                })
            };
            spec.signals
                .names_of(side)
                .map(place)
                .collect::<Read<Vec<_>>>()
        });
    let (reads, drives) = (reads?, drives?);

    let mut builder = Builder::new(reads.len(), file.latches.len());
    let mut wires = Wires {
        source: &source,
        known: FxHashMap::from_iter([(0, Some(Wire::FALSE))]),
        gates: FxHashMap::default(),
    };
    for (at, &place) in reads.iter().enumerate() {
        wires.define(file.inputs[place], Some(builder.aig.input(at)), [0; 2])?;
    }
    for (at, &(latch, _, reset)) in file.latches.iter().enumerate() {
        // A latch that starts at 1 is the negation of one that starts at 0.
        wires.define(latch, Some(builder.aig.latch(at).negated_if(reset)), [0; 2])?;
    }
    file.gates
        .iter()
        .try_for_each(|&(gate, operands)| wires.define(gate, None, operands))?;
    for (at, &((_, span), next, reset)) in file.latches.iter().enumerate() {
        builder.aig.latches[at] = wires.resolve((next, span), &mut builder)?.negated_if(reset);
    }
    builder.aig.outputs = drives
        .iter()
        .map(|&place| wires.resolve(file.outputs[place], &mut builder))
        .collect::<Read<_>>()?;
    file.gates
        .iter()
        .try_for_each(|&(gate, _)| wires.resolve(gate, &mut builder).map(drop))?;
    Ok(Controller {
        spec: spec.clone(),
        side,
        aig: builder.aig,
        order: Vec::new(),
    })
}

/// The wires of a file's literals. Gates may come in any order.
struct Wires<'a> {
    source: &'a Source,
    /// `None` marks a gate whose operands are being resolved.
    known: FxHashMap<u32, Option<Wire>>,
    gates: FxHashMap<u32, ([u32; 2], Span)>,
}

impl Wires<'_> {
    fn define(
        &mut self,
        (literal, span): Placed,
        wire: Option<Wire>,
        operands: [u32; 2],
    ) -> Read<()> {
        if literal % 2 == 1
            || self.known.contains_key(&literal)
            || self.gates.contains_key(&literal)
        {
            return Err(self.source.error(
                span,
                format!("literal {literal} is negated, constant or defined twice"),
            ));
        }
        match wire {
            Some(_) => drop(self.known.insert(literal, wire)),
            None => drop(self.gates.insert(literal, (operands, span))),
        }
        Ok(())
    }

    fn get(&self, literal: u32) -> Option<Wire> {
        self.known
            .get(&(literal & !1))?
            .map(|wire| wire.negated_if(literal % 2 == 1))
    }

    fn resolve(&mut self, wanted: Placed, builder: &mut Builder) -> Read<Wire> {
        let mut pending = vec![wanted];
        while let Some(&(literal, user)) = pending.last() {
            if self.get(literal).is_some() {
                pending.pop();
                continue;
            }
            let undefined = || {
                self.source
                    .error(user, format!("literal {literal} is not defined"))
            };
            let &(operands, span) = self.gates.get(&(literal & !1)).ok_or_else(undefined)?;
            let missing = operands
                .into_iter()
                .find(|&operand| self.get(operand).is_none());
            let wire = self
                .get(operands[0])
                .zip(self.get(operands[1]))
                .map(|(a, b)| builder.and(a, b));
            self.known.insert(literal & !1, wire);
            if missing.is_some_and(|operand| self.known.contains_key(&(operand & !1))) {
                return Err(self.source.error(span, "this gate depends on itself"));
            }
            pending.extend(missing.map(|operand| (operand, span)));
        }
        Ok(self.get(wanted.0).expect("the loop has resolved it"))
    }
}

fn parse(source: &Source) -> Read<File> {
    let mut offset = 0;
    let lines = source.text.split('\n').map(|line| {
        offset += line.len() + 1;
        (line, Span::new(offset - line.len() - 1, offset - 1))
    });
    let mut lines = lines.filter(|(line, _)| !line.trim().is_empty()).peekable();
    let end = (
        "",
        Span::new(source.text.trim_end().len(), source.text.trim_end().len()),
    );
    let verdict = lines.next_if(|(line, _)| matches!(line.trim(), "REALIZABLE" | "UNREALIZABLE"));
    let mut file = File {
        side: verdict.map(|(line, _)| {
            if line.contains("UN") {
                Side::Input
            } else {
                Side::Output
            }
        }),
        ..File::default()
    };
    let mut numbers = |prefix: &str, counts: std::ops::RangeInclusive<usize>, what: &str| {
        let (line, span) = lines.next().unwrap_or(end);
        let numbers = line.trim_start().strip_prefix(prefix).and_then(|rest| {
            rest.split_whitespace()
                .map(|word| word.parse().ok())
                .collect()
        });
        let numbers: Option<Vec<u32>> =
            numbers.filter(|numbers: &Vec<u32>| counts.contains(&numbers.len()));
        numbers
            .map(|numbers| (numbers, span))
            .ok_or_else(|| source.error(span, format!("expected {what}")))
    };
    let (header, span) = numbers("aag", 5..=9, "the header `aag M I L O A`")?;
    if header[5..].iter().any(|&count| count > 0) {
        return Err(source.error(
            span,
            "a controller has no bad-state, constraint, justice or fairness properties",
        ));
    }
    for _ in 0..header[1] {
        file.inputs
            .push(numbers("", 1..=1, "the literal of an input").map(|(row, span)| (row[0], span))?);
    }
    for _ in 0..header[2] {
        let (row, span) = numbers(
            "",
            2..=3,
            "a latch: its literal, its next value and perhaps its reset value",
        )?;
        if row.get(2).is_some_and(|&reset| reset > 1) {
            return Err(source.error(span, "this latch has no reset value"));
        }
        file.latches
            .push(((row[0], span), row[1], row.get(2) == Some(&1)));
    }
    for _ in 0..header[3] {
        file.outputs.push(
            numbers("", 1..=1, "the literal of an output").map(|(row, span)| (row[0], span))?,
        );
    }
    for _ in 0..header[4] {
        file.gates.push(
            numbers("", 3..=3, "a gate: three literals")
                .map(|(row, span)| ((row[0], span), [row[1], row[2]]))?,
        );
    }
    for (line, span) in lines.take_while(|(line, _)| line.trim() != "c") {
        let symbol = line
            .trim_start()
            .split_once(char::is_whitespace)
            .and_then(|(key, name)| {
                Some((
                    (*key.as_bytes().first()?, key.get(1..)?.parse().ok()?),
                    name,
                ))
            });
        let (key, name) = symbol
            .ok_or_else(|| source.error(span, "expected a symbol such as `i0 name`, or `c`"))?;
        file.symbols.insert(key, (name.trim().to_owned(), span));
    }
    Ok(file)
}

/// A binary AIGER file in its ASCII form; any other file as it is.
fn ascii(name: &str, bytes: &[u8]) -> Read<Vec<u8>> {
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n').peekable();
    let mut text = lines
        .next_if(|line| line.trim_ascii().ends_with(b"REALIZABLE"))
        .unwrap_or_default()
        .to_vec();
    let Some(header) = lines
        .next()
        .and_then(|line| std::str::from_utf8(line.strip_prefix(b"aig ")?).ok())
    else {
        return Ok(bytes.to_vec());
    };
    let broken = || InputError::new(name, "the binary AIGER file is damaged or cut short");
    let counts: Vec<usize> = header
        .split_whitespace()
        .map_while(|word| word.parse().ok())
        .collect();
    let &[_, inputs, latches, outputs, gates, ..] = &counts[..] else {
        return Err(broken());
    };
    if [inputs, latches, outputs, gates]
        .iter()
        .any(|&count| count > bytes.len())
    {
        return Err(broken());
    }
    text.extend(format!("aag {header}").bytes());
    (1..=inputs).for_each(|input| text.extend(format!("{}\n", 2 * input).bytes()));
    for row in 0..latches + outputs {
        text.extend(
            if row < latches {
                format!("{} ", 2 * (inputs + row + 1))
            } else {
                String::new()
            }
            .bytes(),
        );
        text.extend(lines.next().ok_or_else(broken)?);
    }
    let mut rest = lines.flatten().copied();
    for gate in (0..gates).map(|gate| 2 * (inputs + latches + gate + 1)) {
        let mut below = |from: usize| {
            let mut delta = 0;
            for shift in (0..35).step_by(7) {
                let byte = rest.next()?;
                delta |= usize::from(byte & 0x7f) << shift;
                if byte < 0x80 {
                    return from.checked_sub(delta);
                }
            }
            None
        };
        let first = below(gate).ok_or_else(broken)?;
        text.extend(format!("{gate} {first} {}\n", below(first).ok_or_else(broken)?).bytes());
    }
    // The comment section may hold anything.
    let symbols: Vec<u8> = rest.collect();
    text.extend(
        symbols
            .split_inclusive(|&byte| byte == b'\n')
            .take_while(|line| !line.starts_with(b"c"))
            .flatten(),
    );
    Ok(text)
}
