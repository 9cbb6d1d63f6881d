//! `prev`, which reads a hidden variable that every step sets.

use std::collections::HashMap;

use joulesmith_ir::{Expr, ExprKind, Sort, Type, Variable, VariableId};
use joulesmith_source::Span;

use super::resolve::not_constant;
use super::{Checker, Place, Typed};
use crate::limits::{REMEMBERED, no_room};
use crate::syntax::{Ast, AstKind};

/// The hidden variables.
#[derive(Default)]
pub(crate) struct Past {
    /// How many variables the spec declares. These are numbered on from there.
    pub declared: u32,
    pub variables: Vec<Variable>,
    pub updates: Vec<(VariableId, Expr)>,
    /// Uses that remember the same thing share a variable.
    known: HashMap<(Expr, i64), VariableId>,
}

impl Checker<'_> {
    pub(super) fn previous(
        &self,
        parts: &[Ast; 2],
        expected: Option<Sort>,
        span: Span,
    ) -> Option<Typed> {
        if matches!(self.place, Place::Constant | Place::Row) {
            return self.fail(not_constant("prev", "the step before", span));
        }
        let value = self.check(&parts[0], expected.or_else(|| self.common_sort(parts)))?;
        let sort = value.expr.sort;
        let init = self.constant(&parts[1], sort)?;
        if let Some(local) = value.facts.local {
            let message = "`prev` cannot read a param by its bare name, or the level";
            let help = "the step before may have had another action: write `if heat then heat.power else 0`";
            return self.refuse(local, message, help);
        }
        let (low, high) = value.facts.bounds;
        let ty = match sort {
            Sort::Bool => Type::Bool,
            Sort::Int => Type::Int {
                low: low.min(init),
                high: high.max(init),
            },
            Sort::Enum(id) => Type::Enum(id),
        };
        let name = match parts[0].kind {
            AstKind::Name(name) => format!("prev_{name}"),
            _ => "prev".to_owned(),
        };
        let id = self.remember(Variable { name, ty, init }, value.expr, span)?;
        let remembered = self.leaf(ExprKind::Variable(id), ty, span);
        Some(remembered.truncated(value.facts.truncation))
    }

    fn remember(&self, variable: Variable, value: Expr, span: Span) -> Option<VariableId> {
        let mut past = self.symbols.past.borrow_mut();
        let key = (value.clone().unplaced(), variable.init);
        if let Some(&id) = past.known.get(&key) {
            return Some(id);
        }
        if past.variables.len() == REMEMBERED {
            let message = format!("the different uses of `prev` pass the limit of {REMEMBERED}");
            let help = "remember the result rather than its parts, as in `prev(a and b, false)`";
            return self.fail(no_room(span, message, help));
        }
        let id = VariableId(past.declared + past.variables.len() as u32);
        past.known.insert(key, id);
        past.variables.push(variable);
        past.updates.push((id, value));
        Some(id)
    }
}
