//! FNV-1a over an explicit encoding.
//!
//! Its hashes are stored on devices, so they must not depend on the platform or on how `Hash` is
//! derived, and may never change.

use crate::{BinaryOp, Expr, ExprKind, Items, Signature, Type, UnaryOp};

pub struct Fnv(pub u32);

impl Default for Fnv {
    fn default() -> Self {
        Self(0x811c_9dc5)
    }
}

impl Fnv {
    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    }

    pub fn number(&mut self, number: impl Into<i128>) {
        self.bytes(&number.into().to_le_bytes()[..9]);
    }

    pub fn numbers<T: Into<i128>>(&mut self, numbers: impl IntoIterator<Item = T>) {
        numbers.into_iter().for_each(|number| self.number(number));
    }

    pub fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        self.bytes(text.as_bytes());
    }

    pub fn list<T>(&mut self, items: &[T], mut each: impl FnMut(&mut Self, &T)) {
        self.number(items.len() as u64);
        items.iter().for_each(|item| each(self, item));
    }

    pub fn texts(&mut self, texts: &[String]) {
        self.list(texts, |hash, text| hash.text(text));
    }

    pub fn typed(&mut self, signature: &Signature, name: &str, ty: Type) {
        self.text(name);
        self.numbers(<[i64; 2]>::from(signature.range(ty).into_inner()));
    }

    pub fn items(&mut self, items: &Items) {
        match items {
            Items::Values(values) => self.list(values, |hash, &value| hash.number(value)),
            Items::Lists(lists) => {
                self.number(-1);
                self.list(lists, Self::items);
            }
        }
    }

    /// The top of `expr`, without its operands.
    pub fn operator(&mut self, expr: &Expr) {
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
