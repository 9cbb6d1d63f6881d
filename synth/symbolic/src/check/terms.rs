//! A machine's functions as diagrams. They have no value where the printed code has none, or reads a count.

use std::cell::RefCell;
use std::collections::BTreeMap;

use joulesmith_ir::machine::{Body, Evaluator, Interval, Kind, Op, Term, Tree};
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
        let (functions, places) = Default::default();
        Self {
            space,
            machine,
            choice,
            arithmetic: Evaluator::new(machine).into(),
            functions,
            places,
        }
    }

    pub(super) fn call(&self, function: FunctionId) -> Dd {
        if let Some(known) = self.functions.borrow().get(&function) {
            return known.clone();
        }
        let value = match &self.machine.functions[function.index()].body {
            Body::Value(term) => self.of(term),
            Body::ByAction(_, arms) => {
                let arm = |action: ActionId| match arms.binary_search_by_key(&action, |it| it.0) {
                    Ok(at) => self.of(&arms[at].1),
                    Err(_) => self.space.leaf(0),
                };
                self.choice
                    .map_or_else(|| self.space.by_action(arm), |it| arm(it.action))
            }
            Body::Update { .. } => self.space.undefined(),
        };
        self.functions.borrow_mut().insert(function, value.clone());
        value
    }

    /// The next value of each variable of the position that some step assigns.
    pub(super) fn updates(&self) -> Option<BTreeMap<VariableId, Dd>> {
        let (space, entries, mut updates) = (self.space, &self.machine.entries, BTreeMap::new());
        let in_position = |it: &&(VariableId, Term)| it.0.index() < self.machine.position_width();
        for function in entries.next_memory.into_iter().chain([entries.next_state]) {
            let Body::Update { common, arms, .. } = &self.machine.functions[function.index()].body
            else {
                return None;
            };
            updates.extend(
                common
                    .iter()
                    .filter(in_position)
                    .map(|it| (it.0, self.of(&it.1))),
            );
            for (action, own) in arms {
                for (variable, term) in own.iter().filter(in_position) {
                    let rest = updates
                        .remove(variable)
                        .unwrap_or_else(|| space.read(Axis::Variable(*variable)));
                    updates.insert(
                        *variable,
                        space.overridden(rest, [(*action, self.of(term))]),
                    );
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
        Interval {
            low: low.into(),
            high: high.into(),
        }
        .within(term.kind.range())
        .then_some(axis)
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
        let given = |value: Option<&i64>| value.map_or(space.undefined(), |&it| space.leaf(it));
        match (&term.op, self.choice) {
            (Op::Const(value), _) => space.leaf(*value),
            (Op::Read(_), _) => space.undefined(),
            (Op::Param(action, id), Some(it)) => {
                given(it.args.get(id.index()).filter(|_| *action == it.action))
            }
            (Op::Param(action, id), None) => space.ite(
                &space.picked(*action),
                &space.read(Axis::Param(*id)),
                &space.undefined(),
            ),
            (Op::Output(id), Some(it)) => given(it.outputs.get(id.index())),
            (Op::Output(id), None) => space.read(Axis::Output(*id)),
            (Op::Picked(action), Some(it)) => space.leaf(*action == it.action),
            (Op::Picked(action), None) => space.picked(*action),
            (Op::Call(function), _) => self.call(*function),
            (Op::Walk(tree, from), _) => space.select(&self.of(from), |from| {
                u32::try_from(from).map_or(space.undefined(), |from| self.walk(*tree, from))
            }),
            (Op::Item(_, one) | Op::Cast(one) | Op::Unary(_, _, one), _) => {
                space.try_map(&self.of(one), |it| operate(it?, 0))
            }
            (Op::If(parts), _) => {
                self.choose(&parts[0], || self.of(&parts[1]), || self.of(&parts[2]))
            }
            (Op::Binary(BinaryOp::And, _, two), _) => {
                self.choose(&two[0], || self.of(&two[1]), || space.leaf(false))
            }
            (Op::Binary(BinaryOp::Or, _, two), _) => {
                self.choose(&two[0], || space.leaf(true), || self.of(&two[1]))
            }
            (Op::Binary(op, _, two), _) => {
                let sides = [(&two[0], false, &two[1]), (&two[1], true, &two[0])].into_iter();
                let axes = sides
                    .filter_map(|(own, is_right, other)| Some((self.axis(own)?, is_right, other)));
                let widest =
                    axes.max_by_key(|it| self.bounds(it.0).1.abs_diff(self.bounds(it.0).0));
                widest
                    .and_then(|(axis, is_right, other)| {
                        space.compare(*op, axis, is_right, || self.of(other))
                    })
                    .unwrap_or_else(|| space.try_zip(&self.of(&two[0]), &self.of(&two[1]), operate))
            }
        }
    }

    fn choose(&self, condition: &Term, yes: impl FnOnce() -> Dd, no: impl FnOnce() -> Dd) -> Dd {
        let condition = self.of(condition);
        match self.space.constant(&condition) {
            Some(0) => no(),
            Some(_) => yes(),
            None => self.space.ite(&condition, &yes(), &no()),
        }
    }

    fn walk(&self, id: TreeId, place: u32) -> Dd {
        if let Some(known) = self.places.borrow().get(&(id, place)) {
            return known.clone();
        }
        let (
            space,
            Tree {
                forks,
                leaves,
                subjects,
                ..
            },
        ) = (self.space, &self.machine.trees[id.index()]);
        let value = match forks.get(place as usize) {
            None => leaves
                .get(place as usize - forks.len())
                .map_or(space.undefined(), |&it| space.leaf(it)),
            Some(fork) => {
                let [below, at_least] = [fork.below, fork.at_least].map(|it| self.walk(id, it));
                let subject = &subjects[fork.subject as usize];
                match self.axis(subject) {
                    Some(axis) => space.fork(axis, fork.threshold, &below, &at_least),
                    None => space.ite(
                        &space.map(&self.of(subject), |it| it < fork.threshold),
                        &below,
                        &at_least,
                    ),
                }
            }
        };
        self.places.borrow_mut().insert((id, place), value.clone());
        value
    }
}
