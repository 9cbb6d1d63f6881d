//! Inputs that change nothing but the energy, and that the environment best sets to one end.

use std::collections::BTreeSet;

use crate::formula::{self, branch, int, join};
use crate::{BinaryOp, Bounds, Expr, ExprKind, InputId, Items, Model, Sort, Type, UnaryOp};

/// How a value goes when one input rises.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trend {
    Flat,
    Up,
    Down,
    /// It may go either way, or the input may decide whether it has a value.
    Unknown,
}

impl Trend {
    fn reversed(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
            other => other,
        }
    }

    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Flat, other) | (other, Self::Flat) => other,
            _ if self == other => self,
            _ => Self::Unknown,
        }
    }

    /// What is left of it where the input may decide whether there is a value.
    fn blurred(self) -> Self {
        self.and(self.reversed())
    }

    /// The trend of a product with a factor within `bounds`.
    fn times(self, bounds: Bounds) -> Self {
        match bounds {
            (0.., _) => self,
            (_, ..=0) => self.reversed(),
            _ => self.blurred(),
        }
    }
}

#[derive(Clone, Copy)]
struct Shape {
    trend: Trend,
    bounds: Bounds,
    may_fail: bool,
}

struct Analysis<'a> {
    model: &'a Model,
    input: InputId,
    defines: Vec<Shape>,
    /// The bounds of each constant list.
    tables: &'a [Bounds],
}

impl Model {
    /// The model in which each input that only changes the energy counts as its worst value, and those
    /// values. More energy never hurts the controller, so it has the same credits. With
    /// `has_fallback`, a value that is out of range still counts as itself.
    pub fn at_worst(&self, has_fallback: bool) -> Option<(Self, Vec<(InputId, i64)>)> {
        let signature = &self.signature;
        let effects = (self.rules.iter().map(|rule| &rule.effect)).chain([&self.every_step]);
        let updates = effects.clone().flat_map(|effect| &effect.set);
        let others = (self.goals.iter().flat_map(|goal| goal.kind.expressions()))
            .chain(self.rules.iter().flat_map(|rule| &rule.when))
            .chain(updates.map(|(_, value)| value));
        let energies = Vec::from_iter(effects.flat_map(|effect| &effect.energy));
        let mut suspects = self.inputs_read(energies.clone());
        suspects = &suspects - &self.inputs_read(others.collect());
        let tables = self.definitions.tables.iter();
        let tables = Vec::from_iter(tables.map(|table| hull(&table.items)));
        let worst = Vec::from_iter(suspects.into_iter().filter_map(|input| {
            let mut analysis = Analysis {
                model: self,
                input,
                defines: Vec::new(),
                tables: &tables,
            };
            for define in &self.definitions.defines {
                analysis.defines.push(analysis.of(&define.body));
            }
            Some((input, analysis.worst(&energies)?))
        }));
        if worst.is_empty() {
            return None;
        }
        let mut model = self.clone();
        let energies = (model.rules.iter_mut().map(|rule| &mut rule.effect))
            .chain([&mut model.every_step])
            .flat_map(|effect| &mut effect.energy);
        let defines = model.definitions.defines.iter_mut();
        for expr in energies.chain(defines.map(|define| &mut define.body)) {
            expr.rewrite(&mut |part| {
                let is_part = |pinned: &&(InputId, i64)| part.kind == ExprKind::Input(pinned.0);
                let Some(&(id, value)) = worst.iter().find(is_part) else {
                    return;
                };
                let real = part.clone();
                part.kind = ExprKind::Const(value);
                if has_fallback && real.sort != Sort::Bool {
                    let (low, high) = signature.input_bounds()[id.index()];
                    let ends = [(BinaryOp::Ge, low), (BinaryOp::Le, high)];
                    let tests = ends.map(|(op, end)| formula::binary(op, real.clone(), int(end)));
                    *part = branch(join(BinaryOp::And, tests.into()), part.clone(), real);
                }
            });
        }
        Some((model, worst))
    }

    fn inputs_read(&self, exprs: Vec<&Expr>) -> BTreeSet<InputId> {
        let mut inputs = BTreeSet::new();
        self.definitions.visit(exprs, |kind, _| {
            if let ExprKind::Input(id) = *kind {
                inputs.insert(id);
            }
        });
        inputs
    }
}

fn hull(items: &Items) -> Bounds {
    let parts: Vec<_> = match items {
        Items::Values(values) => values.iter().map(|&value| (value, value)).collect(),
        Items::Lists(rows) => rows.iter().map(hull).collect(),
    };
    parts.into_iter().reduce(joined).unwrap_or_default()
}

fn joined(a: Bounds, b: Bounds) -> Bounds {
    (a.0.min(b.0), a.1.max(b.1))
}

/// Whether a value may be so large that a sum of two overflows.
fn is_vast((low, high): Bounds) -> bool {
    low < i64::MIN / 2 || high > i64::MAX / 2
}

impl Analysis<'_> {
    /// The value of the input at which all `energies` are least.
    fn worst(&self, energies: &[&Expr]) -> Option<i64> {
        let shapes = Vec::from_iter(energies.iter().map(|energy| self.of(energy)));
        let (low, high) = self.range(self.model.signature.inputs[self.input.index()].ty);
        let trends = shapes.iter().map(|shape| shape.trend);
        match trends.fold(Trend::Flat, Trend::and) {
            _ if low == high || shapes.iter().any(|shape| is_vast(shape.bounds)) => None,
            Trend::Flat | Trend::Up => Some(low),
            Trend::Down => Some(high),
            Trend::Unknown => None,
        }
    }

    fn range(&self, ty: Type) -> Bounds {
        self.model.signature.range(ty).into_inner()
    }

    /// The bounds of an expression that has no operands.
    fn leaf_bounds(&self, expr: &Expr) -> Option<Bounds> {
        let signature = &self.model.signature;
        Some(match expr.kind {
            ExprKind::Const(value) => (value, value),
            ExprKind::Input(id) => self.range(signature.inputs[id.index()].ty),
            ExprKind::Output(id) => self.range(signature.outputs[id.index()].ty),
            ExprKind::Variable(id) => {
                let mut variables = signature.variables.iter().chain(&self.model.memory);
                self.range(variables.nth(id.index())?.ty)
            }
            ExprKind::Param(id) => {
                let actions = signature.actions.iter();
                let params = actions.filter_map(|action| action.params.get(id.index()));
                params.map(|param| self.range(param.ty)).reduce(joined)?
            }
            _ => (expr.sort == Sort::Bool).then_some((0, 1))?,
        })
    }

    fn of(&self, expr: &Expr) -> Shape {
        let parts = Vec::from_iter(expr.operands().iter().map(|operand| self.of(operand)));
        let unknown = (parts.iter()).fold(Trend::Flat, |all, part| all.and(part.trend.blurred()));
        let mut may_fail = parts.iter().any(|part| part.may_fail);
        let (trend, bounds) = match (&expr.kind, &parts[..]) {
            (ExprKind::Define(id), _) => return self.defines[id.index()],
            (&ExprKind::Unary(op, _), [operand]) => {
                let trend = match op {
                    UnaryOp::Abs => operand.trend.times(operand.bounds),
                    UnaryOp::Neg | UnaryOp::Not => operand.trend.reversed(),
                };
                (trend, op.bounds(operand.bounds))
            }
            (&ExprKind::Binary(op, _), [left, right]) => {
                let (low, high) = right.bounds;
                may_fail |= matches!(op, BinaryOp::Div | BinaryOp::Rem) && low <= 0 && 0 <= high;
                let trend = binary(op, left, right).unwrap_or(unknown);
                (trend, op.bounds(left.bounds, right.bounds))
            }
            (ExprKind::If(_), [condition, yes, no]) => {
                let gap = BinaryOp::Sub.bounds(yes.bounds, no.bounds);
                let switch = match may_fail {
                    true => condition.trend.blurred(),
                    false => condition.trend.times(gap),
                };
                let trend = switch.and(yes.trend).and(no.trend);
                (trend, joined(yes.bounds, no.bounds))
            }
            (ExprKind::Clamp(_), [value, low, high]) => {
                let is_sure = low.bounds.1 <= high.bounds.0;
                may_fail |= !is_sure;
                let trend = value.trend.and(low.trend).and(high.trend);
                let trend = if is_sure { trend } else { unknown };
                (trend, joined(low.bounds, high.bounds))
            }
            (ExprKind::Index(id, _), _) => {
                may_fail = true;
                (unknown, self.tables[id.index()])
            }
            (ExprKind::Guarded(..), [tested, value]) => {
                may_fail = true;
                (tested.trend.blurred().and(value.trend), value.bounds)
            }
            (kind, _) => {
                let is_own = *kind == ExprKind::Input(self.input);
                let bounds = self.leaf_bounds(expr).unwrap_or((i64::MIN, i64::MAX));
                (if is_own { Trend::Up } else { unknown }, bounds)
            }
        };
        let may_overflow = is_vast(bounds);
        Shape {
            trend: if may_overflow { trend.blurred() } else { trend },
            bounds,
            may_fail: may_fail || may_overflow,
        }
    }
}

fn binary(op: BinaryOp, left: &Shape, right: &Shape) -> Option<Trend> {
    use BinaryOp::{Add, And, Div, Ge, Gt, Implies, Le, Lt, Max, Min, Mul, Or, Sub};
    Some(match op {
        And | Or | Implies if right.may_fail => return None,
        Add | Min | Max | And | Or => left.trend.and(right.trend),
        Sub | Gt | Ge => left.trend.and(right.trend.reversed()),
        Lt | Le | Implies => left.trend.reversed().and(right.trend),
        Mul => (left.trend.times(right.bounds)).and(right.trend.times(left.bounds)),
        Div if right.trend == Trend::Flat => left.trend.times(right.bounds),
        _ => return None,
    })
}
