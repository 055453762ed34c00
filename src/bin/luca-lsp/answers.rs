//! Each request about a text, from the protocol's terms to the library's and back.

use std::collections::HashMap;

use gen_lsp_types::{
    self as lsp, CompletionItemKind, SymbolKind, TextDocumentPositionParams, TextEdit,
};
use lsp_server::ErrorCode;
use luca2c::tools::editor::{Edit, Kind, Problem, Symbol};
use serde_json::{Value, from_value, json};

use crate::buffer::{Buffer, width_of};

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

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::Incremental },
        "codeActionProvider": { "codeActionKinds": [lsp::CodeActionKind::QuickFix] },
        "completionProvider": { "triggerCharacters": [".", "@"] },
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
    })
}

pub fn answerer_of(method: &str) -> Option<fn(&Buffer, Value) -> Answer> {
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

pub fn diagnostics(buffer: &Buffer) -> Vec<lsp::Diagnostic> {
    let problems = buffer.document().problems();
    problems
        .iter()
        .map(|problem| diagnostic(buffer, problem))
        .collect()
}

fn diagnostic(buffer: &Buffer, problem: &Problem) -> lsp::Diagnostic {
    let related = problem.related.iter().map(|(range, label)| {
        lsp::DiagnosticRelatedInformation::new(location(buffer, range.clone()), label.clone())
    });
    lsp::Diagnostic {
        range: buffer.range(problem.range.clone()),
        severity: Some(match problem.is_error {
            true => lsp::DiagnosticSeverity::Error,
            false => lsp::DiagnosticSeverity::Warning,
        }),
        source: Some("luca".to_owned()),
        message: problem.message.clone().into(),
        related_information: Some(related.collect()),
        ..Default::default()
    }
}

/// The remedies for the problems on the lines of the range.
fn code_actions(buffer: &Buffer, params: Value) -> Answer {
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
            diagnostics: Some(vec![diagnostic(buffer, &problem)]),
            is_preferred: Some(remedy.is_certain),
            edit: Some(workspace_edit(buffer, &remedy.edits)),
            ..Default::default()
        }));
    }
    Ok(json!(actions))
}

fn kinds_of(kind: Kind) -> (CompletionItemKind, SymbolKind) {
    match kind {
        Kind::Variable | Kind::Formal { .. } | Kind::Result => {
            (CompletionItemKind::Variable, SymbolKind::Variable)
        }
        Kind::Constant => (CompletionItemKind::Constant, SymbolKind::Constant),
        Kind::Type => (CompletionItemKind::Struct, SymbolKind::Struct),
        Kind::Class => (CompletionItemKind::Class, SymbolKind::Class),
        Kind::Field => (CompletionItemKind::Field, SymbolKind::Field),
        Kind::Procedure => (CompletionItemKind::Function, SymbolKind::Function),
        Kind::Method => (CompletionItemKind::Method, SymbolKind::Method),
    }
}

fn completions(buffer: &Buffer, params: Value) -> Answer {
    let completions = buffer
        .document()
        .completions(offset_in(buffer, params)?)
        .into_iter();
    let items = completions
        .enumerate()
        .map(|(rank, completion)| lsp::CompletionItem {
            label: completion.name,
            kind: Some(
                completion
                    .kind
                    .map_or(CompletionItemKind::Keyword, |kind| kinds_of(kind).0),
            ),
            detail: Some(completion.detail).filter(|it| !it.is_empty()),
            sort_text: Some(format!("{rank:06}")),
            ..Default::default()
        });
    Ok(json!(Vec::from_iter(items)))
}

fn definition(buffer: &Buffer, params: Value) -> Answer {
    let range = buffer.document().definition(offset_in(buffer, params)?);
    Ok(json!(range.map(|range| location(buffer, range))))
}

fn highlights(buffer: &Buffer, params: Value) -> Answer {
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

fn references(buffer: &Buffer, params: Value) -> Answer {
    let wants_declarations = params["context"]["includeDeclaration"] != false;
    let mut occurrences = buffer.document().occurrences(offset_in(buffer, params)?);
    occurrences.retain(|it| wants_declarations || !it.is_declaration);
    Ok(json!(Vec::from_iter(
        occurrences.into_iter().map(|it| location(buffer, it.range))
    )))
}

fn outline(buffer: &Buffer, _: Value) -> Answer {
    fn symbols(buffer: &Buffer, outline: Vec<Symbol>) -> Vec<lsp::DocumentSymbol> {
        let convert = |it: Symbol| {
            let [whole, name] = [it.whole, it.name_range].map(|range| buffer.range(range));
            let children = Some(symbols(buffer, it.children));
            lsp::DocumentSymbol::new(
                it.name,
                Some(it.detail),
                kinds_of(it.kind).1,
                None,
                None,
                whole,
                name,
                children,
            )
        };
        outline.into_iter().map(convert).collect()
    }
    Ok(json!(symbols(buffer, buffer.document().outline())))
}

fn folds(buffer: &Buffer, _: Value) -> Answer {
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
fn formatting(buffer: &Buffer, _: Value) -> Answer {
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

fn hover(buffer: &Buffer, params: Value) -> Answer {
    let document = buffer.document();
    let Some(hover) = document.hover(offset_in(buffer, params)?) else {
        return Ok(Value::Null);
    };
    let language = document.language().to_string().to_lowercase();
    let mut value = fenced(&language, &hover.code);
    if !hover.remark.is_empty() {
        value += &format!("\n{}", as_plain_markdown(&hover.remark));
    }
    let contents = lsp::MarkupContent::new(lsp::MarkupKind::Markdown, value);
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

fn hints(buffer: &Buffer, params: Value) -> Answer {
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

fn prepare_rename(buffer: &Buffer, params: Value) -> Answer {
    Ok(json!(buffer.range(
        buffer.document().renamable(offset_in(buffer, params)?)?
    )))
}

fn rename(buffer: &Buffer, params: Value) -> Answer {
    let params: lsp::RenameParams = from_value(params)?;
    let offset = buffer.offset(params.text_document_position_params.position);
    Ok(json!(workspace_edit(
        buffer,
        &buffer.document().rename(offset, &params.new_name)?
    )))
}

fn signature(buffer: &Buffer, params: Value) -> Answer {
    let Some(signature) = buffer.document().signature(offset_in(buffer, params)?) else {
        return Ok(Value::Null);
    };
    let formals = signature.formals.iter().map(|formal| {
        let columns =
            [formal.start, formal.end].map(|offset| width_of(&signature.heading[..offset]));
        lsp::ParameterInformation::new(lsp::ParameterInformationLabel::Tuple(columns.into()), None)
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
