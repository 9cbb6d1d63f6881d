//! Keeps the controller in two slots, so that a write that is cut short leaves the state before it.
//!
//! A slot holds a saved state, padding, a sequence number, and that number's complement.

use super::sensor_node::{Controller, Fault, SAVED_LEN};

/// It must never change, so it has room for the longer states of later firmware.
pub const SLOT_LEN: usize = 64;
const _: () = assert!(SAVED_LEN + 2 <= SLOT_LEN);

/// The slots 0 and 1, which share no page of flash.
pub trait Slots {
    fn read(&mut self, slot: usize) -> [u8; SLOT_LEN];
    /// Writes the bytes in order.
    fn write(&mut self, slot: usize, bytes: &[u8; SLOT_LEN]);
}

#[derive(PartialEq, PartialOrd)]
enum Rank {
    NoState,
    /// As older firmware left it.
    Unnumbered,
    Numbered,
}

struct Stored {
    slot: usize,
    sequence: u8,
    rank: Rank,
    opened: Result<Controller, Fault>,
}

fn newest(slots: &mut impl Slots) -> Stored {
    let [first, second] = [0, 1].map(|slot| {
        let bytes = slots.read(slot);
        let [.., sequence, complement] = bytes;
        let opened = Controller::migrate(&bytes);
        let rank = match opened {
            Err(Fault::SaveDamaged) => Rank::NoState,
            _ if sequence == !complement => Rank::Numbered,
            _ => Rank::Unnumbered,
        };
        Stored {
            slot,
            sequence,
            rank,
            opened,
        }
    });
    let follows = second.sequence == first.sequence.wrapping_add(1);
    if second.rank > first.rank || second.rank == Rank::Numbered && follows {
        second
    } else {
        first
    }
}

/// Opens the last state that was stored whole. Blank slots are [`Fault::SaveDamaged`].
pub fn load(slots: &mut impl Slots) -> Result<Controller, Fault> {
    newest(slots).opened
}

/// Overwrites the slot that [`load`] does not open.
pub fn store(slots: &mut impl Slots, controller: &Controller) {
    let newest = newest(slots);
    let mut bytes = [0; SLOT_LEN];
    bytes[..SAVED_LEN].copy_from_slice(&controller.save());
    let sequence = newest.sequence.wrapping_add(1);
    bytes[SLOT_LEN - 2..].copy_from_slice(&[sequence, !sequence]);
    slots.write(1 - newest.slot, &bytes);
}
