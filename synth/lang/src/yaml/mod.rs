//! YAML as a tree of text with places. No other module knows the YAML crate.

mod errors;
mod flow;
mod reader;

use std::borrow::Cow;
use std::rc::Rc;

use granit_parser::ScalarKind as Style;
use joulesmith_source::Span;

pub(crate) use reader::read;

/// A YAML value. An alias shares its anchor's contents and places.
#[derive(Clone, Debug)]
pub(crate) enum Node<'a> {
    Scalar(Scalar<'a>),
    List(Span, Rc<[Node<'a>]>),
    /// The keys differ. Merged entries follow the map's own.
    Map(Span, Rc<[Entry<'a>]>),
    /// A value that already has an error.
    Refused,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry<'a> {
    pub key: Scalar<'a>,
    pub value: Node<'a>,
}

/// A scalar, never converted to a number or a boolean.
#[derive(Clone, Debug)]
pub(crate) struct Scalar<'a> {
    pub text: Cow<'a, str>,
    /// Where it stands, with its quotes. A missing value has the place of its key.
    pub span: Span,
    raw: &'a str,
    style: Style,
}

impl<'a> Node<'a> {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Scalar(Scalar { span, .. }) | Self::List(span, _) | Self::Map(span, _) => *span,
            Self::Refused => Span::default(),
        }
    }

    pub(crate) fn is_refused(&self) -> bool {
        matches!(self, Self::Refused)
    }

    /// Whether YAML reads this as no value.
    pub(crate) fn is_null(&self) -> bool {
        matches!(self, Self::Scalar(scalar) if scalar.is_null())
    }

    /// The items of a list, or else the node itself.
    pub(crate) fn one_or_more(&self) -> &[Self] {
        match self {
            Self::List(_, items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The value under `key`, if this is a map.
    pub(crate) fn get(&self, key: &str) -> Option<&Node<'a>> {
        let Self::Map(_, entries) = self else {
            return None;
        };
        let entry = entries.iter().find(|entry| entry.key.text == key)?;
        Some(&entry.value)
    }
}

impl Scalar<'_> {
    fn is_null(&self) -> bool {
        self.style == Style::Plain && matches!(&*self.text, "" | "~" | "null" | "Null" | "NULL")
    }

    /// Whether some of its lines in the file are one line of its text.
    pub(crate) fn is_folded(&self) -> bool {
        self.raw.trim().lines().count() > self.text.trim().lines().count()
    }

    /// Where each byte of the text stands in the file.
    pub(crate) fn places(&self) -> Places {
        let is_quoted = matches!(self.style, Style::SingleQuoted | Style::DoubleQuoted);
        let skip = usize::from(is_quoted);
        let mut rest = &self.raw[skip..];
        if rest.starts_with(&*self.text) {
            return Places::From(self.span.start + skip);
        }
        // Folding and escapes change little but white space, so the two texts are walked in step.
        let mut offsets = Vec::with_capacity(self.text.len());
        for c in self.text.chars() {
            while !c.is_whitespace() {
                rest = rest.trim_start();
                match rest.as_bytes() {
                    [b'\\', b'n' | b't' | b'r' | b' ' | b'\n', ..]
                        if self.style == Style::DoubleQuoted =>
                    {
                        rest = &rest[2..]
                    }
                    _ => break,
                }
            }
            let at = self.span.start + self.raw.len() - rest.len();
            offsets.extend(at..at + c.len_utf8());
            rest = rest.strip_prefix(c).unwrap_or(rest);
        }
        Places::Each(offsets)
    }
}

/// Maps the bytes of a scalar's text to those of the file.
pub(crate) enum Places {
    /// The text stands in the file as it is, from this byte on.
    From(usize),
    Each(Vec<usize>),
}

impl Places {
    /// The place of `range`, which is not empty.
    pub(crate) fn of(&self, range: std::ops::Range<usize>) -> Span {
        match self {
            Self::From(start) => start + range.start..start + range.end,
            Self::Each(offsets) => offsets[range.start]..offsets[range.end - 1] + 1,
        }
        .into()
    }
}

/// `text` as a scalar that reads back as the same text, also inside `{...}`.
pub(crate) fn write_scalar(text: &str) -> Cow<'_, str> {
    let special = matches!(&*text.to_ascii_lowercase(), "null" | "true" | "false");
    if crate::names::is_word(text) && !special {
        return text.into();
    }
    let mut written = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => written.extend(['\\', c]),
            _ if c.is_control() || "\u{2028}\u{2029}\u{feff}\u{fffe}\u{ffff}".contains(c) => {
                written += &format!("\\u{:04x}", u32::from(c));
            }
            _ => written.push(c),
        }
    }
    written.push('"');
    written.into()
}
