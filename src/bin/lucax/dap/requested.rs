//! The client's breakpoints. It sends each kind as a whole list, perhaps before there is a program to put them in.

use std::collections::BTreeMap;

use serde_json::Value;

#[derive(Default)]
pub struct Requested {
    /// By the request that sets them, and the file if they are for one.
    pub lists: BTreeMap<(String, String), Vec<Entry>>,
    pub last_id: u64,
}

pub struct Entry {
    pub id: u64,
    pub as_sent: Value,
    /// The debugger's own, once it has been placed.
    pub number: Option<u32>,
}

impl Requested {
    pub fn id_of(&self, number: u32) -> Option<u64> {
        let mut entries = self.lists.values().flatten();
        entries.find(|it| it.number == Some(number)).map(|it| it.id)
    }
}
