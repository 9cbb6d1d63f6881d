//! Gives inputs, variables, actions and params their types.

use joulesmith_ir::{Action, ExprKind, Field, InputId, ParamId, Type, Variable, VariableId};
use joulesmith_source::Diagnostic;

use super::outline::Outline;
use super::types::Types;
use super::{checker, every};
use crate::check::{Meaning, Place, Role, Symbols};
use crate::report::{Report, quoted};
use crate::yaml::Entry;

pub(super) fn inputs<'n>(
    outline: &Outline<'n>,
    types: &Types,
    symbols: &mut Symbols<'n>,
    report: &Report,
) -> Option<Vec<Field>> {
    fields(outline.inputs, Role::Input, types, symbols, report)
}

pub(super) fn actions<'n>(
    outline: &Outline<'n>,
    types: &Types,
    symbols: &mut Symbols<'n>,
    report: &Report,
) -> Option<Vec<Action>> {
    every(outline.actions.iter().map(|action| {
        let name = &*action.name.text;
        symbols.define(
            name,
            Role::Action,
            Meaning::Value(ExprKind::Picked(action.id), Type::Bool),
        );
        let params = fields(
            action.params,
            Role::Param(action.id),
            types,
            symbols,
            report,
        )?;
        Some(Action {
            name: name.to_owned(),
            params,
        })
    }))
}

fn fields<'n>(
    entries: &'n [Entry],
    role: Role,
    types: &Types,
    symbols: &mut Symbols<'n>,
    report: &Report,
) -> Option<Vec<Field>> {
    every((0..).zip(entries).map(|(id, Entry { key, value })| {
        let ty = types.resolve(value, checker(symbols, Place::Constant, report))?;
        let kind = if role == Role::Input {
            ExprKind::Input(InputId(id))
        } else {
            ExprKind::Param(ParamId(id))
        };
        symbols.define(&key.text, role, Meaning::Value(kind, ty));
        Some(Field {
            name: key.text.to_string(),
            ty,
        })
    }))
}

pub(super) fn variables<'n>(
    outline: &Outline<'n>,
    types: &Types,
    symbols: &mut Symbols<'n>,
    report: &Report,
) -> Option<Vec<Variable>> {
    every((0..).zip(&outline.variables).map(|(id, variable)| {
        let (name, ty_node) = (&*variable.name.text, variable.ty?);
        let ty = types.resolve(ty_node, checker(symbols, Place::Constant, report))?;
        symbols.define(
            name,
            Role::Variable,
            Meaning::Value(ExprKind::Variable(VariableId(id)), ty),
        );
        let init_node = variable.init?;
        let init = checker(symbols, Place::Constant, report).constant_in(init_node, ty.sort())?;
        match ty {
            Type::Int { low, high } if !(low..=high).contains(&init) => report.fail(
                Diagnostic::error(format!("{} starts outside its type", quoted(name)))
                    .at(init_node.span(), format!("`init` is {init}"))
                    .at(ty_node.span(), format!("the type is {low}..={high}"))
                    .help("change `init`, or widen the range"),
            ),
            _ => Some(Variable {
                name: name.to_owned(),
                ty,
                init,
            }),
        }
    }))
}
