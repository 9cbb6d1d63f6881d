//! Games, against PGSolver's manual with `start`, weights and comments.

use std::collections::BTreeSet;

use fastrand::Rng;
use regex_lite::Regex;

use super::{check, game, pick};

fn make(rng: &mut Rng) -> String {
    let count = rng.usize(2..13);
    let mut text = match rng.usize(..3) {
        2 => String::new(),
        less => format!("parity {};\n", count - less),
    };
    let mut ids: Vec<_> = (0..count).collect();
    if rng.bool() {
        text += &format!("start {};\n", rng.usize(..count));
        rng.shuffle(&mut ids);
    }
    for id in ids {
        // Edges lead back, so that a cut leaves no successor undefined to give it away.
        let successors = (0..rng.usize(1..4))
            .map(|_| format!("{}{}", rng.usize(..=id), pick(rng, &["", "", ":1", ":-2"])));
        let successors = successors.collect::<Vec<_>>().join(",");
        let label = pick(rng, &["", "", " \"a\"", " \"1 0; b\""]);
        let end = pick(rng, &["\n", "\n", " ", " # note\n"]);
        text += &format!(
            "{id} {} {} {successors}{label};{end}",
            rng.usize(..12),
            rng.usize(..2)
        );
    }
    text
}

#[test]
fn no_damage_is_silent() {
    let comment = Regex::new("#.*").unwrap();
    let vertex = r#"(\d+) \d+ [01] (\d+(?::-?\d+)?(?:,\d+(?::-?\d+)?)*) ?(?:"[^"\n]*")?;\s*"#;
    let file = Regex::new(&format!(
        r"^(?:parity (\d+);\s*)?(?:start (\d+);\s*)?((?:{vertex})+)$"
    ))
    .unwrap();
    let vertex = Regex::new(vertex).unwrap();
    let is_valid = |text: &str| {
        let text = comment.replace_all(text, "");
        let Some(parts) = file.captures(&text) else {
            return false;
        };
        let number = |text: &str| text.split(':').next().unwrap().parse::<usize>().unwrap();
        let [header, start] = [1, 2].map(|part| parts.get(part).map(|it| number(it.as_str())));
        let (mut ids, mut named) = (BTreeSet::new(), BTreeSet::from_iter(start));
        let is_each_new = vertex.captures_iter(&parts[3]).all(|vertex| {
            named.extend(vertex[2].split(',').map(number));
            ids.insert(number(&vertex[1]))
        });
        is_each_new
            && named.is_subset(&ids)
            && header.is_none_or(|header| header == ids.len() || ids.last() == Some(&header))
    };
    check(" \n,;:\"#", make, is_valid, |text| game("a.pg", text));
}
