//! Mutated specifications get a result or a placed error: no panic, overflow or hang.
//!
//! `FUZZ_SECONDS=600 cargo test --test fuzz -- --nocapture` runs each grammar for that long.

use std::time::{Duration, Instant};

use fastrand::Rng;
use otf_synth::{Language, Reader};

const TOKENS: &str = "( ) [ ] { } ; : , ! && || -> <-> U W R M X F G GF X[2] F[1:3] G[ X[!] X[!2] Y Z O[1,2] H S T N WX last xor true 0 1 -1 \
    9223372036854775807 4000000000 \" \\ /* */ // # □ ◇ ∧ é \u{FEFF} \r \n \0 = == < <= + - * / % ~ _ .. | IN SIZEOF MIN MAX \
    (+) (*) (\\) &&[ ||[ +[ (+)[ otherwise enum f f(n) f(i-1) n i req req[i] {0..n} {0,2..9} ASSERT INPUTS Strict Finite \
    const type input output define assume guarantee finite bits bool forall exists in if then else next( prev( count( abs( 0xff";

const RICH_TLSF: &str = "INFO { SEMANTICS: Mealy,Strict TARGET: Moore } GLOBAL { PARAMETERS { n = 3 } DEFINITIONS { \
    enum e = A: 0* B: 10,11; f(i) = i <= 0 : req[0] otherwise : X f(i - 1); g(p) = p ~ a U b : b p ~ a && b : g(a) \
    otherwise : p; s = (+)[i IN {0, 2 .. n}] {i} } } MAIN { INPUTS { req[n]; e m } OUTPUTS { o } \
    ASSERT { m == A -> F[0:n] g(f(|s|) U o); ||[0 <= i < MAX s] req[*[1 <= j <= i] j % n] } }";

fn mutate(text: &mut Vec<u8>, corpus: &[Vec<u8>], rng: &mut Rng) {
    let start = rng.usize(..=text.len());
    let end = (start + rng.usize(..4) * rng.usize(..4)).min(text.len());
    let tokens: Vec<_> = TOKENS.split(' ').collect();
    let other = &corpus[rng.usize(..corpus.len())];
    let replacement = match rng.u8(..6) {
        0 => Vec::new(),
        1 => vec![rng.u8(..)],
        2 => other
            .iter()
            .skip(rng.usize(..=other.len()))
            .take(rng.usize(..40))
            .copied()
            .collect(),
        3 => text[start..end].repeat(rng.usize(2..50)),
        _ => format!(" {} ", tokens[rng.usize(..tokens.len())]).into_bytes(),
    };
    text.splice(start..end, replacement);
}

fn fuzz(ending: &str, reader: Reader, more: &str) {
    let files = std::fs::read_dir("specs")
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut corpus: Vec<_> = files
        .filter(|path| path.extension().unwrap() == ending)
        .map(|path| std::fs::read(path).unwrap())
        .collect();
    corpus.sort();
    corpus.push(more.into());
    let seeds = corpus.len();
    let started = Instant::now();
    let mut rng = Rng::with_seed(1);
    let time = std::env::var("FUZZ_SECONDS").map_or(Duration::ZERO, |seconds| {
        Duration::from_secs(seconds.parse().unwrap())
    });
    let mut accepted = 0;
    let mut refused = 0;
    let mut slowest = Duration::ZERO;
    while accepted + refused < 1500 || started.elapsed() < time {
        let among = if rng.bool() { seeds } else { corpus.len() };
        let mut text = corpus[rng.usize(..among)].clone();
        (0..rng.usize(1..4)).for_each(|_| mutate(&mut text, &corpus, &mut rng));
        let before = Instant::now();
        match reader.read("fuzz", &text[..]) {
            Ok(_) => {
                accepted += 1;
                corpus.extend((text.len() < 4000).then_some(text));
            }
            Err(error) => {
                refused += 1;
                assert!(
                    error.position().is_some() && error.to_string().starts_with("fuzz:"),
                    "{error}"
                );
            }
        }
        slowest = slowest.max(before.elapsed());
    }
    println!("{ending}: {accepted} accepted, {refused} refused, the slowest in {slowest:?}");
    assert!(accepted > 0 && refused > 0);
}

#[test]
fn ltl() {
    fuzz(
        "ltl",
        Reader::new().language(Language::Ltl).inputs(["req"]),
        "□(\"a b\" → ◇¬c) /\\ []<>req && F[1:3] (d xor GFreq) M X[2] e",
    );
}

#[test]
fn statements() {
    fuzz(
        "ltl",
        Reader::new().language(Language::Ltl),
        "const n = 3 type e = {A, B, C} input req[n][2]: -3..n*2; input m: e output o: bits n, f define g(i) = req[i][0] % 3 \
         assume A1: G F m in {A, B} guarantee \"x\": forall i in 0..n-1: exists k in e: F[0:n] (m != k U[1:i+1] \
         next(o) = if prev(m) = k then g(o) / -2 else max(req) * count(Y o > 1, m = C))",
    );
}

#[test]
fn tlsf() {
    fuzz("tlsf", Reader::new().language(Language::Tlsf), RICH_TLSF);
}

#[test]
fn spectra() {
    fuzz(
        "spectra",
        Reader::new().language(Language::Spectra),
        "module M type T = {A, B}; env T[2] t; sys Int(0..n) x; define n := 3; predicate f(T i): i = A; \
         pattern g(p) { var boolean s; !s; G next(s) = p; GF s; } counter c(0..2) { inc: x = 1; overflow: keep; } \
         asm g(t[0] in {A}); gar q{Int(0..1) i}: alw PREV(f(t[i])) -> x mod 2 = c; gar trig [true]*[x > 1] |=> ~[c = 0]{1,3};",
    );
}

#[test]
fn slugs() {
    fuzz(
        "structuredslugs",
        Reader::new().language(Language::Slugs),
        "[INPUT]\nreq\n[OUTPUT]\nx:1...5\nf\n[SYS_TRANS]\nreq -> (x' = x + 1 | X !f)\n$ 2 & req f' | ? 0 ! x@1\n[ENV_LIVENESS]\n! req",
    );
}
