//! Turns the traits that a user asks for into derives that compile.

use joulesmith_source::Diagnostic;
use quote::ToTokens;
use syn::ext::IdentExt;

use crate::Options;
use crate::context::{Record, record};

const ALWAYS: [&str; 6] = ["Clone", "Copy", "Debug", "PartialEq", "Eq", "Hash"];

/// Every stable derive of `core`, with its module.
const CORE: [(&str, &str); 9] = [
    ("clone", "Clone"),
    ("marker", "Copy"),
    ("fmt", "Debug"),
    ("cmp", "PartialEq"),
    ("cmp", "Eq"),
    ("hash", "Hash"),
    ("cmp", "PartialOrd"),
    ("cmp", "Ord"),
    ("default", "Default"),
];

const PRELUDES: [&str; 5] = ["v1", "rust_2015", "rust_2018", "rust_2021", "rust_2024"];

/// The traits of the generated types.
pub(super) fn record(options: &Options) -> Result<Record, Diagnostic> {
    let mut derives = Vec::from(ALWAYS.map(String::from));
    // One name for each trait, by whichever path it came.
    let mut traits = derives.clone();
    let defmt = options.defmt.then_some("defmt::Format");
    for text in options.derives.iter().map(String::as_str).chain(defmt) {
        let (name, path) = resolve(text)?;
        if !traits.contains(&name) {
            derives.extend((name != "Default").then_some(path));
            traits.push(name);
        }
    }
    let has = |name: &str| traits.iter().any(|known| known == name);
    if has("Ord") && !has("PartialOrd") {
        derives.push("PartialOrd".into());
    }
    Ok(record! {
        derives: derives,
        // `Default` is written out. Derived, it would give values outside a range, and fail on enums.
        default: has("Default"),
    })
}

/// What identifies the trait at `text`, and the path by which to derive it.
fn resolve(text: &str) -> Result<(String, String), Diagnostic> {
    let refusal = |why: &str| Diagnostic::error(format!("cannot derive `{text}`: {why}"));
    let mut path =
        syn::parse::Parser::parse_str(syn::Path::parse_mod_style, text).map_err(|_| {
            refusal("it is not a path")
                .help("name one trait, without arguments, as in `serde::Serialize`")
        })?;
    let words = Vec::from_iter(
        path.segments
            .iter()
            .map(|segment| segment.ident.unraw().to_string()),
    );
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let is_core = |name| CORE.iter().any(|&(_, known)| known == name);
    let name = match words[..] {
        ["core" | "std", module, name] | ["alloc", module @ "fmt", name]
            if CORE.contains(&(module, name)) =>
        {
            name.into()
        }
        ["core" | "std", "prelude", edition, name]
            if PRELUDES.contains(&edition) && is_core(name) =>
        {
            name.into()
        }
        ["core" | "std" | "alloc", .., name] if is_core(name) => {
            return Err(refusal("the trait is not at that path").help(format!("write `{name}`")));
        }
        ["core" | "std" | "alloc", _, ..] => {
            return Err(refusal("the standard library has no such derive")
                .help("it has `PartialOrd`, `Ord` and `Default` to add; implement other traits beside the module"));
        }
        _ => words.join("::"),
    };
    // Firmware has no `std`, and every crate has `core`.
    if words.len() > 1 && words[0] == "std" {
        path.segments[0].ident = quote::format_ident!("core");
    }
    if words.len() == 1 && is_core(words[0]) {
        path.leading_colon = None;
    }
    Ok((name, path.to_token_stream().to_string()))
}
