//! A spec's values as numbers.

/// The type of an input, a variable or a param: a boolean, an integer or a generated enum.
pub trait Value: Copy {
    /// How many bytes it takes in a saved state, from 1 to 8.
    const BYTES: usize;
    /// Whether it can be negative.
    const SIGNED: bool = false;

    /// The value that `number` stands for, if there is one.
    fn from_number(number: i64) -> Option<Self>;

    /// The number that stands for this value: 0 or 1 for a boolean, the index for a variant.
    fn number(self) -> i64;
}

impl Value for bool {
    const BYTES: usize = 1;

    #[inline]
    fn from_number(number: i64) -> Option<Self> {
        matches!(number, 0 | 1).then_some(number == 1)
    }

    #[inline]
    fn number(self) -> i64 {
        self.into()
    }
}

macro_rules! integers {
    ($($ty:ty),*) => {$(
        impl Value for $ty {
            const BYTES: usize = size_of::<Self>();
            const SIGNED: bool = Self::MIN != 0;

            #[inline]
            fn from_number(number: i64) -> Option<Self> {
                number.try_into().ok()
            }

            #[inline]
            fn number(self) -> i64 {
                self.into()
            }
        }
    )*};
}

integers!(u8, i8, u16, i16, u32, i32, i64);

/// The Euclidean `value % modulus` for a value from `-modulus` to below `2 * modulus`. It needs no
/// division, for which small processors have no instruction.
#[inline]
pub const fn wrap(value: i32, modulus: i32) -> i32 {
    if value < 0 {
        value.wrapping_add(modulus)
    } else if value >= modulus {
        value.wrapping_sub(modulus)
    } else {
        value
    }
}
