//! Controllers that `build.rs` synthesized. `tests/simulate.rs` puts them through their paces.

#![no_std]

/// The sensor node as its spec describes it.
pub mod sensor_node {
    include!(concat!(env!("OUT_DIR"), "/sensor_node.rs"));
}

/// The same node with a smaller battery, for a sunnier place.
pub mod clear_sky {
    include!(concat!(env!("OUT_DIR"), "/clear_sky.rs"));
}
