//! The reader against known answers, an explicit solver, and files that are messy or wrong.

mod cases;
mod oracle;
mod spot;
mod syntax;

use joulesmith_games::{Player, parity};
use joulesmith_ir::Listing;
use joulesmith_source::{Diagnostic, Limits, Source};

use super::{HoaListing, read};

fn listing(text: &str) -> Result<HoaListing, Diagnostic> {
    read(&Source::new("test.hoa", text), &Limits::default()).map(|(listing, _)| listing)
}

/// The first lines of the warnings about a file called `name`.
fn warnings(name: &str, text: &str) -> Vec<String> {
    let (_, warnings) = read(&Source::new(name, text), &Limits::default()).unwrap();
    warnings
        .into_iter()
        .map(|warning| warning.message)
        .collect()
}

fn realizable(listing: &HoaListing) -> bool {
    parity::solve(listing.game()).winner(listing.start()) == Player::Controller
}
