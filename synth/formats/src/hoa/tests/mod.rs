//! The reader against known answers, an explicit solver, and files that are messy or wrong.

mod cases;
mod oracle;
mod syntax;

use joulesmith_games::{Player, parity};
use joulesmith_ir::Listing;
use joulesmith_source::{Diagnostic, Limits, Source};

use super::{HoaWorld, read};

fn world(text: &str) -> Result<HoaWorld, Diagnostic> {
    read(&Source::new("test.hoa", text), &Limits::default())
}

fn realizable(world: &HoaWorld) -> bool {
    parity::solve(world.game()).winner(world.start()) == Player::Controller
}
