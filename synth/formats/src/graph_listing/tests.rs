//! The names of a graph's edges, and the steps that they stand for.

use joulesmith_games::{GameBuilder, Priority};

use super::*;

/// States `q0` (the controller's) and `q1`, which both have `edges`.
fn listing(edges: &[(u32, Option<&str>)]) -> GraphListing {
    let mut builder = GameBuilder::new();
    let mut labels = Vec::new();
    for owner in [Player::Controller, Player::Environment] {
        let state = builder.add_state(owner, Priority(0));
        for &(to, label) in edges {
            builder.add_edge(state, StateId(to), labels.len() as i64);
            labels.push(label.map(String::from));
        }
    }
    GraphListing::new(Graph {
        name: "demo".into(),
        unit: None,
        minimum: 0,
        game: builder.build().unwrap(),
        start: StateId(1),
        names: StateNames::Words(vec!["q0".into(), "q1".into()]),
        labels,
    })
}

/// Every edge is exactly one step, and no two steps of a state look alike.
fn assert_one_step_an_edge(listing: &GraphListing) {
    let game = listing.game();
    for state in game.states() {
        let mut taken = Vec::new();
        let mut looks = std::collections::BTreeSet::new();
        for case in listing.cases(state) {
            let input = case.inputs[0].0;
            for step in listing.moves(state, &[input]).unwrap() {
                let edge = case.edge.xor(step.edge).unwrap();
                assert_eq!(
                    (step.next, step.energy),
                    (game.target(edge), game.weight(edge))
                );
                assert!(looks.insert((input, listing.signature().show_choice(&step.choice))));
                taken.push(edge);
            }
        }
        assert!(game.edges(state).eq(taken));
    }
}

#[test]
fn edges_go_by_label_or_target_and_are_numbered_where_parallel() {
    let listing = listing(&[(0, None), (1, None), (1, Some("idle")), (1, None)]);
    let signature = listing.signature();
    let actions: Vec<_> = signature
        .actions
        .iter()
        .map(|action| &action.name)
        .collect();
    assert_eq!(actions, ["environment_moved", "q0", "q1_1", "idle", "q1_2"]);
    assert_eq!(
        signature.enums[1].variants,
        ["controller_turn", "q0", "q1_1", "idle", "q1_2"]
    );
    assert_eq!(signature.variables[0].init, 1);
    assert_one_step_an_edge(&listing);
}

#[test]
fn made_up_names_give_way_to_the_users() {
    let listing = listing(&[
        (1, None),
        (1, None),
        (0, Some("Q11")),
        (0, Some("ControllerTurn")),
    ]);
    assert_eq!(
        listing.signature().enums[1].variants,
        [
            "controller_turn_edge",
            "q1_1_edge",
            "q1_2",
            "Q11",
            "ControllerTurn"
        ]
    );
}

#[test]
fn an_input_that_does_not_fit_the_state_is_a_breach() {
    let listing = listing(&[(0, None), (1, None)]);
    let unfit = Err(Breach::Assumption(FITTING_INPUT));
    assert_eq!(listing.moves(StateId(0), &[1]), unfit);
    assert_eq!(listing.moves(StateId(1), &[0]), unfit);
    assert_eq!(
        listing.moves(StateId(1), &[3]),
        Err(Breach::Range(InputId(0)))
    );
    assert!(!listing.marks(StateId(1), &[0], &Choice::default())[0].met);
}

#[test]
fn too_many_names_become_numbers() {
    let listing = listing(&[(0, None); MOST_NAMES + 1]);
    let high = MOST_NAMES as i64 + 1;
    assert_eq!(listing.signature().inputs[0].ty, Type::Int { low: 0, high });
    assert_eq!(
        listing.signature().actions[1].params[0].ty,
        Type::Int { low: 1, high }
    );
    assert_one_step_an_edge(&listing);
}
