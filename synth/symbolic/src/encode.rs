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
        self.axes
            .borrow_mut()
            .entry(axis)
            .or_insert_with(read)
            .clone()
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
                let indices = Vec::from_iter(indices.iter().map(|it| self.of(it)));
                self.item(&self.definitions.tables[id.index()].items, &indices)
            }
            ExprKind::Unary(op, operand) => {
                space.try_map(&self.of(operand), |it| op.apply(it?).ok())
            }
            ExprKind::Binary(op, operands) => self.binary(*op, operands),
            ExprKind::If(parts) => {
                self.choose(&parts[0], || self.of(&parts[1]), || self.of(&parts[2]))
            }
            ExprKind::Clamp(parts) => {
                let [value, low, high] = parts.each_ref().map(|it| self.of(it));
                let high = space.try_zip(&low, &high, |low, high| (low <= high).then_some(high));
                space.zip(&space.zip(&value, &low, i64::max), &high, i64::min)
            }
            ExprKind::Guarded(guard, parts) => {
                let passes = space.map(&self.of(&parts[0]), |it| guard.test(it, expr.span).is_ok());
                space.ite(&passes, &self.of(&parts[1]), &space.undefined())
            }
            _ => self.read(self.axis(expr).expect("no model holds a lookup")),
        }
    }

    fn choose(&self, condition: &Expr, yes: impl FnOnce() -> Dd, no: impl FnOnce() -> Dd) -> Dd {
        let condition = self.of(condition);
        match self.space.constant(&condition) {
            Some(0) => no(),
            Some(_) => yes(),
            None => self.space.ite(&condition, &yes(), &no()),
        }
    }

    fn binary(&self, op: BinaryOp, [left, right]: &[Expr; 2]) -> Dd {
        let space = self.space;
        if let Some((decisive, value)) = op.shortcut() {
            return match decisive {
                0 => self.choose(left, || self.of(right), || space.leaf(value)),
                _ => self.choose(left, || space.leaf(value), || self.of(right)),
            };
        }
        // Of two subjects, the wider one is spared its listing.
        let sides = [(left, false, right), (right, true, left)].into_iter();
        let axes =
            sides.filter_map(|(own, is_right, other)| Some((self.axis(own)?, is_right, other)));
        let widest = axes.max_by_key(|it| space.bounds(it.0).1.abs_diff(space.bounds(it.0).0));
        widest
            .and_then(|(axis, is_right, other)| {
                space.compare(op, axis, is_right, || self.of(other))
            })
            .unwrap_or_else(|| {
                space.try_zip(&self.of(left), &self.of(right), |a, b| op.apply(a, b).ok())
            })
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
