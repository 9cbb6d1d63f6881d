//! From a problem to a checked controller and its source.

use std::path::PathBuf;

use joulesmith_ir::{Answer, Conduct, Coverage, EngineKind, Field, Machine};
use joulesmith_source::Diagnostic;

use crate::context::Context;
use crate::device::Interpreter;
use crate::engines::{self, Maker};
use crate::error::{Error, render_all};
use crate::options::Options;
use crate::problem::Problem;
use crate::{warn, weather};

/// A language in which a controller can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// The body of a `no_std` module.
    #[default]
    Rust,
    /// One freestanding C99 header.
    C,
}

/// How a controller is written out.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Emit {
    language: Language,
    options: joulesmith_templates::Options,
}

impl Emit {
    /// Plain output in `language`.
    pub fn new(language: Language) -> Self {
        let options = Default::default();
        Self { language, options }
    }

    /// Derives the trait at `path` on the generated Rust types too.
    pub fn derive(mut self, path: impl Into<String>) -> Self {
        self.options.derives.push(path.into());
        self
    }

    /// Derives `defmt::Format` on the generated Rust types.
    pub fn defmt(mut self, enabled: bool) -> Self {
        self.options.defmt = enabled;
        self
    }

    /// Takes templates from `directory` in place of the built-in ones of the same name.
    pub fn templates(mut self, directory: impl Into<PathBuf>) -> Self {
        self.options.templates = Some(directory.into());
        self
    }

    /// Whether two outputs are the same code, though a formatter may have rewritten one.
    pub fn same_code(&self, left: &str, right: &str) -> bool {
        match self.language {
            Language::Rust => joulesmith_templates::same_rust(left, right),
            Language::C => left.lines().eq(right.lines()),
        }
    }
}

/// How large a controller is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The nodes of its decision diagram.
    pub nodes: usize,
    /// The bytes of its constant tables.
    pub table_bytes: usize,
    /// The highest value of its energy counter.
    pub counter_bound: u64,
}

/// A controller that has passed the checker.
#[derive(Debug)]
pub struct Synthesis<'p> {
    context: &'p Context,
    machine: Box<Machine>,
    has_budget: bool,
    maker: Maker,
}

/// Tables of more bytes than this fill the flash of many small chips by themselves.
const LARGE_TABLES: usize = 32 << 10;

impl<'p> Synthesis<'p> {
    /// The controller, or else the least level that wins, if any does.
    pub(crate) fn new(
        problem: &'p Problem,
        options: &Options,
    ) -> Result<Result<Self, Option<u64>>, Error> {
        let context = &problem.context;
        let request = options.request(context);
        let made = match &context.harvest {
            Some(harvested) => weather::controller(problem, harvested, &request),
            None => engines::controller(problem, &request),
        };
        Ok(match made.map_err(|error| context.error(error))? {
            (Answer::Controller(machine), maker) => Ok(Self {
                context,
                machine,
                has_budget: options.max_table_bytes.is_some(),
                maker,
            }),
            (Answer::None { credit }, _) => Err(credit),
        })
    }

    /// The engine that made it. A small game is listed for this, even if its verdict came from diagrams.
    pub fn engine_kind(&self) -> EngineKind {
        self.maker.kind
    }

    /// Those of the [`warnings`](Self::warnings) that say what the size of the problem has cost it.
    #[doc(hidden)]
    pub fn shortfalls(&self) -> Vec<String> {
        let (context, signature) = (self.context, &self.machine.signature);
        let mut warnings = Vec::new();
        let is_left = !context.preferences.rewards.is_empty() && self.machine.ladder.is_none();
        if is_left && self.engine_kind() == EngineKind::Symbolic {
            let message =
                "the best long-run reward was left out, since finding it takes listed states";
            let note = "the controller wishes for the safe move that earns most in its own step";
            let help = "for the optimum, shrink the spec until `--engine explicit` can list it";
            warnings.push(Diagnostic::warning(message).note(note).help(help));
        }
        if is_left && self.machine.harvest.is_some() {
            let message = "the controller may leave much of a bright day's harvest unspent";
            let note = "it seeks `reward` for a steady harvest, since one that follows the gauge did not fit";
            let help = "give the battery a capacity, shrink the spec, or raise `--max-table-bytes`";
            warnings.push(Diagnostic::warning(message).note(note).help(help));
        }
        warnings.extend(self.coverage_warning());
        let exact = context.exact.iter().filter(|_| self.maker.is_at_worst);
        for &(input, value) in exact.flat_map(|exact| &exact.worst) {
            let Field { name, ty } = &signature.inputs[input.index()];
            let value = signature.show(*ty, value);
            let message = format!("the controller counts `{name}` as {value}, its worst case");
            let note = "there are too many values to tell apart";
            let help = "pass the real level to `sync_energy`, or narrow the input";
            warnings.push(Diagnostic::warning(message).note(note).help(help));
        }
        render_all(&warnings, &context.source)
    }

    fn coverage_warning(&self) -> Option<Diagnostic> {
        let mut warning =
            Diagnostic::warning("the controller does not know every position that wins")
                .note("those that no run reaches are too many to list, or to fit in the tables")
                .note(match self.machine.coverage {
                    Coverage::Whole => return None,
                    Coverage::Resumed => "`resume` accepts all variables that win",
                    Coverage::Revisited => "`resume` refuses variables that no run has",
                    Coverage::Reached => {
                        "`resume` may refuse variables, even those that a run has had"
                    }
                });
        if self.machine.fallback.is_some() {
            warning = warning.note("`step_anyway` may stay adrift after a broken assumption");
        }
        let help =
            "narrow the variables to the values that they can have, or use `--engine symbolic`";
        Some(warning.help(help))
    }

    /// The [problem's warnings](crate::Problem::warnings), and one if this very controller keeps the
    /// environment from meeting a liveness assumption, or has large tables and no budget for them.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = warn::warnings(self.context, Some(&self.machine));
        let bytes = self.machine.table_bytes();
        warnings.extend(self.shortfalls());
        if bytes > LARGE_TABLES && !self.has_budget {
            let warning = Diagnostic::warning(format!("the controller's tables take {bytes} bytes")).help(
                "`--max-table-bytes N`, or `max_table_bytes = N` in a macro, trades promptness for size",
            );
            warnings.push(warning.render(&self.context.source));
        }
        warnings
    }

    /// The controller as the body of a Rust module.
    pub fn rust(&self) -> Result<String, Error> {
        self.emit(&Emit::new(Language::Rust))
    }

    /// The controller as a C header.
    pub fn c(&self) -> Result<String, Error> {
        self.emit(&Emit::new(Language::C))
    }

    /// The controller's source, written with options.
    pub fn emit(&self, emit: &Emit) -> Result<String, Error> {
        let mut options = emit.options.clone();
        options.concession = self.concession();
        let promise = self.context.promise();
        options.promise = promise.map_or(Vec::new(), |promise| promise.sentences().into());
        match emit.language {
            Language::Rust => joulesmith_templates::rust(&self.machine, &options),
            Language::C => joulesmith_templates::c(&self.machine, &options),
        }
        .map_err(|diagnostic| self.context.error(diagnostic))
    }

    /// The least level from which the controller wins.
    pub fn initial_credit(&self) -> u64 {
        self.machine.gauge.initial_credit
    }

    /// How large the controller is.
    pub fn size(&self) -> Size {
        Size {
            nodes: self.machine.diagram.nodes.len(),
            table_bytes: self.machine.table_bytes(),
            counter_bound: self.machine.gauge.bound,
        }
    }

    /// What the controller gave up to fit [`Options::max_table_bytes`], as a sentence, if anything.
    pub fn concession(&self) -> Option<String> {
        let concession = self.machine.concession?;
        let amount = |amount| (amount > 0).then(|| self.context.amount(amount));
        let conduct = match concession.conduct {
            Conduct::Wishful => None,
            Conduct::Dutiful => {
                Some("it puts a liveness guarantee that it can serve before all else")
            }
            Conduct::Plain => {
                Some("it only does what winning takes, so requests may wait until their deadlines")
            }
        };
        let (lateness, roughness) = (amount(concession.lateness), amount(concession.roughness));
        let reward = concession.reward.map(crate::sim::reward_figure);
        let losses = [
            conduct.map(String::from),
            lateness.map(|more| format!("it may wait for up to {more} more before it acts")),
            roughness.map(|excess| format!("its needed energy may be up to {excess} too high")),
            reward.map(|lost| format!("its average reward is about {lost} lower")),
        ];
        let losses = Vec::from_iter(losses.into_iter().flatten()).join("; ");
        Some(format!(
            "To fit its tables, {losses}. It needs no more initial level."
        ))
    }

    /// A new controller that can be simulated without being compiled.
    pub fn controller(&self) -> Interpreter<'_> {
        Interpreter::new(&self.machine)
    }

    #[doc(hidden)]
    pub fn machine(&self) -> &Machine {
        &self.machine
    }
}
