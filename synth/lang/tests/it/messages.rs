//! How errors are gathered and shown.

use crate::support::{errors, render, whole};

#[test]
fn one_run_shows_each_mistake_once_in_file_order() {
    let text = "\
guarantee:
  - always: dark -> not trasnmit
inputs: {cloudy: bol}
define:
  dark: cloudy
actions:
  transmit:
    when: !dark
    energy: -0.5
";
    let expected = "\
error: unknown name `trasnmit`
 --> spec.yaml:2:25
  |
2 |   - always: dark -> not trasnmit
  |                         ^^^^^^^^
  |
  = help: did you mean `transmit`?
error: unknown type `bol`
 --> spec.yaml:3:18
  |
3 | inputs: {cloudy: bol}
  |                  ^^^
  |
  = help: did you mean `bool`?
error: YAML reads a leading `!` as a tag, not as a negation
 --> spec.yaml:8:11
  |
8 |     when: !dark
  |           ^^^^^ this would be dropped
  |
  = help: write `not` in place of `!`, or quote the whole expression
error: this is not an integer
 --> spec.yaml:9:13
  |
9 |     energy: -0.5
  |             ^^^^ it is -1/2
  |
  = help: only energies and durations are rounded: give it a unit, as in `x * 1 mJ`, or count in a smaller unit
";
    assert_eq!(render(text, &errors(text)), expected);
}

#[test]
fn one_expression_can_have_several_errors() {
    assert_eq!(errors(&whole("define: {d: a + b > true}")).len(), 3);
}

#[test]
fn an_alias_does_not_repeat_an_error() {
    assert_eq!(
        errors("actions: {a: &a {energy: nothing}, b: *a, c: *a}").len(),
        1
    );
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let errors = errors(&whole(&format!(
        "assume:\n{}",
        "- always: nothing\n".repeat(500)
    )));
    assert_eq!(errors.len(), 50);
    assert_eq!(errors[49].notes, ["there are more errors than these 50"]);
}
