//! Types: `bool`, ranges, lists of variants and the names under `types`.

use std::cell::Cell;
use std::collections::HashMap;

use joulesmith_ir::{EnumId, Sort, Type};
use joulesmith_source::Diagnostic;

use super::outline::Outline;
use super::{every, order, unused};
use crate::check::{Checker, Symbols};
use crate::names::{self, AS_VARIANT, check_distinct, repeated};
use crate::report::{Report, did_you_mean, quoted};
use crate::syntax::{self, Name};
use crate::yaml::{Entry, Node, Scalar};

const HELP: &str = "a type is `bool`, a range such as `0..=3`, a list of variants such as `[low, high]`, or a name under `types`";

pub(super) struct Types<'n> {
    entries: &'n [Entry<'n>],
    named: HashMap<&'n str, Named>,
    enums: HashMap<Vec<&'n str>, EnumId>,
}

#[derive(Default)]
struct Named {
    /// Absent if its declaration has an error.
    ty: Option<Type>,
    used: Cell<bool>,
}

impl<'n> Types<'n> {
    /// Declares the enums. They come before the constants, which may name their variants.
    pub(super) fn collect(
        outline: &Outline<'n>,
        symbols: &mut Symbols<'n>,
        report: &Report,
    ) -> Self {
        let entries = outline.types;
        let named = entries
            .iter()
            .map(|entry| (&*entry.key.text, Named::default()))
            .collect();
        let mut types = Self {
            entries,
            named,
            enums: HashMap::new(),
        };
        let pair = |entry: &'n Entry<'n>| (&entry.key, &entry.value);
        let variables = outline
            .variables
            .iter()
            .filter_map(|it| Some((it.name, it.ty?)));
        let params = outline
            .actions
            .iter()
            .flat_map(|action| action.params)
            .map(pair);
        let mut others: Vec<_> = outline
            .inputs
            .iter()
            .map(pair)
            .chain(variables)
            .chain(params)
            .collect();
        others.sort_by_key(|(name, _)| name.span.start);
        for (name, node) in entries.iter().map(pair).chain(others) {
            if let Node::List(_, items) = node
                && types.declare_enum(name, items, symbols, report).is_none()
            {
                symbols.incomplete = true;
            }
        }
        symbols.check_params(report);
        for Entry { key, .. } in entries {
            names::check(&key.text, key.span, report);
            if key.text == "bool" {
                report.add(
                    Diagnostic::error("`bool` is a type already")
                        .at(key.span, "")
                        .help("choose another name"),
                );
            }
        }
        check_distinct(
            "types",
            AS_VARIANT,
            entries.iter().map(|it| (&*it.key.text, it.key.span)),
            report,
        );
        types
    }

    fn declare_enum(
        &mut self,
        name: &Scalar,
        items: &'n [Node<'n>],
        symbols: &mut Symbols<'n>,
        report: &Report,
    ) -> Option<()> {
        let variants = every(items.iter().map(|item| item.scalar("a variant", report)))?;
        let texts: Vec<_> = variants.iter().map(|variant| &*variant.text).collect();
        if self.enums.contains_key(&texts) {
            return Some(());
        }
        let is_number = |text: &&str| {
            text.starts_with(|c: char| c.is_ascii_digit() || c == '-')
                && !text.contains(char::is_alphabetic)
        };
        if texts.iter().all(is_number) {
            let message = if texts.is_empty() {
                "an enum needs a variant"
            } else {
                "a variant is a name, not a number"
            };
            return report.fail(
                Diagnostic::error(message)
                    .at(name.span, "in this one's type")
                    .help(HELP),
            );
        }
        let mut seen = HashMap::new();
        for variant in &variants {
            names::check(&variant.text, variant.span, report);
            if let Some(first) = seen.insert(&variant.text, variant.span) {
                report.add(repeated("variant", &variant.text, variant.span, first));
            }
        }
        check_distinct(
            "variants",
            AS_VARIANT,
            variants.iter().map(|it| (&*it.text, it.span)),
            report,
        );
        self.enums
            .insert(texts, symbols.add_enum(&name.text, &variants, report));
        Some(())
    }

    /// Resolves the names under `types`, once the constants are known.
    pub(super) fn resolve_named(&mut self, checker: Checker) {
        let mention = |entry: &'n Entry| match &entry.value {
            Node::Scalar(scalar) if scalar.text != "bool" => vec![Name {
                text: scalar.text.trim(),
                span: scalar.span,
            }],
            _ => Vec::new(),
        };
        let mentions: Vec<_> = self.entries.iter().map(mention).collect();
        for at in order::sorted(self.entries, &mentions, checker.report) {
            let Entry { key, value } = &self.entries[at];
            let ty = self.resolve(value, checker);
            self.named.entry(&key.text).or_default().ty = ty;
        }
    }

    pub(super) fn resolve(&self, node: &Node, checker: Checker) -> Option<Type> {
        let report = checker.report;
        let scalar = match node {
            Node::List(_, items) => {
                let texts = every(
                    items
                        .iter()
                        .map(|item| Some(&*item.scalar("a variant", report)?.text)),
                )?;
                return self.enums.get(&texts).map(|&id| Type::Enum(id));
            }
            Node::Scalar(scalar) if !scalar.text.is_empty() => scalar,
            _ => return node.mismatch("a type", HELP, report),
        };
        let text = scalar.text.trim();
        if text == "bool" {
            Some(Type::Bool)
        } else if let Some(named) = self.named.get(text) {
            named.used.set(true);
            named.ty
        } else if text.contains("..") {
            range(scalar, checker)
        } else if checker.symbols.incomplete {
            None
        } else {
            let nearest = report.nearest(text, self.named.keys().copied().chain(["bool"]));
            let error = Diagnostic::error(format!("unknown type {}", quoted(text)));
            report.fail(error.at(scalar.span, "").help(did_you_mean(nearest, HELP)))
        }
    }

    pub(super) fn warn_of_unused(&self, report: &Report) {
        for Entry { key, value } in self.entries {
            // An enum also lends its name to every equal list, and its variants to expressions.
            if !matches!(value, Node::List(..)) && !self.named[&*key.text].used.get() {
                report.add(unused(&key.text, key.span, "a type"));
            }
        }
    }
}

fn range(scalar: &Scalar, checker: Checker) -> Option<Type> {
    let bounds = checker.report.take(syntax::range(scalar))?;
    let [low, high] = bounds.map(|bound| checker.constant(&bound, Some(Sort::Int)));
    let (low, high) = (low?.0, high?.0);
    if low > high {
        let error = Diagnostic::error(format!("the range {low}..={high} is empty"));
        return checker
            .report
            .fail(error.at(scalar.span, "").help("put the lower bound first"));
    }
    Some(Type::Int { low, high })
}
