//! Automata, against the grammar of HOA v1 with only the header items that it and its extensions
//! define. Each has three states, three propositions and two acceptance sets.

use fastrand::Rng;
use regex_lite::Regex;

use super::{check, game, pick};

fn make(rng: &mut Rng) -> String {
    let is_split = rng.usize(..3) == 0;
    let mut items = vec![
        "States: 3",
        pick(rng, &["Start: 0", "Start: 2"]),
        r#"AP: 3 "a" "b" "c""#,
        pick(rng, &["controllable-AP: 0 1", "controllable-AP:1 0"]),
        pick(
            rng,
            &[
                "Acceptance: 2 Inf(0)&Inf(1)",
                "Acceptance: 2 Fin(0) | Inf(1)",
            ],
        ),
        "Alias: @both 0&1",
        pick(rng, &["acc-name: Streett 1", "acc-name: parity max odd 2"]),
        "properties: deterministic",
        r#"name: "G(a | b)""#,
        r#"tool: "by" "hand""#,
    ];
    items.extend(is_split.then_some("spot-state-player: 0 1 1"));
    rng.shuffle(&mut items);
    let mut text = format!("HOA: v1\n{}\n--BODY--\n", items.join("\n"));
    for state in 0..3 {
        text += &format!(
            "State: {state}{}\n",
            pick(rng, &["", " \"s\"", " {0}", " /* 0 */"])
        );
        let labels: &[&str] = match (is_split, state) {
            (true, 0) => &["2", "!2"],
            (true, _) => &["@both", "!(0 & 1)"],
            _ => &["@both & 2", "!0&2", "!(2|1)"],
        };
        for label in labels {
            let (weight, sets) = (
                pick(rng, &["", " <1>", " <-2>"]),
                pick(rng, &["", " {1}", " {0 1}"]),
            );
            text += &format!("[{label}] {}{weight}{sets}\n", rng.usize(..3));
        }
    }
    text + "--END--\n"
}

#[test]
fn no_damage_is_silent() {
    let (number, string) = (r"[0-2]\b", r#"\s*"[^"\n]*""#);
    let literal = format!(r"!?({number}|@both\b)");
    let flat = format!(r"{literal}( ?[&|] ?{literal})*");
    let label = format!(r"({flat}|!?\({flat}\))");
    let set = r"(Inf|Fin)\([01]\)";
    let item = format!(
        r"States: 3|Start: {number}|AP: 3({string}){{3}}|controllable-AP:( ?{number})*|Acceptance: 2 {set}( ?[&|] ?{set})*|Alias: @both {label}|acc-name:( \w+)+|properties:( [a-z]+)*|name:{string}|tool:({string}){{1,2}}|spot-state-player:( [01]){{3}}"
    );
    let sets = r"( \{( ?[01]\b)*\})?";
    let rest =
        format!(r"({string})?{sets}( /\*[^*]*\*/)?\n(\[{label}\] {number}( <-?\d>)?{sets}\n)*");
    let file = format!(
        r"^HOA: v1\n(({item})\n)*--BODY--\nState: 0{rest}State: 1{rest}State: 2{rest}--END--\n?$"
    );
    let file = Regex::new(&file).unwrap();
    // A `.ehoa` file would have a warning for a lost `controllable-AP` whatever the cause.
    check(
        " \n:\"[]{}()<>&|@/*-",
        make,
        |text| file.is_match(text),
        |text| game("a.hoa", text),
    );
}
