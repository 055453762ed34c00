//! `luca-lsp` as a speaker of its protocol. `editing` tests what its answers say.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::client::Client;

fn at(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": at(line, start), "end": at(line, end) })
}

#[test]
fn columns_count_utf16_with_any_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let mut client = Client::started();
        let text =
            "\u{FEFF}PROGRAM P; VAR total : INTEGER;\nBEGIN\n  WRITE \"😀é\"; totl := 1;\nEND."
                .replace('\n', end);
        let diagnostics = client.open("file:///p.luc", "plaintext", &text);
        assert_eq!(diagnostics[0]["range"], range(2, 15, 19));

        let actions = client.ask("codeAction", json!({ "range": range(2, 16, 16) }));
        let edit = &actions[0]["edit"]["changes"]["file:///p.luc"][0];
        assert_eq!(
            *edit,
            json!({ "range": range(2, 15, 19), "newText": "total" })
        );
        assert_eq!(
            client.change(json!({ "range": edit["range"], "text": edit["newText"] })),
            json!([])
        );
        assert_eq!(
            client.ask("definition", json!({ "position": at(2, 20) }))["range"],
            range(0, 16, 21)
        );
    }
}

#[test]
fn what_the_editor_could_not_decode_is_an_error_outside_comments() {
    let text = "PROGRAM P; $ caf\u{FFFD}\nBEGIN WRITE \"caf\u{FFFD}\"; END.";
    let diagnostics = Client::started().open("file:///p.luc", "luca", text);
    assert_eq!(diagnostics.as_array().unwrap().len(), 1);
    assert_eq!(diagnostics[0]["range"], range(1, 16, 17));
    let message = diagnostics[0]["message"].as_str().unwrap();
    assert!(message.contains("not UTF-8"), "{message}");
}

#[test]
fn every_request_is_answered_in_the_protocols_terms() {
    let mut client = Client::started();
    let text = "PROGRAM P; VAR n : INTEGER;\n$ Adds <b>one</b>.\nPROCEDURE Up(by : INTEGER; VAR v : INTEGER);\nBEGIN v := v + by;\nEND;\nBEGIN Up(1, n); END.";
    client.open("untitled:Untitled-1", "luca", text);
    let on_call = json!({ "position": at(5, 7), "newName": "Raise", "context": { "includeDeclaration": false } });
    assert_eq!(
        client.ask("hover", on_call.clone())["contents"]["value"],
        "```luca\nPROCEDURE Up(by : INTEGER; VAR v : INTEGER)\n```\n```text\nAdds <b>one</b>.\n```"
    );
    assert_eq!(
        client.ask("references", on_call.clone()),
        json!([{ "uri": "untitled:Untitled-1", "range": range(5, 6, 8) }])
    );
    assert_eq!(client.ask("prepareRename", on_call.clone()), range(5, 6, 8));
    assert_eq!(
        client.ask("rename", on_call.clone())["changes"]["untitled:Untitled-1"][0]["range"],
        range(2, 10, 12)
    );
    assert_eq!(
        client.ask("rename", json!({ "position": at(5, 7), "newName": "n" }))["code"],
        -32803
    );
    assert_eq!(client.ask("completion", on_call)[0]["kind"], 22);
    assert_eq!(
        client.ask("documentHighlight", json!({ "position": at(3, 6) }))[1],
        json!({ "range": range(3, 6, 7), "kind": 3 })
    );

    let help = client.ask("signatureHelp", json!({ "position": at(5, 12) }));
    assert_eq!(
        (
            &help["activeParameter"],
            &help["signatures"][0]["parameters"][1]["label"]
        ),
        (&json!(1), &json!([27, 42]))
    );
    let everything = json!({ "range": { "start": at(0, 0), "end": at(99, 99) } });
    assert_eq!(
        client.ask("inlayHint", everything)[0]["position"],
        at(5, 12)
    );
    assert_eq!(client.ask("documentSymbol", json!({}))[1]["name"], "Up");
    assert_eq!(
        client.ask("foldingRange", json!({}))[0],
        json!({ "startLine": 2, "endLine": 3 })
    );
    let edit = client.ask("formatting", json!({}))[0].take();
    client.change(json!({ "range": edit["range"], "text": edit["newText"] }));
    assert_eq!(client.ask("formatting", json!({})), json!([]));
}

#[test]
fn a_client_that_offers_nothing_gets_the_oldest_forms() {
    let mut client = Client::new();
    let reply = client.request("initialize", json!({ "capabilities": {} }));
    let provided = &reply["result"]["capabilities"];
    assert_eq!(provided["renameProvider"], true);
    assert_eq!(provided["codeActionProvider"], false);

    let text = "PROGRAM P; TYPE T = RECORD [x : CHAR]; VAR total : T;\n$ Goes *up*.\nPROCEDURE Up(by : T); BEGIN END;\nBEGIN Up(totl); END.";
    client.open("file:///p.luc", "luca", text);
    assert_eq!(
        client.ask("hover", json!({ "position": at(3, 7) }))["contents"],
        json!({ "kind": "plaintext", "value": "PROCEDURE Up(by : T)\n\nGoes *up*." })
    );
    let help = client.ask("signatureHelp", json!({ "position": at(3, 9) }));
    assert_eq!(help["signatures"][0]["parameters"][0]["label"], "by : T");
    assert_eq!(
        client.ask("codeAction", json!({ "range": range(3, 9, 9) })),
        json!([])
    );
    let symbols = client.ask("documentSymbol", json!({}));
    assert_eq!(symbols[0]["kind"], 5);
    assert_eq!(symbols[1]["containerName"], "T");
    assert_eq!(symbols[1]["location"]["range"], range(0, 28, 36));
    let completions = client.ask("completion", json!({ "position": at(3, 6) }));
    let kinds = completions
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["kind"].as_u64());
    assert_eq!(kinds.max(), Some(Some(14)));

    let twice = "PROGRAM P; VAR a : CHAR;\nVAR a : CHAR; BEGIN WRITE a; END.";
    let problem = client.change(json!({ "text": twice }))[0].take();
    assert_eq!(problem["relatedInformation"], Value::Null);
    assert!(
        problem["message"].as_str().unwrap().contains("\nline 1: "),
        "{problem}"
    );
}

#[test]
fn columns_are_right_all_along_a_long_line() {
    let (start, statement) = (
        "PROGRAM P; VAR n : CHAR; BEGIN ",
        "WRITE \"é€😀\"; WRITE n;",
    );
    let mut client = Client::started();
    client.open(
        "file:///p.luc",
        "luca",
        &format!("$ é\n{start}{} END.", statement.repeat(300)),
    );
    let references = client.ask("references", json!({ "position": at(1, 15) }));
    for count in 1..=300 {
        let end = (start.len() + count * statement.encode_utf16().count()) as u32;
        assert_eq!(references[count]["range"], range(1, end - 2, end - 1));
    }
}

#[test]
fn odd_messages_are_refused_and_the_server_goes_on() {
    let mut client = Client::new();
    assert_eq!(
        client.request("textDocument/hover", json!({}))["error"]["code"],
        -32002
    );
    client.request("initialize", json!({ "capabilities": {} }));
    assert_eq!(
        client.request("no/such", json!({}))["error"]["code"],
        -32601
    );
    assert_eq!(
        client.ask("hover", json!({ "position": at(0, 0) })),
        Value::Null
    );
    client.send(&["{ not JSON".to_owned()]);
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": "file:///never.luc" } }),
    );

    assert_eq!(client.open("file:///empty.nqc", "nqc", ""), json!([]));
    assert_eq!(
        client.ask("hover", json!({ "position": "here" }))["code"],
        -32602
    );
    assert_eq!(
        client.ask("completion", json!({ "position": at(7, u32::MAX) }))[0]["label"],
        "INT"
    );
    client.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": "file:///empty.nqc" } }),
    );
    assert_eq!(client.receive()["params"]["diagnostics"], json!([]));

    assert_eq!(
        client.request("shutdown", Value::Null)["result"],
        Value::Null
    );
    client.notify("exit", Value::Null);
    assert!(client.server.wait().unwrap().success());
}

#[test]
fn a_request_that_is_cancelled_while_it_waits_is_not_worked_on() {
    let mut client = Client::started();
    // The server is kept busy until its reply, which is too large for the pipe, is taken.
    let declarations =
        String::from_iter((0..9000).map(|number| format!("VAR _v{number} : CHAR;\n")));
    client.open(
        "file:///p.luc",
        "luca",
        &format!("PROGRAM P; {declarations} BEGIN END."),
    );
    let request = |id| json!({ "id": id, "method": "textDocument/documentSymbol", "params": { "textDocument": { "uri": "file:///p.luc" } } });
    let cancel = json!({ "method": "$/cancelRequest", "params": { "id": "second" } });
    // So is this, so the cancellation before it has been read by the time that it is sent.
    let padding = json!({ "method": "$/padding", "params": [" ".repeat(1 << 20)] });
    client.send(&[request("first"), request("second"), cancel, padding].map(|it| it.to_string()));
    assert_eq!(client.receive()["id"], "first");
    assert_eq!(client.receive()["error"]["code"], -32800);
}

#[test]
fn the_server_ends_when_its_client_vanishes() {
    let mut client = Client::started();
    client.server.stdin.take();
    assert_eq!(client.server.wait().unwrap().code(), Some(1));

    let mut editor = std::process::Command::new("sleep")
        .arg("600")
        .spawn()
        .unwrap();
    let mut client = Client::new();
    client.request(
        "initialize",
        json!({ "processId": editor.id(), "capabilities": {} }),
    );
    editor.kill().unwrap();
    editor.wait().unwrap();
    let _held_open = client.server.stdin.take();
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}
