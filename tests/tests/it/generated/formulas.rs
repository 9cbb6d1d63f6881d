//! Specs that store the values of random formulas in their variables.

use fastrand::Rng;
use joulesmith::Problem;

const HEAD: &str = "\
constants:
  ROW: [-7, 0, 300, 2]
  GRID: [[1, -2], [70000, 4], [5, -3000000000]]
  RAGGED: [[3], [-1, 8, 9]]
  FLAGS: [true, false, true]
inputs: {a: -3..=3, b: 254..=255, on: bool, gear: [low, high]}
define:
  shifted: b - 254
actions:
  act:
    params: {p: -129..=-128}
    when: not shown and (p == -128) == on
";

const NUMBERS: [&str; 18] = [
    "a",
    "a",
    "a",
    "b",
    "far",
    "shifted",
    "p",
    "0",
    "1",
    "2",
    "3",
    "-1",
    "-5",
    "255",
    "65536",
    "2147483647",
    "-2147483648",
    "4294967296",
];

fn pick(rng: &mut Rng, items: &[&str]) -> String {
    items[rng.usize(..items.len())].to_owned()
}

fn number(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 || rng.u8(..6) == 0 {
        return pick(rng, &NUMBERS);
    }
    let (x, y) = (number(rng, depth - 1), number(rng, depth - 1));
    match rng.u8(..16) {
        0..=6 => format!("({x} {} {y})", pick(rng, &["+", "-", "*", "/", "%"])),
        7 => format!(
            "(if {y} == 0 then 1 else {x} {} {y})",
            pick(rng, &["/", "%"])
        ),
        8 | 9 => format!("(if {} then {x} else {y})", truth(rng, depth - 1)),
        10 => format!("{}({x}, {y})", pick(rng, &["min", "max"])),
        11 => format!("{}({x})", pick(rng, &["abs", "-"])),
        12 => format!("clamp({x}, -2, abs({y}))"),
        13 => format!("ROW[{x} % 4]"),
        14 => format!("GRID[{x} % 3][{y} % 2]"),
        _ => format!("(if on then RAGGED[1][{x} % 3] else RAGGED[{y} % 2][0])"),
    }
}

fn truth(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..8) {
        _ if depth == 0 => pick(
            rng,
            &[
                "on",
                "on",
                "(gear == low)",
                "(gear != high)",
                "act",
                "false",
            ],
        ),
        0 => format!("(not {})", truth(rng, depth - 1)),
        1..=3 => {
            let sign = pick(rng, &["and", "or", "->", "==", "!="]);
            format!(
                "({} {sign} {})",
                truth(rng, depth - 1),
                truth(rng, depth - 1)
            )
        }
        4 => format!("FLAGS[{} % 3]", number(rng, depth - 1)),
        _ => {
            let sign = pick(rng, &["<", "<=", ">", ">=", "==", "!="]);
            format!(
                "({} {sign} {})",
                number(rng, depth - 1),
                number(rng, depth - 1)
            )
        }
    }
}

/// A spec in which each formula sets a variable of its own, of the given type. Every other step
/// clears them, which keeps the game small.
fn assemble(name: &str, formulas: &[(&str, String)]) -> String {
    let (mut set, mut clear, mut state) = (String::new(), String::new(), String::new());
    for (index, (ty, formula)) in formulas.iter().enumerate() {
        let init = if *ty == "bool" { "false" } else { "0" };
        set += &format!("      v{index}: \"{formula}\"\n");
        clear += &format!("v{index}: {init}, ");
        state += &format!("  v{index}: {{type: {ty}, init: {init}}}\n");
    }
    format!(
        "name: {name}\n{HEAD}    set:\n      shown: true\n{set}  \
         clear: {{when: shown, set: {{{clear}shown: false}}}}\n\
         state:\n  shown: {{type: bool, init: false}}\n  \
         far: {{type: 0..=4294967295, init: 4294967290}}\n{state}"
    )
}

pub(super) fn spec(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut formulas = Vec::new();
    while formulas.len() < 30 {
        let formula = match rng.u8(..6) {
            0 => ("bool", truth(&mut rng, 3)),
            1 => ("-100..=100", format!("{} % 201 - 100", number(&mut rng, 3))),
            _ => (
                "-9223372036854775807..=9223372036854775807",
                number(&mut rng, 3),
            ),
        };
        // Those that overflow or divide by zero are errors in a spec.
        let (ty, text) = &formula;
        let probe = (
            *ty,
            if *ty == "bool" {
                format!("{text} and false")
            } else {
                format!("min(max({text}, 0), 0)")
            },
        );
        if Problem::from_yaml(&assemble("probe", &[probe])).is_ok() {
            formulas.push(formula);
        }
    }
    assemble(&format!("formulas{seed}"), &formulas)
}
