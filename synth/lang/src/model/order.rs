//! Orders declarations so that each comes after those that it names.

use std::collections::{HashMap, HashSet};

use joulesmith_source::Diagnostic;

use crate::report::{Report, quoted};
use crate::syntax::Name;
use crate::yaml::Entry;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    /// On the path, at this position.
    Open(usize),
    Done,
}

/// The indices of `entries`, where entry `i` reads `mentions[i]`. A cycle is an error.
///
/// It is a depth-first search with its own stack, since a chain may be as long as the file.
pub(super) fn sorted(entries: &[&Entry], mentions: &[Vec<Name>], report: &Report) -> Vec<usize> {
    let index: HashMap<_, _> = entries
        .iter()
        .enumerate()
        .map(|(at, entry)| (entry.key.stem().text, at))
        .collect();
    let mut marks = vec![Mark::New; entries.len()];
    let mut order = Vec::with_capacity(entries.len());
    let mut path = Vec::new();
    for root in 0..entries.len() {
        if marks[root] == Mark::New {
            marks[root] = Mark::Open(0);
            path.push((root, mentions[root].iter()));
        }
        while let Some((at, rest)) = path.last_mut() {
            let Some(name) = rest.next() else {
                marks[*at] = Mark::Done;
                order.push(*at);
                path.pop();
                continue;
            };
            let Some(&next) = index.get(name.text) else {
                continue;
            };
            match marks[next] {
                Mark::New => {
                    marks[next] = Mark::Open(path.len());
                    path.push((next, mentions[next].iter()));
                }
                Mark::Open(start) => {
                    let members = path[start..]
                        .iter()
                        .map(|(at, _)| entries[*at].key.stem().text);
                    report.add(cycle(entries[next], members));
                }
                Mark::Done => {}
            }
        }
    }
    order
}

/// Like [`sorted`], with the percentages last that no other entry needs. `is_percentage` is asked about each entry after
/// those that it names.
///
/// The others keep the order that they would have alone, since saved states carry a hash of it.
pub(super) fn percentages_last(
    entries: &[&Entry],
    mut mentions: Vec<Vec<Name>>,
    report: &Report,
    mut is_percentage: impl FnMut(usize) -> bool,
) -> Vec<usize> {
    let mut last = sorted(entries, &mentions, report);
    let mut is_last = vec![false; entries.len()];
    last.iter().for_each(|&at| is_last[at] = is_percentage(at));
    let mut needed = HashSet::new();
    for &at in last.iter().rev() {
        is_last[at] &= !needed.contains(entries[at].key.stem().text);
        match is_last[at] {
            true => mentions[at].clear(),
            false => needed.extend(mentions[at].iter().map(|name| name.text)),
        }
    }
    last.retain(|&at| is_last[at]);
    // The cycles are reported already.
    let mut order = sorted(entries, &mentions, &Report::default());
    order.retain(|&at| !is_last[at]);
    order.extend(last);
    order
}

fn cycle<'m>(first: &Entry, members: impl ExactSizeIterator<Item = &'m str>) -> Diagnostic {
    const MOST: usize = 8;
    let cut = (members.len() > MOST).then(|| "...".to_owned());
    let name = quoted(first.key.stem().text);
    let steps: Vec<_> = members.take(MOST).map(quoted).chain(cut).collect();
    Diagnostic::error(format!("{name} is defined in terms of itself"))
        .at(first.key.span, "")
        .note(format!("the cycle is {} -> {name}", steps.join(" -> ")))
        .help("break the cycle; a state variable carries a value from one step to the next")
}
