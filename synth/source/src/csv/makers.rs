//! The weather files that do not say what their columns are, or how they mark a missing figure.

use super::clock::Part::{self, Day, DayOfYear, Hour, HourAndMinute, Minute, Month, Year};
use super::number::Decimal;
use super::rows::Row;
use crate::{Diagnostic, Source};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Maker {
    /// EnergyPlus weather.
    Epw,
    /// NOAA's SURFRAD, and its SOLRAD.
    Surfrad,
    /// The University of Oregon's Solar Radiation Monitoring Laboratory.
    Srml,
    /// NREL's raw MIDC data, with so many cells in a row. The header may lack the last of them.
    MidcRaw(usize),
}

impl Maker {
    pub(super) fn of(source: &Source) -> Result<Option<Self>, Diagnostic> {
        let mut lines = source.text().lines();
        let [first, second] = [(); 2].map(|()| lines.next().unwrap_or_default());
        if is_tmy2(first, second) {
            return Err(Diagnostic::error(
                "this is a TMY2 file, in which nothing separates the columns",
            )
            .at(0..first.len(), "")
            .help("use the site's TMY3 or EPW file, or convert this one to CSV"));
        }
        let station = Vec::from_iter(second.split_whitespace().take(7));
        Ok(
            if first.starts_with("LOCATION,") && second.starts_with("DESIGN CONDITIONS") {
                Some(Self::Epw)
            } else if matches!(station[..], [_, _, _, _, "version", _]) {
                Some(Self::Surfrad)
            } else if ["EST", "CST", "MST", "PST", "HST"]
                .iter()
                .any(|zone| first.contains(&format!(",Year,DOY,{zone},")))
            {
                Some(Self::MidcRaw(second.split(',').count()))
            } else {
                is_srml(first, second).then_some(Self::Srml)
            },
        )
    }

    /// What to know about its columns, where a wanted one is not found.
    pub(super) fn columns(self) -> Option<&'static str> {
        Some(match self {
            Self::MidcRaw(_) => return None,
            Self::Epw => {
                "an EPW file has no header: column 14 is the global horizontal irradiance, and 7 the temperature"
            }
            Self::Surfrad => {
                "a SURFRAD file has no header: column 9 is the global horizontal irradiance"
            }
            Self::Srml => {
                "an SRML file names its columns by codes: 1000 is the global horizontal irradiance"
            }
        })
    }

    /// The places of the columns that give the time.
    pub(super) fn clock(self) -> &'static [(usize, Part)] {
        match self {
            Self::Epw => &[(0, Year), (1, Month), (2, Day), (3, Hour), (4, Minute)],
            Self::Surfrad => &[(0, Year), (2, Month), (3, Day), (4, Hour), (5, Minute)],
            Self::Srml => &[(0, DayOfYear), (1, HourAndMinute)],
            Self::MidcRaw(_) => &[(1, Year), (2, DayOfYear), (3, HourAndMinute)],
        }
    }

    /// Whether the `number` at a `place` of `row` stands for none, though it is not negative.
    pub(super) fn marks_a_gap(self, row: &Row, place: usize, number: Decimal) -> bool {
        let mark = match (self, place + 1) {
            (Self::Srml, _) => return row.cells.get(place + 1).is_some_and(|flag| flag == "99"),
            (Self::Epw, 7 | 8 | 23 | 24 | 32 | 35) => 99,
            (Self::Epw, 9 | 21 | 22 | 29..=31 | 33 | 34) => 999,
            (Self::Epw, 11..=16 | 20 | 25) => 9999,
            (Self::Epw, 26) => 99_999,
            (Self::Epw, 10 | 17..=19) => 999_900,
            _ => return false,
        };
        number.rounded(0).digits >= mark
    }
}

fn is_digits(text: &str, count: usize) -> bool {
    text.len() == count && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The first line places the station, and each other runs the date and the first figures together.
fn is_tmy2(first: &str, second: &str) -> bool {
    let site = Vec::from_iter(first.split_whitespace().rev().take(7));
    matches!(site[..], [_, _, _, "W" | "E", _, _, "N" | "S"])
        && (second.trim_start().get(..20)).is_some_and(|start| is_digits(start, 20))
}

/// The header has the station and the year, and then a code and a 0 above each figure and its flag.
fn is_srml(first: &str, second: &str) -> bool {
    let mut cells = first.split(['\t', ',']).map(str::trim);
    let day = second.split(['\t', ',']).next().unwrap_or_default();
    cells.next().is_some_and(|station| is_digits(station, 5))
        && (1..=3).any(|count| is_digits(day.trim(), count))
        && match &Vec::from_iter(cells)[..] {
            [year, columns @ ..] if is_digits(year, 4) && !columns.is_empty() => {
                (columns.chunks(2)).all(|pair| matches!(pair, [code, "0"] if code.len() == 4))
            }
            _ => false,
        }
}
