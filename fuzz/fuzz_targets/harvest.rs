//! Any bytes as the recording of a harvest, with its rows spaced by `every` and by `time`.
#![no_main]

use joulesmith_fuzz::check_message;
use joulesmith_ir::harvest::Weather;
use joulesmith_source::Source;

const KEYS: [&str; 3] = [
    "columns: {x: 2}, every: 30 min, energy: x",
    "columns: {x: 3}, time: 1, energy: x",
    "columns: {x: sun, t: temp}, time: time, power: x * (1 - (t - 25) * 0.004) * 1 mW",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for keys in KEYS {
        let text = format!(
            "period: 1 d\nenergy: {{unit: J}}\nactions: {{go: }}\nharvest: {{file: [a, a], {keys}}}"
        );
        for text in [text.replace("[a, a]", "a"), text] {
            let source = Source::new("spec.yaml", text);
            let file = |_: &str| Ok(bytes.to_vec());
            let read = joulesmith_lang::parse_with_files(&source, &Default::default(), &file);
            let messages = read.map_or_else(
                |errors| errors,
                |spec| {
                    let Weather::Recorded { recording, .. } = spec.harvest.unwrap().weather else {
                        unreachable!()
                    };
                    assert!(!recording.slots.is_empty() && recording.origins[0].slot == 0);
                    spec.warnings
                },
            );
            messages
                .iter()
                .for_each(|message| check_message(&source, message));
        }
    }
});
