//! How long items burn in a furnace.

use crate::{ItemKind, tags};

const BY_TAG: [(&str, i32); 20] = [
    ("non_flammable_wood", 0),
    ("boats", 1200),
    ("hanging_signs", 800),
    ("logs", 300),
    ("bamboo_blocks", 300),
    ("planks", 300),
    ("wooden_stairs", 300),
    ("wooden_trapdoors", 300),
    ("wooden_pressure_plates", 300),
    ("wooden_fences", 300),
    ("fence_gates", 300),
    ("banners", 300),
    ("signs", 200),
    ("wooden_doors", 200),
    ("wooden_slabs", 150),
    ("wool", 100),
    ("wooden_buttons", 100),
    ("saplings", 100),
    ("wool_carpets", 67),
    ("coals", 1600),
];

/// In ticks, or 0 for what does not burn.
pub fn burn_ticks(item: ItemKind) -> i32 {
    use ItemKind::*;
    match item {
        LavaBucket => 20_000,
        CoalBlock => 16_000,
        DriedKelpBlock => 4001,
        BlazeRod => 2400,
        BambooMosaic | BambooMosaicStairs | Barrel | Bookshelf | Bow | CartographyTable | Chest
        | ChiseledBookshelf | Composter | CraftingTable | Crossbow | DaylightDetector | FishingRod
        | FletchingTable | Jukebox | Ladder | Lectern | Loom | MangroveRoots | NoteBlock | SmithingTable
        | TrappedChest => 300,
        WoodenAxe | WoodenHoe | WoodenPickaxe | WoodenShovel | WoodenSword => 200,
        BambooMosaicSlab => 150,
        Bowl | DeadBush | Stick => 100,
        Bamboo | Scaffolding => 50,
        _ => BY_TAG.iter().find(|(tag, _)| tags::has_item(tag, item)).map_or(0, |&(_, ticks)| ticks),
    }
}

/// What stays behind when an item is crafted with or burnt.
pub fn leftover(item: ItemKind) -> Option<ItemKind> {
    match item {
        ItemKind::LavaBucket | ItemKind::MilkBucket | ItemKind::WaterBucket => Some(ItemKind::Bucket),
        ItemKind::DragonBreath | ItemKind::HoneyBottle => Some(ItemKind::GlassBottle),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuel_times_are_vanillas() {
        let expected = "lava_bucket 20000 coal_block 16000 dried_kelp_block 4001 blaze_rod 2400 coal 1600 charcoal 1600 \
            oak_boat 1200 birch_chest_boat 1200 oak_hanging_sign 800 oak_log 300 cherry_planks 300 chest 300 wooden_axe 200 \
            oak_door 200 oak_sign 200 oak_slab 150 stick 100 oak_sapling 100 red_wool 100 red_carpet 67 bamboo 50 \
            crimson_planks 0 warped_stem 0 warped_sign 0 stone 0";
        for pair in expected.split(' ').collect::<Vec<_>>().chunks(2) {
            assert_eq!(burn_ticks(ItemKind::from_str(pair[0]).unwrap()).to_string(), pair[1], "{}", pair[0]);
        }
    }
}
