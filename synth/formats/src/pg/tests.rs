//! The forms that PGSolver files take in the wild, and the ways in which they go wrong.

use joulesmith_games::{EdgeId, StateId, parity};
use joulesmith_ir::{Graph, StateNames};
use joulesmith_source::{Diagnostic, Kind, Limits, Source};
use proptest::prelude::*;

use super::*;

const CLEAN: &str = "parity 2;\n0 2 0 1:-7,2;\n1 1 1 0:3;\n2 0 1 2;\n";

fn parse(text: &str) -> Result<Graph, Diagnostic> {
    read(&Source::new("game.pg", text), &Limits::default()).map(|(graph, _)| graph)
}

/// The warnings about `text`, as they are shown.
fn warnings(text: &str) -> String {
    let source = Source::new("game.pg", text);
    let (_, warnings) = read(&source, &Limits::default()).unwrap();
    warnings
        .iter()
        .map(|warning| warning.render(&source))
        .collect()
}

fn priorities(graph: &Graph) -> Vec<u32> {
    let game = &graph.game;
    game.states().map(|state| game.priority(state).0).collect()
}

#[test]
fn a_clean_file_is_written_back_as_it_was() {
    let graph = parse(CLEAN).unwrap();
    assert_eq!(priorities(&graph), [0, 1, 2]);
    assert_eq!(write(&graph), CLEAN);
}

#[test]
fn ordinary_files_give_the_clean_graph() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        let text = format!("\u{feff}{CLEAN}");
        text.encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    let forms: Vec<Vec<u8>> = vec![
        CLEAN.replace("parity 2", "parity 3").into(),
        CLEAN.replace("parity 2", "parity 99999999999999").into(),
        CLEAN.replace("parity 2;\n", "").into(),
        CLEAN.replace("parity 2;", "parity 2;\nstart 0;").into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\n\n \t\n").into(),
        CLEAN.replace('\n', "").into(),
        CLEAN.replace('\n', " # 1 \" ;\n// more\n").into(),
        CLEAN
            .replace(',', " ,\n ")
            .replace(':', " : ")
            .replace(';', " ;")
            .into(),
        CLEAN.replace(":3", ":+3").replace(",2", ",2:0").into(),
        CLEAN.replace(":3", ":3 \"a, b; 4 # c\"").into(),
        CLEAN.replace(":3", r#":3"say \"hi\"""#).into(),
        CLEAN.replace(":3", r#":3 "ends in \""#).into(),
        format!("\u{feff}{CLEAN}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        b"2 0 1 2 \"caf\xe9\";\n0 2 0 1:-7,2 \"\";\n1 1 1 0:3;".to_vec(),
        b"0 18446744073709551614 0 1:-7,2; 1 4294967297 1 0:3; 2 4294967296 1 2;".to_vec(),
        b"0 0 0 1:-7,2; 1 -1 1 0:3; 2 -9223372036854775808 1 2;".to_vec(),
    ];
    for form in forms {
        let source = Source::decode("game.pg", form).unwrap();
        assert_eq!(
            read(&source, &Limits::default()).map(|(graph, _)| graph),
            parse(CLEAN),
            "{source:?}"
        );
    }
}

#[test]
fn ids_may_be_sparse_and_wide() {
    let text = "start 18446744073709551615;\n18446744073709551615 1 0 7,2147483648;\n\
                7 3 1 18446744073709551615:-9223372036854775808;\n2147483648 4 0 7;";
    let graph = parse(text).unwrap();
    assert_eq!(graph.names, StateNames::Numbers(vec![7, 1 << 31, u64::MAX]));
    assert_eq!(graph.start, StateId(2));
    assert_eq!(priorities(&graph), [1, 0, 1]);
    assert_eq!(graph.game.weight(EdgeId(0)), i64::MIN);
    assert_eq!(parse(&write(&graph)), Ok(graph));
}

#[test]
fn mistakes_are_named_with_their_line() {
    for (second_line, message) in [
        ("1 0 0 0", "expected `;`"),
        ("1 0 0 0 1;", "expected `;`"),
        ("1 0 0 0\n2 0 0 0;", "expected `;`"),
        ("1 0 0;", "expected a successor"),
        ("1 0 0 0,;", "expected a successor"),
        ("1 0 0 0:;", "expected a weight"),
        ("1 x 0 0;", "expected a priority"),
        ("é 0 0 0;", "expected a vertex id"),
        ("1 0 2 0;", "vertex 1 has the owner 2"),
        ("1 0 0 0:0.5;", "a weight must be a whole number"),
        (
            "1 0 0 0:9223372036854775808;",
            "a weight does not fit in 64 bits",
        ),
        (
            "1 18446744073709551616 0 0;",
            "a priority does not fit in 64 bits",
        ),
        ("1 0 0 0 \"open;\n2 0 0 0 \"b\";", "a label is not closed"),
        ("1 0 0 2;", "the successor 2 is not defined"),
        (
            "5 0 0 4294967296;",
            "the successor 4294967296 is not defined",
        ),
        ("2 0 0 1;\n0 0 0 0;", "the successor 1 is not defined"),
        ("start 1;", "the start vertex 1 is not defined"),
        ("parity 1;", "a header follows a vertex"),
        ("paritysol 1;", "this is a solution, not a game"),
    ] {
        let source = Source::new("game.pg", format!("0 0 0 0;\n{second_line}"));
        let error = read(&source, &Limits::default()).unwrap_err();
        assert_eq!(error.message, message);
        assert!(error.render(&source).contains("game.pg:2:"), "{message}");
    }
    assert_eq!(
        parse("parity 0;").unwrap_err().message,
        "game.pg has no vertex"
    );
}

#[test]
fn a_header_must_be_the_highest_id_or_the_count() {
    let with = |header| warnings(&format!("parity {header};\n10 0 0 20;\n20 0 1 10;"));
    assert_eq!([with(2), with(20)], ["", ""]);
    assert!(with(21).contains("promises more vertices"));
    assert!(with(3).contains("neither the highest id nor"));
    assert!(with(3).contains("game.pg:1:8"));
}

#[test]
fn the_last_statement_of_a_vertex_counts() {
    // What is dropped may name a vertex that does not exist, and has no say in the priorities.
    let text = format!("2 -7 0 9:4;\n1 5 0 1;\n{}", &CLEAN["parity 2;\n".len()..]);
    assert_eq!(parse(&text), parse(CLEAN));
    let shown = warnings(&text);
    for part in ["vertex 1 is defined more", "game.pg:4:", "2 vertices are"] {
        assert!(shown.contains(part), "{shown}");
    }
}

#[test]
fn a_file_that_spot_would_read_otherwise_has_a_warning() {
    let spot = "parity 3;\n0 1 0 2,3;\n3 2 1 1;\n1 3 0 2;\n2 1 1 0;\n";
    assert!(warnings(spot).contains("from Spot, whose controller is player 1"));
    let reordered = "parity 3;\n0 1 0 2,3;\n2 1 1 0;\n3 2 1 1;\n1 3 0 2;\n";
    for other in [
        &spot.replace("3;\n0", "3;\nstart 0;\n0"),
        &spot.replace("2,3", "2,3:1"),
        &spot.replace("1 3 0", "1 3 1"),
        reordered,
    ] {
        assert_eq!(warnings(other), "", "{other}");
    }
    let backwards = "1 1 0 1;\n0 2 0 0;";
    assert_eq!(parse(backwards).unwrap().start, StateId(0));
    assert!(warnings(backwards).contains("add `start 1;` or `start 0;`"));
    assert_eq!(warnings(&format!("start 0;{backwards}")), "");
}

#[test]
fn limits_name_their_flag() {
    for (states, edges, flag) in [(2, 4, "--max-states"), (3, 3, "--max-edges")] {
        let mut limits = Limits::default();
        (limits.states, limits.edges) = (states, edges);
        let error = read(&Source::new("game.pg", CLEAN), &limits).unwrap_err();
        assert_eq!(error.kind, Kind::Limit);
        assert!(error.help.unwrap().contains(flag));
    }
}

#[test]
fn a_solution_gives_the_winners_moves() {
    let graph = parse("5 1 0 5,7; 7 2 1 5; 9 3 1 7,9;").unwrap();
    let text = write_solution(&graph, &parity::solve(&graph.game));
    assert_eq!(text, "paritysol 9;\n5 0 7;\n7 0;\n9 1 9;\n");
}

#[test]
fn names_stay_inside_their_label() {
    let mut graph = parse(CLEAN).unwrap();
    graph.names = StateNames::Words(["a\";\n3 0 0 0", "b\\", "c\\\""].map(Into::into).into());
    assert_eq!(parse(&write(&graph)), parse(CLEAN));
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn numbers_of_every_length_are_read(weight: i64, shift in 0..64) {
        let weight = weight >> shift;
        let graph = parse(&format!("0 0 0 0:{weight};        ")).unwrap();
        prop_assert_eq!(graph.game.weight(EdgeId(0)), weight);
    }

    #[test]
    fn damaged_files_are_read_or_refused(
        edits in prop::collection::vec((0..CLEAN.len(), b' '..=0xff), 1..4),
    ) {
        let mut bytes = CLEAN.as_bytes().to_vec();
        for (place, byte) in edits {
            bytes[place] = byte;
        }
        let source = Source::decode("game.pg", bytes).unwrap();
        match read(&source, &Limits::default()) {
            Ok((graph, _)) => prop_assert_eq!(parse(&write(&graph)), Ok(graph)),
            Err(error) => prop_assert!(error.render(&source).contains("game.pg")),
        }
    }
}
