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
    for at in order::sorted(entries, &mentions, report) {
        let name = &*entries[at].key.text;
        let check = || checker(symbols, Place::Step, report).check(asts[at].as_ref()?, None);
        let Some(typed) = check() else { continue };
        let id = DefineId(symbols.definitions.defines.len() as u32);
        symbols.definitions.defines.push(Define {
            name: name.to_owned(),
            body: typed.expr,
        });
        symbols.define(name, Role::Define, Meaning::Define(id, typed.facts));
    }
}
