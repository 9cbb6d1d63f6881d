//! How a name is spelled in generated code.

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};

/// How the words of an identifier are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Casing {
    /// `link_up`
    Snake,
    /// `LINK_UP`
    Shouty,
    /// `LinkUp`
    Camel,
}

impl Casing {
    /// `text` as an identifier, which may still be a keyword.
    pub fn of(self, text: &str) -> String {
        let convert = |text: &str| match self {
            Self::Snake => text.to_snake_case(),
            Self::Shouty => text.to_shouty_snake_case(),
            Self::Camel => text.to_upper_camel_case(),
        };
        let keep = |letter| match unicode_ident::is_xid_continue(letter) {
            true => letter,
            false => ' ',
        };
        let words = convert(&text.chars().map(keep).collect::<String>());
        match words.chars().next() {
            Some(first) if unicode_ident::is_xid_start(first) => words,
            Some(_) => convert("n") + &words,
            None => convert("unnamed"),
        }
    }
}
