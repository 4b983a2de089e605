//! No output destroys a file that it should not, and the system's limits give a clean end.
#![cfg(target_os = "linux")]

mod common;

use std::fs::{File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use common::{Folder, Run, command, counter, run};

const ECHO: [&str; 3] = ["-f", "G(a <-> x)", "--ins=a"];

fn echo(more: &[&str]) -> Run {
    run(&[&ECHO, more].concat())
}

#[test]
fn an_output_may_not_be_an_input_under_any_name() {
    let folder = Folder::new();
    let contents = [
        ("s.ltl", "G(a <-> x)"),
        ("s.part", ".inputs a\n.outputs x"),
        ("c.aag", "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n"),
        ("r.jsonl", ""),
    ];
    let [spec, part, circuit, results] = contents.map(|(name, text)| folder.file(name, text));
    let [link, hard] = ["link", "hard"].map(|name| folder.path(name));
    symlink("s.part", &link).unwrap();
    std::fs::hard_link(&spec, &hard).unwrap();
    let given = [&spec, "--part-file", &part];
    for arguments in [
        [&given[..], &["-O", &link]].concat(),
        [&given[..], &["--stats-json", &hard]].concat(),
        [&["simulate"], &given[..], &["--vcd", &part]].concat(),
        [
            &["simulate"],
            &given[..],
            &["--circuit", &circuit, "--vcd", &circuit],
        ]
        .concat(),
        vec!["compare", &spec, "--jsonl", &results, "--csv", &part],
        vec!["compare", &spec, "--jsonl", &part],
        vec!["compare", &results, "--report", &results],
        vec!["experiment", &spec, "--report", &link],
    ] {
        run(&arguments).assert_refused("it is an input of this run");
    }
    let piped = command(&["-", "--ins=a", "-O", &spec])
        .stdin(File::open(&spec).unwrap())
        .output();
    Run::from(piped.unwrap()).assert_refused("it is an input of this run");
    for (name, text) in contents {
        assert_eq!(folder.read(name), text);
    }
}

#[test]
fn two_outputs_may_not_be_one_file() {
    let folder = Folder::new();
    let [new, link, roundabout] = ["new", "link", "./new"].map(|name| folder.path(name));
    symlink("new", &link).unwrap();
    let message = "it is another output of this run";
    for other in [&new, &link, &roundabout] {
        echo(&["-O", &new, "--stats-json", other]).assert_refused(message);
        run(&[
            "compare",
            "specs/toggle.ltl",
            "--jsonl",
            &new,
            "--csv",
            other,
        ])
        .assert_refused(message);
    }
    assert_eq!(folder.names(), ["link"]);
    assert_eq!(
        echo(&["-O", "/dev/null", "--stats-json", "/dev/null"]).code,
        Some(0)
    );
}

#[test]
fn an_unwritable_place_is_refused_before_the_work() {
    let folder = Folder::new();
    let read_only = folder.file("kept", "mine");
    std::fs::set_permissions(&read_only, Permissions::from_mode(0o444)).unwrap();
    symlink("circle", folder.path("circle")).unwrap();
    for (path, cause) in [
        (read_only, "it is read-only"),
        (folder.path(""), "it is a folder"),
        (folder.path("no/c.aag"), "its folder does not exist"),
        (folder.path("circle"), "circle"),
        ("/proc/c.aag".into(), "no file can be made in its folder"),
    ] {
        // Nothing would end this run but its refusal.
        run(&["-f", &counter(60), "--ins=", "-O", &path]).assert_refused(cause);
    }
    assert_eq!(folder.read("kept"), "mine");
}

#[test]
fn a_regular_file_is_replaced_wherever_it_is_and_a_link_is_followed() {
    for folder in [Some(Folder::new()), Folder::within("/dev/shm")]
        .into_iter()
        .flatten()
    {
        symlink("c.aag", folder.path("link.aiger")).unwrap();
        for _ in 0..2 {
            assert_eq!(echo(&["-O", &folder.path("link.aiger")]).stderr, "");
            assert_eq!(folder.read("c.aag"), "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n");
        }
        assert!(std::fs::read_link(folder.path("link.aiger")).is_ok());
    }
}

#[test]
fn an_ending_that_names_no_format_gets_a_warning() {
    let folder = Folder::new();
    assert!(
        echo(&["-O", &folder.path("c.blif")])
            .stderr
            .contains("`.blif` names no format")
    );
    assert_eq!(
        echo(&["-O", &folder.path("c.blif"), "-o", "hoa"]).stderr,
        ""
    );
}

#[test]
fn standard_output_keeps_the_verdict_under_any_name() {
    let folder = Folder::new();
    let path = folder.path("out");
    for name in ["/dev/fd/1", "/dev/stdout", "/proc/self/fd/1", &path] {
        let mut command =
            command(&[&ECHO[..], &["--aiger", "-O", name, "--stats-json", name]].concat());
        assert!(
            command
                .stdout(File::create(&path).unwrap())
                .status()
                .unwrap()
                .success()
        );
        let text = folder.read("out");
        assert!(
            text.starts_with("REALIZABLE\naag ") && text.contains("o0 x\n{"),
            "{name}: {text}"
        );
    }
}

#[test]
fn a_pipe_without_a_reader_ends_at_the_time_limit_or_a_signal() {
    let folder = Folder::new();
    let pipe = folder.path("pipe");
    assert!(
        Command::new("mkfifo")
            .arg(&pipe)
            .status()
            .unwrap()
            .success()
    );
    let hard = counter(60);
    for arguments in [
        [&ECHO[..], &["-O", &pipe]].concat(),
        vec!["-f", &hard, "--ins=", "--stats-json", &pipe],
    ] {
        let late = run(&[&arguments[..], &["--timeout=0.2"]].concat());
        assert!(
            late.code == Some(3) && late.stderr.contains("waiting for a reader"),
            "{late:?}"
        );
        let child = command(&arguments).spawn().unwrap();
        assert_eq!(common::terminate(child).status.signal(), Some(15));
    }
    let child = command(&[&ECHO[..], &["-O", &pipe]].concat())
        .spawn()
        .unwrap();
    assert!(folder.read("pipe").starts_with("HOA: v1"));
    assert!(child.wait_with_output().unwrap().status.success());
}

fn within_address_space(kibibytes: u32, arguments: &[&str]) -> Run {
    let mut shell = in_shell(&format!("ulimit -v {kibibytes}"), arguments);
    shell.output().unwrap().into()
}

#[test]
fn small_files_run_in_100_megabytes_and_a_lack_of_memory_is_unknown() {
    let result = within_address_space(100_000, &["specs/round_robin.tlsf", "--verify"]);
    assert!(result.stdout.starts_with("REALIZABLE\nHOA"), "{result:?}");

    let folder = Folder::new();
    let deep = folder.file(
        "deep.ltl",
        format!("{}a{}", "(X ".repeat(40_000), ")".repeat(40_000)),
    );
    let result = within_address_space(100_000, &[&deep, "--ins=a"]);
    assert_eq!((result.code, &*result.stdout), (Some(3), "UNKNOWN\n"));
    let long = folder.file("long.ltl", "a & ".repeat(1_000_000) + "a");
    assert_eq!(
        within_address_space(100_000, &[&long, "--ins=a"]).code,
        Some(3)
    );
}

fn in_shell(script: &str, arguments: &[&str]) -> Command {
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        &format!("{script}; exec \"$@\""),
        "sh",
        env!("CARGO_BIN_EXE_otf-synth"),
    ]);
    shell.args(arguments);
    shell
}

#[test]
fn a_write_that_fails_keeps_the_old_file_and_the_verdict_and_leaves_nothing_else() {
    let folder = Folder::new();
    let path = folder.file("c.aag", "mine");
    let arguments = [&ECHO[..], &["-O", &path]].concat();
    let result = Run::from(in_shell("ulimit -f 0", &arguments).output().unwrap());
    result.assert_refused("The verdict is REALIZABLE");
    assert_eq!(
        (folder.read("c.aag"), folder.names().len()),
        ("mine".into(), 1)
    );
}

#[test]
fn a_replaced_file_keeps_its_mode_and_where_it_can_its_owner() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let folder = Folder::new();
    let path = folder.file("c.aag", "mine");
    std::fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    // Only the superuser can give a file away.
    let _ = chown(&path, Some(1234), Some(4321));
    let facts = || {
        std::fs::metadata(&path)
            .map(|it| (it.uid(), it.gid(), it.mode()))
            .unwrap()
    };
    let before = facts();
    assert_eq!(echo(&["-O", &path]).code, Some(0));
    assert!(facts() == before && folder.read("c.aag").starts_with("aag"));
}

#[test]
fn a_sigint_that_was_ignored_at_the_start_stays_ignored() {
    let hard = counter(60);
    let mut shell = in_shell("trap '' INT", &["-f", &hard, "--ins=", "--timeout=0.5"]);
    let child = shell.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let result = Run::from(common::signal(child, "INT"));
    assert_eq!((result.code, &*result.stdout), (Some(3), "UNKNOWN\n"));
}
