//! Formats Rust, so that texts that differ only in layout come out equal.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// `source` in a form that only layout and plain comments leave the same.
pub(crate) fn canonical(source: &str) -> Option<String> {
    let tokens = bare_closures(source.replace("\r\n", "\n").parse().ok()?);
    Some(prettyplease::unparse(&syn::parse2(tokens).ok()?))
}

/// Drops the braces that rustfmt puts around a closure's one expression if its line is long.
fn bare_closures(tokens: TokenStream) -> TokenStream {
    let is =
        |token: &TokenTree, mark| matches!(token, TokenTree::Punct(own) if own.as_char() == mark);
    let mut bare = Vec::new();
    for token in tokens {
        let TokenTree::Group(group) = token else {
            bare.push(token);
            continue;
        };
        let inner = Vec::from_iter(bare_closures(group.stream()));
        let is_body =
            group.delimiter() == Delimiter::Brace && bare.last().is_some_and(|last| is(last, '|'));
        match is_body && syn::parse2::<syn::Expr>(inner.iter().cloned().collect()).is_ok() {
            true => bare.extend(inner),
            false => bare.push(Group::new(group.delimiter(), inner.into_iter().collect()).into()),
        }
    }
    bare.into_iter().collect()
}

/// `source` as `prettyplease` prints it, with a blank line between items.
pub(crate) fn format(source: &str) -> syn::Result<String> {
    let dense = prettyplease::unparse(&syn::parse_file(&source.replace("\r\n", "\n"))?);
    let mut spaced = String::with_capacity(dense.len());
    let mut item_ended = false;
    for line in dense.lines() {
        let code = line.trim_start();
        let starts = ["///", "#[", "fn ", "impl ", "mod "];
        if item_ended && starts.iter().any(|start| code.starts_with(start)) {
            spaced.push('\n');
        }
        item_ended = !code.starts_with("///") && code.ends_with(['}', ';']);
        spaced.push_str(line);
        spaced.push('\n');
    }
    Ok(spaced)
}
