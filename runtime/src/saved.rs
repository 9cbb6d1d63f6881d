//! A controller's state as bytes, for generated `save` and `restore` functions.
//!
//! Numbers are little-endian and as wide as their types, and a CRC-32 of all else comes last.
//!
//! - Format 1 is the byte 1, the fingerprint in four bytes, the phase in one, the level and each value.
//! - Format 2 is the byte 2, the fingerprint, the phase, the level in eight bytes, a hash of the
//!   winning region in four, each value, a byte that says how many counts follow, and those in four
//!   bytes each. With outcomes, the values end with those of the step that waits for them.

use crate::{Counter, Fault, Level, Phase, Value};

/// The phase byte of a controller that a fallback has left where it is not known to win.
const ADRIFT: u8 = 2;

/// What format 2 says of a controller before its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standing {
    /// `None` for a controller that is adrift.
    pub phase: Option<Phase>,
    /// Its counter.
    pub level: u64,
    /// A hash of the positions and levels from which it wins.
    pub region: u32,
}

/// The CRC of any bytes that end in their own checksum.
const RESIDUE: u32 = 0x2144_df1c;

/// So many bytes of erased flash end in their own checksum. Every saved state is longer.
const ERASED_RUN: usize = 8;

/// The CRC-32 of Ethernet and zlib for `bytes` that follow others whose CRC is `before`. It goes bit by
/// bit, because a table would cost a kilobyte of flash.
fn crc32(before: u32, bytes: &[u8]) -> u32 {
    let mut crc = !before;
    for &byte in bytes {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = (crc >> 1) ^ (0xedb8_8320 & (crc & 1).wrapping_neg());
        }
    }
    !crc
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    crc32(0, bytes).to_le_bytes()
}

/// Passes the saved state at the start of `slot` to `open`. Its checksum tells where it ends, so it
/// may be of any format and any spec.
///
/// # Errors
///
/// Those of `open`, or [`Fault::SaveDamaged`] if there is no such state.
#[inline]
pub fn open_slot<T>(slot: &[u8], open: impl Fn(&[u8]) -> Result<T, Fault>) -> Result<T, Fault> {
    let mut crc = 0;
    for (last, &byte) in slot.iter().enumerate() {
        crc = crc32(crc, &[byte]);
        if crc == RESIDUE && last >= ERASED_RUN {
            match slot.get(..=last).map(&open) {
                // Values within a state may look like its checksum.
                None | Some(Err(Fault::SaveDamaged)) => {}
                Some(opened) => return opened,
            }
        }
    }
    Err(Fault::SaveDamaged)
}

/// Writes a saved state of `N` bytes.
#[derive(Debug)]
pub struct Writer<const N: usize> {
    bytes: [u8; N],
    written: usize,
}

impl<const N: usize> Writer<N> {
    /// Starts a saved state of format 1 with what every controller has.
    #[inline]
    pub fn new<L: Level, const BOUND: u64>(
        fingerprint: u32,
        phase: Phase,
        counter: Counter<L, BOUND>,
    ) -> Self {
        let mut writer = Self::start(1, fingerprint, (phase == Phase::Attractor).into());
        writer.put_bits(counter.level(), size_of::<L>());
        writer
    }

    /// Starts a saved state of format 2.
    #[inline]
    pub fn format_2(fingerprint: u32, standing: Standing) -> Self {
        let phase = (standing.phase).map_or(ADRIFT, |phase| (phase == Phase::Attractor).into());
        let mut writer = Self::start(2, fingerprint, phase);
        writer.put_bits(standing.level, size_of::<u64>());
        writer.put(standing.region);
        writer
    }

    #[inline]
    fn start(format: u8, fingerprint: u32, phase: u8) -> Self {
        let mut writer = Self {
            bytes: [0; N],
            written: 0,
        };
        writer.put(format);
        writer.put(fingerprint);
        writer.put(phase);
        writer
    }

    /// Appends the counts of format 2, which are fewer than 256.
    #[inline]
    pub fn put_counts(&mut self, counts: &[u32]) {
        self.put(counts.len() as u8);
        counts.iter().for_each(|&count| self.put(count));
    }

    /// Appends a variable.
    #[inline]
    pub fn put<T: Value>(&mut self, value: T) {
        self.put_bits(value.number() as u64, T::BYTES);
    }

    fn put_bits(&mut self, mut bits: u64, count: usize) {
        for _ in 0..count {
            if let Some(byte) = self.bytes.get_mut(self.written) {
                *byte = bits as u8;
                self.written += 1;
            }
            bits >>= 8;
        }
    }

    /// Seals the bytes with their checksum.
    pub fn finish(mut self) -> [u8; N] {
        if let Some((body, tail)) = self.bytes.split_last_chunk_mut() {
            *tail = checksum(body);
        }
        self.bytes
    }
}

/// Reads a saved state in the order in which it was written. Every method fails with
/// [`Fault::SaveDamaged`] where the bytes end early or stand for no value.
#[derive(Debug)]
pub struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    /// Checks the checksum, that the format is 1, and the fingerprint, in this order.
    #[inline]
    pub fn open(bytes: &'a [u8], fingerprint: u32) -> Result<Self, Fault> {
        Self::open_as(1, bytes, fingerprint)
    }

    /// The same for format 2.
    #[inline]
    pub fn format_2(bytes: &'a [u8], fingerprint: u32) -> Result<Self, Fault> {
        Self::open_as(2, bytes, fingerprint)
    }

    fn open_as(format: u8, bytes: &'a [u8], fingerprint: u32) -> Result<Self, Fault> {
        let (body, tail) = bytes.split_last_chunk().ok_or(Fault::SaveDamaged)?;
        if *tail != checksum(body) {
            return Err(Fault::SaveDamaged);
        }
        let mut reader = Self { rest: body };
        if reader.take::<u8>()? != format {
            return Err(Fault::SaveUnknownFormat);
        }
        if reader.take::<u32>()? != fingerprint {
            return Err(Fault::SaveForeign);
        }
        Ok(reader)
    }

    /// Reads the phase.
    #[inline]
    pub fn phase(&mut self) -> Result<Phase, Fault> {
        Ok(if self.take()? {
            Phase::Attractor
        } else {
            Phase::GoodForEnergy
        })
    }

    /// Reads what comes before the variables in format 2.
    #[inline]
    pub fn standing(&mut self) -> Result<Standing, Fault> {
        let phase = match self.rest.split_first() {
            Some((&ADRIFT, rest)) => {
                self.rest = rest;
                None
            }
            _ => Some(self.phase()?),
        };
        Ok(Standing {
            phase,
            level: self.take_bits(size_of::<u64>())?,
            region: self.take()?,
        })
    }

    /// Reads a value that must be from `low` to `high`.
    #[inline]
    pub fn take_within<T: Value>(&mut self, low: T, high: T) -> Result<T, Fault> {
        let fits = |value: &T| (low.number()..=high.number()).contains(&value.number());
        Some(self.take()?).filter(fits).ok_or(Fault::SaveDamaged)
    }

    /// Reads the counts of format 2. If there are not `K` of them, they count something else, and
    /// all are taken as 0.
    #[inline]
    pub fn counts<const K: usize>(&mut self) -> Result<[u32; K], Fault> {
        let (mut counts, found) = ([0; K], usize::from(self.take::<u8>()?));
        for at in 0..found {
            let count = self.take()?;
            if let Some(own) = counts.get_mut(at).filter(|_| found == K) {
                *own = count;
            }
        }
        Ok(counts)
    }

    /// Reads the level of format 1.
    #[inline]
    pub fn counter<L: Level, const BOUND: u64>(&mut self) -> Result<Counter<L, BOUND>, Fault> {
        let level = self.take_bits(size_of::<L>())?;
        if level > BOUND {
            return Err(Fault::SaveDamaged);
        }
        Ok(Counter::new(L::truncate(level)))
    }

    /// Reads a variable.
    #[inline]
    pub fn take<T: Value>(&mut self) -> Result<T, Fault> {
        let bits = self.take_bits(T::BYTES)? as i64;
        let spare = if T::SIGNED { 64 - 8 * T::BYTES } else { 0 };
        T::from_number(bits << spare >> spare).ok_or(Fault::SaveDamaged)
    }

    fn take_bits(&mut self, count: usize) -> Result<u64, Fault> {
        let (bytes, rest) = self
            .rest
            .split_at_checked(count)
            .ok_or(Fault::SaveDamaged)?;
        self.rest = rest;
        Ok(bytes
            .iter()
            .rfold(0, |bits, &byte| bits << 8 | u64::from(byte)))
    }

    /// Checks that no bytes are left over.
    #[inline]
    pub fn finish(self) -> Result<(), Fault> {
        self.rest.is_empty().then_some(()).ok_or(Fault::SaveDamaged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Battery = Counter<u16, 600>;

    fn sample() -> [u8; 15] {
        let mut writer = Writer::new(0x0403_0201, Phase::Attractor, Battery::new(300));
        writer.put(-2_i16);
        writer.put(true);
        writer.finish()
    }

    fn read(bytes: &[u8], fingerprint: u32) -> Result<(Phase, Battery, i16, bool), Fault> {
        let mut reader = Reader::open(bytes, fingerprint)?;
        let values = (
            reader.phase()?,
            reader.counter()?,
            reader.take()?,
            reader.take()?,
        );
        reader.finish().map(|()| values)
    }

    #[test]
    fn the_checksum_is_the_standard_one() {
        assert_eq!(checksum(b"123456789"), 0xcbf4_3926_u32.to_le_bytes());
    }

    #[test]
    fn values_survive_in_format_1() {
        assert_eq!(sample()[..11], [1, 1, 2, 3, 4, 1, 44, 1, 0xfe, 0xff, 1]);
        let values = (Phase::Attractor, Battery::new(300), -2, true);
        assert_eq!(read(&sample(), 0x0403_0201), Ok(values));
    }

    #[test]
    fn values_and_counts_survive_in_format_2() {
        let standing = Standing {
            phase: None,
            level: 300,
            region: 9,
        };
        let mut writer = Writer::<32>::format_2(0x0403_0201, standing);
        writer.put(true);
        writer.put_counts(&[7, 256]);
        let bytes = writer.finish();
        let head = [2, 1, 2, 3, 4, 2, 44, 1, 0, 0, 0, 0, 0, 0, 9, 0, 0, 0];
        assert_eq!(bytes[..18], head);
        assert_eq!(bytes[18..28], [1, 2, 7, 0, 0, 0, 0, 1, 0, 0]);
        assert_eq!(read(&bytes, 0x0403_0201), Err(Fault::SaveUnknownFormat));

        let open = || {
            let mut reader = Reader::format_2(&bytes, 0x0403_0201).unwrap();
            assert_eq!((reader.standing(), reader.take()), (Ok(standing), Ok(true)));
            reader
        };
        assert_eq!(open().counts(), Ok([7, 256]));
        let mut reader = open();
        assert_eq!((reader.counts(), reader.finish()), (Ok([0]), Ok(())));
    }

    #[test]
    fn damaged_and_foreign_bytes_are_refused() {
        assert_eq!(read(&sample(), 7), Err(Fault::SaveForeign));
        for bit in 0..15 * 8 {
            let mut bytes = sample();
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(read(&bytes, 0x0403_0201), Err(Fault::SaveDamaged));
            assert_eq!(
                read(&sample()[..bit / 8], 0x0403_0201),
                Err(Fault::SaveDamaged)
            );
        }
        for blank in [[0; 15], [0xff; 15]] {
            assert_eq!(read(&blank, 0x0403_0201), Err(Fault::SaveDamaged));
        }
    }

    #[test]
    fn a_state_that_holds_an_early_checksum_opens_whole() {
        let mut writer = Writer::<15>::new(7, Phase::Attractor, Counter::<u8, 9>::new(3));
        writer.put(u32::from_le_bytes(checksum(&writer.bytes[..7])));
        let mut slot = [0xff; 32];
        slot[..15].copy_from_slice(&writer.finish());
        let open = |bytes: &[u8]| {
            let mut reader = Reader::open(bytes, 7)?;
            reader.take_bits(6)?;
            reader.finish().map(|()| bytes.len())
        };
        assert_eq!(open_slot(&slot, |bytes| Ok(bytes.len())), Ok(11));
        assert_eq!(open_slot(&slot, open), Ok(15));
    }

    #[test]
    fn a_right_checksum_does_not_excuse_wrong_contents() {
        let damaged = Fault::SaveDamaged;
        for (at, fault) in [
            (0, Fault::SaveUnknownFormat),
            (5, damaged),
            (7, damaged),
            (10, damaged),
        ] {
            let mut bytes = sample();
            bytes[at] = 9;
            let resealed = Writer { bytes, written: 11 }.finish();
            assert_eq!(read(&resealed, 0x0403_0201), Err(fault));
        }
    }
}
