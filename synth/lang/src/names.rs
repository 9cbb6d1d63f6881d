//! What may be a name, and which names may stand together.

use std::collections::HashMap;

use joulesmith_ir::Casing;
use joulesmith_source::{Diagnostic, Span};

use crate::report::{Report, quoted};
use crate::syntax::Name;

const KEYWORDS: [&str; 9] = [
    "if", "then", "else", "implies", "or", "and", "not", "true", "false",
];

/// Further words that no name may be.
pub(crate) const KEPT: [&str; 6] = ["in", "next", "prev", "until", "forall", "exists"];

pub(crate) fn starts_name(c: char) -> bool {
    unicode_ident::is_xid_start(c)
}

pub(crate) fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

/// Whether `text` is a letter, then letters, digits and `_`.
pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// Whether `c` looks like a space but is text to YAML, as a no-break space is.
pub(crate) fn is_false_space(c: char) -> bool {
    !c.is_ascii() && c.is_whitespace()
}

pub(crate) const FALSE_SPACE_HELP: &str = "replace the no-break or wide space with an ordinary one";

/// The help for a key that YAML has misread for want of a space.
pub(crate) fn spacing_help(key: &str) -> Option<String> {
    if key.contains(is_false_space) {
        return Some(FALSE_SPACE_HELP.to_owned());
    }
    key.contains(':')
        .then(|| "put a space after the `:`".to_owned())
}

/// Reports a declared name that an expression could not use.
pub(crate) fn check(name: &str, span: Span, report: &Report) {
    if KEYWORDS.contains(&name) || KEPT.contains(&name) {
        report.add(
            Diagnostic::error(format!("`{name}` is a reserved word"))
                .at(span, "cannot be a name")
                .help(format!("choose another name, such as `{name}_`")),
        );
    } else if !is_word(name) {
        let help = spacing_help(name)
            .unwrap_or_else(|| format!("write it as in `{}`", Casing::Snake.of(name)));
        report.add(
            Diagnostic::error(format!("{} is not a valid name", quoted(name)))
                .at(span, "a name is a letter, then letters, digits and `_`")
                .help(help),
        );
    }
}

/// The error for `name` written twice where it may stand once.
pub(crate) fn repeated(what: &str, name: &str, second: Span, first: Span) -> Diagnostic {
    Diagnostic::error(format!("the {what} {} is repeated", quoted(name)))
        .at(second, "repeated here")
        .at(first, "first written here")
        .help("remove or rename one of them")
}

/// The error for a thing that `message` says has two entries.
pub(crate) fn twice(message: impl Into<String>, second: Span, first: Span) -> Diagnostic {
    let error = Diagnostic::error(message);
    error.at(second, "again here").at(first, "first here")
}

/// How generated code spells a field or a function.
pub(crate) const AS_FIELD: &[Casing] = &[Casing::Snake];

/// How generated code spells a type or a variant: in Rust, and in C.
pub(crate) const AS_VARIANT: &[Casing] = &[Casing::Camel, Casing::Shouty];

/// Reports different names that become one identifier in any of `cases`.
pub(crate) fn check_distinct<'n>(
    what: &str,
    cases: &[Casing],
    names: impl IntoIterator<Item = Name<'n>>,
    report: &Report,
) {
    let mut seen = vec![HashMap::new(); cases.len()];
    for Name { text: name, span } in names.into_iter().filter(|name| is_word(name.text)) {
        for (case, seen) in cases.iter().zip(&mut seen) {
            let (other, other_span) = *seen.entry(case.of(name)).or_insert((name, span));
            if other != name {
                let both = format!("{} and {}", quoted(other), quoted(name));
                report.add(
                    Diagnostic::error(format!("the {what} {both} collide in generated code"))
                        .at(span, format!("this becomes {}", quoted(&case.of(name))))
                        .at(other_span, "and so does this")
                        .help("rename one, so that they differ in more than case and `_`"),
                );
                break;
            }
        }
    }
}
