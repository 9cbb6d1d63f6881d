//! What can be checked without taking a step.

use joulesmith_ir::{Listing, Machine, Node, NodeId, Subject};

use super::Flaw;

pub(super) fn check(world: &dyn Listing, machine: &Machine) -> Result<(), Flaw> {
    let require = |holds: bool, flaw| holds.then_some(()).ok_or(Flaw::Shape(flaw));
    require(
        machine.signature == *world.signature()
            && machine.memory == world.memory()
            && machine.dynamics.effects.len() == machine.signature.actions.len(),
        "names and types are not the world's",
    )?;
    require(diagram_is_sound(machine), "diagram is malformed")?;
    let start = world.values(world.start());
    require(
        machine
            .variables()
            .map(|it| it.init)
            .eq(start.iter().copied()),
        "first values are not the start's",
    )?;
    require(
        machine.credit_at(&start) == Some(machine.initial_credit)
            && (machine.initial_credit..=machine.bound).contains(&machine.initial_level),
        "first level is not one that it claims to win from",
    )
}

/// Whether nodes refer to earlier ones and to declared subjects, and the credits to variables only.
fn diagram_is_sound(machine: &Machine) -> bool {
    let (variables, inputs) = (machine.variables().count(), machine.signature.inputs.len());
    let mut of_variables: Vec<bool> = Vec::with_capacity(machine.diagram.nodes.len());
    for node in &machine.diagram.nodes {
        let Node::Test {
            subject,
            below,
            at_least,
            ..
        } = *node
        else {
            of_variables.push(true);
            continue;
        };
        let declared = match subject {
            Subject::Variable(id) => id.index() < variables,
            Subject::Input(id) => id.index() < inputs,
            Subject::Level => true,
        };
        if !declared || below.max(at_least).index() >= of_variables.len() {
            return false;
        }
        let children = of_variables[below.index()] && of_variables[at_least.index()];
        of_variables.push(children && matches!(subject, Subject::Variable(_)));
    }
    machine.decision.index() < of_variables.len()
        && of_variables.get(machine.credit.index()) == Some(&true)
}

/// Whether at most `limit` values of the variables, within their types, have a credit.
pub(super) fn credits_at_most(machine: &Machine, limit: u64) -> bool {
    let ranges = machine.variables().map(|it| machine.signature.range(it.ty));
    let mut region: Vec<_> = ranges.map(|range| range.into_inner()).collect();
    let mut left = limit;
    count_down(machine, machine.credit, &mut region, &mut left).is_some()
}

fn count_down(
    machine: &Machine,
    node: NodeId,
    region: &mut [(i64, i64)],
    left: &mut u64,
) -> Option<()> {
    match machine.diagram.nodes[node.index()] {
        Node::Leaf(..0) => {}
        Node::Leaf(_) => {
            let volume = crate::compile::boxes::volume(region.iter().copied())?;
            *left = left.checked_sub(volume.try_into().ok()?)?;
        }
        Node::Test {
            subject,
            threshold,
            below,
            at_least,
        } => {
            let Subject::Variable(id) = subject else {
                return None;
            };
            let (low, high) = region[id.index()];
            if low < threshold {
                region[id.index()] = (low, high.min(threshold - 1));
                count_down(machine, below, region, left)?;
            }
            if high >= threshold {
                region[id.index()] = (low.max(threshold), high);
                count_down(machine, at_least, region, left)?;
            }
            region[id.index()] = (low, high);
        }
    }
    Some(())
}
