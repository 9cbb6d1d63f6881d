//! Types: `bool`, ranges, lists of variants and the names under `types`.

use std::collections::HashMap;

use joulesmith_ir::{EnumId, Sort, Type};
use joulesmith_source::{Diagnostic, Limit, Span};

use super::outline::Outline;
use super::{checker, every, order, unused};
use crate::check::{Checker, Place, Role, Shape, Symbols, TypeName, names_both};
use crate::limits;
use crate::names::{self, AS_VARIANT, check_distinct, repeated};
use crate::report::{Report, did_you_mean, quoted};
use crate::syntax::{self, Ast, AstKind, Name};
use crate::yaml::{Entry, Node, Scalar};

const HELP: &str = "a type is `bool`, a range such as `0..=3`, a list of variants such as `[low, high]`, an array such as `bool[4]`, or a name under `types`";

pub(super) struct Types<'n> {
    entries: &'n [Entry<'n>],
    enums: HashMap<Vec<&'n str>, EnumId>,
}

impl<'n> Types<'n> {
    /// Declares the enums. They come before the constants, which may name their variants.
    pub(super) fn collect(
        outline: &Outline<'n>,
        symbols: &mut Symbols<'n>,
        report: &Report,
    ) -> Self {
        let entries = outline.types;
        let mut types = Self {
            entries,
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
            .chain(outline.outputs)
            .chain(outline.outcomes)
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
        for Entry { key, value } in entries {
            let mut named = TypeName::default();
            match value {
                Node::Scalar(scalar) => named.written = syntax::domain(scalar),
                _ => named.shape = types.resolve(value, checker(symbols, Place::Constant, report)),
            }
            symbols.types.insert(&key.text, named);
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
    pub(super) fn resolve_named(&self, symbols: &mut Symbols<'n>, report: &Report) {
        let mention = |entry: &'n Entry| match &entry.value {
            Node::Scalar(scalar) if scalar.text != "bool" => match syntax::array_type(scalar) {
                Some(Ok((element, axes))) => {
                    let parts = [element].into_iter().chain(axes);
                    let name = |part: Ast<'n>| match part.kind {
                        AstKind::Name(text) => Some(Name {
                            text,
                            span: part.span,
                        }),
                        _ => None,
                    };
                    parts.filter_map(name).collect()
                }
                _ => vec![Name {
                    text: scalar.text.trim(),
                    span: scalar.span,
                }],
            },
            _ => Vec::new(),
        };
        let mentions: Vec<_> = self.entries.iter().map(mention).collect();
        for at in order::sorted(&Vec::from_iter(self.entries), &mentions, report) {
            let Entry { key, value } = &self.entries[at];
            let shape = self.resolve(value, checker(symbols, Place::Constant, report));
            let named = symbols.types.entry(&key.text).or_default();
            (named.shape, named.written) = (shape, None);
        }
    }

    pub(super) fn resolve(&self, node: &Node, checker: Checker) -> Option<Shape> {
        let report = checker.report;
        let scalar = match node {
            Node::List(_, items) => {
                let texts = every(
                    items
                        .iter()
                        .map(|item| Some(&*item.scalar("a variant", report)?.text)),
                )?;
                return self
                    .enums
                    .get(&texts)
                    .map(|&id| Shape::scalar(Type::Enum(id)));
            }
            Node::Scalar(scalar) if !scalar.text.is_empty() => scalar,
            _ => return node.mismatch("a type", HELP, report),
        };
        let (text, span) = (scalar.text.trim(), scalar.span);
        if let Some(parts) = syntax::array_type(scalar) {
            let (element, axes) = report.take(parts)?;
            array(&element, &axes, span, checker)
        } else if text.contains("..") {
            let hint = |error: &mut Diagnostic| {
                if text.ends_with(']') {
                    error
                        .notes
                        .push("an array of a range is written `(0..=3)[4]`".into());
                }
            };
            report.reworded(
                || range(&report.take(syntax::range(scalar))?, span, checker),
                hint,
            )
        } else {
            named(text, span, checker)
        }
    }

    pub(super) fn warn_of_unused(&self, symbols: &Symbols, report: &Report) {
        for Entry { key, value } in self.entries {
            // An enum also lends its name to every equal list, and its variants to expressions.
            if !matches!(value, Node::List(..)) && !symbols.types[&*key.text].used.get() {
                report.add(unused(&key.text, key.span, "a type"));
            }
        }
    }
}

fn named(name: &str, span: Span, checker: Checker) -> Option<Shape> {
    let Checker {
        symbols, report, ..
    } = checker;
    if checker.names_type(name) {
        checker.named_type(name)
    } else if symbols.incomplete {
        None
    } else {
        let nearest = report.nearest(name, symbols.types.keys().copied().chain(["bool"]));
        let error = Diagnostic::error(format!("unknown type {}", quoted(name)));
        report.fail(error.at(span, "").help(did_you_mean(nearest, HELP)))
    }
}

fn range(bounds: &[Ast; 2], span: Span, checker: Checker) -> Option<Shape> {
    let [low, high] = bounds
        .each_ref()
        .map(|it| checker.constant(it, Some(Sort::Int)));
    let (low, high) = (low?.0, high?.0);
    if low > high {
        let error = Diagnostic::error(format!("the range {low}..={high} is empty"));
        return checker
            .report
            .fail(error.at(span, "").help("put the lower bound first"));
    }
    Some(Shape::scalar(Type::Int { low, high }))
}

fn array(element: &Ast, axes: &[Ast], span: Span, checker: Checker) -> Option<Shape> {
    let inner = match &element.kind {
        AstKind::Range(bounds) => range(bounds, element.span, checker),
        _ => named(element.as_indexed()?.0.text, element.span, checker),
    };
    let (mut axes, inner) = (every(axes.iter().map(|it| axis(it, checker)))?, inner?);
    axes.extend(inner.axes);
    if axes.len() > limits::ARRAY_AXES {
        let message = format!(
            "an array's indices pass the limit of {}",
            limits::ARRAY_AXES
        );
        let error = Diagnostic::limit(Limit::Nesting, message).at(span, "");
        return checker.report.fail(error.help("flatten the array"));
    }
    Some(Shape { axes, ..inner })
}

/// The type of an index, from a count or the name of a type.
fn axis(ast: &Ast, checker: Checker) -> Option<Type> {
    let refuse = |message: String| {
        let help = "give a count of 1 or more, or the name of a range or an enum";
        checker
            .report
            .fail(Diagnostic::error(message).at(ast.span, "").help(help))
    };
    match ast.kind {
        AstKind::Name(name) if checker.names_type(name) => {
            if checker
                .symbols
                .find(name)
                .is_some_and(|it| it.role == Role::Constant)
            {
                return checker
                    .report
                    .fail(names_both(name, "a constant", ast.span));
            }
            match checker.named_type(name)? {
                Shape { element, axes } if axes.is_empty() && element != Type::Bool => {
                    Some(element)
                }
                _ => refuse(format!("{} cannot be the index of an array", quoted(name))),
            }
        }
        _ => match checker.constant(ast, Some(Sort::Int))?.0 {
            count @ 1.. => Some(Type::Int {
                low: 0,
                high: count - 1,
            }),
            count => refuse(format!("an array cannot have {count} elements")),
        },
    }
}
