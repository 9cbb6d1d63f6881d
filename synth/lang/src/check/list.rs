//! Reads constant lists.

use joulesmith_ir::{EvalFault, ExprKind, Items, Sort};
use joulesmith_source::{Diagnostic, Span};

use super::typed::magnitude;
use super::{Checker, List, Meaning, Place, Typed, index_count};
use crate::report::{every, quoted};
use crate::syntax::{Ast, Name};

impl<'c> Checker<'c> {
    pub(crate) fn list_named(&self, name: &str) -> Option<&'c List> {
        match self.symbols.find(name)?.meaning.as_ref()? {
            Meaning::List(list) => Some(list),
            _ => None,
        }
    }

    /// The type of the elements of `list`.
    pub(crate) fn sort_of(&self, list: &List) -> Sort {
        self.symbols.definitions.tables[list.table.index()].sort
    }

    /// An element of a list or an array.
    pub(super) fn index(&self, name: Name, indices: &[Ast], span: Span) -> Option<Typed> {
        let meaning = match self.symbol(name.text) {
            Some(symbol) => Some(self.meaning(symbol, name.span)?),
            None if self.binding(name.text).is_some() => None,
            None => return self.unknown(name, None),
        };
        let list = match meaning {
            Some(Meaning::List(list)) => list,
            Some(Meaning::Array(array)) => return self.element(name, array, indices, span),
            _ => {
                let message = format!("{} is not a list", quoted(name.text));
                let help = "only a constant list or an array can be indexed";
                return self.refuse(name.span, message, help);
            }
        };
        if indices.len() != list.axes.len() {
            return self.fail(index_count("list", name.text, list.axes.len(), span));
        }
        let (indices, mut facts) = Typed::split(self.indices(indices, list.axes.iter().copied())?);
        (facts.magnitude, facts.bounds) = (magnitude(list.bounds), list.bounds);
        (facts.scale, facts.truncation) = (list.scale, self.truncation(name.text));
        let kind = ExprKind::Index(list.table, indices);
        self.node(kind, self.sort_of(list), span, facts)
    }

    /// Checks every one of `indices` against its sort, and makes it a number.
    pub(super) fn indices(
        &self,
        indices: &[Ast],
        sorts: impl Iterator<Item = Sort>,
    ) -> Option<Vec<Typed>> {
        let number = |(index, sort)| self.check(index, Some(sort)).map(Typed::numbered);
        every(indices.iter().zip(sorts).map(number))
    }

    /// The constant list that `ast` names, or the row of it that constant indices pick.
    pub(crate) fn row(&self, ast: &Ast, help: &str) -> Option<(&'c Items, &'c List)> {
        let refuse = || self.refuse(ast.span, "expected a constant list", help);
        let Some((name, indices)) = ast.as_indexed() else {
            return refuse();
        };
        match self.symbol(name.text) {
            Some(symbol) => _ = self.at(Place::Constant).meaning(symbol, name.span)?,
            None if self.binding(name.text).is_none() => return self.unknown(name, None),
            None => {}
        }
        let Some(list) = self.list_named(name.text) else {
            return refuse();
        };
        let mut items = &self.symbols.definitions.tables[list.table.index()].items;
        for (index, &sort) in indices.iter().zip(&list.axes) {
            let Items::Lists(rows) = items else {
                return refuse();
            };
            let at = self.constant(index, sort)?;
            let row = usize::try_from(at).ok().and_then(|at| rows.get(at));
            items = self.report.take(row.ok_or_else(|| {
                Diagnostic::error(EvalFault::Index(at, rows.len()).to_string())
                    .at(index.span, "")
                    .help("indices start at 0")
            }))?;
        }
        Some((items, list))
    }

    /// `len(LIST)`
    pub(super) fn length(&self, of: &Ast, span: Span) -> Option<Typed> {
        let array = of.as_indexed().and_then(|(name, indices)| {
            match self.symbol(name.text)?.meaning.as_ref()? {
                Meaning::Array(array) => array.shape.axes.get(indices.len()),
                _ => None,
            }
        });
        let length = match array {
            Some(&axis) => self.symbols.count(axis) as usize,
            None => match self.row(of, "write `len(LIST)`, or `len(LIST[i])` for a row")? {
                (Items::Values(values), _) => values.len(),
                (Items::Lists(rows), _) => rows.len(),
            },
        };
        Some(Typed::int(length as i64, span))
    }
}
