//! What clients are told of an entity, from its NBT. The numbers are the protocol's fields and types.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::VarInt;
use skyholm_data::text::is_component;
use skyholm_data::{BlockState, Compound, CompoundExt, List, Value, block, item, nbt};
use skyholm_host::entity::{EntityKind, Equipment, Metadata};

use super::decor::stand_items;
use super::{DroppedItem, Saved, hanging};
use crate::inventory::as_others_see;

const INT: u8 = 1;
const FLOAT: u8 = 3;
const TEXT: u8 = 5;
const OPTIONAL_TEXT: u8 = 6;
const ITEM: u8 = 7;
const BOOL: u8 = 8;
const ROTATION: u8 = 9;
const BLOCK_STATE: u8 = 14;
const PAINTING: u8 = 24;
const VECTOR: u8 = 26;
const QUATERNION: u8 = 27;

pub fn show(world: &mut World, entity: Entity) -> Option<()> {
    let mut entity = world.entity_mut(entity);
    let (nbt, EntityKind(kind)) = (entity.get::<Saved>()?.0.clone(), *entity.get()?);
    let dropped =
        entity.get::<DroppedItem>().map(|item| as_others_see(&item.stack).with_count(item.stack.count()));
    let shown_item = |key| nbt.child(key).and_then(item::from_nbt).as_ref().map(as_others_see);
    let bits =
        |flags: &[(&str, u8)]| flags.iter().filter(|(key, _)| nbt.is_set(key)).map(|(_, bit)| bit).sum();
    if kind == "armor_stand" {
        entity.insert(Equipment(stand_items(&nbt).map(|stack| stack.as_ref().map(as_others_see))));
    }

    let metadata = entity.get_mut::<Metadata>()?.into_inner();
    metadata.set_byte(0, bits(&[("Invisible", 0x20), ("Glowing", 0x40)]));
    metadata.set(2, OPTIONAL_TEXT, nbt.string("CustomName").filter(|json| is_component(json)));
    metadata.set(3, BOOL, nbt.is_set("CustomNameVisible"));
    match kind {
        "item" => metadata.set(8, ITEM, dropped),
        "item_frame" | "glow_item_frame" => {
            metadata.set(8, ITEM, shown_item("Item"));
            metadata.set(9, INT, VarInt(nbt.int("ItemRotation").unwrap_or(0)));
        }
        "painting" => metadata.set(8, PAINTING, VarInt(hanging::painting_id(&nbt) as i32)),
        "armor_stand" => {
            // The server does not let a stand fall, so the client must not either.
            metadata.set(5, BOOL, true);
            metadata.set_byte(
                15,
                bits(&[("Small", 0x01), ("ShowArms", 0x04), ("NoBasePlate", 0x08), ("Marker", 0x10)]),
            );
            for (limb, field) in
                ["Head", "Body", "LeftArm", "RightArm", "LeftLeg", "RightLeg"].into_iter().zip(16..)
            {
                let angles = nbt::vector(nbt.child("Pose").and_then(|pose| pose.get(limb)));
                angles
                    .map(|angles| angles.as_vec3())
                    .filter(|angles| angles.is_finite())
                    .into_iter()
                    .for_each(|angles| metadata.set(field, ROTATION, angles));
            }
        }
        "block_display" => metadata.set(
            22,
            BLOCK_STATE,
            nbt.child("block_state").and_then(state_of).unwrap_or(BlockState::AIR),
        ),
        "item_display" => {
            let views = [
                "none",
                "thirdperson_lefthand",
                "thirdperson_righthand",
                "firstperson_lefthand",
                "firstperson_righthand",
                "head",
                "gui",
                "ground",
                "fixed",
            ];
            metadata.set(22, ITEM, shown_item("item"));
            metadata.set_byte(23, choice(&nbt, "item_display", &views));
        }
        "text_display" => {
            metadata.set(22, TEXT, nbt.string("text").filter(|json| is_component(json)).unwrap_or("\"\""));
            metadata.set(23, INT, VarInt(nbt.int("line_width").unwrap_or(200)));
            metadata.set(24, INT, VarInt(nbt.int("background").unwrap_or(0x4000_0000)));
            metadata.set_byte(25, nbt.int("text_opacity").unwrap_or(-1) as u8);
            let alignment = choice(&nbt, "alignment", &["center", "left", "right"]) << 3;
            metadata.set_byte(
                26,
                alignment | bits(&[("shadow", 0x01), ("see_through", 0x02), ("default_background", 0x04)]),
            );
        }
        _ => {}
    }
    if kind.ends_with("_display") {
        show_display(&nbt, metadata);
    }
    Some(())
}

fn show_display(nbt: &Compound, metadata: &mut Metadata) {
    let floats = |key| match nbt.child("transformation")?.get(key)? {
        Value::List(List::Float(numbers)) if numbers.iter().all(|number| number.is_finite()) => {
            Some(numbers.as_slice())
        }
        _ => None,
    };
    for (key, field) in [("translation", 10), ("scale", 11), ("left_rotation", 12), ("right_rotation", 13)] {
        match floats(key) {
            Some(&[x, y, z]) if field < 12 => metadata.set(field, VECTOR, [x, y, z]),
            Some(&[x, y, z, w]) if field >= 12 => metadata.set(field, QUATERNION, [x, y, z, w]),
            _ => {}
        }
    }
    metadata.set_byte(14, choice(nbt, "billboard", &["fixed", "vertical", "horizontal", "center"]));
    let level = |light: &Compound, key| light.int(key).unwrap_or(0) & 15;
    metadata.set(
        15,
        INT,
        VarInt(
            nbt.child("brightness")
                .map_or(-1, |light| level(light, "block") << 4 | level(light, "sky") << 20),
        ),
    );
    for (key, field) in
        ["view_range", "shadow_radius", "shadow_strength", "width", "height"].into_iter().zip(16..)
    {
        nbt.float(key).into_iter().for_each(|value| metadata.set(field, FLOAT, value));
    }
    metadata.set(21, INT, VarInt(nbt.int("glow_color_override").unwrap_or(-1)));
}

fn choice(nbt: &Compound, key: &str, names: &[&str]) -> u8 {
    names.iter().position(|&name| nbt.string(key) == Some(name)).unwrap_or(0) as u8
}

fn state_of(entry: &Compound) -> Option<BlockState> {
    let properties = entry
        .child("Properties")
        .into_iter()
        .flat_map(|all| all.keys().filter_map(|key| Some((key, all.string(key)?))));
    Some(properties.fold(block::by_name(entry.string("Name")?).ok()?, |state, (key, value)| {
        block::with_property(state, key, value).unwrap_or(state)
    }))
}
