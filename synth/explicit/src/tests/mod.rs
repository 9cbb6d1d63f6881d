mod control_faults;
mod damage;
mod functions;
mod graphs;
mod models;
mod oracle;
mod outcomes;
mod shields;

use std::sync::LazyLock;

use joulesmith_games::{Capacity, Strategy, synthesize};
use joulesmith_ir::{Answer, Counter, Draft, Engine, Listing, Machine, Preferences, Request};
use joulesmith_source::{Limits, with_stack};

use crate::Explicit;
use crate::check::check;
use crate::compile::raw_strategy;

/// The listing's strategy and a draft that plays it, if it is realizable.
fn draft(listing: &dyn Listing, capacity: Capacity) -> Option<(Strategy, Draft)> {
    let strategy = synthesize(listing.game(), capacity).unwrap();
    strategy.credit(listing.start())?;
    let draft = raw_strategy::draft(listing, &strategy, &on_battery(capacity)).unwrap();
    Some((strategy, draft))
}

/// The same with the machine, which has passed the check.
fn build(listing: &dyn Listing, capacity: Capacity) -> Option<(Strategy, Machine)> {
    let (strategy, draft) = draft(listing, capacity)?;
    let machine = draft.lower();
    check(listing, &machine, None).unwrap();
    Some((strategy, machine))
}

/// The engine's controller for `listing`, made on a thread with `stack` bytes.
fn controller(listing: impl Listing + 'static, request: Request, stack: usize) -> Option<Machine> {
    let engine = Explicit::new(listing, Limits::default());
    match with_stack(stack, || engine.controller(&request)).unwrap() {
        Answer::Controller(machine) => Some(*machine),
        Answer::None { .. } => None,
    }
}

fn on_battery(capacity: Capacity) -> Request<'static> {
    static NONE: LazyLock<Preferences> = LazyLock::new(Preferences::default);
    Request {
        preferences: &NONE,
        shield: false,
        max_table_bytes: None,
        counter: Counter::Battery(capacity),
        initial_level: None,
    }
}
