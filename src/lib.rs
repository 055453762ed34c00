//! Compiles Luca, its stack code LVM, MiniLAX and NQC to one readable C file.
//!
//! The library reads no file and prints nothing; the tools `luca2c`, `lc` and `lucax` do that.
//!
//! ```
//! use luca2c::{Language, Options, Source, WordSize, translate};
//!
//! let source = Source::new("answer.luc", "PROGRAM Answer; BEGIN WRITE 6 * 7; END.")?;
//! match translate(&source, Language::Luca, WordSize::Bits64, &Options::default()) {
//!     Ok((c, _warnings)) => assert!(c.contains("luca_write_int(42);")),
//!     Err(errors) => panic!("{}", errors.render(&source, false)),
//! }
//! # Ok::<(), luca2c::SourceError>(())
//! ```
//!
//! With `default-features = false` it needs no C compiler, has no `unsafe` code, and builds for WebAssembly. It can
//! still run a program, with [`Program::start`].
//!
//! | feature | gives |
//! | --- | --- |
//! | `clap` | `clap::ValueEnum` for the enums of options |
//! | `own-stack` | a stack of the compiler's own, on which a source may nest 5,000 deep and not 100 |
//! | `c-interpreter` | the fast interpreter of `lucax`, unless the toolchain is MSVC |
//! | `playground` | the two functions that the playground calls in WebAssembly |
//! | `tools` | the executables, with `clap` and `own-stack` |
//!
//! `clap` and `own-stack` can be had without `tools`, so that a program need not build all that the tools depend on.

// clippy.toml lists the ways to do I/O. The tools and the tests may use them, and the library may not.
#![deny(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types
)]

mod bytecode;
mod c;
mod diagnostic;
#[doc(hidden)]
mod editor;
mod format;
mod front;
#[doc(hidden)]
mod habits;
#[doc(hidden)]
mod inspect;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
#[doc(hidden)]
mod ir;
mod language;
mod limits;
#[doc(hidden)]
mod lvm;
mod machine;
mod options;
mod page;
#[cfg(feature = "playground")]
mod playground;
mod readers;
mod source;
mod stack;
mod stepper;
mod templates;
#[doc(hidden)]
pub mod tools;
mod wording;

pub use diagnostic::Diagnostics;
pub use front::luca::Phase;
pub use language::Language;
pub use limits::MAX_SOURCE_BYTES;
pub use machine::WordSize;
pub use options::{Backend, Level, Options, Runtime};
pub use source::{Source, SourceError};
pub use stepper::{Fault, Settings, Status, Stepper};

use stack::with_stack_for;

/// A verified program, ready for any back end.
#[derive(Debug)]
pub struct Program<'a> {
    source: &'a Source,
    /// The text whose lines the instructions' positions count. That is `source`, unless the program came as LVM.
    quoted: Option<&'a Source>,
    language: Language,
    module: lvm::Module,
    verified: lvm::typed::Program,
    warnings: Diagnostics,
}

/// The main job from end to end: a program's text becomes one C file. The warnings come with it.
///
/// # Errors
///
/// Gives every independent error in the source, with any warnings.
pub fn translate(
    source: &Source,
    language: Language,
    word: WordSize,
    options: &Options,
) -> Result<(String, Diagnostics), Diagnostics> {
    // Every language becomes LVM, and one verifier checks that.
    let program = compile(source, language, word)?;
    let request = program.request(options);
    let c_text = with_stack_for(Language::Lvm, || {
        // The stack code is lifted to the IR, and the passes optimise that. Only the bytecode back end does without.
        let optimise = || ir::build(&program.verified, options);
        // Each procedure becomes a C function, and the parts of the runtime that those use are put around them.
        let code = c::program_text(&request, optimise);
        c::with_runtime(code, &request)
    });
    Ok((c_text, program.warnings))
}

/// Reads and verifies a program.
///
/// # Errors
///
/// Gives every independent error in the source, with any warnings.
pub fn compile(
    source: &Source,
    language: Language,
    word: WordSize,
) -> Result<Program<'_>, Diagnostics> {
    let readers::Accepted {
        module,
        verified,
        warnings,
    } = readers::accept(source, language, word, &mut Default::default())?;
    Ok(Program {
        source,
        quoted: (language != Language::Lvm).then_some(source),
        language,
        module,
        verified,
        warnings,
    })
}

/// What one phase of the Luca compiler makes of a program, as text for a reader.
///
/// # Errors
///
/// Gives the errors that this phase or an earlier one finds.
pub fn list_phase(source: &Source, phase: Phase, word: WordSize) -> Result<String, Diagnostics> {
    readers::attempt(source, Language::Luca, |source, diagnostics| {
        front::luca::list(source, phase, word, diagnostics)
    })
    .map(|(text, _)| text)
}

/// The name and the text of each file that C made with [`Runtime::Separate`] needs.
pub fn runtime_files() -> Vec<(&'static str, String)> {
    c::separate_files().into()
}

impl<'a> Program<'a> {
    /// For LVM, names the text that it was compiled from, whose lines its Pos columns count. The C then quotes those
    /// lines, and a fault names that file. The text is not compiled. `None` if the program did not come as LVM.
    pub fn with_source(mut self, text: &'a Source) -> Option<Self> {
        if self.language != Language::Lvm {
            return None;
        }
        self.warnings
            .push_if(lvm::positions::mismatch(&self.module, text));
        self.quoted = Some(text);
        Some(self)
    }

    /// What is doubtful in the source, though allowed.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// The program as LVM 8.6 text.
    pub fn to_lvm(&self) -> String {
        with_stack_for(Language::Lvm, || {
            lvm::print::Printer::new(&self.module).module()
        })
    }

    /// The optimiser's intermediate code, as the native back ends get it. The text is for a reader, and may change.
    pub fn to_ir(&self, options: &Options) -> String {
        with_stack_for(Language::Lvm, || {
            ir::print(&ir::build(&self.verified, options))
        })
    }

    /// The ICode listing, if the program is in MiniLAX.
    pub fn to_icode(&self) -> Option<String> {
        if self.language != Language::Minilax {
            return None;
        }
        with_stack_for(self.language, || {
            front::minilax::icode(self.source, self.verified.word)
        })
    }

    /// Code for the EWVM stack machine, if the program is in NQC.
    pub fn to_ewvm(&self) -> Option<String> {
        if self.language != Language::Nqc {
            return None;
        }
        with_stack_for(self.language, || {
            front::nqc::ewvm(self.source, self.verified.word)
        })
    }

    /// The program and the runtime it needs, as one C file.
    pub fn to_c(&self, backend: Backend) -> String {
        self.to_c_with(&Options {
            backend,
            ..Options::default()
        })
    }

    /// The program as C. With [`Runtime::Separate`], it needs the [`runtime_files`] beside it.
    pub fn to_c_with(&self, options: &Options) -> String {
        let request = self.request(options);
        let optimise = || ir::build(&self.verified, options);
        with_stack_for(Language::Lvm, || {
            c::with_runtime(c::program_text(&request, optimise), &request)
        })
    }

    /// One self-contained page that shows the source, its LVM and its C, side by side and linked.
    pub fn to_html(&self, options: &Options) -> String {
        with_stack_for(Language::Lvm, || {
            // The text that came with LVM is coloured by its name alone.
            let named = self
                .quoted
                .and_then(|text| Language::from_path(text.name().as_ref()));
            let grammar = front::Grammar::of(self.language).or_else(|| front::Grammar::of(named?));
            page::page(&self.request(options), grammar)
        })
    }

    /// The program before its first instruction, ready to be run a little at a time.
    ///
    /// ```
    /// use luca2c::{Language, Settings, Source, Status, WordSize, compile};
    ///
    /// let source = Source::new("p.luc", "PROGRAM P; VAR n : INTEGER; BEGIN READ n; WRITE 2 * n; END.")?;
    /// let program = compile(&source, Language::Luca, WordSize::Bits64).unwrap();
    /// let mut stepper = program.start(Settings::default());
    /// assert_eq!(stepper.run(1000), Status::WantsInput);
    /// stepper.give_input(b"21\n");
    /// assert_eq!(stepper.run(1000), Status::Done(0));
    /// assert_eq!(stepper.take_output(), b"42");
    /// # Ok::<(), luca2c::SourceError>(())
    /// ```
    pub fn start(&self, settings: Settings) -> Stepper<'_> {
        self.subject().start(settings)
    }

    fn subject(&self) -> inspect::Subject<'_> {
        inspect::Subject {
            source: self.source,
            quoted: self.quoted,
            language: self.language,
            module: &self.module,
            program: &self.verified,
        }
    }

    fn request<'b>(&'b self, options: &'b Options) -> c::Request<'b> {
        c::Request {
            options,
            source: self.source,
            quoted: self.quoted,
            is_lvm: self.language == Language::Lvm,
            module: &self.module,
            verified: &self.verified,
        }
    }
}
