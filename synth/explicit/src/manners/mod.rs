//! What a controller's author would have written by hand: prompt, steady and never pointless.
//!
//! Each guarantee that can be served gets its distance from every vertex and level ([`distance`]). The safe
//! moves are then compared goal by goal, the oldest request first ([`ranking`]). Where the position
//! does not say which goal is the oldest, each *competitor* gets a level table of its own, and the running
//! controller picks among them by how long they have waited ([`arbiter`](joulesmith_ir::support::arbiter)).

mod distance;
mod front;
mod ranking;
mod wishes;

pub(crate) use ranking::Manners;
pub(crate) use wishes::{Claim, Wishes};
