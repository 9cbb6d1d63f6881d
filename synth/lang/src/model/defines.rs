//! Named expressions.

use std::collections::HashMap;

use joulesmith_ir::{Define, DefineId};

use super::order;
use crate::check::{self, Checker, Function, Meaning, Place, Role, Symbols};
use crate::names::repeated;
use crate::report::Report;
use crate::syntax::{self, Ast, FUNCTIONS};
use crate::yaml::{Entry, Scalar};

/// Checks each define after those that it reads.
pub(super) fn check<'n>(entries: &'n [Entry], symbols: &mut Symbols<'n>, report: &Report) {
    let mut asts: Vec<_> = entries
        .iter()
        .map(|entry| check::parse(&entry.value, report))
        .collect();
    let mut mentions = vec![Vec::new(); entries.len()];
    for (ast, names) in asts.iter().zip(&mut mentions) {
        ast.iter().for_each(|ast| ast.mentions(names));
    }
    let order = order::percentages_last(&Vec::from_iter(entries), mentions, report, |at| {
        let checker = Checker::new(symbols, report).at(Place::Step);
        !entries[at].key.text.contains('(')
            && asts[at].as_ref().is_some_and(|ast| checker.is_chance(ast))
            && symbols.percentages.insert(&entries[at].key.text)
    });
    for at in order {
        let key = &entries[at].key;
        let name = key.stem().text;
        let checker = Checker::new(symbols, report).at(Place::Step);
        if name != key.text {
            if let Some(function) = function(key, asts[at].take(), checker) {
                symbols.define(name, Role::Define, Meaning::Function(function));
            }
            continue;
        }
        let typed = asts[at]
            .as_ref()
            .and_then(|ast| match symbols.percentages.contains(name) {
                true => checker.percentage(ast),
                false => checker.measure(ast, None),
            });
        let Some(typed) = typed else { continue };
        let id = DefineId(symbols.definitions.defines.len() as u32);
        symbols.definitions.defines.push(Define {
            name: name.to_owned(),
            body: typed.expr,
        });
        symbols.define(name, Role::Define, Meaning::Define(id, typed.facts));
    }
}

/// The define with arguments that `key` declares.
fn function<'n>(key: &'n Scalar, body: Option<Ast<'n>>, checker: Checker) -> Option<Function<'n>> {
    let (name, report) = (key.stem().text, checker.report);
    if FUNCTIONS.contains(&name) {
        let help = "choose another name";
        return report.refuse(key.span, format!("`{name}` is a function already"), help);
    }
    let arguments = report.take(syntax::head(key))?;
    let mut seen = HashMap::new();
    for &argument in &arguments {
        checker.check_fresh(argument)?;
        if let Some(first) = seen.insert(argument.text, argument.span) {
            return report.fail(repeated("argument", argument.text, argument.span, first));
        }
    }
    let body = body?;
    // It would never stop being written out if it were on a cycle, which has its error already.
    let mut names = Vec::new();
    body.mentions(&mut names);
    let mut read = names
        .iter()
        .filter_map(|name| checker.symbols.find(name.text));
    read.all(|symbol| symbol.meaning.is_some())
        .then_some(Function { arguments, body })
}
