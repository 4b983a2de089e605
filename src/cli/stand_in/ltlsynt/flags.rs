//! The flags of ltlsynt, parsed as GNU's argp does: any prefix will do that only one flag has.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use lexopt::{Arg, Parser, ValueExt};

use crate::cli::exit::Failure;
use crate::spec::{Entry, Semantics, Side};

pub const HELP: &str = "\
otf-synth with the flags, formulas, output and exit codes of ltlsynt

Usage: ltlsynt [OPTIONS]

  -f, --formula=STRING           a formula
  -F, --file=FILE                a file with one formula on each line; `-` for standard input
      --tlsf=FILE[/VAR=VAL,...]  a TLSF file, and values for its parameters
      --from-pgame=FILE          a game in extended HOA
      --ins=NAMES, --outs=NAMES  the signals, separated by commas; /regex/ selects several
      --inputs, --outputs        the same
      --part-file=FILE           a file with `.inputs` and `.outputs` lines
      --semantics=Mealy|Moore    whether the outputs of a step may depend on its inputs
      --realizability            print only the verdict
      --aiger[=ignored]          print the controller as ASCII AIGER
  -H, --hoaf[=LETTERS]           print it as HOA (the default); `l` puts it on one line
  -d, --dot[=ignored]            print it for Graphviz; with --aiger, its circuit
  -o, --output=FILE              write HOA or DOT to a file; `>>FILE` appends
      --hide-status              print no verdict
  -q, --quiet                    print nothing
      --verify                   model-check the controller
      --help, --usage, --version

Accepted and ignored: --algo, --bypass, --decompose, --polarity, --global-equivalence, --simplify,
--splittype, --obligation-synthesis, -x/--extra-options, --verbose, -8/--utf8.

Exit status:
  0 all realizable   1 some unrealizable   2 any error
";

/// Where formulas come from.
pub enum Job {
    Formula(String),
    Lines(PathBuf),
    Tlsf(PathBuf, Vec<(String, i64)>),
    Game(PathBuf),
}

pub enum Declaration {
    /// It replaces all that its side has so far.
    List(Side, Vec<Entry>),
    /// It adds to both sides.
    File(PathBuf),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Layout {
    #[default]
    Hoa,
    HoaOnOneLine,
    Dot,
}

pub enum Output {
    Replace(PathBuf),
    Append(PathBuf),
}

#[derive(Default)]
pub struct Flags {
    pub jobs: Vec<Job>,
    /// In the order of the command line.
    pub declarations: Vec<Declaration>,
    pub semantics: Option<Semantics>,
    pub realizability: bool,
    pub aiger: bool,
    pub layout: Layout,
    pub output: Option<Output>,
    pub hide_status: bool,
    pub quiet: bool,
    pub verify: bool,
}

pub enum Request {
    Solve(Flags),
    Help,
    Version,
}

const HONOURED: &[&str] = &[
    "formula",
    "file",
    "tlsf",
    "from-pgame",
    "ins",
    "outs",
    "part-file",
    "semantics",
    "realizability",
    "aiger",
    "hoaf",
    "dot",
    "hide-status",
    "quiet",
    "output",
    "verify",
    "help",
    "usage",
    "version",
];
const IGNORED_WITH_VALUE: &[&str] = &[
    "algo",
    "bypass",
    "decompose",
    "polarity",
    "global-equivalence",
    "simplify",
    "splittype",
    "obligation-synthesis",
    "extra-options",
];
const IGNORED: &[&str] = &["verbose", "utf8"];
const REFUSED: &[&str] = &[
    "unobservable-ins",
    "unobservable-inputs",
    "print-each-mealy",
    "print-pg",
    "print-game-hoa",
    "csv",
    "csv-with-formula",
    "csv-without-formula",
    "lbt-input",
    "lenient",
    "lbtt",
    "spin",
    "stats",
    "format",
    "name",
    "check",
];
/// A prefix stands for one of these only if it fits no other flag.
const ALIASES: &[(&str, &str)] = &[("inputs", "ins"), ("outputs", "outs")];
const SHORT: &[(char, &str)] = &[
    ('f', "formula"),
    ('F', "file"),
    ('H', "hoaf"),
    ('d', "dot"),
    ('q', "quiet"),
    ('o', "output"),
    ('x', "extra-options"),
    ('8', "utf8"),
    ('s', "spin"),
];

impl From<lexopt::Error> for Failure {
    fn from(error: lexopt::Error) -> Failure {
        Failure::usage(error)
    }
}

fn refused(what: &str) -> Failure {
    Failure::usage(format!("{what} is not supported by otf-synth"))
}

/// The flag that a prefix stands for.
fn complete(prefix: &str) -> Result<&'static str, Failure> {
    let mut fitting = [HONOURED, IGNORED_WITH_VALUE, IGNORED, REFUSED].concat();
    fitting.retain(|flag| flag.starts_with(prefix));
    match fitting[..] {
        _ if let Some(exact) = fitting.iter().find(|&&flag| flag == prefix) => Ok(exact),
        [only] => Ok(only),
        [] => match ALIASES.iter().find(|(alias, _)| alias.starts_with(prefix)) {
            Some((_, flag)) => Ok(flag),
            None => Err(Failure::usage(format!("there is no option `--{prefix}`"))),
        },
        _ => Err(Failure::usage(format!(
            "`--{prefix}` is ambiguous: --{}",
            fitting.join(", --")
        ))),
    }
}

pub fn parse(arguments: &[OsString]) -> Result<Request, Failure> {
    let mut parser = Parser::from_args(arguments);
    let mut flags = Flags::default();
    while let Some(argument) = parser.next()? {
        let flag = match argument {
            Arg::Value(_) => continue,
            Arg::Long(prefix) => complete(prefix)?,
            Arg::Short(letter) => match SHORT.iter().find(|(short, _)| *short == letter) {
                Some((_, flag)) if REFUSED.contains(flag) => {
                    return Err(refused(&format!("`-{letter}` (`--{flag}`)")));
                }
                Some((_, flag)) => flag,
                None => return Err(argument.unexpected().into()),
            },
        };
        match flag {
            "help" | "usage" => return Ok(Request::Help),
            "version" => return Ok(Request::Version),
            _ => flags.set(flag, &mut parser)?,
        }
    }
    Ok(Request::Solve(flags))
}

impl Flags {
    fn set(&mut self, flag: &str, parser: &mut Parser) -> Result<(), Failure> {
        match flag {
            "formula" => self.jobs.push(Job::Formula(parser.value()?.string()?)),
            "file" => self.jobs.push(lines(parser.value()?.into())?),
            "tlsf" => self.jobs.push(tlsf(parser.value()?.into())?),
            "from-pgame" => self.jobs.push(Job::Game(parser.value()?.into())),
            "ins" => self.declarations.push(list(Side::Input, parser)?),
            "outs" => self.declarations.push(list(Side::Output, parser)?),
            "part-file" => self
                .declarations
                .push(Declaration::File(parser.value()?.into())),
            "semantics" => self.semantics = Some(semantics(&parser.value()?.string()?)?),
            "realizability" => self.realizability = true,
            "aiger" => {
                parser.optional_value();
                self.aiger = true;
            }
            "hoaf" => {
                let layout = hoa(&parser.optional_value().unwrap_or_default().string()?)?;
                if self.layout != Layout::Dot {
                    self.layout = layout;
                }
            }
            "dot" => {
                parser.optional_value();
                self.layout = Layout::Dot;
            }
            "output" => self.output = Some(output(&parser.value()?.string()?)?),
            "hide-status" => self.hide_status = true,
            "quiet" => self.quiet = true,
            "verify" => self.verify = true,
            _ if IGNORED_WITH_VALUE.contains(&flag) => _ = parser.value()?,
            _ if IGNORED.contains(&flag) => {}
            _ => return Err(refused(&format!("`--{flag}`"))),
        }
        Ok(())
    }
}

fn list(side: Side, parser: &mut Parser) -> Result<Declaration, Failure> {
    let entries = Entry::split_as_ltlsynt(&parser.value()?.string()?);
    Ok(Declaration::List(side, entries))
}

fn semantics(prefix: &str) -> Result<Semantics, Failure> {
    match ["mealy", "moore"].map(|name| name.starts_with(&prefix.to_lowercase())) {
        [true, false] => Ok(Semantics::Mealy),
        [false, true] => Ok(Semantics::Moore),
        _ => Err(Failure::usage(format!(
            "--semantics is Mealy or Moore, not `{prefix}`"
        ))),
    }
}

/// What follows the last slash of a path that goes on after a file's name, and that file.
fn suffix(path: &Path) -> Option<(&Path, &str)> {
    let file = path
        .parent()
        .filter(|file| file.exists() && !file.is_dir())?;
    Some((file, path.file_name()?.to_str()?))
}

fn lines(path: PathBuf) -> Result<Job, Failure> {
    match suffix(&path) {
        Some((_, column)) if column.parse::<i64>().is_ok() => Err(refused("`-F FILE/COLUMN`")),
        _ => Ok(Job::Lines(path)),
    }
}

fn tlsf(path: PathBuf) -> Result<Job, Failure> {
    let Some((file, values)) = suffix(&path) else {
        return Ok(Job::Tlsf(path, Vec::new()));
    };
    let parameter = |text| {
        let parsed = crate::cli::arguments::parameter(text);
        parsed.map_err(|cause| Failure::usage(format!("`{text}` in --tlsf: {cause}")))
    };
    let parameters = values.split(',').map(parameter).collect::<Result<_, _>>()?;
    Ok(Job::Tlsf(file.to_owned(), parameters))
}

fn hoa(letters: &str) -> Result<Layout, Failure> {
    if letters.contains("1.1") {
        return Err(refused("`-H1.1`"));
    }
    match letters
        .chars()
        .find(|&letter| !"1lbikKmstv".contains(letter))
    {
        Some(letter) => Err(Failure::usage(format!("-H has no option `{letter}`"))),
        None if letters.contains('l') => Ok(Layout::HoaOnOneLine),
        None => Ok(Layout::Hoa),
    }
}

fn output(text: &str) -> Result<Output, Failure> {
    if text.contains('%') {
        return Err(refused("`%` in `-o`"));
    }
    Ok(match text.strip_prefix(">>") {
        Some(path) => Output::Append(path.into()),
        None => Output::Replace(text.into()),
    })
}
