//! Samples what a step may cost, from the formula of its energy alone.

use joulesmith_ir::{BinaryOp, Expr, ExprKind, Items, UnaryOp};

use crate::check::{Checker, Meaning, Typed};

/// How many values are kept of each part. Rounding harms those nearest to zero most.
const SAMPLE: usize = 16;

/// The terms of the largest formula that is sampled.
const LARGEST: u64 = 10_000;

/// Some negative values of `energy`, with each gain in it at its least.
pub(super) fn of(energy: &Typed, checker: Checker) -> Vec<i64> {
    let (least, _) = energy.facts.bounds;
    let mut costs = match energy.facts.size {
        ..=LARGEST => terms(&energy.expr, 1, checker),
        _ => vec![least],
    };
    costs.retain(|&cost| cost < 0);
    costs
}

/// The values of `expr` times `factor`, where each term of a sum keeps only its least gain.
fn terms(expr: &Expr, factor: i64, checker: Checker) -> Vec<i64> {
    let inner = |expr, by: i64| {
        factor
            .checked_mul(by)
            .map_or(Vec::new(), |product| terms(expr, product, checker))
    };
    match &expr.kind {
        ExprKind::Define(id) => inner(&checker.symbols.definitions.defines[id.index()].body, 1),
        ExprKind::Unary(UnaryOp::Neg, operand) => inner(operand, -1),
        ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), parts) => {
            let sign = if *op == BinaryOp::Add { 1 } else { -1 };
            pairs(BinaryOp::Add, &inner(&parts[0], 1), &inner(&parts[1], sign))
        }
        ExprKind::Binary(BinaryOp::Mul, parts) if matches!(parts[1].kind, ExprKind::Const(_)) => {
            inner(&parts[0], values(&parts[1], checker)[0])
        }
        _ => {
            let mut all = pairs(BinaryOp::Mul, &values(expr, checker), &[factor]);
            let least_gain = all.iter().copied().filter(|&value| value >= 0).min();
            all.retain(|&value| value < 0 || Some(value) == least_gain);
            all
        }
    }
}

fn values(expr: &Expr, checker: Checker) -> Vec<i64> {
    let (symbols, of) = (checker.symbols, |expr| values(expr, checker));
    sample(match &expr.kind {
        ExprKind::Const(value) => vec![*value],
        ExprKind::Define(id) => of(&symbols.definitions.defines[id.index()].body),
        ExprKind::Index(id, _) => elements(&symbols.definitions.tables[id.index()].items),
        ExprKind::Unary(op, operand) => of(operand)
            .into_iter()
            .flat_map(|value| op.apply(value))
            .collect(),
        ExprKind::Binary(op, parts) => pairs(*op, &of(&parts[0]), &of(&parts[1])),
        ExprKind::If(parts) => [of(&parts[1]), of(&parts[2])].concat(),
        ExprKind::Clamp(parts) => {
            let raised = pairs(BinaryOp::Max, &of(&parts[0]), &of(&parts[1]));
            pairs(BinaryOp::Min, &raised, &of(&parts[2]))
        }
        ExprKind::Guarded(_, parts) => of(&parts[1]),
        leaf => declared(leaf, checker),
    })
}

/// Values of the input, variable or param that `leaf` reads.
fn declared(leaf: &ExprKind, checker: Checker) -> Vec<i64> {
    let symbols = checker.symbols;
    let mut visible = symbols
        .all
        .iter()
        .filter(|symbol| checker.sees(symbol.role));
    let ty = visible.find_map(|symbol| match symbol.meaning.as_ref()? {
        Meaning::Value(kind, ty) => (kind == leaf).then_some(*ty),
        Meaning::Array(array) => {
            let mut numbers = (array.first..).take(symbols.volume(&array.shape.axes) as usize);
            numbers
                .any(|number| array.role.read(number) == *leaf)
                .then_some(array.shape.element)
        }
        _ => None,
    });
    let (low, high) = ty.map_or((0, 1), |ty| symbols.bounds(ty));
    let (middle, reach) = (0.clamp(low, high), SAMPLE as i64);
    (middle.saturating_sub(reach).max(low)..=middle.saturating_add(reach).min(high)).collect()
}

fn elements(items: &Items) -> Vec<i64> {
    match items {
        Items::Values(values) => values.clone(),
        Items::Lists(rows) => rows.iter().flat_map(elements).collect(),
    }
}

fn pairs(op: BinaryOp, left: &[i64], right: &[i64]) -> Vec<i64> {
    let results = left
        .iter()
        .flat_map(|&a| right.iter().flat_map(move |&b| op.apply(a, b)));
    sample(results.collect())
}

fn sample(mut values: Vec<i64>) -> Vec<i64> {
    values.sort_unstable_by_key(|&value| (value.unsigned_abs(), value));
    values.dedup();
    values.truncate(SAMPLE);
    values
}
