//! A word that is special in one place is an ordinary name in every other.

use super::assert_alike;

const WORDS: [&str; 24] = [
    "count", "sum", "len", "during", "for", "s", "ms", "min", "h", "d", "A", "V", "W", "J", "mAh",
    "period", "tables", "outputs", "outcomes", "minimum", "file", "grid", "legend", "observe",
];

/// In the language of the first release, with a name of each kind to be filled in.
const SPEC: &str = "
constants:
  <constant>: 2
  <list>: [1, 3]
types:
  <type>: [<variant>, other]
energy: {capacity: 10 * <constant>, unit: <constant>}
inputs:
  <input>: 0..=1
state:
  <variable>: {type: 0..=<constant>, init: <constant> - 1}
  mode: {type: <type>, init: <variant>}
define:
  <define>: <list>[<input>] * <constant> - (<variable>)
every_step:
  energy: if mode == <variant> then <define> else 1
  set:
    <variable>: (<variable> + <input>) % (<constant> + 1)
actions:
  rest: {set: {mode: <variant>}}
  <action>:
    params: {<param>: 1..=<constant>}
    when: <param> <= <variable> + 1
    energy: -3 * <param> - max(<variable>, <input>)
    set: {mode: other}
guarantee:
  - {whenever: <input> == 1, eventually: <action>, within: <constant> + 1}
";

#[test]
fn the_words_of_later_releases_are_still_names() {
    let kinds = [
        "constant", "list", "type", "variant", "input", "variable", "define", "action", "param",
    ];
    let named = |name: &dyn Fn(usize) -> String| {
        let kinds = kinds.iter().enumerate();
        kinds.fold(SPEC.to_owned(), |spec, (at, kind)| {
            spec.replace(&format!("<{kind}>"), &name(at))
        })
    };
    let plain = named(&|at| format!("name{at}"));
    assert!(
        super::read(&plain)
            .solve()
            .unwrap()
            .initial_credit()
            .is_some()
    );
    for first in 0..WORDS.len() {
        assert_alike(
            &named(&|at| WORDS[(first + at) % WORDS.len()].into()),
            &plain,
        );
    }
}
