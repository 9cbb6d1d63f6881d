//! Sums the rows of a recording into slots.

use std::sync::Arc;

use joulesmith_ir::harvest::{Origin, PARTS, Pace, Recording};
use rust_decimal::Decimal;

use crate::units::{Quantity, Ratio};

pub(super) struct Slots {
    recording: Recording,
    rows_in_slot: u64,
    /// The [`PARTS`] that a row's value 1 stands for, as a fraction.
    parts: (Decimal, u128),
    /// The values of the rows that the open slot has so far.
    sum: Decimal,
    filled: u64,
}

impl Slots {
    /// For rows whose value 1 is so many `units`, and which have a time and a period if the spec
    /// does. There are none if the numbers are too fine.
    pub(super) fn new(units: Quantity, times: Option<(Quantity, Quantity)>) -> Option<Self> {
        let (row, period) = times.unwrap_or((Quantity::ONE, Quantity::ONE));
        let rows_in_slot = period.over(row)?.value.to_integer().max(1);
        let slot = row.times(Quantity::whole(rows_in_slot))?;
        let steps: Ratio = slot.over(period)?.value;
        let parts = units.times(Quantity::whole(PARTS))?.value;
        Some(Self {
            recording: Recording {
                slots: Vec::new(),
                pace: Pace {
                    slots: (*steps.denom()).try_into().ok()?,
                    steps: (*steps.numer()).try_into().ok()?,
                },
                slot_time: times.and_then(|_| slot.duration()),
                gaps: 0,
                origins: Vec::new(),
            },
            rows_in_slot: rows_in_slot.try_into().ok()?,
            parts: (
                Decimal::try_from_i128_with_scale(*parts.numer(), 0).ok()?,
                parts.denom().unsigned_abs(),
            ),
            sum: Decimal::ZERO,
            filled: 0,
        })
    }

    /// Adds the row at a `line` of `file`, or one that is missing above it. Fails if it is too large.
    pub(super) fn push(&mut self, value: Decimal, file: &Arc<str>, line: u64) -> Option<()> {
        if self.filled == 0 {
            self.note_origin(file, line);
        }
        (self.sum, self.filled) = (self.sum.checked_add(value)?, self.filled + 1);
        if self.filled == self.rows_in_slot {
            self.close()?;
        }
        Some(())
    }

    fn note_origin(&mut self, file: &Arc<str>, line: u64) {
        let Recording { slots, origins, .. } = &mut self.recording;
        if let Some(last) = origins.last_mut()
            && Arc::ptr_eq(&last.file, file)
        {
            let count = (slots.len() - last.slot) as u64;
            if count == 1 {
                last.stride = line - last.line;
            }
            if last.line + count * last.stride == line {
                return;
            }
        }
        origins.push(Origin {
            slot: slots.len(),
            file: file.clone(),
            line,
            stride: 0,
        });
    }

    fn close(&mut self) -> Option<()> {
        let (above, below) = self.parts;
        let product = self.sum.checked_mul(above)?;
        let whole = product.mantissa().unsigned_abs() / 10_u128.pow(product.scale());
        self.recording.slots.push((whole / below).try_into().ok()?);
        (self.sum, self.filled) = (Decimal::ZERO, 0);
        Some(())
    }

    /// Whether the last slot lacks rows.
    pub(super) fn is_ragged(&self) -> bool {
        self.filled > 0
    }

    /// The recording. The rows that its last slot lacks bring nothing.
    pub(super) fn finish(mut self, gaps: u64) -> Option<Recording> {
        if self.filled > 0 {
            self.close()?;
        }
        self.recording.slots.shrink_to_fit();
        Some(Recording {
            gaps,
            ..self.recording
        })
    }
}
