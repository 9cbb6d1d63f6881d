//! The quick way to evaluate: expressions compiled to closures.
//!
//! The code gives up on a fault and on an input that is still open. Interval arithmetic then says
//! which it was.

use std::sync::Arc;

use joulesmith_ir::{BinaryOp, Choice, Definitions, Expr, ExprKind, Items};

/// What an expression reads.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frame {
    pub(crate) variables: Vec<i64>,
    /// For each input, its least and greatest value in the present box.
    pub(crate) inputs: Vec<(i64, i64)>,
    pub(crate) choice: Choice,
}

pub(crate) type Code = Arc<dyn Fn(&Frame) -> Option<i64> + Send + Sync>;

pub(crate) struct Compiler {
    tables: Vec<Arc<Items>>,
    defines: Vec<Code>,
}

impl Compiler {
    pub(crate) fn new(definitions: &Definitions) -> Self {
        let tables = definitions.tables.iter();
        let mut compiler = Self {
            tables: tables.map(|table| Arc::new(table.items.clone())).collect(),
            defines: Vec::new(),
        };
        for define in &definitions.defines {
            compiler.defines.push(compiler.code(&define.body));
        }
        compiler
    }

    pub(crate) fn code(&self, expr: &Expr) -> Code {
        let three = |parts: &[Expr; 3]| parts.each_ref().map(|part| self.code(part));
        match expr.kind {
            ExprKind::Const(value) => Arc::new(move |_| Some(value)),
            ExprKind::Variable(id) => Arc::new(move |frame| Some(frame.variables[id.index()])),
            ExprKind::Input(id) => Arc::new(move |frame| {
                let (low, high) = frame.inputs[id.index()];
                (low == high).then_some(low)
            }),
            ExprKind::Output(id) => Arc::new(move |frame| Some(frame.choice.outputs[id.index()])),
            ExprKind::Param(id) => Arc::new(move |frame| Some(frame.choice.args[id.index()])),
            ExprKind::Picked(id) => Arc::new(move |frame| Some((frame.choice.action == id).into())),
            ExprKind::Define(id) => self.defines[id.index()].clone(),
            ExprKind::Index(id, ref indices) => {
                let table = self.tables[id.index()].clone();
                let indices: Vec<_> = indices.iter().map(|index| self.code(index)).collect();
                Arc::new(move |frame| element(&table, &indices, frame))
            }
            ExprKind::Unary(op, ref operand) => {
                let operand = self.code(operand);
                Arc::new(move |frame| op.apply(operand(frame)?).ok())
            }
            ExprKind::Binary(op, ref operands) => self.binary(op, operands),
            ExprKind::If(ref parts) => {
                let [condition, then, otherwise] = three(parts);
                Arc::new(move |frame| match condition(frame)? {
                    0 => otherwise(frame),
                    _ => then(frame),
                })
            }
            ExprKind::Clamp(ref parts) => {
                let [value, low, high] = three(parts);
                Arc::new(move |frame| {
                    let (value, low, high) = (value(frame)?, low(frame)?, high(frame)?);
                    (low <= high).then(|| value.clamp(low, high))
                })
            }
            ExprKind::Guarded(guard, ref parts) => {
                let (span, [tested, value]) =
                    (expr.span, parts.each_ref().map(|part| self.code(part)));
                Arc::new(move |frame| {
                    guard.test(tested(frame)?, span).ok()?;
                    value(frame)
                })
            }
            ExprKind::Level | ExprKind::Lookup(_) => unreachable!("no step of a model reads this"),
        }
    }

    fn binary(&self, op: BinaryOp, operands: &[Expr; 2]) -> Code {
        if let Some((decisive, result)) = op.shortcut() {
            let (left, right) = (self.code(&operands[0]), self.code(&operands[1]));
            return Arc::new(move |frame| match left(frame)? == decisive {
                true => Some(result),
                false => right(frame),
            });
        }
        // The common operators get closures of their own, with no dispatch left in them.
        macro_rules! dispatch {
            ($($name:ident)*) => {
                match op {
                    $(BinaryOp::$name => self.strict(|| BinaryOp::$name, operands),)*
                    _ => self.strict(move || op, operands),
                }
            };
        }
        dispatch!(Eq Ne Lt Le Gt Ge Add Sub)
    }

    fn strict(
        &self,
        op: impl Fn() -> BinaryOp + Send + Sync + 'static,
        [left, right]: &[Expr; 2],
    ) -> Code {
        if let (&ExprKind::Variable(id), &ExprKind::Const(constant)) = (&left.kind, &right.kind) {
            return Arc::new(move |frame| op().apply(frame.variables[id.index()], constant).ok());
        }
        let (left, right) = (self.code(left), self.code(right));
        Arc::new(move |frame| op().apply(left(frame)?, right(frame)?).ok())
    }
}

fn element(mut items: &Items, indices: &[Code], frame: &Frame) -> Option<i64> {
    for index in indices {
        let slot = usize::try_from(index(frame)?).ok()?;
        match items {
            Items::Values(values) => return values.get(slot).copied(),
            Items::Lists(lists) => items = lists.get(slot)?,
        }
    }
    None
}
