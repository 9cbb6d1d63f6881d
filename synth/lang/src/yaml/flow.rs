//! Finds calls that YAML has split at their commas, as in `{x: min(x + 1, 3)}`.

use joulesmith_source::Span;

use super::{Entry, Node, Scalar, Style, errors};
use crate::report::Report;

pub(super) fn refuse_split_items(items: &mut Vec<Node>, report: &Report) {
    refuse_split(items, |item| plain(item), |item| item, report);
}

pub(super) fn refuse_split_entries(entries: &mut Vec<Entry>, report: &Report) {
    let piece = |entry: &Entry| entry.value.is_null().then(|| balance(&entry.key)).flatten();
    refuse_split(entries, piece, |entry| &mut entry.value, report);
}

/// How many more parentheses a plain scalar opens than it closes, and its place.
type Balance = Option<(isize, Span)>;

fn balance(scalar: &Scalar) -> Balance {
    let change = |byte| isize::from(byte == b'(') - isize::from(byte == b')');
    (scalar.style == Style::Plain).then(|| (scalar.text.bytes().map(change).sum(), scalar.span))
}

fn plain(node: &Node) -> Balance {
    match node {
        Node::Scalar(scalar) => balance(scalar),
        _ => None,
    }
}

/// Replaces each run of a `value` that opens a parenthesis and the `piece`s that close it.
fn refuse_split<'a, T>(
    parts: &mut Vec<T>,
    piece: impl Fn(&T) -> Balance,
    value: impl Fn(&mut T) -> &mut Node<'a>,
    report: &Report,
) {
    let mut pieces = Vec::new();
    let mut at = 0;
    while at < parts.len() {
        let first = at;
        at += 1;
        let Some((mut open @ 1.., mut span)) = plain(value(&mut parts[first])) else {
            continue;
        };
        while open > 0
            && let Some((change, next)) = parts.get(at).and_then(&piece)
        {
            (open, span.end, at) = (open + change, next.end, at + 1);
        }
        if open <= 0 {
            report.add(errors::split(span));
            *value(&mut parts[first]) = Node::Refused;
            pieces.extend(first + 1..at);
        }
    }
    let mut is_kept = (0..).map(|index| pieces.binary_search(&index).is_err());
    parts.retain(|_| is_kept.next() == Some(true));
}
