//! What the page holds, for each verdict and each format.

use std::fs;

use joulesmith::{Capacity, Loader, Problem};
use joulesmith_report::{html, level_plot};

use crate::{example, root};

fn sections(page: &str) -> Vec<&str> {
    let openings = page.split("<section id=\"").skip(1);
    openings.filter_map(|rest| rest.split('"').next()).collect()
}

#[track_caller]
fn assert_holds(page: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(page.contains(piece), "no `{piece}` in:\n{page}");
    }
}

fn report(name: &str, text: &str) -> String {
    html(&Loader::new().parse(name, text).unwrap()).unwrap()
}

#[test]
fn a_realizable_spec_shows_its_controller() {
    let problem = example("sensor_node", Loader::new());
    let page = html(&problem).unwrap();
    assert_eq!(
        sections(&page),
        [
            "verdict", "goals", "runs", "long-run", "sizing", "rules", "size", "game"
        ]
    );
    assert_holds(
        &page,
        &[
            "never runs flat from 9 J",
            "wins is <b>27 J</b>",
            "data keeps flowing",
            "<h3>upload</h3>",
            "the level is",
        ],
    );
    assert_holds(
        &page,
        &[
            "<rect class=\"attractor\"",
            "<rect class=\"action\"",
            "too much to draw",
        ],
    );
}

#[test]
fn an_unrealizable_spec_shows_the_reason_and_the_run() {
    let page = html(&example(
        "sensor_node",
        Loader::new().capacity(Capacity::Bounded(20)),
    ))
    .unwrap();
    assert_eq!(
        sections(&page),
        [
            "verdict",
            "explanation",
            "losing-run",
            "goals",
            "sizing",
            "game"
        ]
    );
    assert_holds(
        &page,
        &[
            "too small; it takes 27 J",
            "<code>energy.capacity</code> to 27",
            "badge bad",
        ],
    );
}

#[test]
fn the_long_run_has_its_figures() {
    // Every fourth step sends, and the levels after the steps go 3, 4, 4, 1.
    let spec = "
        energy: {capacity: 4, initial: 1, unit: J}
        inputs: {sun: bool}
        state: {slot: {type: 0..=3, init: 0}}
        every_step: {energy: 2, set: {slot: (slot + 1) % 4}}
        actions: {rest: {when: slot < 3}, send: {when: slot == 3, energy: -5}}
        guarantee: [{name: talks, infinitely_often: send}]
        reward: {<b>sent: if send then 10 else 0, sunny: if sun then 1 else 0}
        typical: {sun: 100%}";
    assert_holds(
        &report("beacon.yaml", spec),
        &[
            "with their typical chances",
            "<dt>Average reward</dt><dd>3.5000</dd>",
            "<dt>Best possible reward</dt><dd>3.5000</dd>",
            "<dt>Mean level</dt><dd>3.0 J</dd>",
            "<dt>Harvest spilled</dt><dd>37.5%</dd>",
            "<td>&lt;b&gt;sent</td><td class=\"number\">2.5000</td>",
            "<td>send</td><td class=\"number\">25000</td><td class=\"number\">25.0%</td>",
            "<td>talks</td><td class=\"number\">3.00</td><td class=\"number\">3</td>",
        ],
    );
}

#[test]
fn warnings_are_shown() {
    let page = report("idle.yaml", "{constants: {SPARE: 1}, actions: {wait: {}}}");
    assert_holds(&page, &["<pre class=\"warning\">", "`SPARE`"]);

    // Sending costs too much, so the controller wins by leaving the radio off.
    let radio = "
        energy: {capacity: 10}
        inputs: {link: bool}
        state: {radio: {type: bool, init: false}}
        actions: {off: {set: {radio: false}}, on: {set: {radio: true}}, send: {energy: -20}}
        assume: [{always: link -> radio}, {infinitely_often: link}]
        guarantee: [{infinitely_often: send}]";
    let problem = Problem::from_yaml(radio).unwrap();
    let own = problem.synthesize().unwrap().warnings();
    assert_ne!(own, problem.warnings());
    assert_holds(&html(&problem).unwrap(), &[own[0].lines().next().unwrap()]);
}

#[test]
fn games_and_automata_are_drawn() {
    let page = html(&example("figure1", Loader::new())).unwrap();
    assert_holds(&page, &["class=\"state won start\"", "needs 9"]);
    assert_eq!(page, html(&example("figure1", Loader::new())).unwrap());

    let page = report("loop.pg", "0 1 1 0:-1,1; 1 2 0 1;");
    assert_holds(
        &page,
        &[
            "Unrealizable",
            "class=\"state lost start\"",
            "class=\"state won\"",
            "this part repeats for ever",
        ],
    );

    let arbiter = r#"HOA: v1 Start: 0 AP: 2 "ask" "give" controllable-AP: 1 Acceptance: 0 t
        --BODY-- State: 0 [0&1 | !0&!1] 0 --END--"#;
    let page = report("arbiter.hoa", arbiter);
    assert_eq!(
        sections(&page),
        [
            "verdict", "goals", "runs", "long-run", "rules", "size", "game"
        ]
    );
    assert_holds(
        &page,
        &[
            "<h3>output(give=false)</h3>",
            "when <code>ask</code> is <b>false</b>",
            "in every other case",
            "class=\"state won start\"",
        ],
    );
}

#[test]
fn every_small_case_gets_a_page_with_its_verdict() {
    for (file, stride) in [("graphs.jsonl", 16), ("models.jsonl", 25)] {
        let cases = fs::read_to_string(root().join("tests/cases").join(file)).unwrap();
        for line in cases.lines().step_by(stride) {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            let problem = Problem::from_yaml(case["spec"].as_str().unwrap()).unwrap();
            let page = html(&problem).unwrap();
            let realizable = problem.solve().unwrap().is_realizable();
            assert_eq!(sections(&page).contains(&"rules"), realizable, "{line}");
            assert_eq!(
                sections(&page).contains(&"losing-run"),
                !realizable,
                "{line}"
            );
        }
    }
}

#[test]
fn a_large_game_and_a_long_run_make_a_small_page() {
    let count = 3_000;
    // The controller must take the edge that does not lead to the sink, which comes first or second.
    let vertex = |id: u64| match id.count_ones() % 2 {
        0 => format!("{id} 0 0 {}:-1,{count};", (id + 1) % count),
        _ => format!("{id} 0 0 {count},{}:1;", (id + 1) % count),
    };
    let ring = (0..count).map(vertex).collect::<String>() + &format!("{count} 1 1 {count};");
    let page = report("ring.pg", &ring);
    assert_holds(&page, &["too many rules to list"]);
    assert!(page.len() < 300_000, "{}", page.len());

    let page = report("leak.pg", &ring.replace(":1;", ":-1;"));
    assert_holds(&page, &["steps not shown"]);
    assert!(page.len() < 300_000, "{}", page.len());
}

#[test]
fn a_part_that_passes_a_limit_is_left_out_with_the_reason() {
    let mut limits = joulesmith::Limits::default();
    limits.inputs = 4;
    let odd = r#"HOA: v1 Start: 0 AP: 4 "a" "b" "c" "odd" controllable-AP: 3 Acceptance: 0 t
        Alias: @ab 0&!1 | !0&1 Alias: @abc @ab&!2 | !@ab&2
        --BODY-- State: 0 [@abc&3 | !@abc&!3] 0 --END--"#;
    let page = html(&Loader::new().limits(limits).parse("odd.hoa", odd).unwrap()).unwrap();
    assert_holds(
        &page,
        &["<h2>Realizable</h2>", "<h2>Left out</h2>", "--max-inputs"],
    );
}

#[test]
fn the_readme_plot_is_current() {
    let stored = fs::read_to_string(root().join("docs/level.svg")).unwrap();
    assert!(
        stored
            .lines()
            .eq(level_plot(&example("lora_node", Loader::new()))
                .unwrap()
                .lines()),
        "docs/level.svg is stale: run `cargo run -- report examples/lora_node.yaml -o docs/level.svg`"
    );
}

#[test]
fn a_recorded_harvest_gets_its_promise_its_year_and_its_ladder() {
    let problem = example("lora_node", Loader::new());
    let page = html(&problem).unwrap();
    assert_eq!(sections(&page)[..3], ["verdict", "weather", "goals"]);
    let pieces = [
        "no stretch is darker than the darkest recorded stretch",
        "greensboro.csv, lines",
        "<rect class=\"darkest\"",
        "one year says little",
        "Battery against margin",
        "From a score of",
        "one run of 8760 steps",
    ];
    assert_holds(&page, &pieces);
    assert!(!page.contains("mAh * 3.7 V)"));

    let small = example("lora_node", Loader::new().capacity(Capacity::Bounded(1000)));
    let pieces = [
        "No controller is proven",
        "knows the weather to come",
        "kept in reserve",
    ];
    assert_holds(&html(&small).unwrap(), &pieces);
}
