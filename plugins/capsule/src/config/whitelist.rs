//! `blueprint_whitelist.json`: the block entities that a blueprint may have, and the keys that each keeps.

use std::collections::HashMap;

use skyholm_data::{block, short_id};
use skyholm_formats::pack::{Node, Pack};

use crate::blueprint::HOLDING_KEYS;
use crate::prelude::*;

const FILE: &str = "capsule/blueprint_whitelist.json";

/// With no file, every block is allowed and keeps nothing.
#[derive(Default)]
pub struct Whitelist(Option<HashMap<BlockKind, Vec<KeptKey>>>);

#[derive(Clone)]
struct KeptKey {
    in_block: String,
    /// The key under which the material must have the same value.
    in_item: Option<String>,
}

impl Whitelist {
    pub(super) fn read(pack: &Pack) -> Self {
        let document = pack.config(FILE);
        let entries = document.root().items().filter_map(|entry| {
            let is_long = entry.json()?.is_object();
            let kept = if is_long { kept_keys(entry.get("keepNBT")) } else { Vec::new() };
            let kinds = kinds_named(if is_long { entry.require("block") } else { entry }.text()?);
            Some(kinds.into_iter().map(move |kind| (kind, kept.clone())))
        });
        Self(pack.find_config(FILE).map(|_| entries.flatten().collect()))
    }

    /// What a blueprint keeps of a block's entity, or `None` if it may not have that block.
    pub fn kept_of(&self, state: BlockState, nbt: Option<&Compound>) -> Option<Compound> {
        let Some(listed) = &self.0 else { return Some(Compound::new()) };
        let keys = listed.get(&state.to_kind())?.iter();
        Some(keys.filter_map(|key| Some((key.in_block.clone(), nbt?.get(&key.in_block)?.clone()))).collect())
    }

    /// The tag that the item for a block must have, if any.
    pub fn material_tag(&self, state: BlockState, nbt: Option<&Compound>) -> Option<Compound> {
        let (nbt, keys) = (nbt?, self.0.as_ref()?.get(&state.to_kind())?);
        let pairs =
            keys.iter().filter_map(|key| Some((key.in_item.clone()?, nbt.get(&key.in_block)?.clone())));
        Some(pairs.collect::<Compound>()).filter(|tag| !tag.is_empty())
    }
}

fn kept_keys(node: Node) -> Vec<KeptKey> {
    let keys = node.entries().filter_map(|(key, value)| {
        if HOLDING_KEYS.contains(&key) {
            node.warn(format!("`{key}` is not kept, since each deploy would duplicate what it holds"));
            return None;
        }
        // A sign's lines have been under one key since 1.20.
        let in_block =
            if key.strip_prefix("Text").is_some_and(|line| line.len() == 1) { "front_text" } else { key };
        Some(KeptKey { in_block: in_block.into(), in_item: value.text().map(Into::into) })
    });
    keys.collect()
}

/// The mod's own list still has the names of 1.12, and those of other mods, which match nothing.
fn kinds_named(id: &str) -> Vec<BlockKind> {
    let endings: &[&str] = match short_id(id) {
        "standing_sign" | "wall_sign" => &["_sign"],
        "skull" => &[
            "_skull",
            "player_head",
            "zombie_head",
            "creeper_head",
            "dragon_head",
            "piglin_head",
            "wall_head",
        ],
        "bed" => &["_bed"],
        "unpowered_comparator" | "powered_comparator" => &["comparator"],
        _ => return block::by_name(id).map(BlockState::to_kind).into_iter().collect(),
    };
    BlockKind::ALL
        .into_iter()
        .filter(|kind| endings.iter().any(|ending| kind.to_str().ends_with(ending)))
        .collect()
}
