//! FNV-1a over an explicit encoding.

use crate::{
    BinaryOp, Effect, Expr, ExprKind, Field, Items, Node, Signature, Subject, Type, UnaryOp,
};

pub(super) struct Fnv(pub(super) u32);

impl Fnv {
    pub(super) fn new() -> Self {
        Self(0x811c_9dc5)
    }

    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    }

    pub(super) fn number(&mut self, number: impl Into<i128>) {
        self.bytes(&number.into().to_le_bytes()[..9]);
    }

    pub(super) fn numbers<T: Into<i128>>(&mut self, numbers: impl IntoIterator<Item = T>) {
        numbers.into_iter().for_each(|number| self.number(number));
    }

    pub(super) fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        self.bytes(text.as_bytes());
    }

    pub(super) fn list<T>(&mut self, items: &[T], mut each: impl FnMut(&mut Self, &T)) {
        self.number(items.len() as u64);
        items.iter().for_each(|item| each(self, item));
    }

    pub(super) fn typed(&mut self, signature: &Signature, name: &str, ty: Type) {
        self.text(name);
        self.numbers(<[i64; 2]>::from(signature.range(ty).into_inner()));
    }

    pub(super) fn fields(&mut self, signature: &Signature, fields: &[Field]) {
        self.list(fields, |hash, field| {
            hash.typed(signature, &field.name, field.ty);
        });
    }

    pub(super) fn items(&mut self, items: &Items) {
        match items {
            Items::Values(values) => self.list(values, |hash, &value| hash.number(value)),
            Items::Lists(lists) => {
                self.number(-1);
                self.list(lists, Self::items);
            }
        }
    }

    pub(super) fn effect(&mut self, effect: &Effect) {
        self.list(effect.energy.as_slice(), Self::expr);
        self.list(&effect.set, |hash, (variable, expr)| {
            hash.number(variable.0);
            hash.expr(expr);
        });
    }

    pub(super) fn expr(&mut self, expr: &Expr) {
        self.operator(expr);
        self.list(expr.operands(), Self::expr);
    }

    /// The top of `expr`, without its operands.
    pub(super) fn operator(&mut self, expr: &Expr) {
        self.numbers(match expr.kind {
            ExprKind::Const(value) => [0, value],
            ExprKind::Variable(id) => [1, id.0.into()],
            ExprKind::Input(id) => [2, id.0.into()],
            ExprKind::Param(id) => [3, id.0.into()],
            ExprKind::Picked(id) => [4, id.0.into()],
            ExprKind::Define(id) => [5, id.0.into()],
            ExprKind::Index(id, _) => [6, id.0.into()],
            ExprKind::Unary(op, _) => [7, unary_code(op)],
            ExprKind::Binary(op, _) => [8, binary_code(op)],
            ExprKind::If(_) => [9, 0],
            ExprKind::Clamp(_) => [10, 0],
            ExprKind::Lookup(root) => [11, root.0.into()],
            ExprKind::Level => [12, 0],
            ExprKind::Guarded(..) => [13, 0],
            ExprKind::Output(id) => [14, id.0.into()],
        });
    }

    pub(super) fn node(&mut self, node: &Node) {
        match *node {
            Node::Leaf(value) => self.numbers([0, value]),
            Node::Test {
                subject,
                threshold,
                below,
                at_least,
            } => {
                self.numbers(match subject {
                    Subject::Variable(id) => [1, id.0],
                    Subject::Input(id) => [2, id.0],
                    Subject::Level => [3, 0],
                });
                self.numbers([threshold, below.0.into(), at_least.0.into()]);
            }
        }
    }
}

fn unary_code(op: UnaryOp) -> i64 {
    match op {
        UnaryOp::Not => 0,
        UnaryOp::Neg => 1,
        UnaryOp::Abs => 2,
    }
}

fn binary_code(op: BinaryOp) -> i64 {
    match op {
        BinaryOp::Implies => 0,
        BinaryOp::Or => 1,
        BinaryOp::And => 2,
        BinaryOp::Eq => 3,
        BinaryOp::Ne => 4,
        BinaryOp::Lt => 5,
        BinaryOp::Le => 6,
        BinaryOp::Gt => 7,
        BinaryOp::Ge => 8,
        BinaryOp::Add => 9,
        BinaryOp::Sub => 10,
        BinaryOp::Mul => 11,
        BinaryOp::Div => 12,
        BinaryOp::Rem => 13,
        BinaryOp::Min => 14,
        BinaryOp::Max => 15,
    }
}
