//! Putting templates in the world, and taking structures out of it. The blocks are handled off the tick.

mod files;
mod layouts;
mod moving;
mod painting;

use std::collections::HashMap;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashMap;
use skyholm_data::nbt::compound;
use skyholm_data::turn::Turn;
use skyholm_data::{
    BlockPos, BlockState, BlockStateExt, Compound, DATA_VERSION, DVec3, List, PropName, block,
};
use skyholm_formats::template::structure::{Structure, StructureBlock, state_text};
use skyholm_formats::template::{Template, pack_entities};
use skyholm_host::dimension::{ChunkAccess, DimensionId, Dimensions};
use skyholm_host::edit::{EditError, rebuild, survey};
use skyholm_world::chunk_map::Unchangeable;
use skyholm_world::jigsaw::processors::{Placing, Processor, Run, Site};
use skyholm_world::originals::{self, Originals};
use skyholm_world::{Area, Block, ChunkMap};

pub(crate) use self::files::generated_path;
pub use self::files::read_named;
pub use self::layouts::lay_out;
pub(crate) use self::moving::build;
pub use self::moving::{Draft, rework};
pub use self::painting::paint;
use crate::blocks::shapes::fitted;
use crate::containers::MAX_CHUNK_NBT_BYTES;
use crate::land::Land;
use crate::places::{chance, middle_of};
use crate::{entities, falling};

/// The most cells that one capture may go over.
pub const MAX_CAPTURE_VOLUME: u64 = 4_000_000;

/// One template, and how it is placed.
pub struct Piece {
    /// The template.
    pub template: Arc<Template>,
    /// Where its own origin goes. It is turned about that block.
    pub origin: BlockPos,
    /// How it is turned.
    pub turn: Turn,
    /// The part of its blocks that is placed, from 0 to 1.
    pub integrity: f64,
    /// Which of its blocks leave the world's as they are.
    pub skips: fn(BlockState) -> bool,
    /// Whether a block that is put in water is waterlogged.
    pub keeps_water: bool,
    /// Whether its entities are placed.
    pub has_entities: bool,
    /// What is done to its blocks first.
    pub processors: Vec<Arc<Processor>>,
    /// The id of a placed feature that grows at its origin, once every template is in place.
    pub feature: Option<Arc<str>>,
}

/// Templates and more, placed together: whole or not at all, with no effect on the blocks around them.
#[derive(Default)]
pub struct Paste {
    /// In order.
    pub pieces: Vec<Piece>,
    /// Entities beside those of the pieces, each with its point.
    pub entities: Vec<(DVec3, Compound)>,
    /// Further changes after the pieces, each with the area that it may change.
    pub touches: Vec<(Area, Box<dyn FnOnce(&mut ChunkMap, &mut StdRng) + Send + Sync>)>,
    /// What decides the random choices, if not the game's generator.
    pub seed: Option<u64>,
    /// Whether its sand and gravel fall if nothing is under them. Otherwise they wait for a change beside them.
    pub lets_fall: bool,
}

impl Piece {
    /// All of a template, unturned, with its lowest corner at `origin`.
    pub fn new(template: Arc<Template>, origin: BlockPos) -> Self {
        let skips = |state| state == BlockState::STRUCTURE_VOID;
        Self {
            template,
            origin,
            turn: Turn::default(),
            integrity: 1.0,
            skips,
            keeps_water: false,
            has_entities: true,
            processors: Vec::new(),
            feature: None,
        }
    }

    /// The box that it fills.
    pub fn area(&self) -> Area {
        Area::filled_by(self.template.size(), self.origin, self.turn)
    }

    /// Its entities, each with its point in the world.
    pub fn entities(&self) -> impl Iterator<Item = (DVec3, Compound)> {
        self.template.entities(self.turn).map(|(point, nbt)| (point + middle_of(self.origin) - 0.5, nbt))
    }

    /// Blocks above or below the world are left out.
    fn put(&self, chunks: &mut ChunkMap, originals: &mut Originals, rng: &mut StdRng) {
        let pick = rng.r#gen();
        let (palette, at) = (self.template.palette(pick), |offset| self.origin + self.turn.block(offset));
        let blocks = || {
            let kept = self.template.blocks().filter(|&(_, entry, _)| !(self.skips)(palette[entry].state));
            kept.map(|(offset, entry, nbt)| Placing {
                offset,
                position: at(offset),
                entry: palette[entry].clone(),
                nbt: nbt.cloned(),
            })
        };
        let seen: Vec<_> = self.area().chunks().filter(|_| !self.processors.is_empty()).collect();
        let (before, mut turned) = (chunks.draft(&seen, |_| false), FxHashMap::default());
        let site = Site { ground: Some(&before), origin: self.origin, pivot: self.origin, seed: pick as i64 };
        let run = Run::new(&self.processors, blocks(), site);
        for Placing { position, entry, nbt, .. } in blocks().filter_map(|block| run.apply(block, site)) {
            if self.integrity < 1.0 && rng.r#gen::<f64>() >= self.integrity {
                continue;
            }
            let mut state = *turned.entry(entry.state).or_insert_with(|| self.turn.state(entry.state));
            if self.keeps_water && chunks.block(position).has_water_source() {
                state = state.with_flag(PropName::Waterlogged, true);
            }
            let mut nbt = state.block_entity_kind().map(|_| nbt.unwrap_or_default());
            // Or every copy would hold the same loot.
            nbt.iter_mut().for_each(|nbt| drop(nbt.remove("LootTableSeed")));
            if chunks.set_block(position, Block { state, nbt }).is_ok() {
                originals.set(position, state, entry.original.as_ref());
            }
        }
        for (offset, ..) in self.template.lacks_shapes().then(|| self.template.blocks()).into_iter().flatten()
        {
            let state = chunks.block(at(offset));
            if !state.to_kind().props().is_empty() {
                chunks.set_block(at(offset), fitted(chunks, at(offset), state)).ok();
            }
        }
    }
}

/// Places a [`Paste`]. `done` runs in the tick in which it appears, so what it saves is in the same checkpoint.
pub fn paste(
    world: &mut World,
    dimension: DimensionId,
    paste: Paste,
    done: impl FnOnce(&mut World, Result<(), EditError>) + Send + Sync + 'static,
) {
    let Paste { pieces, mut entities, touches, seed, lets_fall } = paste;
    entities.extend(pieces.iter().filter(|piece| piece.has_entities).flat_map(Piece::entities));
    let built: Vec<_> = pieces.iter().map(Piece::area).collect();
    let kind = world.resource::<Dimensions>().get(dimension).map(|own| own.chunks().kind());
    let is_outside = |area: &Area| {
        kind.is_some_and(|kind| area.max.y < kind.min_y() || area.min.y >= kind.min_y() + kind.height())
    };
    if !built.is_empty() && built.iter().all(is_outside) {
        return done(world, Err(Unchangeable::OutsideWorld.into()));
    }
    let around_entities = entities.iter().map(|(point, _)| Area::around(BlockPos::from_pos(*point), 0));
    let features = painting::Features::of(world, dimension, &pieces);
    let touched = touches.iter().map(|touch| touch.0).chain(features.iter().flat_map(|own| own.areas()));
    let areas: Vec<_> = built.iter().copied().chain(touched).chain(around_entities).collect();
    let mut rng = StdRng::seed_from_u64(seed.unwrap_or_else(|| chance(world).r#gen()));
    let work = move |chunks: &mut ChunkMap| {
        let mut originals = Originals::of(chunks, &built);
        pieces.iter().for_each(|piece| piece.put(chunks, &mut originals, &mut rng));
        touches.into_iter().for_each(|(_, touch)| touch(chunks, &mut rng));
        originals.store(chunks);
        let mut leftovers = features.map(|own| own.grow(chunks, &mut rng)).unwrap_or_default();
        let mut all = built.iter().flat_map(|area| area.chunks()).filter_map(|at| chunks.chunk(at));
        if all.any(|chunk| chunk.block_entity_byte_count() > MAX_CHUNK_NBT_BYTES) {
            Err(EditError::TooMuchNbt)
        } else {
            let heavy =
                built.iter().filter(|_| lets_fall).flat_map(|&area| chunks.find(area, falling::falls));
            leftovers.springs.extend(heavy.filter(|&position| falling::is_loose(chunks, position)));
            Ok(leftovers)
        }
    };
    rebuild(world, dimension, &areas, work, move |world, result| {
        let result = result.map(|leftovers| {
            entities.extend(leftovers.entities);
            bring_to_life(world, dimension, &leftovers.springs, entities);
        });
        done(world, result);
    });
}

/// Sets going what should fall or flow, and adds the entities of what has just been placed.
fn bring_to_life(
    world: &mut World,
    dimension: DimensionId,
    loose: &[BlockPos],
    entities: Vec<(DVec3, Compound)>,
) {
    Land::run(world, dimension, |land| loose.iter().for_each(|&position| land.poke(position)));
    let refused_count = entities
        .into_iter()
        .map(|(point, nbt)| entities::add(world, dimension, point, nbt))
        .filter(Option::is_none)
        .count();
    if refused_count > 0 {
        tracing::warn!(
            "{refused_count} entities of a template were left out, since their chunks hold as much NBT as they can"
        );
    }
}

/// Copies an area, with its entities, and hands the structure to `work` off the tick.
///
/// `pick` says what each block is saved as, or leaves it out. Stand-ins are saved as what they stand for.
pub fn capture<T: Send + 'static>(
    world: &mut World,
    dimension: DimensionId,
    area: Area,
    pick: impl Fn(BlockPos, BlockState) -> Option<BlockState> + Send + Sync + 'static,
    work: impl FnOnce(Structure, &ChunkMap) -> T + Send + Sync + 'static,
    done: impl FnOnce(&mut World, Result<T, EditError>) + Send + Sync + 'static,
) {
    if area.volume() > MAX_CAPTURE_VOLUME {
        return done(world, Err(EditError::TooLarge { limit: MAX_CAPTURE_VOLUME, volume: area.volume() }));
    }
    let copy = move |chunks: &ChunkMap, entities: Vec<(DVec3, Compound)>| {
        let (originals, mut places, mut palette, mut blocks) =
            (Originals::of(chunks, &[area]), HashMap::new(), Vec::new(), Vec::new());
        for (position, state) in
            area.positions().filter_map(|position| Some((position, pick(position, chunks.block(position))?)))
        {
            let original = originals.get(position, state);
            let place = *places.entry((state, original)).or_insert_with(|| {
                palette.push(state_text(
                    &original
                        .map_or_else(|| block::to_nbt(state), |text| originals::as_entry(text, state))
                        .into(),
                ));
                palette.len() as u32 - 1
            });
            let nbt = chunks
                .block_entity(position)
                .filter(|_| state.block_entity_kind().is_some())
                .cloned()
                .map(Box::new);
            blocks.push(StructureBlock { position: (position - area.min).into(), state: place, nbt });
        }
        let entities = entities.into_iter().map(|(point, nbt)| (point - (middle_of(area.min) - 0.5), nbt));
        let size = List::Int(<[i32; 3]>::from(area.max - area.min).map(|length| length + 1).into());
        let rest = compound! { "DataVersion" => DATA_VERSION, "size" => size, "entities" => pack_entities(entities.collect()) };
        work(Structure { rest, palettes: vec![palette], blocks }, chunks)
    };
    survey(world, dimension, area, move |world| entities::copies_within(world, dimension, area), copy, done);
}
