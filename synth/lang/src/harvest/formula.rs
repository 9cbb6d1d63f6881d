//! The `power` or `energy` of a row, as an expression over columns that have decimals.
//!
//! It is checked like any other, with each column as a quantity of scale 1, so that dividing it is
//! exact. What the checker leaves is then computed on decimals in place of integers.

use std::rc::Rc;

use joulesmith_ir::{
    BinaryOp, Definitions, EvalFault, Expr, ExprKind, InputId, Items, Sort, UnaryOp,
};
use joulesmith_source::csv::Record;
use joulesmith_source::{Diagnostic, Limit, Span};
use rust_decimal::Decimal;

use crate::check::{Binding, Checker, Place, Role, Typed};
use crate::model::unused;
use crate::names;
use crate::report::{every, quoted};
use crate::units::{Dimension, Quantity};
use crate::yaml::{Entry, Node, Scalar};

pub(super) struct Formula<'n> {
    pub columns: Vec<Column<'n>>,
    /// What the value 1 stands for: the spec's units in a row, or in a second if it is a power.
    pub scale: Quantity,
    pub is_power: bool,
    expr: Expr,
    definitions: &'n Definitions,
}

pub(super) struct Column<'n> {
    /// What the expression calls it.
    pub name: &'n str,
    /// What the file calls it.
    pub header: &'n Scalar<'n>,
    is_read: bool,
    /// Whether there is no harvest without it, as with light and unlike a temperature. A negative
    /// figure is then a sensor's offset.
    is_factor: bool,
}

impl<'n> Formula<'n> {
    /// Checks the expression in `node`, which is a power or an energy.
    pub(super) fn check(
        node: &Node,
        expected: Dimension,
        columns: &'n Node<'n>,
        checker: Checker<'n>,
    ) -> Option<Self> {
        let (report, span) = (checker.report, node.span());
        let entries = columns.entries("`columns`", "columns: {light: GHI}", report)?;
        if entries.is_empty() {
            let help = "give each a name for the expression, as in `columns: {light: GHI}`";
            return report.refuse(columns.span(), "`columns` names no column", help);
        }
        let ids = || (0..).map(InputId).zip(entries);
        let bindings = every(ids().map(|(id, entry)| bind(id, &entry.key, checker)))?;
        let typed = (checker.at(Place::Row).with(&bindings)).measure_in(node, Sort::Int)?;
        let scale = typed.facts.scale.unwrap_or(Quantity::ONE);
        let scale = match scale.dimension {
            Dimension::NONE if expected == Dimension::ENERGY => scale,
            found if found == expected => checker.fitting(scale.over(checker.unit(span)?), span)?,
            found => return checker.wrong_dimension(expected, found, span),
        };
        let column = |(id, Entry { key, value }): (InputId, &'n Entry)| {
            let is_read = (typed.expr.parts()).any(|part| part.kind == ExprKind::Input(id));
            if !is_read {
                report.add(unused(&key.text, key.span, "a column"));
            }
            Some(Column {
                name: &key.text,
                header: value.scalar("a column's name or number", report)?,
                is_read,
                is_factor: vanishes(&typed.expr, id),
            })
        };
        Some(Self {
            columns: every(ids().map(column))?,
            scale,
            is_power: expected == Dimension::POWER,
            expr: typed.expr,
            definitions: &checker.symbols.definitions,
        })
    }

    pub(super) fn span(&self) -> Span {
        self.expr.span
    }

    /// Its value for `record`, unless that is a gap. `figures` is room for the columns.
    pub(super) fn value(
        &self,
        record: &Record,
        figures: &mut Vec<Decimal>,
    ) -> Result<Option<Decimal>, Diagnostic> {
        let mut is_gap = false;
        figures.clear();
        for (index, column) in self.columns.iter().enumerate() {
            let mut exact = Decimal::ZERO;
            if column.is_read {
                let figure = record.figure(index)?;
                is_gap |= figure.is_none_or(|figure| column.is_factor && figure.digits < 0);
                if let Some(figure) = figure.map(|figure| figure.rounded(Decimal::MAX_SCALE.into()))
                {
                    exact = Decimal::try_from_i128_with_scale(figure.digits, figure.places)
                        .map_err(|_| record.blame(too_large()))?;
                }
            }
            figures.push(exact);
        }
        if is_gap {
            return Ok(None);
        }
        let value = self.eval(&self.expr, figures);
        let value = value.map_err(|fault| record.blame(*fault))?;
        Ok((value >= Decimal::ZERO).then_some(value))
    }

    fn eval(&self, expr: &Expr, figures: &[Decimal]) -> Result<Decimal, Box<Diagnostic>> {
        let eval = |operand| self.eval(operand, figures);
        Ok(match &expr.kind {
            ExprKind::Const(value) => (*value).into(),
            ExprKind::Input(id) => figures[id.index()],
            ExprKind::Unary(UnaryOp::Not, operand) => truth(eval(operand)?.is_zero()),
            ExprKind::Unary(UnaryOp::Neg, operand) => -eval(operand)?,
            ExprKind::Unary(UnaryOp::Abs, operand) => eval(operand)?.abs(),
            ExprKind::Binary(op, operands) => match (op.shortcut(), eval(&operands[0])?) {
                (Some((decisive, value)), left) if left == decisive.into() => value.into(),
                (_, left) => apply(*op, left, eval(&operands[1])?)?,
            },
            ExprKind::If(parts) => eval(&parts[if eval(&parts[0])?.is_zero() { 2 } else { 1 }])?,
            ExprKind::Clamp(parts) => match (eval(&parts[1])?, eval(&parts[2])?) {
                (low, high) if low <= high => eval(&parts[0])?.clamp(low, high),
                _ => return Err(fault("`clamp` has its low bound above its high bound")),
            },
            ExprKind::Index(table, indices) => {
                let mut items = &self.definitions.tables[table.index()].items;
                for index in indices {
                    let index = whole(eval(index)?)?;
                    let at = usize::try_from(index).unwrap_or(usize::MAX);
                    let outside = |length| fault(EvalFault::Index(index, length));
                    items = match items {
                        Items::Lists(rows) => rows.get(at).ok_or_else(|| outside(rows.len()))?,
                        Items::Values(values) => {
                            let value = values.get(at).ok_or_else(|| outside(values.len()))?;
                            return Ok((*value).into());
                        }
                    };
                }
                unreachable!("a list has an index for each level")
            }
            _ => unreachable!("a row has only constants and columns"),
        })
    }
}

fn bind<'n>(id: InputId, key: &'n Scalar, checker: Checker) -> Option<Binding<'n>> {
    names::check(&key.text, key.span, checker.report);
    // It may share its name with what it could not be mistaken for, such as a variable `hour`.
    let other = checker.symbols.find(&key.text);
    if other.is_none_or(|other| other.role == Role::Constant) {
        checker.check_fresh(key.as_name())?;
    }
    let value = Typed::any(ExprKind::Input(id), key.span);
    Some(Binding {
        name: key.as_name(),
        value: Rc::new(value.scaled(Some(Quantity::ONE))),
    })
}

/// Whether `expr` is 0 wherever `column` is. A column that is negated is meant to be negative.
fn vanishes(expr: &Expr, column: InputId) -> bool {
    use BinaryOp::{Add, Max, Min, Mul, Sub};
    let vanishes = |operand: &Expr| vanishes(operand, column);
    match &expr.kind {
        ExprKind::Const(value) => *value == 0,
        ExprKind::Input(id) => *id == column,
        ExprKind::Binary(Mul, operands) => operands.iter().any(vanishes),
        ExprKind::Binary(Add | Sub | Min | Max, operands) => operands.iter().all(vanishes),
        ExprKind::If(parts) => parts[1..].iter().all(vanishes),
        _ => false,
    }
}

fn apply(op: BinaryOp, left: Decimal, right: Decimal) -> Result<Decimal, Box<Diagnostic>> {
    let value = match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Sub => left.checked_sub(right),
        BinaryOp::Mul => left.checked_mul(right),
        BinaryOp::Min => Some(left.min(right)),
        BinaryOp::Max => Some(left.max(right)),
        BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => {
            Some(op.apply(left.cmp(&right) as i64, 0).map_err(fault)?.into())
        }
        _ => Some(op.apply(whole(left)?, whole(right)?).map_err(fault)?.into()),
    };
    value.ok_or_else(|| too_large().into())
}

fn truth(holds: bool) -> Decimal {
    u8::from(holds).into()
}

/// An index, or an operand of `%`.
fn whole(value: Decimal) -> Result<i64, Box<Diagnostic>> {
    let whole = i64::try_from(value).ok().filter(|_| value.is_integer());
    whole.ok_or_else(|| {
        fault(format!(
            "{} is no integer, as an index or in `%` it must be",
            quoted(&value.to_string())
        ))
    })
}

fn fault(reason: impl std::fmt::Display) -> Box<Diagnostic> {
    let error = Diagnostic::error(format!("the harvest has no value: {reason}"));
    error
        .help("mend the row, or cover its case with `if`")
        .into()
}

pub(super) fn too_large() -> Diagnostic {
    Diagnostic::limit(Limit::Number, "the harvest is too large to be counted")
        .help("check the units of `power` or `energy`, or choose a larger `energy.unit`")
}
