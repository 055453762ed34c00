//! What the playground's workers call, in WebAssembly: a request and its answer are both JSON. `page/playground/` has
//! the other side. Lines count from 1, and offsets are in UTF-16 units, as in JavaScript.

mod editing;
mod exports;
mod running;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Language, Source, SourceError, WordSize};

#[derive(Deserialize)]
struct File {
    /// Its extension gives the language.
    name: String,
    text: String,
}

impl File {
    const WORD: WordSize = WordSize::Bits64;

    fn language(&self) -> Language {
        Language::from_path(self.name.as_ref()).unwrap_or(Language::Luca)
    }

    fn source(&self) -> Result<Source, SourceError> {
        Source::new(&self.name, &self.text).map(Source::decoded_by_an_editor)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    Edit(File, editing::Question),
    Start(File),
    Run(running::Command),
}

#[derive(Default)]
struct Playground {
    run: Option<running::Run>,
}

impl Playground {
    /// The answer is `null` if there is nothing to say.
    fn answer(&mut self, request: &[u8]) -> serde_json::Result<Value> {
        Ok(match serde_json::from_slice(request)? {
            Request::Edit(file, question) => editing::answer(&file, question),
            Request::Start(file) => {
                // The old run's memory is given back first.
                self.run = None;
                match running::Run::start(&file) {
                    Ok(run) => {
                        json!({ "makesObjects": self.run.insert(run).makes_objects() })
                    }
                    Err(errors) => json!({ "errors": errors }),
                }
            }
            Request::Run(command) => self
                .run
                .as_mut()
                .map_or(Value::Null, |run| run.obey(command)),
        })
    }
}
