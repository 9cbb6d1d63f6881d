//! Any bytes as a PGSolver file. A game that is read must survive being written and read again.
#![no_main]

use joulesmith_formats::pg;
use joulesmith_fuzz::{check_message, limits};
use joulesmith_source::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("game.pg", bytes.to_vec()) else {
        return;
    };
    match pg::read(&source, &limits()) {
        Ok((graph, _)) => {
            let written = Source::new("game.pg", pg::write(&graph));
            assert_eq!(pg::read(&written, &limits()), Ok((graph, Vec::new())));
        }
        Err(error) => check_message(&source, &error),
    }
});
