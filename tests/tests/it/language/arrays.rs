//! Arrays, quantifiers, `for`, params in goals and defines with arguments.

use fastrand::Rng;
use joulesmith::Problem;

use super::assert_alike;

/// Writes each random formula twice: in the short forms, and with scalars alone.
struct Twins {
    rng: Rng,
    /// The first index of the arrays, which have three elements.
    low: i64,
}

/// The plain text has `#` where the short one has the bound name `i`.
type Pair = (String, String);

impl Twins {
    fn each(&self, text: &str, between: &str) -> String {
        let terms =
            (self.low..self.low + 3).map(|at| format!("({})", text.replace('#', &at.to_string())));
        format!("({})", terms.collect::<Vec<_>>().join(between))
    }

    fn index(&mut self, bound: bool) -> Pair {
        let low = self.low;
        let same = |text: String| (text.clone(), text);
        match self.rng.u8(..4) {
            0 => same((low + self.rng.i64(0..3)).to_string()),
            1 | 2 if bound => ("i".into(), "#".into()),
            1 => same(format!("((at + 1) % 3 + {low})")),
            _ => same("at".into()),
        }
    }

    fn element(&mut self, array: &str, bound: bool) -> Pair {
        let ((short, at), [a, b, c]) = (self.index(bound), [0, 1, 2].map(|it| it + self.low));
        let plain = format!(
            "(if {at} == {a} then {array}{a} else if {at} == {b} then {array}{b} else {array}{c})"
        );
        (format!("{array}[{short}]"), plain)
    }

    fn number(&mut self, bound: bool) -> Pair {
        match self.rng.u8(..if bound { 2 } else { 4 }) {
            0 => self.element("n", bound),
            1 => self.index(bound),
            2 => {
                let (short, plain) = self.condition(true);
                (
                    format!("count(i in slot, {short})"),
                    self.each(&format!("if {plain} then 1 else 0"), " + "),
                )
            }
            _ => {
                let (short, plain) = self.number(true);
                (
                    format!("sum(i in SLOTS, {short})"),
                    self.each(&plain, " + "),
                )
            }
        }
    }

    fn condition(&mut self, bound: bool) -> Pair {
        let kind = self.rng.u8(..if bound { 4 } else { 6 });
        if kind == 0 {
            return self.element("ask", bound);
        }
        if kind > 3 {
            let (word, op) = [("forall", " and "), ("exists", " or ")][usize::from(kind - 4)];
            let (short, plain) = self.condition(true);
            let low = self.low;
            return (
                format!("{word}(i in {low}..={low} + 2, {short})"),
                self.each(&plain, op),
            );
        }
        let ((a, x), (b, y)) = (self.number(bound), self.element("n", bound));
        match kind {
            1 => (
                format!("({a} in [2, {b}])"),
                format!("({x} == 2 or {x} == {y})"),
            ),
            2 => (
                format!("({a} in {b}..=2)"),
                format!("({x} >= {y} and {x} <= 2)"),
            ),
            _ => (format!("above({a}, {b})"), format!("({x} > {y})")),
        }
    }

    fn specs(&mut self) -> Pair {
        let (low, slots) = (self.low, [0, 1, 2].map(|it| it + self.low));
        let lines = |line: &dyn Fn(i64) -> String| slots.map(line).concat();
        let of = |text: &str, at: i64| text.replace('#', &at.to_string());
        let (gain, drift, guard) = (self.number(false), self.number(true), self.condition(false));
        let (target, value, trigger) =
            (self.index(false), self.number(false), self.condition(true));
        let (fee, within) = (self.rng.i64(0..4), self.rng.i64(1..3));
        let short = format!(
            "
types: {{slot: {low}..={low} + 2, gear: [slow, fast]}}
constants: {{SLOTS: {slots:?}, FEE: {{fast: {fee}, slow: 1}}}}
energy: {{capacity: 20}}
inputs: {{ask: 'bool[slot]'}}
state: {{n: {{type: '(0..=1)[slot]', init: [1, 0, 1]}}, at: {{type: slot, init: {low}}}}}
define:
  above(a, b): a > b
every_step:
  energy: {} % 4 - (if serve then FEE[serve.pace] else 0)
  set:
    n[i in slot]: {} % 2
actions:
  rest:
    when: {}
  serve:
    params: {{which: slot, pace: gear}}
    set:
      at: which
      n[{}]: {} % 2
guarantee:
  - for: i in slot
    whenever: {}
    eventually: serve(i, fast) or not ask[i] or rest
    within: {within}
",
            gain.0, drift.0, guard.0, target.0, value.0, trigger.0
        );
        let serve = |which: i64, pace: &str, fee: i64| {
            let set = lines(&|at| {
                format!(
                    "      n{at}: if {} == {at} then {} % 2 else {} % 2\n",
                    target.1,
                    value.1,
                    of(&drift.1, at)
                )
            });
            format!("  {pace}{which}:\n    energy: -{fee}\n    set:\n      at: {which}\n{set}")
        };
        let plain = format!(
            "
energy: {{capacity: 20}}
inputs:
{}state:
{}  at: {{type: {low}..={low} + 2, init: {low}}}
every_step:
  energy: {} % 4
  set:
{}actions:
  rest:
    when: {}
{}guarantee:
{}",
            lines(&|at| format!("  ask{at}: bool\n")),
            lines(&|at| format!("  n{at}: {{type: 0..=1, init: {}}}\n", (at - low + 1) % 2)),
            gain.1,
            lines(&|at| format!("    n{at}: {} % 2\n", of(&drift.1, at))),
            guard.1,
            lines(&|at| serve(at, "slow", 1) + &serve(at, "fast", fee)),
            lines(&|at| format!(
                "  - whenever: {}\n    eventually: fast{at} or not ask{at} or rest\n    within: {within}\n",
                of(&trigger.1, at)
            )),
        );
        (short, plain)
    }
}

#[test]
fn random_specs_mean_what_they_do_written_out() {
    for seed in 0..40 {
        let (rng, low) = (Rng::with_seed(seed), seed as i64 % 3);
        let (short, plain) = Twins { rng, low }.specs();
        assert_alike(&short, &plain);
    }
}

#[test]
fn a_reachable_misuse_has_a_trace_in_the_users_words() {
    let device = "inputs: {i: 0..=2}\nstate: {a: {type: '(0..=1)[2]', init: 0}}\nactions:\n  heat: {params: {power: 1..=2}}\n  go:\n";
    for (rest, words) in [
        (
            "    energy: a[i]",
            "index 2 is outside an array that goes from 0 to 1",
        ),
        ("    set: {'a[i]': 1}", "index 2 is outside an array"),
        (
            "    set: {'a[i % 2]': 1, 'a[1]': 0}",
            "hit the same element",
        ),
        ("    set: {'a[i % 2]': i}", "sets `a[0]` to 2"),
        ("    energy: heat.power", "not the picked one"),
    ] {
        let error = Problem::from_yaml(&format!("{device}{rest}"))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(words) && error.contains("state a[0]=0, a[1]=0"),
            "{error}"
        );
    }
    let apart = "    when: i == 0\n    set: {'a[i]': 1, 'a[i + 1]': 0}";
    assert!(Problem::from_yaml(&format!("{device}{apart}")).is_ok());
}
