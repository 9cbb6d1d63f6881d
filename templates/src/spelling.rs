//! Tells fields apart whose names differ only in what an identifier drops, as in `x < 2` and `x > 2`.

use std::collections::BTreeMap;

use joulesmith_ir::{Casing, Field};

/// Longer symbols come before their parts.
const SYMBOLS: [(&str, &str); 30] = [
    ("<->", "iff"),
    ("->", "to"),
    ("<=", "le"),
    (">=", "ge"),
    ("==", "eq"),
    ("!=", "ne"),
    ("&&", "and"),
    ("||", "or"),
    ("≤", "le"),
    ("≥", "ge"),
    ("≠", "ne"),
    ("<", "lt"),
    (">", "gt"),
    ("=", "eq"),
    ("!", "not"),
    ("¬", "not"),
    ("~", "not"),
    ("&", "and"),
    ("|", "or"),
    ("^", "xor"),
    ("+", "plus"),
    ("-", "minus"),
    ("*", "times"),
    ("/", "over"),
    ("%", "mod"),
    ("'", "prime"),
    ("?", "query"),
    (".", "dot"),
    ("@", "at"),
    ("[", "at"),
];

/// The text from which each field's identifier is made. It is the field's name, unless that would
/// collide and words for its symbols, or for its capitals, do not. What still collides gets a number.
pub(crate) fn field_names(fields: &[Field]) -> Vec<String> {
    distinct_texts(fields.iter().map(|field| &*field.name))
}

/// Like [`field_names`], from the names alone.
pub(crate) fn distinct_texts<'n>(names: impl Iterator<Item = &'n str>) -> Vec<String> {
    let mut texts: Vec<_> = names.map(str::to_owned).collect();
    for respell in [with_words, with_case] {
        let mut counts = BTreeMap::<_, usize>::new();
        for text in &texts {
            *counts.entry(Casing::Snake.of(text)).or_default() += 1;
        }
        for text in &mut texts {
            let respelt = respell(text);
            if counts[&Casing::Snake.of(text)] > 1
                && !counts.contains_key(&Casing::Snake.of(&respelt))
            {
                *text = respelt;
            }
        }
    }
    texts
}

fn with_words(text: &str) -> String {
    let replace =
        |text: String, (symbol, word): &(&str, &str)| text.replace(symbol, &format!(" {word} "));
    SYMBOLS.iter().fold(text.into(), replace)
}

fn with_case(text: &str) -> String {
    match text.contains(char::is_uppercase) {
        true => format!("{text} upper"),
        false => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_that_collide_are_respelt() {
        for (names, expected) in [
            (
                &["x < 2", "x>=2", "x = 2", "y < 2"][..],
                "x_lt_2 x_ge_2 x_eq_2 y_2",
            ),
            (&["a", "!a", "a'", "A"], "a not_a a_prime a_upper"),
            (&["r[0]", "r_0", "+", "-"], "r_at_0 r_0 plus minus"),
            (&["x < 2", "x > 2", "x_lt_2"], "x_2 x_gt_2 x_lt_2"),
        ] {
            let field = |&name: &&str| Field {
                name: name.into(),
                ty: joulesmith_ir::Type::Bool,
            };
            let texts = field_names(&names.iter().map(field).collect::<Vec<_>>());
            let identifiers = texts.iter().map(|text| Casing::Snake.of(text));
            assert_eq!(identifiers.collect::<Vec<_>>().join(" "), expected);
        }
    }
}
