//! Each request about a text, from the protocol's terms to the library's and back.

use std::collections::HashMap;

use gen_lsp_types::{
    self as lsp, CompletionItemKind, SymbolKind, TextDocumentPositionParams, TextEdit,
};
use lsp_server::ErrorCode;
use luca2c::tools::editor::{Edit, Kind, Problem, Symbol};
use serde_json::{Value, from_value, json};

use crate::buffer::{Buffer, width_of};
use crate::client::Client;

pub struct Refusal {
    pub code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, message }
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self::new(ErrorCode::InvalidParams, error.to_string())
    }
}

impl From<String> for Refusal {
    fn from(reason: String) -> Self {
        Self::new(ErrorCode::RequestFailed, reason)
    }
}

type Answer = Result<Value, Refusal>;

pub fn capabilities(client: &Client) -> Value {
    let code_actions = match client.takes_code_actions {
        true => json!({ "codeActionKinds": [lsp::CodeActionKind::QuickFix] }),
        false => json!(false),
    };
    let renames = match client.prepares_renames {
        true => json!({ "prepareProvider": true }),
        false => json!(true),
    };
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::Incremental },
        "codeActionProvider": code_actions,
        "completionProvider": { "triggerCharacters": [".", "@"] },
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": renames,
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
    })
}

pub fn answerer_of(method: &str) -> Option<fn(&Buffer, &Client, Value) -> Answer> {
    Some(match method.strip_prefix("textDocument/")? {
        "codeAction" => code_actions,
        "completion" => completions,
        "definition" => definition,
        "documentHighlight" => highlights,
        "documentSymbol" => outline,
        "foldingRange" => folds,
        "formatting" => formatting,
        "hover" => hover,
        "inlayHint" => hints,
        "prepareRename" => prepare_rename,
        "references" => references,
        "rename" => rename,
        "signatureHelp" => signature,
        _ => return None,
    })
}

fn offset_in(buffer: &Buffer, params: Value) -> Result<usize, Refusal> {
    Ok(buffer.offset(from_value::<TextDocumentPositionParams>(params)?.position))
}

fn range_in(buffer: &Buffer, mut params: Value) -> Result<std::ops::Range<usize>, Refusal> {
    let range: lsp::Range = from_value(params["range"].take())?;
    Ok(buffer.offset(range.start)..buffer.offset(range.end))
}

fn location(buffer: &Buffer, range: std::ops::Range<usize>) -> lsp::Location {
    lsp::Location::new(buffer.uri.clone(), buffer.range(range))
}

fn workspace_edit(buffer: &Buffer, edits: &[Edit]) -> lsp::WorkspaceEdit {
    let edit = |edit: &Edit| TextEdit::new(buffer.range(edit.range.clone()), edit.text.clone());
    lsp::WorkspaceEdit {
        changes: Some(HashMap::from([(
            buffer.uri.clone(),
            edits.iter().map(edit).collect(),
        )])),
        ..Default::default()
    }
}

pub fn diagnostics(buffer: &Buffer, client: &Client) -> Vec<lsp::Diagnostic> {
    let problems = buffer.document().problems();
    problems
        .iter()
        .map(|problem| diagnostic(buffer, client, problem))
        .collect()
}

fn diagnostic(buffer: &Buffer, client: &Client, problem: &Problem) -> lsp::Diagnostic {
    let related = problem.related.iter().map(|(range, label)| {
        lsp::DiagnosticRelatedInformation::new(location(buffer, range.clone()), label.clone())
    });
    let mut message = problem.message.clone();
    if !client.takes_related_information {
        for (range, label) in &problem.related {
            let line = buffer.document().line_of(range.start) + 1;
            message += &format!("\nline {line}: {label}");
        }
    }
    lsp::Diagnostic {
        range: buffer.range(problem.range.clone()),
        severity: Some(match problem.is_error {
            true => lsp::DiagnosticSeverity::Error,
            false => lsp::DiagnosticSeverity::Warning,
        }),
        source: Some("luca".to_owned()),
        message: message.into(),
        related_information: client.takes_related_information.then(|| related.collect()),
        ..Default::default()
    }
}

/// The remedies for the problems on the lines of the range.
fn code_actions(buffer: &Buffer, client: &Client, params: Value) -> Answer {
    // A client may ask for only some kinds of action, such as those to be applied on saving.
    let kinds = params["context"]["only"].as_array();
    let wants_fixes =
        kinds.is_none_or(|kinds| kinds.iter().any(|kind| kind == "quickfix" || kind == ""));
    if !client.takes_code_actions || !wants_fixes {
        return Ok(json!([]));
    }
    let document = buffer.document();
    let asked = range_in(buffer, params)?;
    let mut actions = Vec::new();
    for problem in document.problems() {
        let [first, last] = [problem.range.start, problem.range.end].map(|it| document.line_of(it));
        if first > document.line_of(asked.end) || last < document.line_of(asked.start) {
            continue;
        }
        actions.extend(problem.remedies.iter().map(|remedy| lsp::CodeAction {
            title: remedy.title.clone(),
            kind: Some(lsp::CodeActionKind::QuickFix),
            diagnostics: Some(vec![diagnostic(buffer, client, &problem)]),
            is_preferred: client.takes_preferred_actions.then_some(remedy.is_certain),
            edit: Some(workspace_edit(buffer, &remedy.edits)),
            ..Default::default()
        }));
    }
    Ok(json!(actions))
}

fn completion_kind(kind: Option<Kind>, client: &Client) -> CompletionItemKind {
    let known = &client.completion_kinds;
    match kind {
        None => CompletionItemKind::Keyword,
        Some(Kind::Variable | Kind::Formal { .. } | Kind::Result) => CompletionItemKind::Variable,
        Some(Kind::Constant) => {
            known.choose(CompletionItemKind::Constant, CompletionItemKind::Value)
        }
        Some(Kind::Type) => known.choose(CompletionItemKind::Struct, CompletionItemKind::Class),
        Some(Kind::Class) => CompletionItemKind::Class,
        Some(Kind::Field) => CompletionItemKind::Field,
        Some(Kind::Procedure) => CompletionItemKind::Function,
        Some(Kind::Method) => CompletionItemKind::Method,
    }
}

fn symbol_kind(kind: Kind, client: &Client) -> SymbolKind {
    match kind {
        Kind::Variable | Kind::Formal { .. } | Kind::Result => SymbolKind::Variable,
        Kind::Constant => SymbolKind::Constant,
        Kind::Type => client
            .symbol_kinds
            .choose(SymbolKind::Struct, SymbolKind::Class),
        Kind::Class => SymbolKind::Class,
        Kind::Field => SymbolKind::Field,
        Kind::Procedure => SymbolKind::Function,
        Kind::Method => SymbolKind::Method,
    }
}

fn completions(buffer: &Buffer, client: &Client, params: Value) -> Answer {
    let completions = buffer
        .document()
        .completions(offset_in(buffer, params)?)
        .into_iter();
    let items = completions
        .enumerate()
        .map(|(rank, completion)| lsp::CompletionItem {
            label: completion.name,
            kind: Some(completion_kind(completion.kind, client)),
            detail: Some(completion.detail).filter(|it| !it.is_empty()),
            sort_text: Some(format!("{rank:06}")),
            ..Default::default()
        });
    Ok(json!(Vec::from_iter(items)))
}

fn definition(buffer: &Buffer, _: &Client, params: Value) -> Answer {
    let range = buffer.document().definition(offset_in(buffer, params)?);
    Ok(json!(range.map(|range| location(buffer, range))))
}

fn highlights(buffer: &Buffer, _: &Client, params: Value) -> Answer {
    let occurrences = buffer
        .document()
        .occurrences(offset_in(buffer, params)?)
        .into_iter();
    let highlights = occurrences.map(|it| {
        let kind = match it.is_assignment {
            true => lsp::DocumentHighlightKind::Write,
            false => lsp::DocumentHighlightKind::Read,
        };
        lsp::DocumentHighlight::new(buffer.range(it.range), Some(kind))
    });
    Ok(json!(Vec::from_iter(highlights)))
}

fn references(buffer: &Buffer, _: &Client, params: Value) -> Answer {
    let wants_declarations = params["context"]["includeDeclaration"] != false;
    let mut occurrences = buffer.document().occurrences(offset_in(buffer, params)?);
    occurrences.retain(|it| wants_declarations || !it.is_declaration);
    Ok(json!(Vec::from_iter(
        occurrences.into_iter().map(|it| location(buffer, it.range))
    )))
}

fn outline(buffer: &Buffer, client: &Client, _: Value) -> Answer {
    let outline = buffer.document().outline();
    Ok(match client.takes_nested_symbols {
        true => json!(nested_symbols(buffer, client, outline)),
        false => json!(flat_symbols(buffer, client, &outline, None)),
    })
}

fn nested_symbols(
    buffer: &Buffer,
    client: &Client,
    outline: Vec<Symbol>,
) -> Vec<lsp::DocumentSymbol> {
    let convert = |it: Symbol| {
        let [whole, name] = [it.whole, it.name_range].map(|range| buffer.range(range));
        let kind = symbol_kind(it.kind, client);
        let children = Some(nested_symbols(buffer, client, it.children));
        lsp::DocumentSymbol::new(
            it.name,
            Some(it.detail),
            kind,
            None,
            None,
            whole,
            name,
            children,
        )
    };
    outline.into_iter().map(convert).collect()
}

/// The older form of an outline, in which each symbol names the one that it is in.
fn flat_symbols(
    buffer: &Buffer,
    client: &Client,
    outline: &[Symbol],
    container: Option<&str>,
) -> Vec<Value> {
    let mut symbols = Vec::new();
    for symbol in outline {
        let mut information = json!({
            "name": symbol.name,
            "kind": symbol_kind(symbol.kind, client),
            "location": location(buffer, symbol.whole.clone()),
        });
        if let Some(container) = container {
            information["containerName"] = container.into();
        }
        symbols.push(information);
        symbols.extend(flat_symbols(
            buffer,
            client,
            &symbol.children,
            Some(&symbol.name),
        ));
    }
    symbols
}

fn folds(buffer: &Buffer, _: &Client, _: Value) -> Answer {
    let folds = buffer
        .document()
        .folds()
        .into_iter()
        .map(|fold| lsp::FoldingRange {
            start_line: fold.first_line as u32,
            end_line: fold.last_line as u32,
            kind: fold.is_comment.then_some(lsp::FoldingRangeKind::Comment),
            ..Default::default()
        });
    Ok(json!(Vec::from_iter(folds)))
}

/// A text with a syntax error is left as it is, and the error is already on show.
fn formatting(buffer: &Buffer, _: &Client, _: Value) -> Answer {
    let document = buffer.document();
    let edit = |mut formatted: String| {
        if buffer.text.contains("\r\n") {
            formatted = formatted.replace('\n', "\r\n");
        }
        let edit = TextEdit::new(buffer.range(0..document.text().len()), formatted);
        Vec::from_iter((edit.new_text != buffer.text).then_some(edit))
    };
    Ok(json!(document.formatted().map(edit)))
}

fn hover(buffer: &Buffer, client: &Client, params: Value) -> Answer {
    let document = buffer.document();
    let Some(hover) = document.hover(offset_in(buffer, params)?) else {
        return Ok(Value::Null);
    };
    let contents = if client.prefers_markdown {
        let language = document.language().to_string().to_lowercase();
        let mut value = fenced(&language, &hover.code);
        if !hover.remark.is_empty() {
            value += &format!("\n{}", as_plain_markdown(&hover.remark));
        }
        lsp::MarkupContent::new(lsp::MarkupKind::Markdown, value)
    } else {
        let value = format!("{}\n\n{}", hover.code, hover.remark);
        lsp::MarkupContent::new(lsp::MarkupKind::PlainText, value.trim_end().to_owned())
    };
    Ok(json!(lsp::Hover::new(
        contents.into(),
        Some(buffer.range(hover.range))
    )))
}

/// The fence is longer than any run of backquotes in the code.
fn fenced(language: &str, code: &str) -> String {
    let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}{language}\n{code}\n{fence}")
}

/// A comment stays text. One with anything that could be taken for markup is shown as it is, in a block.
fn as_plain_markdown(remark: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || " \n.,;:'\"()?/%$".contains(it);
    if remark.chars().all(is_plain) {
        remark.replace('\n', "  \n")
    } else {
        fenced("text", remark)
    }
}

fn hints(buffer: &Buffer, _: &Client, params: Value) -> Answer {
    let hints = buffer
        .document()
        .hints(range_in(buffer, params)?)
        .into_iter()
        .map(|hint| lsp::InlayHint {
            position: buffer.position(hint.offset),
            label: hint.label.into(),
            kind: Some(lsp::InlayHintKind::Parameter),
            padding_right: Some(true),
            padding_left: None,
            text_edits: None,
            tooltip: None,
            data: None,
        });
    Ok(json!(Vec::from_iter(hints)))
}

fn prepare_rename(buffer: &Buffer, _: &Client, params: Value) -> Answer {
    Ok(json!(buffer.range(
        buffer.document().renamable(offset_in(buffer, params)?)?
    )))
}

fn rename(buffer: &Buffer, _: &Client, params: Value) -> Answer {
    let params: lsp::RenameParams = from_value(params)?;
    let offset = buffer.offset(params.text_document_position_params.position);
    Ok(json!(workspace_edit(
        buffer,
        &buffer.document().rename(offset, &params.new_name)?
    )))
}

fn signature(buffer: &Buffer, client: &Client, params: Value) -> Answer {
    let Some(signature) = buffer.document().signature(offset_in(buffer, params)?) else {
        return Ok(Value::Null);
    };
    let formals = signature.formals.iter().map(|formal| {
        let heading = &signature.heading;
        let label = if client.takes_label_offsets {
            let columns = [formal.start, formal.end].map(|offset| width_of(&heading[..offset]));
            lsp::ParameterInformationLabel::Tuple(columns.into())
        } else {
            lsp::ParameterInformationLabel::String(heading[formal.clone()].to_owned())
        };
        lsp::ParameterInformation::new(label, None)
    });
    let information = lsp::SignatureInformation {
        parameters: Some(formals.collect()),
        label: signature.heading,
        documentation: Some(signature.remark)
            .filter(|it| !it.is_empty())
            .map(Into::into),
        active_parameter: None,
    };
    Ok(json!(lsp::SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter: Some((signature.active as u32).into()),
    }))
}
