//! Formulas as texts, with every kind of operator.

use fastrand::Rng;

/// A formula over the present and the past of some signals.
fn condition(signals: &[&str], depth: u32, rng: &mut Rng) -> String {
    if depth == 0 || rng.u8(..3) > 0 {
        let sign = if rng.bool() { "!" } else { "" };
        return format!("{sign}{}", signals[rng.usize(..signals.len())]);
    }
    let [a, b] = [(); 2].map(|()| condition(signals, depth - 1, rng));
    match rng.u8(..6) {
        0 => format!("Y({a})"),
        1 => format!("({a} S {b})"),
        2 => format!("O[0:{}]({a})", rng.u8(1..4)),
        3 => format!("({a} | {b})"),
        _ => format!("({a} & {b})"),
    }
}

pub fn temporal_text(signals: &[&str], depth: u32, rng: &mut Rng) -> String {
    if depth == 0 || rng.u8(..6) == 0 {
        return condition(signals, 2, rng);
    }
    let [a, b] = [(); 2].map(|()| temporal_text(signals, depth - 1, rng));
    let first = rng.u8(..2);
    let range = format!("[{first}:{}]", first + rng.u8(1..5));
    match rng.u8(..16) {
        0 => format!("!({a})"),
        1 => format!("X({a})"),
        2 => format!("X[{}]({a})", rng.u8(2..5)),
        3 => format!("F({a})"),
        4 => format!("G({a})"),
        5 => format!("F{range}({a})"),
        6 => format!("G{range}({a})"),
        7 => format!("({a} U{range} {b})"),
        8 | 9 => format!("({a} {} {b})", ["U", "W", "R", "M"][rng.usize(..4)]),
        10 => format!("({a} <-> {b})"),
        11 => format!("({a} & {b})"),
        12 => format!("({a} | {b})"),
        _ => format!("({} -> {b})", condition(signals, 1, rng)),
    }
}
