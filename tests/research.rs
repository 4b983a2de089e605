//! Guides, learning, comparisons and pictures.

mod common;

use std::sync::{Arc, Mutex};

use common::{Folder, delay, run};
use otf_synth::experiment::{Order, compare};
use otf_synth::{
    Error, Exploration, Guidance, Guide, Mover, Options, Reader, Semantics, Specification,
    Successor, Technique, Verdict, synthesise,
};

const LIFT: &str = "X F arrive & (lift -> X G power)";
const ARBITER: &str = "G(a -> F x) & G(b -> F y) & G(c -> F z) & G(!(x & y) & !(x & z) & !(y & z)) \
& (!x W a) & (!y W b) & (!z W c) & G(x -> X(!x W a)) & G(y -> X(!y W b)) & G(z -> X(!z W c))";

fn guided(guide: impl Guide + 'static) -> Options {
    let mut options = Options::default();
    options.guide = Some(Guidance::new(guide));
    options.controller = false;
    options.threads = 1;
    options.disabled = vec![Technique::Polarity, Technique::Split, Technique::Dominance];
    options
}

#[test]
fn the_label_speaks_for_the_system_whoever_moves_first() {
    for semantics in [Semantics::Mealy, Semantics::Moore] {
        let reader = Reader::new().inputs(["power"]).semantics(semantics);
        let spec = reader.read_str(LIFT).unwrap();
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = seen.clone();
        let options = guided(move |next: &Successor| {
            let label = (next.master(), next.trueness(), next.mover(), next.depth());
            log.lock().unwrap().push(label);
            next.trueness()
        });
        assert_eq!(
            synthesise(&spec, &options).unwrap().verdict,
            Verdict::Realizable
        );
        let expected = ("F arrive".to_owned(), 0.75, Mover::System, 1);
        assert!(seen.lock().unwrap().contains(&expected), "{seen:?}");
    }
}

#[test]
fn the_explorer_tries_the_best_score_first() {
    let spec = Reader::new().inputs(["power"]).read_str(LIFT).unwrap();
    let expanded = |sign: f64| {
        let options = guided(move |next: &Successor| sign * next.trueness());
        synthesise(&spec, &options)
            .unwrap()
            .statistics
            .states_expanded
    };
    assert_eq!(expanded(1.0), 2);
    assert!(expanded(-1.0) > 2);
}

struct Failing;

impl Guide for Failing {
    fn score(&self, _: &Successor) -> Result<f64, Box<dyn std::error::Error + Send + Sync>> {
        Err("no model loaded".into())
    }
}

#[test]
fn a_guide_that_fails_gives_an_error_and_no_verdict() {
    let spec = Reader::new().inputs(["power"]).read_str(LIFT).unwrap();
    for (options, cause) in [
        (guided(Failing), "no model loaded"),
        (
            guided(|_: &Successor| f64::NAN),
            "NaN for the successor `F arrive`",
        ),
        (
            guided(|_: &Successor| -> f64 { panic!("boom") }),
            "it panicked: boom",
        ),
    ] {
        let error = synthesise(&spec, &options).unwrap_err();
        assert!(
            matches!(&error, Error::Guide(text) if text.contains(cause)),
            "{error}"
        );
    }
}

#[test]
fn the_library_compares_guides_with_the_built_in_orders() {
    let spec = Specification::from_ltl(&delay(3), &["a"], &["x"]).unwrap();
    let orders = [
        Order::built_in(Exploration::Trueness),
        Order::built_in(Exploration::Random),
        Order::guided(
            "deep",
            Guidance::new(|next: &Successor| next.depth() as f64),
        ),
    ];
    let comparison = compare(&[("delay", &spec)], &orders, &Options::default()).unwrap();
    assert_eq!(comparison.rows.len(), 5);
    assert!(
        comparison
            .rows
            .iter()
            .all(|row| row.explored_fraction == Some(0.9375))
    );
    assert!(
        comparison
            .to_string()
            .contains("deep expands 1.00 times the states")
    );
    assert!(comparison.html().unwrap().contains("<svg"));
}

#[test]
fn learning_repeats_by_its_seed_and_its_guide_can_be_used() {
    let folder = Folder::new();
    let spec = folder.file("arbiter.ltl", ARBITER);
    let part = folder.file("arbiter.part", ".inputs a b c\n.outputs x y z\n");
    let learn = |name: &str, more: &[&str]| {
        run(&[
            &["learn", &spec, "-O", &folder.path(name), "--rounds=2"],
            more,
        ]
        .concat())
    };
    let first = learn("one.json", &["--min-states=2", "--jobs=1"]);
    assert!(first.stderr.contains("round 2 of 2"), "{first:?}");
    learn("two.json", &["--min-states=2", "--jobs=2"]);
    assert_eq!(folder.read("one.json"), folder.read("two.json"));
    assert!(folder.read("one.json").contains("\"version\": 1"));
    learn("none.json", &["--min-states=9999"]).assert_refused("too small or too hard");

    let guide = folder.path("one.json");
    let solved = run(&[&spec, "--part-file", &part, "--guide", &guide, "--verify"]);
    assert_eq!(solved.code, Some(0), "{solved:?}");
    let rows = folder.path("rows.jsonl");
    let compare = || {
        run(&[
            "compare",
            &spec,
            "--orders=trueness,learned",
            "--guide",
            &guide,
            "--jsonl",
            &rows,
        ])
    };
    assert!(compare().stdout.contains("one.json 1"));
    compare();
    assert_eq!(folder.read("rows.jsonl").lines().count(), 3);
    // Only the run of the guide that has changed is repeated.
    folder.file("one.json", include_str!("guide-v1.json"));
    assert!(compare().stdout.contains("one.json 1"));
    assert_eq!(folder.read("rows.jsonl").lines().count(), 4);
}

#[test]
fn a_bad_guide_file_is_refused_with_its_place() {
    let folder = Folder::new();
    let good = include_str!("guide-v1.json");
    for (text, message) in [
        (
            good.replace("\"version\": 1", "\"version\": 2"),
            "format version 2",
        ),
        (
            good.replace("\"loop\"", "\"name\""),
            "guide.json:6:10: this is no guide: unknown variant `name`",
        ),
        (good[..30].to_owned(), "this is no guide: EOF"),
        ("G a".to_owned(), "guide.json:1:1"),
    ] {
        let guide = folder.file("guide.json", text);
        run(&["-f", "G x", "--outs=x", "--guide", &guide]).assert_refused(message);
    }
}

#[test]
fn a_stopped_run_is_no_win_in_the_report() {
    let row = |spec, order, verdict, states| {
        format!(
            r#"{{"version":1,"spec":"{spec}","order":"{order}","verdict":"{verdict}","states_expanded":{states}}}"#
        )
    };
    let rows = [
        row("both", "trueness", "REALIZABLE", 10),
        row("both", "bfs", "REALIZABLE", 20),
        row("early", "trueness", "REALIZABLE", 1000),
        row("early", "bfs", "UNKNOWN", 1),
        row("late", "trueness", "REALIZABLE", 10),
        row("late", "bfs", "UNKNOWN", 80),
    ];
    let folder = Folder::new();
    let rows = folder.file("rows.jsonl", rows.join("\n"));
    let text = run(&["compare", &rows, "--report", &folder.path("report.html")]).stdout;
    assert!(
        text.starts_with("Specifications solved, of 3: trueness 3, bfs 1.\n"),
        "{text}"
    );
    let totals = text.lines().find(|line| line.starts_with("bfs")).unwrap();
    let ratios = Vec::from_iter(totals.split_whitespace().rev().take(2));
    assert_eq!(ratios, ["≤0.25", "0.50"]);
    assert!(text.lines().last().unwrap().starts_with("late"));
    let page = folder.read("report.html");
    assert_eq!(page.matches("<circle").count(), 1);
}

#[test]
fn the_picture_has_the_order_the_labels_and_the_rest() {
    let folder = Folder::new();
    let draw = |formula: &str, more: &[&str]| {
        run(&[&["explore", "-f", formula, "--ins=power"], more].concat())
    };
    let drawn = draw(LIFT, &["-O", &folder.path("lift.dot")]);
    assert_eq!(drawn.stdout, "REALIZABLE, with 2 of 6 states expanded.\n");
    let dot = folder.read("lift.dot");
    assert!(
        dot.contains("2.  trueness 0.750, won\\nF arrive\""),
        "{dot}"
    );
    assert_eq!(dot.matches("filled,dashed").count(), 3);

    let svg = draw("G(\"<b>\" <-> X power)", &[]);
    assert!(
        svg.code == Some(1) && svg.stdout.starts_with("<svg"),
        "{svg:?}"
    );
    assert!(svg.stdout.contains("&lt;b&gt;") && !svg.stdout.contains("<b>"));
    let large = draw("G(power <-> X[8] x)", &[]);
    assert!(large.code == Some(3) && large.stderr.contains("too large to draw"));
}
