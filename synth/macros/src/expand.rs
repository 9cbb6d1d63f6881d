//! Wraps the generated code in its module.

use std::path::Path;

use joulesmith::{Build, Generated};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Error, Ident, Result};

use crate::arguments::Arguments;

pub(crate) fn expand(arguments: Arguments) -> Result<TokenStream> {
    let (span, build, visibility) = (arguments.spec.span(), arguments.build, arguments.visibility);
    let generated =
        generate(&build).map_err(|error| Error::new(span, without_level(&error.to_string())))?;
    let name: Ident = (arguments.name).map_or_else(|| syn::parse_str(&generated.name), Ok)?;
    let code: TokenStream = generated.code.parse()?;
    let doc = format!("The controller that Joulesmith synthesized for `{name}`.");
    // Not a lint, or a busy machine would fail a build that denies warnings.
    if let Some(hint) = &generated.speed_hint {
        eprintln!("note: {hint}");
    }
    let watched = build.dependencies().into_iter().map(|path| watch(&path));
    // Using a deprecated item is the only warning that a macro can raise on stable Rust.
    let warnings = generated.warnings.iter().filter(|_| arguments.warnings);
    let warnings = warnings.map(|warning| {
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
            #(#watched)*
            #(#warnings)*
            #code
        }
    })
}

/// Includes a file, so that Cargo rebuilds when it is edited. The file must not become a value, of
/// which a 16-bit target has none over 32,767 bytes.
fn watch(path: &Path) -> TokenStream {
    let name = path.display().to_string();
    let bytes = std::fs::read(path).unwrap_or_default();
    if std::str::from_utf8(&bytes).is_ok() {
        return quote! { #[deprecated = ::core::include_str!(#name)] const _: () = (); };
    }
    // An attribute takes only text. Code that is never called needs just the length to fit a `usize`.
    let unused = quote! {
        #[allow(dead_code)]
        const _: () = { fn watch() { let _ = ::core::include_bytes!(#name); } };
    };
    if u16::try_from(bytes.len()).is_ok() {
        return unused;
    }
    let refusal = format!("save {name} as UTF-8: otherwise it is too long for a 16-bit target");
    quote! {
        #[cfg(target_pointer_width = "16")]
        ::core::compile_error!(#refusal);
        #[cfg(not(target_pointer_width = "16"))]
        #unused
    }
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
    let rest = |level| message.strip_prefix(level);
    rest("error: ").or(rest("warning: ")).unwrap_or(message)
}

#[cfg(test)]
mod tests {
    use std::{fs, process::Command};

    #[test]
    fn cargo_watches_files_of_any_encoding_and_none_is_a_constant() {
        let folder = tempfile::tempdir().unwrap();
        let files = [
            ("text", b'1', 70_000),
            ("short", 0xe9, 40_000),
            ("long", 0xe9, 70_000),
        ];
        let watch = |(name, byte, length)| {
            fs::write(folder.path().join(name), vec![byte; length]).unwrap();
            super::watch(&folder.path().join(name)).to_string()
        };
        fs::write(folder.path().join("lib.rs"), files.map(watch).concat()).unwrap();
        let mut rustc = Command::new("rustc");
        rustc.args([
            "lib.rs",
            "--edition=2021",
            "--crate-type=lib",
            "-Dwarnings",
            "--emit=dep-info,mir",
        ]);
        assert!(rustc.current_dir(&folder).status().unwrap().success());
        let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
        let watched = read("lib.d");
        assert!(
            files
                .iter()
                .all(|(name, ..)| watched.contains(&format!("{name}:")))
        );
        assert!(!read("lib.mir").contains("[u8] ="));
    }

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
