//! The commands on a recording whose answers can be worked out by hand.

use serde_json::{Value, json};

use crate::Folder;

const LAMP: &str = "period: 24 h\nconstants: {LOAD: 2}\nenergy: {capacity: 14, unit: J}\n\
    actions: {shine: {energy: -LOAD}}\nfallback: shine\n\
    harvest: {file: site.csv, columns: {sun: sun}, energy: sun}\n";

/// Years of days that bring 4 J, each with a spell of so many days that bring 1 J.
fn years(spells: &[usize]) -> String {
    let year = |&dull: &usize| "4\n".repeat(100) + &"1\n".repeat(dull) + &"4\n".repeat(265 - dull);
    format!("sun\n{}", String::from_iter(spells.iter().map(year)))
}

fn site() -> Folder {
    let folder = Folder::new();
    folder.write("lamp.yaml", LAMP);
    folder.write("site.csv", years(&[10, 14, 3]));
    folder
}

fn column(rows: &Value, key: &str) -> Value {
    let rows = rows.as_array().unwrap().iter();
    rows.map(|row| row[key].clone()).collect()
}

#[test]
fn the_longest_dull_spell_sizes_the_battery() {
    let folder = site();
    let sized = folder.run("size lamp.yaml --vary LOAD=1..=5 --json");
    let sized = sized.exits(0).json();
    assert_eq!(sized["least_capacity"], 14);
    assert_eq!(sized["least_capacity_with_foresight"], 14);
    assert_eq!(sized["recording"]["steps"], 3 * 365);
    assert_eq!(sized["recording"]["total"], 4.0 * 1095.0 - 3.0 * 27.0);
    assert_eq!(column(&sized["varied"], "value"), json!([1, 2, 3, 4]));
    let capacities = column(&sized["varied"], "least_capacity");
    assert_eq!(capacities, json!([0, 14, 28, null]));

    folder.run("solve lamp.yaml --capacity 13").exits(1);
    let solved = folder.run("solve lamp.yaml").exits(0).out;
    let code = folder.run("synth lamp.yaml --lang c").exits(0).out;
    for text in [solved, code] {
        assert!(text.contains("no stretch is darker"), "{text}");
        assert!(text.contains("darkest week yields 7 J"), "{text}");
    }
}

#[test]
fn a_backtest_finds_the_year_that_the_others_do_not_cover() {
    let folder = site();
    // In whole joules, any margin would round a dull day down to nothing.
    let finer = LAMP.replace("unit: J", "unit: 10 mJ");
    let finer = finer.replace("-LOAD", "-LOAD * 1 J");
    folder.write("lamp.yaml", finer.replace("y: sun", "y: sun * 1 J"));
    let tested = folder.run("backtest lamp.yaml --json").exits(0).json();
    assert_eq!(
        column(&tested["years"], "capacity"),
        json!([1400, 1000, 1400])
    );
    assert_eq!(column(&tested["years"], "flat_steps"), json!([0, 4, 0]));
    // Ten days fall 14 J short if each brings 0.6 J.
    assert_eq!(column(&tested["years"], "margin"), json!([0, 40, 0]));
    assert_eq!(tested["margin"], 40);

    folder.write("site.csv", years(&[10]));
    folder
        .run("backtest lamp.yaml")
        .says("one year says little");
    folder.run("backtest cubesat.yaml").exits(2).says("harvest");
}

#[test]
fn a_replay_of_a_darker_year_counts_its_flat_days() {
    let folder = site();
    let own = folder.run("simulate lamp.yaml --initial 14 --json");
    let own = own.exits(0).json();
    assert_eq!([&own["steps"], &own["lowest_level"]], [3 * 365, 0]);

    folder.write("dull.csv", years(&[20]));
    let other = folder.run("simulate lamp.yaml --initial 14 --harvest dull.csv --json");
    let other = other.exits(1).json();
    assert_eq!([&other["steps"], &other["flat_steps"]], [365, 6]);
}

#[test]
fn a_template_from_before_harvests_is_refused_only_for_one() {
    let folder = site();
    std::fs::create_dir(folder.path("own")).unwrap();
    folder.write("own/controller.h.tera", "/* mine */\n");
    let synth = |spec| folder.run(&format!("synth {spec}.yaml --lang c --templates own"));
    synth("figure1").exits(0);
    synth("lamp").exits(2).says("knows nothing of a `harvest`");
}
