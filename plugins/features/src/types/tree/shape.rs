//! Reading trunk placers and foliage placers.

use skyholm_world::trees::{Crown, Fork, Shape, Trunk};

use crate::prelude::*;

const TRUNKS: [&str; 9] = [
    "straight_trunk_placer",
    "forking_trunk_placer",
    "giant_trunk_placer",
    "mega_jungle_trunk_placer",
    "dark_oak_trunk_placer",
    "fancy_trunk_placer",
    "bending_trunk_placer",
    "upwards_branching_trunk_placer",
    "cherry_trunk_placer",
];
const CROWNS: [&str; 11] = [
    "blob_foliage_placer",
    "bush_foliage_placer",
    "fancy_foliage_placer",
    "jungle_foliage_placer",
    "spruce_foliage_placer",
    "pine_foliage_placer",
    "mega_pine_foliage_placer",
    "acacia_foliage_placer",
    "dark_oak_foliage_placer",
    "random_spread_foliage_placer",
    "cherry_foliage_placer",
];

pub fn read(trunk: Node, foliage: Node) -> Option<Shape> {
    let (branching, crown) = (read_trunk(trunk), read_crown(foliage));
    let (branching, crown, height) = (branching?, crown?, |key, most| trunk.require(key).int(0..=most));
    Some(Shape {
        heights: [height("base_height", 32)?, height("height_rand_a", 24)?, height("height_rand_b", 24)?],
        trunk: branching,
        crown,
        radius: foliage.ints_in("radius", 0..=16)?,
        offset: foliage.ints_in("offset", 0..=16)?,
    })
}

fn read_trunk(node: Node) -> Option<Trunk> {
    let kind = node.require("type");
    Some(match short_id(kind.text()?) {
        "straight_trunk_placer" => Trunk::Straight,
        "forking_trunk_placer" => Trunk::Forking,
        "giant_trunk_placer" => Trunk::Giant,
        "mega_jungle_trunk_placer" => Trunk::MegaJungle,
        "dark_oak_trunk_placer" => Trunk::DarkOak,
        "fancy_trunk_placer" => Trunk::Fancy,
        "bending_trunk_placer" => Trunk::Bending {
            bare_height: node.get("min_height_for_leaves").int(1..=128).unwrap_or(1),
            length: node.ints_in("bend_length", 1..=64)?,
        },
        "upwards_branching_trunk_placer" => Trunk::UpwardsBranching {
            chance: node.chance("place_branch_per_log_probability")?,
            lift: node.ints_in("extra_branch_length", 0..=64)?,
            steps: node.ints_in("extra_branch_steps", 1..=64)?,
        },
        "cherry_trunk_placer" => {
            // This one is always uniform, and has no `type`.
            let start = node.require("branch_start_offset_from_top");
            let [low, high] =
                start.json()?.get("value").map_or(start, |_| start.get("value")).span(-16..=0)?;
            Trunk::Cherry(Box::new(Fork {
                count: node.ints_in("branch_count", 1..=3)?,
                length: node.ints_in("branch_horizontal_length", 2..=16)?,
                start: IntProvider::Uniform(low, high),
                end: node.ints_in("branch_end_offset_from_top", -16..=16)?,
            }))
        }
        _ => return kind.unknown_type("trunk placer", &TRUNKS),
    })
}

fn read_crown(node: Node) -> Option<Crown> {
    let (kind, height) = (node.require("type"), || node.require("height").int(0..=16));
    Some(match short_id(kind.text()?) {
        "blob_foliage_placer" => Crown::Blob(height()?),
        "bush_foliage_placer" => Crown::Bush(height()?),
        "fancy_foliage_placer" => Crown::Fancy(height()?),
        "jungle_foliage_placer" => Crown::Jungle(height()?),
        "spruce_foliage_placer" => Crown::Spruce(node.ints_in("trunk_height", 0..=24)?),
        "pine_foliage_placer" => Crown::Pine(node.ints_in("height", 0..=24)?),
        "mega_pine_foliage_placer" => Crown::MegaPine(node.ints_in("crown_height", 0..=24)?),
        "acacia_foliage_placer" => Crown::Acacia,
        "dark_oak_foliage_placer" => Crown::DarkOak,
        "random_spread_foliage_placer" => Crown::RandomSpread(
            node.require("leaf_placement_attempts").int(0..=256)?,
            node.ints_in("foliage_height", 1..=64)?,
        ),
        "cherry_foliage_placer" => Crown::Cherry {
            height: node.ints_in("height", 4..=16)?,
            hole_chances: [node.chance("wide_bottom_layer_hole_chance")?, node.chance("corner_hole_chance")?],
            hanging_chances: [
                node.chance("hanging_leaves_chance")?,
                node.chance("hanging_leaves_extension_chance")?,
            ],
        },
        _ => return kind.unknown_type("foliage placer", &CROWNS),
    })
}
