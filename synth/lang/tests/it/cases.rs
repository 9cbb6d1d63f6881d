//! The examples and the specs with known answers.

use crate::support::{known_specs, meaning, rewritten};

#[test]
fn every_known_spec_means_the_same_after_serde_yaml() {
    for text in known_specs() {
        assert_eq!(meaning(&text), meaning(&rewritten(&text)), "{text}");
    }
}
