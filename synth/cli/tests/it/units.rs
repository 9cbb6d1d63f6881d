//! Specs with units and tables, from the command line.

use crate::Folder;

const BEACON: &str = "
period: 10 min
tables: {SUN: {file: sun.csv, column: power}}
energy: {capacity: 1 J, unit: 100 mJ}
inputs: {clear: bool}
every_step:
  energy: (if clear then SUN[1] * 1 mW else -1 mW) * 10 min
actions: {wait: }
assume:
  - {whenever: true, eventually: clear, within: 30 min}
";

fn folder(spec: &str) -> Folder {
    let folder = Folder::new();
    folder.write("beacon.yaml", spec);
    folder.write("sun.csv", "power\n0\n8.5\n");
    folder
}

#[test]
fn a_remedy_can_be_pasted_into_the_spec() {
    let explained = folder(BEACON).run("explain beacon.yaml").exits(0).out;
    assert!(
        explained.contains("set `energy.capacity` to 1.8 J"),
        "{explained}"
    );
    assert!(
        explained.contains("The table counts units of 100 mJ."),
        "{explained}"
    );
    let solve = |spec: &str| folder(spec).run("solve beacon.yaml");
    solve(&BEACON.replace("1 J", "1.8 J")).exits(0);
    solve(&BEACON.replace("1 J", "1799 mJ")).exits(1);

    let patient = BEACON.replace("1 J", "3 J");
    solve(&patient.replace(", within: 30 min", ""))
        .exits(1)
        .says("within: 50 min");
    solve(&patient.replace("30 min", "50 min")).exits(0);
    solve(&patient.replace("30 min", "51 min")).exits(1);
}

#[test]
fn no_output_overwrites_a_table() {
    let folder = folder(&BEACON.replace("1 J", "2 J"));
    let table = folder.read("sun.csv");
    for command in ["synth --lang c", "simulate", "report"] {
        folder
            .run(&format!("{command} beacon.yaml -o sun.csv"))
            .exits(2)
            .says("sun.csv");
        assert_eq!(folder.read("sun.csv"), table);
    }
}
