mod answers;
mod errors;
mod goals;
mod limits;
mod oracle;
mod properties;
mod random;
mod sizes;

use joulesmith_games::{Capacity, solve};
use joulesmith_ir::{Faults, Listing, Model};
use joulesmith_lang::{Form, Overrides, Spec};
use joulesmith_source::{Diagnostic, Limits, Source};

use crate::explore::{ModelListing, explore};

fn parse(text: &str, overrides: &Overrides) -> Spec {
    let source = Source::new("test.yaml", text);
    joulesmith_lang::parse(&source, overrides)
        .unwrap_or_else(|errors| panic!("{}\n{text}", errors[0].render(&source)))
}

fn model(text: &str) -> Model {
    match parse(text, &Overrides::default()).form {
        Form::Model(model) => model,
        Form::Graph(_) => panic!("not in model form"),
    }
}

fn attempt(text: &str, limits: &Limits) -> Result<ModelListing, Diagnostic> {
    explore(model(text).lower(), limits, Faults::Report, &|_| ())
}

fn listing(text: &str) -> ModelListing {
    attempt(text, &Limits::default())
        .unwrap_or_else(|error| panic!("{}", error.render(&Source::new("test.yaml", text))))
}

fn credit(listing: &ModelListing, capacity: Capacity) -> Option<u64> {
    solve(listing.game(), capacity)
        .unwrap()
        .credit(listing.start())
}

/// One line for each of `count` items.
fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

/// A file of the repository.
fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
