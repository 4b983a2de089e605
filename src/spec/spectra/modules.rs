//! The declarations of a Spectra file, and of those that it imports.

use pest::iterators::Pair;

use super::expressions::{Parsed, Parser};
use super::grammar::{self, Rule, parts};
use super::syntax::{
    Body, Change, Constraint, Counting, Helper, Joint, Kind, Module, Overrun, Pattern, Regexp,
    Requirement,
};
use crate::spec::gr1::Timing;
use crate::spec::includes::Includes;
use crate::spec::room::Room;
use crate::spec::scan::{Lexicon, blank_comments};
use crate::spec::signals::Side;
use crate::spec::source::{Source, Span};
use crate::spec::typed::syntax::{
    self as typed, Declaration, Domain, Expression, Macro, Members, Name,
};

/// The declarations, and the source with the texts of all the files.
pub fn load(source: &Source, room: Room) -> Parsed<(Module, Source)> {
    let mut includes = Includes::new(source);
    let mut module = Module::default();
    add_file(source, 0, room, &mut includes, &mut module)?;
    expand_array_types(&mut module);
    Ok((module, includes.whole))
}

fn add_file(
    file: &Source,
    offset: usize,
    room: Room,
    includes: &mut Includes,
    module: &mut Module,
) -> Parsed<()> {
    let text = blank_comments(file, Lexicon::SPECTRA, room)?;
    for pair in grammar::parse(file, &text, room)? {
        let parser = Parser::new(&includes.whole, offset, room);
        let is_imported = offset > 0;
        match pair.as_rule() {
            Rule::import => {
                let path = &parts(pair)[1];
                if let Some((imported, start)) = includes.enter(
                    path.as_str().trim_matches('"'),
                    Span::of(path).shifted(offset),
                )? {
                    add_file(&imported, start, room, includes, module)?;
                    includes.leave();
                }
            }
            // An import gives names, and no requirements.
            Rule::requirement | Rule::weight if is_imported => {}
            _ => add_declaration(pair, &parser, module)?,
        }
    }
    Ok(())
}

fn add_declaration(pair: Pair<Rule>, parser: &Parser, module: &mut Module) -> Parsed<()> {
    let span = parser.span(&pair);
    let document = &mut module.document;
    match (pair.as_rule(), &parts(pair)[..]) {
        (Rule::variable, [word, full_type, name]) => {
            let mut declaration = declaration(full_type, name, parser)?;
            if word.as_rule() == Rule::env_word {
                declaration.side = Side::Input;
            }
            match word.as_rule() {
                Rule::aux_word => module.helpers.push(Helper {
                    declaration,
                    constraints: Vec::new(),
                    counting: None,
                    is_optional: false,
                }),
                _ => document.declarations.push(declaration),
            }
        }
        (Rule::type_alias, [_, name, full_type]) => {
            let (domain, sizes) = parser.full_type(full_type)?;
            let words = |domain: &Domain| {
                String::from_iter(parser.source.slice(domain.span).split_whitespace())
            };
            let mut earlier = document.types.iter().zip(&module.array_types);
            let is_repeated = earlier.any(|((own, same), (_, own_sizes))| {
                own.text == name.as_str() && words(same) == words(&domain) && own_sizes.is_empty()
            });
            // Spectra lets a file repeat a type, above all one that it imports.
            if is_repeated && sizes.is_empty() {
                return Ok(());
            }
            document.types.push((parser.name(name), domain));
            module.array_types.push((name.as_str().into(), sizes));
        }
        (Rule::defines, [_, defines @ ..]) => {
            for define in defines {
                let parts = parts(define.clone());
                let body = parser.expression(&parts[parts.len() - 1])?;
                document.macros.push(Macro {
                    name: parser.name(&parts[0]),
                    parameters: Vec::new(),
                    body,
                });
            }
        }
        (Rule::predicate, [_, name, list @ .., body]) => document.macros.push(Macro {
            name: parser.name(name),
            parameters: parameters(list, parser)?
                .into_iter()
                .map(|(name, _)| name)
                .collect(),
            body: parser.expression(body)?,
        }),
        (Rule::requirement, [word, label @ .., body]) => module
            .requirements
            .push(requirement(word, label, body, parser)?),
        (Rule::pattern, [_, name, items @ ..]) => {
            module.patterns.push(pattern(name, items, parser)?)
        }
        (Rule::monitor, [_, full_type, name, items @ ..]) => module.helpers.push(helper(
            declaration(full_type, name, parser)?,
            items,
            None,
            parser,
        )?),
        (Rule::counter, [_, name, low, high, items @ ..]) => {
            let members = Members::Range([parser.expression(low)?, parser.expression(high)?]);
            let domain = Domain {
                members,
                span: parser.span(low).to(parser.span(high)),
            };
            let declaration = Declaration {
                name: parser.name(name),
                side: Side::Output,
                sizes: Vec::new(),
                domain,
            };
            module.helpers.push(helper(
                declaration,
                items,
                Some(Counting::default()),
                parser,
            )?);
        }
        (Rule::regexps, [_, definitions @ ..]) => {
            for definition in definitions.chunks(2) {
                module
                    .regexps
                    .push((parser.name(&definition[0]), parser.regexp(&definition[1])?));
            }
        }
        (Rule::weight, _) => return Err(parser.source.error(span, "weights are not supported")),
        // The module's name and the tests of regular expressions say nothing about the game.
        _ => {}
    }
    Ok(())
}

/// A variable of the system.
fn declaration(full_type: &Pair<Rule>, name: &Pair<Rule>, parser: &Parser) -> Parsed<Declaration> {
    let (domain, sizes) = parser.full_type(full_type)?;
    Ok(Declaration {
        name: parser.name(name),
        side: Side::Output,
        sizes,
        domain,
    })
}

/// The parameters of a list that may be missing.
fn parameters(list: &[Pair<Rule>], parser: &Parser) -> Parsed<Vec<(Name, Domain)>> {
    let parameter = |pair| {
        let parts = parts(pair);
        Ok((parser.name(&parts[1]), parser.full_type(&parts[0])?.0))
    };
    list.iter()
        .cloned()
        .flat_map(parts)
        .map(parameter)
        .collect()
}

fn requirement(
    word: &Pair<Rule>,
    label: &[Pair<Rule>],
    body: &Pair<Rule>,
    parser: &Parser,
) -> Parsed<Requirement> {
    let label = Vec::from_iter(label.iter().cloned().flat_map(parts));
    let span = without_semicolon(body, parser);
    let body = match (body.as_rule(), &parts(body.clone())[..]) {
        (Rule::existential, _) => {
            return Err(parser.source.error(
                span,
                "existential guarantees (`GE`, `GEF`) are not supported",
            ));
        }
        (Rule::trigger, [_, first, second]) => {
            Body::Trigger([parser.regexp(first)?, parser.regexp(second)?], span)
        }
        (_, [kind, expression]) if let Some(regexp) = whole_regexp(expression) => {
            let anything = || {
                let [truth, zero] = [typed::Kind::Boolean(true), typed::Kind::Number(0)]
                    .map(|kind| Expression::new(kind, span));
                Regexp::Repeated(Box::new(Regexp::Letter(truth)), zero, None)
            };
            let response = match kind.as_rule() {
                Rule::recurring => Regexp::Chain(
                    Box::new(anything()),
                    vec![(Joint::Concatenation, parser.regexp(&regexp)?)],
                ),
                Rule::initially => {
                    return Err(parser.source.error(span, "`regexp(…)` needs `G` or `GF`"));
                }
                _ => parser.regexp(&regexp)?,
            };
            Body::Trigger([anything(), response], span)
        }
        _ => Body::Constraint(constraint(body, parser)?),
    };
    Ok(Requirement {
        side: if word.as_rule() == Rule::assumption_word {
            Side::Input
        } else {
            Side::Output
        },
        name: label.first().map(|name| parser.name(name)),
        parameters: parameters(label.get(1..).unwrap_or_default(), parser)?,
        body,
    })
}

/// The `r` of an expression that is just `regexp(r)`.
fn whole_regexp<'i>(expression: &Pair<'i, Rule>) -> Option<Pair<'i, Rule>> {
    match (expression.as_rule(), &parts(expression.clone())[..]) {
        (Rule::matching, [_, regexp]) => Some(regexp.clone()),
        (Rule::expression | Rule::chain | Rule::operand, [only]) => whole_regexp(only),
        _ => None,
    }
}

fn without_semicolon(pair: &Pair<Rule>, parser: &Parser) -> Span {
    let start = parser.span(pair).start as usize;
    Span::new(
        start,
        start + pair.as_str().trim_end_matches([';', ' ', '\n']).len(),
    )
}

fn constraint(pair: &Pair<Rule>, parser: &Parser) -> Parsed<Constraint> {
    let parts = parts(pair.clone());
    let kind = match parts[0].as_rule() {
        Rule::always => Kind::Always,
        Rule::transition => Kind::Timed(Timing::InEachStep),
        Rule::recurring => Kind::Timed(Timing::InfinitelyOften),
        _ => Kind::Timed(Timing::Initially),
    };
    Ok(Constraint {
        kind,
        body: parser.expression(&parts[parts.len() - 1])?,
        span: without_semicolon(pair, parser),
    })
}

fn pattern(name: &Pair<Rule>, items: &[Pair<Rule>], parser: &Parser) -> Parsed<Pattern> {
    let mut pattern = Pattern {
        name: parser.name(name),
        parameters: Vec::new(),
        variables: Vec::new(),
        constraints: Vec::new(),
    };
    for item in items {
        match (item.as_rule(), &parts(item.clone())[..]) {
            (Rule::pattern_inputs, names) => pattern
                .parameters
                .extend(names.iter().map(|name| parser.name(name))),
            (Rule::local_variable, [_, full_type, name]) => pattern
                .variables
                .push(declaration(full_type, name, parser)?),
            _ => pattern.constraints.push(constraint(item, parser)?),
        }
    }
    Ok(pattern)
}

fn helper(
    declaration: Declaration,
    items: &[Pair<Rule>],
    mut counting: Option<Counting>,
    parser: &Parser,
) -> Parsed<Helper> {
    let mut constraints = Vec::new();
    for item in items {
        match (item.as_rule(), &parts(item.clone())[..], &mut counting) {
            (Rule::change, [word, condition], Some(counting)) => {
                let change = match word.as_rule() {
                    Rule::increment => Change::Increment,
                    Rule::decrement => Change::Decrement,
                    _ => Change::Reset,
                };
                counting
                    .changes
                    .push((change, parser.expression(condition)?));
            }
            (Rule::overrun, [word, choice], Some(counting)) => {
                let bound = if word.as_rule() == Rule::overflow {
                    &mut counting.overflow
                } else {
                    &mut counting.underflow
                };
                *bound = match choice.as_rule() {
                    Rule::keep => Overrun::Keep,
                    Rule::wrap => Overrun::Wrap,
                    _ => Overrun::Forbidden,
                };
            }
            _ => constraints.push(constraint(item, parser)?),
        }
    }
    match constraints
        .iter()
        .find(|constraint| constraint.kind == Kind::Timed(Timing::InfinitelyOften))
    {
        Some(goal) => Err(parser
            .source
            .error(goal.span, "a monitor or a counter has no goals")),
        None => Ok(Helper {
            declaration,
            constraints,
            counting,
            is_optional: true,
        }),
    }
}

/// A variable whose type names an array gets that array's sizes behind its own.
fn expand_array_types(module: &mut Module) {
    let Module {
        document,
        array_types,
        helpers,
        patterns,
        ..
    } = module;
    let of_helpers = helpers.iter_mut().map(|helper| &mut helper.declaration);
    let of_patterns = patterns
        .iter_mut()
        .flat_map(|pattern| &mut pattern.variables);
    for declaration in document
        .declarations
        .iter_mut()
        .chain(of_helpers)
        .chain(of_patterns)
    {
        let mut domain = &declaration.domain;
        // A cycle of types is refused later.
        for _ in 0..array_types.len() {
            let Members::OfType(name) = &domain.members else {
                break;
            };
            let Some(place) = array_types.iter().position(|(own, _)| *own == name.text) else {
                break;
            };
            declaration
                .sizes
                .extend(array_types[place].1.iter().cloned());
            domain = &document.types[place].1;
        }
    }
}
