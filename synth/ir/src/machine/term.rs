//! Expressions with machine types, in which every conversion is spelled out.
//!
//! A term carries two intervals. The one that follows from the spec's declared ranges picks the
//! width of an operation. The one that follows from the storage types alone decides whether the
//! plain operator is safe, so that no term can panic or be undefined whatever the memory holds.

use crate::{
    ActionId, BinaryOp, EnumId, FunctionId, ListId, OutputId, ParamId, Subject, TreeId, UnaryOp,
};

use super::interval::{Int, Interval};

/// The type of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// True or false.
    Bool,
    /// An integer.
    Int(Int),
    /// An enum, and the integer type that holds its variants.
    Enum(EnumId, Int),
    /// One of the machine's decisions.
    Decision,
}

impl Kind {
    /// The integer type of the same size.
    pub fn storage(self) -> Int {
        match self {
            Self::Bool => Int::storing(self.range()),
            Self::Int(int) | Self::Enum(_, int) => int,
            Self::Decision => Int::I32,
        }
    }

    /// The values that it holds.
    pub fn range(self) -> Interval {
        match self {
            Self::Bool => Interval::new(0, 1),
            _ => self.storage().range(),
        }
    }
}

/// Which form of an arithmetic operator to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The language's own operator gives the right value.
    Plain,
    /// Euclidean division by a positive number.
    Euclidean,
    /// A remainder that one addition or subtraction finds.
    Wrap,
    /// Wraps on overflow and gives 0 where a division fails. No reachable step uses such a value.
    Guarded,
}

/// The forms of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    /// A literal.
    Const(i64),
    /// A variable, an input or the level.
    Read(Subject),
    /// A param of an action that is known to be the picked one.
    Param(ActionId, ParamId),
    /// An output.
    Output(OutputId),
    /// Whether this action is the picked one.
    Picked(ActionId),
    /// The value of a function.
    Call(FunctionId),
    /// An item of a list, or its first if the index is outside it.
    Item(ListId, Box<Term>),
    /// The leaf of a tree, from a place in it.
    Walk(TreeId, Box<Term>),
    /// To an integer or an enum.
    Cast(Box<Term>),
    /// An operator with one operand.
    Unary(UnaryOp, Form, Box<Term>),
    /// Both operands have the same kind. The operator is not `Implies`.
    Binary(BinaryOp, Form, Box<[Term; 2]>),
    /// `if a then b else c`.
    If(Box<[Term; 3]>),
}

/// A typed expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    /// What it computes.
    pub op: Op,
    /// Its type.
    pub kind: Kind,
    /// Holds the value wherever a reachable step uses it.
    pub range: Interval,
    /// Holds the value whatever the variables and inputs are.
    pub worst: Interval,
}

impl Term {
    /// A term that is expected in `range` but could be any value of its kind.
    pub(crate) fn new(op: Op, kind: Kind, range: Interval) -> Self {
        Self::bounded(op, kind, range, kind.range())
    }

    pub(crate) fn bounded(op: Op, kind: Kind, range: Interval, worst: Interval) -> Self {
        let all = kind.range();
        let worst = if worst.within(all) { worst } else { all };
        Self {
            op,
            kind,
            range: range.clip(all),
            worst,
        }
    }

    pub(crate) fn constant(value: i64, kind: Kind) -> Self {
        let point = Interval::new(value, value);
        Self::bounded(Op::Const(value), kind, point, point)
    }

    pub(crate) fn integer(value: i64) -> Self {
        let int = Int::computing(Interval::new(value, value));
        Self::constant(value, Kind::Int(int))
    }

    pub(crate) fn truth(op: Op) -> Self {
        Self::new(op, Kind::Bool, Kind::Bool.range())
    }

    /// Its value, if it is a literal.
    pub fn value(&self) -> Option<i64> {
        match self.op {
            Op::Const(value) => Some(value),
            _ => None,
        }
    }

    /// The direct operands.
    pub fn operands(&self) -> &[Self] {
        match &self.op {
            Op::Item(_, one) | Op::Walk(_, one) | Op::Cast(one) | Op::Unary(_, _, one) => {
                std::slice::from_ref(one)
            }
            Op::Binary(_, _, two) => &two[..],
            Op::If(three) => &three[..],
            _ => &[],
        }
    }

    /// The same value as another kind, which must hold it wherever a reachable step uses it.
    pub fn to(self, kind: Kind) -> Self {
        match self.op {
            _ if self.kind == kind => self,
            Op::Const(value) if self.range.within(kind.range()) => Self::constant(value, kind),
            Op::Const(_) => Self::constant(0, kind),
            Op::If(parts) => {
                let [condition, yes, no] = *parts;
                condition.choose(yes.to(kind), no.to(kind))
            }
            Op::Cast(inner) if inner.worst.within(self.kind.range()) => inner.to(kind),
            _ if kind == Kind::Bool => self.binary(BinaryOp::Ne, Self::integer(0)),
            _ => {
                let (range, worst) = (self.range, self.worst);
                Self::bounded(Op::Cast(Box::new(self)), kind, range, worst)
            }
        }
    }

    /// The comparisons that say whether it is within `range`, less those that always hold.
    pub(crate) fn is_within(&self, range: Interval) -> Vec<Self> {
        let ends = [
            (BinaryOp::Ge, range.low, self.range.low < range.low),
            (BinaryOp::Le, range.high, self.range.high > range.high),
        ];
        let open = ends.into_iter().filter(|&(.., can_fail)| can_fail);
        open.map(|(op, end, _)| self.clone().binary(op, Self::integer(end as i64)))
            .collect()
    }

    /// The value within `range` that is nearest to this one.
    pub(crate) fn clamped(mut self, range: Interval) -> Self {
        // A sum that wraps or an index that misses is outside what the spec's ranges predict.
        let is_sure = self.range.within(range) && self.is_exact();
        let possible = if is_sure { self.range } else { self.worst };
        for (op, end, passes) in [
            (BinaryOp::Max, range.low, possible.low < range.low),
            (BinaryOp::Min, range.high, possible.high > range.high),
        ] {
            if passes {
                self = self.binary(op, Self::integer(end as i64));
            }
        }
        self
    }

    /// Whether `range` holds the value for all variables and inputs within their types.
    fn is_exact(&self) -> bool {
        let own = !matches!(
            self.op,
            Op::Call(_) | Op::Unary(_, Form::Guarded, _) | Op::Binary(_, Form::Guarded, _)
        );
        own && self.operands().iter().all(Self::is_exact)
    }

    /// `if self then yes else no`.
    pub(crate) fn choose(self, yes: Self, no: Self) -> Self {
        if let Some(value) = self.value() {
            return if value != 0 { yes } else { no };
        }
        let range = yes.range.join(no.range);
        if yes.kind != no.kind {
            let kind = Kind::Int(Int::computing(range));
            return self.choose(yes.to(kind), no.to(kind));
        }
        match (yes.kind, yes.value(), no.value()) {
            _ if yes == no => yes,
            (Kind::Bool, Some(1), _) => self.binary(BinaryOp::Or, no),
            (Kind::Bool, Some(0), _) => self.unary(UnaryOp::Not).binary(BinaryOp::And, no),
            (Kind::Bool, _, Some(0)) => self.binary(BinaryOp::And, yes),
            (Kind::Bool, _, Some(1)) => self.binary(BinaryOp::Implies, yes),
            (kind, ..) => {
                let worst = yes.worst.join(no.worst);
                Self::bounded(Op::If(Box::new([self, yes, no])), kind, range, worst)
            }
        }
    }

    pub(crate) fn unary(self, op: UnaryOp) -> Self {
        if op == UnaryOp::Not {
            return self.to(Kind::Bool).negate();
        }
        if let Some(Ok(value)) = self.value().map(|value| op.apply(value)) {
            return Self::integer(value);
        }
        let range = self.range.unary(op);
        let kind = Kind::Int(Int::computing(range.join(self.range)));
        let operand = self.to(kind);
        let worst = operand.worst.unary(op);
        let fits = worst.within(kind.range());
        let form = if fits { Form::Plain } else { Form::Guarded };
        Self::bounded(Op::Unary(op, form, Box::new(operand)), kind, range, worst)
    }

    fn negate(self) -> Self {
        use BinaryOp::{Eq, Ge, Gt, Le, Lt, Ne};
        let opposites = [(Eq, Ne), (Ne, Eq), (Lt, Ge), (Ge, Lt), (Gt, Le), (Le, Gt)];
        let opposite = |op| opposites.into_iter().find(|&(own, _)| own == op);
        match self.op {
            Op::Const(value) => Self::constant(1 - value, Kind::Bool),
            Op::Unary(UnaryOp::Not, _, operand) => *operand,
            Op::Binary(op, form, operands) if let Some((_, opposite)) = opposite(op) => {
                Self::truth(Op::Binary(opposite, form, operands))
            }
            _ => Self::truth(Op::Unary(UnaryOp::Not, Form::Plain, Box::new(self))),
        }
    }

    pub(crate) fn binary(self, op: BinaryOp, right: Self) -> Self {
        use BinaryOp::{And, Eq, Ge, Gt, Implies, Le, Lt, Ne, Or};
        match op {
            Implies => self.unary(UnaryOp::Not).binary(Or, right),
            And | Or => self.to(Kind::Bool).connect(op, right.to(Kind::Bool)),
            Eq | Ne | Lt | Le | Gt | Ge => self.compare(op, right),
            _ => self.calculate(op, right),
        }
    }

    fn connect(self, op: BinaryOp, right: Self) -> Self {
        let neutral = i64::from(op == BinaryOp::And);
        match (self.value(), right.value()) {
            (Some(value), _) if value == neutral => right,
            (Some(_), _) => self,
            (_, Some(value)) if value == neutral => self,
            (_, Some(_)) => right,
            _ => Self::truth(Op::Binary(op, Form::Plain, Box::new([self, right]))),
        }
    }

    /// Decides what the ranges decide, since compilers warn of comparisons that cannot vary.
    fn compare(self, op: BinaryOp, right: Self) -> Self {
        let truth = self.range.binary(op, right.range);
        if truth.low == truth.high {
            return Self::constant(truth.low as i64, Kind::Bool);
        }
        if self.op == right.op {
            return Self::constant(op.apply(0, 0).unwrap_or(0), Kind::Bool);
        }
        let ordered = !matches!(op, BinaryOp::Eq | BinaryOp::Ne);
        let kind = match self.kind {
            Kind::Int(_) if right.kind == self.kind || right.value().is_some() => self.kind,
            _ if right.kind == self.kind && !ordered => self.kind,
            _ => Kind::Int(Int::computing(self.range.join(right.range))),
        };
        let operands = Box::new([self.to(kind), right.to(kind)]);
        Self::truth(Op::Binary(op, Form::Plain, operands))
    }

    fn calculate(self, op: BinaryOp, right: Self) -> Self {
        use BinaryOp::{Add, Div, Mul, Rem, Sub};
        match (op, self.value(), right.value()) {
            (_, Some(a), Some(b)) if let Ok(value) = op.apply(a, b) => return Self::integer(value),
            (Add | Sub, _, Some(0)) | (Mul | Div, _, Some(1)) => return self,
            (Add, Some(0), _) => return right,
            (BinaryOp::Max, _, Some(end)) if self.worst.low >= end.into() => return self,
            (BinaryOp::Min, _, Some(end)) if self.worst.high <= end.into() => return self,
            _ => {}
        }
        let range = self.range.binary(op, right.range);
        let int = Int::computing(range.join(self.range).join(right.range));
        let (left, right) = (self.to(Kind::Int(int)), right.to(Kind::Int(int)));
        let mut worst = left.worst.binary(op, right.worst);
        let wraps_once = right.value().is_some_and(|modulus| {
            let near = Interval::new(-i128::from(modulus), 2 * i128::from(modulus) - 1);
            int == Int::I32 && modulus.count_ones() > 1 && left.range.within(near)
        });
        let form = match op {
            // A compiler cannot always see that a divisor is positive, and would keep a panic.
            Div | Rem if right.value().is_none_or(|divisor| divisor <= 0) => Form::Guarded,
            Rem if wraps_once => {
                worst = worst.join(left.worst);
                Form::Wrap
            }
            Div | Rem if left.worst.low < 0 => Form::Euclidean,
            _ if worst.within(int.range()) => Form::Plain,
            _ => Form::Guarded,
        };
        let op = Op::Binary(op, form, Box::new([left, right]));
        Self::bounded(op, Kind::Int(int), range, worst)
    }
}
