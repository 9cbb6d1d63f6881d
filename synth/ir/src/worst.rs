//! Inputs that change nothing but the energy, and that the environment best sets to one end.

use crate::formula::{self, branch, int, join};
use crate::{
    BinaryOp, Bounds, Expr, ExprKind, InputId, Items, Model, Sort, Type, UnaryOp, Variable,
};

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

    /// The trend of a product with a factor within `bounds`.
    fn times(self, bounds: Bounds) -> Self {
        match bounds {
            (0.., _) => self,
            (_, ..=0) => self.reversed(),
            _ => self.and(self.reversed()),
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
        let (signature, effects) = (&self.signature, || self.effects());
        let mut is_read = vec![false; signature.inputs.len()];
        let others = (self.goals.iter().flat_map(|it| it.kind.expressions()))
            .chain(self.rules.iter().flat_map(|it| &it.when))
            .chain(effects().flat_map(|it| &it.set).map(|it| &it.1));
        let energies = Vec::from_iter(effects().flat_map(|it| &it.energy));
        for (exprs, mark) in [(energies.clone(), true), (others.collect(), false)] {
            self.definitions.visit(exprs, |kind, _| {
                if let ExprKind::Input(id) = kind {
                    is_read[id.index()] = mark;
                }
            });
        }
        let suspects = (0..is_read.len() as u32)
            .map(InputId)
            .filter(|it| is_read[it.index()]);
        let tables = Vec::from_iter(self.definitions.tables.iter().map(|it| hull(&it.items)));
        let worst = Vec::from_iter(suspects.filter_map(|input| {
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
        let energies = (model.rules.iter_mut().map(|it| &mut it.effect))
            .chain([&mut model.every_step])
            .flat_map(|it| &mut it.energy);
        for expr in energies.chain(model.definitions.defines.iter_mut().map(|it| &mut it.body)) {
            expr.rewrite(&mut |part| {
                let is_part = |pinned: &&(InputId, i64)| part.kind == ExprKind::Input(pinned.0);
                let Some(&(id, value)) = worst.iter().find(is_part) else {
                    return;
                };
                let real = part.clone();
                part.kind = ExprKind::Const(value);
                if has_fallback && real.sort != Sort::Bool {
                    let (low, high) = signature
                        .range(signature.inputs[id.index()].ty)
                        .into_inner();
                    let ends = [(BinaryOp::Ge, low), (BinaryOp::Le, high)];
                    let tests = ends.map(|(op, end)| formula::binary(op, real.clone(), int(end)));
                    *part = branch(join(BinaryOp::And, tests.into()), part.clone(), real);
                }
            });
        }
        Some((model, worst))
    }

    fn effects(&self) -> impl Iterator<Item = &crate::Effect> {
        self.rules
            .iter()
            .map(|it| &it.effect)
            .chain([&self.every_step])
    }
}

fn hull(items: &Items) -> Bounds {
    let parts: Vec<_> = match items {
        Items::Values(values) => values.iter().map(|&it| (it, it)).collect(),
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
        let shapes = Vec::from_iter(energies.iter().map(|it| self.of(it)));
        let (low, high) = self.range(self.model.signature.inputs[self.input.index()].ty);
        match shapes.iter().fold(Trend::Flat, |all, it| all.and(it.trend)) {
            _ if low == high || shapes.iter().any(|it| is_vast(it.bounds)) => None,
            Trend::Flat | Trend::Up => Some(low),
            Trend::Down => Some(high),
            Trend::Unknown => None,
        }
    }

    fn range(&self, ty: Type) -> Bounds {
        self.model.signature.range(ty).into_inner()
    }

    fn of(&self, expr: &Expr) -> Shape {
        let (model, signature) = (self.model, &self.model.signature);
        let parts = Vec::from_iter(expr.operands().iter().map(|it| self.of(it)));
        let unknown = match parts.iter().all(|it| it.trend == Trend::Flat) {
            true => Trend::Flat,
            false => Trend::Unknown,
        };
        let mut may_fail = parts.iter().any(|it| it.may_fail);
        let (trend, bounds) = match (&expr.kind, &parts[..]) {
            (ExprKind::Define(id), _) => return self.defines[id.index()],
            (&ExprKind::Const(value), _) => (Trend::Flat, (value, value)),
            (&ExprKind::Input(id), _) => {
                let trend = if id == self.input {
                    Trend::Up
                } else {
                    Trend::Flat
                };
                (trend, self.range(signature.inputs[id.index()].ty))
            }
            (ExprKind::Variable(id), _) => {
                let ty = |it: &Variable| self.range(it.ty);
                let variable = signature
                    .variables
                    .iter()
                    .chain(&model.memory)
                    .nth(id.index());
                (Trend::Flat, variable.map_or((i64::MIN, i64::MAX), ty))
            }
            (ExprKind::Output(id), _) => {
                (Trend::Flat, self.range(signature.outputs[id.index()].ty))
            }
            (ExprKind::Param(id), _) => {
                let params = signature
                    .actions
                    .iter()
                    .filter_map(|it| it.params.get(id.index()));
                let bounds = params.map(|it| self.range(it.ty)).reduce(joined);
                (Trend::Flat, bounds.unwrap_or_default())
            }
            (&ExprKind::Unary(op, _), [it]) => {
                let trend = match op {
                    UnaryOp::Abs => it.trend.times(it.bounds),
                    UnaryOp::Neg | UnaryOp::Not => it.trend.reversed(),
                };
                (trend, op.bounds(it.bounds))
            }
            (&ExprKind::Binary(op, _), [left, right]) => {
                let (low, high) = right.bounds;
                may_fail |= matches!(op, BinaryOp::Div | BinaryOp::Rem) && low <= 0 && 0 <= high;
                (
                    binary(op, left, right).unwrap_or(unknown),
                    op.bounds(left.bounds, right.bounds),
                )
            }
            (ExprKind::If(_), [condition, yes, no]) => {
                let gap = BinaryOp::Sub.bounds(yes.bounds, no.bounds);
                let switch = match condition.trend {
                    trend if may_fail => trend.and(trend.reversed()),
                    trend => trend.times(gap),
                };
                (
                    switch.and(yes.trend).and(no.trend),
                    joined(yes.bounds, no.bounds),
                )
            }
            (ExprKind::Clamp(_), [value, low, high]) => {
                let is_sure = low.bounds.1 <= high.bounds.0;
                may_fail |= !is_sure;
                let trend = value.trend.and(low.trend).and(high.trend);
                (
                    if is_sure { trend } else { unknown },
                    joined(low.bounds, high.bounds),
                )
            }
            (ExprKind::Index(id, _), _) => {
                may_fail = true;
                (unknown, self.tables[id.index()])
            }
            (ExprKind::Guarded(..), [tested, value]) => {
                may_fail = true;
                (
                    if tested.trend == Trend::Flat {
                        value.trend
                    } else {
                        unknown
                    },
                    value.bounds,
                )
            }
            _ if expr.sort == Sort::Bool => (unknown, (0, 1)),
            _ => (unknown, (i64::MIN, i64::MAX)),
        };
        match is_vast(bounds) {
            true => Shape {
                trend: trend.and(trend.reversed()),
                bounds,
                may_fail: true,
            },
            false => Shape {
                trend,
                bounds,
                may_fail,
            },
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
        Mul => left
            .trend
            .times(right.bounds)
            .and(right.trend.times(left.bounds)),
        Div if right.trend == Trend::Flat => left.trend.times(right.bounds),
        _ => return None,
    })
}
