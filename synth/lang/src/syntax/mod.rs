//! Expressions as they are written, before names and types mean anything.

mod forms;
mod lexer;
mod number;
mod parser;

use joulesmith_ir::{BinaryOp, UnaryOp};
use joulesmith_source::{Diagnostic, Limit, Span};

pub(crate) use forms::{
    Subscript, array_type, binder, call, domain, element, expression, head, range,
};
pub(crate) use number::{integer, too_fine};

use crate::limits::NESTING;
use crate::units::Quantity;
use crate::yaml::Scalar;

#[derive(Debug)]
pub(crate) struct Ast<'t> {
    pub kind: AstKind<'t>,
    pub span: Span,
    pub depth: u32,
    /// Its operators and operands.
    pub size: u64,
}

#[derive(Debug)]
pub(crate) enum AstKind<'t> {
    Int(i64),
    Bool(bool),
    /// A number of hundredths. It alone can be a chance.
    Percentage(Box<Quantity>),
    /// A number with a unit, a point or an exponent.
    Quantity(Box<Quantity>),
    /// `energy.level`
    Level,
    Name(&'t str),
    Unary(UnaryOp, Box<Ast<'t>>),
    /// Operands joined by operators that bind equally. It is flat, so its length costs no stack.
    Chain(Vec<Ast<'t>>, Vec<BinaryOp>),
    If(Box<[Ast<'t>; 3]>),
    /// A list's name, then its indices.
    Index(Name<'t>, Vec<Ast<'t>>),
    Call(Name<'t>, Vec<Ast<'t>>),
    /// An action, then one of its params.
    Param(Box<[Name<'t>; 2]>),
    /// The name that it binds, then its domain and its body.
    Quantified(Quantifier, Name<'t>, Box<[Ast<'t>; 2]>),
    /// What is remembered, then its first value.
    Prev(Box<[Ast<'t>; 2]>),
    /// A value, then a domain.
    In(Box<[Ast<'t>; 2]>),
    /// `LOW..=HIGH`, which is only ever a domain.
    Range(Box<[Ast<'t>; 2]>),
    /// `[a, b]`, which is only ever a domain.
    List(Vec<Ast<'t>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Forall,
    Exists,
    Count,
    Sum,
}

/// The functions that need no declaration. Their names are free for other things.
pub(crate) const FUNCTIONS: [&str; 7] = ["min", "max", "abs", "clamp", "len", "count", "sum"];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'t> {
    pub text: &'t str,
    pub span: Span,
}

/// A value for a param, as in `2` or `power=2`.
pub(crate) struct Argument<'t> {
    pub param: Option<Name<'t>>,
    pub value: Ast<'t>,
}

impl<'t> Ast<'t> {
    fn new(kind: AstKind<'t>, span: Span) -> Result<Self, Box<Diagnostic>> {
        let mut ast = Self {
            kind,
            span,
            depth: 1,
            size: 1,
        };
        let grow =
            |(depth, size): (u32, u64), part: &Self| (depth.max(part.depth + 1), size + part.size);
        (ast.depth, ast.size) = ast.operands().iter().fold((1, 1), grow);
        if ast.depth > NESTING {
            return Err(too_deep(span).into());
        }
        Ok(ast)
    }

    fn operands(&self) -> &[Self] {
        match &self.kind {
            AstKind::Int(_)
            | AstKind::Bool(_)
            | AstKind::Percentage(_)
            | AstKind::Quantity(_)
            | AstKind::Level
            | AstKind::Param(_)
            | AstKind::Name(_) => &[],
            AstKind::Unary(_, operand) => std::slice::from_ref(operand),
            AstKind::If(parts) => &parts[..],
            AstKind::Quantified(_, _, parts)
            | AstKind::In(parts)
            | AstKind::Prev(parts)
            | AstKind::Range(parts) => &parts[..],
            AstKind::Chain(operands, _)
            | AstKind::List(operands)
            | AstKind::Index(_, operands)
            | AstKind::Call(_, operands) => operands,
        }
    }

    /// The name and the indices, if it is a name with or without some.
    pub(crate) fn as_indexed(&self) -> Option<(Name<'t>, &[Self])> {
        let span = self.span;
        match &self.kind {
            &AstKind::Name(text) => Some((Name { text, span }, &[])),
            AstKind::Index(name, indices) => Some((*name, indices)),
            _ => None,
        }
    }

    /// The name, if it is nothing more.
    pub(crate) fn as_name(&self) -> Option<Name<'t>> {
        let (name, indices) = self.as_indexed()?;
        indices.is_empty().then_some(name)
    }

    /// Adds the names that it uses as domains, which may be those of types, to `names`.
    pub(crate) fn domains(&self, names: &mut Vec<&'t str>) {
        let domain = match &self.kind {
            AstKind::Quantified(_, _, parts) => Some(&parts[0].kind),
            AstKind::In(parts) => Some(&parts[1].kind),
            _ => None,
        };
        if let Some(AstKind::Name(name)) = domain {
            names.push(name);
        }
        self.operands()
            .iter()
            .for_each(|operand| operand.domains(names));
    }

    /// Adds the names that it reads to `names`.
    pub(crate) fn mentions(&self, names: &mut Vec<Name<'t>>) {
        match self.kind {
            AstKind::Call(name, _) if !FUNCTIONS.contains(&name.text) => names.push(name),
            _ => names.extend(self.as_indexed().map(|(name, _)| name)),
        }
        self.operands()
            .iter()
            .for_each(|operand| operand.mentions(names));
    }
}

impl Scalar<'_> {
    /// All of it as a name.
    pub(crate) fn as_name(&self) -> Name<'_> {
        Name {
            text: &self.text,
            span: self.span,
        }
    }

    /// The name that this key declares: `near` for `near(a, b)`.
    pub(crate) fn stem(&self) -> Name<'_> {
        let text = self
            .text
            .split_once('(')
            .map_or(&*self.text, |(stem, _)| stem.trim_end());
        Name {
            text,
            ..self.as_name()
        }
    }
}

/// From the start of `first` to the end of `last`. An argument may stand before or after the
/// define that reads it, and then this is `first`.
pub(crate) fn join(first: Span, last: Span) -> Span {
    (first.start..last.end.max(first.end)).into()
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::limit(
        Limit::Nesting,
        format!("an expression's nesting passes the limit of {NESTING} levels"),
    )
    .at(span, "too deep")
    .help("name its parts under `define`, or look the value up in a constant list")
}
