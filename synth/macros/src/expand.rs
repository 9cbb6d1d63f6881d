//! Wraps the generated code in its module.

use joulesmith::{Build, Generated};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Error, Ident, Result};

use crate::arguments::Arguments;

pub(crate) fn expand(arguments: Arguments) -> Result<TokenStream> {
    let Arguments {
        spec,
        build,
        name,
        visibility,
        warnings,
    } = arguments;
    let span = spec.span();
    let generated =
        generate(&build).map_err(|error| Error::new(span, without_level(&error.to_string())))?;
    let name: Ident = name.map_or_else(|| syn::parse_str(&generated.name), Ok)?;
    let code: TokenStream = generated.code.parse()?;
    let doc = format!("The controller that Joulesmith synthesized for `{name}`.");
    // Not a lint, or a busy machine would fail a build that denies warnings.
    if let Some(hint) = &generated.speed_hint {
        eprintln!("note: {hint}");
    }
    // Cargo watches what is included, so editing the spec rebuilds.
    let path = (build.dependencies().into_iter()).map(|path| path.display().to_string());
    // Using a deprecated item is the only warning that a macro can raise on stable Rust.
    let warnings = generated
        .warnings
        .iter()
        .filter(|_| warnings)
        .map(|warning| {
            let note = without_level(warning);
            quote_spanned! {span=>
                const _: () = {
                    #[deprecated(note = #note)]
                    const SPEC: () = ();
                    SPEC
                };
            }
        });
    Ok(quote! {
        #[doc = #doc]
        #visibility mod #name {
            #(const _: &[u8] = ::core::include_bytes!(#path);)*
            #(#warnings)*
            #code
        }
    })
}

/// The generator runs on a thread of its own, where the compiler's tokens cannot be made.
fn generate(build: &Build) -> std::result::Result<Generated, joulesmith::Error> {
    proc_macro2::fallback::force();
    let generated = build.generate();
    proc_macro2::fallback::unforce();
    generated
}

/// The compiler puts its own `error:` or `warning:` in front.
fn without_level(message: &str) -> &str {
    message
        .strip_prefix("error: ")
        .or_else(|| message.strip_prefix("warning: "))
        .unwrap_or(message)
}

#[cfg(test)]
mod tests {
    #[test]
    fn warnings_about_the_spec_become_the_compilers_unless_turned_off() {
        let spec = "actions: {rest: , work: {when: 1 > 2}}";
        let expanded = |arguments| {
            super::expand(syn::parse2(arguments).unwrap())
                .unwrap()
                .to_string()
        };
        let warning = "deprecated (note = \"`work` is never allowed";
        assert!(expanded(quote::quote!(#spec)).contains(warning));
        assert!(!expanded(quote::quote!(#spec, warnings = false)).contains(warning));
    }
}
