//! The forms of answer that the client has offered to take. Without an offer, it gets the protocol's oldest form.

use serde_json::{Value, json};

/// The first version of the protocol numbered its kinds of symbol, and those of completion, up to this.
const LAST_OF_THE_FIRST_KINDS: u64 = 18;

#[derive(Default)]
pub struct Client {
    pub prefers_markdown: bool,
    pub takes_nested_symbols: bool,
    pub takes_related_information: bool,
    /// A fix that holds its own edit. The older form is a command for the server to carry out, and there are none here.
    pub takes_code_actions: bool,
    pub takes_preferred_actions: bool,
    /// A formal that is given by its columns in the heading, and not by its text.
    pub takes_label_offsets: bool,
    pub prepares_renames: bool,
    pub symbol_kinds: Kinds,
    pub completion_kinds: Kinds,
}

impl Client {
    pub fn offering(capabilities: &Value) -> Self {
        let offers = &capabilities["textDocument"];
        let formals = &offers["signatureHelp"]["signatureInformation"]["parameterInformation"];
        Self {
            // The formats are listed in the order of the client's liking.
            prefers_markdown: offers["hover"]["contentFormat"][0] == "markdown",
            takes_nested_symbols: offers["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
                == true,
            takes_related_information: offers["publishDiagnostics"]["relatedInformation"] == true,
            takes_code_actions: offers["codeAction"]["codeActionLiteralSupport"].is_object(),
            takes_preferred_actions: offers["codeAction"]["isPreferredSupport"] == true,
            takes_label_offsets: formals["labelOffsetSupport"] == true,
            prepares_renames: offers["rename"]["prepareSupport"] == true,
            symbol_kinds: Kinds::listed(&offers["documentSymbol"]["symbolKind"]),
            completion_kinds: Kinds::listed(&offers["completion"]["completionItemKind"]),
        }
    }
}

/// The kinds that a client knows, if it has listed them.
#[derive(Default)]
pub struct Kinds(Option<Vec<Value>>);

impl Kinds {
    fn listed(offer: &Value) -> Self {
        Self(offer["valueSet"].as_array().cloned())
    }

    /// `plainer` is one of the first kinds, which every client knows.
    pub fn choose<K: serde::Serialize>(&self, best: K, plainer: K) -> K {
        let number = json!(best);
        let is_known = match &self.0 {
            Some(listed) => listed.contains(&number),
            None => number.as_u64() <= Some(LAST_OF_THE_FIRST_KINDS),
        };
        if is_known { best } else { plainer }
    }
}
