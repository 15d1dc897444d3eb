//! Blocks from before 1.13: numbers, shared names, and looks that were kept in block entities.

use skyholm_data::legacy::{self, Registry};
use skyholm_data::{
    BlockKind, BlockState, BlockStateExt, BlockTag, COLOURS, Compound, CompoundExt, PropName, PropValue,
    block,
};

use super::{FLATTENED_VERSION, Upgrade, Upgraded, vanilla_block, with_old_properties};

const SKULLS: [&str; 6] = [
    "skeleton_#skull",
    "wither_skeleton_#skull",
    "zombie_#head",
    "player_#head",
    "creeper_#head",
    "dragon_#head",
];

impl Upgrade<'_> {
    /// A block by its number and data value. `name` is what the file calls that number, if it says.
    pub fn numbered_block(&mut self, id: i32, data: i32, name: Option<&str>) -> Upgraded {
        let id = name.map_or(Some(id), |name| legacy::id(Registry::Block, name)).ok_or(id);
        match id
            .ok()
            .and_then(|id| numbered(id, data).or_else(|| (0..16).find_map(|data| numbered(id, data))))
        {
            Some(state) => state.into(),
            None => self.block(
                &name.map_or_else(|| format!("legacy:block_{}", id.unwrap_or_else(|id| id)), str::to_owned),
            ),
        }
    }

    /// The state of an old block whose block entity held its colour or kind.
    pub fn state_by_block_entity(&mut self, state: BlockState, nbt: &Compound) -> BlockState {
        if self.version >= FLATTENED_VERSION {
            return state;
        }
        let (name, colour) = (state.to_kind().to_str(), |index: i32| COLOURS.get(index as usize));
        let wall = if name.contains("wall") { "wall_" } else { "" };
        let rewritten = match state.to_kind() {
            _ if state.is_in(BlockTag::Beds) => {
                nbt.int("color").and_then(colour).map(|colour| format!("{colour}_bed["))
            }
            _ if state.is_in(BlockTag::Banners) => nbt
                .int("Base")
                .and_then(|base| colour(base ^ 15))
                .map(|colour| format!("{colour}_{wall}banner[")),
            BlockKind::SkeletonSkull | BlockKind::SkeletonWallSkull => {
                SKULLS.get(nbt.int("SkullType").unwrap_or(0) as usize).map(|skull| {
                    format!("{}[rotation={}", skull.replace('#', wall), nbt.int("Rot").unwrap_or(0))
                })
            }
            BlockKind::NoteBlock => nbt.int("note").map(|note| format!("note_block[note={note}")),
            BlockKind::FlowerPot => super::items::flattened_name(nbt, "Item", nbt.int("Data").unwrap_or(0))
                .map(|plant| format!("potted_{plant}[")),
            _ => None,
        };
        let changed = rewritten.and_then(|text| {
            let (name, properties) = block::split_state(&text);
            let kept =
                block::with_properties(block::by_name(name).ok()?, block::to_nbt(state).child("Properties"));
            Some(with_old_properties(kept, &properties.collect::<Vec<_>>()))
        });
        changed.unwrap_or(state)
    }

    /// The two halves of an old door or tall plant, each of which knew only a part of the whole.
    pub fn merged_halves(lower: BlockState, upper: BlockState) -> Option<[BlockState; 2]> {
        let is_pair = lower.get(PropName::Half) == Some(PropValue::Lower)
            && upper.get(PropName::Half) == Some(PropValue::Upper);
        let whole = [PropName::Hinge, PropName::Powered]
            .into_iter()
            .fold(is_pair.then_some(lower)?, |whole, name| {
                upper.get(name).map_or(whole, |value| whole.set(name, value))
            });
        Some([whole, whole.set(PropName::Half, PropValue::Upper)])
    }
}

/// A block of a 1.12 structure file, such as `planks[variant=birch]`.
pub(super) fn named_block(id: &str, properties: &[(&str, &str)]) -> Option<BlockState> {
    let id = legacy::id(Registry::Block, id)?;
    let property = |name| properties.iter().find(|pair| pair.0 == name).map(|pair| pair.1);
    let states: Vec<_> = (0..16).filter_map(|data| numbered(id, data)).collect();
    let mut words: Vec<_> =
        ["variant", "color", "type", "contents"].into_iter().filter_map(property).map(newer_word).collect();
    words.extend(match (property("axis"), property("wet"), property("damage")) {
        (Some("none"), ..) => Some("wood"),
        (_, Some("true"), _) => Some("wet"),
        (.., Some("1")) => Some("chipped"),
        (.., Some("2")) => Some("damaged"),
        _ => None,
    });
    // Of the blocks that share the number: one with most of the words and of the properties, with the plainest name.
    let rank = |state: &BlockState| {
        let name = state.to_kind().to_str();
        let fitting =
            properties.iter().filter(|(name, value)| block::with_property(*state, name, value).is_ok());
        let named_count = words.iter().filter(|word| name.contains(*word)).count();
        let plainness = if named_count > 0 { name.len() } else { state.to_kind().props().len() };
        (std::cmp::Reverse((named_count, fitting.count())), plainness)
    };
    let chosen = *states.iter().min_by_key(|state| rank(state))?;
    let mut all = Vec::new();
    for &(name, value) in properties {
        all.extend_from_slice(&match (name, value.split_once('_').map_or(value, |parts| parts.0)) {
            ("half", _) if chosen.is_in(BlockTag::Slabs) => [("type", value); 2],
            ("decayable", _) => [("persistent", if value == "true" { "false" } else { "true" }); 2],
            ("variant", "lines") => [("axis", value.trim_start_matches("lines_")); 2],
            ("facing", side) if chosen.get(PropName::Face).is_some() => match side {
                "up" => [("face", "floor"), ("facing", if value.ends_with('x') { "west" } else { "north" })],
                "down" => {
                    [("face", "ceiling"), ("facing", if value.ends_with('x') { "west" } else { "north" })]
                }
                _ => [("face", "wall"), (name, value)],
            },
            _ => [(name, value); 2],
        });
    }
    Some(with_old_properties(chosen, &all))
}

fn numbered(id: i32, data: i32) -> Option<BlockState> {
    let (name, properties) = block::split_state(legacy::flattened(Registry::Block, id, data)?);
    vanilla_block(FLATTENED_VERSION, name, &properties.collect::<Vec<_>>())
}

fn newer_word(word: &str) -> &str {
    match word {
        "silver" => "light_gray",
        "smooth_granite" => "polished_granite",
        "smooth_diorite" => "polished_diorite",
        "smooth_andesite" => "polished_andesite",
        "smooth_sandstone" | "smooth_red_sandstone" => "cut_",
        "mossy_stonebrick" | "mossy_brick" => "mossy",
        "cracked_stonebrick" | "cracked_brick" => "cracked",
        "chiseled_stonebrick" | "chiseled_brick" => "chiseled",
        "lines_x" | "lines_y" | "lines_z" => "pillar",
        "houstonia" => "azure_bluet",
        "syringa" => "lilac",
        "paeonia" => "peony",
        "tall_grass" | "double_grass" => "grass",
        "double_fern" => "fern",
        "double_rose" => "rose",
        "wood_old" => "petrified",
        "stone" => "smooth_stone_slab",
        "all_stem" => "stem",
        word => word,
    }
}
