//! One pass over the bytes of a PGSolver file, into flat arrays in file order.

use std::ops::Range;

use joulesmith_games::{Player, StateId};
use joulesmith_source::{Diagnostic, Limit, Limits};

use crate::error;

/// A successor from this number up is an index into [`Statements::wide_ids`]. Ids below it need
/// no second array, so the usual file is read straight into the game's.
const WIDE: u32 = 1 << 31;

const SHAPE: &str = "a vertex is `id priority owner successors;`, as in `3 2 0 4:-7,5 \"label\";`";

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// The vertices as the file lists them.
#[derive(Default)]
pub(super) struct Statements {
    /// The number after `parity`, and where it stands.
    pub(super) header: Option<(u64, Range<usize>)>,
    /// The id after `start`, and where it stands.
    pub(super) start: Option<(u64, Range<usize>)>,
    pub(super) ids: Vec<u64>,
    /// The priorities without their signs.
    pub(super) priorities: Vec<u64>,
    /// The vertices whose priority is negative.
    pub(super) negative: Vec<usize>,
    pub(super) owners: Vec<Player>,
    pub(super) offsets: Vec<u32>,
    /// Packed ids, for [`Statements::id`]. Where ids count from 0 they are the states already.
    pub(super) successors: Vec<StateId>,
    /// It ends at the last edge that has a weight.
    pub(super) weights: Vec<i64>,
    wide_ids: Vec<u64>,
}

impl Statements {
    /// The id that a successor stands for.
    pub(super) fn id(&self, successor: StateId) -> u64 {
        match successor.0.checked_sub(WIDE) {
            Some(index) => self.wide_ids[index as usize],
            None => successor.0.into(),
        }
    }
}

pub(super) fn scan(text: &str, limits: &Limits) -> Result<Statements> {
    let mut scanner = Scanner::new(text);
    let mut statements = Statements::default();
    statements.offsets.push(0);
    // Either bound keeps ids and indices below `WIDE`.
    let most_states = limits.states.min((WIDE - 1).into());
    let most_edges = limits.edges.min((WIDE - 1).into());
    while let Some(span) = scanner.statement(&mut statements)? {
        let (which, what, most, flag) = if statements.ids.len() as u64 > most_states {
            (Limit::States, "vertices", most_states, "--max-states")
        } else if statements.successors.len() as u64 > most_edges {
            (Limit::Edges, "edges", most_edges, "--max-edges")
        } else {
            continue;
        };
        let error = Diagnostic::limit(which, format!("the game has more than {most} {what}"))
            .at(span.start..span.start + 1, "the limit is passed here")
            .help(format!("raise the limit with `{flag}`, up to {}", WIDE - 1));
        return Err(error.into());
    }
    Ok(statements)
}

/// Where a vertex stands in a text that [`scan`] took. Only messages need this, so it reads again.
pub(super) fn locate(text: &str, vertex: usize) -> Range<usize> {
    let mut scanner = Scanner::new(text);
    let mut statements = Statements::default();
    while let Ok(Some(span)) = scanner.statement(&mut statements) {
        if statements.ids.len() > vertex {
            return span;
        }
    }
    text.len()..text.len()
}

struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            bytes: text.as_bytes(),
            at: 0,
        }
    }

    /// Reads one statement and gives its place, or `None` at the end of the text.
    #[inline(always)]
    fn statement(&mut self, statements: &mut Statements) -> Result<Option<Range<usize>>> {
        let Some(first) = self.next_token() else {
            return Ok(None);
        };
        let start = self.at;
        if first.is_ascii_digit() {
            self.vertex(statements)?;
        } else {
            self.header(statements)?;
        }
        let end = self.at;
        if !self.eat(b';') {
            return Err(Diagnostic::error("expected `;`")
                .at(end..end, "the statement should end here")
                .help(SHAPE)
                .into());
        }
        Ok(Some(start..self.at))
    }

    #[inline(always)]
    fn vertex(&mut self, statements: &mut Statements) -> Result<()> {
        let id = self.number("a vertex id")?;
        if self.eat(b'-') {
            statements.negative.push(statements.ids.len());
        }
        statements.ids.push(id);
        statements.priorities.push(self.number("a priority")?);
        let owner = self.number("an owner")?;
        if owner > 1 {
            let error = Diagnostic::error(format!("vertex {id} has the owner {owner}"))
                .at(self.last_number(), "not 0 or 1")
                .help("0 is the controller and 1 the environment");
            return Err(error.into());
        }
        let owner = [Player::Controller, Player::Environment][owner as usize];
        statements.owners.push(owner);
        loop {
            let successor = self.number("a successor")?;
            let packed = if successor < WIDE.into() {
                successor as u32
            } else {
                statements.wide_ids.push(successor);
                // Only a file that passes the limit on edges can saturate this.
                u32::try_from(statements.wide_ids.len() - 1 + WIDE as usize).unwrap_or(u32::MAX)
            };
            statements.successors.push(StateId(packed));
            if self.bytes.get(self.at) == Some(&b',') {
                self.at += 1;
                continue;
            }
            if self.eat(b':') {
                let edge = statements.successors.len() - 1;
                statements.weights.resize(edge, 0);
                statements.weights.push(self.weight()?);
            }
            if !self.eat(b',') {
                break;
            }
        }
        statements.offsets.push(statements.successors.len() as u32);
        if self.eat(b'"') {
            self.skip_label()?;
        }
        Ok(())
    }

    /// `parity N` or `start N`.
    #[cold]
    fn header(&mut self, statements: &mut Statements) -> Result<()> {
        let rest = &self.bytes[self.at..];
        let length = rest.iter().take_while(|b| b.is_ascii_alphabetic()).count();
        let span = self.at..self.at + length;
        let (message, help) = match &rest[..length].to_ascii_lowercase()[..] {
            b"parity" if statements.ids.is_empty() => {
                self.at = span.end;
                let number = self.number("the number of vertices")?;
                statements.header = Some((number, self.last_number()));
                return Ok(());
            }
            b"start" if statements.start.is_none() => {
                self.at = span.end;
                let id = self.number("a vertex id")?;
                statements.start = Some((id, self.last_number()));
                return Ok(());
            }
            b"parity" => ("a header follows a vertex", "a file holds one game"),
            b"start" => ("the game has a second `start`", "keep one of them"),
            b"paritysol" => ("this is a solution, not a game", "give the game's file"),
            _ => return Err(self.expected("a vertex id")),
        };
        Err(error(span, message, help).into())
    }

    #[inline(always)]
    fn weight(&mut self) -> Result<i64> {
        let negative = self.eat(b'-');
        if !negative {
            self.eat(b'+');
        }
        let size = i128::from(self.number("a weight")?);
        if self.bytes.get(self.at) == Some(&b'.') {
            let span = self.last_number().start..self.at + 1;
            let help = "use a smaller unit: multiply every weight by the same power of ten";
            return Err(error(span, "a weight must be a whole number", help).into());
        }
        i64::try_from(if negative { -size } else { size }).map_err(|_| self.too_large("a weight"))
    }

    /// Skips past the closing quote. PGSolver has no escapes but some tools write `\"`, so that
    /// closes a label only in front of the `;`.
    fn skip_label(&mut self) -> Result<()> {
        let open = self.at - 1;
        while let Some(length) = memchr::memchr2(b'"', b'\n', &self.bytes[self.at..]) {
            let end = self.at + length;
            if self.bytes[end] == b'\n' {
                break;
            }
            self.at = end + 1;
            if self.bytes[end - 1] != b'\\' || self.bytes.get(self.at) == Some(&b';') {
                return Ok(());
            }
        }
        Err(Diagnostic::error("a label is not closed")
            .at(open..open + 1, "it opens here")
            .help("end it with `\"` on the same line")
            .into())
    }

    #[inline(always)]
    fn number(&mut self, what: &str) -> Result<u64> {
        if !self.next_token().is_some_and(|byte| byte.is_ascii_digit()) {
            return Err(self.expected(what));
        }
        if let Some(value) = self.short_number() {
            return Ok(value);
        }
        let mut value = Some(0u64);
        while let Some(digit @ b'0'..=b'9') = self.bytes.get(self.at) {
            value =
                value.and_then(|value| value.checked_mul(10)?.checked_add((digit - b'0').into()));
            self.at += 1;
        }
        value.ok_or_else(|| self.too_large(what))
    }

    /// Reads one to seven digits as one word, with no branch on their count.
    #[inline(always)]
    fn short_number(&mut self) -> Option<u64> {
        const EACH: u64 = u64::MAX / 255;
        let word = u64::from_le_bytes(*self.bytes[self.at..].first_chunk()?) ^ (EACH * 0x30);
        let above_nine = (((word & (EACH * 0x7f)) + EACH * 0x76) | word) & (EACH * 0x80);
        let length = above_nine.trailing_zeros() / 8;
        if length == 8 {
            return None;
        }
        self.at += length as usize;
        let digits = word << (64 - 8 * length);
        let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        Some((fours & 0xffff) * 10_000 + (fours >> 32))
    }

    /// Steps over `byte` if it comes next. Otherwise stays, so that errors point at the gap.
    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let before = self.at;
        let found = self.next_token() == Some(byte);
        self.at = if found { self.at + 1 } else { before };
        found
    }

    /// Skips blanks and comments, and gives the byte after them.
    #[inline(always)]
    fn next_token(&mut self) -> Option<u8> {
        loop {
            match *self.bytes.get(self.at)? {
                b' ' | b'\n' | b'\t' => self.at += 1,
                b'#' => self.skip_line(),
                b'/' if self.bytes.get(self.at + 1) == Some(&b'/') => self.skip_line(),
                byte => return Some(byte),
            }
        }
    }

    #[cold]
    fn skip_line(&mut self) {
        let rest = &self.bytes[self.at..];
        self.at += memchr::memchr(b'\n', rest).unwrap_or(rest.len());
    }

    #[cold]
    fn last_number(&self) -> Range<usize> {
        let before = self.bytes[..self.at].iter().rev();
        self.at - before.take_while(|byte| byte.is_ascii_digit()).count()..self.at
    }

    #[cold]
    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let (end, found) = match self.bytes.get(self.at) {
            None => (self.at, "the file ends here"),
            Some(_) => (self.at + 1, ""),
        };
        let error = Diagnostic::error(format!("expected {what}")).at(self.at..end, found);
        error.help(SHAPE).into()
    }

    #[cold]
    fn too_large(&self, what: &str) -> Box<Diagnostic> {
        Diagnostic::limit(Limit::Number, format!("{what} does not fit in 64 bits"))
            .at(self.last_number(), "too large")
            .help("use smaller numbers")
            .into()
    }
}
