//! What a controller's author would have written by hand: prompt, steady and never pointless.
//!
//! Each guarantee that can be served gets its distance from every spot and level ([`aim`]). The safe
//! moves are then compared goal by goal, the oldest request first ([`sitting`]). Where the position
//! does not say which goal is the oldest, each *claimant* gets a chart of its own, and the running
//! controller picks among them by how long they have waited ([`arbiter`](joulesmith_ir::kit::arbiter)).

mod aim;
mod front;
mod sitting;
mod wishes;

pub(crate) use sitting::Manners;
pub(crate) use wishes::{Claim, Wishes};
