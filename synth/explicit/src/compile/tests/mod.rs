mod damage;
mod functions;
mod graphs;
mod models;
mod oracle;

use joulesmith_games::{Capacity, Strategy, synthesize};
use joulesmith_ir::{Counter, Listing, Machine};

use crate::compile::{Request, compile};

/// The world's strategy and its checked machine, if it is realizable.
fn build(world: &dyn Listing, capacity: Capacity) -> Option<(Strategy, Machine)> {
    let strategy = synthesize(world.game(), capacity).unwrap();
    strategy.credit(world.start())?;
    let request = Request {
        counter: Counter::Battery(capacity),
        initial_level: None,
    };
    let machine = compile(world, &strategy, &request).unwrap();
    Some((strategy, machine))
}
