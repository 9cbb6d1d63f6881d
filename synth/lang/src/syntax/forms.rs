//! What a scalar may hold: an expression, or in the same tokens a type, a key or a binder.

use joulesmith_source::Diagnostic;

use super::lexer::Kind;
use super::parser::{Level, Parsed, Parser};
use super::{Argument, Ast, AstKind, Name};
use crate::report::quoted;
use crate::yaml::Scalar;

/// What stands in one pair of brackets of a key.
pub(crate) enum Subscript<'t> {
    /// `[at]`
    At(Ast<'t>),
    /// `[r in room]`
    Each(Name<'t>, Ast<'t>),
}

/// Parses all of `scalar` as one `form`. `next` is what else could follow it.
fn whole<'t, T>(
    scalar: &'t Scalar,
    next: &str,
    form: impl FnOnce(&mut Parser<'t>) -> Parsed<T>,
) -> Result<T, Diagnostic> {
    let mut parser = Parser::new(scalar, false)?;
    let parsed =
        form(&mut parser).and_then(|parsed| parser.expect(Kind::End, next).map(|()| parsed));
    parsed.map_err(|error| *error)
}

/// Parses all of `scalar` as one expression.
pub(crate) fn expression<'t>(scalar: &'t Scalar) -> Result<Ast<'t>, Diagnostic> {
    whole(scalar, "an operator", Parser::any)
}

/// Parses all of `scalar` as `LOW..=HIGH`.
pub(crate) fn range<'t>(scalar: &'t Scalar) -> Result<[Ast<'t>; 2], Diagnostic> {
    whole(scalar, "an operator", Parser::range)
}

/// The type in `scalar` as a domain, if it is a range or a name.
pub(crate) fn domain<'t>(scalar: &'t Scalar) -> Option<Ast<'t>> {
    let range = |bounds| Ast::new(AstKind::Range(Box::new(bounds)), scalar.span).ok();
    (self::range(scalar).ok().and_then(range)).or_else(|| expression(scalar).ok())
}

/// The element type and the indices, if `scalar` is `NAME[...]` or `(LOW..=HIGH)[...]`.
pub(crate) fn array_type<'t>(
    scalar: &'t Scalar,
) -> Option<Result<(Ast<'t>, Vec<Ast<'t>>), Diagnostic>> {
    // `SIZES[0]..=9` and `(N - 1)..=SIZES[0]` are ranges.
    let parser = Parser::new(scalar, false).ok()?;
    let mut open = 0;
    for token in &parser.tokens {
        match token.kind {
            Kind::Open | Kind::OpenIndex => open += 1,
            Kind::Close | Kind::CloseIndex => open -= 1,
            Kind::Through | Kind::UpTo if open == 0 => return None,
            _ => {}
        }
    }
    (scalar.text.contains('[')).then(|| whole(scalar, "`[`", Parser::array_type))
}

/// Parses all of `scalar` as `i in D`.
pub(crate) fn binder<'t>(scalar: &'t Scalar) -> Result<(Name<'t>, Ast<'t>), Diagnostic> {
    whole(scalar, "the end of the values", Parser::binder)
}

/// Parses a key such as `dirty`, `dirty[at]` or `dirty[r in room]`.
pub(crate) fn element<'t>(key: &'t Scalar) -> Result<(Name<'t>, Vec<Subscript<'t>>), Diagnostic> {
    if !key.text.contains('[') {
        return Ok((key.as_name(), Vec::new()));
    }
    whole(key, "`[`", |parser| {
        let name = parser.declared()?;
        let mut subscripts = Vec::new();
        while parser.eat(Kind::OpenIndex) {
            subscripts.push(match parser.binds_at(parser.at) {
                true => parser
                    .binder()
                    .map(|(name, domain)| Subscript::Each(name, domain))?,
                false => Subscript::At(parser.any()?),
            });
            parser.expect(Kind::CloseIndex, "`]`")?;
        }
        Ok((name, subscripts))
    })
}

/// The arguments in the key of a define, such as `near(a, b)`.
pub(crate) fn head<'t>(key: &'t Scalar) -> Result<Vec<Name<'t>>, Diagnostic> {
    if !key.text.contains('(') {
        return Ok(Vec::new());
    }
    let arguments = whole(key, "`:`", |parser| {
        parser.declared()?;
        parser.parenthesized(Parser::declared)
    })?;
    arguments.filter(|names| !names.is_empty()).ok_or_else(|| {
        Diagnostic::error("these parentheses hold no argument")
            .at(key.span, "")
            .help("leave them out")
    })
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
    let message = format!("expected an action, found {}", quoted(&scalar.text));
    Err(Diagnostic::error(message)
        .at(scalar.span, "")
        .help("name one action, with its params if it has any, as in `rest` or `heat(power=2)`"))
}

impl<'t> Parser<'t> {
    fn declared(&mut self) -> Parsed<Name<'t>> {
        let name = self.name();
        self.expect(Kind::Name, "a name").map(|()| name)
    }

    fn range(&mut self) -> Parsed<[Ast<'t>; 2]> {
        let low = self.any()?;
        self.rest_of_range(low, Level::If)
    }

    fn array_type(&mut self) -> Parsed<(Ast<'t>, Vec<Ast<'t>>)> {
        let start = self.peek().span;
        let element = if self.eat(Kind::Open) {
            let bounds = self.range()?;
            self.expect(Kind::Close, "`)`")?;
            AstKind::Range(Box::new(bounds))
        } else {
            AstKind::Name(self.declared()?.text)
        };
        let element = Ast::new(element, self.since(start))?;
        let mut axes = Vec::new();
        while self.peek().kind == Kind::OpenIndex {
            axes.push(self.enclosed(Kind::CloseIndex, "`]`")?);
        }
        Ok((element, axes))
    }

    fn argument(&mut self) -> Parsed<Argument<'t>> {
        let is_named =
            self.peek().kind == Kind::Name && self.tokens[self.at + 1].kind == Kind::Assign;
        let param = is_named.then(|| self.name());
        self.at += 2 * usize::from(is_named);
        let value = self.any()?;
        Ok(Argument { param, value })
    }
}
