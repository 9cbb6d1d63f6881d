//! The machine's control flow as flat lists, which `statements.*.tera` and `attempts.*.tera` spell.

use std::collections::BTreeMap;

use joulesmith_ir::machine::{Attempt, Condition, Kind, Pick, Routine, Statement};
use joulesmith_ir::{FunctionId, Wait};

use crate::context::{Record, View, each, record};
use crate::dialect::sign;

/// The actions that each call tries.
pub(crate) fn attempts(
    View {
        dialect, machine, ..
    }: View,
) -> Record {
    let spell = |attempt: &Attempt| {
        // The value is the decision, or how many there are to choose from.
        let (pick, value) = match attempt.pick {
            Pick::Wish => ("wish", String::new()),
            Pick::Function(function) => ("outcome", dialect.entry(function)),
            Pick::Decision(id) => ("outcome", dialect.constant(id.0.into(), Kind::Decision)),
            Pick::Thriftiest(count) => ("thriftiest", count.to_string()),
        };
        record! { pick: pick, value: value, test: attempt.test.map(name) }
    };
    let attempts = &machine.entries.attempts;
    record! {
        step_with: each(&attempts.step_with, spell),
        step: each(&attempts.step, spell),
        fallback: each(&attempts.fallback, spell),
    }
}

fn name(routine: Routine) -> String {
    format!("{routine:?}").to_lowercase()
}

/// Where a statement stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    view: View<'a>,
    depth: usize,
    wait: Option<Wait<FunctionId>>,
    in_loop: bool,
}

/// Each routine by its name in lower case.
pub(crate) fn routines(view: View) -> BTreeMap<String, Vec<Record>> {
    let top = Place {
        view,
        depth: 1,
        wait: None,
        in_loop: false,
    };
    let routines = view.machine.entries.routines.iter();
    routines
        .map(|(routine, block)| (name(*routine), top.block(block)))
        .collect()
}

const CHECKED: &str = "the checker has run the routines";

impl Place<'_> {
    /// A statement, or the start or the end of a block. A `let` binds `name` to `value`, and an `if` tests `value`.
    fn line(self, kind: &str, name: &str, value: String) -> Record {
        record! {
            kind: kind,
            indent: "    ".repeat(self.depth),
            name: name,
            value: value,
            count: self.wait.map(|wait| self.view.extra_memory(wait.variable)),
            in_loop: self.in_loop,
        }
    }

    fn block(self, block: &[Statement]) -> Vec<Record> {
        let (dialect, entries) = (self.view.dialect, &self.view.machine.entries);
        let plain = |kind| self.line(kind, "", String::new());
        let mut lines = Vec::new();
        for statement in block {
            let mut inner = self;
            match statement {
                Statement::LetPriority => {
                    let priority = dialect.entry(entries.priority.expect(CHECKED));
                    lines.push(self.line("let", "priority", priority));
                }
                Statement::LetRanks => {
                    let rank = self.wait.and_then(|wait| wait.ranks).expect(CHECKED).rank;
                    // In the other order, gcc -Os makes the slowest step a tenth slower.
                    lines.push(self.line("let", "after", dialect.entry_on("next", rank)));
                    lines.push(self.line("let", "before", dialect.entry(rank)));
                }
                Statement::If(condition, block) => {
                    inner.depth += 1;
                    lines.push(self.line("if", "", self.condition(condition)));
                    lines.extend(inner.block(block));
                    lines.push(plain("end_if"));
                }
                Statement::EachOutcome(block) => {
                    (inner.depth, inner.in_loop) = (self.depth + 1, true);
                    lines.push(plain("loop"));
                    lines.extend(inner.block(block));
                    lines.push(plain("end_loop"));
                }
                Statement::ForWait(index, block) => {
                    inner.wait = Some(entries.waits()[*index]);
                    lines.extend(inner.block(block));
                }
                Statement::LetNext => lines.push(plain("next")),
                Statement::Require(Routine::Pays) => lines.push(plain("pays")),
                Statement::Require(Routine::Safe) => lines.push(plain("safe")),
                Statement::Require(routine) => unreachable!("nothing requires {routine:?}"),
                Statement::Refuse => lines.push(plain("refuse")),
                Statement::Raise => lines.push(plain("raise")),
                Statement::Reset => lines.push(plain("reset")),
            }
        }
        lines
    }

    /// Rust and C write conditions alike.
    fn condition(self, condition: &Condition) -> String {
        let (dialect, wait) = (self.view.dialect, || self.wait.expect(CHECKED));
        let join = |parts: &[Condition], connective| {
            let parts = parts.iter().map(|part| match part {
                Condition::All(_) | Condition::Any(_) => format!("({})", self.condition(part)),
                Condition::Fails(_) | Condition::LeavesLess(_) => self.condition(part),
                _ => dialect.comparison(self.condition(part)),
            });
            Vec::from_iter(parts).join(connective)
        };
        match condition {
            Condition::Fails(function) => format!("!{}", dialect.entry(*function)),
            Condition::LeavesLess(function) => {
                format!("!{}", dialect.affords(&dialect.entry_on("next", *function)))
            }
            Condition::Count(op) => {
                let shield = self.view.machine.entries.shield.as_ref().expect(CHECKED);
                dialect.compare_count(wait().variable, sign(*op), shield.patience)
            }
            Condition::Priority(op) => format!("priority {} {}", sign(*op), wait().priority.0),
            Condition::EvenPriority => "(priority % 2) == 0".into(),
            Condition::Rank(op) => format!("after {} before", sign(*op)),
            Condition::All(parts) => join(parts, " && "),
            Condition::Any(parts) => join(parts, " || "),
        }
    }
}
