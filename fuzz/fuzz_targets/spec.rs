//! Any bytes as a whole YAML spec.
#![no_main]

use joulesmith_source::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(source) = Source::decode("spec.yaml", bytes.to_vec()) {
        joulesmith_fuzz::check_spec(&source);
    }
});
