//! Tags of what only files define, such as structures and processor lists.

use std::collections::{BTreeMap, BTreeSet};

use skyholm_data::full_id;

use super::tags::{Taggable, resolve};
use super::{Node, Pack};

/// The tags of one kind of file. Every id has its namespace.
#[derive(Default)]
pub struct IdTags(BTreeMap<String, BTreeSet<String>>);

impl IdTags {
    /// Reads those of the files in a folder, such as `worldgen/structure`.
    pub fn read(pack: &Pack, folder: &str) -> Self {
        Self::read_over(pack, folder, BTreeMap::new())
    }

    /// The same, on top of tags that need no pack.
    pub fn read_over(pack: &Pack, folder: &str, built_in: BTreeMap<String, BTreeSet<String>>) -> Self {
        let mut tags = Self(built_in);
        let changed = resolve(pack, &format!("tags/{folder}"), &tags);
        tags.0.extend(changed);
        tags
    }

    /// Every tag, with its members.
    pub fn iter(&self) -> impl Iterator<Item = (&String, &BTreeSet<String>)> {
        self.0.iter()
    }

    /// The ids that an id, a `#tag` or a list of them means.
    pub fn ids(&self, node: Node) -> Vec<String> {
        let meant = |text: &str| match text.strip_prefix('#') {
            Some(tag) => self.0.get(&full_id(tag)).into_iter().flatten().cloned().collect(),
            None => vec![full_id(text)],
        };
        node.one_or_many()
            .filter_map(Node::text)
            .flat_map(|text| meant(&text.trim().to_lowercase()))
            .collect()
    }

    /// The same under the first of these keys that an object has. It must have one.
    pub fn ids_in(&self, object: Node, keys: &[&str]) -> Vec<String> {
        let node = object.any(keys);
        self.ids(if node.exists() { node } else { object.require(keys[0]) })
    }
}

impl Taggable for IdTags {
    type Member = String;

    /// Vanilla and mods have tags that no pack holds. They count as empty.
    fn built_in(&self, id: &str) -> Option<Vec<String>> {
        Some(self.0.get(id).into_iter().flatten().cloned().collect())
    }

    fn built_in_names(&self) -> Vec<String> {
        Vec::new()
    }

    fn member(&self, _: Node, id: &str, _: bool) -> Option<String> {
        Some(full_id(&id.to_lowercase()))
    }
}
