//! What functions take from the context: names, NBT, and the values that text refers to.

use std::borrow::Cow;

use serde_json::{Value, json};
use skyholm_data::nbt::{self, NbtPath, snbt, uuid_value};
use skyholm_host::player::Player;
use skyholm_host::scoreboard::score;

use super::Roll;
use super::json::{list, name};
use crate::commands::{entity_nbt, storage};
use crate::entities::saved;
use crate::mobs;
use crate::prelude::*;

/// Copying stops at a tag of this size, which is more than a full shulker box can have.
const MAX_COPIED_BYTES: usize = 4 << 20;

impl Roll<'_> {
    /// The JSON of a given name. A player always has one.
    pub(super) fn name_of(&self, source: &Value) -> Option<String> {
        let Some(entity) = self.entity(source) else {
            return Some(
                self.block_entity().filter(|_| name(source) == "block_entity")?.string("CustomName")?.into(),
            );
        };
        let of_player = self.world.get::<Player>(entity).map(|own| json!({ "text": own.name() }).to_string());
        of_player.or_else(|| saved(self.world, entity).string("CustomName").map(String::from))
    }

    pub(super) fn head_of(&self, word: &Value) -> Option<Compound> {
        let player = self.world.get::<Player>(self.entity(word)?)?;
        Some(
            compound! { "SkullOwner" => compound! { "Id" => uuid_value(player.uuid()), "Name" => player.name() } },
        )
    }

    pub(super) fn copy_nbt(&self, function: &Value, stack: &mut ItemStack) -> Option<()> {
        let (source, mut tag) = (self.nbt_of(&function["source"])?, stack.nbt.clone().unwrap_or_default());
        for operation in list(&function["ops"]) {
            let [from, to] = ["source", "target"].map(|key| NbtPath::parse(operation[key].as_str()?).ok());
            let (Some(from), Some(to)) = (from, to) else { continue };
            let values = from.get(&source);
            match (name(&operation["op"]), values.last()) {
                (_, None) => {}
                // An empty box should stack with, and look like, a new one.
                (_, Some(nbt::Value::List(own))) if own.is_empty() => {}
                ("append", _) => _ = to.insert(&mut tag, -1, &values),
                ("merge", _) => {
                    for value in &values {
                        if let nbt::Value::Compound(own) = value {
                            _ = to.merge(&mut tag, own);
                        }
                    }
                }
                (_, Some(last)) if to.set(&mut tag, last).is_ok() => {}
                // A path refuses what is nested very deep, but a box must not lose its items for that.
                (_, Some(last)) if operation["target"] == "BlockEntityTag.Items" => {
                    tag.child_mut("BlockEntityTag").insert("Items", last.clone());
                }
                _ => {}
            }
            if tag.written_size("") > MAX_COPIED_BYTES {
                break;
            }
        }
        (!tag.is_empty()).then(|| stack.nbt = Some(tag))
    }

    /// A name or line of lore as JSON. If the function names an `entity`, its scores, `@s` and NBT are filled in.
    pub(super) fn text(&self, function: &Value, text: &Value) -> String {
        let mut text = text.clone();
        if let Some(entity) = self.entity(&function["entity"]) {
            self.fill_in(&mut text, &function["entity"], entity);
        }
        text.to_string()
    }

    fn fill_in(&self, text: &mut Value, word: &Value, entity: Entity) {
        let filled = self.value_for(text, word, entity);
        match text {
            Value::Array(parts) => parts.iter_mut().for_each(|part| self.fill_in(part, word, entity)),
            Value::Object(keys) => {
                for (_, parts) in keys.iter_mut().filter(|own| own.0 == "extra" || own.0 == "with") {
                    self.fill_in(parts, word, entity);
                }
                let Some(filled) = filled else { return };
                let sources =
                    ["score", "selector", "nbt", "storage", "entity", "block", "interpret", "separator"];
                keys.retain(|key, _| !sources.contains(&key.as_str()));
                if filled.is_string() {
                    keys.insert("text".into(), filled);
                } else {
                    let rest = keys.get("extra").map_or(&[][..], list).iter().cloned();
                    let parts: Value = [filled].into_iter().chain(rest).collect();
                    keys.extend([("text".into(), "".into()), ("extra".into(), parts)]);
                }
            }
            _ => {}
        }
    }

    /// What a part of some text stands for, unless it is literal. What cannot be found is empty.
    fn value_for(&self, part: &Value, word: &Value, entity: Entity) -> Option<Value> {
        let found = if let Some(wanted) = part.get("score") {
            let objective = wanted["objective"].as_str()?;
            let own = match wanted["name"].as_str()? {
                "@s" | "*" => self.score(word, objective),
                holder => score(self.world, holder, objective),
            };
            own.map(|own| own.to_string().into())
        } else if let Some(selector) = part.get("selector") {
            (selector == "@s").then(|| json!(mobs::name_of(self.world, entity)))
        } else {
            let (path, stored) = (part.get("nbt")?, json!({ "type": "storage", "source": part["storage"] }));
            let source = self.nbt_of(if part["entity"] == "@s" { word } else { &stored });
            let path = path.as_str().and_then(|path| NbtPath::parse(path).ok());
            source.zip(path).and_then(|(source, path)| path.get(&source).pop()).and_then(
                |value| match value {
                    nbt::Value::String(own) if part["interpret"] == true => serde_json::from_str(&own).ok(),
                    nbt::Value::String(own) => Some(own.into()),
                    other => Some(snbt::to_text(&other).into()),
                },
            )
        };
        Some(found.unwrap_or_else(|| "".into()))
    }

    /// A source is a word, `{type: context, target}` or `{type: storage, source}`.
    fn nbt_of(&self, source: &Value) -> Option<Cow<'_, Compound>> {
        match source.get("target").unwrap_or(source) {
            _ if name(&source["type"]) == "storage" => {
                storage(self.world, &skyholm_data::full_id(source["source"].as_str()?)).map(Cow::Borrowed)
            }
            word if name(word) == "block_entity" => self.block_entity().map(Cow::Borrowed),
            word => entity_nbt(self.world, self.entity(word)?).map(Cow::Owned),
        }
    }
}
