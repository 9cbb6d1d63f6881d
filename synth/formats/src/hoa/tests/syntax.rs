//! Every form of the syntax, messy files, refusals and limits.

use joulesmith_source::Kind;

use super::*;

const ARBITER: &str = r#"HOA: v1
States: 2
Start: 0
AP: 2 "request" "grant"
controllable-AP: 1
Acceptance: 1 Inf(0)
--BODY--
State: 0 {0}
[!0] 0 <1>
[0] 1
State: 1
[1] 0 <-2>
[!1] 1
--END--
"#;

#[test]
fn messy_files_give_the_clean_game() {
    let clean = listing(ARBITER).unwrap();
    assert!(realizable(&clean));
    assert_eq!(clean.check_cases(&Limits::default()), Ok(()));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{ARBITER}");
    let edit = |from, to| ARBITER.replace(from, to).into_bytes();
    let files: Vec<Vec<u8>> = vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(ARBITER, u16::to_le_bytes),
        [b"/* B\xfcchi */", ARBITER.as_bytes()].concat(),
        ARBITER.trim_end().into(),
        edit("\n", "\r\n"),
        edit("\n", "\n\n\t \n"),
        edit("\n", " "),
        edit("]", " /* ] /* nested */ */ ]"),
        edit(
            "States: 2",
            "acc-name: co-Buchi tool: \"a \\\" --BODY--\" properties: !weak",
        ),
        edit(
            "States: 2",
            "remark: Start of the AP list\nacc-name:\nBuchi num-states: 2",
        ),
        edit("State: 1", "State: 1 \"waits [0] /*\""),
        edit("<1>", "< +1 > {0}"),
        edit("<1>", "{0} <1>"),
        edit("[!0] 0 <1>\n[0] 1", "[!0] 0 <1> [0&1] 1 [0] 1"),
        (ARBITER.replace("[1]", "[@go]"))
            .replace("Start", "Alias: @stay !1 Alias: @go !@stay Start")
            .into(),
    ];
    for (index, file) in files.into_iter().enumerate() {
        let source = Source::decode("test.hoa", file).unwrap();
        let (messy, warnings) = read(&source, &Limits::default()).unwrap();
        assert_eq!(warnings, [], "file {index}");
        assert_eq!(messy.game(), clean.game(), "file {index}");
        assert_eq!(messy.signature(), clean.signature(), "file {index}");
    }
}

#[test]
fn wrong_files_are_refused_with_the_cause() {
    let edits = [
        ("HOA: v1", "HOA: v2", "the version"),
        ("States: 2", "States: 1", "no state 1"),
        ("States: 2", "States: 2 States: 2", "given twice"),
        ("States: 2", "Weights: 2", "not supported"),
        ("controllable-AP", "contollable-AP", "not supported"),
        (
            "controllable-AP",
            "properties: weakcontrollable-AP",
            "not supported",
        ),
        ("States: 2", "spot_state_players: 0 1", "not supported"),
        ("controllable-AP: 1", "controllable-AP: 01", "not a number"),
        ("[0] 1", "[01] 1", "not a number"),
        (ARBITER, " \n", "empty"),
        ("controllable-AP", "controllable-ap", "not supported"),
        (
            "controllable-AP: 1",
            "controllable-AP: 2",
            "no proposition 2",
        ),
        ("Start: 0", "", "no `Start:`"),
        ("Start: 0", "Start: 0&1", "alternating"),
        ("Start: 0", "Start: 0 Start: 1", "nondeterministic"),
        ("Start: 0", "Start: 0 Alias: @a @a", "not defined"),
        (
            "Start: 0",
            "Start: 0 Alias: @a 0 Alias: @a 1",
            "defined twice",
        ),
        ("AP: 2", "AP: 3", "names 2"),
        ("\"grant\"", "\"request\"", "same name"),
        ("\"grant\"", "\"grant", "never closed"),
        (
            "Acceptance: 1 Inf(0)",
            "acc-name: Buchi",
            "no `Acceptance:`",
        ),
        ("Inf(0)", "Inf(1)", "no acceptance set 1"),
        ("Inf(0)", "!Inf(0)", "negated"),
        ("Inf(0)", "(Inf(0)", "expected `)`"),
        ("{0}", "{1}", "no acceptance set 1"),
        ("[0] 1", "[0] 1&0", "alternating"),
        ("[0] 1", "[t] 1", "nondeterministic"),
        ("[0] 1", "[2] 1", "no proposition 2"),
        ("[0] 1", "[0 1] 1", "expected `]`"),
        ("[0] 1", "[0] -1", "a state's number"),
        ("[0] 1", "1", "mixes"),
        ("State: 1", "State: [t] 1", "mixes"),
        ("State: 1", "State: 0", "defined twice"),
        ("[1] 0 <-2>\n[!1] 1", "0 1 0", "2^2 edges"),
        ("State: 1\n[1] 0 <-2>\n[!1] 1", "", "never defined"),
        ("<-2>", "<0.5>", "whole number"),
        ("--END--", "", "the file ends"),
        ("--END--", "/* --END--", "never closed"),
        ("--END--", "--ABORT--", "gave up"),
        ("--END--", "--END-- HOA: v1", "goes on"),
    ];
    for (from, to, cause) in edits {
        let source = Source::new("test.hoa", ARBITER.replace(from, to));
        let error = read(&source, &Limits::default()).unwrap_err();
        assert!(error.message.contains(cause), "{to}: {error:?}");
        assert_eq!(error.kind, Kind::Error);
        assert!(error.render(&source).contains("test.hoa:"));
    }
}

#[test]
fn an_item_without_its_colon_is_refused_after_any_other() {
    let items = [
        "controllable-AP 1",
        "controllable-AP",
        "controllable-AP1",
        "controllable-AP : 1",
        "controllable_ap = 1",
        "spot-state-player 0 1",
        "spot.state-player 0 1",
        "Start 1",
        "States 2",
        "AP 0",
        "Alias @a t",
        "Acceptance 0 t",
    ];
    for before in [
        "Start: 0",
        "acc-name: Rabin 1",
        "properties: weak",
        "name: \"a\"",
        "mine:",
    ] {
        for (item, gap) in items.iter().flat_map(|item| [(item, " "), (item, "\n")]) {
            let text = ARBITER.replace("controllable-AP: 1", &format!("{before}{gap}{item}"));
            let message = listing(&text).unwrap_err().message;
            assert!(message.contains("colon"), "{before} {item}: {message}");
        }
    }
    for (from, to) in [("HOA:", "HOA"), ("State: 1", "State 1")] {
        let message = listing(&ARBITER.replace(from, to)).unwrap_err().message;
        assert!(message.contains("colon"), "{message}");
    }
}

#[test]
fn a_lost_quote_is_traced_to_its_line() {
    let source = Source::new("test.hoa", ARBITER.replace("States: 2", "name: \"arbiter"));
    let error = read(&source, &Limits::default()).unwrap_err();
    let lines = error
        .labels
        .iter()
        .map(|label| source.locate(label.span).line);
    assert_eq!(lines.max(), Some(4));
    assert_eq!(source.locate(error.labels[1].span).line, 2);
}

#[test]
fn what_may_be_damage_has_a_warning() {
    for (from, to, warning) in [
        ("States: 2", "States: 3", "promises more states"),
        ("States: 2", "start: 1", "`start:` is skipped"),
        (
            "States: 2",
            "properties: weakStart: 1",
            "`weakStart:` is skipped",
        ),
        ("States: 2", "uncontrollable-AP: 0", "is skipped"),
        (
            "States: 2",
            "acc-name: Buchi\nWeights 2",
            "as more of `acc-name:`",
        ),
        ("controllable-AP: 1", "", "no `controllable-AP:`"),
    ] {
        let found = warnings("test.ehoa", &ARBITER.replace(from, to));
        assert!(found.len() == 1 && found[0].contains(warning), "{found:?}");
    }
    let plain = ARBITER.replace("controllable-AP: 1", "");
    assert_eq!(warnings("test.hoa", &plain), [""; 0]);
}

fn automaton(propositions: usize, header: &str, body: &str) -> String {
    let names: String = (0..propositions)
        .map(|index| format!(" \"p{index}\""))
        .collect();
    format!("HOA: v1 Start: 0 AP: {propositions}{names} {header} --BODY-- {body} --END--")
}

#[test]
fn implicit_labels_count_from_the_first_proposition() {
    let with = |controllable| {
        let header = format!("controllable-AP: {controllable} Acceptance: 1 Inf(0)");
        realizable(&listing(&automaton(2, &header, "State: 0 0 0 {0} 0 0 {0}")).unwrap())
    };
    assert_eq!((with(0), with(1)), (true, false));
}

#[test]
fn alone_the_controller_picks_the_start_and_the_edge() {
    let body = "State: 0 [t] 0 State: [0] 1 0 2 State: 2 {0} [!0] 2 [f] 0";
    for controllable in ["", "controllable-AP: 0"] {
        let with = |start| {
            let header = format!("{start} {controllable} Acceptance: 1 Inf(0)");
            listing(&automaton(1, &header, body)).unwrap()
        };
        assert!(!realizable(&with("")));
        let listing = with("Start: 1");
        assert!(realizable(&listing));
        let moves = listing.moves(listing.start(), &[]).unwrap();
        let shown = moves
            .iter()
            .map(|m| listing.signature().show_choice(&m.choice));
        let expected = ["p0=false, edge=0", "p0=true, edge=1", "p0=true, edge=2"];
        assert!(shown.eq(expected.map(|args| format!("output({args})"))));
        assert!(!listing.covers(listing.start(), &[], &moves[1], &moves[2].choice));
    }
}

#[test]
fn propositions_keep_their_names() {
    let text = r#"HOA: v1 Start: 0 AP: 5 "x[0] > 1" "r0" "r_0" "\"\\" "State" controllable-AP:
        Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--"#;
    let distinct = listing(text).unwrap();
    let names = distinct.signature().inputs.iter().map(|input| &input.name);
    assert!(names.eq(["x[0] > 1", "r0", "r_0", "\"\\", "State"]));
    assert_eq!(distinct.signature().variables[0].name, "automaton_state");
}

#[test]
fn many_inputs_are_split_symbolically() {
    let mut header = String::from("controllable-AP: 60 Acceptance: 0 t Alias: @x0 0");
    for bit in 1..=60 {
        header += &format!(" Alias: @x{bit} @x{0} & !{bit} | !@x{0} & {bit}", bit - 1);
    }
    let listing = listing(&automaton(61, &header, "State: 0 [@x60] 0")).unwrap();
    assert!(realizable(&listing));
    assert_eq!(listing.game().state_count(), 3);
    let refusal = listing.check_cases(&Limits::default()).unwrap_err();
    assert_eq!(refusal.kind, Kind::Limit);
    assert!(refusal.help.unwrap().contains("--max-inputs"));
}

#[test]
fn labels_and_parity_conditions_nest_to_any_depth() {
    let colours = 20_000;
    let opening = (0..colours / 2).map(|i| format!("Inf({})|(Fin({})&(", 2 * i, 2 * i + 1));
    let parity = opening.collect::<String>() + "f" + &")".repeat(colours);
    let label = "!(".repeat(colours) + "0" + &")".repeat(colours);
    for colour in [colours - 2, colours - 1] {
        let header = format!("Acceptance: {colours} {parity}");
        let text = automaton(1, &header, &format!("State: 0 [{label}] 0 {{{colour}}}"));
        assert_eq!(realizable(&listing(&text).unwrap()), colour % 2 == 0);
    }
}

#[test]
fn limits_name_what_grew() {
    let refusal = |text: &str, change: fn(&mut Limits)| {
        let mut limits = Limits::default();
        change(&mut limits);
        let error = read(&Source::new("test.hoa", text), &limits).unwrap_err();
        assert_eq!(error.kind, Kind::Limit, "{error:?}");
        error.message + &error.help.unwrap_or_default()
    };
    assert!(refusal(ARBITER, |limits| limits.states = 3).contains("--max-states"));
    assert!(refusal(ARBITER, |limits| limits.edges = 3).contains("--max-edges"));
    assert!(refusal(ARBITER, |limits| limits.inputs = 1).contains("--max-inputs"));

    let fixed = |text: String| refusal(&text, |_| {});
    let accepting = |formula| automaton(0, &format!("Acceptance: 20 {formula}"), "State: 0");
    let deep = "Inf(0)&(Fin(1)|(".repeat(5000) + "t" + &")".repeat(10_000);
    assert!(fixed(accepting(deep)).contains("nests"));
    let streett = (0..10).map(|i| format!("(Fin({i})|Inf({}))&", i + 10));
    assert!(fixed(accepting(streett.collect::<String>() + "t")).contains("Streett"));
    assert!(fixed(automaton(1025, "", "")).contains("propositions"));
    assert!(fixed(ARBITER.replace("<1>", "<9223372036854775808>")).contains("64 bits"));
    assert!(fixed(ARBITER.replace("States: 2", "States: 99999999999")).contains("at most"));
}
