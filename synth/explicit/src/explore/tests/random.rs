//! Random specs that use the whole language.

use fastrand::Rng;

/// What an expression may name, besides constants, inputs and variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Plain,
    Defines,
    Actions,
    Params,
}

struct Writer {
    rng: Rng,
    /// One in this many operations is left unguarded.
    care: u32,
}

/// A small spec. About half of them have a reachable fault.
pub(super) fn spec(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let care = [6, 1000][rng.usize(..2)];
    let mut writer = Writer { rng, care };
    let mut text = format!(
        "constants: {{ROW: [3, -1, 0, 2], GRID: [[1, 0, 2], [-2, 1, 1, 5]]}}
inputs: {{a: bool, i: {}, j: -1..=1, wind: [calm, gale]}}
state:
  x: {{type: -1..=1, init: 0}}
  f: {{type: bool, init: false}}
define:
  number: '{}'
  truth: '{}'
every_step:
  energy: '{}'
  set: {{x: '{}', f: '{}'}}
actions:
  rest:
    set: {{f: '{}'}}
  work:
    when: '{}'
    energy: '{}'
  hop:
    params: {{p: 0..=1}}
    when: '{} or p == j'
    energy: '{}'
    set: {{x: '{}'}}
",
        writer.pick(&["0..=1", "-3..=2"]),
        writer.int(2, Reach::Plain),
        writer.bool(2, Reach::Plain),
        writer.int(1, Reach::Actions),
        writer.within(-1, 1, 2, Reach::Actions),
        writer.bool(2, Reach::Actions),
        writer.bool(1, Reach::Actions),
        writer.bool(2, Reach::Defines),
        writer.int(3, Reach::Actions),
        writer.bool(1, Reach::Defines),
        writer.int(2, Reach::Params),
        writer.within(-1, 1, 2, Reach::Params),
    );
    for (side, assumed) in [("assume", true), ("guarantee", false)] {
        let goals: Vec<_> = (0..writer.rng.usize(..3))
            .map(|_| writer.goal(assumed))
            .collect();
        text += &format!("{side}: [{}]\n", goals.join(",\n  "));
    }
    text
}

impl Writer {
    fn pick(&mut self, words: &[&str]) -> String {
        words[self.rng.usize(..words.len())].to_owned()
    }

    fn is_careless(&mut self) -> bool {
        self.rng.u32(..self.care) == 0
    }

    fn goal(&mut self, assumed: bool) -> String {
        let early = if assumed {
            Reach::Defines
        } else {
            Reach::Actions
        };
        let (p, q) = (self.bool(1, Reach::Actions), self.bool(1, Reach::Actions));
        let (first, second) = (self.bool(2, early), self.bool(1, early));
        match self.rng.u32(..8) {
            0 => format!("{{always: '{first} or {second}'}}"),
            1 => format!("{{whenever: '{first}', eventually: '{second} or a', within: 0}}"),
            2 => {
                let steps = self.rng.u32(1..4);
                format!("{{whenever: '{p}', eventually: '{first} or a', within: {steps}}}")
            }
            3 => format!("{{whenever: '{p}', eventually: '{q}'}}"),
            4 => format!("{{eventually: '{p}'}}"),
            5 => format!("{{infinitely_often: '{p}'}}"),
            6 => format!("{{eventually_always: '{p}'}}"),
            _ => format!("{{if_infinitely_often: '{p}', infinitely_often: '{q}'}}"),
        }
    }

    /// An integer that is meant to stay in a range.
    fn within(&mut self, low: i64, high: i64, depth: u32, reach: Reach) -> String {
        let value = self.int(depth, reach);
        match self.rng.bool() {
            _ if self.is_careless() => value,
            true => format!("clamp({value}, {low}, {high})"),
            false => format!("({value} % {} + {low})", high - low + 1),
        }
    }

    fn int(&mut self, depth: u32, reach: Reach) -> String {
        if depth == 0 {
            return match self.rng.u32(..8) {
                0 if reach >= Reach::Defines => "number".into(),
                1 | 2 if reach == Reach::Params => "p".into(),
                3 if self.is_careless() => "4611686018427387904".into(),
                _ => self.pick(&["i", "i", "j", "x", "x", "1", "2", "-3"]),
            };
        }
        let [left, right] = [depth - 1, self.rng.u32(..depth)].map(|depth| self.int(depth, reach));
        match self.rng.u32(..11) {
            0..3 => format!("({left} {} {right})", self.pick(&["+", "-", "*"])),
            3 if self.is_careless() => format!("({left} {} {right})", self.pick(&["/", "%"])),
            3 => format!(
                "(if {right} == 0 then 0 else {left} {} {right})",
                self.pick(&["/", "%"])
            ),
            4 => format!(
                "({left} {} {})",
                self.pick(&["/", "%"]),
                self.pick(&["2", "-2", "5"])
            ),
            5 => format!("{}({left}, {right})", self.pick(&["min", "max"])),
            6 => format!("{}({left})", self.pick(&["abs", "-"])),
            7 => format!("ROW[{}]", self.within(0, 3, depth - 1, reach)),
            8 => {
                let [row, column] = [1, 2].map(|high| self.within(0, high, depth - 1, reach));
                format!("GRID[{row}][{column}]")
            }
            9 => format!("clamp({left}, {}, 2)", self.within(-2, 2, depth - 1, reach)),
            _ => format!(
                "(if {} then {left} else {right})",
                self.bool(depth - 1, reach)
            ),
        }
    }

    fn bool(&mut self, depth: u32, reach: Reach) -> String {
        if depth == 0 {
            return match self.rng.u32(..6) {
                0 if reach >= Reach::Defines => "truth".into(),
                1 | 2 if reach >= Reach::Actions => self.pick(&["rest", "work", "hop"]),
                _ => self.pick(&["a", "f", "(wind == gale)", "(x > 0)", "(i < 1)"]),
            };
        }
        match self.rng.u32(..7) {
            0..3 => {
                let [left, right] = [depth - 1; 2].map(|depth| self.bool(depth, reach));
                format!(
                    "({left} {} {right})",
                    self.pick(&["and", "or", "->", "==", "!="])
                )
            }
            3 => format!("(not {})", self.bool(depth - 1, reach)),
            _ => {
                let [left, right] = [depth - 1, 0].map(|depth| self.int(depth, reach));
                format!(
                    "({left} {} {right})",
                    self.pick(&["==", "!=", "<", "<=", ">", ">="])
                )
            }
        }
    }
}
