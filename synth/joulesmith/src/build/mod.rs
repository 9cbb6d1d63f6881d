//! Synthesis during `cargo build`, for build scripts and for the macro.

mod output;

use std::collections::BTreeMap;
use std::env;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use joulesmith_games::Capacity;
use joulesmith_ir::EngineKind;
use joulesmith_source::{Diagnostic, Limits, Source, with_stack};

use crate::error::Error;
use crate::file::beside;
use crate::load::Loader;
use crate::options::Options;
use crate::synthesis::Emit;
pub use output::write_if_changed;

/// An unoptimised run that takes longer than this suggests the profile lines.
const SLOW: Duration = Duration::from_secs(3);

/// The solvers keep their own stacks, but expressions are printed recursively, and a compiler
/// calls a macro with an unknown amount of stack left.
const STACK: usize = 64 << 20;

/// What messages call a spec that has no file.
const INLINE: &str = "spec.yaml";

/// The code that this build script has written, by path.
static WRITTEN: Mutex<BTreeMap<PathBuf, String>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Debug)]
enum Input {
    File(PathBuf),
    Inline(String),
}

/// Synthesizes a controller from a build script. [`synthesize!`](crate::synthesize) is its short
/// form.
///
/// ```no_run
/// joulesmith::Build::new("sensor_node.yaml").capacity(80).set("MAX_CLOUDY", 3).run()?;
/// # Ok::<(), joulesmith::Error>(())
/// ```
///
/// The crate then says `mod sensor_node { include!(concat!(env!("OUT_DIR"), "/sensor_node.rs")); }`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Build {
    input: Input,
    name: Option<String>,
    loader: Loader,
    trace: Option<PathBuf>,
    options: Options,
    emit: Emit,
}

/// What a [`Build`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The name of the module. A keyword is raw, as in `r#loop`, and its file is then `loop.rs`.
    pub name: String,
    /// The module's body.
    pub code: String,
    /// What the author should know, such as a win that may be hollow.
    pub warnings: Vec<String>,
    /// How to make a slow, unoptimised run faster. Unlike the rest, it depends on the machine.
    pub speed_hint: Option<String>,
}

impl Build {
    /// Synthesizes from the file at `path`, which is relative to the crate's manifest.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self::of(Input::File(path.into()))
    }

    /// Synthesizes from the text of a spec.
    pub fn inline(yaml: impl Into<String>) -> Self {
        Self::of(Input::Inline(yaml.into()))
    }

    fn of(input: Input) -> Self {
        Self {
            input,
            name: None,
            loader: Loader::new(),
            trace: None,
            options: Options::new(),
            emit: Emit::default(),
        }
    }

    fn with_loader(mut self, change: impl FnOnce(Loader) -> Loader) -> Self {
        self.loader = change(self.loader);
        self
    }

    /// Names the output, in place of the spec's name.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Replaces the spec's capacity.
    pub fn capacity(self, capacity: u64) -> Self {
        self.with_loader(|loader| loader.capacity(Capacity::Bounded(capacity)))
    }

    /// Drops the spec's capacity.
    pub fn unbounded(self) -> Self {
        self.with_loader(|loader| loader.capacity(Capacity::Unbounded))
    }

    /// Replaces the spec's initial level.
    pub fn initial(self, level: u64) -> Self {
        self.with_loader(|loader| loader.initial(level))
    }

    /// Replaces one of the spec's constants.
    pub fn set(self, constant: impl Into<String>, value: impl ToString) -> Self {
        self.with_loader(|loader| loader.set(constant, value))
    }

    /// Replaces the default limits.
    pub fn limits(self, limits: Limits) -> Self {
        self.with_loader(|loader| loader.limits(limits))
    }

    /// Names the engine, which is otherwise picked by the spec's shape.
    pub fn engine(self, engine: EngineKind) -> Self {
        self.with_loader(|loader| loader.engine(engine))
    }

    /// Adds `step_with` and `permits`, which take the firmware's own wishes.
    pub fn shield(mut self, enabled: bool) -> Self {
        self.options = self.options.shield(enabled);
        self
    }

    /// Gives up promptness and reward until the constant tables take at most this many `bytes`.
    pub fn max_table_bytes(mut self, bytes: u64) -> Self {
        self.options = self.options.max_table_bytes(bytes);
        self
    }

    /// Counts the inputs' chances in the CSV trace at `path`, which is relative to the crate's
    /// manifest, in place of the spec's `typical`.
    pub fn typical_from(mut self, path: impl Into<PathBuf>) -> Self {
        self.trace = Some(path.into());
        self
    }

    /// Reads an `input` of that trace from `column`, as [`Loader::column`] does.
    pub fn column(self, input: impl Into<String>, column: impl ToString) -> Self {
        self.with_loader(|loader| loader.column(input, column))
    }

    /// Derives the trait at `path` on the generated types too.
    pub fn derive(mut self, path: impl Into<String>) -> Self {
        self.emit = self.emit.derive(path);
        self
    }

    /// Derives `defmt::Format` on the generated types.
    pub fn defmt(mut self, enabled: bool) -> Self {
        self.emit = self.emit.defmt(enabled);
        self
    }

    /// The file that the output depends on, if the spec is not inline.
    pub fn dependency(&self) -> Option<PathBuf> {
        match &self.input {
            Input::File(path) => Some(beside_manifest(path)),
            Input::Inline(_) => None,
        }
    }

    /// All files that the output depends on: the spec's, those of its tables and its harvest, and the
    /// trace of `typical_from`.
    pub fn dependencies(&self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.dependency());
        let path = (self.dependency()).unwrap_or_else(|| beside_manifest(INLINE.as_ref()));
        // A spec that cannot be read names no files. Generating says why.
        let source = match &self.input {
            Input::Inline(text) => Some(Source::new(INLINE, text)),
            Input::File(_) => self.loader.source(&path),
        };
        let names = source.iter().flat_map(joulesmith_lang::named_files);
        files.extend(names.map(|name| beside(&path, &name)));
        files.extend(self.trace.as_deref().map(beside_manifest));
        files
    }

    /// Writes `OUT_DIR/NAME.rs` if it changed, tells Cargo what to watch, and returns the path.
    ///
    /// Two builds in one script that would write different code to one file are an error.
    pub fn run(&self) -> Result<PathBuf, Error> {
        let directory = env::var_os("OUT_DIR").ok_or_else(|| {
            Diagnostic::error("`OUT_DIR` is not set")
                .help("call this from build.rs; in source, use `joulesmith_macros::synthesize!`")
        })?;
        let script = self.dependency().is_none().then(|| "build.rs".into());
        for watched in self.dependencies().into_iter().chain(script) {
            println!("cargo:rerun-if-changed={}", watched.display());
        }
        let generated = self.generate()?;
        let warnings = generated.warnings.iter().chain(&generated.speed_hint);
        for line in warnings.flat_map(|warning| warning.lines()) {
            let line = line.strip_prefix("warning: ").unwrap_or(line);
            println!("cargo:warning={line}");
        }
        let file = |name| Path::new(&directory).join(format!("{name}.rs"));
        let path = file(generated.name.trim_start_matches("r#"));
        claim(&path, &generated.code)?;
        write_if_changed(&path, &generated.code)?;
        if generated.name.starts_with("r#") {
            // Crates include the file by this name too.
            write_if_changed(file(&generated.name), &generated.code)?;
        }
        Ok(path)
    }

    /// Makes the code, and neither writes nor prints anything.
    pub fn generate(&self) -> Result<Generated, Error> {
        with_stack(STACK, || self.generate_here())
    }

    fn generate_here(&self) -> Result<Generated, Error> {
        let began = Instant::now();
        let mut loader = self.loader.clone().root(beside_manifest("".as_ref()));
        if let Some(path) = &self.trace {
            let (name, file) = open(path)?;
            loader = loader.typical_from_stream(&name, file)?;
        }
        let problem = match &self.input {
            Input::Inline(text) => loader.parse(INLINE, text)?,
            Input::File(path) => {
                let (name, file) = open(path)?;
                loader.read(&name, file)?
            }
        };
        let synthesis = problem.synthesize_with(&self.options)?;
        let code = synthesis.emit(&self.emit)?;
        let warnings = synthesis.warnings();
        let speed_hint = (cfg!(unoptimised) && began.elapsed() > SLOW).then(|| {
            format!(
                "synthesizing `{}` was slow because Cargo builds Joulesmith unoptimised; add `opt-level = 3` under \
                 `[profile.dev.build-override]` and `[profile.release.build-override]` in Cargo.toml",
                problem.name()
            )
        });
        let name = self.name.as_deref().unwrap_or(problem.name());
        Ok(Generated {
            name: joulesmith_templates::module_name(name),
            code,
            warnings,
            speed_hint,
        })
    }

    /// What [`synthesize!`](crate::synthesize) calls: a build script has no use for an error.
    #[doc(hidden)]
    pub fn run_or_exit(&self) -> PathBuf {
        self.run().unwrap_or_else(|error| {
            eprintln!("{error}");
            std::process::exit(1)
        })
    }
}

fn beside_manifest(path: &Path) -> PathBuf {
    PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(path)
}

/// Messages name the file as it was given, so they are the same on every machine.
fn open(path: &Path) -> Result<(String, File), Diagnostic> {
    let name = path.display().to_string();
    let file = File::open(beside_manifest(path)).map_err(|error| {
        Diagnostic::error(format!("cannot read {name}: {error}"))
            .help("the path is relative to the folder of the crate's Cargo.toml")
    })?;
    Ok((name, file))
}

/// Refuses `code` for a `path` that this script has filled with other code.
fn claim(path: &Path, code: &str) -> Result<(), Diagnostic> {
    let mut written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
    if written.entry(path.into()).or_insert_with(|| code.into()) == code {
        return Ok(());
    }
    let file = path.file_name().unwrap_or_default().display();
    let message = format!("two different controllers would be written to `{file}`");
    let help = "give one of them another name, as in `synthesize!(\"spec.yaml\", name = \"big\")`";
    Err(Diagnostic::error(message).help(help))
}

/// Synthesizes a controller in `build.rs`, into `OUT_DIR/NAME.rs`.
///
/// Each option calls the [`Build`] method of its name. A bad or unrealizable spec stops the build
/// with the reason.
///
/// ```no_run
/// joulesmith::synthesize!("sensor_node.yaml");
/// joulesmith::synthesize!("sensor_node.yaml", name = "big", capacity = 80, set(MAX_CLOUDY = 3));
/// ```
#[macro_export]
macro_rules! synthesize {
    (@options $build:expr $(,)?) => { $build.run_or_exit() };
    (@options $build:expr, capacity = unbounded $(, $($rest:tt)*)?) => {
        $crate::synthesize!(@options $build.unbounded() $(, $($rest)*)?)
    };
    (@options $build:expr, engine = explicit $(, $($rest:tt)*)?) => {
        $crate::synthesize!(@options $build.engine($crate::EngineKind::Explicit) $(, $($rest)*)?)
    };
    (@options $build:expr, engine = symbolic $(, $($rest:tt)*)?) => {
        $crate::synthesize!(@options $build.engine($crate::EngineKind::Symbolic) $(, $($rest)*)?)
    };
    (@options $build:expr, set($($constant:ident = $value:expr),* $(,)?) $(, $($rest:tt)*)?) => {
        $crate::synthesize!(@options $build$(.set(stringify!($constant), format!("{:?}", $value).trim_matches('"')))* $(, $($rest)*)?)
    };
    (@options $build:expr, derive($($path:path),* $(,)?) $(, $($rest:tt)*)?) => {
        $crate::synthesize!(@options $build$(.derive(stringify!($path)))* $(, $($rest)*)?)
    };
    (@options $build:expr, $option:ident = $value:expr $(, $($rest:tt)*)?) => {
        $crate::synthesize!(@options $build.$option($value) $(, $($rest)*)?)
    };
    ($path:expr $(, $($options:tt)*)?) => {
        $crate::synthesize!(@options $crate::Build::new($path) $(, $($options)*)?)
    };
}
