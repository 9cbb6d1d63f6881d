//! The terms of the reward.

use joulesmith_ir::{Reward, Sort};

use crate::check::{Checker, Place};
use crate::report::every;
use crate::shape::{Field, section};
use crate::yaml::Entry;

const EXAMPLE: &str = "reward: {sent: if transmit then 1 else 0}";

pub(super) fn read(field: Field, checker: Checker) -> Option<Vec<Reward>> {
    let entries = section(field, "`reward`", EXAMPLE, checker.report);
    let checker = checker.at(Place::Reward);
    every(entries.iter().map(|entry| term(entry, checker)))
}

fn term(Entry { key, value }: &Entry, checker: Checker) -> Option<Reward> {
    if key.text.trim().is_empty() {
        let help = format!("name it, as in `{EXAMPLE}`");
        return checker.refuse(key.span, "a reward term has no name", help);
    }
    Some(Reward {
        name: key.text.to_string(),
        expr: checker.check_in(value, Sort::Int)?.expr,
    })
}
