//! Games as Spot saves them, with an owner for each state.

use joulesmith_games::{GameBuilder, Priority, StateId};
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;

const SPLIT: &str = r#"HOA: v1
States: 3
Start: 0
AP: 2 "grant" "request"
controllable-AP: 0
Acceptance: 1 Inf(0)
spot-state-player: 0 1 1
--BODY--
State: 0
[1] 1 <-1>
[!1] 2
State: 1
[0] 0 <-2> {0}
[!0] 0
State: 2
[t] 0 {0}
--END--
"#;

/// What the controller may do at the start under `inputs`, each with its energy.
fn replies(listing: &HoaListing, inputs: &[i64]) -> Vec<String> {
    let moves = listing.moves(listing.start(), inputs).unwrap();
    let show = |choice| listing.signature().show_choice(choice);
    let shown = moves.iter().map(|step| {
        assert!(listing.covers(listing.start(), inputs, step, &step.choice));
        format!("{} {}", show(&step.choice), step.energy)
    });
    shown.collect()
}

#[test]
fn two_turns_are_one_step() {
    for text in [
        SPLIT.to_owned(),
        SPLIT.replace("controllable-AP: 0\n", ""),
        SPLIT.replace("spot-state", "spot.state"),
        SPLIT.replace("States: 3", "").replace("0 1 1", "0\n  1 1"),
    ] {
        assert_eq!(warnings("test.ehoa", &text), [""; 0]);
        let listing = listing(&text).unwrap();
        assert!(realizable(&listing));
        assert_eq!(listing.signature().inputs.len(), 1);
        assert_eq!(
            replies(&listing, &[1]),
            ["output(grant=true) -3", "output(grant=false) -1"]
        );
        assert_eq!(replies(&listing, &[0]), ["output(grant=false) 0"]);
    }
}

#[test]
fn where_labels_overlap_the_owner_names_the_edge() {
    let listing = listing(&SPLIT.replace("[!1]", "[t]").replace("[!0]", "[t]")).unwrap();
    let inputs = listing.signature().inputs.iter().map(|input| &input.name);
    assert!(inputs.eq(["request", "edge_bit_0"]));
    assert_eq!(
        replies(&listing, &[1, 0]),
        [
            "output(grant=true, edge=0) -3",
            "output(grant=false, edge=1) -1"
        ]
    );
    assert_eq!(
        replies(&listing, &[1, 1]),
        ["output(grant=false, edge=0) 0"]
    );
}

#[test]
fn inputs_without_an_edge_do_not_win_for_the_environment() {
    let text = SPLIT.replace("[!1] 2\n", "");
    assert!(realizable(&listing(&text).unwrap()));
    assert!(warnings("test.hoa", &text)[0].contains("take no edge"));
}

#[test]
fn labels_that_mix_the_players_are_ignored_with_a_warning() {
    let text = SPLIT.replace("[0] 0", "[0 & !1] 0");
    assert!(warnings("test.hoa", &text)[0].contains("player 1 tests `request`"));
    let expected = [
        "output(grant=false, edge=0) -3",
        "output(grant=false, edge=1) -1",
    ];
    assert_eq!(replies(&listing(&text).unwrap(), &[1, 0]), expected);
}

#[test]
fn a_complemented_set_sees_both_halves_of_a_step() {
    // The environment's edges are outside the set, though every step has an edge inside it.
    let with = |condition| realizable(&listing(&SPLIT.replace("Inf(0)", condition)).unwrap());
    assert_eq!((with("Inf(!0)"), with("Fin(!0)")), (true, false));
}

#[test]
fn wrong_games_are_refused_with_the_cause() {
    for (from, to, cause) in [
        ("0 1 1", "0 1", "3 states, but 2 owners"),
        ("0 1 1", "0 1 1 0", "3 states, but 4 owners"),
        ("0 1 1", "0 1 2", "no player 2"),
        ("0 1 1", "0 1 1 spot.state-player: 0 1 1", "twice"),
        ("Start: 0", "Start: 0 Start: 1", "nondeterministic"),
        ("<-1>", "<-9223372036854775807>", "64 bits"),
    ] {
        let message = listing(&SPLIT.replace(from, to)).unwrap_err().message;
        assert!(message.contains(cause), "{to}: {message}");
    }
}

#[test]
fn the_steps_count_as_edges_before_they_are_made() {
    let mut limits = Limits::default();
    limits.edges = 2;
    let error = read(&Source::new("test.hoa", SPLIT), &limits).unwrap_err();
    assert_eq!(error.labels[0].span.start, SPLIT.find("[!1] 2").unwrap());
    assert!(error.help.unwrap().contains("--max-edges"));
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    /// The owners need not alternate, labels may overlap, leave gaps or test the other player's
    /// proposition, and a dead end loses.
    #[test]
    fn the_winner_is_that_of_the_bare_graph(
        states in vec((any::<bool>(), vec((0..5u32, 0..3u32, 0..4usize), 0..4)), 5),
        stray in prop::sample::select(&["t", "1"][..]),
    ) {
        let mut text = String::from(
            r#"HOA: v1 Start: 0 AP: 2 "a" "b" Acceptance: 3 Inf(0) | Fin(1) & Inf(2) spot-state-player:"#,
        );
        let (mut body, mut graph) = (String::new(), GameBuilder::new());
        for &(controlled, _) in &states {
            text += if controlled { " 1" } else { " 0" };
            let owner = if controlled { Player::Controller } else { Player::Environment };
            graph.add_state(owner, Priority(3));
        }
        for (number, (controlled, edges)) in (0..).zip(&states) {
            body += &format!(" State: {number}");
            let labels = if *controlled { ["t", "0", "!0", stray] } else { ["t", "1", "!1", "1"] };
            for &(target, set, label) in edges {
                body += &format!(" [{}] {target} {{{set}}}", labels[label]);
                let middle = graph.add_state(Player::Controller, Priority(set));
                graph.add_edge(StateId(number), middle, 0);
                graph.add_edge(middle, StateId(target), 0);
            }
            if edges.is_empty() {
                graph.add_edge(StateId(number), StateId(number), 0);
            }
        }
        let winner = parity::solve(&graph.build().unwrap()).winner(StateId(0));
        let listing = listing(&format!("{text} --BODY--{body} --END--")).unwrap();
        prop_assert_eq!(realizable(&listing), winner == Player::Controller);
    }
}
