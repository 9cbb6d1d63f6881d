//! A system's formulas as diagrams, which have no value where a formula fails.

use std::cell::RefCell;
use std::collections::BTreeMap;

use joulesmith_ir::{BinaryOp, DefineId, Definitions, Expr, ExprKind, Items};

use crate::dd::Dd;
use crate::space::{Axis, Space};

pub(crate) struct Encoder<'a> {
    space: &'a Space,
    definitions: &'a Definitions,
    /// The highest level that a reward can read.
    pub(crate) top: i64,
    defines: RefCell<BTreeMap<DefineId, Dd>>,
    axes: RefCell<BTreeMap<Axis, Dd>>,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(space: &'a Space, definitions: &'a Definitions) -> Self {
        Self {
            space,
            definitions,
            top: 0,
            defines: RefCell::default(),
            axes: RefCell::default(),
        }
    }

    /// The subject that `expr` is.
    fn axis(&self, expr: &Expr) -> Option<Axis> {
        Some(match expr.kind {
            ExprKind::Variable(id) => Axis::Variable(id),
            ExprKind::Input(id) => Axis::Input(id),
            ExprKind::Param(id) => Axis::Param(id),
            ExprKind::Output(id) => Axis::Output(id),
            ExprKind::Level => Axis::Level,
            ExprKind::Define(id) => return self.axis(&self.definitions.defines[id.index()].body),
            _ => return None,
        })
    }

    pub(crate) fn read(&self, axis: Axis) -> Dd {
        let read = || match axis {
            Axis::Level => self.space.read_within(axis, (0, self.top)),
            _ => self.space.read(axis),
        };
        let mut axes = self.axes.borrow_mut();
        axes.entry(axis).or_insert_with(read).clone()
    }

    pub(crate) fn of(&self, expr: &Expr) -> Dd {
        let space = self.space;
        match &expr.kind {
            ExprKind::Const(value) => space.leaf(*value),
            ExprKind::Picked(action) => space.picked(*action),
            ExprKind::Define(id) => {
                let known = self.defines.borrow().get(id).cloned();
                let value =
                    known.unwrap_or_else(|| self.of(&self.definitions.defines[id.index()].body));
                self.defines.borrow_mut().insert(*id, value.clone());
                value
            }
            ExprKind::Index(id, indices) => {
                let indices = Vec::from_iter(indices.iter().map(|index| self.of(index)));
                self.item(&self.definitions.tables[id.index()].items, &indices)
            }
            ExprKind::Unary(op, operand) => space.try_map(&self.of(operand), |a| op.apply(a?).ok()),
            ExprKind::Binary(op, operands) => self.binary(*op, operands),
            ExprKind::If(parts) => {
                let [condition, yes, no] = &**parts;
                space.lazy_ite(&self.of(condition), || self.of(yes), || self.of(no))
            }
            ExprKind::Clamp(parts) => {
                let [value, low, high] = parts.each_ref().map(|part| self.of(part));
                let high = space.try_zip(&low, &high, |low, high| (low <= high).then_some(high));
                space.zip(&space.zip(&value, &low, i64::max), &high, i64::min)
            }
            ExprKind::Guarded(guard, parts) => {
                let passes = |value| guard.test(value, expr.span).is_ok();
                space.partial(&space.map(&self.of(&parts[0]), passes), &self.of(&parts[1]))
            }
            _ => self.read(self.axis(expr).expect("no model holds a lookup")),
        }
    }

    fn binary(&self, op: BinaryOp, sides @ [left, right]: &[Expr; 2]) -> Dd {
        let space = self.space;
        if let Some((decisive, value)) = op.shortcut() {
            return match decisive {
                0 => space.lazy_ite(&self.of(left), || self.of(right), || space.leaf(value)),
                _ => space.lazy_ite(&self.of(left), || space.leaf(value), || self.of(right)),
            };
        }
        let axes = [left, right].map(|side| self.axis(side).map(|axis| (axis, space.bounds(axis))));
        let apply = |a, b| op.apply(a, b).ok();
        (space.compare(op, axes, |side| self.of(&sides[side])))
            .unwrap_or_else(|| space.try_zip(&self.of(left), &self.of(right), apply))
    }

    fn item(&self, items: &Items, indices: &[Dd]) -> Dd {
        let (space, slot) = (self.space, |at: i64| usize::try_from(at).ok());
        match items {
            Items::Values(values) => {
                space.try_map(&indices[0], |at| values.get(slot(at?)?).copied())
            }
            Items::Lists(rows) => space.select(&indices[0], |at| {
                let row = slot(at).and_then(|at| rows.get(at));
                row.map_or(space.undefined(), |row| self.item(row, &indices[1..]))
            }),
        }
    }
}
