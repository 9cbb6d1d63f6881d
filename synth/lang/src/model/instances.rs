//! The `for` of a goal, which makes one goal for each value.

use joulesmith_source::Diagnostic;

use crate::check::{Binding, Checker};
use crate::names::continues_name;
use crate::report::every;
use crate::syntax::{self, Ast, Name};
use crate::yaml::Node;

/// The values of a goal's bound names.
pub(super) type Instance<'n> = Vec<Binding<'n>>;

/// Every instance of a goal with this `for`, but no more than `most`.
pub(super) fn list<'n>(node: &'n Node, most: usize, checker: Checker) -> Option<Vec<Instance<'n>>> {
    let report = checker.report;
    let items = match node {
        Node::List(_, items) if !items.is_empty() => items,
        _ => std::slice::from_ref(node),
    };
    let binder = |item: &'n Node| {
        let scalar = item.scalar("something like `i in 0..=3`", report)?;
        report.take(syntax::binder(scalar))
    };
    let binders: Vec<(Name, Ast)> = every(items.iter().map(binder))?;
    let mut instances = vec![Instance::new()];
    for (name, domain) in &binders {
        let mut longer = Vec::new();
        for instance in &instances {
            let extend = |_: Checker, binding| {
                longer.push([&instance[..], &[binding]].concat());
                Some(())
            };
            let (checker, terms) = (checker.with(instance), instance.len() as u64 + 1);
            checker.for_each((*name, domain), terms, extend)?;
        }
        instances = longer;
    }
    if instances.is_empty() {
        let warning = Diagnostic::warning("this `for` has no values, so it makes no goal");
        let help = "check the bounds, or remove the goal";
        report.add(warning.at(node.span(), "").help(help));
    }
    instances.truncate(most);
    Some(instances)
}

fn shown(binding: &Binding, checker: Checker) -> String {
    let value = checker.known(&binding.value).unwrap_or_default();
    checker.symbols.show(value, binding.value.expr.sort)
}

/// A goal's `name` with each `{i}` replaced. Values that it does not show are added to it.
pub(super) fn name(mut name: String, checker: Checker) -> String {
    let mut unnamed = Vec::new();
    for binding in checker.bindings() {
        let gap = format!("{{{}}}", binding.name.text);
        let value = shown(binding, checker);
        match name.contains(&gap) {
            true => name = name.replace(&gap, &value),
            false => unnamed.push(format!("{} = {value}", binding.name.text)),
        }
    }
    match unnamed[..] {
        [] => name,
        _ => format!("{name} ({})", unnamed.join(", ")),
    }
}

/// The text of an expression, with values in place of the bound names.
pub(super) fn expression(text: &str, checker: Checker) -> String {
    let (mut written, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let end = rest.find(|c| !continues_name(c)).unwrap_or(rest.len());
        let (word, after) = rest.split_at(end.max(first.len_utf8()));
        // After a dot or a number, a word is a param or a unit.
        let mut words = written.trim_end().rsplit(|c| !continues_name(c));
        let last = words.next().unwrap_or_default();
        let is_value = !written.ends_with('.') && !last.starts_with(|c: char| c.is_ascii_digit());
        match checker.binding(word).filter(|_| is_value) {
            Some(binding) => written += &shown(binding, checker),
            None => written += word,
        }
        rest = after;
    }
    written
}
