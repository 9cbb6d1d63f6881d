//! What a machine's printed code computes, over a whole region of inputs and levels at once.
//!
//! The checker and the interpreter both run on this, so the tests that hold compiled Rust and C
//! against the interpreter vouch for the checker's reading too. It has its own arithmetic, and
//! shares none with the evaluators that build the game.
//!
//! Inputs go by intervals. The level is taken at its lowest, and the region's highest level is
//! lowered wherever the answer could change above it.

use std::collections::BTreeSet;

use super::program::{Body, Machine, Tree};
use super::term::{Form, Kind, Op, Term};
use super::value::{
    Halt, Spread, Undefined, Value, arithmetic, item, limits, negation, unary, wrapped,
};
use crate::{ActionId, BinaryOp, Bounds, Choice, FunctionId, Subject, Type};

/// What [`Evaluator::each_part`] still has to do.
enum Pending {
    Visit(Subject, Bounds, Bounds),
    Restore(Subject, Bounds),
}

/// Runs the functions of one machine on a region.
#[derive(Debug)]
pub struct Evaluator<'m> {
    pub(super) machine: &'m Machine,
    /// The variables and the memory.
    pub variables: Vec<Bounds>,
    /// The inputs.
    pub inputs: Vec<Bounds>,
    /// The levels. Every call may lower the highest.
    pub levels: Bounds,
    /// The picked action.
    pub choice: Choice,
    /// For each function, its value, and the serial number of the call in which it had that.
    known: Vec<(u64, Value)>,
    serial: u64,
}

impl<'m> Evaluator<'m> {
    /// An evaluator whose region is still to be set.
    pub fn new(machine: &'m Machine) -> Self {
        Self {
            machine,
            variables: Vec::new(),
            inputs: Vec::new(),
            levels: (0, 0),
            choice: Choice::default(),
            known: vec![(0, Value::fixed(0)); machine.functions.len()],
            serial: 0,
        }
    }

    /// Gives the first variables one value each, and the rest all of their types' values.
    pub fn set_variables(&mut self, values: &[i64]) {
        self.variables.clear();
        self.variables
            .extend(values.iter().map(|&value| (value, value)));
        let rest = self.machine.variables().skip(values.len());
        (self.variables)
            .extend(rest.map(|variable| self.machine.signature.range(variable.ty).into_inner()));
    }

    /// Sets the levels as printed code sees them, which is up to `i64::MAX`.
    pub fn set_levels(&mut self, lowest: u64, highest: u64) {
        let signed = |level| i64::try_from(level).unwrap_or(i64::MAX);
        self.levels = (signed(lowest), signed(highest));
    }

    /// The values of the counter that the region's levels stand for.
    pub fn counter_levels(&self) -> (u64, u64) {
        let (lowest, highest) = self.levels;
        match highest {
            i64::MAX => (lowest as u64, self.machine.gauge.bound),
            _ => (lowest as u64, highest as u64),
        }
    }

    /// Whether the level is at least `least`.
    pub(super) fn has_level(&mut self, least: u64) -> bool {
        let (level, least) = (self.read(Subject::Level), i64::try_from(least));
        least.is_ok_and(|least| self.is_below(level, least).low == 0)
    }

    /// The one value of a function in the region.
    pub fn value(&mut self, function: FunctionId) -> Result<i64, Halt> {
        self.serial += 1;
        let value = self.call(function)?;
        self.settle(value)
    }

    /// Writes the first `count` of the variables and the memory after the picked action to `next`.
    pub fn advance(&mut self, count: usize, next: &mut Vec<i64>) -> Result<(), Halt> {
        self.serial += 1;
        next.clear();
        next.extend(self.variables[..count].iter().map(|bounds| bounds.0));
        let (functions, entries) = (&self.machine.functions, &self.machine.entries);
        for function in entries.next_memory.into_iter().chain([entries.next_state]) {
            let Body::Update { common, arms, .. } = &functions[function.index()].body else {
                return Err(Halt::Undefined);
            };
            let own = arm(arms, self.choice.action).map_or(&[][..], Vec::as_slice);
            // What the action overwrites is computed for nothing, and cannot panic.
            let lasting =
                (common.iter()).filter(|(id, _)| own.iter().all(|(other, _)| other != id));
            for (variable, term) in lasting.chain(own).filter(|(id, _)| id.index() < count) {
                let value = self.eval(term)?;
                next[variable.index()] = self.settle(value)?;
            }
        }
        Ok(())
    }

    /// Cuts the region until `visit` has an answer for each part, and says whether all were yes. It
    /// stops at the first no. `visit` is called again after a cut, so it must act last.
    pub fn each_part(
        &mut self,
        mut visit: impl FnMut(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Undefined> {
        let (all, mut pending, mut verdict) = (self.levels, Vec::new(), Ok(true));
        'parts: loop {
            let levels = self.levels;
            match visit(self) {
                Ok(true) if self.levels.1 < levels.1 => {
                    self.levels = (self.levels.1 + 1, levels.1);
                    continue;
                }
                Err(Halt::Cut(subject, at)) => {
                    let whole = *self.axis(subject);
                    pending.push(Pending::Restore(subject, whole));
                    pending.push(Pending::Visit(subject, (at, whole.1), levels));
                    pending.push(Pending::Visit(subject, (whole.0, at - 1), levels));
                }
                Ok(holds) => verdict = Ok(holds),
                Err(Halt::Undefined) => verdict = Err(Undefined),
            }
            while let Some(next) = pending.pop() {
                match next {
                    Pending::Restore(subject, whole) => *self.axis(subject) = whole,
                    Pending::Visit(subject, part, levels) if verdict == Ok(true) => {
                        (*self.axis(subject), self.levels) = (part, levels);
                        continue 'parts;
                    }
                    Pending::Visit(..) => {}
                }
            }
            self.levels = all;
            return verdict;
        }
    }

    fn axis(&mut self, subject: Subject) -> &mut Bounds {
        match subject {
            Subject::Variable(id) => &mut self.variables[id.index()],
            Subject::Input(id) => &mut self.inputs[id.index()],
            Subject::Level => &mut self.levels,
        }
    }

    /// `value` as one that no longer rises, by keeping only the lowest level.
    fn level_off(&mut self, value: Value) -> Value {
        if let Spread::Rising = value.spread {
            self.levels.1 = self.levels.0;
            return Value::fixed(value.low);
        }
        value
    }

    fn settle(&mut self, value: Value) -> Result<i64, Halt> {
        let value = self.level_off(value);
        (value.cut()).map_or(Ok(value.low), |(subject, at)| Err(Halt::Cut(subject, at)))
    }

    /// Keeps only the levels at which the rising `value` is still at most `most`.
    fn rise_to(&mut self, value: Value, most: i64) {
        let highest = (self.levels.0).saturating_add_unsigned(most.abs_diff(value.low));
        self.levels.1 = self.levels.1.min(highest);
    }

    fn call(&mut self, function: FunctionId) -> Result<Value, Halt> {
        let (serial, known) = self.known[function.index()];
        if serial == self.serial {
            return Ok(known);
        }
        let value = match &self.machine.functions[function.index()].body {
            Body::Value(term) => self.eval(term)?,
            Body::ByAction(_, arms) => match arm(arms, self.choice.action) {
                Some(term) => self.eval(term)?,
                None => Value::fixed(0),
            },
            Body::Update { .. } => return Err(Halt::Undefined),
        };
        self.known[function.index()] = (self.serial, value);
        Ok(value)
    }

    fn eval(&mut self, term: &Term) -> Result<Value, Halt> {
        match &term.op {
            Op::Const(value) => Ok(Value::fixed(*value)),
            Op::Read(subject) => Ok(self.read(*subject)),
            Op::Param(action, _) if *action != self.choice.action => Err(Halt::Undefined),
            Op::Param(_, id) => nth(&self.choice.args, id.index()),
            Op::Output(id) => nth(&self.choice.outputs, id.index()),
            Op::Picked(action) => Ok(Value::fixed(*action == self.choice.action)),
            Op::Call(function) => self.call(*function),
            Op::Item(list, at) => {
                let at = self.eval(at)?;
                let items = &self.machine.lists[list.index()].items;
                Ok(item(items, self.level_off(at)))
            }
            Op::Walk(tree, from) => {
                let from = self.eval(from)?;
                let from = u32::try_from(self.settle(from)?).map_err(|_| Halt::Undefined)?;
                self.walk(&self.machine.trees[tree.index()], from)
            }
            Op::Cast(inner) => {
                let value = self.eval(inner)?;
                self.cast(value, term.kind)
            }
            Op::Unary(op, form, operand) => {
                let value = self.eval(operand)?;
                unary(*op, *form, self.level_off(value), term.kind)
            }
            Op::Binary(op, form, operands) => self.binary(*op, *form, operands, term.kind),
            Op::If(parts) => self.choose(&parts[0], Ok(&parts[1]), Ok(&parts[2])),
        }
    }

    fn read(&mut self, subject: Subject) -> Value {
        let (low, high) = *self.axis(subject);
        let (high, spread) = match subject {
            _ if low == high => (low, Spread::Fixed),
            Subject::Level => (low, Spread::Rising),
            _ => (high, Spread::Is(subject)),
        };
        Value { low, high, spread }
    }

    /// Each arm is a term, or else a truth value.
    fn choose(
        &mut self,
        condition: &Term,
        yes: Result<&Term, bool>,
        no: Result<&Term, bool>,
    ) -> Result<Value, Halt> {
        let condition = self.eval(condition)?;
        let Some(cut) = condition.cut() else {
            let arm = if condition.low != 0 { yes } else { no };
            return arm.map_or_else(|truth| Ok(Value::fixed(truth)), |term| self.eval(term));
        };
        let halt = Halt::Cut(cut.0, cut.1);
        // Only credits are counted over many variables at once, and those seldom agree.
        if let Subject::Variable(_) = cut.0 {
            return Err(halt);
        }
        let [yes, no] = [yes, no].map(|arm| match arm {
            Ok(term) => self.eval(term).map(|value| self.level_off(value)),
            Err(truth) => Ok(Value::fixed(truth)),
        });
        let (yes, no) = (yes.or(Err(halt))?, no.or(Err(halt))?);
        let (low, high) = (yes.low.min(no.low), yes.high.max(no.high));
        Ok(Value::between(low, high, cut))
    }

    /// Whether `value < threshold`.
    fn is_below(&mut self, value: Value, threshold: i64) -> Value {
        match value.spread {
            _ if value.low >= threshold => Value::fixed(false),
            Spread::Rising => {
                self.rise_to(value, threshold - 1);
                Value::fixed(true)
            }
            Spread::Is(subject) if value.high >= threshold => {
                Value::between(0, 1, (subject, threshold))
            }
            Spread::Open(subject, at) if value.high >= threshold => {
                Value::between(0, 1, (subject, at))
            }
            _ => Value::fixed(true),
        }
    }

    /// Whether `left < right`.
    fn is_less(&mut self, left: Value, right: Value) -> Value {
        match (left.spread, right.spread) {
            (_, Spread::Fixed) => self.is_below(left, right.low),
            (Spread::Fixed, _) if left.low == i64::MAX => Value::fixed(false),
            (Spread::Fixed, _) => negation(self.is_below(right, left.low + 1)),
            _ => {
                let (left, right) = (self.level_off(left), self.level_off(right));
                let (surely, maybe) = (left.high < right.low, left.low < right.high);
                (left.cut().or(right.cut())).map_or(Value::fixed(surely), |cut| {
                    Value::between(surely.into(), maybe.into(), cut)
                })
            }
        }
    }

    fn walk(&mut self, tree: &Tree, mut place: u32) -> Result<Value, Halt> {
        // Where the inputs part ways, both ways are followed, and each fork only once.
        let (mut pending, mut parted, mut cut) = (Vec::new(), BTreeSet::new(), None);
        let (mut low, mut high) = (i64::MAX, i64::MIN);
        // Most forks test what the one before did.
        let mut last = None;
        loop {
            if let Some(fork) = tree.forks.get(place as usize) {
                let subject = match last {
                    Some((number, value)) if number == fork.subject => value,
                    _ => self.eval(&tree.subjects[fork.subject as usize])?,
                };
                last = Some((fork.subject, subject));
                let below = self.is_below(subject, fork.threshold);
                match below.cut() {
                    None => {
                        place = [fork.at_least, fork.below][usize::from(below.low != 0)];
                        continue;
                    }
                    Some((subject @ Subject::Variable(_), at)) => {
                        return Err(Halt::Cut(subject, at));
                    }
                    Some(open) if parted.insert(place) => {
                        cut.get_or_insert(open);
                        pending.extend([fork.at_least, fork.below]);
                    }
                    Some(_) => {}
                }
            } else {
                let leaf = tree.leaves.get(place as usize - tree.forks.len());
                let &leaf = leaf.ok_or(Halt::Undefined)?;
                (low, high) = (low.min(leaf), high.max(leaf));
            }
            match pending.pop() {
                Some(next) => place = next,
                None => {
                    return Ok(cut.map_or(Value::fixed(low), |cut| Value::between(low, high, cut)));
                }
            }
        }
    }

    fn cast(&mut self, value: Value, kind: Kind) -> Result<Value, Halt> {
        let (least, most) = match kind {
            Kind::Enum(id, _) => self.machine.signature.range(Type::Enum(id)).into_inner(),
            _ => limits(kind),
        };
        if least <= value.low && value.high <= most {
            if let Spread::Rising = value.spread {
                self.rise_to(value, most);
            }
            return Ok(value);
        }
        let value = self.settle(value)?;
        match kind {
            Kind::Int(_) => Ok(Value::fixed(wrapped(value.into(), kind))),
            _ => Err(Halt::Undefined),
        }
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        form: Form,
        [left, right]: &[Term; 2],
        kind: Kind,
    ) -> Result<Value, Halt> {
        match op {
            BinaryOp::And => return self.choose(left, Ok(right), Err(false)),
            BinaryOp::Or => return self.choose(left, Err(true), Ok(right)),
            _ => {}
        }
        let (left, right) = (self.eval(left)?, self.eval(right)?);
        self.combine(op, form, [left, right], kind)
    }

    /// What the top of `term` makes of the values of its one or two `operands`, if that is defined. It is
    /// a cast, an item of a list, or an operator that is not lazy.
    pub fn operate(&mut self, term: &Term, operands: [i64; 2]) -> Option<i64> {
        let operands @ [first, _] = operands.map(Value::fixed);
        let value = match term.op {
            Op::Item(list, _) => Ok(item(&self.machine.lists[list.index()].items, first)),
            Op::Cast(_) => self.cast(first, term.kind),
            Op::Unary(op, form, _) => unary(op, form, first, term.kind),
            Op::Binary(op, form, _) => self.combine(op, form, operands, term.kind),
            _ => return None,
        };
        Some(value.ok()?.low)
    }

    #[inline]
    fn combine(
        &mut self,
        op: BinaryOp,
        form: Form,
        [left, right]: [Value; 2],
        kind: Kind,
    ) -> Result<Value, Halt> {
        use BinaryOp::*;
        Ok(match (op, left.spread, right.spread) {
            (Lt, ..) => self.is_less(left, right),
            (Gt, ..) => self.is_less(right, left),
            (Ge, ..) => negation(self.is_less(left, right)),
            (Le, ..) => negation(self.is_less(right, left)),
            (Eq | Ne, ..) => {
                let (less, more) = (self.is_less(left, right), self.is_less(right, left));
                let (surely, maybe) = (less.low | more.low, less.high | more.high);
                let differ = (less.cut().or(more.cut())).map_or(Value::fixed(surely), |cut| {
                    Value::between(surely, maybe, cut)
                });
                if op == Ne { differ } else { negation(differ) }
            }
            _ => {
                let (left, right) = (self.level_off(left), self.level_off(right));
                arithmetic(op, form, left, right, kind)?
            }
        })
    }
}

fn nth(values: &[i64], index: usize) -> Result<Value, Halt> {
    Ok(Value::fixed(*values.get(index).ok_or(Halt::Undefined)?))
}

fn arm<T>(arms: &[(ActionId, T)], action: ActionId) -> Option<&T> {
    let at = arms.binary_search_by_key(&action, |&(id, _)| id).ok()?;
    Some(&arms[at].1)
}
