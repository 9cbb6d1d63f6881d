//! Types: `bool`, ranges, lists of variants and the names under `types`.

use std::collections::HashMap;

use joulesmith_ir::{EnumId, Sort, Type};
use joulesmith_source::{Diagnostic, Limit, Span};

use super::outline::Outline;
use super::{order, unused};
use crate::check::{Checker, Role, Shape, Symbols, TypeName, names_both};
use crate::limits::ARRAY_AXES;
use crate::names::{self, AS_VARIANT, check_distinct, repeated};
use crate::report::{Report, every, quoted};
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
        let variables = outline.variables.iter();
        let variables = variables.filter_map(|variable| Some((variable.name, variable.ty?)));
        let params = outline.actions.iter().flat_map(|action| action.params);
        let fields = [outline.inputs, outline.outputs, outline.outcomes]
            .into_iter()
            .flatten();
        let mut others = Vec::from_iter(fields.map(pair).chain(variables).chain(params.map(pair)));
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
                _ => named.shape = types.resolve(value, Checker::new(symbols, report)),
            }
            symbols.types.insert(&key.text, named);
            names::check(&key.text, key.span, report);
            if key.text == "bool" {
                let error = Diagnostic::error("`bool` is a type already").at(key.span, "");
                report.add(error.help("choose another name"));
            }
        }
        let names = entries.iter().map(|entry| entry.key.as_name());
        check_distinct("types", AS_VARIANT, names, report);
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
            let error = Diagnostic::error(match texts[..] {
                [] => "an enum needs a variant",
                _ => "a variant is a name, not a number",
            });
            return report.fail(error.at(name.span, "in this one's type").help(HELP));
        }
        let mut seen = HashMap::new();
        for variant in &variants {
            names::check(&variant.text, variant.span, report);
            if let Some(first) = seen.insert(&variant.text, variant.span) {
                report.add(repeated("variant", &variant.text, variant.span, first));
            }
        }
        let names = variants.iter().map(|variant| variant.as_name());
        check_distinct("variants", AS_VARIANT, names, report);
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
                    parts.filter_map(|part| part.as_name()).collect()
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
            let shape = self.resolve(value, Checker::new(symbols, report));
            let named = symbols.types.entry(&key.text).or_default();
            (named.shape, named.written) = (shape, None);
        }
    }

    pub(super) fn resolve(&self, node: &Node, checker: Checker) -> Option<Shape> {
        let report = checker.report;
        let scalar = match node {
            Node::List(_, items) => {
                let text = |item| Some(&*Node::scalar(item, "a variant", report)?.text);
                let id = self.enums.get(&every(items.iter().map(text))?)?;
                return Some(Shape::scalar(Type::Enum(*id)));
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
                let note = "an array of a range is written `(0..=3)[4]`";
                error.notes.extend(text.ends_with(']').then(|| note.into()));
            };
            let read = || range(&report.take(syntax::range(scalar))?, span, checker);
            report.reworded(read, hint)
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
    let (symbols, report) = (checker.symbols, checker.report);
    if checker.names_type(name) {
        checker.named_type(name)
    } else if symbols.incomplete {
        None
    } else {
        let known = symbols.types.keys().copied().chain(["bool"]);
        let help = report.suggest(name, known, HELP);
        report.refuse(span, format!("unknown type {}", quoted(name)), help)
    }
}

fn range(bounds: &[Ast; 2], span: Span, checker: Checker) -> Option<Shape> {
    let (low, high) = checker.range(bounds)?;
    if low > high {
        let help = "put the lower bound first";
        return checker.refuse(span, format!("the range {low}..={high} is empty"), help);
    }
    Some(Shape::scalar(Type::Int { low, high }))
}

fn array(element: &Ast, axes: &[Ast], span: Span, checker: Checker) -> Option<Shape> {
    let inner = match &element.kind {
        AstKind::Range(bounds) => range(bounds, element.span, checker),
        _ => named(element.as_name()?.text, element.span, checker),
    };
    let (mut axes, inner) = (every(axes.iter().map(|ast| axis(ast, checker)))?, inner?);
    axes.extend(inner.axes);
    if axes.len() > ARRAY_AXES {
        let message = format!("an array's indices pass the limit of {ARRAY_AXES}");
        let error = Diagnostic::limit(Limit::Nesting, message).at(span, "");
        return checker.fail(error.help("flatten the array"));
    }
    Some(Shape { axes, ..inner })
}

/// The type of an index, from a count or the name of a type.
fn axis(ast: &Ast, checker: Checker) -> Option<Type> {
    let refuse = |message: String| {
        let help = "give a count of 1 or more, or the name of a range or an enum";
        checker.refuse(ast.span, message, help)
    };
    match ast.kind {
        AstKind::Name(name) if checker.names_type(name) => {
            let symbol = checker.symbols.find(name);
            if symbol.is_some_and(|symbol| symbol.role == Role::Constant) {
                return checker.fail(names_both(name, "a constant", ast.span));
            }
            match checker.named_type(name)? {
                Shape { element, axes } if axes.is_empty() && element != Type::Bool => {
                    Some(element)
                }
                _ => refuse(format!("{} cannot be the index of an array", quoted(name))),
            }
        }
        _ => match checker.constant(ast, Sort::Int)? {
            count @ 1.. => Some(Type::Int {
                low: 0,
                high: count - 1,
            }),
            count => refuse(format!("an array cannot have {count} elements")),
        },
    }
}
