//! Specs as people and programs really write them.

use joulesmith_lang::{Overrides, parse};
use joulesmith_source::{Kind, Source};

use crate::support::{
    dice, examples, known_specs, meaning, parse_with, refuses, render, repository_file, rewritten,
    spec,
};

const CLEAN: &str = "\
# café
energy:
  capacity: 1000
state:
  on: {type: bool, init: true}
actions:
  rest:
  fast: {when: not on, energy: -16, set: {on: true}}
  slow: {when: not on, energy: 2, set: {on: true}}
guarantee:
  - always: true
";

#[test]
fn every_known_spec_means_the_same_after_serde_yaml() {
    for text in known_specs() {
        assert_eq!(meaning(&text), meaning(&rewritten(&text)), "{text}");
    }
}

#[test]
fn every_whole_spec_in_the_manual_is_read_without_warnings() {
    let pages = ["README.md", "docs/spec-language.md", "docs/formats.md"];
    let manual = pages.map(repository_file).concat();
    let blocks = manual
        .split("```yaml\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let specs: Vec<_> = blocks.filter(|block| block.starts_with("name:")).collect();
    assert_eq!(specs.len(), 3);
    for text in specs {
        assert_eq!(render(text, &spec(text).warnings), "");
    }
}

#[test]
fn the_examples_have_no_warnings() {
    for text in examples() {
        assert_eq!(render(&text, &spec(&text).warnings), "");
    }
}

#[test]
fn other_spellings_mean_the_same() {
    let slow = "slow: {when: not on, energy: 2, set: {on: true}}";
    let json = serde_yaml::from_str::<serde_yaml::Value>(CLEAN).unwrap();
    let expected = meaning(CLEAN);
    for variant in [
        format!("---\n{CLEAN}"),
        format!("%YAML 1.2\n---\n{CLEAN}...\n"),
        format!("{CLEAN}---\n"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace('\n', "  \n\n"),
        CLEAN.replace('\n', "\t\n"),
        CLEAN.replace("capacity: ", "capacity:\t"),
        CLEAN
            .replace("1000", "\"1000\"")
            .replace("-16", "'-16'")
            .replace("init: true", "init: 'true'"),
        CLEAN.replace("1000", "1_000"),
        CLEAN.replace("1000", "01000"),
        CLEAN.replace("1000", "!!int 1000"),
        CLEAN
            .replace("-16", "-0x10")
            .replace("energy: 2", "energy: +2"),
        CLEAN.replace("true", "True"),
        CLEAN.replace("true", "TRUE"),
        CLEAN.replace("rest:", "rest: ~"),
        CLEAN.replace("rest:", "rest: {}"),
        CLEAN.replace("not on", "'!on'"),
        CLEAN.replace("capacity: 1000", "capacity: >\n    1000"),
        CLEAN
            .replace("fast: {", "fast: &fast {")
            .replace(slow, "slow: {<<: *fast, energy: 2}"),
        CLEAN
            .replace("fast: {", "fast: &fast {")
            .replace(slow, "slow: {<<: [{energy: 2}, *fast]}"),
        CLEAN
            .replacen("not on", "&off not on", 1)
            .replace("slow: {when: not on", "slow: {when: *off"),
        serde_json::to_string(&json).unwrap(),
    ] {
        assert_eq!(meaning(&variant), expected, "{variant}");
        if !variant.ends_with("---\n") {
            assert_eq!(meaning(&rewritten(&variant)), expected, "{variant}");
        }
    }
}

#[test]
fn other_encodings_mean_the_same() {
    let windows = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let latin1 = CLEAN.chars().map(|c| c as u8).collect();
    for bytes in [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into_bytes(),
        latin1,
    ] {
        let source = Source::decode("spec.yaml", bytes).unwrap();
        assert_eq!(parse(&source, &Overrides::default()), Ok(spec(CLEAN)));
    }
    let commented: Vec<u8> = format!("{CLEAN}# ").bytes().chain(0x80..=0xff).collect();
    let source = Source::decode("spec.yaml", commented).unwrap();
    assert_eq!(parse(&source, &Overrides::default()), Ok(spec(CLEAN)));
}

#[test]
fn a_leading_exclamation_mark_never_passes() {
    for written in [
        "!a and b",
        "! a",
        "!a",
        "!(a or b)",
        "!a&&b",
        "!!a",
        "!a || !b",
        "!a&&!b",
        "!(a) or b",
        "! (a)",
        "!été",
    ] {
        let start = "inputs: {a: bool, b: bool}\nactions:\n  go:";
        refuses(&[
            (&format!("{start}\n    when: «{written}"), "write `not`"),
            (&format!("{start} {{when: «{written}}}"), "write `not`"),
            (
                &format!("{start} {{when: «{written}, energy: 1}}"),
                "write `not`",
            ),
        ]);
    }
}

#[test]
fn an_expression_that_yaml_splits_is_told_to_be_quoted() {
    let start = "constants: {SUN: [1]}\nstate: {x: {type: 0..=3, init: 0}}\nevery_step:\n  set: ";
    for set in [
        "{x: «min(x + 1, 3)»}",
        "{x: «clamp(min(x, 1), 0, 3) + 1»}",
        "{x: «max(x,x)»}",
        "{x: SUN«[»x]}",
        "{x: min(1, SUN«[»x])}",
    ] {
        refuses(&[(
            &format!("{start}{set}"),
            "quote the expression, or use block style",
        )]);
    }
    refuses(&[
        (
            "constants: {L: [0, «min(1, 2)», 3]}",
            "quote the expression",
        ),
        ("constants: {A: [1], L: [A«[»0]]}", "quote the expression"),
    ]);
}

#[test]
fn bad_yaml_is_pointed_at() {
    refuses(&[
        ("actions:\n«\t»rest:", "tab"),
        ("actions:\n  rest:\n  «\t»energy: 1", "tab"),
        ("actions:\n  rest:\n    energy: 1\n«\t»work:", "tab"),
        (
            "actions:\n  rest:\n    energy: 1\n    «\t»when: true",
            "tab",
        ),
        ("guarantee:\n«\t»- always: true", "tab"),
        ("actions:\n  rest:\n  «rest»:", "repeated"),
        ("name: a\n«'name'»: b", "repeated"),
        ("actions: {rest: {energy: 1, «energy»: 1}}", "repeated"),
        ("actions:\n  rest:\n    energy: «- 1", "without the space"),
        ("actions:\n  rest: «*idle", "`&name`"),
        ("actions: &all {rest: «*all»}", "its own anchor"),
        ("actions: {rest: {<<: «1»}}", "merges a map"),
        ("actions: {rest: }\n---\n«name: b»", "one YAML document"),
        ("actions: {rest: }\n«\0»\0\0", "NUL"),
        ("name:«\u{a0}»a\n\n# note\nactions: {rest: }", "no-break"),
        ("actions:\n  rest:\n«\u{a0}\u{a0}name»: a", "no-break"),
        ("«`»``yaml\nactions: {rest: }\n```", "Markdown fence"),
        ("name: «\u{97}»", "UTF-8"),
        ("actions: {rest: {energy: «\u{2013}»1}}", "minus sign"),
        ("actions: {rest: {«ｗｈｅｎ»: true}}", "did you mean `when`"),
        ("«- actions»", "expected a map"),
        ("«# no actions yet", "empty"),
    ]);
}

#[test]
fn a_damaged_spec_gets_a_message_and_no_panic() {
    let pieces = [
        "", "\t", "\n", "é", "!", "[", "]", "{", "}", ",", ":", ": ", "- ", "&a ", "*a", "'", "\"",
        "\\", "|", "(", ")", "..", "<<", "\0", "---\n",
    ];
    let (examples, mut roll) = (examples(), dice(7));
    let mut refused = 0;
    for _ in 0..600 {
        let mut text = examples[roll(examples.len())].clone();
        for _ in 0..=roll(3) {
            let at = text.floor_char_boundary(roll(text.len()));
            text.replace_range(
                at..text.floor_char_boundary(at + roll(4)),
                pieces[roll(pieces.len())],
            );
        }
        if let Err(errors) = parse_with(&text, &Overrides::default()) {
            refused += 1;
            let shown = render(&text, &errors);
            let sound = |error: &joulesmith_source::Diagnostic| {
                error.kind == Kind::Error && !error.labels.is_empty() && error.help.is_some()
            };
            assert!(errors.iter().all(sound), "{shown}");
        }
    }
    assert!(refused > 300);
}
