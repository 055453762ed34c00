//! The least that an editor is, to `luca-lsp`: one text is open at a time.

#![allow(dead_code, reason = "the benchmark uses a part of this")]

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::Message;
use serde_json::{Value, json};

pub struct Client {
    pub server: Child,
    replies: BufReader<ChildStdout>,
    last_id: i32,
    uri: String,
}

impl Client {
    pub fn new() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_luca-lsp"));
        let mut server = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        Self {
            replies: BufReader::new(server.stdout.take().unwrap()),
            server,
            last_id: 0,
            uri: String::new(),
        }
    }

    /// It offers to take every form of answer, as today's editors do.
    pub fn started() -> Self {
        let kinds = json!({ "valueSet": Vec::from_iter(1..=25) });
        let offers = json!({
            "codeAction": { "codeActionLiteralSupport": {}, "isPreferredSupport": true },
            "completion": { "completionItemKind": kinds },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "publishDiagnostics": { "relatedInformation": true },
            "rename": { "prepareSupport": true },
            "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
        });
        let mut client = Self::new();
        client.request(
            "initialize",
            json!({ "capabilities": { "textDocument": offers } }),
        );
        client.notify("initialized", json!({}));
        client
    }

    /// All in one write.
    pub fn send(&mut self, bodies: &[String]) {
        let framed = bodies
            .iter()
            .map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
        let input = self.server.stdin.as_mut().unwrap();
        input
            .write_all(String::from_iter(framed).as_bytes())
            .unwrap();
    }

    pub fn receive(&mut self) -> Value {
        json!(Message::read(&mut self.replies).unwrap().unwrap())
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&[json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string()]);
    }

    /// Gives the whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        self.send(&[
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params })
                .to_string(),
        ]);
        self.receive()
    }

    /// Gives the result of a request about the text, or else its error.
    pub fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri });
        let mut response = self.request(&format!("textDocument/{method}"), params);
        response
            .get_mut("error")
            .map(Value::take)
            .unwrap_or(response["result"].take())
    }

    /// Gives the diagnostics, as does `change`.
    pub fn open(&mut self, uri: &str, language: &str, text: &str) -> Value {
        self.uri = uri.to_owned();
        let item = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.receive()["params"]["diagnostics"].take()
    }

    pub fn change(&mut self, change: Value) -> Value {
        let params = json!({ "textDocument": { "uri": self.uri, "version": 2 }, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
        self.receive()["params"]["diagnostics"].take()
    }
}
