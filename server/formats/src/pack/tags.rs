//! Merging the data packs' tags into the built-in ones.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use skyholm_data::tags::{Registry, Tags};
use skyholm_data::{BlockKind, ItemKind, block, full_id, item, short_id};

use super::{DataFile, Node, Pack};

/// One kind of thing that can be tagged.
pub(super) trait Taggable {
    type Member: Ord + Clone;

    /// The members of a tag that needs no pack, if there is such a tag.
    fn built_in(&self, id: &str) -> Option<Vec<Self::Member>>;
    fn built_in_names(&self) -> Vec<String>;
    /// What an entry names. It reports a slip.
    fn member(&self, node: Node, id: &str, is_required: bool) -> Option<Self::Member>;
}

/// A tag as the packs leave it.
struct Draft<T> {
    members: Vec<T>,
    references: Vec<String>,
}

pub(super) fn merge(pack: &Pack) -> Arc<Tags> {
    let mut merged = Tags::vanilla();
    for (registry, folder) in [(Registry::Block, "tags/blocks"), (Registry::Item, "tags/items")] {
        for (id, members) in resolve(pack, folder, &registry) {
            Arc::make_mut(&mut merged).set(registry, &id, members.into_iter().collect());
        }
    }
    merged
}

/// The members of each tag that has a file in a folder of the packs.
pub(super) fn resolve<K: Taggable>(
    pack: &Pack,
    folder: &str,
    kind: &K,
) -> Vec<(String, BTreeSet<K::Member>)> {
    let files = pack.data.all_with_built_in(folder, &["json"]);
    let drafts: BTreeMap<_, _> = files.keys().map(|id| (id.as_str(), read(pack, kind, id, &files))).collect();
    let resolved = drafts.keys().map(|&id| {
        let (mut members, mut seen, mut waiting) = (BTreeSet::new(), BTreeSet::from([id]), vec![id]);
        while let Some(id) = waiting.pop() {
            let Some(draft) = drafts.get(id) else {
                members.extend(kind.built_in(id).into_iter().flatten());
                continue;
            };
            members.extend(draft.members.iter().cloned());
            waiting.extend(draft.references.iter().map(String::as_str).filter(|other| seen.insert(other)));
        }
        (id.to_owned(), members)
    });
    resolved.collect()
}

fn read<K: Taggable>(
    pack: &Pack,
    kind: &K,
    id: &str,
    all: &BTreeMap<String, Vec<&DataFile>>,
) -> Draft<K::Member> {
    let mut draft = Draft { members: kind.built_in(id).unwrap_or_default(), references: Vec::new() };
    for file in &all[id] {
        let document = pack.data_json(file);
        if document.root().get("replace").flag(false) {
            draft = Draft { members: Vec::new(), references: Vec::new() };
        }
        for entry in document.root().require("values").items() {
            let is_long = entry.json().is_some_and(serde_json::Value::is_object);
            let (node, is_required) =
                if is_long { (entry.require("id"), entry.get("required").flag(true)) } else { (entry, true) };
            let Some(name) = node.text() else { continue };
            match name.strip_prefix('#').map(full_id) {
                Some(tag) if all.contains_key(&tag) || kind.built_in(&tag).is_some() => {
                    draft.references.push(tag)
                }
                Some(tag) if is_required => _ = node.foreign::<()>("tag", &tag, kind.built_in_names()),
                Some(_) => {}
                None => draft.members.extend(kind.member(node, name, is_required)),
            }
        }
    }
    draft
}

impl Taggable for Registry {
    type Member = u16;

    fn built_in(&self, id: &str) -> Option<Vec<u16>> {
        Tags::vanilla().members(*self, id).map(<[u16]>::to_vec)
    }

    fn built_in_names(&self) -> Vec<String> {
        Tags::vanilla().names(*self).map(String::from).collect()
    }

    fn member(&self, node: Node, id: &str, is_required: bool) -> Option<u16> {
        let known = match self {
            Self::Block => block::by_name(id).ok().map(|state| state.to_kind().to_raw()),
            Self::Item => item::by_name(id).map(ItemKind::to_raw),
        };
        // A tag may list a mod's things by the hundred, and does its work without them.
        known.or_else(|| match (is_required && !short_id(id).contains(':')).then_some(self)? {
            Self::Block => node.foreign("block", id, BlockKind::ALL.map(BlockKind::to_str)),
            Self::Item => node.foreign("item", id, ItemKind::ALL.map(ItemKind::to_str)),
        })
    }
}
