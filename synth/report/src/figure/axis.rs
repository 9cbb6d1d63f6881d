//! Maps whole numbers to pixels, and draws the axes of a plot.

use super::shapes::Figure;

/// The words at a tick.
type Label<'a> = &'a dyn Fn(i128) -> String;

#[derive(Clone, Copy)]
pub(super) struct Axis {
    low: i128,
    high: i128,
    /// The pixels of `low` and `high`.
    pub(super) ends: [i32; 2],
}

impl Axis {
    pub(super) fn new(low: i128, high: i128, ends: [i32; 2]) -> Self {
        let high = high.max(low + 1);
        Self { low, high, ends }
    }

    pub(super) fn pixel(&self, value: impl Into<i128>) -> i32 {
        let [from, to] = self.ends;
        from + ((value.into() - self.low) * i128::from(to - from) / (self.high - self.low)) as i32
    }

    /// At most `most + 1` multiples of 1, 2 or 5 times a power of ten.
    fn ticks(&self, most: i128) -> impl Iterator<Item = i128> + use<> {
        let Self { low, high, .. } = *self;
        let mut gaps = (0..38).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i128.pow(power)));
        let gap = (gaps.find(|gap| gap * most >= high - low)).unwrap_or(high - low);
        (-(-low).div_euclid(gap)..=high.div_euclid(gap)).map(move |multiple| multiple * gap)
    }

    /// Draws it as the upright axis, with a rule at each tick from one of `across` to the other.
    pub(super) fn draw_left(&self, figure: &mut Figure, across: [i32; 2], label: Label) {
        for value in self.ticks(6) {
            let y = self.pixel(value);
            let class = if value == 0 { "axis" } else { "grid" };
            figure.line(class, across.map(|x| [x, y]));
            figure.text("tick end", [across[0] - 8, y], label(value));
        }
    }

    /// Draws it as the level axis at height `y`.
    pub(super) fn draw_below(&self, figure: &mut Figure, y: i32, title: String, label: Label) {
        figure.line("axis", self.ends.map(|x| [x, y]));
        for value in self.ticks(10) {
            let x = self.pixel(value);
            figure.line("axis", [[x, y], [x, y + 4]]);
            figure.text("tick middle", [x, y + 15], label(value));
        }
        let middle = self.ends[0].midpoint(self.ends[1]);
        figure.text("title middle", [middle, y + 34], title);
    }
}

/// `value` exactly, with an exponent if that saves much room.
pub(super) fn plain(value: i128) -> String {
    match value.abs() >= 1_000_000 {
        true => format!("{value:e}"),
        false => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_within_the_axis() {
        let ticks = |low, high| {
            Axis::new(low, high, [0, 100])
                .ticks(6)
                .map(plain)
                .collect::<Vec<_>>()
        };
        assert_eq!(ticks(0, 0), ["0", "1"]);
        assert_eq!(ticks(-7, 13), ["-5", "0", "5", "10"]);
        assert_eq!(ticks(0, u64::MAX.into()), ["0", "5e18", "1e19", "1.5e19"]);
        assert_eq!(
            Axis::new(0, u64::MAX.into(), [200, 0]).pixel(u64::MAX / 2 + 1),
            100
        );
    }
}
