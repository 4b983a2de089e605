//! Imports run one way along the pipeline, and the verifier stands apart from the synthesis.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module may use those before it.
const MODULES: [&str; 27] = [
    "index",
    "budget",
    "stack",
    "techniques",
    "error",
    "bdd",
    "tuning",
    "ltl",
    "game",
    "spec",
    "trace",
    "circuit",
    "verify",
    "engine",
    "symbolic",
    "preprocess",
    "automaton",
    "compile",
    "explore",
    "portfolio",
    "minimise",
    "assemble",
    "monitor",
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

/// The path of each module below the crate's root, and its text. Tests are left out.
fn sources() -> BTreeMap<Vec<String>, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut sources = BTreeMap::new();
    for entry in walkdir::WalkDir::new(&root) {
        let path = entry.unwrap().into_path();
        let stem = path.strip_prefix(&root).unwrap().with_extension("");
        let steps = stem.iter().map(|step| step.to_str().unwrap().to_owned());
        let module: Vec<_> = steps.filter(|step| step != "mod").collect();
        let is_rust = path.extension().is_some_and(|ending| ending == "rs");
        let is_aside = |step: &String| ["tests", "samples", "lib", "main"].contains(&step.as_str());
        if is_rust && !module.iter().any(is_aside) {
            sources.insert(module, std::fs::read_to_string(&path).unwrap());
        }
    }
    sources
}

#[test]
fn a_module_uses_only_those_before_it() {
    for (module, text) in sources() {
        let found = violations(&module[0], module.len(), &text);
        assert!(found.is_empty(), "{module:?} uses {found:?}");
    }
}

/// The files that the `use` lines of one name.
fn imports<'a>(
    module: &[String],
    files: &'a BTreeMap<Vec<String>, String>,
) -> BTreeSet<&'a Vec<String>> {
    let mut imported = BTreeSet::new();
    let statements = files[module].split("\nuse ").skip(1);
    for statement in statements.chain(files[module].split("\npub use ").skip(1)) {
        let statement = statement.split(';').next().unwrap();
        let (path, members) = statement.split_once('{').unwrap_or((statement, ""));
        let mut target = module.to_vec();
        for step in path.split("::").filter(|step| !["self", ""].contains(step)) {
            match step {
                "crate" => target.clear(),
                "super" => _ = target.pop(),
                name => target.push(name.to_owned()),
            }
        }
        for member in members
            .split(',')
            .map(|member| member.trim_matches(['}', ' ', '\n']))
        {
            let whole = [&target[..], &[member.to_owned()]].concat();
            let mut prefixes = (1..=whole.len()).rev();
            let file = prefixes.find_map(|length| files.get_key_value(&whole[..length]));
            imported.extend(file.map(|(file, _)| file).filter(|file| *file != module));
        }
    }
    imported
}

/// The files that are in a circle of imports, or lead to one.
fn in_circles(files: &BTreeMap<Vec<String>, String>) -> Vec<String> {
    let mut left: BTreeMap<_, _> = files
        .keys()
        .map(|file| (file, imports(file, files)))
        .collect();
    while let Some((&leaf, _)) = left
        .iter()
        .find(|(_, used)| used.iter().all(|file| !left.contains_key(file)))
    {
        left.remove(leaf);
    }
    left.keys().map(|file| file.join("::")).collect()
}

#[test]
fn no_files_import_each_other() {
    let mut files = sources();
    assert_eq!(in_circles(&files), [""; 0]);

    let class = files
        .get_mut(&vec!["ltl".to_owned(), "class".to_owned()])
        .unwrap();
    *class += "\nuse super::formulas::Formulas;";
    assert!(in_circles(&files).contains(&"ltl::class".to_owned()));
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
fn the_symbolic_engine_knows_no_formula() {
    let files = sources()
        .into_iter()
        .filter(|(module, _)| module[0] == "symbolic");
    for (module, text) in files {
        let mut uses = text.split("crate::ltl::").skip(1);
        assert!(uses.all(|rest| rest.starts_with("Signal;")), "{module:?}");
    }
}

#[test]
fn the_verifier_shares_no_rewriting() {
    let files = sources().into_iter();
    for (_, text) in files.filter(|(module, _)| module[0] == "verify") {
        let is_about_formulas = |line: &&str| line.contains("ltl::") || line.contains("formulas");
        for line in text.lines().filter(is_about_formulas) {
            let rewrites = [".conjuncts(", "simplify", "normalise"]
                .iter()
                .any(|name| line.contains(name));
            assert!(!rewrites, "{line}");
        }
    }
}
