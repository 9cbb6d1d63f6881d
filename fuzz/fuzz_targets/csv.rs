//! Any bytes as a CSV trace. One that is read must replay, and survive being written and read again.
//! They are also read as a table, by a column's number.
#![no_main]

use joulesmith::sim::{FailureKind, Script, Simulator};
use joulesmith::{Error, ErrorKind, Problem, Synthesis};
use joulesmith_source::{Kind, Source};

const SPEC: &str = "\
inputs: {link_up: bool, load: -2..=3, gear: [low, high]}
actions: {go: {energy: if gear == high then load + 2 else 0}}
assume: [{always: load == 3 -> not link_up}]
";

thread_local! {
    static SUBJECT: (&'static Simulator, Synthesis<'static>) = {
        let simulator = Box::leak(Box::new(Simulator::new(Problem::from_yaml(SPEC).unwrap())));
        (simulator, simulator.problem().synthesize().unwrap())
    };
}

fn read(simulator: &Simulator, bytes: &[u8]) -> Result<Script, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    simulator.read_csv(&file)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let table = Source::new(
        "table.yaml",
        "{tables: {T: {file: t.csv, column: 2}}, actions: {go: }}",
    );
    let file = |_: &str| Ok(bytes.to_vec());
    if let Err(errors) = joulesmith_lang::parse_with_files(&table, &Default::default(), &file) {
        assert!(errors.iter().all(|error| error.kind != Kind::Internal));
    }
    SUBJECT.with(|(simulator, synthesis)| match read(simulator, bytes) {
        Ok(script) => match simulator.replay(synthesis.controller(), &script) {
            Ok(run) => {
                let written = run.trace().to_csv();
                assert_eq!(read(simulator, written.as_bytes()).unwrap(), script);
            }
            Err(failure) => assert_eq!(failure.kind(), FailureKind::Inputs, "{failure}"),
        },
        Err(error) => {
            let text = error.to_string();
            assert_ne!(error.kind(), ErrorKind::Internal, "{text}");
        }
    });
});
