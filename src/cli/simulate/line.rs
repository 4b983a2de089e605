//! A line of input as the values of one step.

use crate::spec::{Type, Value, Variable, suggestion};
use crate::trace::{read_value, separates};

/// The bits of all the variables. The line has a value for each, or sets some by name. The others
/// are then false, or have their lowest or first value.
pub fn bits(line: &str, variables: &[Variable]) -> Result<Vec<bool>, String> {
    let is_name = |text: &str| {
        variables
            .iter()
            .any(|variable| named(text, variable).is_some())
    };
    if line == "-" && !is_name(line) {
        return by_name("", variables);
    } else if variables.iter().all(Variable::is_signal) {
        return match digits(line) {
            Some(bits)
                if !bits.is_empty() && variables.iter().all(|variable| variable.name != line) =>
            {
                check_count(bits.len(), "bits", variables).map(|()| bits)
            }
            _ => by_name(line, variables),
        };
    }
    let is_by_name =
        line.is_empty() || line.starts_with('!') || line.contains('=') || is_name(line);
    if is_by_name {
        by_name(line, variables)
    } else {
        in_order(line, variables)
    }
}

fn digits(line: &str) -> Option<Vec<bool>> {
    let digits = line.chars().filter(|&c| !separates(c));
    digits.map(|c| Some(c.to_digit(2)? == 1)).collect()
}

fn check_count(found: usize, noun: &str, variables: &[Variable]) -> Result<(), String> {
    if found == variables.len() {
        return Ok(());
    }
    let names = Vec::from_iter(variables.iter().map(Variable::name)).join(" ");
    Err(format!(
        "expected {} {noun}, for {names}, but found {found}",
        variables.len()
    ))
}

fn in_order(mut rest: &str, variables: &[Variable]) -> Result<Vec<bool>, String> {
    let mut values = Vec::new();
    while !rest.is_empty() {
        let element_type = variables
            .get(values.len())
            .map_or(&Type::Boolean, Variable::element_type);
        values.push(read_value(&mut rest, element_type, usize::MAX)?);
        rest = rest.trim_start_matches(separates);
    }
    check_count(values.len(), "values", variables)?;
    let bits = variables
        .iter()
        .zip(&values)
        .map(|(variable, value)| variable.encode(value));
    Ok(bits.collect::<Result<Vec<_>, _>>()?.concat())
}

fn by_name(mut rest: &str, variables: &[Variable]) -> Result<Vec<bool>, String> {
    let mut all = Vec::from_iter(variables.iter().map(Variable::lowest));
    while !rest.is_empty() {
        let is_negated = rest.starts_with('!');
        let text = rest.strip_prefix('!').unwrap_or(rest);
        // Names may hold any character, so the longest that fits is meant.
        let fitting = variables
            .iter()
            .zip(&mut all)
            .filter_map(|(variable, bits)| Some((variable, bits, named(text, variable)?)));
        let Some((variable, bits, after)) = fitting.min_by_key(|(.., after)| after.len()) else {
            let word = text.split(separates).next().unwrap_or_default();
            let name = word.split('=').next().unwrap_or_default();
            let hint = suggestion(name, variables.iter().map(Variable::name));
            return Err(format!(
                "`{}` sets none of your signals{hint}",
                word.escape_debug()
            ));
        };
        rest = after;
        let target = Target::read(&mut rest, variable)?;
        let mut given = Value::Boolean(true);
        if let Some(after) = rest.trim_start().strip_prefix('=') {
            rest = after.trim_start();
            given = read_value(&mut rest, &variable.element_type, target.sizes.len() + 1)?;
        } else if variable.element_type != Type::Boolean || !target.sizes.is_empty() {
            return Err(format!(
                "`{}` needs a value, as in `{0}={}`",
                target.name,
                variable.decode(&variable.lowest())
            ));
        }
        let own = variable.encode_part(&target.name, target.sizes, &given)?;
        if is_negated && variable.element_type != Type::Boolean {
            return Err(format!("`{}` is no Boolean, and takes no `!`", target.name));
        }
        for (bit, own) in bits[target.first_bit..].iter_mut().zip(own) {
            *bit = own != is_negated;
        }
        rest = rest.trim_start_matches(separates);
    }
    Ok(all.concat())
}

/// What follows the name of a variable, with or without quotes, at the start of a text.
fn named<'a>(text: &'a str, variable: &Variable) -> Option<&'a str> {
    let name = &variable.name;
    let after = text
        .strip_prefix(name)
        .or_else(|| text.strip_prefix(&format!("\"{name}\"")))?;
    let has_index = after.starts_with('[') && !variable.sizes.is_empty();
    (after.is_empty() || after.starts_with(separates) || after.starts_with('=') || has_index)
        .then_some(after)
}

/// A variable, or the part of an array that some indices select.
struct Target<'a> {
    name: String,
    sizes: &'a [usize],
    first_bit: usize,
}

impl<'a> Target<'a> {
    fn read(rest: &mut &str, variable: &'a Variable) -> Result<Target<'a>, String> {
        let mut target = Target {
            name: variable.name.clone(),
            sizes: &variable.sizes,
            first_bit: 0,
        };
        while let Some((&size, inner)) = target.sizes.split_first()
            && let Some((index, after)) =
                rest.strip_prefix('[').and_then(|rest| rest.split_once(']'))
        {
            let Some(at) = index.trim().parse().ok().filter(|&at: &usize| at < size) else {
                return Err(format!(
                    "an index of `{}` must be in 0..{}, not {}",
                    target.name,
                    size - 1,
                    index.escape_debug()
                ));
            };
            target.name += &format!("[{at}]");
            target.sizes = inner;
            target.first_bit +=
                at * inner.iter().product::<usize>() * variable.element_type.width();
            *rest = after;
        }
        Ok(target)
    }
}
