//! Any text as an expression of a valid spec. The first byte picks where it stands.
#![no_main]

use joulesmith_source::Source;

const DECLARATIONS: &str = "\
constants: {N: 3, L: [[1, 2], [3, 4]]}
inputs: {b: bool, e: [low, high]}
state: {x: {type: -1..=2, init: 0}}
define: {d: x + N}
";

/// The rest of the spec, for each place. `@` is the expression.
const PLACES: [&str; 6] = [
    "actions: {go: {energy: @}}",
    "actions: {go: {params: {p: 0..=1}, when: @}}",
    "actions: {go: {set: {x: @}}}",
    "actions: {go: {}, low: {}}\nguarantee: [{infinitely_often: @}]",
    "actions: {go: {params: {p: @}}}",
    "actions: {go: {}}\nassume: [{always: @}]",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [place, text @ ..] = bytes else {
        return;
    };
    let quoted = format!("'{}'", String::from_utf8_lossy(text).replace('\'', "''"));
    let rest = PLACES[usize::from(*place) % PLACES.len()].replace('@', &quoted);
    joulesmith_fuzz::check_spec(&Source::new("spec.yaml", format!("{DECLARATIONS}{rest}")));
});
