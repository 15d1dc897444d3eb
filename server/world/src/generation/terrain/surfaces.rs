//! The blocks with which each biome covers the rock. All of them are solid, so none changes a height.

use std::cell::OnceCell;

use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockState as B, ChunkPos};

use super::biome::Biome::{self, *};
use super::blocks::Blocks;
use super::landscape::SEA_LEVEL;
use super::lattice::Sheet;
use super::pattern::{Pattern, Stack};
use crate::generation::noise::{Dice, Noise};

/// The badlands' stripes begin at this y.
const STRIPES_BOTTOM: i32 = 56;
const STRIPES: [B; 10] = [
    B::TERRACOTTA,
    B::TERRACOTTA,
    B::TERRACOTTA,
    B::TERRACOTTA,
    B::ORANGE_TERRACOTTA,
    B::YELLOW_TERRACOTTA,
    B::BROWN_TERRACOTTA,
    B::RED_TERRACOTTA,
    B::WHITE_TERRACOTTA,
    B::LIGHT_GRAY_TERRACOTTA,
];
/// A slope, in blocks of height for two across, at which mountains and badlands are bare.
const CLIFF: i32 = 4;

/// The noises of one seed.
pub struct Surfaces {
    patches: Noise,
    dice: Dice,
}

/// The biomes in and around one chunk, which cover its floors.
pub struct Covering<'a> {
    surfaces: &'a Surfaces,
    pub stacks: Sheet<Stack>,
    /// The patches' noise in each column.
    patches: OnceCell<[f32; 256]>,
}

/// The top of some rock.
#[derive(Clone, Copy)]
pub struct Floor {
    /// Its column.
    pub x: i32,
    pub z: i32,
    /// The first y over it.
    pub y: i32,
    /// Stone or netherrack. Other rock stays bare.
    pub rock: B,
    /// How much water or lava stands on it.
    pub depth: i32,
    /// How much the ground rises across it, between its neighbours.
    pub slope: i32,
}

/// The top block, the few under it, and the few under those.
type Cover = [B; 3];

const GRASS: Cover = [B::GRASS_BLOCK, B::DIRT, B::STONE];
const SAND: Cover = [B::SAND, B::SAND, B::SANDSTONE];
const GRAVEL: Cover = [B::GRAVEL, B::STONE, B::STONE];
const STONE: Cover = [B::STONE; 3];
const SNOW: Cover = [B::SNOW_BLOCK, B::SNOW_BLOCK, B::STONE];

impl Surfaces {
    pub fn new(seed: i64) -> Self {
        Self { patches: Noise::new(seed, "patches", 22.0, 3), dice: Dice::new(seed, "surfaces") }
    }

    pub fn around(&self, chunk: ChunkPos, pattern: &Pattern) -> Covering<'_> {
        let stacks = Sheet::of_middles(chunk, |middles| pattern.stacks(middles));
        Covering { surfaces: self, stacks, patches: OnceCell::new() }
    }
}

impl Covering<'_> {
    /// Replaces the top of a floor, down to wherever its rock ends.
    pub fn cover(&self, blocks: &mut Blocks, floor: Floor) {
        let (Floor { x, y: top, z, rock, .. }, Surfaces { patches, dice }) = (floor, self.surfaces);
        // A neighbour's biome is taken now and then, or borders would be steps of four blocks.
        let strays = dice.several_below(3, x, 0, z);
        let biome = self.stacks.get(x + strays[0] - 1, z + strays[1] - 1).surface;
        let column = |index: usize| (x & !15 | index as i32 & 15, z & !15 | index as i32 >> 4);
        let patches = self.patches.get_or_init(|| patches.over(&std::array::from_fn(column)));
        let patch = patches[((z & 15) << 4 | x & 15) as usize];
        let cover = match rock {
            B::STONE => overworld_cover(biome, floor, patch),
            B::NETHERRACK if biome.home() == Some(DimensionKind::Nether) => nether_cover(biome, floor, patch),
            _ => return,
        };
        let thickness = 4 + i32::from(patch > 0.5);
        let is_striped = rock == B::STONE && matches!(biome, Badlands | ErodedBadlands | WoodedBadlands);
        let bottom = (top - thickness - 3).min(if is_striped { STRIPES_BOTTOM } else { top });
        for y in (bottom.max(1)..top).rev() {
            if *blocks.at(x, y, z) != rock {
                break;
            }
            let state = match cover[usize::from(y < top - 1) + usize::from(y < top - thickness)] {
                B::TERRACOTTA => STRIPES[dice.below(STRIPES.len() as i32, 0, y * 2 / 3, 0) as usize],
                state if *blocks.at(x, y - 1, z) != rock => held_up(state),
                state => state,
            };
            *blocks.at(x, y, z) = state;
        }
    }
}

/// What takes the place of a block that would fall into a cave.
pub fn held_up(state: B) -> B {
    match state {
        B::SAND => B::SANDSTONE,
        B::RED_SAND => B::RED_SANDSTONE,
        B::GRAVEL => B::STONE,
        _ => state,
    }
}

fn overworld_cover(biome: Biome, floor: Floor, patch: f32) -> Cover {
    let (soil, is_cliff) = (|top| [top, B::DIRT, B::STONE], floor.slope >= CLIFF);
    let striped = |top| [top, B::TERRACOTTA, B::TERRACOTTA];
    match biome {
        Desert | Beach | SnowyBeach | WarmOcean | LukewarmOcean | DeepLukewarmOcean => SAND,
        MangroveSwamp => [B::MUD, B::MUD, B::DIRT],
        WoodedBadlands if floor.y > SEA_LEVEL + 25 && !is_cliff => {
            striped(if patch > 0.0 { B::COARSE_DIRT } else { B::GRASS_BLOCK })
        }
        Badlands | ErodedBadlands | WoodedBadlands => {
            striped(if is_cliff || floor.y > SEA_LEVEL + 20 { B::TERRACOTTA } else { B::RED_SAND })
        }
        StonyShore => [STONE, GRAVEL][usize::from(patch.abs() < 0.2)],
        River | FrozenRiver if floor.depth > 0 && patch > -0.3 => SAND,
        FrozenOcean | ColdOcean | Ocean if floor.depth > 0 => GRAVEL,
        _ if floor.depth > 5 => GRAVEL,
        _ if floor.depth > 0 => soil(B::DIRT),
        MushroomFields => soil(B::MYCELIUM),
        IceSpikes => soil(B::SNOW_BLOCK),
        StonyPeaks if patch > 1.0 && !is_cliff => [B::CALCITE, B::CALCITE, B::STONE],
        StonyPeaks => STONE,
        FrozenPeaks if is_cliff || patch > 0.8 => [B::PACKED_ICE, B::PACKED_ICE, B::STONE],
        JaggedPeaks | SnowySlopes | Grove if is_cliff => STONE,
        FrozenPeaks | JaggedPeaks | SnowySlopes => SNOW,
        Grove => soil(B::SNOW_BLOCK),
        WindsweptHills | WindsweptGravellyHills | WindsweptSavanna if is_cliff || patch > 0.9 => STONE,
        WindsweptGravellyHills if patch < 0.3 => GRAVEL,
        WindsweptSavanna if patch > 0.0 => soil(B::COARSE_DIRT),
        OldGrowthPineTaiga | OldGrowthSpruceTaiga if patch > 1.0 => soil(B::COARSE_DIRT),
        OldGrowthPineTaiga | OldGrowthSpruceTaiga if patch > -0.4 => soil(B::PODZOL),
        _ if floor.slope >= 2 * CLIFF => STONE,
        _ => GRASS,
    }
}

fn nether_cover(biome: Biome, floor: Floor, patch: f32) -> Cover {
    let (thin, thick) = (|top| [top, B::NETHERRACK, B::NETHERRACK], |top| [top, top, B::NETHERRACK]);
    let is_shore = (30..36).contains(&floor.y);
    match biome {
        SoulSandValley => thick(if patch > 0.0 { B::SOUL_SAND } else { B::SOUL_SOIL }),
        BasaltDeltas => [if patch > -0.2 { B::BASALT } else { B::BLACKSTONE }; 3],
        CrimsonForest | WarpedForest if floor.depth > 0 || patch < -1.7 => thin(B::NETHERRACK),
        CrimsonForest => thin(if patch > 1.9 { B::NETHER_WART_BLOCK } else { B::CRIMSON_NYLIUM }),
        WarpedForest => thin(if patch > 1.9 { B::WARPED_WART_BLOCK } else { B::WARPED_NYLIUM }),
        _ if is_shore && patch > 0.7 => thick(B::SOUL_SAND),
        _ if is_shore && patch < -0.9 => thin(B::GRAVEL),
        _ => thin(B::NETHERRACK),
    }
}
