//! Parses expressions by precedence climbing.

use joulesmith_ir::{BinaryOp, UnaryOp};
use joulesmith_source::{Diagnostic, Span};

use super::lexer::{Kind, Token, tokens};
use super::{Ast, AstKind, Name, Quantifier, join, number, too_deep};
use crate::limits;
use crate::report::quoted;
use crate::units::{self, Quantity, Ratio};
use crate::yaml::Scalar;

/// The error is boxed to keep the frames of the recursion small.
pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

const BINDER: &str = "a name with its values";
const BODY: &str = "`,` and an expression";

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    If,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Negate,
}

/// The level of `op`, and that of its operands.
fn levels(op: BinaryOp) -> (Level, Level) {
    match op {
        BinaryOp::Implies => (Level::Implies, Level::Or),
        BinaryOp::Or => (Level::Or, Level::And),
        BinaryOp::And => (Level::And, Level::Not),
        BinaryOp::Add | BinaryOp::Sub => (Level::Sum, Level::Product),
        BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem => (Level::Product, Level::Negate),
        _ => (Level::Compare, Level::Sum),
    }
}

fn level(op: BinaryOp) -> Level {
    let (own, _) = levels(op);
    own
}

pub(super) struct Parser<'t> {
    pub tokens: Vec<Token<'t>>,
    pub at: usize,
    depth: u32,
}

impl<'t> Parser<'t> {
    pub(super) fn new(scalar: &'t Scalar, assigns: bool) -> Result<Self, Diagnostic> {
        Ok(Self {
            tokens: tokens(scalar, assigns)?,
            at: 0,
            depth: 0,
        })
    }

    pub(super) fn peek(&self) -> Token<'t> {
        self.tokens[self.at]
    }

    /// The token at hand, as a name.
    pub(super) fn name(&self) -> Name<'t> {
        let Token { text, span, .. } = self.peek();
        Name { text, span }
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek().kind == kind;
        self.at += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, kind: Kind, what: &str) -> Parsed<()> {
        if self.eat(kind) {
            Ok(())
        } else {
            Err(self.unexpected(what))
        }
    }

    /// From `start` to the last token taken.
    pub(super) fn since(&self, start: Span) -> Span {
        join(start, self.tokens[self.at - 1].span)
    }

    /// An expression with any operators.
    pub(super) fn any(&mut self) -> Parsed<Ast<'t>> {
        self.expression(Level::If)
    }

    /// An expression with no operator looser than `least` outside parentheses.
    pub(super) fn expression(&mut self, least: Level) -> Parsed<Ast<'t>> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(too_deep(self.peek().span).into());
        }
        let mut ast = self.operand(least)?;
        loop {
            ast = match self.peek().kind {
                Kind::Binary(op) if level(op) >= least => self.chain(ast, levels(op)),
                Kind::In if Level::Compare >= least => self.membership(ast),
                _ => break,
            }?;
        }
        self.depth -= 1;
        Ok(ast)
    }

    fn chain(&mut self, first: Ast<'t>, (own, tighter): (Level, Level)) -> Parsed<Ast<'t>> {
        let start = first.span;
        let (mut operands, mut ops) = (vec![first], Vec::new());
        while let Kind::Binary(op) = self.peek().kind
            && level(op) == own
        {
            self.at += 1;
            ops.push(op);
            operands.push(self.expression(tighter)?);
            if own == Level::Compare && self.compares() {
                return Err(chained_comparison(self.peek()));
            }
        }
        Ast::new(AstKind::Chain(operands, ops), self.since(start))
    }

    fn operand(&mut self, least: Level) -> Parsed<Ast<'t>> {
        let token = self.peek();
        let kind = match token.kind {
            Kind::If if least > Level::If => return Err(needs_parentheses(token)),
            Kind::Not if least > Level::Not => return Err(needs_parentheses(token)),
            Kind::If => self.choice(),
            Kind::Not => self.unary(UnaryOp::Not, Level::Not),
            Kind::Number => self.number(false, token.span),
            // A sign is part of its literal, or the least integer could not be written.
            Kind::Binary(sign @ (BinaryOp::Sub | BinaryOp::Add))
                if self.tokens[self.at + 1].kind == Kind::Number =>
            {
                self.at += 1;
                self.number(sign == BinaryOp::Sub, token.span)
            }
            Kind::Binary(BinaryOp::Sub) => self.unary(UnaryOp::Neg, Level::Negate),
            Kind::Open => self.enclosed(Kind::Close, "`)`").map(|inner| inner.kind),
            Kind::Quantifier(quantifier) => self.quantified(quantifier),
            Kind::Prev => self.previous(),
            Kind::Name => self.named(),
            Kind::Level => {
                self.at += 1;
                Ok(AstKind::Level)
            }
            Kind::Bool(value) => {
                self.at += 1;
                Ok(AstKind::Bool(value))
            }
            _ => return Err(self.unexpected("a value")),
        };
        Ast::new(kind?, self.since(token.span))
    }

    fn number(&mut self, negative: bool, start: Span) -> Parsed<AstKind<'t>> {
        let digits = self.peek().text;
        self.at += 1;
        let unit = units::unit(self.peek().text);
        self.at += usize::from(unit.is_some());
        if let Some(quantity) = number::quantity(negative, digits, unit, self.since(start)) {
            return Ok(AstKind::Quantity(Box::new(quantity?)));
        }
        self.at -= usize::from(unit.is_some());
        let is_exact = is_exact(digits);
        let is_percentage = self.eat_percent_sign(is_exact);
        let times = |unit| number::times(negative, digits, unit, self.since(start)).map(Box::new);
        Ok(if is_percentage {
            AstKind::Percentage(times(Quantity::number(Ratio::new(1, 100)))?)
        } else if is_exact {
            AstKind::Quantity(times(Quantity::ONE)?)
        } else {
            AstKind::Int(number::signed(negative, digits, self.since(start))?)
        })
    }

    /// Takes a `%` that is no remainder: no operand follows it, or a sign that is not between integers.
    fn eat_percent_sign(&mut self, follows_decimal: bool) -> bool {
        const PERCENT: Kind = Kind::Binary(BinaryOp::Rem);
        let is_sign =
            |token: &Token| matches!(token.kind, Kind::Binary(BinaryOp::Add | BinaryOp::Sub));
        let is_remainder = match &self.tokens[self.at..] {
            [_, sign, ..] if is_sign(sign) && follows_decimal => false,
            [_, sign, number, rest @ ..] if is_sign(sign) && number.kind == Kind::Number => {
                let is_percentage = rest[0].kind == PERCENT
                    && (is_sign(&rest[1]) || !rest[1].kind.starts_operand());
                !is_exact(number.text) && !is_percentage
            }
            [_, next, ..] => next.kind.starts_operand() && next.kind != Kind::Binary(BinaryOp::Add),
            _ => false,
        };
        !is_remainder && self.eat(PERCENT)
    }

    fn unary(&mut self, op: UnaryOp, level: Level) -> Parsed<AstKind<'t>> {
        self.at += 1;
        Ok(AstKind::Unary(op, Box::new(self.expression(level)?)))
    }

    fn choice(&mut self) -> Parsed<AstKind<'t>> {
        let condition = self.enclosed(Kind::Then, "`then`")?;
        let yes = self.any()?;
        self.expect(Kind::Else, "`else`")?;
        Ok(AstKind::If(Box::new([condition, yes, self.any()?])))
    }

    /// The expression between the token at hand and `close`.
    pub(super) fn enclosed(&mut self, close: Kind, what: &str) -> Parsed<Ast<'t>> {
        self.at += 1;
        let inner = self.any()?;
        self.expect(close, what)?;
        Ok(inner)
    }

    fn named(&mut self) -> Parsed<AstKind<'t>> {
        let name = self.name();
        let binds = self.tokens[self.at + 1].kind == Kind::Open && self.binds_at(self.at + 2);
        match name.text {
            "count" if binds => return self.quantified(Quantifier::Count),
            "sum" if binds => return self.quantified(Quantifier::Sum),
            _ => self.at += 1,
        }
        if self.eat(Kind::Dot) {
            let param = self.name();
            self.expect(Kind::Name, "the name of a param")?;
            return Ok(AstKind::Param(Box::new([name, param])));
        }
        if let Some(operands) = self.parenthesized(Self::any)? {
            return Ok(AstKind::Call(name, operands));
        }
        let mut operands = Vec::new();
        while self.peek().kind == Kind::OpenIndex {
            operands.push(self.enclosed(Kind::CloseIndex, "`]`")?);
        }
        Ok(if operands.is_empty() {
            AstKind::Name(name.text)
        } else {
            AstKind::Index(name, operands)
        })
    }

    /// The items of a list in parentheses, if one starts here.
    pub(super) fn parenthesized<T>(
        &mut self,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<Vec<T>>> {
        if !self.eat(Kind::Open) {
            return Ok(None);
        }
        self.items(Kind::Close, "`,` or `)`", item).map(Some)
    }

    /// Items with commas between them, up to `close`.
    fn items<T>(
        &mut self,
        close: Kind,
        what: &str,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() {
                self.expect(Kind::Comma, what)?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// What follows `in`: a list in brackets, a range, or the name of a type or a list.
    pub(super) fn domain(&mut self) -> Parsed<Ast<'t>> {
        let start = self.peek().span;
        if self.eat(Kind::OpenIndex) {
            let items = self.items(Kind::CloseIndex, "`,` or `]`", Self::any)?;
            return Ast::new(AstKind::List(items), self.since(start));
        }
        let low = self.expression(Level::Sum)?;
        if !matches!(self.peek().kind, Kind::Through | Kind::UpTo) {
            return Ok(low);
        }
        let bounds = self.rest_of_range(low, Level::Sum)?;
        Ast::new(AstKind::Range(Box::new(bounds)), self.since(start))
    }

    /// The dots and the upper bound that follow `low`.
    pub(super) fn rest_of_range(&mut self, low: Ast<'t>, least: Level) -> Parsed<[Ast<'t>; 2]> {
        let (dots, middle) = (self.peek(), self.at);
        if !self.eat(Kind::UpTo) {
            self.expect(Kind::Through, "`..=`")?;
        }
        let high = self.expression(least)?;
        if dots.kind == Kind::Through {
            return Ok([low, high]);
        }
        let first = self
            .tokens
            .partition_point(|token| token.span.start < low.span.start);
        let (from, to) = (self.text(first..middle), self.text(middle + 1..self.at));
        let before = match high.kind {
            AstKind::Int(value) => (i128::from(value) - 1).to_string(),
            _ => format!("{to} - 1"),
        };
        Err(
            Diagnostic::error("a range must say whether its end belongs to it")
                .at(dots.span, "Rust leaves the end out, and PRISM takes it in")
                .help(format!("write `{from}..={to}` or `{from}..={before}`"))
                .into(),
        )
    }

    /// Some tokens, with a space wherever the file parts them.
    fn text(&self, range: std::ops::Range<usize>) -> String {
        let (mut text, mut end) = (String::new(), usize::MAX);
        for token in &self.tokens[range] {
            text += if end < token.span.start { " " } else { "" };
            text += token.text;
            end = token.span.end;
        }
        text
    }

    /// Whether the tokens from `at` on start with `NAME in`.
    pub(super) fn binds_at(&self, at: usize) -> bool {
        let kinds = self.tokens[at..].iter().map(|token| token.kind);
        kinds.take(2).eq([Kind::Name, Kind::In])
    }

    /// `i in D`
    pub(super) fn binder(&mut self) -> Parsed<(Name<'t>, Ast<'t>)> {
        let name = self.name();
        if !self.binds_at(self.at) {
            return Err(self.unexpected(BINDER));
        }
        self.at += 2;
        Ok((name, self.domain()?))
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Parsed<AstKind<'t>> {
        self.at += 1;
        if !self.eat(Kind::Open) {
            return Err(self.unexpected(BINDER));
        }
        let (name, domain) = self.binder()?;
        if self.peek().kind != Kind::Comma {
            return Err(self.unexpected(BODY));
        }
        let parts = Box::new([domain, self.enclosed(Kind::Close, "`)`")?]);
        Ok(AstKind::Quantified(quantifier, name, parts))
    }

    fn previous(&mut self) -> Parsed<AstKind<'t>> {
        let start = self.peek().span;
        self.at += 1;
        let parts = self.parenthesized(Self::any)?;
        let Ok(parts) = parts.unwrap_or_default().try_into() else {
            let message = "`prev` takes an expression and its value in the first step";
            let error = Diagnostic::error(message).at(self.since(start), "");
            return Err(error.help("write it as in `prev(busy, false)`").into());
        };
        Ok(AstKind::Prev(parts))
    }

    fn membership(&mut self, value: Ast<'t>) -> Parsed<Ast<'t>> {
        let start = value.span;
        self.at += 1;
        let parts = Box::new([value, self.domain()?]);
        if self.compares() {
            return Err(chained_comparison(self.peek()));
        }
        Ast::new(AstKind::In(parts), self.since(start))
    }

    /// Whether the token at hand binds like `==`.
    fn compares(&self) -> bool {
        match self.peek().kind {
            Kind::Binary(op) => level(op) == Level::Compare,
            kind => kind == Kind::In,
        }
    }

    fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the expression".to_owned(),
            _ => quoted(token.text),
        };
        let before = self.tokens[self.at.saturating_sub(1)].kind;
        let help = match token.kind {
            _ if matches!(expected, "`then`" | "`else`") => {
                "a choice has all three parts: `if a then b else c`"
            }
            _ if [BINDER, BODY].contains(&expected) => {
                "write it as in `forall(i in 0..=3, ready[i])`, or for a goal, `for: i in 0..=3`"
            }
            _ if expected == "`..=`" => "write a range as `LOW..=HIGH`",
            Kind::Through | Kind::UpTo => "a range is a type, or follows `in`, as in `x in 1..=3`",
            Kind::OpenIndex => {
                "index a list or an array by its name; a list in brackets can only follow `in`"
            }
            Kind::Comma if expected == "`]`" => "index a nested list as in `GRID[x][y]`",
            Kind::Comma if before == Kind::Number => {
                "a number has no commas: write `1_000` or `0.5`"
            }
            Kind::Name if matches!(&*token.text.to_ascii_lowercase(), "and" | "or") => {
                "operators are in lower case"
            }
            Kind::Name if before == Kind::Number => {
                &format!("to multiply, write `*`; {}", units::UNITS_HELP)
            }
            Kind::Name if units::unit(token.text).is_some() => {
                &format!("a unit follows a number: write `* 1 {}`", token.text)
            }
            Kind::End if expected == "a value" => "complete the expression",
            _ if expected == "a value" => "write a name, an integer or `(` here",
            _ => "check for a missing operator or an unmatched parenthesis",
        };
        Diagnostic::error(format!("expected {expected}, found {found}"))
            .at(token.span, "")
            .help(help)
            .into()
    }
}

/// Whether a number has a point or an exponent, so that it is never divided as an integer.
fn is_exact(number: &str) -> bool {
    number.contains(['.', 'e', 'E']) && number::is_decimal(number)
}

fn chained_comparison(token: Token) -> Box<Diagnostic> {
    Diagnostic::error("comparisons cannot be chained")
        .at(token.span, "a second comparison")
        .help("join them with `and`, as in `a < b and b < c`")
        .into()
}

fn needs_parentheses(token: Token) -> Box<Diagnostic> {
    let Token { text, span, .. } = token;
    let message = format!("`{text}` binds more loosely than the operator before it");
    let help = format!("put parentheses around it: `({text} ...)`");
    Diagnostic::error(message).at(span, "").help(help).into()
}
