//! The order of the diagrams' subjects, from what the formulas read together.
//!
//! Subjects that meet in a small formula are neighbours. One with far more neighbours than the rest is a
//! *hub*, and comes early. The others follow group by group, each in breadth-first order.

use std::collections::{BTreeMap, BTreeSet};

use joulesmith_ir::{ActionId, Expr, ExprKind, InputId, OutputId, System, Type, VariableId};

use crate::space::Axis;

/// A formula that reads more than this many subjects, such as a count over an array, says nothing of them.
const LARGEST_GROUP: usize = 8;
/// A hub has more neighbours than this, and twice as many as the mean.
const FEW_NEIGHBOURS: usize = 6;

/// An action has no depth of its own, but ties together what it sets and what goals ask of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Vertex {
    Axis(Axis),
    Picked(ActionId),
}

/// What a formula reads, unless that is too much.
type Group = Option<BTreeSet<Vertex>>;

#[derive(Default)]
struct Graph {
    neighbours: BTreeMap<Vertex, BTreeSet<Vertex>>,
    defines: Vec<Group>,
}

/// The variables, the inputs and the outputs.
pub(crate) fn of(system: &System) -> Vec<Axis> {
    let signature = &system.signature;
    let ids = |count: usize| 0..count as u32;
    let axes = (ids(system.variables().count()).map(|it| Axis::Variable(VariableId(it))))
        .chain(ids(signature.inputs.len()).map(|it| Axis::Input(InputId(it))))
        .chain(ids(signature.outputs.len()).map(|it| Axis::Output(OutputId(it))));
    let mut graph = Graph::default();
    graph
        .neighbours
        .extend(axes.map(|it| (Vertex::Axis(it), BTreeSet::new())));
    graph.link_formulas(system);
    graph.link_arrays(system);
    let listed = graph.listed().into_iter();
    listed
        .filter_map(|it| {
            if let Vertex::Axis(axis) = it {
                Some(axis)
            } else {
                None
            }
        })
        .collect()
}

fn union(groups: impl IntoIterator<Item = Group>) -> Group {
    let all: BTreeSet<_> = groups
        .into_iter()
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect();
    (all.len() <= LARGEST_GROUP).then_some(all)
}

fn single(vertex: Vertex) -> Group {
    Some([vertex].into())
}

impl Graph {
    fn link(&mut self, group: &Group) {
        for &vertex in group.iter().flatten() {
            let others = group.iter().flatten().filter(|&&it| it != vertex);
            self.neighbours.entry(vertex).or_default().extend(others);
        }
    }

    /// Links the greatest parts of `expr` that read little. Returns what it reads, for the caller to link.
    fn reads(&mut self, expr: &Expr) -> Group {
        match expr.kind {
            ExprKind::Variable(id) => single(Vertex::Axis(Axis::Variable(id))),
            ExprKind::Input(id) => single(Vertex::Axis(Axis::Input(id))),
            ExprKind::Output(id) => single(Vertex::Axis(Axis::Output(id))),
            ExprKind::Picked(id) => single(Vertex::Picked(id)),
            ExprKind::Define(id) => self.defines[id.index()].clone(),
            _ => {
                let parts = Vec::from_iter(expr.operands().iter().map(|it| self.reads(it)));
                self.gather(parts)
            }
        }
    }

    fn gather(&mut self, parts: Vec<Group>) -> Group {
        union(parts.clone()).or_else(|| {
            parts.iter().for_each(|part| self.link(part));
            None
        })
    }

    fn link_formulas(&mut self, system: &System) {
        for define in &system.definitions.defines {
            let group = self.reads(&define.body);
            self.defines.push(group);
        }
        let checks = (system.assumptions.iter().chain(&system.outcome_assumptions))
            .chain(&system.guarantees);
        for expr in checks.map(|it| &it.expr).chain(&system.marks) {
            let group = self.reads(expr);
            self.link(&group);
        }
        let rules = (0..).map(ActionId).zip(&system.rules);
        let rules = rules.map(|(id, rule)| (Some(Vertex::Picked(id)), &rule.when, &rule.effect));
        for (picked, when, effect) in rules.chain([(None, &None, &system.every_step)]) {
            let targets = effect
                .set
                .iter()
                .map(|it| (Some(Vertex::Axis(Axis::Variable(it.0))), &it.1));
            for (target, expr) in
                targets.chain(when.iter().chain(&effect.energy).map(|it| (None, it)))
            {
                let own = Some(target.into_iter().chain(picked).collect());
                let parts = vec![own, self.reads(expr)];
                let group = self.gather(parts);
                self.link(&group);
            }
        }
    }

    /// Elements with the same index tend to be about the same part of the device.
    fn link_arrays(&mut self, system: &System) {
        let signature = &system.signature;
        let mut latest = BTreeMap::new();
        let mut add = |axes: &[Type], first: u32, axis: fn(u32) -> Axis| {
            let length: u64 = axes.iter().map(|&it| signature.value_count(it)).product();
            for at in 0..length as u32 {
                let vertex = Vertex::Axis(axis(first + at));
                let twin = latest.insert((length, at), vertex);
                self.link(&twin.map(|twin| [vertex, twin].into()));
            }
        };
        for it in &signature.variable_arrays {
            add(&it.axes, it.first.0, |id| Axis::Variable(VariableId(id)));
        }
        for it in &signature.input_arrays {
            add(&it.axes, it.first.0, |id| Axis::Input(InputId(id)));
        }
        for it in &signature.output_arrays {
            add(&it.axes, it.first.0, |id| Axis::Output(OutputId(id)));
        }
    }

    fn listed(&self) -> Vec<Vertex> {
        let ends: usize = self.neighbours.values().map(BTreeSet::len).sum();
        let most = FEW_NEIGHBOURS.max(2 * ends / self.neighbours.len().max(1));
        let hubs = self.neighbours.iter().filter(|it| it.1.len() > most);
        let mut listed = Vec::from_iter(hubs.map(|it| *it.0));
        let mut seen = BTreeSet::from_iter(listed.iter().copied());
        for &first in self.neighbours.keys() {
            let mut done = listed.len();
            listed.extend(seen.insert(first).then_some(first));
            while let Some(vertex) = listed.get(done) {
                listed.extend(
                    self.neighbours[vertex]
                        .iter()
                        .filter(|&&it| seen.insert(it)),
                );
                done += 1;
            }
        }
        listed
    }
}
