//! `tooltip`: lines of lore that only the holder's client is sent.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use serde_json::Value;
use skyholm_game::hooks::{Tooltip, add_hook};

use crate::names::Names;
use crate::prelude::*;

/// With these limits, a whole menu of items still fits one packet.
const MAX_LINE_COUNT: usize = 16;
const MAX_LINE_BYTES: usize = 768;

struct Lines {
    item: Condition<ItemStack>,
    order: i32,
    texts: Vec<Text>,
}

pub fn register(types: &mut Types) {
    types.power("tooltip", |fields, power| {
        // A list under `text` is the parts of one line.
        let lines = Some(fields.field("text"))
            .filter(|own| own.exists())
            .into_iter()
            .chain(fields.field("texts").each());
        let texts = lines.map(read_line).collect::<Option<_>>()?;
        power.add(Lines {
            item: fields.condition("item_condition"),
            order: fields.int_or("order", 0),
            texts,
        });
        Some(())
    });
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, player, Tooltip { stack, lines }: &mut Tooltip| {
        let mut all: Vec<_> =
            active::<Lines>(world, player).filter(|(_, own)| own.item.holds(world, stack)).collect();
        all.sort_by_key(|(_, own)| own.order);
        lines.extend(all.iter().flat_map(|(_, own)| &own.texts).take(MAX_LINE_COUNT).cloned());
    });
}

/// What tells one set of active tooltips from another, also over a reload. It is 0 for none.
pub fn signature(world: &World, holder: Entity) -> u64 {
    active::<Lines>(world, holder)
        .fold(0, |all, (power, _)| FxBuildHasher.hash_one((all, Arc::as_ptr(power))))
}

fn read_line(line: Fields) -> Option<Text> {
    let mut component = line.json()?.clone();
    translate(&mut component, line.reading.names);
    if component.to_string().len() > MAX_LINE_BYTES {
        line.error(format!("this line is longer than the limit of {MAX_LINE_BYTES} bytes"));
        return None;
    }
    let plain = line.words_shown()?;
    Some(serde_json::from_value(component).unwrap_or_else(|_| plain.into()))
}

/// Puts the packs' words in place of the keys that a client lacks, and keeps the styles.
fn translate(component: &mut Value, names: &Names) {
    if let Some(key) = component["translate"].as_str().filter(|&key| names.0.contains_key(key)) {
        let words = names.plain(&serde_json::json!({"translate": key, "with": component["with"]}));
        component["text"] = words.into();
        component
            .as_object_mut()
            .into_iter()
            .for_each(|keys| keys.retain(|key, _| key != "translate" && key != "with"));
    }
    match component {
        Value::Array(parts) => parts.iter_mut().for_each(|part| translate(part, names)),
        Value::Object(keys) => keys.values_mut().for_each(|part| translate(part, names)),
        _ => {}
    }
}
