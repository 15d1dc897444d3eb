//! Vanilla's tags: sent whole to clients, and asked by the game's rules.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::{BlockKind, ItemKind};

/// One tag of one registry. Names have no `minecraft:` prefix.
pub struct Tag {
    /// The registry, such as `block` or `worldgen/biome`.
    pub registry: &'static str,
    /// The tag's name.
    pub name: &'static str,
    members: &'static str,
}

impl Tag {
    /// The registry ids of its members.
    pub fn ids(&self) -> impl Iterator<Item = u16> + use<> {
        self.members.split_whitespace().map(|id| id.parse().expect("the generator writes numbers"))
    }
}

/// Every vanilla tag, grouped by registry.
pub fn all() -> impl Iterator<Item = Tag> {
    include_str!("../tables/tags.txt").lines().filter(|line| !line.starts_with('#')).map(|line| {
        let mut words = line.splitn(3, ' ');
        let mut next = || words.next().unwrap_or("");
        Tag { registry: next(), name: next(), members: next() }
    })
}

/// The items of a vanilla tag. An unknown tag has none.
pub fn items(name: &str) -> &'static [ItemKind] {
    static TAGS: LazyLock<HashMap<&str, Vec<ItemKind>>> = LazyLock::new(|| {
        let tags = all().filter(|tag| tag.registry == "item");
        tags.map(|tag| (tag.name, tag.ids().filter_map(ItemKind::from_raw).collect())).collect()
    });
    TAGS.get(crate::short_id(name)).map_or(&[], Vec::as_slice)
}

macro_rules! block_tags {
    ($($variant:ident $name:literal),* $(,)?) => {
        /// The block tags that the game's rules ask about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum BlockTag {
            $(#[doc = concat!("`#minecraft:", $name, "`.")] $variant),*
        }
        const BLOCK_TAG_NAMES: &[&str] = &[$($name),*];
    };
}

block_tags! {
    AllSigns "all_signs", Anvil "anvil", Banners "banners", Beds "beds", Buttons "buttons",
    Campfires "campfires", Candles "candles", CeilingHangingSigns "ceiling_hanging_signs", Crops "crops",
    Dirt "dirt", Doors "doors", FenceGates "fence_gates", Fences "fences", Flowers "flowers",
    Impermeable "impermeable", JungleLogs "jungle_logs", Leaves "leaves", MineableAxe "mineable/axe", MineableHoe "mineable/hoe",
    MineableShovel "mineable/shovel",
    MineablePickaxe "mineable/pickaxe", NeedsStoneTool "needs_stone_tool", NeedsIronTool "needs_iron_tool",
    NeedsDiamondTool "needs_diamond_tool", SwordEfficient "sword_efficient", Logs "logs", Climbable "climbable",
    Fire "fire", PressurePlates "pressure_plates", Rails "rails", Sand "sand",
    Saplings "saplings", ShulkerBoxes "shulker_boxes", Slabs "slabs", Snow "snow", Stairs "stairs",
    StandingSigns "standing_signs", Trapdoors "trapdoors", WallCorals "wall_corals",
    WallHangingSigns "wall_hanging_signs", WallPostOverride "wall_post_override", WallSigns "wall_signs",
    Walls "walls", WoodenFences "wooden_fences", Wool "wool", WoolCarpets "wool_carpets",
}

impl BlockTag {
    /// Whether the block is a member.
    pub fn contains(self, kind: BlockKind) -> bool {
        TAGS_OF_BLOCK[usize::from(kind.to_raw())] >> self as u8 & 1 == 1
    }
}

static TAGS_OF_BLOCK: LazyLock<Vec<u128>> = LazyLock::new(|| {
    let mut masks = vec![0; BlockKind::ALL.len()];
    for (bit, name) in BLOCK_TAG_NAMES.iter().enumerate() {
        let tag = all().find(|tag| tag.registry == "block" && tag.name == *name);
        for id in tag.expect("every `BlockTag` is a vanilla tag").ids() {
            masks[usize::from(id)] |= 1 << bit;
        }
    }
    masks
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_vanillas_398_tags() {
        assert_eq!(all().count(), 398);
        assert!(BlockTag::Fences.contains(BlockKind::NetherBrickFence));
        assert!(!BlockTag::WoodenFences.contains(BlockKind::NetherBrickFence));
    }
}
