//! The entries of a `set`, as one new value for each variable or element that they may hit.

use std::collections::BTreeMap;

use joulesmith_ir::{BinaryOp, ExprKind, Guard, Type, VariableId};
use joulesmith_source::Span;

use crate::check::{self, Checker, Meaning, Role, Typed};
use crate::names::twice;
use crate::report::{every, quoted};
use crate::shape::{Field, section};
use crate::syntax::{self, Name};
use crate::yaml::Entry;

pub(super) type Update = (VariableId, Typed);

/// What one entry may do to one variable.
struct Write {
    variable: VariableId,
    ty: Type,
    /// When it does so, unless it always does.
    condition: Option<Typed>,
    value: Typed,
    key: Span,
}

/// An element that no entry hits in a step gets its value from `common`, or else keeps it.
pub(super) fn read(set: Field, common: &[Update], checker: Checker) -> Option<Vec<Update>> {
    let entries = section(set, "`set`", "set: {slot: slot + 1}", checker.report);
    let (mut order, mut writes) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    let all = every(entries.iter().map(|own| entry(own, checker)))?;
    for write in all.into_iter().flatten() {
        let rivals = writes.entry(write.variable).or_default();
        order.extend(rivals.is_empty().then_some(write.variable));
        rivals.push(write);
    }
    let update = |id| {
        let otherwise = || {
            common
                .iter()
                .find_map(|(own, value)| (*own == id).then_some(value))
        };
        Some((id, merge(writes.remove(&id)?, otherwise, checker)?))
    };
    order.into_iter().map(update).collect()
}

/// The new value of the variable that all `writes` are about.
fn merge<'u>(
    mut writes: Vec<Write>,
    otherwise: impl FnOnce() -> Option<&'u Typed>,
    checker: Checker,
) -> Option<Typed> {
    let &Write {
        variable, ty, key, ..
    } = writes.last()?;
    let mut certain = Vec::from_iter(writes.extract_if(.., |write| write.condition.is_none()));
    if let [first, second, ..] = &certain[..] {
        let message = "two entries of one `set` hit the same element";
        let help = "join them into one entry that chooses with `if`";
        return checker.fail(twice(message, second.key, first.key).help(help));
    }
    let int = |value| Typed::int(value, key);
    let mut hits = vec![int(1); certain.len()];
    let mut value = match certain.pop() {
        Some(write) => write.value,
        None => match otherwise() {
            Some(common) => checker.copy(common, key)?,
            None => checker.leaf(ExprKind::Variable(variable), ty, key),
        },
    };
    for write in writes {
        let (condition, span) = (write.condition?, write.value.expr.span);
        hits.push(checker.branch(checker.copy(&condition, key)?, int(1), int(0), key)?);
        value = checker.branch(condition, write.value, value, span)?;
    }
    match hits.len() {
        1 => Some(value),
        _ => checker.guarded(Guard::Once, checker.fold(BinaryOp::Add, hits, key)?, value),
    }
}

fn entry(Entry { key, value }: &Entry, checker: Checker) -> Option<Vec<Write>> {
    let (name, subscripts) = checker.report.take(syntax::element(key))?;
    let (meaning, key) = (variable(name, checker)?, key.span);
    let value = check::parse(value, checker.report)?;
    let array = match meaning {
        Meaning::Array(array) => array,
        &Meaning::Value(ExprKind::Variable(variable), ty) if subscripts.is_empty() => {
            let value = checker.check(&value, Some(ty.sort()))?;
            return Some(vec![Write {
                variable,
                ty,
                condition: None,
                value,
                key,
            }]);
        }
        _ => return checker.fail(check::no_array(name)),
    };
    let (ty, mut writes) = (array.shape.element, Vec::new());
    checker.for_each_target(name, array, &subscripts, &mut |checker, hits| {
        checker.spend(value.size, key)?;
        let value = checker.check(&value, Some(ty.sort()))?;
        for hit in hits {
            let condition = match hit.conditions[..] {
                [] => None,
                _ => Some(checker.fold(BinaryOp::And, hit.conditions, key)?),
            };
            let (variable, value) = (VariableId(hit.number), checker.copy(&value, key)?);
            writes.push(Write {
                variable,
                ty,
                condition,
                value,
                key,
            });
        }
        Some(())
    })?;
    Some(writes)
}

fn variable<'c>(name: Name, checker: Checker<'c>) -> Option<&'c Meaning<'c>> {
    let (symbols, report) = (checker.symbols, checker.report);
    let shown = quoted(name.text);
    let (message, help) = match symbols.find(name.text) {
        Some(symbol) if symbol.role == Role::Variable => {
            // Firmware can read a variable that no expression does.
            symbol.used.set(true);
            return symbol.meaning.as_ref();
        }
        Some(symbol) => (
            format!("{shown} is {}, which cannot be set", symbol.role.noun()),
            "`set` takes the names under `state`".to_owned(),
        ),
        None if symbols.incomplete => return None,
        None => {
            let variables = symbols.with_role(Role::Variable).map(|symbol| symbol.name);
            let help = match name.text {
                "energy" => "`energy` stands beside `set`, not inside it".to_owned(),
                text if text.contains([':', '=']) => {
                    "write an entry as `name: value`, with a space after the colon".to_owned()
                }
                text => report.suggest(text, variables, "declare it under `state`"),
            };
            (format!("unknown state variable {shown}"), help)
        }
    };
    report.refuse(name.span, message, help)
}
