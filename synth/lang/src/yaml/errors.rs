//! What is wrong with a file as YAML, in words that lead to the fix.

use granit_parser::{ErrorKind, ScanError};
use joulesmith_source::{Diagnostic, Limit, Span};

use crate::limits::YAML_DEPTH;
use crate::names::{FALSE_SPACE_HELP, is_false_space};
use crate::report::quoted;

const QUOTE_IT: &str = "quote the expression, or use block style with one entry a line";

/// The parser's `error`, or the usual slip behind it.
pub(super) fn syntax(text: &str, error: &ScanError, in_flow: bool) -> Diagnostic {
    let at = text.floor_char_boundary(error.marker().byte_offset().unwrap_or(0));
    let here = Span::from(at..text.ceil_char_boundary(at + 1));
    let line_start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let (before, after) = (&text[line_start..at], &text[at..]);
    let invalid = |help: &str| {
        Diagnostic::error(format!("invalid YAML: {}", error.info()))
            .at(here, "")
            .help(help)
    };
    if let Some(tab) = indenting_tab(text, line_start, error.kind()) {
        return Diagnostic::error("a tab in the indentation")
            .at(tab..tab + 1, "YAML indents with spaces only")
            .help("replace the tab with spaces");
    }
    if let Some(space) = false_space(text, line_start) {
        return Diagnostic::error("a space that YAML does not take for one")
            .at(space..text.ceil_char_boundary(space + 1), "")
            .help(FALSE_SPACE_HELP);
    }
    if let Some(mark) = leading_exclamation_mark(&text[line_start..here.end]) {
        return tag(text, (line_start + mark..line_start + mark + 1).into());
    }
    match error.kind() {
        ErrorKind::RecursionLimitExceeded => too_deep(here),
        ErrorKind::ExpectedFlowMappingSeparator | ErrorKind::ExpectedFlowSequenceSeparator
            if in_flow
                && after.starts_with('[')
                && before.ends_with(crate::names::continues_name) =>
        {
            split(here)
        }
        _ if text[line_start..].starts_with("```") => {
            invalid("remove the Markdown fence around the spec")
        }
        ErrorKind::UnexpectedCharacter { character } if character.is_control() => {
            invalid("save the file as UTF-8, without control characters")
        }
        ErrorKind::UnknownAnchor => invalid("put `&name` on a value before you use `*name`"),
        ErrorKind::BlockSequenceEntryNotAllowed | ErrorKind::BlockEntryInFlowCollection => {
            invalid("`- ` starts a list item: write a minus sign without the space, as in `-3`")
        }
        ErrorKind::MappingValueNotAllowed if before.contains('?') => {
            invalid("write a choice as `if a then b else c`")
        }
        ErrorKind::MappingValueNotAllowed | ErrorKind::InvalidColonPlacement => invalid(
            "give each key its own line, indented like its neighbours, and quote a value that holds `: `",
        ),
        ErrorKind::SimpleKeyExpected => {
            invalid("write an entry as `key: value`, with a space after the colon")
        }
        ErrorKind::UnclosedQuotedScalar
        | ErrorKind::InvalidTrailingSingleQuotedScalar
        | ErrorKind::InvalidTrailingDoubleQuotedScalar => {
            invalid("put the quotes around the whole value")
        }
        _ if in_flow => invalid("check that the brackets match and that commas part the entries"),
        _ => invalid("check the indentation, brackets and quotes here and on the line above"),
    }
}

/// The tab that indents the line of the error, or the next line if the parser blames a tab.
fn indenting_tab(text: &str, line_start: usize, kind: &ErrorKind) -> Option<usize> {
    let blames_tab = matches!(
        kind,
        ErrorKind::TabNotAllowed
            | ErrorKind::TabInBlockIndentation
            | ErrorKind::TabAtBlockScalarStart
            | ErrorKind::TabInIndentation
            | ErrorKind::TabInPlainScalar
    );
    let mut at = line_start;
    for line in text[line_start..]
        .split_inclusive('\n')
        .take(if blames_tab { usize::MAX } else { 1 })
    {
        let rest = line.trim_start_matches([' ', '-']);
        if rest.starts_with('\t') && !rest.trim().is_empty() {
            return Some(at + line.len() - rest.len());
        }
        at += line.len();
    }
    None
}

/// A false space that indents, or follows a `:` or `-`, on the line of the error or on the last
/// one above it that holds more than a comment.
fn false_space(text: &str, line_start: usize) -> Option<usize> {
    let line_end = text[line_start..]
        .find('\n')
        .map_or(text.len(), |end| line_start + end);
    let ends = text[..line_end].rmatch_indices('\n');
    let starts = ends.map(|(at, _)| at + 1).chain([0]);
    let lines = starts.filter_map(|start| Some((start, text[start..].split(['\n', '#']).next()?)));
    let mut near = lines
        .filter(|(_, line)| !line.trim_ascii().is_empty())
        .take(2);
    near.find_map(|(start, line)| {
        let matters = |&at: &usize| follows(line[..at].trim_start(), [':', '-']);
        line.find(is_false_space)
            .filter(matters)
            .map(|at| start + at)
    })
}

/// Where a value starts with `!` in `line`, before any quotes. What follows such a tag is often
/// not YAML, as in `!a || b`.
fn leading_exclamation_mark(line: &str) -> Option<usize> {
    let unquoted = line.split(['"', '\'']).next()?;
    let mut marks = unquoted.match_indices('!').map(|(at, _)| at);
    marks.find(|&at| follows(line[..at].trim_end(), [':', '[']))
}

/// Whether what stands `before` a place is nothing, or ends with one of the `marks`.
fn follows(before: &str, marks: [char; 2]) -> bool {
    before.is_empty() || before.ends_with(marks)
}

pub(super) fn tag(text: &str, span: Span) -> Diagnostic {
    let help = match text[span.start..].starts_with("!=") {
        true => "`!=` needs an operand on its left",
        false => "write `not` in place of `!`, or quote the whole expression",
    };
    Diagnostic::error("YAML reads a leading `!` as a tag, not as a negation")
        .at(span, "this would be dropped")
        .help(help)
}

pub(super) fn split(span: Span) -> Diagnostic {
    Diagnostic::error(
        "inside `{...}` and `[...]`, YAML splits an expression at commas and brackets",
    )
    .at(span, "not read as one expression")
    .help(QUOTE_IT)
}

pub(super) fn nul(at: usize) -> Diagnostic {
    Diagnostic::error("a NUL character in the text")
        .at(at..at + 1, "")
        .help("remove it, and check that the file is whole and saved as UTF-8")
}

pub(super) fn empty() -> Diagnostic {
    Diagnostic::error("there is nothing to read: the text is empty")
        .at(Span::default(), "")
        .help("a spec needs at least `actions:`, or `game:` in graph form")
}

pub(super) fn second_document(span: Span) -> Diagnostic {
    Diagnostic::error("a spec is one YAML document")
        .at(span, "a second one starts here")
        .help("remove the `---` above, or move what follows it to its own file")
}

pub(super) fn circular_alias(span: Span) -> Diagnostic {
    Diagnostic::error("an alias stands inside its own anchor")
        .at(span, "this would never end")
        .help("write the value out")
}

pub(super) fn complex_key(span: Span) -> Diagnostic {
    Diagnostic::error("a key must be a name")
        .at(span, "this is a list or a map")
        .help(QUOTE_IT)
}

pub(super) fn merge(span: Span) -> Diagnostic {
    Diagnostic::error("`<<` merges a map or a list of maps")
        .at(span, "not a map")
        .help("put `&name` on a map, then write `<<: *name`")
}

pub(super) fn alias_expansion(text: &str, span: Span, most: u64) -> Diagnostic {
    let message = format!("YAML aliases expand to more than the limit of {most} bytes");
    let alias = quoted(&text[span.start..span.end]);
    Diagnostic::limit(Limit::Expansion, message).at(span, format!("{alias} passes the limit"))
    .help("use fewer aliases within anchors; `constants` and `define` share values without copies")
}

pub(super) fn too_deep(span: Span) -> Diagnostic {
    let message = format!("YAML nesting passes the limit of {YAML_DEPTH} levels");
    Diagnostic::limit(Limit::Nesting, message)
        .at(span, "too deep")
        .help("flatten the lists and maps")
}
