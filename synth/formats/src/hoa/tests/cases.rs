//! The SYNTCOMP files under `JOULESMITH_CASES`.

use std::fs;
use std::path::{Path, PathBuf};

use super::*;

fn folder() -> PathBuf {
    let cases = std::env::var_os("JOULESMITH_CASES").expect("JOULESMITH_CASES is not set");
    Path::new(&cases).join("ehoa")
}

fn load(path: &Path) -> Result<HoaListing, Diagnostic> {
    let source = Source::decode(path.to_string_lossy(), fs::read(path).unwrap())?;
    let (listing, warnings) = read(&source, &Limits::default())?;
    assert_eq!(
        warnings.is_empty(),
        !path.ends_with("test4.ehoa"),
        "{path:?}"
    );
    Ok(listing)
}

#[test]
#[ignore = "needs other people's benchmarks in JOULESMITH_CASES"]
fn syntcomp_verdicts_match() {
    let folder = folder();
    let expected = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(expected.lines().count() > 1);
    for line in expected.lines().skip(1) {
        let (name, verdict) = line.split_once('\t').unwrap();
        let listing = load(&folder.join(name)).unwrap_or_else(|error| panic!("{name}: {error:?}"));
        assert_eq!(realizable(&listing), verdict == "REALIZABLE", "{name}");
    }
}

/// Each verdict follows from the language of the automaton, as the comment beside it says.
#[test]
#[ignore = "needs other people's benchmarks in JOULESMITH_CASES"]
fn other_acceptance_is_answered_or_refused() {
    let folder = folder();
    let expected = [
        // Every word is accepted.
        ("UnderapproxStrengthenedDemo.tlsf", Ok(true)),
        // `a U b`, and the controller sets `b` at once.
        ("aut1", Ok(true)),
        ("aut2", Ok(true)),
        // These need `GF a`, and the environment never sets `a`.
        ("aut3", Ok(false)),
        ("aut3.2", Ok(false)),
        ("aut4", Ok(false)),
        ("test3", Ok(false)),
        // The same, but the controller sets every proposition.
        ("test4", Ok(true)),
        // Granting both at every step stays in the accepting start.
        ("test1", Ok(true)),
        // `controllable-AP: 1`, with `AP: 1 "a"`.
        ("aut5", Err("there is no proposition 1")),
        ("aut6", Err("there is no proposition 1")),
        ("aut7", Err("nondeterministic")),
        ("aut8", Err("nondeterministic")),
        ("aut11", Err("alternating")),
    ];
    for (name, expected) in expected {
        match (
            load(&folder.join(format!("other_acceptance/{name}.ehoa"))),
            expected,
        ) {
            (Ok(listing), Ok(verdict)) => assert_eq!(realizable(&listing), verdict, "{name}"),
            (Err(error), Err(cause)) => assert!(error.message.contains(cause), "{name}: {error:?}"),
            (found, _) => panic!("{name}: {found:?}"),
        }
    }
}
