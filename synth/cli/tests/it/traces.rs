//! `simulate`, and CSV as people write it.

use crate::Folder;

const CLEAN: &str = "cloudy,alarm,link_up\ntrue,false,true\nfalse,true,false\n";

#[test]
fn a_seed_fixes_the_run_and_its_csv_replays() {
    let folder = Folder::new();
    let run = |arguments: &str| {
        folder
            .run(&format!("simulate cubesat.yaml --json {arguments}"))
            .exits(0)
            .json()
    };
    let first = run("--seed 3 --steps 200 -o trace.csv");
    assert_eq!(first["trace"].as_array().unwrap().len(), 200);
    assert_eq!(first, run("--seed 3 --steps 200"));
    assert_ne!(first, run("--seed 4 --steps 200"));
    assert_eq!(first, run("--inputs trace.csv"));
}

#[test]
fn messy_traces_give_the_clean_result() {
    let folder = Folder::new();
    let run = |contents: &[u8]| {
        folder.write("trace.csv", contents);
        folder
            .run("simulate sensor_node.yaml --inputs trace.csv")
            .exits(0)
            .out
    };
    let clean = run(CLEAN.as_bytes());
    let utf16: Vec<u8> = format!("\u{feff}{CLEAN}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let messy: [&[u8]; 7] = [
        &utf16,
        b"\xef\xbb\xbfcloudy,alarm,link_up\r\n\r\nTRUE,FALSE,True\r\n0,1,0",
        b"Field log, Z\xfcrich\n\nLink_Up;note;ALARM;Cloudy\nyes;a, b;no;yes\nno;;yes;no\n;;;\n",
        b"cloudy\talarm\tLink Up\n1\t0\t1\n0\t1\t0\n",
        b"\"cloudy\", alarm , link_up,\n\"1\", 0, 1,\n0, 1, 0,\n",
        b"sep=;\ntime;cloudy;alarm;link_up\n0,5;1;0;1\n1,5;0;1;0\n",
        b"cloudy days\ncloudy,alarm,link_up\r1,0,1\r0,1,0\r",
    ];
    for contents in messy {
        assert_eq!(
            run(contents),
            clean,
            "{}",
            String::from_utf8_lossy(contents)
        );
    }
}

#[test]
fn bad_traces_name_the_line_and_the_cause() {
    let folder = Folder::new();
    let run = |contents: &str| {
        folder.write("trace.csv", contents);
        folder.run("simulate sensor_node.yaml --inputs trace.csv")
    };
    run("").exits(2).says("is empty");
    run("cloudy,alarm\n1,0\n")
        .exits(2)
        .says("no column for the input `link_up`");
    run("cloudy,alarm,link_up,alarm\n1,0,1,1\n")
        .exits(2)
        .says("several columns");
    run(&format!("{CLEAN}\nmaybe,0,1\n"))
        .exits(2)
        .says("`maybe`")
        .says("trace.csv:5:1");
    run(&format!("{CLEAN}1,0\n"))
        .exits(2)
        .says("`link_up` has no value");
    run(&format!("{CLEAN}1,0,1,1\n"))
        .exits(2)
        .says("more cells");
    run("cloudy,alarm,link_up\n1,0,1\n1,0,1\n1,0,1\n")
        .exits(1)
        .says("step 3")
        .says("clouds pass");
}

#[test]
fn a_cell_never_becomes_a_formula() {
    let folder = Folder::new();
    let automaton = "HOA: v1\nStart: 0\nAP: 2 \"=1+1\" \"level\"\ncontrollable-AP: 1\nAcceptance: 0 t\n--BODY--\nState: 0\n[t] 0\n--END--\n";
    folder.write("game.hoa", automaton);
    let first = folder
        .run("simulate game.hoa --json -o trace.csv")
        .exits(0)
        .json();
    assert!(folder.read("trace.csv").contains(",'=1+1,"));
    assert_eq!(
        first,
        folder
            .run("simulate game.hoa --json --inputs trace.csv")
            .exits(0)
            .json()
    );
}

#[test]
fn a_long_array_of_booleans_takes_one_column_of_the_table() {
    let folder = Folder::new();
    let table = |length: usize| {
        folder.write(
            "keys.yaml",
            format!("inputs:\n  key: bool[{length}]\nactions: {{idle: {{energy: 0}}}}\n"),
        );
        let row = |cell: &dyn Fn(usize) -> String| Vec::from_iter((0..length).map(cell)).join(",");
        let rows = [
            row(&|at| format!("key[{at}]")),
            row(&|at| (at % 3 == 0).to_string()),
            row(&|_| "false".into()),
        ];
        folder.write("keys.csv", rows.join("\n"));
        let ran = folder.run("simulate keys.yaml --inputs keys.csv").exits(0);
        let words = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
        Vec::from_iter(ran.out.lines().take(3).map(words))
    };
    let folded = table(5);
    assert!(folded[0].starts_with("step key action"), "{folded:?}");
    assert!(folded[1].contains(" [0] [3] idle"), "{folded:?}");
    assert!(folded[2].contains(" - idle"), "{folded:?}");
    assert!(table(4)[0].contains("key[2] key[3]"));
}
