//! Drops the functions, lists and tables whose uses were folded away. Compilers warn of them.

use super::{Op, Program};

/// For each function, list and table of a program, whether a controller uses it.
#[derive(Debug, Default)]
pub(crate) struct Used {
    pub functions: Vec<bool>,
    pub lists: Vec<bool>,
    pub tables: Vec<bool>,
}

impl Used {
    pub(super) fn of(program: &Program) -> Self {
        let mut used = Self {
            functions: vec![false; program.functions.len()],
            lists: vec![false; program.lists.len()],
            tables: vec![false; program.tables.len()],
        };
        let entries = &program.entries;
        let always = [
            entries.decide,
            entries.change,
            entries.next_state,
            entries.credit,
        ];
        let assumptions = entries.assumptions.iter().map(|entry| entry.1);
        for index in assumptions.chain(always).chain(entries.next_memory) {
            used.functions[index] = true;
        }
        for (index, function) in program.functions.iter().enumerate().rev() {
            if !used.functions[index] {
                continue;
            }
            for term in function.body.terms() {
                match term.op {
                    Op::Call(callee) => used.functions[callee] = true,
                    Op::Item(list, _) => used.lists[list] = true,
                    Op::Walk(table, _) => used.tables[table] = true,
                    _ => {}
                }
            }
        }
        used
    }
}

/// The items that are `used`, with their indices.
fn only<'a, T>(items: &'a [T], used: &'a [bool]) -> impl Iterator<Item = (usize, &'a T)> {
    items.iter().enumerate().filter(|entry| used[entry.0])
}

impl Program<'_> {
    pub(crate) fn used_functions(&self) -> impl Iterator<Item = (usize, &super::Function)> {
        only(&self.functions, &self.used.functions)
    }

    pub(crate) fn used_lists(&self) -> impl Iterator<Item = (usize, &super::List)> {
        only(&self.lists, &self.used.lists)
    }

    pub(crate) fn used_tables(&self) -> impl Iterator<Item = (usize, &super::Table)> {
        only(&self.tables, &self.used.tables)
    }
}
