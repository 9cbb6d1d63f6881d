//! Reads constant lists.

use joulesmith_ir::{EvalFault, ExprKind, Items, Sort};
use joulesmith_source::{Diagnostic, Span};

use super::typed::magnitude;
use super::{Checker, Constant, List, Meaning, Place, Typed, index_count};
use crate::report::quoted;
use crate::syntax::{Ast, AstKind, Name};

impl Ast<'_> {
    /// The name and the indices, if it is a name with or without some.
    pub(crate) fn as_indexed(&self) -> Option<(Name<'_>, &[Ast<'_>])> {
        match &self.kind {
            &AstKind::Name(text) => Some((
                Name {
                    text,
                    span: self.span,
                },
                &[],
            )),
            AstKind::Index(name, indices) => Some((*name, indices)),
            _ => None,
        }
    }
}

impl<'c> Checker<'c> {
    pub(crate) fn list_named(&self, name: &str) -> Option<&'c List> {
        match self.symbols.find(name)?.meaning.as_ref()? {
            Meaning::Constant(Constant::List(list)) => Some(list),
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
            Some(Meaning::Constant(Constant::List(list))) => list,
            Some(Meaning::Array(array)) => return self.element(name, array, indices, span),
            _ => {
                return self.report.fail(
                    Diagnostic::error(format!("{} is not a list", quoted(name.text)))
                        .at(name.span, "")
                        .help("only a constant list or an array can be indexed"),
                );
            }
        };
        if indices.len() != list.axes.len() {
            return self
                .report
                .fail(index_count("list", name.text, list.axes.len(), span));
        }
        let (indices, mut facts) = Typed::split(self.indices(indices, list.axes.iter().copied())?);
        (facts.magnitude, facts.bounds) = (magnitude(list.bounds), list.bounds);
        (facts.scale, facts.truncation) = (list.scale, self.truncation(name.text));
        self.node(
            ExprKind::Index(list.table, indices),
            self.sort_of(list),
            span,
            facts,
        )
    }

    /// Checks every one of `indices` against its sort, and makes it a number.
    pub(super) fn indices(
        &self,
        indices: &[Ast],
        sorts: impl Iterator<Item = Sort>,
    ) -> Option<Vec<Typed>> {
        let mut checked = Vec::new();
        for (index, sort) in indices.iter().zip(sorts) {
            checked.extend(self.check(index, Some(sort)).map(Typed::numbered));
        }
        (checked.len() == indices.len()).then_some(checked)
    }

    /// The constant list that `ast` names, or the row of it that constant indices pick.
    pub(crate) fn row(&self, ast: &Ast, help: &str) -> Option<(&'c Items, &'c List)> {
        let refuse = || {
            let error = Diagnostic::error("expected a constant list");
            self.report.fail(error.at(ast.span, "").help(help))
        };
        let Some((name, indices)) = ast.as_indexed() else {
            return refuse();
        };
        match self.symbol(name.text) {
            Some(symbol) => self
                .at(Place::Constant)
                .meaning(symbol, name.span)
                .map(drop)?,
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
            let (at, _) = self.constant(index, Some(sort))?;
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
            None => match self
                .row(of, "write `len(LIST)`, or `len(LIST[i])` for a row")?
                .0
            {
                Items::Values(values) => values.len(),
                Items::Lists(rows) => rows.len(),
            },
        };
        Some(Typed::constant(length as i64, Sort::Int, span))
    }
}
