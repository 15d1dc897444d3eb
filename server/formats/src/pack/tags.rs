//! Merging the data packs' block and item tags into vanilla's.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use skyholm_data::tags::{Registry, Tags};
use skyholm_data::{BlockKind, ItemKind, block, full_id, item, short_id};

use super::{DataFile, Node, Pack};

/// A tag as the packs leave it.
#[derive(Default)]
struct Draft {
    members: BTreeSet<u16>,
    references: Vec<String>,
}

pub(super) fn merge(pack: &Pack) -> Arc<Tags> {
    let mut merged = Tags::vanilla();
    for (registry, folder) in [(Registry::Block, "tags/blocks"), (Registry::Item, "tags/items")] {
        let files = pack.data.all(folder, &["json"]);
        let drafts: BTreeMap<_, _> =
            files.iter().map(|(id, own)| (id.as_str(), read(pack, registry, id, own, &files))).collect();
        for id in drafts.keys() {
            let (mut members, mut seen, mut waiting) = (BTreeSet::new(), BTreeSet::from([*id]), vec![*id]);
            while let Some(id) = waiting.pop() {
                let Some(draft) = drafts.get(id) else {
                    members.extend(Tags::vanilla().members(registry, id).into_iter().flatten());
                    continue;
                };
                members.extend(&draft.members);
                waiting
                    .extend(draft.references.iter().map(String::as_str).filter(|other| seen.insert(other)));
            }
            Arc::make_mut(&mut merged).set(registry, id, members.into_iter().collect());
        }
    }
    merged
}

fn read(
    pack: &Pack,
    registry: Registry,
    id: &str,
    files: &[&DataFile],
    all: &BTreeMap<String, Vec<&DataFile>>,
) -> Draft {
    let vanilla = Tags::vanilla();
    let mut draft = Draft {
        members: vanilla.members(registry, id).into_iter().flatten().copied().collect(),
        ..Draft::default()
    };
    for file in files {
        let document = pack.data_json(file);
        if document.root().get("replace").flag(false) {
            draft = Draft::default();
        }
        for entry in document.root().require("values").items() {
            let is_long = entry.json().is_some_and(serde_json::Value::is_object);
            let (node, is_required) =
                if is_long { (entry.require("id"), entry.get("required").flag(true)) } else { (entry, true) };
            let Some(name) = node.text() else { continue };
            match name.strip_prefix('#').map(full_id) {
                Some(tag) if all.contains_key(&tag) || vanilla.members(registry, &tag).is_some() => {
                    draft.references.push(tag)
                }
                Some(tag) if is_required => _ = node.foreign::<()>("tag", &tag, vanilla.names(registry)),
                Some(_) => {}
                None => draft.members.extend(member(registry, node, name, is_required)),
            }
        }
    }
    draft
}

fn member(registry: Registry, node: Node, id: &str, is_required: bool) -> Option<u16> {
    let known = match registry {
        Registry::Block => block::by_name(id).ok().map(|state| state.to_kind().to_raw()),
        Registry::Item => item::by_name(id).map(ItemKind::to_raw),
    };
    // A tag may list a mod's things by the hundred, and does its work without them.
    known.or_else(|| match (is_required && !short_id(id).contains(':')).then_some(registry)? {
        Registry::Block => node.foreign("block", id, BlockKind::ALL.map(BlockKind::to_str)),
        Registry::Item => node.foreign("item", id, ItemKind::ALL.map(ItemKind::to_str)),
    })
}
