//! Imports run one way along the pipeline, and the verifier stands apart from the synthesis.

use std::path::Path;

/// A module may use those before it.
const MODULES: [&str; 22] = [
    "index",
    "budget",
    "stack",
    "techniques",
    "error",
    "bdd",
    "ltl",
    "game",
    "spec",
    "circuit",
    "verify",
    "preprocess",
    "automaton",
    "arm",
    "explore",
    "symbolic",
    "solve",
    "minimise",
    "synthesis",
    "workloads",
    "experiment",
    "cli",
];
/// From this one on, modules may also use what the crate's root exports.
const FIRST_CLIENT: &str = "workloads";

fn place(module: &str) -> Option<usize> {
    MODULES.iter().position(|&other| other == module)
}

/// What a file of a module names that it must not. `depth` is that of the file's module below the root.
fn violations(module: &str, depth: usize, text: &str) -> Vec<String> {
    let own = place(module).unwrap_or_else(|| panic!("`{module}` has no place among the modules"));
    let is_client = Some(own) >= place(FIRST_CLIENT);
    let from_root = text.replace(&"super::".repeat(depth), "crate::");
    let code = from_root
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    let names = paths.map(|path| path.split(|c: char| !c.is_alphanumeric()).next().unwrap());
    let forbidden = names.filter(|name| place(name).map_or(!is_client, |used| used > own));
    forbidden.map(str::to_owned).collect()
}

#[test]
fn a_module_uses_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for entry in walkdir::WalkDir::new(&root) {
        let path = entry.unwrap().into_path();
        let stem = path.strip_prefix(&root).unwrap().with_extension("");
        let steps: Vec<_> = stem
            .iter()
            .map(|step| step.to_str().unwrap())
            .filter(|&step| step != "mod")
            .collect();
        let is_rust = path.extension().is_some_and(|ending| ending == "rs");
        if !is_rust || steps.contains(&"tests") || ["lib", "main"].contains(&steps[0]) {
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let found = violations(steps[0], steps.len(), &text);
        assert!(found.is_empty(), "{} uses {found:?}", path.display());
    }
}

#[test]
fn the_verifier_could_not_use_the_synthesis_unnoticed() {
    let imports = [
        "use crate::automaton::Automaton;",
        "let _ = crate::preprocess::Problem::new(spec);",
        "use crate::{symbolic::Symbolic, bdd::Bdd};",
        "use super::super::explore::Explorer;",
    ];
    for import in imports {
        assert_eq!(violations("verify", 2, import).len(), 1, "{import}");
    }
    assert!(
        violations(
            "verify",
            2,
            "use crate::circuit::Aig; use super::cases::pieces;"
        )
        .is_empty()
    );
}

#[test]
fn the_verifier_shares_no_rewriting() {
    for entry in
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src/verify")).unwrap()
    {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let is_about_formulas = |line: &&str| line.contains("ltl::") || line.contains("formulas");
        for line in text.lines().filter(is_about_formulas) {
            let rewrites = [".conjuncts(", "simplify", "normalise"]
                .iter()
                .any(|name| line.contains(name));
            assert!(!rewrites, "{line}");
        }
    }
}
