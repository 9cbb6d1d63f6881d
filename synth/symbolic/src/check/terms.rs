//! A machine's functions as diagrams. They have no value where the printed code has none, or reads a count.

use std::cell::RefCell;
use std::collections::BTreeMap;

use joulesmith_ir::machine::{Body, Evaluator, Interval, Kind, Op, Term};
use joulesmith_ir::{ActionId, BinaryOp, Choice, FunctionId, Machine, Subject, TreeId, VariableId};

use crate::dd::Dd;
use crate::space::{Axis, Space};

pub(super) struct Terms<'a> {
    space: &'a Space,
    machine: &'a Machine,
    /// If there is one, it is the only choice. Its values may be outside their types.
    choice: Option<&'a Choice>,
    arithmetic: RefCell<Evaluator<'a>>,
    functions: RefCell<BTreeMap<FunctionId, Dd>>,
    places: RefCell<BTreeMap<(TreeId, u32), Dd>>,
}

impl<'a> Terms<'a> {
    pub(super) fn new(space: &'a Space, machine: &'a Machine, choice: Option<&'a Choice>) -> Self {
        Self {
            space,
            machine,
            choice,
            arithmetic: Evaluator::new(machine).into(),
            functions: RefCell::default(),
            places: RefCell::default(),
        }
    }

    pub(super) fn call(&self, function: FunctionId) -> Dd {
        if let Some(known) = self.functions.borrow().get(&function) {
            return known.clone();
        }
        let value = match &self.machine.functions[function.index()].body {
            Body::Value(term) => self.of(term),
            Body::ByAction(_, arms) => {
                let arm = |action: ActionId| match arms.binary_search_by_key(&action, |arm| arm.0) {
                    Ok(at) => self.of(&arms[at].1),
                    Err(_) => self.space.leaf(0),
                };
                (self.choice).map_or_else(|| self.space.by_action(arm), |choice| arm(choice.action))
            }
            Body::Update { .. } => self.space.undefined(),
        };
        self.functions.borrow_mut().insert(function, value.clone());
        value
    }

    /// The next value of each variable of the position that some step assigns.
    pub(super) fn updates(&self) -> Option<BTreeMap<VariableId, Dd>> {
        let (space, entries, mut updates) = (self.space, &self.machine.entries, BTreeMap::new());
        let width = self.machine.position_width();
        let in_position = |(variable, _): &&(VariableId, Term)| variable.index() < width;
        for function in entries.next_memory.into_iter().chain([entries.next_state]) {
            let Body::Update { common, arms, .. } = &self.machine.functions[function.index()].body
            else {
                return None;
            };
            for (variable, term) in common.iter().filter(in_position) {
                updates.insert(*variable, self.of(term));
            }
            for &(action, ref own) in arms {
                for &(variable, ref term) in own.iter().filter(in_position) {
                    let old = || space.read(Axis::Variable(variable));
                    let rest = updates.remove(&variable).unwrap_or_else(old);
                    updates.insert(variable, space.overridden(rest, [(action, self.of(term))]));
                }
            }
        }
        Some(updates)
    }

    /// The subject that `term` is, for all of the subject's values.
    fn axis(&self, term: &Term) -> Option<Axis> {
        let axis = match &term.op {
            Op::Read(Subject::Variable(id)) if id.index() >= self.machine.position_width() => {
                return None;
            }
            Op::Read(subject) => Axis::from(*subject),
            Op::Cast(inner) if matches!(term.kind, Kind::Int(_)) => self.axis(inner)?,
            _ => return None,
        };
        let (low, high) = self.bounds(axis);
        let fits = Interval::new(low, high).within(term.kind.range());
        fits.then_some(axis)
    }

    fn bounds(&self, axis: Axis) -> (i64, i64) {
        match axis {
            Axis::Level => (0, self.machine.gauge.bound as i64),
            _ => self.space.bounds(axis),
        }
    }

    fn of(&self, term: &Term) -> Dd {
        let space = self.space;
        if let Some(axis) = self.axis(term) {
            return space.read_within(axis, self.bounds(axis));
        }
        let operate = |a, b| self.arithmetic.borrow_mut().operate(term, [a, b]);
        let given =
            |value: Option<&i64>| value.map_or(space.undefined(), |&known| space.leaf(known));
        match (&term.op, self.choice) {
            (Op::Const(value), _) => space.leaf(*value),
            (Op::Read(_), _) => space.undefined(),
            (Op::Param(action, _), Some(choice)) if *action != choice.action => space.undefined(),
            (Op::Param(_, id), Some(choice)) => given(choice.args.get(id.index())),
            (Op::Param(action, id), None) => {
                space.partial(&space.picked(*action), &space.read(Axis::Param(*id)))
            }
            (Op::Output(id), Some(choice)) => given(choice.outputs.get(id.index())),
            (Op::Output(id), None) => space.read(Axis::Output(*id)),
            (Op::Picked(action), Some(choice)) => space.leaf(*action == choice.action),
            (Op::Picked(action), None) => space.picked(*action),
            (Op::Call(function), _) => self.call(*function),
            (Op::Walk(tree, from), _) => space.select(&self.of(from), |from| {
                u32::try_from(from).map_or(space.undefined(), |from| self.walk(*tree, from))
            }),
            (Op::Item(_, one) | Op::Cast(one) | Op::Unary(_, _, one), _) => {
                space.try_map(&self.of(one), |value| operate(value?, 0))
            }
            (Op::If(parts), _) => {
                let [condition, yes, no] = &**parts;
                space.lazy_ite(&self.of(condition), || self.of(yes), || self.of(no))
            }
            (Op::Binary(BinaryOp::And, _, two), _) => {
                space.lazy_ite(&self.of(&two[0]), || self.of(&two[1]), || space.leaf(false))
            }
            (Op::Binary(BinaryOp::Or, _, two), _) => {
                space.lazy_ite(&self.of(&two[0]), || space.leaf(true), || self.of(&two[1]))
            }
            (Op::Binary(op, _, two), _) => {
                let axes = two.each_ref().map(|side| self.axis(side));
                let axes = axes.map(|axis| axis.map(|axis| (axis, self.bounds(axis))));
                (space.compare(*op, axes, |side| self.of(&two[side])))
                    .unwrap_or_else(|| space.try_zip(&self.of(&two[0]), &self.of(&two[1]), operate))
            }
        }
    }

    fn walk(&self, id: TreeId, place: u32) -> Dd {
        if let Some(known) = self.places.borrow().get(&(id, place)) {
            return known.clone();
        }
        let (space, tree) = (self.space, &self.machine.trees[id.index()]);
        let value = match tree.forks.get(place as usize) {
            None => (tree.leaves.get(place as usize - tree.forks.len()))
                .map_or(space.undefined(), |&leaf| space.leaf(leaf)),
            Some(fork) => {
                let [below, at_least] = [fork.below, fork.at_least].map(|next| self.walk(id, next));
                let subject = &tree.subjects[fork.subject as usize];
                if let Some(axis) = self.axis(subject) {
                    space.fork(axis, fork.threshold, &below, &at_least)
                } else {
                    let is_below = space.map(&self.of(subject), |value| value < fork.threshold);
                    space.ite(&is_below, &below, &at_least)
                }
            }
        };
        self.places.borrow_mut().insert((id, place), value.clone());
        value
    }
}
