//! What a vanilla client is shown for a modded or newer block or item: the operator's choice, or a guess by name.

use skyholm_data::{BlockState, BlockStateExt, COLOURS, ItemKind, block, item, short_id};

use crate::pack::{Document, Node, matches_wildcard};

/// A word that gives a block's shape, the ending of vanilla's blocks of that shape, and the one to fall back on.
const BLOCK_SHAPES: &[(&str, &str, &str)] = &[
    ("wall_hanging_sign", "wall_hanging_sign", "oak_wall_hanging_sign"),
    ("hanging_sign", "hanging_sign", "oak_hanging_sign"),
    ("wall_sign", "wall_sign", "oak_wall_sign"),
    ("wall_torch", "wall_torch", "wall_torch"),
    ("fence_gate", "fence_gate", "oak_fence_gate"),
    ("pressure_plate", "pressure_plate", "stone_pressure_plate"),
    ("stairs", "stairs", "stone_stairs"),
    ("slope", "stairs", "stone_stairs"),
    ("slab", "slab", "stone_slab"),
    ("wall", "wall", "cobblestone_wall"),
    ("fence", "fence", "oak_fence"),
    ("post", "fence", "oak_fence"),
    ("pane", "glass_pane", "glass_pane"),
    ("bars", "bars", "iron_bars"),
    ("trapdoor", "trapdoor", "oak_trapdoor"),
    ("door", "door", "oak_door"),
    ("sign", "sign", "oak_sign"),
    ("button", "button", "stone_button"),
    ("lever", "lever", "lever"),
    ("ladder", "ladder", "ladder"),
    ("chain", "chain", "chain"),
    ("torch", "torch", "torch"),
    ("lantern", "lantern", "lantern"),
    ("lamp", "lamp", "glowstone"),
    ("bulb", "lamp", "redstone_lamp"),
    ("candle", "candle", "candle"),
    ("carpet", "carpet", "white_carpet"),
    ("litter", "carpet", "moss_carpet"),
    ("rail", "rail", "rail"),
    ("bed", "bed", "red_bed"),
    ("chest", "chest", "chest"),
    ("barrel", "barrel", "barrel"),
    ("crate", "barrel", "barrel"),
    ("cabinet", "barrel", "barrel"),
    ("bookshelf", "bookshelf", "bookshelf"),
    ("log", "log", "oak_log"),
    ("wood", "wood", "oak_wood"),
    ("planks", "planks", "oak_planks"),
    ("leaves", "leaves", "oak_leaves"),
    ("hedge", "leaves", "oak_leaves"),
    ("glass", "glass", "glass"),
    ("window", "glass", "glass"),
    ("bricks", "bricks", "stone_bricks"),
    ("ore", "ore", "stone"),
    ("short_dry_grass", "bush", "dead_bush"),
    ("tall_dry_grass", "bush", "dead_bush"),
    ("grass", "grass_block", "grass_block"),
    ("soil", "soil", "dirt"),
    ("farmland", "farmland", "farmland"),
    ("sapling", "sapling", "oak_sapling"),
    ("pile", "carpet", "moss_carpet"),
    ("flower", "tulip", "poppy"),
    ("wildflowers", "petals", "pink_petals"),
    ("eyeblossom", "tulip", "poppy"),
    ("bush", "fern", "fern"),
    ("berry", "fern", "fern"),
    ("crop", "wheat", "wheat"),
    ("seeds", "wheat", "wheat"),
    ("vine", "vine", "vine"),
    ("ivy", "vine", "vine"),
    ("hanging_moss", "roots", "hanging_roots"),
    ("water", "water", "water"),
    ("lava", "lava", "lava"),
    ("air", "air", "air"),
];

const ITEM_SHAPES: &[(&str, &str, &str)] = &[
    ("pickaxe", "pickaxe", "stone_pickaxe"),
    ("axe", "axe", "stone_axe"),
    ("shovel", "shovel", "stone_shovel"),
    ("hoe", "hoe", "stone_hoe"),
    ("sword", "sword", "stone_sword"),
    ("spear", "sword", "stone_sword"),
    ("mace", "axe", "iron_axe"),
    ("bow", "bow", "bow"),
    ("shield", "shield", "shield"),
    ("helmet", "helmet", "leather_helmet"),
    ("chestplate", "chestplate", "leather_chestplate"),
    ("leggings", "leggings", "leather_leggings"),
    ("boots", "boots", "leather_boots"),
    ("ingot", "ingot", "copper_ingot"),
    ("nugget", "nugget", "iron_nugget"),
    ("seeds", "seeds", "wheat_seeds"),
    ("boat", "boat", "oak_boat"),
    ("book", "book", "book"),
    ("bundle", "bundle", "bundle"),
];

/// Longer names are not taken apart, which bounds the search among their words.
const MAX_WORDS: usize = 12;

/// The operator's table. Its ids may hold `*`, and the first match counts.
#[derive(Clone, Debug, Default)]
pub struct StandIns {
    blocks: Vec<(String, BlockState)>,
    items: Vec<(String, ItemKind)>,
}

impl StandIns {
    /// Reads `{blocks: {id: state}, items: {id: item}}`.
    pub fn read(document: &Document) -> Self {
        fn table<T>(node: Node, parse: impl Fn(Node) -> Option<T>) -> Vec<(String, T)> {
            node.entries()
                .filter_map(|(id, value)| Some((skyholm_data::full_id(id), parse(value)?)))
                .collect()
        }
        let root = document.root();
        Self {
            blocks: table(root.get("blocks"), |node| node.vanilla_block()),
            items: table(root.get("items"), |node| node.vanilla_item()),
        }
    }

    /// The block that the operator has chosen for an id.
    pub fn chosen_block(&self, id: &str) -> Option<BlockState> {
        chosen(&self.blocks, id)
    }

    /// The same for an item.
    pub fn chosen_item(&self, id: &str) -> Option<ItemKind> {
        chosen(&self.items, id)
    }

    /// The block for an id that 1.20.1 lacks. What cannot be guessed is stone, so that a floor stays a floor.
    pub fn block(&self, id: &str) -> BlockState {
        let (words, known) = (words_of(id), |name: &str| block::by_name(name).ok());
        let is_plain_cube =
            |state: &BlockState| state.physics().opacity == 15 && state.block_entity_kind().is_none();
        chosen(&self.blocks, id)
            .or_else(|| known(&words.join("_")))
            .or_else(|| (words.last() == Some(&"portal")).then_some(BlockState::NETHER_PORTAL))
            .or_else(|| by_shape(&words, BLOCK_SHAPES, known))
            .or_else(|| runs(&words).find_map(|run| known(&run).filter(is_plain_cube)))
            .or_else(|| {
                known(&format!("{}_concrete", runs(&words).find(|run| COLOURS.contains(&run.as_str()))?))
            })
            .unwrap_or(BlockState::STONE)
    }

    /// The item for an id that 1.20.1 lacks, unless its name says nothing.
    pub fn item(&self, id: &str) -> Option<ItemKind> {
        let words = words_of(id);
        chosen(&self.items, id)
            .or_else(|| item::by_name(&words.join("_")))
            .or_else(|| by_shape(&words, ITEM_SHAPES, item::by_name))
            .or_else(|| by_shape(&words, BLOCK_SHAPES, item::by_name))
            .filter(|&kind| kind != ItemKind::Air)
    }
}

fn chosen<T: Copy>(table: &[(String, T)], id: &str) -> Option<T> {
    let id = skyholm_data::full_id(id);
    table.iter().find(|(pattern, _)| matches_wildcard(pattern, &id)).map(|entry| entry.1)
}

fn words_of(id: &str) -> Vec<&str> {
    let path = id.split_once(':').map_or(short_id(id), |(_, path)| path);
    path.split(['_', '/']).filter(|word| word.parse::<u32>().is_err()).take(MAX_WORDS).collect()
}

/// Every stretch of neighbouring words: the longest first, and of those the last.
fn runs<'a>(words: &'a [&str]) -> impl Iterator<Item = String> + 'a {
    (1..=words.len()).rev().flat_map(|length| words.windows(length).rev()).map(|run| run.join("_"))
}

/// The shape word that ends the name counts, or else the first in the table. The other words may name a material.
fn by_shape<T>(
    words: &[&str],
    shapes: &[(&str, &str, &str)],
    known: impl Fn(&str) -> Option<T>,
) -> Option<T> {
    let name = format!("_{}_", words.join("_"));
    let &(_, ending, fallback) = shapes
        .iter()
        .find(|shape| name.ends_with(&format!("_{}_", shape.0)))
        .or_else(|| shapes.iter().find(|shape| name.contains(&format!("_{}_", shape.0))))?;
    runs(words).find_map(|run| known(&format!("{run}_{ending}"))).or_else(|| known(fallback))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guess_keeps_the_shape_and_where_it_can_the_material() {
        for (id, expected) in [
            ("a:moon_brick_stairs", "brick_stairs"),
            ("a:slab_hemp", "stone_slab"),
            ("a:rubber_log", "oak_log"),
            ("a:golden_birch_leaves", "birch_leaves"),
            ("a:fancy_red_stained_glass_pane_3", "red_stained_glass_pane"),
            ("a:maple_wall_sign", "oak_wall_sign"),
            ("a:brass_wall_lantern", "lantern"),
            ("a:rich_dirt", "dirt"),
            ("a:light_blue_vinyl", "light_blue_concrete"),
            ("a:reactor", "stone"),
            ("a:sky_portal", "nether_portal"),
            ("a:portal_frame", "stone"),
            ("minecraft:pale_oak_fence_gate", "oak_fence_gate"),
            ("minecraft:tuff_brick_wall", "brick_wall"),
        ] {
            assert_eq!(StandIns::default().block(id).to_kind().to_str(), expected, "{id}");
        }
        let items = ["a:tin_pickaxe", "a:rubber_sapling", "a:wrench"].map(|id| StandIns::default().item(id));
        assert_eq!(items, [Some(ItemKind::StonePickaxe), Some(ItemKind::OakSapling), None]);
    }

    #[test]
    fn every_fallback_exists() {
        assert!(BLOCK_SHAPES.iter().all(|shape| block::by_name(shape.2).is_ok()));
        assert!(ITEM_SHAPES.iter().all(|shape| item::by_name(shape.2).is_some()));
    }
}
