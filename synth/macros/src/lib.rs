//! The [`synthesize!`] macro, a shim over `joulesmith::Build`.

mod arguments;
mod expand;

use std::sync::Mutex;

use proc_macro::TokenStream;

/// Synthesizes a controller at compile time, and defines a module that holds it.
///
/// The first argument is a path, relative to the crate's manifest, or the text of a spec. The
/// module takes the spec's name. The crate must depend on `joulesmith-runtime`.
///
/// ```
/// joulesmith_macros::synthesize!("
///     name: beacon
///     energy: {capacity: 10}
///     actions:
///       charge: {energy: 2}
///       transmit: {energy: -5}
///     guarantee:
///       - infinitely_often: transmit
/// ");
///
/// # fn main() {
/// let mut controller = beacon::Controller::new();
/// assert_eq!(controller.step(beacon::Inputs {}), Ok(beacon::Action::Charge));
/// # }
/// ```
///
/// Options follow, separated by commas:
///
/// | Option | Effect |
/// | --- | --- |
/// | `name = big` | names the module |
/// | `vis = pub(crate)` | its visibility, which is `pub` by default; `vis = pub(self)` is private |
/// | `capacity = 80`, `capacity = unbounded` | replaces the capacity |
/// | `initial = 20` | replaces the initial level |
/// | `set(W = 8, SUN = [0, 4])` | replaces constants |
/// | `shield = true` | adds `step_with` and `permits`, which take the firmware's own wishes |
/// | `typical_from = "field.csv"` | counts the inputs' chances in a trace |
/// | `column(sun = "GHI * 0.1")` | names the columns of that trace |
/// | `max_table_bytes = 1024` | gives up promptness and reward until the tables fit |
/// | `derive(serde::Serialize)` | derives more traits on the generated types |
/// | `defmt = true` | derives `defmt::Format` |
/// | `warnings = false` | keeps warnings about the spec quiet |
/// | `max_states`, `max_edges`, `max_inputs`, `max_file_size` `= N` | raise a limit |
#[proc_macro]
pub fn synthesize(input: TokenStream) -> TokenStream {
    // An editor may expand on several threads, and the kind of token in use is a global.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    syn::parse(input)
        .and_then(expand::expand)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
