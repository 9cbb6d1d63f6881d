//! A controller's fingerprint: FNV-1a over an explicit encoding.
//!
//! Saved states carry it, so it must not depend on the platform or on how `Hash` is derived.

use joulesmith_games::Phase;

use crate::{
    BinaryOp, Counter, Draft, Effect, Expr, ExprKind, Field, Items, Node, Signature, Subject, Type,
    UnaryOp,
};

impl Draft {
    /// A hash of the controller's interface and behaviour. It ignores spans and goals' wording.
    pub fn fingerprint(&self) -> u32 {
        let mut hash = Fnv(0x811c_9dc5);
        let (system, gauge) = (&self.system, self.gauge);
        let signature = &system.signature;
        hash.text(&signature.name);
        hash.list(&signature.enums, |hash, list| {
            hash.list(&list.variants, |hash, variant| hash.text(variant));
        });
        for variables in [&signature.variables, &system.memory] {
            hash.list(variables, |hash, variable| {
                hash.typed(signature, &variable.name, variable.ty);
                hash.number(variable.init);
            });
        }
        hash.fields(signature, &signature.inputs);
        hash.list(&signature.actions, |hash, action| {
            hash.text(&action.name);
            hash.fields(signature, &action.params);
        });

        hash.list(&system.definitions.tables, |hash, table| {
            hash.items(&table.items);
        });
        hash.list(&system.definitions.defines, |hash, define| {
            hash.expr(&define.body);
        });
        hash.list(&Vec::from_iter(system.restrictions()), |hash, check| {
            hash.number(check.goal.0);
            hash.expr(&check.expr);
        });
        hash.effect(&system.every_step);
        hash.list(&system.rules, |hash, rule| hash.effect(&rule.effect));

        hash.list(&self.diagram.nodes, Fnv::node);
        hash.numbers([self.decision.0, self.credit.0]);
        hash.list(&self.outcomes, |hash, outcome| {
            hash.number(outcome.choice.action.0);
            hash.list(&outcome.choice.args, |hash, &arg| hash.number(arg));
            hash.number(outcome.phase == Phase::Attractor);
        });
        match gauge.counter {
            Counter::Battery(capacity) => hash.number(capacity.limit().map_or(-1, i128::from)),
            Counter::Lead {
                numerator,
                denominator,
            } => hash.numbers([-2, numerator, denominator]),
        }
        hash.numbers([gauge.bound, gauge.initial_credit, gauge.initial_level]);
        hash.0
    }
}

struct Fnv(u32);

impl Fnv {
    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    }

    fn number(&mut self, number: impl Into<i128>) {
        self.bytes(&number.into().to_le_bytes()[..9]);
    }

    fn numbers<T: Into<i128>>(&mut self, numbers: impl IntoIterator<Item = T>) {
        numbers.into_iter().for_each(|number| self.number(number));
    }

    fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        self.bytes(text.as_bytes());
    }

    fn list<T>(&mut self, items: &[T], mut each: impl FnMut(&mut Self, &T)) {
        self.number(items.len() as u64);
        items.iter().for_each(|item| each(self, item));
    }

    fn typed(&mut self, signature: &Signature, name: &str, ty: Type) {
        self.text(name);
        self.numbers(<[i64; 2]>::from(signature.range(ty).into_inner()));
    }

    fn fields(&mut self, signature: &Signature, fields: &[Field]) {
        self.list(fields, |hash, field| {
            hash.typed(signature, &field.name, field.ty);
        });
    }

    fn items(&mut self, items: &Items) {
        match items {
            Items::Values(values) => self.list(values, |hash, &value| hash.number(value)),
            Items::Lists(lists) => {
                self.number(-1);
                self.list(lists, Self::items);
            }
        }
    }

    fn effect(&mut self, effect: &Effect) {
        self.list(effect.energy.as_slice(), Self::expr);
        self.list(&effect.set, |hash, (variable, expr)| {
            hash.number(variable.0);
            hash.expr(expr);
        });
    }

    fn expr(&mut self, expr: &Expr) {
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
        });
        self.list(expr.operands(), Self::expr);
    }

    fn node(&mut self, node: &Node) {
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
