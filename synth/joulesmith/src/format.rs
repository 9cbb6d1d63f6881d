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
        let extension = Path::new(source.name()).extension().unwrap_or_default();
        match extension.to_ascii_lowercase().to_str() {
            Some("yaml" | "yml") => Self::Yaml,
            Some("pg" | "gm") => Self::PgSolver,
            Some("hoa" | "ehoa") => Self::Hoa,
            _ => Self::of_content(source.text()),
        }
    }

    fn of_content(text: &str) -> Self {
        let is_comment = |line: &str| line.starts_with('#') || line.starts_with("//");
        let mut lines = text.lines().map(str::trim);
        let first = lines.find(|line| !line.is_empty() && !is_comment(line));
        let first = first.unwrap_or_default();
        let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let rest = first.trim_start_matches(is_in_word);
        let word = first[..first.len() - rest.len()].to_ascii_lowercase();
        let is_key = rest.trim_start().starts_with(':');
        match word.trim_end_matches(|letter: char| letter.is_ascii_digit()) {
            "hoa" => Self::Hoa,
            _ if first.starts_with("/*") => Self::Hoa,
            "parity" | "paritysol" | "start" if !is_key => Self::PgSolver,
            "" if !word.is_empty() && !is_key => Self::PgSolver,
            _ => Self::Yaml,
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
        assert_eq!(of("a", "start : x"), Format::Yaml);
        assert_eq!(of("a", "HOA v1"), Format::Hoa);
        for game in [
            "// a\n\n # b\nparity 1;",
            "PARITY 1;",
            "parity1;",
            "start\n1;",
            "0\t1 0 0;",
        ] {
            assert_eq!(of("a", game), Format::PgSolver, "{game}");
        }
    }
}
