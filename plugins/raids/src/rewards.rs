//! The chests that a victory above the default tier brings, and our loot tables for them.

use serde_json::{Value, json};
use skyholm_data::item;
use skyholm_data::text::titled;
use skyholm_game::{drop_at, icon, loot, with_loot};
use skyholm_host::dimension::ChunkAccess;
use skyholm_host::guard::ask_guards;
use skyholm_world::Area;

use crate::prelude::*;

const KINDS: [&str; 2] = ["valuables", "magic"];
const CHEST_SLOTS: usize = 27;
const REACH: i32 = 3;
/// How far under and over the centre a place is sought.
const HEIGHTS: std::ops::Range<i32> = -3..12;
/// By tier from Hero: the rolls of emeralds, of metals and gems, of books, and of totems.
const ROLLS: [[i32; 4]; 4] = [[1, 10, 4, 0], [2, 15, 7, 1], [3, 20, 10, 2], [5, 20, 14, 3]];

pub fn build(setup: &mut Setup) {
    for tier in (1..5).map(Tier) {
        KINDS
            .into_iter()
            .zip(tables(tier))
            .for_each(|(kind, table)| loot::add_table(setup, table_id(tier, kind), table));
    }
    loot::add_items(setup, |id| {
        let power = id.strip_prefix("difficultraids:")?.strip_suffix("_totem")?;
        Some(icon(ItemKind::TotemOfUndying, &format!("Totem of {}", titled(power)), ""))
    });
}

/// What finds no place for its chest is dropped at the centre.
pub fn place(world: &mut World, raid: &Raid, dimension: DimensionId) {
    let (config, luck) = (Config::of(world), f64::from(difficulty(world) == Difficulty::Hard));
    let pair_count = usize::from(raid.tier() > Tier::DEFAULT)
        * if config.is_insane { config.insanity_factor as usize } else { 1 };
    for kind in KINDS.iter().cycle().take(2 * pair_count) {
        let Some(nbt) =
            with_loot(world, compound! { "LootTable" => table_id(raid.tier(), kind) }, CHEST_SLOTS, luck)
        else {
            continue;
        };
        let chest = Block { state: BlockState::CHEST, nbt: Some(nbt.clone()) };
        let placed = free_cell(world, dimension, raid.centre()).filter(|&cell| {
            world.resource_mut::<Dimensions>()[dimension].chunks_mut().set_block(cell, chest).is_ok()
        });
        if placed.is_none() {
            let stacks = nbt.children("Items").iter().filter_map(item::from_nbt);
            stacks.for_each(|stack| _ = drop_at(world, dimension, middle_of(raid.centre().up()), &stack));
        }
        let BlockPos { x, y, z } = placed.unwrap_or(raid.centre());
        for hero in raid.present_heroes(world, dimension) {
            tell(world, hero, format!("The raid's {kind}: look at {x} {y} {z}").color(Color::GOLD));
        }
    }
}

/// The lowest air that has something under it, and failing that any air.
fn free_cell(world: &mut World, dimension: DimensionId, centre: BlockPos) -> Option<BlockPos> {
    let corner = |sign: i32, y| centre + BlockPos::new(sign * REACH, y, sign * REACH);
    let mut cells: Vec<_> =
        Area::between(corner(-1, HEIGHTS.start), corner(1, HEIGHTS.end)).positions().collect();
    cells.shuffle(chance(world));
    let (loaded, cause) = (chunks(world, dimension), Cause::Force(Force::Machine, Some(centre)));
    cells.retain(|&cell| {
        loaded.block(cell).is_air()
            && loaded.block_entity(cell.down()).is_none()
            && loaded.check_changeable(cell).is_ok()
            && ask_guards(world, cause, ActionKind::Place, dimension, cell).is_ok()
    });
    cells
        .into_iter()
        .min_by_key(|&cell| (!loaded.block(cell.down()).physics().solid, (cell.y - centre.y).abs()))
}

fn table_id(tier: Tier, kind: &str) -> String {
    format!("difficultraids:raid_loot/{}/{kind}", tier.name())
}

fn tables(tier: Tier) -> [Value; 2] {
    let [emerald_rolls, metal_rolls, book_rolls, totem_rolls] = ROLLS[tier.0 - 1];
    let some = |name, weight, [min, max]: [i32; 2]| json!({"type": "item", "name": name, "weight": weight, "functions": [{"function": "set_count", "count": {"min": min, "max": max}}]});
    let mut metals =
        vec![some("iron_ingot", 8, [3, 10]), some("gold_ingot", 5, [2, 8]), some("diamond", 2, [1, 3])];
    metals.extend((tier.0 >= 3).then(|| some("netherite_scrap", 1, [1, 2])));
    let power = json!({"min": 6 * tier.0, "max": 12 + 8 * tier.0});
    let book = json!({"type": "item", "name": "book", "functions": [{"function": "enchant_with_levels", "levels": power, "treasure": true}]});
    [
        json!({"pools": [
            {"rolls": emerald_rolls, "entries": [some("emerald", 1, if tier.0 == 1 { [32, 64] } else { [48, 128] })]},
            {"rolls": metal_rolls, "bonus_rolls": 1, "entries": metals},
        ]}),
        json!({"pools": [
            {"rolls": book_rolls, "bonus_rolls": 2, "entries": [book]},
            {"rolls": totem_rolls, "entries": [some("totem_of_undying", 1, [1, 1])]},
        ]}),
    ]
}
