//! The mod's `{allow_list, elements}`.

use skyholm_data::full_id;
use skyholm_formats::pack::{Node, matches_wildcard};

pub struct IdList {
    is_allow_list: bool,
    patterns: Vec<String>,
}

impl IdList {
    /// If the key is missing, the list allows everything or nothing.
    pub fn read(node: Node, allows_by_default: bool) -> Self {
        let is_allow_list = node.any(&["allow_list", "whitelist"]).flag(node.exists() || !allows_by_default);
        let patterns = node.get("elements").items().filter_map(|element| element.text());
        Self {
            is_allow_list,
            patterns: patterns.map(|id| if id.starts_with('*') { id.into() } else { full_id(id) }).collect(),
        }
    }

    pub fn allows(&self, id: &str) -> bool {
        let id = full_id(id);
        self.patterns.iter().any(|pattern| matches_wildcard(pattern, &id)) == self.is_allow_list
    }

    pub fn allows_any(&self) -> bool {
        !self.is_allow_list || !self.patterns.is_empty()
    }
}
