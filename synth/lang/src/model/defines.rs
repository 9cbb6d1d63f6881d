//! Named expressions.

use joulesmith_ir::{Define, DefineId};

use super::{checker, order};
use crate::check::{self, Meaning, Place, Role, Symbols};
use crate::report::Report;
use crate::yaml::Entry;

/// Checks each define after those that it reads.
pub(super) fn check<'n>(entries: &'n [Entry], symbols: &mut Symbols<'n>, report: &Report) {
    let asts: Vec<_> = entries
        .iter()
        .map(|entry| check::parse(&entry.value, report))
        .collect();
    let mut mentions = vec![Vec::new(); entries.len()];
    for (ast, names) in asts.iter().zip(&mut mentions) {
        ast.iter().for_each(|ast| ast.mentions(names));
    }
    let order = order::percentages_last(entries, mentions, report, |at| {
        let checker = checker(symbols, Place::Step, report);
        asts[at].as_ref().is_some_and(|ast| checker.is_chance(ast))
            && symbols.percentages.insert(&entries[at].key.text)
    });
    for at in order {
        let name = &*entries[at].key.text;
        let checker = checker(symbols, Place::Step, report);
        let typed = asts[at]
            .as_ref()
            .and_then(|ast| match symbols.percentages.contains(name) {
                true => checker.chance(ast),
                false => checker.check(ast, None),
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
