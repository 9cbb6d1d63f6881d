//! Parses expressions by precedence climbing.

use joulesmith_ir::{BinaryOp, UnaryOp};
use joulesmith_source::{Diagnostic, Span};

use super::lexer::{Kind, Token, tokens};
use super::{Argument, Ast, AstKind, Name, join, number, too_deep};
use crate::limits;
use crate::report::quoted;
use crate::yaml::Scalar;

/// The error is boxed to keep the frames of the recursion small.
type Parsed<T> = Result<T, Box<Diagnostic>>;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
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

/// Parses all of `scalar` as one expression.
pub(crate) fn expression<'t>(scalar: &'t Scalar) -> Result<Ast<'t>, Diagnostic> {
    Parser::new(scalar, false)?.last().map_err(|error| *error)
}

/// Parses all of `scalar` as `LOW..=HIGH`.
pub(crate) fn range<'t>(scalar: &'t Scalar) -> Result<[Ast<'t>; 2], Diagnostic> {
    let mut parser = Parser::new(scalar, false)?;
    let mut bounds = || {
        let low = parser.expression(Level::If)?;
        let dots = parser.peek();
        if !parser.eat(Kind::UpTo) {
            parser.expect(Kind::Through, "`..=`")?;
        }
        Ok((low, dots, parser.last()?))
    };
    let (low, dots, high) = bounds().map_err(|error: Box<Diagnostic>| *error)?;
    if dots.kind == Kind::Through {
        return Ok([low, high]);
    }
    let (from, to) = scalar.text.split_once("..").unwrap_or_default();
    let (from, to) = (from.trim(), to.trim());
    let before = match high.kind {
        AstKind::Int(value) => (i128::from(value) - 1).to_string(),
        _ => format!("{to} - 1"),
    };
    Err(
        Diagnostic::error("a range must say whether its end belongs to it")
            .at(dots.span, "Rust leaves the end out, and PRISM takes it in")
            .help(format!("write `{from}..={to}` or `{from}..={before}`")),
    )
}

/// Parses all of `scalar` as an action with its params: `rest`, `heat(2)` or `heat(power=2)`.
pub(crate) fn call<'t>(scalar: &'t Scalar) -> Result<(Name<'t>, Vec<Argument<'t>>), Diagnostic> {
    let mut parser = Parser::new(scalar, true)?;
    let action = parser.name();
    if parser.eat(Kind::Name) {
        let arguments = parser
            .parenthesized(Parser::argument)
            .map_err(|error| *error)?;
        if parser.eat(Kind::End) {
            return Ok((action, arguments.unwrap_or_default()));
        }
    }
    Err(Diagnostic::error(format!(
        "expected an action, found {}",
        quoted(&scalar.text)
    ))
    .at(scalar.span, "")
    .help("name one action, with its params if it has any, as in `rest` or `heat(power=2)`"))
}

struct Parser<'t> {
    tokens: Vec<Token<'t>>,
    at: usize,
    depth: u32,
}

impl<'t> Parser<'t> {
    fn new(scalar: &'t Scalar, assigns: bool) -> Result<Self, Diagnostic> {
        Ok(Self {
            tokens: tokens(scalar, assigns)?,
            at: 0,
            depth: 0,
        })
    }

    fn peek(&self) -> Token<'t> {
        self.tokens[self.at]
    }

    /// The token at hand, as a name.
    fn name(&self) -> Name<'t> {
        let Token { text, span, .. } = self.peek();
        Name { text, span }
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek().kind == kind;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, kind: Kind, what: &str) -> Parsed<()> {
        if self.eat(kind) {
            Ok(())
        } else {
            Err(self.unexpected(what))
        }
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        join(start, self.tokens[self.at - 1].span)
    }

    /// An expression that runs to the end of the text.
    fn last(&mut self) -> Parsed<Ast<'t>> {
        let ast = self.expression(Level::If)?;
        self.expect(Kind::End, "an operator")?;
        Ok(ast)
    }

    /// An expression with no operator looser than `least` outside parentheses.
    fn expression(&mut self, least: Level) -> Parsed<Ast<'t>> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(too_deep(self.peek().span).into());
        }
        let mut ast = self.operand(least)?;
        while let Kind::Binary(op) = self.peek().kind
            && levels(op).0 >= least
        {
            ast = self.chain(ast, levels(op))?;
        }
        self.depth -= 1;
        Ok(ast)
    }

    fn chain(&mut self, first: Ast<'t>, (level, tighter): (Level, Level)) -> Parsed<Ast<'t>> {
        let start = first.span;
        let (mut operands, mut ops) = (vec![first], Vec::new());
        while let Kind::Binary(op) = self.peek().kind
            && levels(op).0 == level
        {
            if level == Level::Compare && !ops.is_empty() {
                return Err(chained_comparison(self.peek()));
            }
            self.at += 1;
            ops.push(op);
            operands.push(self.expression(tighter)?);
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
        Ok(if self.eat_percent_sign() {
            AstKind::Percentage(number::percentage(negative, digits, self.since(start))?)
        } else {
            AstKind::Int(number::signed(negative, digits, self.since(start))?)
        })
    }

    /// Takes a `%` that no operand follows, and that therefore cannot be a remainder.
    fn eat_percent_sign(&mut self) -> bool {
        let sign = Kind::Binary(BinaryOp::Rem);
        self.peek().kind == sign
            && !self.tokens[self.at + 1].kind.starts_operand()
            && self.eat(sign)
    }

    fn unary(&mut self, op: UnaryOp, level: Level) -> Parsed<AstKind<'t>> {
        self.at += 1;
        Ok(AstKind::Unary(op, Box::new(self.expression(level)?)))
    }

    fn choice(&mut self) -> Parsed<AstKind<'t>> {
        let condition = self.enclosed(Kind::Then, "`then`")?;
        let yes = self.expression(Level::If)?;
        self.expect(Kind::Else, "`else`")?;
        Ok(AstKind::If(Box::new([
            condition,
            yes,
            self.expression(Level::If)?,
        ])))
    }

    /// The expression between the token at hand and `close`.
    fn enclosed(&mut self, close: Kind, what: &str) -> Parsed<Ast<'t>> {
        self.at += 1;
        let inner = self.expression(Level::If)?;
        self.expect(close, what)?;
        Ok(inner)
    }

    fn named(&mut self) -> Parsed<AstKind<'t>> {
        let name = self.name();
        self.at += 1;
        if let Some(operands) = self.parenthesized(|it| it.expression(Level::If))? {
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
    fn parenthesized<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Option<Vec<T>>> {
        if !self.eat(Kind::Open) {
            return Ok(None);
        }
        let mut items = Vec::new();
        while !self.eat(Kind::Close) {
            if !items.is_empty() {
                self.expect(Kind::Comma, "`,` or `)`")?;
            }
            items.push(item(self)?);
        }
        Ok(Some(items))
    }

    fn argument(&mut self) -> Parsed<Argument<'t>> {
        let is_named =
            self.peek().kind == Kind::Name && self.tokens[self.at + 1].kind == Kind::Assign;
        let param = is_named.then(|| self.name());
        self.at += 2 * usize::from(is_named);
        let value = self.expression(Level::If)?;
        Ok(Argument { param, value })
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
            _ if expected == "`..=`" => "write a range as `LOW..=HIGH`",
            Kind::Through | Kind::UpTo => "a range is a type; compare with `<=` and `>=` instead",
            Kind::OpenIndex => "only a list under `constants` can be indexed, by its name",
            Kind::Comma if expected == "`]`" => "index a nested list as in `GRID[x][y]`",
            Kind::Comma if before == Kind::Number => {
                "a number is whole and has no commas: write `1_000`, and use a smaller unit for a fraction"
            }
            Kind::Name
                if ["and", "or"]
                    .iter()
                    .any(|word| token.text.eq_ignore_ascii_case(word)) =>
            {
                "operators are in lower case"
            }
            Kind::Name if before == Kind::Number => {
                "a number takes no unit; to multiply, write `*`"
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

fn chained_comparison(token: Token) -> Box<Diagnostic> {
    Diagnostic::error("comparisons cannot be chained")
        .at(token.span, "a second comparison")
        .help("join them with `and`, as in `a < b and b < c`")
        .into()
}

fn needs_parentheses(token: Token) -> Box<Diagnostic> {
    Diagnostic::error(format!(
        "`{}` binds more loosely than the operator before it",
        token.text
    ))
    .at(token.span, "")
    .help(format!("put parentheses around it: `({} ...)`", token.text))
    .into()
}
