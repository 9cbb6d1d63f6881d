//! Splits an expression into tokens.

use joulesmith_ir::BinaryOp;
use joulesmith_source::{Diagnostic, Limit, Span};

use super::Quantifier;
use crate::limits::EXPRESSION_BYTES;
use crate::names::{KEPT, continues_name, starts_name};
use crate::report::quoted;
use crate::yaml::Scalar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Name,
    /// `energy.level`
    Level,
    /// `=`, between a param and its value.
    Assign,
    Bool(bool),
    Binary(BinaryOp),
    Not,
    If,
    Then,
    Else,
    In,
    Prev,
    /// `forall` or `exists`
    Quantifier(Quantifier),
    /// `.`, between an action and its param.
    Dot,
    Open,
    Close,
    OpenIndex,
    CloseIndex,
    Comma,
    /// `..=`
    Through,
    /// `..`
    UpTo,
    End,
}

impl Kind {
    pub(super) fn starts_operand(self) -> bool {
        matches!(
            self,
            Self::Number
                | Self::Name
                | Self::Level
                | Self::Bool(_)
                | Self::Not
                | Self::If
                | Self::Prev
                | Self::Quantifier(_)
                | Self::Open
                | Self::Binary(BinaryOp::Sub | BinaryOp::Add)
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub span: Span,
}

/// Each comes before its own prefixes.
const SYMBOLS: [(&str, Kind); 22] = [
    ("..=", Kind::Through),
    ("..", Kind::UpTo),
    ("->", Kind::Binary(BinaryOp::Implies)),
    ("||", Kind::Binary(BinaryOp::Or)),
    ("&&", Kind::Binary(BinaryOp::And)),
    ("==", Kind::Binary(BinaryOp::Eq)),
    ("!=", Kind::Binary(BinaryOp::Ne)),
    ("<=", Kind::Binary(BinaryOp::Le)),
    (">=", Kind::Binary(BinaryOp::Ge)),
    ("<", Kind::Binary(BinaryOp::Lt)),
    (">", Kind::Binary(BinaryOp::Gt)),
    ("+", Kind::Binary(BinaryOp::Add)),
    ("-", Kind::Binary(BinaryOp::Sub)),
    ("*", Kind::Binary(BinaryOp::Mul)),
    ("/", Kind::Binary(BinaryOp::Div)),
    ("%", Kind::Binary(BinaryOp::Rem)),
    ("!", Kind::Not),
    ("(", Kind::Open),
    (")", Kind::Close),
    ("[", Kind::OpenIndex),
    ("]", Kind::CloseIndex),
    (",", Kind::Comma),
];

/// Symbols of other languages, with what to write here.
const FOREIGN: [(&str, &str); 11] = [
    ("...", "write a range as `LOW..=HIGH`"),
    ("<->", "compare two booleans with `==`"),
    ("<=>", "compare two booleans with `==`"),
    ("<>", "write `!=`"),
    (
        "=>",
        "write `->` for an implication, or `>=` for a comparison",
    ),
    ("=<", "write `<=`"),
    ("=", "write `==` to compare"),
    ("&", "write `and`"),
    ("|", "write `or`"),
    ("?", "write a choice as `if a then b else c`"),
    (
        "**",
        "there is no power operator: multiply, or use a constant list",
    ),
];

const LEVEL: &str = "energy.level";

/// The tokens of `scalar`, in which `=` is one only if it `assigns`. The last is [`Kind::End`].
pub(super) fn tokens<'t>(scalar: &'t Scalar, assigns: bool) -> Result<Vec<Token<'t>>, Diagnostic> {
    let text = &*scalar.text;
    if text.len() > EXPRESSION_BYTES {
        let message =
            format!("an expression's length passes the limit of {EXPRESSION_BYTES} bytes");
        let start = scalar.span.start;
        return Err(Diagnostic::limit(Limit::Expansion, message)
            .at(start..start + 1, "it starts here")
            .help("look the value up in a constant list"));
    }
    let places = scalar.places();
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (length, kind) = next(rest);
        let at = text.len() - rest.len();
        let (text, span) = (&rest[..length], places.of(at..at + length));
        let after_name = |last: &Token| last.kind == Kind::Name && last.text != "energy";
        let kind = match text {
            "=" if assigns => Ok(Kind::Assign),
            "." if tokens.last().is_some_and(after_name) => Ok(Kind::Dot),
            _ => kind,
        };
        let kind = kind.map_err(|help| match tokens.last() {
            Some(last) if last.text == "energy" && rest.starts_with(".capacity") => {
                Diagnostic::error("an expression cannot read `energy.capacity`")
                    .at(last.span, "")
                    .help("name the number under `constants`, and use that name in both places")
            }
            Some(last) if text == "." && last.text == "energy" => {
                crate::check::reads_level(last.span)
            }
            _ if KEPT.contains(&text) => Diagnostic::error(format!("`{text}` is a reserved word"))
                .at(span, "")
                .help(help),
            _ => Diagnostic::error(format!("unexpected {} in an expression", quoted(text)))
                .at(span, "")
                .help(help),
        })?;
        tokens.push(Token { kind, text, span });
        rest = rest[length..].trim_start();
    }
    let end = tokens.last().map_or(scalar.span.end, |last| last.span.end);
    tokens.push(Token {
        kind: Kind::End,
        text: "",
        span: (end..end).into(),
    });
    Ok(tokens)
}

/// The length of the token that starts `text`, and its kind or the help for it.
fn next(text: &str) -> (usize, Result<Kind, &'static str>) {
    let word_end = |from: usize| {
        text[from..]
            .find(|c| !continues_name(c))
            .map_or(text.len(), |end| from + end)
    };
    let digit_at = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    if text.starts_with(LEVEL) && word_end(LEVEL.len()) == LEVEL.len() {
        return (LEVEL.len(), Ok(Kind::Level));
    }
    if text.starts_with(starts_name) {
        return (word_end(0), word(&text[..word_end(0)]));
    }
    if digit_at(0) || text.starts_with('.') && digit_at(1) {
        // A fraction and an exponent stay in the token, so that the message shows the whole number.
        let mut end = word_end(0);
        if text[end..].starts_with('.') && !text[end..].starts_with("..") {
            end = word_end(end + 1);
        }
        let exponent = text[..end].ends_with(['e', 'E']) && !text.starts_with("0x");
        if exponent && text[end..].starts_with(['+', '-']) && digit_at(end + 1) {
            end = word_end(end + 1);
        }
        return (end, Ok(Kind::Number));
    }
    let symbol = SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol));
    let foreign = FOREIGN.iter().find(|(symbol, _)| text.starts_with(symbol));
    match (symbol, foreign) {
        (Some(&(symbol, kind)), _)
            if foreign.is_none_or(|(other, _)| other.len() < symbol.len()) =>
        {
            (symbol.len(), Ok(kind))
        }
        (_, Some(&(symbol, help))) => (symbol.len(), Err(help)),
        _ if text.starts_with('_') => (word_end(0), Err("a name starts with a letter")),
        _ => (text.ceil_char_boundary(1), Err(stray_help(text))),
    }
}

fn stray_help(text: &str) -> &'static str {
    match text.chars().next() {
        Some('\u{2010}' | '\u{2013}' | '\u{2014}' | '\u{2212}') => {
            "this is a typeset dash; write the minus sign as `-`"
        }
        Some('\u{2018}' | '\u{201c}') => "this is a typeset quote; write a straight one",
        _ => "an expression holds names, integers, operators and parentheses",
    }
}

fn word(text: &str) -> Result<Kind, &'static str> {
    Ok(match text {
        "if" => Kind::If,
        "then" => Kind::Then,
        "else" => Kind::Else,
        "implies" => Kind::Binary(BinaryOp::Implies),
        "or" => Kind::Binary(BinaryOp::Or),
        "and" => Kind::Binary(BinaryOp::And),
        "not" => Kind::Not,
        "in" => Kind::In,
        "forall" => Kind::Quantifier(Quantifier::Forall),
        "exists" => Kind::Quantifier(Quantifier::Exists),
        "true" => Kind::Bool(true),
        "false" => Kind::Bool(false),
        "prev" => Kind::Prev,
        "until" => return Err("it is a key of a goal, beside `whenever` and `then`"),
        "next" => {
            return Err(
                "it has no meaning yet; `prev(x, FIRST)` looks back from the next step instead",
            );
        }
        _ => Kind::Name,
    })
}
