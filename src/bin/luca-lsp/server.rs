//! The conversation with the editor: its start and its end, and the texts that it opens and changes.

use std::collections::HashMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidOpenTextDocumentParams, PublishDiagnosticsParams,
    TextDocumentContentChangeEvent as Change, Uri,
};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use luca2c::WordSize;
use serde_json::{Value, from_value, json};

use crate::answers::{self, Refusal};
use crate::buffer::Buffer;
use crate::client::Client;
use crate::inbox::{self, Inbox};

#[derive(PartialEq, Eq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    inbox: Inbox,
    stage: Stage,
    client: Client,
    word_size: WordSize,
    buffers: HashMap<String, Buffer>,
}

pub fn serve() -> ExitCode {
    let mut server = Server {
        inbox: Inbox::of_standard_input(),
        stage: Stage::Starting,
        client: Client::default(),
        word_size: WordSize::default(),
        buffers: HashMap::new(),
    };
    while let Some(message) = server.inbox.next() {
        let reply = match message {
            Message::Notification(it) if it.method == "exit" => break,
            Message::Notification(it) => guarded(|| server.take_note(it))
                .flatten()
                .map(Message::from),
            Message::Request(it) => Some(server.respond(it).into()),
            Message::Response(_) => None,
        };
        if reply.is_some_and(|reply| reply.write(&mut io::stdout().lock()).is_err()) {
            break;
        }
    }
    ExitCode::from(u8::from(server.stage != Stage::ShutDown))
}

/// No text should cause a panic. If one does, the editor loses one answer and not its server.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

impl Server {
    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let answer = if self.inbox.has_cancelled(&id) {
            Err(Refusal::new(ErrorCode::RequestCanceled, "cancelled"))
        } else {
            guarded(|| self.answer(&method, params))
                .unwrap_or_else(|| Err(Refusal::new(ErrorCode::InternalError, "internal error")))
        };
        match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal { code, message }) => Response::new_err(id, code as i32, message),
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        match (&self.stage, method) {
            (Stage::Starting, "initialize") => Ok(self.initialize(&params)),
            (Stage::Starting, _) => Err(Refusal::new(
                ErrorCode::ServerNotInitialized,
                "`initialize` comes first",
            )),
            (Stage::ShutDown, _) | (_, "initialize") => Err(Refusal::new(
                ErrorCode::InvalidRequest,
                "it is too late for that",
            )),
            (Stage::Serving, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Serving, _) => {
                let unknown = || {
                    Refusal::new(
                        ErrorCode::MethodNotFound,
                        format!("`{method}` is not supported"),
                    )
                };
                let answerer = answers::answerer_of(method).ok_or_else(unknown)?;
                let uri = params["textDocument"]["uri"].as_str();
                let uri =
                    uri.ok_or_else(|| Refusal::new(ErrorCode::InvalidParams, "no text is named"))?;
                match self.buffers.get(uri) {
                    Some(buffer) => answerer(buffer, &self.client, params),
                    None => Ok(Value::Null),
                }
            }
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.stage = Stage::Serving;
        self.client = Client::offering(&params["capabilities"]);
        if params["initializationOptions"]["wordSize"] == 32 {
            self.word_size = WordSize::Bits32;
        }
        if let Ok(process) = from_value(params["processId"].clone()) {
            inbox::end_with(process);
        }
        json!({
            "serverInfo": { "name": "luca-lsp", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": answers::capabilities(&self.client),
        })
    }

    /// Gives the diagnostics of a text that has changed.
    fn take_note(&mut self, Notification { method, params }: Notification) -> Option<Notification> {
        let uri = params["textDocument"]["uri"].as_str()?.to_owned();
        match &*method {
            "textDocument/didOpen" => {
                let opened: DidOpenTextDocumentParams = from_value(params).ok()?;
                self.buffers.insert(
                    uri.clone(),
                    Buffer::open(opened.text_document, self.word_size)?,
                );
            }
            "textDocument/didChange" => {
                let changed: DidChangeTextDocumentParams = from_value(params).ok()?;
                let buffer = self.buffers.get_mut(&uri)?;
                buffer.version = changed.text_document.version;
                for change in changed.content_changes {
                    match change {
                        Change::TextDocumentContentChangePartial(it) => {
                            buffer.change(Some(it.range), &it.text)
                        }
                        Change::TextDocumentContentChangeWholeDocument(it) => {
                            buffer.change(None, &it.text)
                        }
                    }
                }
            }
            "textDocument/didClose" => _ = self.buffers.remove(&uri)?,
            _ => return None,
        }
        if self.inbox.has_change_to(&uri) {
            return None;
        }
        let buffer = self.buffers.get(&uri);
        let published = PublishDiagnosticsParams {
            uri: Uri(uri),
            version: buffer.map(|it| it.version),
            diagnostics: buffer
                .map(|it| answers::diagnostics(it, &self.client))
                .unwrap_or_default(),
        };
        Some(Notification::new(
            "textDocument/publishDiagnostics".to_owned(),
            published,
        ))
    }
}
