//! Shows that a machine's formulas do in a whole region what they do at its corner.

use joulesmith_ir::{BinaryOp, Choice, Effect, Expr, ExprKind, Intervals, Machine, Stop};

use super::reach::{Reach, Region};
use crate::compile::boxes::Span;

/// The most boxes that one claim may be cut into. It is the most that a position can have.
const MOST_BOXES: usize = 1 << 30;

/// What a formula depends on besides the position and the action.
#[derive(Clone, Default)]
struct Reads {
    /// Sorted indices.
    inputs: Vec<usize>,
    diagram: bool,
}

pub(super) struct Formulas<'a> {
    machine: &'a Machine,
    /// For each action, the formulas of its step that a region can change.
    effects: Vec<Vec<(&'a Expr, Reads)>>,
    reach: Reach,
}

impl<'a> Formulas<'a> {
    pub(super) fn new(machine: &'a Machine) -> Self {
        let dynamics = &machine.dynamics;
        let mut defines = Vec::new();
        for define in &dynamics.definitions.defines {
            defines.push(Reads::of(&define.body, &defines));
        }
        let varying = |own: &'a Effect| {
            let energies = dynamics.every_step.energy.iter().chain(&own.energy);
            let all = energies.chain(dynamics.updates(own).map(|entry| &entry.1));
            all.map(past_variable)
                .map(|expr| (expr, Reads::of(expr, &defines)))
                .filter(|(_, reads)| reads.diagram || !reads.inputs.is_empty())
                .collect()
        };
        Self {
            machine,
            effects: dynamics.effects.iter().map(varying).collect(),
            reach: Reach::default(),
        }
    }

    /// Whether the energy and each new value are the same all over `region`.
    pub(super) fn effect_is_uniform(&mut self, region: Region, choice: &Choice) -> bool {
        let is_open = |&input: &usize| region.inputs[input].0 < region.inputs[input].1;
        let formulas = self.effects[choice.action.index()].iter();
        let mut open =
            formulas.filter(|(_, reads)| reads.diagram || reads.inputs.iter().any(is_open));
        open.all(|(expr, _)| {
            let mut first = None;
            everywhere(region, |part| {
                let value = value(self.machine, &mut self.reach, expr, part, choice)?;
                Ok(*first.get_or_insert(value) == value)
            })
        })
    }

    /// Whether all inputs in `region` keep all assumptions.
    pub(super) fn admits(&mut self, region: Region) -> bool {
        let (machine, none) = (self.machine, Choice::default());
        machine.dynamics.assumptions.iter().all(|(_, expr)| {
            everywhere(region, |part| {
                Ok(value(machine, &mut self.reach, expr, part, &none)? != 0)
            })
        })
    }

    /// Whether each input in `region` breaks an assumption, and none before that one fails.
    pub(super) fn refuses(&mut self, region: Region) -> bool {
        let (machine, none) = (self.machine, Choice::default());
        everywhere(region, |part| {
            let mut open = None;
            for (_, expr) in &machine.dynamics.assumptions {
                match bounds(machine, &mut self.reach, expr, part, &none) {
                    Ok(Ok(0)) => return Ok(true),
                    Ok(found) => open = open.or(found.err()),
                    Err(stop) => return Err(open.unwrap_or(stop)),
                }
            }
            open.map_or(Ok(false), Err)
        })
    }
}

impl Reads {
    fn of(expr: &Expr, defines: &[Self]) -> Self {
        let mut reads = Self::default();
        let mut pending = vec![expr];
        while let Some(part) = pending.pop() {
            pending.extend(part.operands());
            match part.kind {
                ExprKind::Input(id) => reads.inputs.push(id.index()),
                ExprKind::Lookup(_) => reads.diagram = true,
                ExprKind::Define(id) => {
                    reads.inputs.extend(&defines[id.index()].inputs);
                    reads.diagram |= defines[id.index()].diagram;
                }
                _ => {}
            }
        }
        reads.inputs.sort_unstable();
        reads.inputs.dedup();
        reads
    }
}

/// What `expr` adds to a variable, or else `expr`. Either has one value where the other has.
fn past_variable(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Binary(BinaryOp::Add, operands)
            if matches!(operands[0].kind, ExprKind::Variable(_)) =>
        {
            &operands[1]
        }
        _ => expr,
    }
}

/// The one value of `expr` in `region`.
fn value(
    machine: &Machine,
    reach: &mut Reach,
    expr: &Expr,
    region: Region,
    choice: &Choice,
) -> Result<i64, Stop> {
    bounds(machine, reach, expr, region, choice)?
}

/// The outer result says whether `expr` fails nowhere in `region`, the inner whether it has one
/// value there.
fn bounds(
    machine: &Machine,
    reach: &mut Reach,
    expr: &Expr,
    region: Region,
    choice: &Choice,
) -> Result<Result<i64, Stop>, Stop> {
    if let ExprKind::Lookup(root) = expr.kind
        && let [(_, first), others @ ..] = reach.leaves(&machine.diagram, root, region)
        && others.iter().all(|other| other.1 == *first)
    {
        return Ok(Ok(*first));
    }
    let intervals = Intervals {
        definitions: &machine.dynamics.definitions,
        variables: region.values,
        inputs: region.inputs,
        choice,
    };
    Ok(intervals.eval(expr)?.value())
}

/// Whether `claim` holds all over `region`. Where it cannot tell, the box is halved.
fn everywhere(region: Region, mut claim: impl FnMut(Region) -> Result<bool, Stop>) -> bool {
    let mut pending: Vec<Vec<Span>> = Vec::new();
    let mut part = None;
    for _ in 0..MOST_BOXES {
        let inputs = part.as_deref().unwrap_or(region.inputs);
        match claim(Region { inputs, ..region }) {
            Ok(true) => {}
            Ok(false) | Err(Stop::Fault(_)) => return false,
            Err(Stop::Open(input)) => {
                let Some(&(low, high)) = inputs.get(input.index()).filter(|it| it.0 < it.1) else {
                    return false;
                };
                let middle = low.saturating_add_unsigned(high.abs_diff(low) / 2);
                for half in [(middle + 1, high), (low, middle)] {
                    let mut inputs = inputs.to_vec();
                    inputs[input.index()] = half;
                    pending.push(inputs);
                }
            }
        }
        part = pending.pop();
        if part.is_none() {
            return true;
        }
    }
    false
}
