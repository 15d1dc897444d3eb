//! Tags: sent whole to clients, and asked by the game's rules.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use crate::{BlockKind, ItemKind, short_id};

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

/// What data packs can tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Registry {
    Block,
    Item,
}

impl Registry {
    /// Both, with their names.
    pub const ALL: [(&str, Self); 2] = [("block", Self::Block), ("item", Self::Item)];
}

/// The block and item tags of a server.
#[derive(Clone)]
pub struct Tags {
    /// By [`Registry`], and then by id without `minecraft:`.
    members: [BTreeMap<String, Arc<[u16]>>; 2],
    /// For each block, a bit for each [`BlockTag`].
    masks: Vec<u128>,
}

thread_local! {
    /// Nearly every rule asks about tags, far from anything that knows the server. So a thread knows them.
    static CURRENT: RefCell<Arc<Tags>> = RefCell::new(Tags::vanilla());
}

impl Tags {
    /// Those of a server with no data pack.
    pub fn vanilla() -> Arc<Self> {
        static VANILLA: LazyLock<Arc<Tags>> = LazyLock::new(|| {
            let mut tags = Tags { members: Default::default(), masks: vec![0; BlockKind::ALL.len()] };
            for (name, registry) in Registry::ALL {
                all()
                    .filter(|tag| tag.registry == name)
                    .for_each(|tag| tags.set(registry, tag.name, tag.ids().collect()));
            }
            Arc::new(tags)
        });
        VANILLA.clone()
    }

    /// Those that this thread's rules follow.
    pub fn current() -> Arc<Self> {
        CURRENT.with_borrow(Arc::clone)
    }

    /// Has this thread's rules follow these.
    pub fn install(self: Arc<Self>) {
        CURRENT.set(self);
    }

    /// The registry ids in a tag, if there is such a tag.
    pub fn members(&self, registry: Registry, id: &str) -> Option<&[u16]> {
        self.members[registry as usize].get(short_id(id)).map(|members| &**members)
    }

    /// The items of a tag. An unknown tag has none.
    pub fn items(&self, id: &str) -> impl Iterator<Item = ItemKind> {
        self.members(Registry::Item, id).into_iter().flatten().filter_map(|&id| ItemKind::from_raw(id))
    }

    /// The blocks of a tag. An unknown tag has none.
    pub fn blocks(&self, id: &str) -> impl Iterator<Item = BlockKind> {
        self.members(Registry::Block, id).into_iter().flatten().filter_map(|&id| BlockKind::from_raw(id))
    }

    /// Every tag's id, without `minecraft:`.
    pub fn names(&self, registry: Registry) -> impl Iterator<Item = &str> {
        self.members[registry as usize].keys().map(String::as_str)
    }

    /// Adds or replaces a tag.
    pub fn set(&mut self, registry: Registry, id: &str, members: Arc<[u16]>) {
        if let Some(bit) =
            BLOCK_TAG_NAMES.iter().position(|&name| registry == Registry::Block && name == short_id(id))
        {
            self.masks.iter_mut().for_each(|mask| *mask &= !(1 << bit));
            members.iter().for_each(|&id| self.masks[usize::from(id)] |= 1 << bit);
        }
        self.members[registry as usize].insert(short_id(id).to_owned(), members);
    }
}

/// Whether an item is in a tag.
pub fn has_item(id: &str, item: ItemKind) -> bool {
    CURRENT
        .with_borrow(|tags| tags.members(Registry::Item, id).is_some_and(|all| all.contains(&item.to_raw())))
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
    BambooPlantableOn "bamboo_plantable_on", CandleCakes "candle_cakes", Cauldrons "cauldrons",
    ConvertableToMud "convertable_to_mud", InfiniburnEnd "infiniburn_end", InfiniburnNether "infiniburn_nether",
    InfiniburnOverworld "infiniburn_overworld", MaintainsFarmland "maintains_farmland", MossReplaceable "moss_replaceable",
    MushroomGrowBlock "mushroom_grow_block", Nylium "nylium", ReplaceableByTrees "replaceable_by_trees",
    SoulFireBaseBlocks "soul_fire_base_blocks", StoneButtons "stone_buttons", StonePressurePlates "stone_pressure_plates",
    TallFlowers "tall_flowers", LogsThatBurn "logs_that_burn", Planks "planks", WoodenSlabs "wooden_slabs",
    WoodenStairs "wooden_stairs", FlowerPots "flower_pots",
}

impl BlockTag {
    /// Whether the block is a member.
    pub fn contains(self, kind: BlockKind) -> bool {
        CURRENT.with_borrow(|tags| tags.masks[usize::from(kind.to_raw())] >> self as u8 & 1 == 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_vanillas_398_tags() {
        assert_eq!(all().count(), 398);
        assert!(BLOCK_TAG_NAMES.iter().all(|name| Tags::vanilla().members(Registry::Block, name).is_some()));
        assert!(BlockTag::Fences.contains(BlockKind::NetherBrickFence));
        assert!(!BlockTag::WoodenFences.contains(BlockKind::NetherBrickFence));
    }
}
