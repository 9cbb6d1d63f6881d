//! What the fuzz targets ask of every input, beyond not panicking.

use joulesmith_ir::{Faults, Listing};
use joulesmith_lang::{Form, Overrides};
use joulesmith_source::{Diagnostic, Kind, Limits, Source};

/// Limits low enough that any input is done with quickly.
pub fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.states, limits.edges, limits.inputs) = (200, 2000, 64);
    limits
}

/// A message must blame the input rather than Joulesmith, and must render.
pub fn check_message(source: &Source, diagnostic: &Diagnostic) {
    let text = diagnostic.render(source);
    assert_ne!(diagnostic.kind, Kind::Internal, "{text}");
}

/// Each case of inputs at the start must be allowed, and its moves must stay in the game.
pub fn check_listing(listing: &dyn Listing) {
    for case in listing.cases(listing.start()) {
        let inputs: Vec<_> = case.inputs.iter().map(|&(_, high)| high).collect();
        for step in listing.moves(listing.start(), &inputs).unwrap() {
            assert!(step.next.index() < listing.game().state_count());
        }
    }
}

/// Reads a spec, and explores it if it is a model.
pub fn check_spec(source: &Source) {
    let messages = match joulesmith_lang::parse(source, &Overrides::default()) {
        Ok(mut spec) => {
            if let Form::Model(model) = &spec.form {
                match joulesmith_explicit::explore(
                    model.lower(),
                    &limits(),
                    Faults::Report,
                    &|_| (),
                ) {
                    Ok(listing) => check_listing(&listing),
                    Err(error) => spec.warnings.push(error),
                }
            }
            spec.warnings
        }
        Err(errors) => {
            assert!(!errors.is_empty());
            errors
        }
    };
    messages
        .iter()
        .for_each(|message| check_message(source, message));
}
