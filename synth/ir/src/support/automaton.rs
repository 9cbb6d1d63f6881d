//! The parity automaton of the liveness goals: the leaves of their Zielonka tree.

use crate::formula::{binary, branch, int, join};
use crate::{
    BinaryOp, Define, DefineId, Duty, Expr, ExprKind, Items, Sort, System, Table, TableId, Type,
    VariableId,
};
use joulesmith_games::Priority;
use joulesmith_games::acceptance::{LeafId, MarkId, ZielonkaTree};
use joulesmith_source::{Diagnostic, Limit};

use super::sizes::LISTED;

/// An update that repeats its marks is written as branches up to this many nodes. A larger one
/// reads tables.
const BRANCH_BUDGET: usize = 200;
/// The most leaves times marks: 2,048 `infinitely_often` goals.
const MOST_TRANSITIONS: usize = 1 << 22;

/// Where a step takes the automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub leaf: u32,
    pub priority: Priority,
}

/// The transitions from one leaf.
pub struct Leaf {
    /// By rising priority. The first whose mark the step has is taken.
    pub exits: Vec<(MarkId, Transition)>,
    pub otherwise: Transition,
}

pub struct Automaton {
    pub leaves: Vec<Leaf>,
    /// The hidden variable that holds the leaf, if there are several leaves.
    pub variable: Option<VariableId>,
    /// The greatest priority, which decides only where no other recurs.
    pub neutral: Priority,
}

impl Automaton {
    /// Adds its variable to `system`, with an update that comes last, and any tables for that. It
    /// also gives it the formula of a step's priority.
    pub fn new(system: &mut System) -> Result<Self, Diagnostic> {
        let tree = ZielonkaTree::new(&system.acceptance)
            .map_err(|cause| too_many_goals(system, cause.to_string()))?;
        if tree.leaf_count() * system.marks.len() > MOST_TRANSITIONS {
            let cause = format!("the limit is {MOST_TRANSITIONS} transitions between their phases");
            return Err(too_many_goals(system, cause));
        }
        let leaves: Vec<_> = (0..tree.leaf_count() as u32)
            .map(|leaf| Leaf::new(&tree, LeafId(leaf)))
            .collect();
        let variable = (leaves.len() > 1).then(|| {
            let high = leaves.len() as i64 - 1;
            let (id, leaf) = system.remember("goal_phase", Type::Int { low: 0, high });
            // The nodes that each form puts around a mark and a leaf.
            let (per_exit, per_leaf, per_lookup) = (2, 4, 6);
            let sizes: Vec<_> = system.marks.iter().map(|it| it.parts().count()).collect();
            let exits = leaves.iter().flat_map(|leaf| &leaf.exits);
            let nodes: usize = exits
                .map(|(mark, _)| sizes[mark.0 as usize] + per_exit)
                .sum();
            let each_mark_once: usize = sizes.iter().map(|size| size + per_lookup).sum();
            let update = if nodes + per_leaf * leaves.len() <= BRANCH_BUDGET.max(2 * each_mark_once)
            {
                system.priority = Some(branches(&leaves, 0, &leaf, &system.marks, priority_of));
                branches(&leaves, 0, &leaf, &system.marks, |it| it.leaf)
            } else {
                lookups(&leaves, &leaf, system)
            };
            system.every_step.set.push((id, update));
            id
        });
        if variable.is_none() {
            system.priority = Some(branches(&leaves, 0, &int(0), &system.marks, priority_of));
        }
        let neutral = leaves.iter().map(|leaf| leaf.otherwise.priority).max();
        Ok(Self {
            leaves,
            variable,
            neutral: neutral.unwrap_or_default(),
        })
    }
}

impl Automaton {
    /// Rewrites its variable's update in `system` as a table of the leaf and the priority, so that the
    /// marks are written out once.
    pub fn compact(&self, system: &mut System) {
        let (Some(variable), Some(body)) = (self.variable, system.priority.clone()) else {
            return;
        };
        let name = system.fresh_name("goal_priority");
        let priority = Expr::new(
            ExprKind::Define(DefineId(system.definitions.defines.len() as u32)),
            Sort::Int,
        );
        system.definitions.defines.push(Define { name, body });
        let indices = vec![
            Expr::new(ExprKind::Variable(variable), Sort::Int),
            priority.clone(),
        ];
        let next = Expr::new(
            ExprKind::Index(successors(&self.leaves, system), indices),
            Sort::Int,
        );
        system.every_step.set.retain(|it| it.0 != variable);
        system.every_step.set.push((variable, next));
        system.priority = Some(priority);
    }
}

impl Leaf {
    fn new(tree: &ZielonkaTree, leaf: LeafId) -> Self {
        let transition = |LeafId(leaf), priority| Transition { leaf, priority };
        let (next, priority) = tree.step(leaf, &[]);
        let exits = tree.exits(leaf).flat_map(|(marks, next, priority)| {
            (marks.iter()).map(move |&mark| (mark, transition(next, priority)))
        });
        Self {
            exits: exits.collect(),
            otherwise: transition(next, priority),
        }
    }
}

fn priority_of(transition: Transition) -> u32 {
    transition.priority.0
}

/// One `part` of a step's transition, by a binary search for the present leaf, where `leaves` are
/// numbered from `first`.
fn branches(
    leaves: &[Leaf],
    first: usize,
    present: &Expr,
    marks: &[Expr],
    part: fn(Transition) -> u32,
) -> Expr {
    if let [leaf] = leaves {
        let stay = part(leaf.otherwise);
        return (leaf.exits.chunk_by(|a, b| part(a.1) == part(b.1)).rev())
            .skip_while(|group| part(group[0].1) == stay)
            .fold(int(stay.into()), |otherwise, group| {
                let any = group.iter().map(|exit| marks[exit.0.0 as usize].clone());
                let next = int(part(group[0].1).into());
                branch(join(BinaryOp::Or, any.collect()), next, otherwise)
            });
    }
    let (lower, upper) = leaves.split_at(leaves.len() / 2);
    let middle = first + lower.len();
    branch(
        binary(BinaryOp::Lt, present.clone(), int(middle as i64)),
        branches(lower, first, present, marks, part),
        branches(upper, middle, present, marks, part),
    )
}

/// The next leaf from two tables: each mark's priority, and the leaf for each priority.
fn lookups(leaves: &[Leaf], present: &Expr, system: &mut System) -> Expr {
    let greatest = greatest(leaves);
    let by_mark = leaves.iter().map(|leaf| {
        let mut priorities = vec![greatest as i64; system.marks.len()];
        for &(mark, transition) in &leaf.exits {
            priorities[mark.0 as usize] = transition.priority.0.into();
        }
        Items::Values(priorities)
    });
    let priorities = table("GOAL_PRIORITY", by_mark.collect(), system);
    let successors = successors(leaves, system);
    let read = |table, column| {
        let indices = vec![present.clone(), column];
        Expr::new(ExprKind::Index(table, indices), Sort::Int)
    };
    let seen = (0..).zip(&system.marks).map(|(column, mark)| {
        let priority = read(priorities, int(column));
        branch(mark.clone(), priority, int(greatest as i64))
    });
    let least = join(BinaryOp::Min, seen.collect());
    // A step that leaves by no exit has its leaf's own priority, which is above theirs.
    let own = by_leaf(leaves, 0, present);
    system.priority = Some(binary(BinaryOp::Min, least.clone(), own));
    read(successors, least)
}

fn greatest(leaves: &[Leaf]) -> usize {
    leaves
        .iter()
        .map(|leaf| leaf.otherwise.priority.0 as usize)
        .max()
        .unwrap_or(0)
}

/// Adds the table of each leaf's next one, by the step's priority.
fn successors(leaves: &[Leaf], system: &mut System) -> TableId {
    let greatest = greatest(leaves);
    let by_priority = leaves.iter().map(|leaf| {
        let mut next = vec![i64::from(leaf.otherwise.leaf); greatest + 1];
        for (_, transition) in &leaf.exits {
            next[transition.priority.0 as usize] = transition.leaf.into();
        }
        Items::Values(next)
    });
    table("NEXT_GOAL_PHASE", by_priority.collect(), system)
}

fn table(name: &str, rows: Vec<Items>, system: &mut System) -> TableId {
    let table = Table {
        name: system.fresh_name(name),
        sort: Sort::Int,
        items: Items::Lists(rows),
    };
    system.definitions.tables.push(table);
    TableId(system.definitions.tables.len() as u32 - 1)
}

/// The priority of a step with no marks.
fn by_leaf(leaves: &[Leaf], first: usize, present: &Expr) -> Expr {
    let priority = leaves[0].otherwise.priority;
    if leaves
        .iter()
        .all(|leaf| leaf.otherwise.priority == priority)
    {
        return int(priority.0.into());
    }
    let (lower, upper) = leaves.split_at(leaves.len() / 2);
    let middle = first + lower.len();
    let is_lower = binary(BinaryOp::Lt, present.clone(), int(middle as i64));
    branch(
        is_lower,
        by_leaf(lower, first, present),
        by_leaf(upper, middle, present),
    )
}

fn too_many_goals(system: &System, cause: String) -> Diagnostic {
    let mut liveness: Vec<_> = system
        .watches
        .iter()
        .filter(|it| it.duty != Duty::Enforced)
        .collect();
    let message = format!("the {} liveness goals are too many", liveness.len());
    liveness.sort_by_key(|watch| watch.duty != Duty::Fair);
    let advice = match liveness.first().map(|watch| watch.duty) {
        Some(Duty::Fair) => {
            "the memory they need grows factorially with the `if_infinitely_often` goals: \
             merge some, or give them deadlines with `whenever` and `within`"
        }
        _ => "merge some of the goals",
    };
    let diagnostic = (Diagnostic::limit(Limit::Goals, message).note(cause))
        .help(format!("{advice}; no flag raises this limit"));
    let shown = liveness.iter().take(LISTED);
    shown.fold(diagnostic, |diagnostic, watch| {
        diagnostic.at(watch.span, "")
    })
}
