//! What a blueprint's blocks cost. No state that it keeps gives more back, when broken, than was paid for it.

use std::collections::BTreeMap;

use skyholm_data::nbt::snbt;
use skyholm_data::{PropName, PropValue, item};

use crate::base;
use crate::config::Whitelist;
use crate::prelude::*;

/// How many of each item are needed, by its name and its tag as text.
#[derive(Clone, Default)]
pub struct Cost(BTreeMap<(&'static str, String), (ItemStack, u32)>);

impl Cost {
    pub fn of(building: &Template, whitelist: &Whitelist) -> Self {
        let (mut cost, mut plain) = (Self::default(), BTreeMap::<usize, u32>::new());
        let palette = building.palette(0);
        for (_, place, nbt) in building.blocks() {
            let (state, tag) = (palette[place].state, whitelist.material_tag(palette[place].state, nbt));
            match tag {
                _ if base::is_base(nbt) => cost.add(base::item(), 1),
                Some(_) => cost.add(ItemStack::new(state.to_kind().to_item_kind(), 1, tag), 1),
                None => *plain.entry(place).or_default() += 1,
            }
        }
        for (place, block_count) in plain {
            for (kind, count) in items_for(palette[place].state) {
                cost.add(ItemStack::new(kind, 1, None), count * block_count);
            }
        }
        cost
    }

    /// Each item with its count, the commonest first.
    pub fn entries(&self) -> Vec<(ItemStack, u32)> {
        let mut entries: Vec<_> = self.0.values().cloned().collect();
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        entries
    }

    /// What this has more of than another.
    pub fn beyond(&self, other: &Self) -> Self {
        let rest = self.0.iter().filter_map(|(key, (stack, count))| {
            let extra =
                count.checked_sub(other.0.get(key).map_or(0, |own| own.1)).filter(|&extra| extra > 0)?;
            Some((key.clone(), (stack.clone(), extra)))
        });
        Self(rest.collect())
    }

    /// Takes what it can out of some slots, and leaves what is still owed.
    pub fn take_from<'a>(&mut self, slots: impl Iterator<Item = &'a mut Option<ItemStack>>) {
        for slot in slots {
            let Some((stack, owed)) =
                slot.as_ref().and_then(|stack| Some((stack, self.0.get_mut(&key_of(stack))?)))
            else {
                continue;
            };
            let taken = owed.1.min(stack.count().into());
            owed.1 -= taken;
            *slot = stack.counted(stack.count() - taken as u8);
        }
        self.0.retain(|_, owed| owed.1 > 0);
    }

    pub fn is_nothing(&self) -> bool {
        self.0.is_empty()
    }

    pub fn describe(&self) -> String {
        const MAX_NAMED: usize = 24;
        let entries = self.entries();
        let named =
            entries.iter().take(MAX_NAMED).map(|(stack, count)| format!("{count} {}", name_of(stack)));
        let rest = entries.len().checked_sub(MAX_NAMED + 1).map(|count| format!("{} more kinds", count + 1));
        named.chain(rest).collect::<Vec<_>>().join(", ")
    }

    fn add(&mut self, stack: ItemStack, count: u32) {
        if count > 0 && stack.item != ItemKind::Air {
            self.0.entry(key_of(&stack)).or_insert((stack, 0)).1 += count;
        }
    }
}

pub fn name_of(stack: &ItemStack) -> String {
    if plugin_item_id(stack) == Some(base::ID) {
        "capture base".into()
    } else {
        stack.item.to_str().replace('_', " ")
    }
}

fn key_of(stack: &ItemStack) -> (&'static str, String) {
    let tag = stack.nbt.as_ref().filter(|tag| !tag.is_empty());
    (stack.item.to_str(), tag.map_or(String::new(), |tag| snbt::to_text(&tag.clone().into())))
}

/// A state without what has grown on it, or been put in it.
pub fn bare(state: BlockState) -> BlockState {
    use PropName::*;
    if state.to_kind().to_str().ends_with("_cauldron") {
        return BlockState::CAULDRON;
    }
    let flags = [
        Waterlogged,
        Berries,
        Eye,
        HasBook,
        HasRecord,
        CanSummon,
        Slot0Occupied,
        Slot1Occupied,
        Slot2Occupied,
        Slot3Occupied,
        Slot4Occupied,
        Slot5Occupied,
    ];
    let state = flags.into_iter().fold(state, |state, flag| state.with_flag(flag, false));
    let numbers =
        [Age, Charges, HoneyLevel, Hatch].into_iter().chain(state.is(BlockKind::Composter).then_some(Level));
    // A pitcher plant has two halves only when it is grown.
    numbers
        .filter(|_| !state.is(BlockKind::PitcherCrop))
        .fold(state, |state, number| state.with_number(number, 0))
}

fn items_for(state: BlockState) -> Vec<(ItemKind, u32)> {
    let (kind, name) = (state.to_kind(), state.to_kind().to_str());
    let of_block = |name: &str| BlockKind::from_str(name).map_or(ItemKind::Air, BlockKind::to_item_kind);
    let is_second_half = state.get(PropName::Half) == Some(PropValue::Upper)
        || state.get(PropName::Part) == Some(PropValue::Foot);
    let is_source = state.number(PropName::Level) == 0;
    let one = |item| vec![(item, 1)];
    match kind {
        _ if is_second_half => Vec::new(),
        BlockKind::Water => vec![(ItemKind::WaterBucket, is_source.into())],
        BlockKind::Lava => vec![(ItemKind::LavaBucket, is_source.into())],
        BlockKind::Farmland | BlockKind::DirtPath => one(ItemKind::Dirt),
        BlockKind::PitcherCrop if state.number(PropName::Age) > 0 => one(ItemKind::PitcherPlant),
        BlockKind::BambooSapling => one(ItemKind::Bamboo),
        BlockKind::BigDripleafStem => one(ItemKind::BigDripleaf),
        BlockKind::TallSeagrass => vec![(ItemKind::Seagrass, 2)],
        BlockKind::BubbleColumn => one(ItemKind::WaterBucket),
        BlockKind::FrostedIce => one(ItemKind::Ice),
        _ if let Some(plant) = name.strip_prefix("potted_") => {
            vec![
                (ItemKind::FlowerPot, 1),
                (item::by_name(plant).unwrap_or(of_block(plant.trim_end_matches("_bush"))), 1),
            ]
        }
        _ if name.ends_with("candle_cake") => {
            vec![(ItemKind::Cake, 1), (of_block(name.trim_end_matches("_cake")), 1)]
        }
        _ if kind.to_item_kind() == ItemKind::Air => {
            one(of_block(name.trim_start_matches("attached_").trim_end_matches("_plant")))
        }
        _ => vec![(kind.to_item_kind(), count_in(state))],
    }
}

/// How many of its item one block is.
fn count_in(state: BlockState) -> u32 {
    use PropName::*;
    let faces = [Up, Down, North, South, East, West].into_iter().filter(|&face| state.flag(face)).count();
    match state.to_kind() {
        _ if state.get(Type) == Some(PropValue::Double) => 2,
        BlockKind::GlowLichen | BlockKind::SculkVein => faces.max(1) as u32,
        _ => [Candles, Pickles, Eggs, Layers, FlowerAmount]
            .into_iter()
            .fold(1, |most, name| most.max(state.number(name) as u32)),
    }
}

#[cfg(test)]
mod tests {
    use skyholm_data::block::parse_state;

    use super::*;

    #[test]
    fn a_block_costs_what_it_takes_to_build() {
        let cases = [
            ("oak_door[half=lower]", "1 oak door"),
            ("oak_door[half=upper]", ""),
            ("red_bed[part=foot]", ""),
            ("stone_slab[type=double]", "2 stone slab"),
            ("stone_slab[type=top]", "1 stone slab"),
            ("oak_stairs[half=top]", "1 oak stairs"),
            ("farmland", "1 dirt"),
            ("water[level=0]", "1 water bucket"),
            ("water[level=3]", ""),
            ("piston_head", ""),
            ("candle[candles=4]", "4 candle"),
            ("wall_torch", "1 torch"),
            ("wheat", "1 wheat seeds"),
            ("kelp_plant", "1 kelp"),
            ("attached_melon_stem", "1 melon seeds"),
            ("potted_azalea_bush", "1 azalea, 1 flower pot"),
            ("potted_dead_bush", "1 dead bush, 1 flower pot"),
            ("red_candle_cake", "1 cake, 1 red candle"),
        ];
        for (block, expected) in cases {
            let blocks = [(BlockPos::default(), parse_state(block).unwrap().into(), None)];
            let building = Template::of_blocks([1; 3], blocks).unwrap();
            assert_eq!(Cost::of(&building, &Whitelist::default()).describe(), expected, "{block}");
        }
    }

    #[test]
    fn only_what_cannot_be_harvested_is_free() {
        // A bed is paid for with its head.
        let paid_part = |kind: &BlockKind| bare(kind.to_state()).set(PropName::Part, PropValue::Head);
        let is_free = |kind: &BlockKind| items_for(paid_part(kind)).iter().all(|own| own.0 == ItemKind::Air);
        let free: Vec<_> = BlockKind::ALL.into_iter().filter(is_free).map(BlockKind::to_str).collect();
        let expected = "air piston_head moving_piston fire soul_fire nether_portal end_portal end_gateway void_air cave_air";
        assert_eq!(free.join(" "), expected);
    }
}
