//! Vanilla's ores, which stand in for those of every material.

use crate::materials::Drop;
use crate::prelude::*;

pub struct VanillaOre {
    pub name: &'static str,
    pub drop: Drop,
    is_metal: bool,
    /// What a material's colour is compared with. Diamond has none: it is worth too much to be chosen by looks.
    colour: Option<u32>,
}

/// Of each kind the cheap ones come first.
pub static VANILLA_ORES: [VanillaOre; 9] = [
    VanillaOre::new("iron", ItemKind::RawIron, [1, 1], true, Some(0xb0_b0_b0)),
    VanillaOre::new("copper", ItemKind::RawCopper, [2, 5], true, Some(0xd8_70_48)),
    VanillaOre::new("gold", ItemKind::RawGold, [1, 1], true, Some(0xf8_d8_30)),
    VanillaOre::new("coal", ItemKind::Coal, [1, 1], false, Some(0x20_20_20)),
    VanillaOre::new("lapis", ItemKind::LapisLazuli, [4, 9], false, Some(0x40_68_d8)),
    VanillaOre::new("redstone", ItemKind::Redstone, [4, 5], false, Some(0xe0_28_28)),
    VanillaOre::new("emerald", ItemKind::Emerald, [1, 1], false, Some(0x28_d8_58)),
    VanillaOre::new("quartz", ItemKind::Quartz, [1, 1], false, Some(0xe8_e4_dc)),
    VanillaOre::new("diamond", ItemKind::Diamond, [1, 1], false, None),
];
/// A material with no colour gets one of so many cheap ones, by its id.
const CHEAP_COUNT: i32 = 2;

impl VanillaOre {
    const fn new(
        name: &'static str,
        item: ItemKind,
        count: [i32; 2],
        is_metal: bool,
        colour: Option<u32>,
    ) -> Self {
        let is_uniform = matches!(item, ItemKind::Redstone);
        Self { name, drop: Drop { item, count, is_uniform }, is_metal, colour }
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        VANILLA_ORES.iter().find(|own| own.name == name)
    }

    /// The stand-in for a mod's material. It depends on nothing but that material.
    pub fn like(id: &str, is_metal: bool, colour: Option<u32>) -> &'static Self {
        let mut alike = VANILLA_ORES.iter().filter(|own| own.is_metal == is_metal);
        let chosen = match colour {
            Some(colour) => {
                alike.min_by_key(|own| own.colour.map_or(u32::MAX, |own| difference(own, colour)))
            }
            None => alike.nth(Dice::new(0, id).below(CHEAP_COUNT, 0, 0, 0) as usize),
        };
        chosen.expect("there are metals and gems")
    }

    /// Its ore as it looks best in a rock.
    pub fn ore_in(&self, rock: Option<BlockKind>) -> BlockState {
        use BlockKind::*;
        let prefix = match (self.name, rock) {
            ("quartz", _) => "nether_",
            ("gold", Some(Netherrack | Basalt | Blackstone | SoulSand | SoulSoil | MagmaBlock)) => "nether_",
            (_, Some(Deepslate | Tuff)) => "deepslate_",
            _ => "",
        };
        block::by_name(&format!("{prefix}{}_ore", self.name)).expect("each has these ores")
    }

    /// Its storage block. A gem has no raw one.
    pub fn block(&self, is_raw: bool) -> BlockState {
        let prefix = if is_raw && self.is_metal { "raw_" } else { "" };
        block::by_name(&format!("{prefix}{}_block", self.name)).expect("each has these blocks")
    }
}

fn difference(a: u32, b: u32) -> u32 {
    let channels = a.to_le_bytes().into_iter().zip(b.to_le_bytes()).take(3);
    channels.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}
