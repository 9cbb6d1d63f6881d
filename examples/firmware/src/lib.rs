//! What the programs share.

#![no_std]

// It supplies the critical sections that semihosting needs.
use cortex_m as _;
use cortex_m_semihosting::debug;

/// Stands in for sensors: Marsaglia's xorshift, as in `c/board.h`.
pub struct Noise(u32);

impl Noise {
    /// The same sequence at every start.
    pub const SEEDED: Self = Self(2_463_534_242);

    /// The next 32 bits.
    pub fn bits(&mut self) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0
    }
}

/// Stops the emulator.
pub fn exit(success: bool) -> ! {
    loop {
        debug::exit(if success { Ok(()) } else { Err(()) });
    }
}
