//! The terms of the reward.

use joulesmith_ir::{Reward, Sort};
use joulesmith_source::Diagnostic;

use super::every;
use crate::check::{Checker, Place};
use crate::shape::{Field, section};
use crate::yaml::Entry;

const EXAMPLE: &str = "reward: {sent: if transmit then 1 else 0}";

pub(super) fn read(field: Field, checker: Checker) -> Option<Vec<Reward>> {
    let entries = section(field, "`reward`", EXAMPLE, checker.report);
    every(
        entries
            .iter()
            .map(|entry| term(entry, checker.at(Place::Reward))),
    )
}

fn term(Entry { key, value }: &Entry, checker: Checker) -> Option<Reward> {
    if key.text.trim().is_empty() {
        let error = Diagnostic::error("a reward term has no name").at(key.span, "");
        return checker
            .report
            .fail(error.help(format!("name it, as in `{EXAMPLE}`")));
    }
    Some(Reward {
        name: key.text.to_string(),
        expr: checker.check_in(value, Sort::Int)?.expr,
    })
}
