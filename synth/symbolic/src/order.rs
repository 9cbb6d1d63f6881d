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
    let axes = (ids(system.variables().count()).map(|id| Axis::Variable(VariableId(id))))
        .chain(ids(signature.inputs.len()).map(|id| Axis::Input(InputId(id))))
        .chain(ids(signature.outputs.len()).map(|id| Axis::Output(OutputId(id))));
    let mut graph = Graph::default();
    (graph.neighbours).extend(axes.map(|axis| (Vertex::Axis(axis), BTreeSet::new())));
    graph.link_formulas(system);
    graph.link_arrays(system);
    let axis = |vertex| match vertex {
        Vertex::Axis(axis) => Some(axis),
        Vertex::Picked(_) => None,
    };
    graph.listed().into_iter().filter_map(axis).collect()
}

fn union(groups: &[Group]) -> Group {
    let mut all = BTreeSet::new();
    for group in groups {
        all.extend(group.as_ref()?);
    }
    (all.len() <= LARGEST_GROUP).then_some(all)
}

fn single(vertex: Vertex) -> Group {
    Some([vertex].into())
}

impl Graph {
    fn link(&mut self, group: &Group) {
        for &vertex in group.iter().flatten() {
            let others = group.iter().flatten().filter(|&&other| other != vertex);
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
                let parts = Vec::from_iter(expr.operands().iter().map(|part| self.reads(part)));
                self.gather(parts)
            }
        }
    }

    fn gather(&mut self, parts: Vec<Group>) -> Group {
        union(&parts).or_else(|| {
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
        for expr in checks.map(|check| &check.expr).chain(&system.marks) {
            let group = self.reads(expr);
            self.link(&group);
        }
        let rules = (0..).map(ActionId).zip(&system.rules);
        let rules = rules.map(|(id, rule)| (Some(Vertex::Picked(id)), &rule.when, &rule.effect));
        for (picked, when, effect) in rules.chain([(None, &None, &system.every_step)]) {
            let updates = effect.set.iter();
            let updates = updates.map(|(id, expr)| (Some(Vertex::Axis(Axis::Variable(*id))), expr));
            let others = when.iter().chain(&effect.energy).map(|expr| (None, expr));
            for (target, expr) in updates.chain(others) {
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
            let length: u64 = axes.iter().map(|&ty| signature.value_count(ty)).product();
            for at in 0..length as u32 {
                let vertex = Vertex::Axis(axis(first + at));
                let twin = latest.insert((length, at), vertex);
                self.link(&twin.map(|twin| [vertex, twin].into()));
            }
        };
        for array in &signature.variable_arrays {
            add(&array.axes, array.first.0, |id| {
                Axis::Variable(VariableId(id))
            });
        }
        for array in &signature.input_arrays {
            add(&array.axes, array.first.0, |id| Axis::Input(InputId(id)));
        }
        for array in &signature.output_arrays {
            add(&array.axes, array.first.0, |id| Axis::Output(OutputId(id)));
        }
    }

    fn listed(&self) -> Vec<Vertex> {
        let ends: usize = self.neighbours.values().map(BTreeSet::len).sum();
        let most = FEW_NEIGHBOURS.max(2 * ends / self.neighbours.len().max(1));
        let hubs = self
            .neighbours
            .iter()
            .filter(|(_, others)| others.len() > most);
        let mut listed = Vec::from_iter(hubs.map(|(&hub, _)| hub));
        let mut seen = BTreeSet::from_iter(listed.iter().copied());
        for &first in self.neighbours.keys() {
            let mut done = listed.len();
            listed.extend(seen.insert(first).then_some(first));
            while let Some(vertex) = listed.get(done) {
                let neighbours = self.neighbours[vertex].iter();
                listed.extend(neighbours.filter(|&&other| seen.insert(other)));
                done += 1;
            }
        }
        listed
    }
}
