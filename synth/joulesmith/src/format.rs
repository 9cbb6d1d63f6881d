//! Tells the input formats apart.

use std::path::Path;

use joulesmith_source::Source;

/// A format that Joulesmith reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A spec in model form or graph form.
    Yaml,
    /// A PGSolver game, with or without weights.
    PgSolver,
    /// An automaton in HOA or extended HOA.
    Hoa,
}

impl Format {
    /// By extension, then by content.
    pub(crate) fn of(source: &Source) -> Self {
        let extension = Path::new(source.name())
            .extension()
            .map(|text| text.to_ascii_lowercase());
        match extension.as_ref().and_then(|text| text.to_str()) {
            Some("yaml" | "yml") => Self::Yaml,
            Some("pg" | "gm") => Self::PgSolver,
            Some("hoa" | "ehoa") => Self::Hoa,
            _ => Self::of_content(source.text()),
        }
    }

    fn of_content(text: &str) -> Self {
        let mut lines = text.lines().map(str::trim);
        let first = lines
            .find(|line| !line.is_empty() && !line.starts_with('#'))
            .unwrap_or_default();
        let word = first.split([' ', '\t']).next().unwrap_or_default();
        if first.starts_with("HOA:") || first.starts_with("/*") {
            Self::Hoa
        } else if matches!(word, "parity" | "start") || word.parse::<u64>().is_ok() {
            Self::PgSolver
        } else {
            Self::Yaml
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_extension_decides_before_the_content() {
        let of = |name, text| Format::of(&Source::new(name, text));
        assert_eq!(of("a.YML", "parity 1;"), Format::Yaml);
        assert_eq!(of("a.txt", "\nparity 1;"), Format::PgSolver);
        assert_eq!(of("a", "0 1 0 0;"), Format::PgSolver);
        assert_eq!(of("a", "/* made by hand */ HOA: v1"), Format::Hoa);
        assert_eq!(of("a", "# parity 1;\nstart: x"), Format::Yaml);
    }
}
