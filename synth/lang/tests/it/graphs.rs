//! Graph form, read and written.

use joulesmith_games::{Capacity, Player, Priority, StateId};
use joulesmith_ir::StateNames;
use joulesmith_lang::{Form, write_graph};

use crate::support::{graph, known_specs, meaning, refuses, rewritten, spec};

const PAIR: &str = "
energy: {capacity: 18, initial: 2, unit: J}
game:
  initial: b
  states:
    a: {owner: controller, priority: 0, edges: [{to: b, weight: -3}]}
    b: {owner: environment, priority: 1, edges: [{to: a, label: back}, {to: b, weight: 1}]}";

#[test]
fn states_and_edges_keep_their_order() {
    let graph = graph(PAIR);
    let game = &graph.game;
    assert_eq!(
        (graph.start, graph.unit.as_deref()),
        (StateId(1), Some("J"))
    );
    assert_eq!(graph.names, StateNames::Words(vec!["a".into(), "b".into()]));
    assert_eq!(graph.labels, [None, Some("back".into()), None]);
    let states: Vec<_> = game
        .states()
        .map(|it| (game.owner(it), game.priority(it)))
        .collect();
    assert_eq!(
        states,
        [
            (Player::Controller, Priority(0)),
            (Player::Environment, Priority(1))
        ]
    );
    let edges = game.states().flat_map(|state| {
        game.edges(state)
            .map(move |it| (state.0, game.target(it).0, game.weight(it)))
    });
    assert_eq!(
        edges.collect::<Vec<_>>(),
        [(0, 1, -3), (1, 0, 0), (1, 1, 1)]
    );
}

#[test]
fn anchors_and_merges_work_at_every_level() {
    let b =
        "b: {owner: environment, priority: 1, edges: [{to: a, label: back}, {to: b, weight: 1}]}";
    for variant in [
        PAIR.replace("states:", "states: &all"),
        PAIR.replace("game:", "game: &game"),
        PAIR.replace("game:\n", "game:\n <<:\n"),
        PAIR.replace("a: {", "a: &a {")
            .replace("b: {", "b: {<<: *a, "),
        PAIR.replace(b, &format!("<<: {{a: overridden, {b}}}")),
    ] {
        assert_eq!(meaning(&variant), meaning(PAIR), "{variant}");
    }
}

#[test]
fn a_written_graph_reads_back() {
    for text in known_specs()
        .iter()
        .step_by(5)
        .map(String::as_str)
        .chain([PAIR])
    {
        let spec = spec(text);
        if let Form::Graph(graph) = &spec.form {
            assert_eq!(
                meaning(&write_graph(graph, spec.capacity, spec.initial)),
                meaning(text)
            );
        }
    }
}

#[test]
fn any_text_stays_text_when_written() {
    for word in [
        "null",
        "True",
        "~",
        "010",
        "0x1f",
        "a: b, c",
        "*/ \"q\" \\",
        "two\nlines\t\u{85}\u{2028}",
        "!tag",
        " é #",
        "<<",
        "{{",
    ] {
        let mut odd = graph(PAIR);
        odd.names = StateNames::Words(vec![word.into(), "b".into()]);
        (odd.name, odd.unit, odd.labels[2]) = (word.into(), Some(word.into()), Some(word.into()));
        let text = write_graph(&odd, Capacity::Unbounded, None);
        assert_eq!(graph(&text), odd, "{text}");
        if word != "<<" {
            assert_eq!(graph(&rewritten(&text)), odd, "{text}");
        }
    }
}

#[test]
fn bad_graphs_are_refused() {
    for (old, new, words) in [
        ("a: {owner: controller, ", "«a»: {", "no `owner`"),
        (
            "a: {owner: controller, priority: 0,",
            "«a»: {owner: controller,",
            "no `priority`",
        ),
        (
            "owner: controller",
            "owner: «controler»",
            "did you mean `controller`",
        ),
        ("priority: 0", "priority: «-1»", "negative"),
        (
            "a: {owner: controller, priority: 0, edges: [{to: b, weight: -3}]",
            "«a»: {owner: controller, priority: 0, edges: []",
            "no edges",
        ),
        (
            "a: {owner: controller, priority: 0, edges: [{to: b, weight: -3}]",
            "«a»: {owner: controller, priority: 0",
            "no edges",
        ),
        ("{to: b, weight: -3}", "«{weight: -3}»", "no `to`"),
        ("{to: b, weight: -3}", "«b»", "expected a map"),
        ("to: a", "to: «A»", "did you mean `a`"),
        ("weight: 1", "label: «Back»", "`back` and `Back`"),
        (
            "label: back}, {to: b, weight: 1",
            "}, {to: b, label: «A»",
            "`a` and `A`",
        ),
        ("initial: b", "initial: «c»", "unknown state `c`"),
        ("  initial: b\n  states", "  «states", "no `initial`"),
        ("weight: -3", "weight: «-0.5»", "smaller unit"),
        ("weight: -3", "weight: «--3»", "whole number"),
        ("weight: -3", "«wieght»: 3", "did you mean `weight`"),
        ("    b:", "    «a»: {}\n    b:", "repeated"),
        (
            "    b:",
            "    «A»: {owner: controller, priority: 0, edges: [to: a]}\n    b:",
            "`a` and `A`",
        ),
        ("game:", "«actions»: {go: }\ngame:", "graph form"),
    ] {
        refuses(&[(&PAIR.replacen(old, new, 1), words)]);
    }
}

#[test]
fn a_long_chain_of_states_is_read() {
    let count = 5_000;
    let state = |at| {
        format!(
            "    {at}: {{owner: controller, priority: {at}, edges: [{{to: {}}}]}}\n",
            (at + 1) % count
        )
    };
    let game = graph(&format!(
        "game:\n  initial: 0\n  states:\n{}",
        (0..count).map(state).collect::<String>()
    ))
    .game;
    assert_eq!(game.state_count(), count as usize);
    assert!(game.states().all(|state| {
        game.edges(state)
            .all(|edge| game.target(edge).0 == (state.0 + 1) % count)
    }));
}
