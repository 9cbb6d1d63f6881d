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
        let leaves = (0..tree.leaf_count() as u32).map(|leaf| Leaf::new(&tree, LeafId(leaf)));
        let leaves = Vec::from_iter(leaves);
        let variable = (leaves.len() > 1).then(|| {
            let high = leaves.len() as i64 - 1;
            let (id, leaf) = system.remember("goal_phase", Type::Int { low: 0, high });
            let update = if suits_branches(&leaves, &system.marks) {
                system.priority = Some(branches(&leaves, &leaf, &system.marks, priority_of));
                branches(&leaves, &leaf, &system.marks, |taken| taken.leaf)
            } else {
                lookups(&leaves, &leaf, system)
            };
            system.every_step.set.push((id, update));
            id
        });
        if variable.is_none() {
            system.priority = Some(branches(&leaves, &int(0), &system.marks, priority_of));
        }
        Ok(Self {
            neutral: Priority(greatest(&leaves) as u32),
            leaves,
            variable,
        })
    }

    /// Rewrites its variable's update in `system` as a table of the leaf and the priority, so that the
    /// marks are written out once.
    pub fn compact(&self, system: &mut System) {
        let (Some(variable), Some(body)) = (self.variable, system.priority.clone()) else {
            return;
        };
        let name = system.fresh_name("goal_priority");
        let id = DefineId(system.definitions.defines.len() as u32);
        let priority = Expr::new(ExprKind::Define(id), Sort::Int);
        system.definitions.defines.push(Define { name, body });
        let present = Expr::new(ExprKind::Variable(variable), Sort::Int);
        let next = read(successors(&self.leaves, system), &present, priority.clone());
        system
            .every_step
            .set
            .retain(|&(target, _)| target != variable);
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

/// Whether an update that repeats its `marks` stays small.
fn suits_branches(leaves: &[Leaf], marks: &[Expr]) -> bool {
    // The nodes that each form puts around a mark and a leaf.
    let (per_exit, per_leaf, per_lookup) = (2, 4, 6);
    let sizes = Vec::from_iter(marks.iter().map(|mark| mark.parts().count()));
    let exits = leaves.iter().flat_map(|leaf| &leaf.exits);
    let nodes = exits.map(|(mark, _)| sizes[mark.0 as usize] + per_exit);
    let each_mark_once: usize = sizes.iter().map(|size| size + per_lookup).sum();
    nodes.sum::<usize>() + per_leaf * leaves.len() <= BRANCH_BUDGET.max(2 * each_mark_once)
}

/// A binary search for the `present` leaf, where `leaves` are numbered from `first`. It ends where
/// `formula` has one for all that are left.
fn search(
    leaves: &[Leaf],
    first: usize,
    present: &Expr,
    formula: &impl Fn(&[Leaf]) -> Option<Expr>,
) -> Expr {
    formula(leaves).unwrap_or_else(|| {
        let (lower, upper) = leaves.split_at(leaves.len() / 2);
        let middle = first + lower.len();
        let is_lower = binary(BinaryOp::Lt, present.clone(), int(middle as i64));
        let lower = search(lower, first, present, formula);
        branch(is_lower, lower, search(upper, middle, present, formula))
    })
}

/// One `part` of a step's transition.
fn branches(leaves: &[Leaf], present: &Expr, marks: &[Expr], part: fn(Transition) -> u32) -> Expr {
    search(leaves, 0, present, &|leaves| {
        let [leaf] = leaves else { return None };
        let stay = part(leaf.otherwise);
        let groups = leaf.exits.chunk_by(|&(_, a), &(_, b)| part(a) == part(b));
        let groups = groups.rev().skip_while(|group| part(group[0].1) == stay);
        Some(groups.fold(int(stay.into()), |otherwise, group| {
            let any = group.iter().map(|(mark, _)| marks[mark.0 as usize].clone());
            let next = int(part(group[0].1).into());
            branch(join(BinaryOp::Or, any.collect()), next, otherwise)
        }))
    })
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
    let seen = (0..).zip(&system.marks).map(|(column, mark)| {
        let priority = read(priorities, present, int(column));
        branch(mark.clone(), priority, int(greatest as i64))
    });
    let least = join(BinaryOp::Min, seen.collect());
    // A step that leaves by no exit has its leaf's own priority, which is above theirs.
    let own = search(leaves, 0, present, &|leaves| {
        let priority = leaves[0].otherwise.priority;
        let is_shared = (leaves.iter()).all(|leaf| leaf.otherwise.priority == priority);
        is_shared.then(|| int(priority.0.into()))
    });
    system.priority = Some(binary(BinaryOp::Min, least.clone(), own));
    read(successors, present, least)
}

fn read(table: TableId, row: &Expr, column: Expr) -> Expr {
    Expr::new(ExprKind::Index(table, vec![row.clone(), column]), Sort::Int)
}

fn greatest(leaves: &[Leaf]) -> usize {
    let priorities = leaves.iter().map(|leaf| leaf.otherwise.priority.0 as usize);
    priorities.max().unwrap_or(0)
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

fn too_many_goals(system: &System, cause: String) -> Diagnostic {
    let watches = system.watches.iter();
    let mut liveness = Vec::from_iter(watches.filter(|watch| watch.duty != Duty::Enforced));
    let message = format!("the {} liveness goals are too many", liveness.len());
    liveness.sort_by_key(|watch| watch.duty != Duty::Fair);
    let advice = match liveness.first().map(|watch| watch.duty) {
        Some(Duty::Fair) => {
            "the memory they need grows factorially with the `if_infinitely_often` goals: \
             merge some, or give them deadlines with `whenever` and `within`"
        }
        _ => "merge some of the goals",
    };
    let error = (Diagnostic::limit(Limit::Goals, message).note(cause))
        .help(format!("{advice}; no flag raises this limit"));
    let shown = liveness.iter().take(LISTED);
    shown.fold(error, |error, watch| error.at(watch.span, ""))
}
