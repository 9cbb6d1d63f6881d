//! Parses the macro's arguments.

use joulesmith::{Build, EngineKind, Limits};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Ident, LitBool, LitInt, LitStr, Path, Result, Token, Visibility, parenthesized};

const OPTIONS: &str = "name, vis, capacity, initial, set, shield, typical_from, column, max_table_bytes, derive, defmt, warnings, engine, max_states, max_edges, max_inputs, max_nodes, max_file_size";

pub(crate) struct Arguments {
    pub(crate) spec: LitStr,
    pub(crate) build: Build,
    pub(crate) name: Option<Ident>,
    pub(crate) visibility: Visibility,
    pub(crate) warnings: bool,
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let expected = "expected a string: the path of a spec, or its YAML";
        let spec: LitStr = (input.parse()).map_err(|error| Error::new(error.span(), expected))?;
        let mut build = match spec.value() {
            text if text.contains('\n') || text.contains(": ") => Build::inline(text),
            path => Build::new(path),
        };
        let (mut name, mut warnings) = (None, true);
        let mut visibility = Visibility::Public(Default::default());
        let (mut limits, mut seen) = (Limits::default(), Vec::new());

        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if input.is_empty() {
                break;
            }
            let key = Ident::parse_any(input)?;
            if seen.contains(&key) {
                return refuse(&key, &format!("`{key}` is given twice"));
            }
            match &*key.to_string() {
                "name" => name = Some(value(input)?),
                "vis" => visibility = value(input)?,
                "capacity" if input.peek2(Ident) => match value::<Ident>(input)? {
                    word if word == "unbounded" => build = build.unbounded(),
                    word => return refuse(&word, "expected a number or `unbounded`"),
                },
                "capacity" => build = build.capacity(number(input)?),
                "initial" => build = build.initial(number(input)?),
                "set" => build = settings(input, build, Build::set)?,
                "shield" => build = build.shield(value::<LitBool>(input)?.value),
                "typical_from" => build = build.typical_from(value::<LitStr>(input)?.value()),
                "column" => build = settings(input, build, Build::column)?,
                "max_table_bytes" => build = build.max_table_bytes(number(input)?),
                "derive" => {
                    for path in list(input, Path::parse_mod_style)? {
                        build = build.derive(path.to_token_stream().to_string());
                    }
                }
                "defmt" => build = build.defmt(value::<LitBool>(input)?.value),
                "warnings" => warnings = value::<LitBool>(input)?.value,
                "engine" => match value::<Ident>(input)? {
                    word if word == "explicit" => build = build.engine(EngineKind::Explicit),
                    word if word == "symbolic" => build = build.engine(EngineKind::Symbolic),
                    word => return refuse(&word, "expected `explicit` or `symbolic`"),
                },
                "max_nodes" => limits.nodes = number(input)?,
                "max_states" => limits.states = number(input)?,
                "max_edges" => limits.edges = number(input)?,
                "max_inputs" => limits.inputs = number(input)?,
                "max_file_size" => limits.file_size = number(input)?,
                _ => {
                    let message = format!("unknown option `{key}`; the options are {OPTIONS}");
                    return refuse(&key, &message);
                }
            }
            seen.push(key);
        }
        Ok(Self {
            spec,
            build: build.limits(limits),
            name,
            visibility,
            warnings,
        })
    }
}

fn refuse<T>(word: &Ident, message: &str) -> Result<T> {
    Err(Error::new(word.span(), message))
}

fn value<T: Parse>(input: ParseStream) -> Result<T> {
    input.parse::<Token![=]>()?;
    input.parse()
}

fn number(input: ParseStream) -> Result<u64> {
    value::<LitInt>(input)?.base10_parse()
}

fn list<T>(input: ParseStream, item: fn(ParseStream) -> Result<T>) -> Result<Vec<T>> {
    let items;
    parenthesized!(items in input);
    Ok(Vec::from_iter(items.parse_terminated(item, Token![,])?))
}

/// Passes each `NAME = value` of a list to `set`.
fn settings(
    input: ParseStream,
    build: Build,
    set: fn(Build, String, String) -> Build,
) -> Result<Build> {
    let settings = list(input, constant)?.into_iter();
    Ok(settings.fold(build, |build, (name, value)| set(build, name, value)))
}

/// `NAME = value`, where the value is passed on as text for the spec's own parser.
fn constant(input: ParseStream) -> Result<(String, String)> {
    // An element of an array is no identifier.
    let name = match input.peek(LitStr) {
        true => input.parse::<LitStr>()?.value(),
        false => Ident::parse_any(input)?.unraw().to_string(),
    };
    input.parse::<Token![=]>()?;
    if input.peek(LitStr) {
        return Ok((name, input.parse::<LitStr>()?.value()));
    }
    let mut tokens = TokenStream::new();
    while !input.is_empty() && !input.peek(Token![,]) {
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    // YAML would read `- 3` as a list.
    Ok((name, tokens.to_string().replace("- ", "-")))
}
