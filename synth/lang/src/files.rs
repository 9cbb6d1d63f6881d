//! The files that a spec names. Whoever reads the spec says where they come from.

use std::io::Cursor;

use joulesmith_source::{Diagnostic, Input, Source};

use crate::report::Report;
use crate::yaml::{self, Node};
use crate::{graph, shape};

/// What a file is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// A table, which is held whole.
    Table,
    /// A part of the harvest's recording, which is streamed.
    Recording,
    /// The recording that [`Overrides`](crate::Overrides) names, so not from the spec's folder.
    Replacement,
}

/// Provides files by the names that a spec gives them.
pub trait Files {
    /// Opens one.
    fn open(&self, name: &str, kind: FileKind) -> Result<Input<'_>, Diagnostic>;
}

/// A function from a name to the bytes provides files from memory.
impl<F: Fn(&str) -> Result<Vec<u8>, Diagnostic>> Files for F {
    fn open(&self, name: &str, _: FileKind) -> Result<Input<'_>, Diagnostic> {
        Ok(Input::new(name, Cursor::new(self(name)?)))
    }
}

/// The label of a file's name in the spec, where the file cannot be opened.
pub(crate) const WHERE: &str = "this is relative to the spec's folder";

/// The name of a file that `node` holds.
pub(crate) fn file_name(node: &Node, report: &Report) -> Option<String> {
    node.scalar("a file's name", report)?;
    shape::text(Some(node), report)
}

/// The names of the files that a spec's tables and harvest are in, even if the spec has errors.
pub fn named_files(source: &Source) -> Vec<String> {
    let report = Report::default();
    // A large game need not be read twice.
    let text = Some(source.text()).filter(|text| text.contains("file"));
    let root = text.and_then(|text| yaml::read(text, &graph::STATES_PATH, &mut |_| (), &report));
    let section = |key| root.as_ref()?.get(key);
    let tables = shape::section(section("tables"), "", "", &report).iter();
    let owners = tables.map(|table| &table.value).chain(section("harvest"));
    owners
        .flat_map(|owner| owner.get("file").map_or(&[][..], Node::one_or_more))
        .filter_map(|name| shape::text(Some(name), &report))
        .collect()
}
