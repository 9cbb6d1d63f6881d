//! Valuations packed into 64-bit words.

use crate::{System, VariableId};

/// Where one variable sits. It never straddles two words.
#[derive(Clone, Copy, Debug)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
    low: i64,
    high: i64,
}

#[derive(Clone, Debug)]
pub struct Layout {
    fields: Vec<Field>,
    /// The packed initial values.
    pub initial: Vec<u64>,
    /// How many bits a key takes up.
    pub bits: u32,
}

impl Layout {
    pub fn new(system: &System) -> Self {
        let (mut fields, mut initial, mut used) = (Vec::new(), vec![0], 0);
        for variable in system.variables() {
            let (low, high) = system.signature.range(variable.ty).into_inner();
            let bits = (high.abs_diff(low) | 1).ilog2() + 1;
            if used + bits > u64::BITS {
                initial.push(0);
                used = 0;
            }
            let word = initial.len() - 1;
            initial[word] |= variable.init.abs_diff(low) << used;
            fields.push(Field {
                word,
                shift: used,
                mask: u64::MAX >> (u64::BITS - bits),
                low,
                high,
            });
            used += bits;
        }
        let bits = (initial.len() as u32 - 1)
            .saturating_mul(u64::BITS)
            .saturating_add(used);
        Self {
            fields,
            initial,
            bits,
        }
    }

    /// The key of the first variables' `values`. The rest have their initial ones.
    pub fn pack(&self, values: &[i64]) -> Vec<u64> {
        let mut key = self.initial.clone();
        for (variable, &value) in (0..).map(VariableId).zip(values) {
            self.set(&mut key, variable, value);
        }
        key
    }

    /// Every variable's value in `key`.
    #[inline]
    pub fn unpack(&self, key: &[u64]) -> impl Iterator<Item = i64> {
        self.fields.iter().map(move |field| {
            let offset = key[field.word] >> field.shift & field.mask;
            field.low.saturating_add_unsigned(offset)
        })
    }

    /// Writes `value`, unless it is outside the variable's type.
    #[inline]
    pub fn set(&self, key: &mut [u64], variable: VariableId, value: i64) -> bool {
        let field = &self.fields[variable.index()];
        let fits = field.low <= value && value <= field.high;
        if fits {
            let others = key[field.word] & !(field.mask << field.shift);
            key[field.word] = others | value.abs_diff(field.low) << field.shift;
        }
        fits
    }
}
