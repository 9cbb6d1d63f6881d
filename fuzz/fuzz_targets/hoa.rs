//! Any bytes as a HOA file.
#![no_main]

use joulesmith_formats::hoa;
use joulesmith_fuzz::{check_listing, check_message, limits};
use joulesmith_source::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("game.hoa", bytes.to_vec()) else {
        return;
    };
    match hoa::read(&source, &limits()) {
        Ok((listing, _)) => check_listing(&listing),
        Err(error) => check_message(&source, &error),
    }
});
