//! Builds nodes from the YAML parser's events, with aliases and merge keys resolved.

use std::collections::{HashMap, HashSet};

use granit_parser::{self as parser, Event, Parser, StrInput, StructureStyle};
use joulesmith_source::{Diagnostic, Span};

use super::{Entry, Node, Scalar, Style, errors, flow};
use crate::limits;
use crate::names::repeated;
use crate::report::Report;

/// Reads the one document of `text`.
///
/// The map at `path` may have millions of entries. Where it can, the reader hands each to `sink`,
/// unchecked for a repeated key, and leaves it out of the tree.
pub(crate) fn read<'a>(
    text: &'a str,
    path: &[&str],
    sink: &mut dyn FnMut(&Entry<'a>),
    report: &Report,
) -> Option<Node<'a>> {
    // A run of these is what a crash leaves of a file's end, and must not read as its end.
    if let Some(at) = text.find('\0') {
        return report.fail(errors::nul(at));
    }
    let mut reader = Reader {
        text,
        events: Parser::new_from_str_with_options(text, parser::options! { emit_comments: false }),
        sink,
        report,
        anchors: HashMap::new(),
        depth: 0,
        deepest: 0,
        flow_depth: 0,
        bytes: 0,
        alias_bytes: 0,
    };
    report.take(reader.document((!path.is_empty()).then_some(path)))
}

/// An anchored node, with its size once expanded.
struct Anchor<'a> {
    node: Node<'a>,
    height: u32,
    bytes: u64,
}

struct Reader<'a, 'r> {
    text: &'a str,
    events: Parser<'a, StrInput<'a>>,
    sink: &'r mut dyn FnMut(&Entry<'a>),
    report: &'r Report,
    anchors: HashMap<usize, Anchor<'a>>,
    depth: u32,
    /// The greatest depth within the node being read.
    deepest: u32,
    flow_depth: u32,
    /// The size of all that was read, with aliases expanded.
    bytes: u64,
    alias_bytes: u64,
}

type Located<'a> = (Event<'a>, parser::Span);

/// The keys that are left on the way to the streamed map, if this node is on the way.
type Path<'p> = Option<&'p [&'p str]>;

fn place(span: parser::Span) -> Span {
    span.byte_range().unwrap_or_default().into()
}

impl<'a> Reader<'a, '_> {
    fn next(&mut self) -> Result<Located<'a>, Diagnostic> {
        match self.events.next_event() {
            Some(Ok(event)) => Ok(event),
            Some(Err(error)) => Err(errors::syntax(self.text, &error, self.flow_depth > 0)),
            None => Err(Diagnostic::internal("the YAML parser stopped early")),
        }
    }

    fn document(&mut self, path: Path) -> Result<Node<'a>, Diagnostic> {
        let mut root = None;
        loop {
            let (event, span) = self.next()?;
            if matches!(event, Event::StreamEnd { .. }) {
                return root.ok_or_else(errors::empty);
            }
            if event.is_node() {
                match self.node((event, span), path.filter(|_| root.is_none()))? {
                    node if node.is_null() => {}
                    node if root.is_some() => return Err(errors::second_document(node.span())),
                    node => root = Some(node),
                }
            }
        }
    }

    fn node(&mut self, (event, span): Located<'a>, path: Path) -> Result<Node<'a>, Diagnostic> {
        let anchor = event.anchor_id();
        let tag = span.tag_span().map(place).filter(|_| {
            let name = event.tag().and_then(|tag| tag.core_suffix());
            !matches!(name, Some("str" | "int" | "bool" | "map" | "seq"))
        });
        let (span, bytes_before) = (place(span), self.bytes);
        let deepest_before = std::mem::replace(&mut self.deepest, self.depth);
        self.bytes += 1;
        let mut node = match event {
            Event::Scalar { value, style, .. } => {
                self.bytes += value.len() as u64;
                let text = if style.is_omitted() { "".into() } else { value };
                let style = style.kind();
                let raw = self.text.get(span.start..span.end).unwrap_or_default();
                Node::Scalar(Scalar {
                    text,
                    span,
                    raw,
                    style,
                })
            }
            Event::Alias { anchor_id, .. } => self.alias(anchor_id, span)?,
            Event::SequenceStart { style, .. } => self.list(span, style == StructureStyle::Flow)?,
            Event::MappingStart { style, .. } => self.map(
                span,
                style == StructureStyle::Flow,
                path.filter(|_| anchor.is_none()),
            )?,
            _ => return Err(Diagnostic::internal("the YAML parser gave no value").at(span, "")),
        };
        if let Some(tag) = tag {
            self.report.add(errors::tag(self.text, tag));
            node = Node::Refused;
        }
        if let Some(id) = anchor {
            let anchor = Anchor {
                node: node.clone(),
                height: self.deepest - self.depth,
                bytes: self.bytes - bytes_before,
            };
            self.anchors.insert(id, anchor);
        }
        self.deepest = self.deepest.max(deepest_before);
        Ok(node)
    }

    fn alias(&mut self, id: usize, span: Span) -> Result<Node<'a>, Diagnostic> {
        let anchor = self
            .anchors
            .get(&id)
            .ok_or_else(|| errors::circular_alias(span))?;
        let (node, height) = (anchor.node.clone(), anchor.height);
        self.bytes += anchor.bytes;
        self.alias_bytes += anchor.bytes;
        let most = limits::ALIAS_BYTES + limits::ALIAS_FACTOR * self.text.len() as u64;
        if self.alias_bytes > most {
            return Err(errors::alias_expansion(self.text, span, most));
        }
        self.reach(self.depth + height, span)?;
        Ok(node)
    }

    fn reach(&mut self, depth: u32, span: Span) -> Result<(), Diagnostic> {
        self.deepest = self.deepest.max(depth);
        if depth > limits::YAML_DEPTH {
            Err(errors::too_deep(span))
        } else {
            Ok(())
        }
    }

    fn open(&mut self, span: Span, flow: bool) -> Result<(), Diagnostic> {
        self.depth += 1;
        self.flow_depth += u32::from(flow);
        self.reach(self.depth, span)
    }

    /// The place of the collection that ends here. That of a block is its first line, so that a
    /// message about it does not print it all.
    fn close(&mut self, start: Span, end: parser::Span, flow: bool) -> Span {
        self.depth -= 1;
        self.flow_depth -= u32::from(flow);
        let whole = self
            .text
            .get(start.start..place(end).end)
            .unwrap_or_default();
        let shown = if flow {
            whole
        } else {
            whole.lines().next().unwrap_or_default()
        };
        (start.start..start.start + shown.len()).into()
    }

    fn list(&mut self, start: Span, flow: bool) -> Result<Node<'a>, Diagnostic> {
        self.open(start, flow)?;
        let mut items = Vec::new();
        let end = loop {
            match self.next()? {
                (Event::SequenceEnd { .. }, end) => break end,
                event => items.push(self.node(event, None)?),
            }
        };
        if flow {
            flow::refuse_split_items(&mut items, self.report);
        }
        Ok(Node::List(self.close(start, end, flow), items.into()))
    }

    fn map(&mut self, start: Span, flow: bool, path: Path) -> Result<Node<'a>, Diagnostic> {
        self.open(start, flow)?;
        let mut entries = Vec::new();
        let mut merge: Option<Entry> = None;
        let end = loop {
            let key = match self.next()? {
                (Event::MappingEnd { .. }, end) => break end,
                event => self.node(event, None)?,
            };
            let rest = match (&key, path) {
                (Node::Scalar(key), Some([next, rest @ ..])) if key.text == *next => Some(rest),
                _ => None,
            };
            let event = self.next()?;
            let value = self.node(event, rest)?;
            let Some(entry) = self.entry(key, value) else {
                continue;
            };
            if entry.key.style == Style::Plain && entry.key.text == "<<" {
                if let Some(first) = &merge {
                    let error = repeated("key", "<<", entry.key.span, first.key.span);
                    self.report
                        .add(error.help("merge several maps with `<<: [*a, *b]`"));
                }
                merge = Some(entry);
            } else if let Some([]) = path {
                (self.sink)(&entry);
            } else {
                entries.push(entry);
            }
        };
        if flow {
            flow::refuse_split_entries(&mut entries, self.report);
        }
        self.refuse_repeats(&mut entries);
        if let Some(merge) = merge {
            self.merge(&mut entries, &merge.value);
        }
        Ok(Node::Map(self.close(start, end, flow), entries.into()))
    }

    fn entry(&self, key: Node<'a>, mut value: Node<'a>) -> Option<Entry<'a>> {
        let key = match key {
            Node::Scalar(key) => key,
            Node::Refused => return None,
            _ => return self.report.fail(errors::complex_key(key.span())),
        };
        if let Node::Scalar(scalar) = &mut value
            && scalar.text.is_empty()
            && scalar.style == Style::Plain
        {
            scalar.span = key.span;
        }
        Some(Entry { key, value })
    }

    fn refuse_repeats(&self, entries: &mut Vec<Entry<'a>>) {
        // Most maps are tiny, and there may be millions of them.
        let is_new = |at: usize| {
            entries[..at]
                .iter()
                .all(|earlier| earlier.key.text != entries[at].key.text)
        };
        if entries.len() <= 8 && (1..entries.len()).all(is_new) {
            return;
        }
        let mut seen = HashMap::new();
        entries.retain(|Entry { key, .. }| match seen.get(&key.text) {
            Some(&first) => {
                self.report.add(repeated("key", &key.text, key.span, first));
                false
            }
            None => seen.insert(key.text.clone(), key.span).is_none(),
        });
    }

    fn merge(&self, entries: &mut Vec<Entry<'a>>, merged: &Node<'a>) {
        let mut seen: HashSet<_> = entries.iter().map(|entry| entry.key.text.clone()).collect();
        let mut is_new = |entry: &&Entry<'a>| seen.insert(entry.key.text.clone());
        for map in merged.one_or_more() {
            match map {
                Node::Map(_, more) => entries.extend(more.iter().filter(&mut is_new).cloned()),
                Node::Refused => {}
                _ => self.report.add(errors::merge(map.span())),
            }
        }
    }
}
