//! Typed expressions, with names resolved.

use joulesmith_source::Span;

use crate::{ActionId, DefineId, InputId, NodeId, OutputId, ParamId, Sort, TableId, VariableId};

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is named after its operator")]
pub enum UnaryOp {
    Not,
    Neg,
    Abs,
}

/// An operator with two operands. `And`, `Or` and `Implies` are lazy; `Div` and `Rem` Euclidean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is named after its operator")]
pub enum BinaryOp {
    Implies,
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Min,
    Max,
}

/// An expression that has passed the type checker.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// Its type.
    pub sort: Sort,
    /// Where it was written; empty for one that the compiler made.
    pub span: Span,
}

/// The forms of an [`Expr`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExprKind {
    /// A literal, a variant or a scalar constant.
    Const(i64),
    /// A variable's value before the step.
    Variable(VariableId),
    /// An input.
    Input(InputId),
    /// A param of the picked action.
    Param(ParamId),
    /// An output.
    Output(OutputId),
    /// Whether this action is the picked one.
    Picked(ActionId),
    /// A named expression, evaluated here.
    Define(DefineId),
    /// An element of a constant list, with one index for each level of nesting.
    Index(TableId, Vec<Expr>),
    /// An operator with one operand.
    Unary(UnaryOp, Box<Expr>),
    /// An operator with two operands.
    Binary(BinaryOp, Box<[Expr; 2]>),
    /// `if a then b else c`.
    If(Box<[Expr; 3]>),
    /// `clamp(x, low, high)`.
    Clamp(Box<[Expr; 3]>),
    /// The second operand, once the first has passed the guard. Generated code tests no guard.
    Guarded(Guard, Box<[Expr; 2]>),
    /// The level before the step. Of all that a spec says, only a reward reads it.
    Level,
    /// The leaf that a draft's diagram reaches from this node. No model holds one.
    Lookup(NodeId),
}

/// What a value must be, or the step is an error in the spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    /// An index of an array, from the first number to the second.
    Index(i64, i64),
    /// True, because it says that the action whose param is read is the picked one.
    Picked,
    /// At most 1, because it counts the entries of a `set` that hit one element.
    Once,
}

impl Expr {
    /// An expression that stands nowhere in the source.
    pub fn new(kind: ExprKind, sort: Sort) -> Self {
        Self {
            kind,
            sort,
            span: Span::default(),
        }
    }

    /// It and all that is written in it, with a define counted as one part.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|part| pending.extend(part.operands()))
        })
    }

    /// It as if the compiler had made it, so that it equals the same formula written elsewhere.
    pub fn unplaced(mut self) -> Self {
        self.rewrite(&mut |part| part.span = Span::default());
        self
    }

    /// Lets `change` change each of its [`parts`](Self::parts), from the bottom up.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        let operands = match &mut self.kind {
            ExprKind::Index(_, indices) => &mut indices[..],
            ExprKind::Unary(_, operand) => std::slice::from_mut(&mut **operand),
            ExprKind::Binary(_, operands) | ExprKind::Guarded(_, operands) => &mut operands[..],
            ExprKind::If(operands) | ExprKind::Clamp(operands) => &mut operands[..],
            _ => &mut [],
        };
        operands.iter_mut().for_each(|part| part.rewrite(change));
        change(self);
    }

    /// The direct operands.
    pub fn operands(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Index(_, indices) => indices,
            ExprKind::Unary(_, operand) => std::slice::from_ref(operand),
            ExprKind::Binary(_, operands) | ExprKind::Guarded(_, operands) => &operands[..],
            ExprKind::If(operands) | ExprKind::Clamp(operands) => &operands[..],
            _ => &[],
        }
    }
}

/// The contents of a constant list. Nested lists may differ in length.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Items {
    /// The innermost level.
    Values(Vec<i64>),
    /// A list of lists of equal depth.
    Lists(Vec<Items>),
}

/// A constant list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Table {
    /// The user's name for it.
    pub name: String,
    /// The type of its innermost elements.
    pub sort: Sort,
    /// Its contents.
    pub items: Items,
}

/// A named expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Define {
    /// The user's name for it.
    pub name: String,
    /// Its meaning.
    pub body: Expr,
}

/// What expressions refer to by id.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Definitions {
    /// The constant lists.
    pub tables: Vec<Table>,
    /// The named expressions. Each refers only to earlier ones.
    pub defines: Vec<Define>,
}

/// What an action does.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effect {
    /// The energy it adds.
    pub energy: Option<Expr>,
    /// New values, all computed from the old ones, in file order.
    pub set: Vec<(VariableId, Expr)>,
}
