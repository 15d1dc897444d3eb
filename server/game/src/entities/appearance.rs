//! What clients are told of an entity, from its NBT. The numbers are the protocol's fields.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::VarInt;
use skyholm_data::text::is_component;
use skyholm_data::{BlockState, Compound, CompoundExt, List, Value, block, enchantment, item, nbt};
use skyholm_host::entity::{EntityKind, Equipment, FieldType, Metadata};

use super::decor::stand_items;
use super::{DroppedItem, Saved, hanging};
use crate::inventory::as_others_see;
use crate::senses::Particle;

pub fn show(world: &mut World, entity: Entity) -> Option<()> {
    let mut entity = world.entity_mut(entity);
    let (nbt, EntityKind(kind)) = (entity.get::<Saved>()?.0.clone(), *entity.get()?);
    let dropped =
        entity.get::<DroppedItem>().map(|item| as_others_see(&item.stack).with_count(item.stack.count()));
    let shown_item = |key| nbt.child(key).and_then(item::from_nbt).as_ref().map(as_others_see);
    let bits = |flags: &[(&str, u8)]| -> u8 {
        flags.iter().filter(|(key, _)| nbt.is_set(key)).map(|(_, bit)| bit).sum()
    };
    if kind == "armor_stand" {
        entity.insert(Equipment(stand_items(&nbt).map(|stack| stack.as_ref().map(as_others_see))));
    }

    let metadata = entity.get_mut::<Metadata>()?.into_inner();
    metadata
        .set_byte(0, bits(&[("Invisible", 0x20), ("Glowing", 0x40)]) | u8::from(nbt.int("Fire") > Some(0)));
    metadata.set(2, FieldType::OptionalText, nbt.string("CustomName").filter(|json| is_component(json)));
    metadata.set(3, FieldType::Bool, nbt.is_set("CustomNameVisible"));
    if nbt.is_set("NoGravity") {
        metadata.set(5, FieldType::Bool, true);
    }
    match kind {
        "area_effect_cloud" => {
            if let Some(particle) = nbt.string("Particle").and_then(|text| Particle::parse(text).ok()) {
                metadata.set(11, FieldType::Particle, particle.as_field());
            }
        }
        "item" => metadata.set(8, FieldType::Item, dropped),
        "item_frame" | "glow_item_frame" => {
            metadata.set(8, FieldType::Item, shown_item("Item"));
            metadata.set(9, FieldType::Int, VarInt(nbt.int("ItemRotation").unwrap_or(0)));
        }
        "egg" | "ender_pearl" | "experience_bottle" | "potion" | "snowball" => {
            shown_item("Item").into_iter().for_each(|stack| metadata.set(8, FieldType::Item, Some(stack)));
        }
        "firework_rocket" => {
            metadata.set(8, FieldType::Item, shown_item("FireworksItem"));
            metadata.set(10, FieldType::Bool, nbt.is_set("ShotAtAngle"));
        }
        "arrow" => {
            metadata.set_byte(8, bits(&[("crit", 0x01)]));
            metadata.set(10, FieldType::Int, VarInt(crate::potions::colour_of(&nbt).unwrap_or(-1)));
        }
        "trident" => metadata.set(
            11,
            FieldType::Bool,
            shown_item("Trident").is_some_and(|stack| !enchantment::listed(&stack).is_empty()),
        ),
        "tnt" => {
            metadata.set(8, FieldType::Int, VarInt(nbt.int("Fuse").unwrap_or(crate::explosions::FUSE_TICKS)))
        }
        "boat" | "chest_boat" => {
            metadata.set(11, FieldType::Int, VarInt(crate::vehicles::boats::wood_of(&nbt) as i32))
        }
        "painting" => metadata.set(8, FieldType::Painting, VarInt(hanging::painting_id(&nbt) as i32)),
        "armor_stand" => {
            // The server sends each step of a fall, so the client must not add its own.
            metadata.set(5, FieldType::Bool, true);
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
                    .for_each(|angles| metadata.set(field, FieldType::Rotation, angles));
            }
        }
        "block_display" => metadata.set(
            22,
            FieldType::BlockState,
            nbt.child("block_state").and_then(block::from_nbt).unwrap_or(BlockState::AIR),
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
            metadata.set(22, FieldType::Item, shown_item("item"));
            metadata.set_byte(23, choice(&nbt, "item_display", &views));
        }
        "text_display" => {
            metadata.set(
                22,
                FieldType::Text,
                nbt.string("text").filter(|json| is_component(json)).unwrap_or("\"\""),
            );
            metadata.set(23, FieldType::Int, VarInt(nbt.int("line_width").unwrap_or(200)));
            metadata.set(24, FieldType::Int, VarInt(nbt.int("background").unwrap_or(0x4000_0000)));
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
            Some(&[x, y, z]) if field < 12 => metadata.set(field, FieldType::Vector, [x, y, z]),
            Some(&[x, y, z, w]) if field >= 12 => metadata.set(field, FieldType::Quaternion, [x, y, z, w]),
            _ => {}
        }
    }
    metadata.set_byte(14, choice(nbt, "billboard", &["fixed", "vertical", "horizontal", "center"]));
    let level = |light: &Compound, key| light.int(key).unwrap_or(0) & 15;
    metadata.set(
        15,
        FieldType::Int,
        VarInt(
            nbt.child("brightness")
                .map_or(-1, |light| level(light, "block") << 4 | level(light, "sky") << 20),
        ),
    );
    for (key, field) in
        ["view_range", "shadow_radius", "shadow_strength", "width", "height"].into_iter().zip(16..)
    {
        nbt.float(key).into_iter().for_each(|value| metadata.set(field, FieldType::Float, value));
    }
    metadata.set(21, FieldType::Int, VarInt(nbt.int("glow_color_override").unwrap_or(-1)));
}

fn choice(nbt: &Compound, key: &str, names: &[&str]) -> u8 {
    names.iter().position(|&name| nbt.string(key) == Some(name)).unwrap_or(0) as u8
}
