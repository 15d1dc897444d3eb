//! The label that each cell of 4 by 4 by 4 blocks has: painted, remembered, or detected anew.

use std::collections::{BTreeSet, HashMap};

use serde::{Deserialize, Serialize};
use skyholm_host::landmarks::{VILLAGE, landmarks_near};

use crate::prelude::*;

pub const NONE: &str = "none";
/// These are detected anew each time. Any other that is detected stays.
const FLEETING: [&str; 6] = [NONE, "sky", "flower", "cave", "cavewater", "inside"];
const SKY_HEIGHT: i32 = 16;
const CACHE_TICKS: i64 = 200;
const CAVE_BLOCKS: &str = "#base_stone_overworld #base_stone_nether #lush_ground_replaceable #terracotta #sand gravel \
    cobblestone cobbled_deepslate sandstone calcite dripstone_block packed_ice smooth_basalt end_stone #thutcore:cave";
const INDUSTRIAL_BLOCKS: &str = "#rails #anvil furnace blast_furnace smoker comparator repeater daylight_detector \
    dispenser dropper hopper observer piston sticky_piston redstone_block #thutcore:industrial";

/// A chunk's labels.
#[derive(Default, Serialize, Deserialize)]
pub struct Labels {
    patches: Vec<Patch>,
}

/// The cells of one section that have one label.
#[derive(Serialize, Deserialize)]
struct Patch {
    name: String,
    section: i32,
    /// A bit for each cell, by y, z and x.
    cells: i64,
    is_painted: bool,
}

impl SavedState for Labels {
    const KEY: &'static str = "spawn_rules_subbiomes";
    const VERSION: i32 = 1;
}

/// Decoding a chunk's state costs more than all else in a try, so it is kept for a while.
#[derive(Default, Resource)]
struct Decoded(HashMap<(DimensionId, ChunkPos), Labels>);

pub struct Detection {
    is_on: bool,
    refreshes: bool,
    structures_are_ruins: bool,
    /// Structures' names, each with its subbiome.
    mapped: Vec<(String, String)>,
    /// By kind of block: whether it is of a cave, industrial, and a small flower.
    sorts: Vec<[bool; 3]>,
    watery: BTreeSet<String>,
}

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Decoded>();
    setup.system(Phase::Simulate, |level: Res<Level>, mut decoded: ResMut<Decoded>| {
        if level.age() % CACHE_TICKS == 0 {
            decoded.0.clear();
        }
    });
}

pub fn plain_name(name: &str) -> String {
    name.trim().to_lowercase().replace(' ', "_")
}

/// The label of a block's cell.
pub fn at(world: &mut World, config: &Config, dimension: DimensionId, cell: BlockPos) -> String {
    let key = (dimension, cell.to_chunk_pos());
    if !world.resource::<Decoded>().0.contains_key(&key) {
        let labels =
            world.resource::<Dimensions>()[dimension].chunk_states(key.1).and_then(|own| own.get().ok()?);
        world.resource_mut::<Decoded>().0.insert(key, labels.unwrap_or_default());
    }
    let mut patches = world.resource::<Decoded>().0[&key].patches.iter();
    let stored = patches.find(|own| own.section == cell.y >> 4 && own.cells & bit_of(cell) != 0);
    let old = match stored {
        Some(patch) if patch.is_painted || !config.detection.refreshes => return patch.name.clone(),
        _ if !config.detection.is_on => return NONE.into(),
        _ => stored.map_or(NONE.into(), |patch| patch.name.clone()),
    };
    let name = config.detection.detect(Spot { world, dimension, cell }).to_owned();
    let kept = if FLEETING.contains(&name.as_str()) { NONE } else { &name };
    if kept != old {
        label(world, dimension, key.1, Area::around(cell, 0), kept, false);
    }
    name
}

/// Labels each cell of a chunk that an area touches. `None` if the chunk cannot be changed.
pub fn label(
    world: &mut World,
    dimension: DimensionId,
    chunk: ChunkPos,
    area: Area,
    name: &str,
    is_painted: bool,
) -> Option<()> {
    world.resource_mut::<Decoded>().0.remove(&(dimension, chunk));
    let states = world.resource_mut::<Dimensions>().into_inner()[dimension].chunk_states_mut(chunk).ok()?;
    let mut labels: Labels = states.get().ok()?.unwrap_or_default();
    for section in area.min.y >> 4..=area.max.y >> 4 {
        let corners = (0..64).map(|index| {
            BlockPos::new(
                chunk.x * 16 + index % 4 * 4,
                section * 16 + index / 16 * 4,
                chunk.z * 16 + index / 4 % 4 * 4,
            )
        });
        let cells = corners
            .filter(|&corner| cell_area(corner).overlap(area).is_some())
            .fold(0, |cells, corner| cells | bit_of(corner));
        labels.patches.iter_mut().filter(|own| own.section == section).for_each(|own| own.cells &= !cells);
        match labels
            .patches
            .iter_mut()
            .find(|own| (own.section, own.name.as_str(), own.is_painted) == (section, name, is_painted))
        {
            Some(patch) => patch.cells |= cells,
            None => labels.patches.push(Patch { name: name.into(), section, cells, is_painted }),
        }
    }
    labels.patches.retain(|own| own.cells != 0 && own.name != NONE);
    states.set(&labels).ok()
}

impl Detection {
    pub fn new(
        pack: &Pack,
        [is_on, refreshes, structures_are_ruins]: [bool; 3],
        mut mapped: Vec<(String, String)>,
    ) -> Self {
        for file in pack.data.all("tags/structure_subbiomes", &["json"]).into_values().flatten() {
            let document = pack.data_json(file);
            let pairs = document.root().get("values").items().filter_map(|own| own.text()?.split_once(';'));
            mapped.extend(pairs.map(|(structure, name)| (structure.to_owned(), name.to_owned())));
        }
        mapped.push((VILLAGE.into(), VILLAGE.into()));
        let mut sorts = vec![[false; 3]; BlockKind::ALL.len()];
        for (sort, list) in [CAVE_BLOCKS, INDUSTRIAL_BLOCKS, "#small_flowers"].into_iter().enumerate() {
            let kinds = list.split_whitespace().flat_map(|word| {
                pack.tags.blocks(word.strip_prefix('#').unwrap_or("")).chain(BlockKind::from_str(word))
            });
            kinds.for_each(|kind| sorts[usize::from(kind.to_raw())][sort] = true);
        }
        let tags = ["thutcore:is_watery", "forge:is_water", "forge:is_swamp", "is_beach"]
            .map(|id| pack.biome_tags().get(id));
        let watery = if tags[0].is_some() { &tags[..1] } else { &tags[1..] };
        Self {
            is_on,
            refreshes,
            structures_are_ruins,
            mapped: mapped
                .into_iter()
                .map(|(structure, name)| (structure.to_lowercase(), plain_name(&name)))
                .collect(),
            sorts,
            watery: watery.iter().flatten().flat_map(|own| own.iter().cloned()).collect(),
        }
    }

    fn detect(&self, spot: Spot) -> &str {
        let (homes, built): (Vec<_>, Vec<_>) = landmarks_near(spot.world, spot.dimension, spot.cell, 0)
            .into_iter()
            .partition(|own| own.id == VILLAGE);
        match self.mapped.iter().find(|own| built.iter().any(|structure| structure.is(&own.0))) {
            Some((_, name)) => return name,
            None if self.structures_are_ruins && !built.is_empty() => return "ruin",
            None => {}
        }
        let (mut counts, mut water_count) = ([0; 3], 0);
        for state in
            cell_area(spot.cell).positions().map(|at| spot.chunks().block(at)).filter(|state| !state.is_air())
        {
            counts
                .iter_mut()
                .zip(self.sort_of(state))
                .for_each(|(count, is_one)| *count += u32::from(is_one));
            water_count += u32::from(state.is(BlockKind::Water));
        }
        let ([_, industrial_count, flower_count], roof) = (counts, spot.roof());
        // Water is no roof, or every lake would be a cave.
        let cover = (spot.cell.y + 1..roof)
            .map(|y| spot.chunks().block(BlockPos { y, ..spot.cell }))
            .find(|&own| is_cover(own));
        match cover.filter(|_| spot.chunks().kind() != DimensionKind::Nether) {
            _ if industrial_count > 2 => "industrial",
            Some(_) if water_count > 4 => "cavewater",
            Some(cover) if self.sort_of(cover)[0] => "cave",
            Some(_) => "inside",
            None if flower_count > 3 => "flower",
            None if water_count > 4 && self.watery.contains(spot.biome()) => NONE,
            None if water_count > 4 => "lake",
            None if spot.cell.y >= roof + SKY_HEIGHT => "sky",
            None if !homes.is_empty() => VILLAGE,
            None => NONE,
        }
    }

    fn sort_of(&self, state: BlockState) -> [bool; 3] {
        self.sorts[usize::from(state.to_kind().to_raw())]
    }
}

fn is_cover(state: BlockState) -> bool {
    state.physics().solid
        && !state.is_in(skyholm_data::BlockTag::Leaves)
        && !state.is_in(skyholm_data::BlockTag::Logs)
}

fn cell_area(block: BlockPos) -> Area {
    let corner = BlockPos::from(<[i32; 3]>::from(block).map(|axis| axis & !3));
    Area::between(corner, corner + BlockPos::new(3, 3, 3))
}

fn bit_of(block: BlockPos) -> i64 {
    1 << ((block.y & 12) << 2 | block.z & 12 | (block.x & 15) >> 2)
}
