//! Putting a template on a canvas.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use skyholm_data::turn::{Mirror, Turn};
use skyholm_data::{BlockPos, BlockState, BlockStateExt, Compound, DVec3, PropName};
use skyholm_formats::template::Template;

use super::elements::connectors_of;
use super::processors::{Ground, Placing, Processor, Run, Site};
use crate::chunk::Heightmap;
use crate::generation::Canvas;
use crate::java_random::JavaRandom;
use crate::{Area, Block};

/// One template, and how it is placed.
#[derive(Clone, Copy)]
pub struct Stamp<'a> {
    /// The template.
    pub template: &'a Template,
    /// Where its own origin goes. It is turned about that block.
    pub origin: BlockPos,
    /// How it is turned.
    pub turn: Turn,
    /// What is done to its blocks first.
    pub processors: &'a [Arc<Processor>],
    /// Whether a block that is put in water is waterlogged.
    pub keeps_water: bool,
    /// What processors measure distances from.
    pub pivot: BlockPos,
    /// The columns that get their part of it, if not all. Parts that are put one by one make the whole.
    pub within: Option<Area>,
    /// The first free y of each column, if not the canvas's.
    pub surface: Option<&'a dyn Fn(Heightmap, BlockPos) -> i32>,
}

struct View<'a> {
    canvas: &'a Canvas<'a>,
    surface: Option<&'a dyn Fn(Heightmap, BlockPos) -> i32>,
}

impl<'a> Stamp<'a> {
    /// All of a template, unturned and unprocessed, with its lowest corner at `origin`.
    pub fn new(template: &'a Template, origin: BlockPos) -> Self {
        let (turn, processors, within, surface) = Default::default();
        Self { template, origin, turn, processors, keeps_water: true, pivot: origin, within, surface }
    }

    /// Places its blocks and entities. Each container's loot gets a seed from its position.
    pub fn put(&self, canvas: &mut Canvas) {
        let (seed, mut turned) = (canvas.land().seed, FxHashMap::default());
        for Placing { position, entry, mut nbt, .. } in self.processed(canvas) {
            let mut state = *turned.entry(entry.state).or_insert_with(|| self.turn.state(entry.state));
            if self.keeps_water && canvas.block(position).has_water_source() {
                state = state.with_flag(PropName::Waterlogged, true);
            }
            if let Some(nbt) = nbt.as_mut().filter(|nbt| nbt.contains_key("LootTable")) {
                nbt.insert("LootTableSeed", JavaRandom::at_in(seed, position).long());
            }
            let nbt = state.block_entity_kind().map(|_| nbt.unwrap_or_default());
            canvas.put(position, Block { state, nbt }, entry.original.as_ref());
        }
        let corner = DVec3::from_array(<[i32; 3]>::from(self.origin).map(f64::from));
        for (point, nbt) in self.template.entities(self.turn) {
            // One that has wandered out of the box belongs to the nearest part.
            if self.covers(self.nearest_cell(BlockPos::from_pos(point + corner))) {
                canvas.add_entity(self.brought_in(point + corner), nbt);
            }
        }
    }

    /// The box that the template fills.
    pub fn area(&self) -> Area {
        Area::filled_by(self.template.size(), self.origin, self.turn)
    }

    /// Whether a position's column gets its part.
    pub fn covers(&self, position: BlockPos) -> bool {
        self.within.is_none_or(|area| area.contains(BlockPos { y: area.min.y, ..position }))
    }

    fn processed(&self, canvas: &Canvas) -> Vec<Placing> {
        let palette = self.template.palette(JavaRandom::at(self.origin).long() as u64);
        let placing = |(offset, entry, nbt): (BlockPos, usize, Option<&Compound>)| {
            let (position, entry) = (self.origin + self.turn.block(offset), &palette[entry]);
            (entry.state != BlockState::STRUCTURE_VOID).then(|| Placing {
                offset,
                position,
                entry: entry.clone(),
                nbt: nbt.cloned(),
            })
        };
        let view = View { canvas, surface: self.surface };
        let site =
            Site { ground: Some(&view), origin: self.origin, pivot: self.pivot, seed: canvas.land().seed };
        // Every part must pick the same blocks under a cap, though each sees only its own ground.
        let blind = Site { ground: site.ground.filter(|_| self.within.is_none()), ..site };
        let run = Run::new(self.processors, self.template.blocks().filter_map(placing), blind);
        let back = match self.turn {
            Turn { mirror: Mirror::None, quarter_count } => {
                Turn { quarter_count: (4 - quarter_count % 4) % 4, ..self.turn }
            }
            reflection => reflection,
        };
        let wanted = self.within.unwrap_or_else(|| canvas.area());
        let Area { min, max } =
            Area::between(back.block(wanted.min - self.origin), back.block(wanted.max - self.origin));
        let blocks =
            self.template.blocks_between(BlockPos { y: 0, ..min }, BlockPos { y: i32::MAX - 1, ..max });
        blocks.filter_map(placing).filter_map(|block| run.apply(block, site)).collect()
    }

    fn nearest_cell(&self, position: BlockPos) -> BlockPos {
        let Area { min, max } = self.area();
        BlockPos::new(position.x.clamp(min.x, max.x), position.y, position.z.clamp(min.z, max.z))
    }

    fn brought_in(&self, point: DVec3) -> DVec3 {
        let cell = BlockPos::from_pos(point);
        let shift = if self.covers(cell) { BlockPos::default() } else { self.nearest_cell(cell) - cell };
        point + DVec3::from_array(<[i32; 3]>::from(shift).map(f64::from))
    }
}

impl Ground for View<'_> {
    fn block(&self, position: BlockPos) -> BlockState {
        self.canvas.block(position)
    }

    fn surface(&self, map: Heightmap, position: BlockPos) -> Option<i32> {
        let own = || self.canvas.height(map, position.x, position.z);
        let height = self.surface.map_or_else(own, |surface| surface(map, position));
        (height > self.canvas.land().kind.min_y()).then_some(height)
    }
}

/// The offset of each of a template's jigsaw blocks that has a name, such as `minecraft:bottom`.
pub fn jigsaw_named(template: &Template, name: &str) -> Vec<BlockPos> {
    connectors_of(template).into_iter().filter(|own| *own.name == *name).map(|own| own.offset).collect()
}
