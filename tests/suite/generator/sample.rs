//! A generated program, with all that is needed to try it.

use luca2c::{Language, Options, Program, Source, WordSize, compile};

use crate::support::layouts::{Chooser, Layout, rewritten};

#[derive(Clone)]
pub struct Sample {
    pub file_name: String,
    pub text: String,
    pub bits: u32,
    /// The layouts that its LVM is to be put in.
    pub rewriting: Option<(Vec<Layout>, Chooser)>,
    pub options: Options,
    /// The program is run once on each.
    pub inputs: Vec<String>,
    /// It makes far more garbage than this `LUCA_HEAP` holds, and must finish all the same.
    pub heap_limit: Option<&'static str>,
}

impl Sample {
    pub fn plain(file_name: &str, text: String, input: String) -> Self {
        Self {
            file_name: file_name.to_owned(),
            text,
            bits: 64,
            rewriting: None,
            options: Options::default(),
            inputs: vec![input],
            heap_limit: None,
        }
    }

    pub fn with_text(&self, text: String) -> Self {
        Self {
            text,
            ..self.clone()
        }
    }

    /// The sample as LVM in its layouts, if it has any and can be compiled.
    pub fn as_rewritten(&self) -> Self {
        let Some((layouts, chooser)) = &self.rewriting else {
            return self.clone();
        };
        match self.compiled_as_written(|program| rewritten(program, layouts, *chooser)) {
            Ok(lvm) => Self {
                file_name: "random.lvm".to_owned(),
                rewriting: None,
                ..self.with_text(lvm)
            },
            Err(_) => self.clone(),
        }
    }

    /// What `work` makes of the program once it is rewritten, or the errors for which it is refused.
    pub fn compiled<T>(&self, work: impl FnOnce(&Program<'_>) -> T) -> Result<T, String> {
        self.as_rewritten().compiled_as_written(work)
    }

    fn compiled_as_written<T>(&self, work: impl FnOnce(&Program<'_>) -> T) -> Result<T, String> {
        let source = Source::new(&self.file_name, &self.text).map_err(|error| error.to_string())?;
        let language = Language::from_path(self.file_name.as_ref()).unwrap();
        let word = if self.bits == 32 {
            WordSize::Bits32
        } else {
            WordSize::Bits64
        };
        match compile(&source, language, word) {
            Ok(program) => Ok(work(&program)),
            Err(errors) => Err(errors.render(&source, false)),
        }
    }
}
