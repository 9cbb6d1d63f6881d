//! The subjects that diagrams branch on, and functions of one of them.

use std::ops::Deref;

use joulesmith_ir::{
    ActionId, BinaryOp, Bounds, Choice, InputId, OutputId, ParamId, Subject, System, VariableId,
};

use crate::Progress;
use crate::dd::{Dd, Depth, Depths, Pick, Store};

/// The most values of a subject that a formula may compute with. Comparing one takes any number.
pub(crate) const MOST_VALUES: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Axis {
    Variable(VariableId),
    Input(InputId),
    Output(OutputId),
    Action,
    /// Of whichever action is picked.
    Param(ParamId),
    /// The battery's level. It has the last depth.
    Level,
}

impl From<Subject> for Axis {
    fn from(subject: Subject) -> Self {
        match subject {
            Subject::Variable(id) => Self::Variable(id),
            Subject::Input(id) => Self::Input(id),
            Subject::Level => Self::Level,
        }
    }
}

/// A store whose depths are a system's subjects. Only at the level does a diagram branch outside the
/// subject's type, so each branch stands for some value.
pub(crate) struct Space {
    store: Store,
    /// By depth.
    pub(crate) axes: Vec<(Axis, Bounds)>,
    variables: Vec<Depth>,
    inputs: Vec<Depth>,
    outputs: Vec<Depth>,
    action: Depth,
    /// By action, the values of its params.
    params: Vec<Vec<Bounds>>,
    pub(crate) sensed: Depths,
    pub(crate) choice: Depths,
    pub(crate) outcomes: Depths,
}

impl Deref for Space {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.store
    }
}

impl Space {
    /// `order` is from [`of`](crate::order::of). The `phase` of the liveness goals and the choice go before it, since
    /// they decide what else a step reads.
    pub(crate) fn new(
        system: &System,
        order: Vec<Axis>,
        phase: Option<VariableId>,
        progress: Option<Progress>,
    ) -> Self {
        let signature = &system.signature;
        let (variables, actions) = (Vec::from_iter(system.variables()), &signature.actions);
        let counts = actions.iter().map(|action| action.params.len() as u32);
        let params = counts.max().unwrap_or(0);
        let range = |ty| signature.range(ty).into_inner();
        let bounds = |axis| match axis {
            Axis::Variable(id) => range(variables[id.index()].ty),
            Axis::Input(id) => range(signature.inputs[id.index()].ty),
            Axis::Output(id) => range(signature.outputs[id.index()].ty),
            Axis::Action => (0, actions.len() as i64 - 1),
            Axis::Param(id) => {
                let all = (actions.iter())
                    .filter_map(|action| Some(range(action.params.get(id.index())?.ty)));
                all.fold((i64::MAX, i64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)))
            }
            Axis::Level => (i64::MIN, i64::MAX),
        };
        let all = (phase.map(Axis::Variable).into_iter().chain([Axis::Action]))
            .chain((0..params).map(|id| Axis::Param(ParamId(id))))
            .chain(order)
            .chain([Axis::Level]);
        let axes = Vec::from_iter(all.map(|axis| (axis, bounds(axis))));
        let mut sorted = Vec::from_iter(0..axes.len());
        sorted.sort_unstable_by_key(|&depth| axes[depth]);
        let mut depths = sorted.into_iter().map(Depth);
        let mut take = |count| Vec::from_iter(depths.by_ref().take(count));
        let (variables, inputs) = (take(variables.len()), take(signature.inputs.len()));
        let (outputs, picked) = (take(signature.outputs.len()), take(1 + params as usize));
        let (sensed, outcomes) = inputs.split_at(signature.sensed().len());
        Self {
            store: Store::new(axes.len(), progress),
            sensed: sensed.iter().copied().collect(),
            outcomes: outcomes.iter().copied().collect(),
            choice: picked.iter().chain(&outputs).copied().collect(),
            action: picked[0],
            params: Vec::from_iter(
                actions
                    .iter()
                    .map(|action| signature.bounds(&action.params)),
            ),
            axes,
            variables,
            inputs,
            outputs,
        }
    }

    pub(crate) fn depth(&self, axis: Axis) -> Depth {
        match axis {
            Axis::Variable(id) => self.variables[id.index()],
            Axis::Input(id) => self.inputs[id.index()],
            Axis::Output(id) => self.outputs[id.index()],
            Axis::Action => self.action,
            Axis::Param(id) => Depth(self.action.0 + 1 + id.index()),
            Axis::Level => Depth(self.axes.len() - 1),
        }
    }

    pub(crate) fn bounds(&self, axis: Axis) -> Bounds {
        self.axes[self.depth(axis).0].1
    }

    /// By depth, all values.
    pub(crate) fn whole(&self) -> Vec<Bounds> {
        self.axes.iter().map(|&(_, bounds)| bounds).collect()
    }

    /// The value of `axis`.
    pub(crate) fn read(&self, axis: Axis) -> Dd {
        let Axis::Param(id) = axis else {
            return self.read_within(axis, self.bounds(axis));
        };
        // The axis spans the params of all actions, which may lie far apart.
        self.by_action(|action| match self.params[action.index()].get(id.index()) {
            Some(&own) => self.read_within(axis, own),
            None => self.leaf(0),
        })
    }

    /// The same for values from `low` to `high`.
    pub(crate) fn read_within(&self, axis: Axis, (low, high): Bounds) -> Dd {
        if high.abs_diff(low) >= MOST_VALUES {
            return self.refuse(self.depth(axis));
        }
        let arms = Vec::from_iter((low..=high).map(|value| (value, self.leaf(value))));
        self.branch(self.depth(axis), &arms)
    }

    /// `below` where `axis` is less than `threshold`, and `at_least` elsewhere.
    pub(crate) fn fork(&self, axis: Axis, threshold: i64, below: &Dd, at_least: &Dd) -> Dd {
        let (below, at_least) = (below.clone(), at_least.clone());
        match self.bounds(axis) {
            (low, _) if threshold <= low => at_least,
            (_, high) if threshold > high => below,
            (low, _) => self.branch(self.depth(axis), &[(low, below), (threshold, at_least)]),
        }
    }

    /// Whether `axis` is from `low` to `high`.
    pub(crate) fn is_within(&self, axis: Axis, (low, high): Bounds) -> Dd {
        let (no, yes) = (self.leaf(false), self.leaf(true));
        let up_to =
            (high.checked_add(1)).map_or(yes.clone(), |end| self.fork(axis, end, &yes, &no));
        self.fork(axis, low, &no, &up_to)
    }

    /// A comparison of two sides, of which the wider of the `axes` is spared its listing. `side` gives
    /// the other by its place. `None` if `op` is no comparison, or neither side is an axis.
    pub(crate) fn compare(
        &self,
        op: BinaryOp,
        axes: [Option<(Axis, Bounds)>; 2],
        side: impl FnOnce(usize) -> Dd,
    ) -> Option<Dd> {
        let axes = (0..2).filter_map(|place| Some((place, axes[place]?)));
        let (place, (axis, _)) = axes.max_by_key(|&(_, (_, (low, high)))| high.abs_diff(low))?;
        let (negated, is_upper, is_lower) = match op {
            BinaryOp::Eq | BinaryOp::Ne => (op == BinaryOp::Ne, true, true),
            BinaryOp::Le | BinaryOp::Gt => (op == BinaryOp::Gt, place == 0, place == 1),
            BinaryOp::Ge | BinaryOp::Lt => (op == BinaryOp::Lt, place == 1, place == 0),
            _ => return None,
        };
        let holds = self.select(&side(1 - place), |value| {
            let low = if is_lower { value } else { i64::MIN };
            let high = if is_upper { value } else { i64::MAX };
            self.is_within(axis, (low, high))
        });
        Some(if negated { self.not(&holds) } else { holds })
    }

    /// Whether the level is at least `levels`. The greatest number stands for no level.
    pub(crate) fn reaches(&self, levels: &Dd) -> Dd {
        self.select(levels, |least| match least {
            i64::MAX => self.leaf(false),
            _ => self.is_within(Axis::Level, (least, i64::MAX)),
        })
    }

    pub(crate) fn picked(&self, action: ActionId) -> Dd {
        self.is_within(Axis::Action, (action.0.into(), action.0.into()))
    }

    /// The function that `arm` gives for the picked action.
    pub(crate) fn by_action(&self, mut arm: impl FnMut(ActionId) -> Dd) -> Dd {
        let actions = 0..=self.bounds(Axis::Action).1;
        let arms = Vec::from_iter(actions.map(|id| (id, arm(ActionId(id as u32)))));
        self.branch(self.action, &arms)
    }

    /// `common`, but for the actions that have their `own`.
    pub(crate) fn overridden(
        &self,
        common: Dd,
        own: impl IntoIterator<Item = (ActionId, Dd)>,
    ) -> Dd {
        own.into_iter().fold(common, |rest, (action, own)| {
            self.ite(&self.picked(action), &own, &rest)
        })
    }

    /// The place of the choice among `choices`, or the greatest number if it is none of them.
    pub(crate) fn place_among(&self, choices: &[Choice]) -> Dd {
        let places = (0..).zip(choices).map(|(at, choice)| {
            let each = chosen(choice).map(|(axis, value)| self.is_within(axis, (value, value)));
            self.only(&self.meet_all(each, Pick::ALL), &self.leaf(at), i64::MAX)
        });
        self.meet_all(places, Pick::LEAST)
    }

    /// The point with these `values` of the variables and the first `inputs`. All else is at its least.
    pub(crate) fn point(&self, values: &[i64], inputs: &[i64]) -> Vec<i64> {
        let mut point = Vec::from_iter(self.axes.iter().map(|&(_, (low, _))| low));
        let inputs = self.inputs.iter().zip(inputs);
        for (depth, &value) in self.variables.iter().zip(values).chain(inputs) {
            point[depth.0] = value;
        }
        point
    }

    pub(crate) fn with_level(&self, point: &[i64], level: i64) -> Vec<i64> {
        [&point[..point.len() - 1], &[level]].concat()
    }

    pub(crate) fn choose(&self, point: &mut [i64], choice: &Choice) {
        chosen(choice).for_each(|(axis, value)| point[self.depth(axis).0] = value);
    }

    /// What `by_depth` has for each input.
    pub(crate) fn inputs_in<T: Copy>(&self, by_depth: &[T]) -> Vec<T> {
        self.inputs.iter().map(|depth| by_depth[depth.0]).collect()
    }

    pub(crate) fn values_in(&self, point: &[i64]) -> Vec<i64> {
        self.variables.iter().map(|depth| point[depth.0]).collect()
    }

    pub(crate) fn choice_in(&self, point: &[i64], system: &System) -> Choice {
        let action = ActionId(point[self.action.0] as u32);
        let count = system.signature.actions[action.index()].params.len();
        Choice {
            action,
            args: point[self.action.0 + 1..][..count].into(),
            outputs: self.outputs.iter().map(|depth| point[depth.0]).collect(),
        }
    }

    /// `a` in the steps from the position and the level of `point`.
    pub(crate) fn starting_at(&self, a: &Dd, point: &[i64]) -> Dd {
        let values = std::iter::zip(&self.axes, point).map(|((axis, _), &value)| {
            matches!(axis, Axis::Variable(_) | Axis::Level).then_some(value)
        });
        self.restrict(a, &Vec::from_iter(values))
    }

    /// `a` where `axis` has this `value`.
    pub(crate) fn given(&self, a: &Dd, axis: Axis, value: i64) -> Dd {
        let values = (self.axes.iter()).map(|&(other, _)| (other == axis).then_some(value));
        self.restrict(a, &Vec::from_iter(values))
    }
}

/// The values that `choice` gives its axes.
fn chosen(choice: &Choice) -> impl Iterator<Item = (Axis, i64)> {
    let params = (0..choice.args.len() as u32).map(|id| Axis::Param(ParamId(id)));
    let outputs = (0..).map(|id| Axis::Output(OutputId(id)));
    let axes = [Axis::Action].into_iter().chain(params).chain(outputs);
    axes.zip(choice.numbers())
}
