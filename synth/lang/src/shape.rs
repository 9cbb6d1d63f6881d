//! Takes YAML nodes apart, and says so when one has the wrong shape.

use joulesmith_source::{Diagnostic, Span};

use crate::names::spacing_help;
use crate::report::{Report, did_you_mean, listed, quoted};
use crate::yaml::{Entry, Node, Scalar};

/// The value under a known key, if the key is there.
pub(crate) type Field<'n, 'a> = Option<&'n Node<'a>>;

const REFUSED: &Node = &Node::Refused;

impl<'a> Node<'a> {
    /// The error for a node that is not `expected`, unless it has one already.
    pub(crate) fn mismatch<T>(&self, expected: &str, help: &str, report: &Report) -> Option<T> {
        let found = match self {
            Self::Refused => return None,
            _ if self.is_null() => "nothing".to_owned(),
            Self::Scalar(scalar) => quoted(&scalar.text),
            Self::List(..) => "a list".to_owned(),
            Self::Map(..) => "a map".to_owned(),
        };
        let message = format!("expected {expected}, found {found}");
        report.refuse(self.span(), message, help)
    }

    /// The entries of a map. No value counts as an empty map.
    pub(crate) fn entries(
        &self,
        what: &str,
        example: &str,
        report: &Report,
    ) -> Option<&[Entry<'a>]> {
        match self {
            Self::Map(_, entries) => Some(entries),
            _ if self.is_null() => Some(&[]),
            _ => self.mismatch(
                &format!("a map for {what}"),
                &format!("write it as in `{example}`"),
                report,
            ),
        }
    }

    /// The items of a list. No value counts as an empty list.
    pub(crate) fn items(&self, what: &str, example: &str, report: &Report) -> Option<&[Node<'a>]> {
        match self {
            Self::List(_, items) => Some(items),
            _ if self.is_null() => Some(&[]),
            _ => self.mismatch(
                &format!("a list of {what}"),
                &format!("start each with `- `, as in `- {example}`"),
                report,
            ),
        }
    }

    /// A scalar that is not blank.
    pub(crate) fn scalar(&self, what: &str, report: &Report) -> Option<&Scalar<'a>> {
        match self {
            Self::Scalar(scalar) if !scalar.text.trim().is_empty() => Some(scalar),
            _ => self.mismatch(what, &format!("write {what} here"), report),
        }
    }

    /// The values under `keys`. A key that is misspelt counts as there, with a refused value.
    pub(crate) fn fields<const N: usize>(
        &self,
        what: &str,
        example: &str,
        keys: [&str; N],
        report: &Report,
    ) -> Option<[Field<'_, 'a>; N]> {
        let mut fields = [None; N];
        let slot = |word: &str| keys.iter().position(|key| *key == word);
        for Entry { key, value } in self.entries(what, example, report)? {
            if let Some(slot) = slot(&key.text) {
                fields[slot] = Some(value);
                continue;
            }
            let nearest = report.nearest(&key.text, keys);
            if let Some(slot) = nearest.and_then(slot) {
                fields[slot].get_or_insert(REFUSED);
            }
            let help = spacing_help(&key.text).unwrap_or_else(|| {
                did_you_mean(nearest, format!("the keys of {what} are {}", listed(keys)))
            });
            let error = Diagnostic::error(format!("unknown key {} in {what}", quoted(&key.text)));
            report.add(error.at(key.span, "").help(help));
        }
        Some(fields)
    }
}

/// The entries of an optional map; none if it has the wrong shape.
pub(crate) fn section<'n, 'a>(
    field: Field<'n, 'a>,
    what: &str,
    example: &str,
    report: &Report,
) -> &'n [Entry<'a>] {
    field
        .and_then(|node| node.entries(what, example, report))
        .unwrap_or_default()
}

/// A field that `what`, written at `owner`, must have. `example` is the whole entry.
pub(crate) fn required<'n, 'a>(
    field: Field<'n, 'a>,
    what: &str,
    owner: Span,
    example: &str,
    report: &Report,
) -> Field<'n, 'a> {
    field.or_else(|| {
        let key = example.split(':').next().unwrap_or(example);
        let help = format!("add it, as in `{example}`");
        report.refuse(owner, format!("{what} has no `{key}`"), help)
    })
}

/// Optional free text, such as a name or a unit.
pub(crate) fn text(field: Field, report: &Report) -> Option<String> {
    let scalar = field
        .filter(|node| !node.is_null())?
        .scalar("some text", report)?;
    Some(scalar.text.trim_end_matches('\n').to_owned())
}
