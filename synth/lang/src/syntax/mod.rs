//! Expressions as they are written, before names and types mean anything.

mod lexer;
mod number;
mod parser;

use joulesmith_ir::{BinaryOp, UnaryOp};
use joulesmith_source::{Diagnostic, Limit, Span};

pub(crate) use number::integer;
pub(crate) use parser::{call, expression, range};

use crate::limits;

#[derive(Debug)]
pub(crate) struct Ast<'t> {
    pub kind: AstKind<'t>,
    pub span: Span,
    depth: u32,
}

#[derive(Debug)]
pub(crate) enum AstKind<'t> {
    Int(i64),
    Bool(bool),
    /// A chance, in hundredths of a percent.
    Percentage(i64),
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
}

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
        };
        ast.depth += ast
            .operands()
            .iter()
            .map(|operand| operand.depth)
            .max()
            .unwrap_or(0);
        if ast.depth > limits::NESTING {
            Err(too_deep(span).into())
        } else {
            Ok(ast)
        }
    }

    fn operands(&self) -> &[Self] {
        match &self.kind {
            AstKind::Int(_)
            | AstKind::Bool(_)
            | AstKind::Percentage(_)
            | AstKind::Level
            | AstKind::Name(_) => &[],
            AstKind::Unary(_, operand) => std::slice::from_ref(operand),
            AstKind::If(parts) => &parts[..],
            AstKind::Chain(operands, _)
            | AstKind::Index(_, operands)
            | AstKind::Call(_, operands) => operands,
        }
    }

    /// Adds the names that it reads to `names`.
    pub(crate) fn mentions(&self, names: &mut Vec<Name<'t>>) {
        match self.kind {
            AstKind::Name(text) => names.push(Name {
                text,
                span: self.span,
            }),
            AstKind::Index(name, _) => names.push(name),
            _ => {}
        }
        self.operands()
            .iter()
            .for_each(|operand| operand.mentions(names));
    }
}

/// From the start of `first` to the end of `last`.
pub(crate) fn join(first: Span, last: Span) -> Span {
    (first.start..last.end).into()
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::limit(
        Limit::Nesting,
        format!(
            "an expression's nesting passes the limit of {} levels",
            limits::NESTING
        ),
    )
    .at(span, "too deep")
    .help("name its parts under `define`, or look the value up in a constant list")
}
