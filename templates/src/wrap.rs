//! Breaks the lines of Rust or C that are too long to review, without changing what they mean.

/// The most characters in a line. Only a name that is longer by itself passes it.
const WIDTH: usize = 120;
/// The most spaces before a line that had to be broken.
const DEEPEST: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    Rust,
    C,
}

/// What a character is part of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Code,
    String,
    BlockComment,
    LineComment,
    /// A raw string, or anything after one. Only users' templates have them, and they are left alone.
    Raw,
}

/// A place before a character where a line may be broken.
#[derive(Clone, Copy)]
struct Break {
    at: usize,
    within: Within,
    cost: usize,
}

/// The cost of a break within a path or a string, and within a word. Any space in code costs less.
const POOR: usize = 10_000;
const WORST: usize = 20_000;

pub(crate) fn wrap(text: &str, language: Language) -> String {
    let mut wrapped = String::with_capacity(text.len());
    let (mut within, mut is_continued) = (Within::Code, false);
    for line in text.split_inclusive('\n') {
        let is_directive = is_continued || line.trim_start().starts_with('#');
        let is_directive = is_directive && language == Language::C;
        is_continued = line.trim_end().ends_with('\\');
        if line.len() <= WIDTH && !line.contains(['"', '/']) {
            wrapped.push_str(line);
            continue;
        }
        let chars = Vec::from_iter(line.trim_end().chars());
        let mut breaks = breaks(&chars, &mut within);
        breaks.retain(|place| !is_directive || place.within != Within::String);
        match chars.len() > WIDTH {
            true => write_broken(&mut wrapped, &chars, &breaks, language, is_directive),
            false => wrapped.push_str(line),
        }
    }
    wrapped
}

/// Where `line` may be broken. `within` is carried from its start to its end.
fn breaks(line: &[char], within: &mut Within) -> Vec<Break> {
    let (mut found, mut depth, mut at) = (Vec::new(), 0_usize, 0);
    while at < line.len() {
        let (before, rest) = line.split_at(at);
        let cost = match (*within, before, rest) {
            (Within::Raw, ..) | (Within::Code | Within::String, _, [' ', ..]) => None,
            (Within::Code, ..) => cost_in_code(before, rest, depth),
            (Within::String, [.., ' '], _) => Some(POOR),
            (Within::String, ..) => Some(WORST),
            // In Markdown, only a letter or a code span is sure to go on with the paragraph.
            (_, [.., ' '], [next, ..]) if next.is_alphabetic() => Some(1),
            (_, [.., ' '], ['`', next, ..]) if *next != '`' => Some(1),
            (_, _, [next, ..]) if next.is_alphabetic() => Some(WORST),
            (_, [.., '`'], ['`', ..]) | (_, _, [' ', ..]) => None,
            _ => Some(WORST + 1),
        };
        let place = |cost| Break {
            at,
            within: *within,
            cost,
        };
        found.extend(cost.map(place));
        let length;
        (*within, length) = match (*within, before, rest) {
            (Within::Code, [.., 'r' | 'R' | '#'], ['"', ..]) => (Within::Raw, 1),
            (Within::Code, _, ['\'', '\\', _, '\'', ..]) => (Within::Code, 4),
            (Within::Code, _, ['\'', _, '\'', ..]) => (Within::Code, 3),
            (Within::Code, _, ['"', ..]) => (Within::String, 1),
            (Within::Code, _, ['/', '*', ..]) => (Within::BlockComment, 2),
            (Within::Code, _, ['/', '/', ..]) => (Within::LineComment, 3),
            (Within::String, _, ['"', ..]) => (Within::Code, 1),
            (Within::String, _, ['\\', escape @ ..]) => (Within::String, 1 + escape_length(escape)),
            (Within::BlockComment, _, ['*', '/', ..]) => (Within::Code, 2),
            (same, ..) => (same, 1),
        };
        match rest[0] {
            '(' | '[' | '{' if *within == Within::Code => depth += 1,
            ')' | ']' | '}' if *within == Within::Code => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += length;
    }
    if *within == Within::LineComment {
        *within = Within::Code;
    }
    found
}

/// Outer breaks are better than inner ones, and those at a comma or a connective than the rest.
fn cost_in_code(before: &[char], rest: &[char], depth: usize) -> Option<usize> {
    match (before, rest) {
        ([.., ',' | ';', ' '], _) | ([.., ' '], ['|', '|', ..] | ['?' | ':', ' ', ..]) => {
            Some(3 * depth)
        }
        ([.., ' '], ['&', '&', ..]) => Some(3 * depth + 1),
        ([.., 'a'..='z' | '0'..='9', '('], _) | ([.., ')', ' '], ['(' | 'A'..='Z', ..]) => {
            Some(3 * depth + 2)
        }
        ([.., ' '], ['{' | '=' | '\\', ..]) => Some(POOR),
        ([.., ' '], _) => Some(3 * depth + 6),
        ([.., '(' | '[' | ')'], _) => Some(POOR),
        ([.., last], ['-', '>', ..] | ['.', 'a'..='z', ..] | [':', ':', ..])
            if !"-.".contains(*last) =>
        {
            Some(POOR)
        }
        _ => None,
    }
}

/// How many of the characters after a backslash belong to it, at most.
fn escape_length(escape: &[char]) -> usize {
    let after = || escape[1..].iter();
    let digits = |radix| after().take_while(|next| next.is_digit(radix)).count();
    match escape {
        ['u', '{', ..] => escape.iter().take_while(|&&next| next != '}').count() + 1,
        ['u' | 'U' | 'x', ..] => 1 + digits(16),
        ['0'..='7', ..] => 1 + digits(8).min(2),
        _ => 1,
    }
}

fn write_broken(
    out: &mut String,
    line: &[char],
    mut breaks: &[Break],
    language: Language,
    is_directive: bool,
) {
    let mut start = line.iter().take_while(|&&next| next == ' ').count();
    let text = String::from_iter(&line[start..]);
    let (indent, mut opening) = (start.min(DEEPEST), "");
    let mut pad = indent;
    loop {
        // Each piece has more than the mark that opens a comment or a list's item.
        breaks = &breaks[breaks.partition_point(|place| place.at <= start + "/// - ".len())..];
        let room = WIDTH - pad - opening.len();
        // Two columns are kept for what closes a piece.
        let fitting = &breaks[..breaks.partition_point(|place| place.at + 2 <= start + room)];
        let rank = |place: &&Break| (place.cost >= POOR, place.at < start + room / 4, place.cost);
        let best = fitting.iter().rev().min_by_key(rank).or(breaks.first());
        let best = best.filter(|_| line.len() - start > room);
        let end = best.map_or(line.len(), |place| place.at);
        let mut piece = String::from_iter(&line[start..end]);
        match best.map(|place| place.within) {
            Some(Within::String) if language == Language::C => piece.push('"'),
            Some(Within::String) => piece.push('\\'),
            Some(Within::Code) if is_directive => piece = format!("{} \\", piece.trim_end()),
            _ => piece.truncate(piece.trim_end().len()),
        }
        let spare = WIDTH.saturating_sub(opening.len() + piece.chars().count());
        out.extend([&" ".repeat(pad.min(spare)), opening, &piece, "\n"]);
        let Some(place) = best else { return };
        start = end;
        (pad, opening) = match place.within {
            Within::String if language == Language::C => (indent + 8, "\""),
            Within::BlockComment if text.starts_with("* -") => (indent, "*   "),
            Within::BlockComment if text.starts_with('*') => (indent, "* "),
            Within::BlockComment => (indent, " * "),
            Within::LineComment if !text.starts_with("///") => (indent, "// "),
            // What is indented so far can open no block of Markdown.
            Within::LineComment if place.cost > WORST => (indent, "///       "),
            Within::LineComment if text.starts_with("/// - ") => (indent, "///   "),
            Within::LineComment => (indent, "/// "),
            _ => (indent + 8, ""),
        };
    }
}
