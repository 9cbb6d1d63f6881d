//! From a problem to a checked controller and its source.

use std::path::PathBuf;

use joulesmith_explicit::Request;
use joulesmith_games::Strategy;
use joulesmith_ir::{Counter, Machine};

use crate::sim::Interpreter;
use crate::{Error, Problem};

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
        Self {
            language,
            ..Self::default()
        }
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
    pub(crate) problem: &'p Problem,
    machine: Machine,
}

impl Problem {
    /// Builds and checks a controller. If there is none, the error says why in a few lines, and
    /// [`explain`](Self::explain) says more.
    pub fn synthesize(&self) -> Result<Synthesis<'_>, Error> {
        let strategy = joulesmith_games::synthesize(self.game(), self.capacity)?;
        let credit = strategy.credit(self.start());
        if !self.affords(credit) {
            return Err(self.refusal(credit));
        }
        self.compile(
            &strategy,
            &Request {
                counter: Counter::Battery(self.capacity),
                initial_level: self.initial,
            },
        )
    }

    pub(crate) fn compile(
        &self,
        strategy: &Strategy,
        request: &Request,
    ) -> Result<Synthesis<'_>, Error> {
        self.check_cases()?;
        let machine = joulesmith_explicit::compile(self.world(), strategy, request)
            .map_err(|diagnostic| Error::about(&self.source, diagnostic))?;
        Ok(Synthesis {
            problem: self,
            machine,
        })
    }
}

impl Synthesis<'_> {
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
        self.problem.check_names()?;
        match emit.language {
            Language::Rust => joulesmith_templates::rust(&self.machine, &emit.options),
            Language::C => joulesmith_templates::c(&self.machine, &emit.options),
        }
        .map_err(|diagnostic| Error::about(&self.problem.source, diagnostic))
    }

    /// The least level from which the controller wins.
    pub fn initial_credit(&self) -> u64 {
        self.machine.initial_credit
    }

    /// How large the controller is.
    pub fn size(&self) -> Size {
        Size {
            nodes: self.machine.diagram.nodes.len(),
            table_bytes: joulesmith_templates::table_bytes(&self.machine),
            counter_bound: self.machine.bound,
        }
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
