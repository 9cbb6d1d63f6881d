//! Cuts HOA text into tokens, one ahead of the parser.

use joulesmith_source::{Diagnostic, Limit, Span};

use crate::error;

const DIVIDERS: [&str; 3] = ["--BODY--", "--END--", "--ABORT--"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A name followed by a colon.
    Header(&'a str),
    Word(&'a str),
    /// A name with its `@`.
    Alias(&'a str),
    /// Digits, with a sign if it is a weight.
    Number(&'a str),
    /// What stands between the quotes, still escaped.
    Text(&'a str),
    /// `--BODY--` and the like, with the dashes.
    Divider(&'a str),
    Symbol(char),
    End,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    /// The token that the parser looks at, and its place.
    pub(super) token: Token<'a>,
    pub(super) span: Span,
    /// Where the token before it ends.
    previous_end: usize,
    /// The quote that opens the first string with a line break in it.
    long_string: Option<usize>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Diagnostic> {
        let mut lexer = Self {
            text,
            token: Token::End,
            span: Span::default(),
            previous_end: 0,
            long_string: None,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    pub(super) fn advance(&mut self) -> Result<(), Diagnostic> {
        self.previous_end = self.span.end;
        let start = self.skip_blanks(self.span.end)?;
        let rest = &self.text[start..];
        let run = |part: fn(&u8) -> bool| 1 + rest.bytes().skip(1).take_while(part).count();
        let name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-.".contains(byte);
        let (token, length) = match rest.as_bytes() {
            [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..] => {
                let length = run(u8::is_ascii_digit);
                (Token::Number(&rest[..length]), length)
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => match rest.split_at(run(name)) {
                (word, after) if after.starts_with(':') => (Token::Header(word), word.len() + 1),
                (word, _) => (Token::Word(word), word.len()),
            },
            [b'@', ..] => (Token::Alias(&rest[..run(name)]), run(name)),
            [b'-', b'-', ..] => {
                let known = DIVIDERS.iter().find(|&divider| rest.starts_with(divider));
                let letters = || run(|byte| byte.is_ascii_alphabetic() || *byte == b'-');
                let length = known.map_or_else(letters, |divider| divider.len());
                (Token::Divider(&rest[..length]), length)
            }
            [b'"', ..] => {
                let length = quoted_length(rest).ok_or_else(|| {
                    let help = "end it with `\"`";
                    error(start..start + 1, "this string is never closed", help)
                })?;
                if rest[..length].contains('\n') {
                    self.long_string.get_or_insert(start);
                }
                (Token::Text(&rest[1..length - 1]), length)
            }
            _ => match rest.chars().next() {
                Some(symbol) => (Token::Symbol(symbol), symbol.len_utf8()),
                None => (Token::End, 0),
            },
        };
        self.token = token;
        self.span = (start..start + length).into();
        Ok(())
    }

    /// Skips white space and comments, which nest.
    fn skip_blanks(&self, mut at: usize) -> Result<usize, Diagnostic> {
        let bytes = self.text.as_bytes();
        let (mut depth, mut opened) = (0usize, at);
        loop {
            match bytes[at..] {
                [b'/', b'*', ..] => {
                    if depth == 0 {
                        opened = at;
                    }
                    depth += 1;
                    at += 2;
                }
                [b'*', b'/', ..] if depth > 0 => {
                    depth -= 1;
                    at += 2;
                }
                [byte, ..] if depth > 0 || byte.is_ascii_whitespace() => at += 1,
                [] if depth > 0 => {
                    let message = "this comment is never closed";
                    let help = "end it with `*/`; comments nest";
                    return Err(error(opened..opened + 2, message, help));
                }
                _ => return Ok(at),
            }
        }
    }

    /// Steps over `symbol` if it is next.
    pub(super) fn eat(&mut self, symbol: char) -> Result<bool, Diagnostic> {
        let found = self.token == Token::Symbol(symbol);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub(super) fn expect(&mut self, symbol: char) -> Result<(), Diagnostic> {
        match self.eat(symbol)? {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{symbol}`"))),
        }
    }

    pub(super) fn at_number(&self) -> bool {
        matches!(self.token, Token::Number(_))
    }

    /// A count or an index; `what` names it in errors.
    pub(super) fn number(&mut self, what: &str) -> Result<(u32, Span), Diagnostic> {
        let (digits, span) = match self.token {
            Token::Number(digits) if !digits.starts_with(['-', '+']) => (digits, self.span),
            _ => return Err(self.unexpected(what)),
        };
        if digits.len() > 1 && digits.starts_with('0') {
            let message = format!("`{digits}` is not a number in HOA");
            let help = "put back the space or the operator after the 0, or drop the 0";
            return Err(error(span, message, help));
        }
        let number = digits.parse::<i32>().map_err(|_| {
            Diagnostic::limit(Limit::Number, format!("{what} may be at most {}", i32::MAX))
                .at(span, "too large")
        })?;
        self.advance()?;
        Ok((number.unsigned_abs(), span))
    }

    /// The text of the label that opens here, if a search for `]` is enough to find its end.
    pub(super) fn plain_label(&self) -> Option<&'a str> {
        let rest = &self.text[self.span.start..];
        let end = rest.bytes().position(|byte| byte == b']' || byte == b'/')?;
        rest[..=end].ends_with(']').then(|| &rest[..=end])
    }

    /// Steps over `length` bytes from the start of the token.
    pub(super) fn skip(&mut self, length: usize) -> Result<(), Diagnostic> {
        self.span.end = self.span.start + length;
        self.advance()
    }

    /// From `start` to the end of the last token that was stepped over.
    pub(super) fn since(&self, start: Span) -> Span {
        (start.start..self.previous_end).into()
    }

    pub(super) fn begins_line(&self) -> bool {
        self.text[self.previous_end..self.span.start].contains('\n')
    }

    /// The token after this one.
    pub(super) fn peek(&self) -> Result<Token<'a>, Diagnostic> {
        let mut ahead = self.clone();
        ahead.advance().map(|()| ahead.token)
    }

    /// A lost quote turns all later strings inside out, so the error shows far from its cause.
    pub(super) fn suspect_quotes(&self, error: Diagnostic) -> Diagnostic {
        let hint = "this string runs past its line; is a quote missing?";
        match self.long_string {
            Some(at) => error.at(at..at + 1, hint),
            None => error,
        }
    }

    /// The error for a word that should have been `name:`.
    pub(super) fn missing_colon(&self, name: &str) -> Diagnostic {
        let message = format!("the colon after `{name}` is missing");
        let help = format!("write `{name}:`, with no space before the colon");
        error(self.span, message, help)
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        if self.text.trim_ascii().is_empty() {
            return Diagnostic::error("there is nothing to read: the text is empty")
                .at(Span::default(), "")
                .help("an automaton starts with `HOA: v1`");
        }
        if let Token::Word(name @ ("HOA" | "State")) = self.token {
            return self.missing_colon(name);
        }
        if self.token == Token::End {
            return Diagnostic::error(format!("expected {wanted}, but the file ends"))
                .at(self.previous_end..self.previous_end, "")
                .help("the file may be cut short: an automaton ends with `--END--`");
        }
        if self.token == Token::Divider("--ABORT--") {
            return Diagnostic::error("the tool that wrote this automaton gave up on it")
                .at(self.span, "")
                .help("run that tool again and read its messages");
        }
        let found = self.text[self.span.start..self.span.end].chars().take(40);
        let found = String::from_iter(found).escape_debug().to_string();
        Diagnostic::error(format!("expected {wanted}, found `{found}`")).at(self.span, "")
    }
}

/// What a [`Token::Text`] stands for: a backslash makes the next character plain.
pub(super) fn unescape(text: &str) -> String {
    let mut letters = text.chars();
    let next = || match letters.next()? {
        '\\' => letters.next(),
        letter => Some(letter),
    };
    std::iter::from_fn(next).collect()
}

/// The length of the string that opens `text`, with both quotes.
fn quoted_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}
